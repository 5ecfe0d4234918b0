"""One tiny book, built with no sources, and read as a website, a PDF and notebooks."""

import re
import runpy
import sys
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from unittest.mock import Mock

import nbformat
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from municipop import __version__
from municipop.cli.edition import PDF
from municipop_press import kernel, notebooks, output
from municipop_press.editions import add_edition
from municipop_press.errors import PressError

HERE = Path(__file__).parent
CHAPTER = (HERE / "sample_chapter.txt").read_text(encoding="utf-8")
NAMES = eval(re.search(r"NAMES = (\[.*?\n\])", CHAPTER, flags=re.DOTALL)[1])
NEEDS_SOURCES = "# ---\n# jupyter:\n#   needs_sources: true\n# ---\n\n"
STAMP = [f"Version {__version__}", "2031-05-17", "2010 and 2022", "2024 revision"]
LIVE = """# Live

{{ install }}

{{ student_notebooks }}

:::{container} html-only
Only on screen.
:::

:::{container} pdf-only
Only on paper.
:::
"""
TEMPLATE = """# %% tags=["parameters"]
state = "AM"  # any state

# %% [markdown]
# # A state, {eval}`state`

# %%
import pandas as pd
from municipop import plots

print("code", state)
plots.table(pd.Series([1]), "tab-one", "One.")
towns = pd.DataFrame({"Town": ["Caicó", "<b>Natal</b>"], "People": [61146, 751300]})
plots.table(towns, searchable=True)

# %% [markdown] tags=["live"]
# All about {eval}`state`, in {numref}`tab-one`.

# %% [markdown] tags=["live"]
# <!-- if: state == "PB" -->
# Only for the "neighbour": $\\frac{a}{b}$.
"""


@pytest.fixture(scope="module")
def built(new_book):
    tiny = new_book()
    tiny.write("notebooks/shares.py", CHAPTER)
    tiny.chapter("census", "raise SystemExit", header=NEEDS_SOURCES)
    stored = notebooks.read(tiny.root / "notebooks/census.py")
    stored.cells[-1].outputs = [nbformat.v4.new_output("stream", text="stored 203")]
    notebooks.write(stored, tiny.root / "notebooks/census.ipynb")
    tiny.write("notebooks/state.py", TEMPLATE)
    tiny.write("book/live.md", LIVE)
    rest = [{"glob": "states/*"}, {"file": "book/reference/bibliography"}]
    tiny.contents("notebooks/shares", "notebooks/census", "book/live", unnumbered=rest)
    tiny.build()
    return tiny


@pytest.fixture(scope="module")
def pdf(built):
    return PdfReader(built.out / PDF)


def page(book, name):
    return BeautifulSoup((book.out / "html" / f"{name}.html").read_bytes(), "html.parser")


def words(*pages):
    return " ".join(" ".join(page.extract_text() for page in pages).replace("\u200b", "").split())


def snapshot(folder):
    files = (path for path in folder.rglob("*") if output.WORK not in path.parts)
    return {path: path.read_bytes() for path in files if path.is_file()}


def test_links_work_and_nothing_comes_from_other_sites(built):
    assert not list(runpy.run_path(HERE / "site_faults.py")["faults"](built.out / "html"))


def test_every_page_and_the_title_page_carry_the_edition(built, pdf):
    texts = [page(built, name).text for name in ("index", "notebooks/shares", "states/RN")]
    for text in [*texts, *map(words, pdf.pages)]:
        assert all(part in text for part in STAMP)


def test_a_state_page_is_the_template_run_for_that_state(built):
    text = page(built, "states/RN").article.text
    assert text.split()[:3] == ["A", "state,", "RN#"]
    assert "All about RN, in Table RN.1" in text and "code RN" in text
    assert 'state = "RN"  # any state' in text and "AM" not in text and "neighbour" not in text


def test_a_states_download_has_one_parameters_cell_and_follows_it(built, tmp_path):
    notebook = notebooks.load(built.out / "html/_sources/states/RN.ipynb")
    (cell,) = (x for x in notebook.cells if re.search(r"(?m)^state = ", x.source))
    assert notebooks.tags(cell) == ["parameters"] and "All about RN" in str(notebook)
    cell.source = cell.source.replace("RN", "PB")
    shown = str([x.get("outputs") for x in kernel.execute(notebook, "RN", tmp_path)[0].cells])
    assert "All about PB, in Table 1" in shown and "<b>Table 1.</b> One" in shown
    assert r'Only for the "neighbour": $\\frac{a}{b}$' in shown


@pytest.mark.parametrize("sought", ["Caicó", "caico"])
def test_the_sites_search_finds_a_row_of_a_long_list(built, tab, sought):
    tab.goto((built.out / "html/index.html").as_uri())
    tab.locator(".search-button-field").click()
    tab.locator("dialog input[type=search]").fill(sought)
    tab.keyboard.press("Enter")
    tab.locator("ul.search a", has_text="A state").click()
    tab.get_by_label("Filter this list").fill("CAICO")
    assert tab.locator(".searchable td:visible").all_inner_texts() == ["Caicó", "61,146"]
    tab.get_by_label("Filter this list").fill("natal")
    assert tab.locator(".searchable td:visible").first.inner_text() == "<b>Natal</b>"


def test_prose_has_its_numbers_and_no_checks(built):
    article = page(built, "notebooks/shares").article
    assert (
        "The 16 names" in article("h2")[1].text and "Of 1,234" in article.find(class_="note").text
    )
    assert (
        article.find("td", string="5.7%") and "121 in all" in article.find(class_="solution").text
    )
    for file in ("notebooks/shares.html", "_sources/notebooks/shares.ipynb"):
        assert not re.search(r"check:|\{eval\}", (built.out / "html" / file).read_text("utf-8"))


def test_a_page_has_its_own_scripts_and_attachments(built, tab):
    tab.goto((built.out / "html/notebooks/shares.html").as_uri())
    assert tab.evaluate("book.number(window.attached, 1)") == "−1,234.5"
    assert tab.locator("article h2", has_text="For screens").is_visible()
    assert not tab.get_by_text("For print").is_visible()
    assert "attached.js" not in str(page(built, "index"))


def test_a_chapter_without_its_sources_shows_stored_outputs_and_says_so(built):
    text = page(built, "notebooks/census").article.text
    assert "stored 203" in text and "was not executed" in text
    assert "was not executed" not in page(built, "notebooks/shares").text
    assert "municipop fetch" in text


def test_maths_renders_offline_and_names_stay_text(built, tab):
    tab.set_viewport_size({"width": 375, "height": 700})
    tab.goto((built.out / "html/notebooks/shares.html").as_uri())
    tab.wait_for_selector("#equation-eq-the-share mjx-container")
    assert tab.locator("mjx-container").count() == 1
    assert tab.locator("#tab-names td:first-child").all_inner_texts() == NAMES
    assert "42 people live in <u>$w$</u>." in tab.inner_text("article.bd-article")
    assert "A bar for <i>$z$</i>." in tab.inner_text("figcaption")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 375


def test_names_stay_text_in_the_pdf(pdf):
    text = words(*pdf.pages)
    assert [name for name in [*NAMES, "<u>$w$</u>", "<i>$z$</i>"] if name not in text] == []


def test_the_pdf_has_the_parts_of_a_book(pdf):
    text = words(*pdf.pages)
    assert re.search(r"Contents.*1 ?Shares.*Bibliography", words(pdf.pages[1]))
    assert "Gonzaga et al. (2014) need (1.1), Figure 1.1 and Table 1.1" in text
    assert "Uma proposta" in words(pdf.pages[-1]) and "The secret is to multiply" in text
    assert "Only on paper" in text and "Only on screen" not in text
    assert "For print" in text and "For screens" not in text and "screen too" not in text
    assert "All about RN" in text and "Caicó" not in text and "any state" not in text
    chapter = next(sheet for sheet in pdf.pages if "need (1.1)" in words(sheet))
    assert len(chapter["/Annots"]) >= 4  # the citation and the three references


def test_a_wide_table_does_not_overprint(pdf):
    starts = {}

    def note(text, matrix, inner, _, size):
        if re.fullmatch(r"100,000,000,0\d\d", text.strip()):
            starts[matrix[4] + inner[4]] = size * matrix[0] * inner[0]

    for sheet in pdf.pages:
        sheet.extract_text(visitor_text=note)
    edges = sorted(starts)
    # Twelve digits of 0.465 em and three commas of 0.22 em.
    width = (12 * 0.465 + 3 * 0.22) * max(starts.values())
    assert len(edges) == 14
    assert all(left + width < right for left, right in zip(edges, edges[1:], strict=False))
    assert edges[-1] + width < float(pdf.pages[0].mediabox.width)


def test_handouts_are_plain_notebooks_and_students_get_no_solutions(built, tmp_path):
    whole = (built.out / "html/_sources/notebooks/shares.ipynb").read_text(encoding="utf-8")
    with zipfile.ZipFile(built.out / "html/student-notebooks.zip") as archive:
        student = archive.read("shares.ipynb").decode()
    for text in (whole, student):
        assert "eleven squared" in text and "A closing word" in text
        assert "Gonzaga et al. (2014) need (1.1), Figure 1.1" in text and "{exercise}" not in text
    assert "secret" in whole and "11 * 11" in whole
    assert "secret" not in student and "11 * 11" not in student
    again, _ = kernel.execute(nbformat.reads(student, as_version=4), "student", tmp_path)
    assert "**Figure 1.1.** *A bar" in str(again) and "Table 1.2.</b> A wide" in str(again)
    assert (tmp_path / "downloads/all.csv").is_file()


def test_an_unchanged_book_is_left_alone(copy):
    before = (copy.out / "html/index.html").stat().st_mtime_ns
    assert not any(run.executed_now for run in copy.build())
    assert (copy.out / "html/index.html").stat().st_mtime_ns == before


def test_a_rebuild_redoes_only_the_edited_page_but_finds_a_link_that_it_broke(tiny):
    tiny.write("book/a.md", "(a)=\n# First title\n")
    tiny.write("book/b.md", "# B\n\nSee {ref}`a`.\n")
    tiny.write("book/c.md", "# C\n")
    tiny.contents("book/a", "book/b", "book/c")
    tiny.build(with_pdf=False)
    untouched = next(tiny.out.glob(f"{output.WORK}/**/html/book/b.html"))
    before = untouched.stat().st_mtime_ns
    tiny.write("book/c.md", "# C\n\nMore.\n")
    tiny.build(with_pdf=False)
    assert "More." in page(tiny, "book/c").text and untouched.stat().st_mtime_ns == before
    tiny.write("book/a.md", "# The label is gone\n")
    before = snapshot(tiny.out)
    for _ in ("rebuilding", "afresh"):
        with pytest.raises(PressError, match="book/b.md:3.*undefined label"):
            tiny.build(with_pdf=False)
    assert snapshot(tiny.out) == before


def test_pages_are_light_and_load_mathjax_only_for_mathematics(built):
    for name, has_maths in {"index": False, "notebooks/shares": True}.items():
        found = page(built, name).select("script[src], link[rel=stylesheet]")
        names = [(tag.get("src") or tag["href"]).partition("?")[0] for tag in found]
        folder = (built.out / "html" / name).parent
        assert sum((folder / x).stat().st_size for x in names if "mathjax" not in x) < 1.2e6
        assert any("mathjax" in x for x in names) == has_maths


def test_the_site_carries_the_wheel_and_says_where_it_is(built, browser, tmp_path):
    (wheel,) = built.out.glob("html/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert "municipop/_bundle/notebooks/state.py" in archive.namelist()
    handler = partial(SimpleHTTPRequestHandler, directory=built.out)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, browser.new_page() as tab:
        Thread(target=server.serve_forever, daemon=True).start()
        served = f"http://127.0.0.1:{server.server_port}/html"
        for site in ((built.out / "html").as_uri(), served):
            tab.goto(f"{site}/book/live.html")
            line = f'pip install "municipop[lab] @ {site}/{wheel.name}"'
            assert tab.inner_text(".install pre").strip() == line
        with tab.expect_download() as download:
            tab.get_by_role("link", name="shares.ipynb").click()
        setup = notebooks.load(Path(download.value.path())).cells[1].source
        server.shutdown()
    assert f'site, wheel = "{served}/", "{wheel.name}"' in setup


@pytest.mark.parametrize(
    ("on_colab", "site", "sources"),
    [(False, "", []), (True, "", ["municipop-"]), (True, "gone/", ["gone/", "municipop-"])],
)
def test_the_first_cell_installs_on_colab_only(
    built, monkeypatch, tmp_path, on_colab, site, sources
):
    """With a stand-in for Colab, on which the package never arrives."""
    source = notebooks.load(built.out / "html/student/shares.ipynb").cells[1].source
    source = source.partition("import municipop_press")[0].replace('= ""', f'= "{site}"')
    shell, colab = Mock(), Mock(**{"files.upload.return_value": {"renamed (1).whl": b"wheel"}})
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("importlib.util.find_spec", lambda _: None)
    if on_colab:
        monkeypatch.setitem(sys.modules, "google.colab", colab)
    exec(source, {"get_ipython": lambda: shell})
    asked = [call.args[1].split()[-1].strip('"') for call in shell.run_line_magic.call_args_list]
    assert [x[: len(start)] for x, start in zip(asked, sources, strict=True)] == sources
    assert [path.read_bytes() for path in tmp_path.glob("municipop-*.whl")] == [b"wheel"] * on_colab


def test_a_failing_notebook_is_named_with_its_cell_and_the_book_stays(copy):
    before = snapshot(copy.out)
    copy.chapter("shares", "x = 1", "y = 2\nx / 0")
    with pytest.raises(PressError, match=r"(?s)shares.py failed in cell 3, line 2.*ZeroDivision"):
        copy.build()
    assert snapshot(copy.out) == before


def test_launch_buttons_need_an_address_and_a_rebuild_keeps_the_users_files(built, copy):
    assert not re.search("mybinder|colab", str(page(built, "notebooks/shares")))
    config = (copy.root / "_config.yml").read_text(encoding="utf-8")
    copy.write("_config.yml", re.sub("(?m)^  url: .*", "  url: https://github.com/a/b", config))
    copy.contents("notebooks/shares", unnumbered=[{"file": "book/reference/bibliography"}])
    (copy.out / "html/CNAME").write_text("mine")
    copy.build()
    links = " ".join(link["href"] for link in page(copy, "notebooks/shares")("a", href=True))
    assert re.search(r"mybinder.org/v2/gh/a/b/main\?urlpath=lab/tree/notebooks/shares.ipynb", links)
    assert (copy.out / "html/CNAME").read_text() == "mine"
    assert not (copy.out / "html/states").exists()


def test_a_new_edition_leaves_the_old_untouched_and_the_switcher_finds_it(built, tmp_path, tab):
    old = add_edition(built.out, tmp_path, "first")
    before = snapshot(old)
    add_edition(built.out, tmp_path, "second")
    with pytest.raises(PressError, match="never changed"):
        add_edition(built.out, tmp_path, "first")
    assert snapshot(old) == before
    tab.goto((old / "notebooks/shares.html").as_uri())
    assert "The latest is second" in tab.inner_text(".older-edition")
    tab.get_by_label("Edition").select_option("second")
    tab.wait_for_url("**/second/notebooks/shares.html")
    tab.goto((tmp_path / "index.html").as_uri())
    tab.wait_for_url("**/second/index.html")


@pytest.mark.parametrize("name", ["../up", "a/b", ".git", "index.html", "a b"])
def test_an_edition_needs_a_plain_name(built, tmp_path, name):
    with pytest.raises(PressError, match="cannot name an edition"):
        add_edition(built.out, tmp_path / "site", name)
    assert not list(tmp_path.iterdir())


def test_a_screen_reader_finds_the_bibliographys_entries_in_its_list(built):
    entries = page(built, "book/reference/bibliography").select("[role=list] > .citation")
    assert {entry["role"] for entry in entries} == {"listitem"}
