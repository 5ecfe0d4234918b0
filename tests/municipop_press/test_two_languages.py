"""A tiny book is translated with the translators' tools, and built in both languages."""

import re
import runpy
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from municipop.cli.edition import Choices, edition_of
from municipop.data import bundled
from municipop_press import book, kernel, notebooks, output, translating
from municipop_press.contents import contents_of
from municipop_press.runs import texts_shown

CHOSEN = Choices(("RN",))
CODE = """import matplotlib.pyplot as plt
import pandas as pd
from municipop import plots

people = 59653
drawing, axes = plt.subplots()
axes.barh(["Caicó", "Elsewhere"], [0.5, 1.5])
plots.figure(drawing, "fig-a", f"Growth of {people / 1e4:.1f}% in Caicó.")
counts = pd.DataFrame({"Place": ["Natal", "Elsewhere"], "People": people})
plots.table(counts, "tab-a", "Counts.")"""
PROSE = """ [markdown] tags=["live"]
# {eval}`plots.listing(["Caicó", "Natal"])` have {eval}`plots.number(people)` people, or
# {eval}`"many" if people else "nobody"`: $0.5$, {numref}`fig-a`, {cite:t}`pessanha2007`.
# <!-- check: people -->"""
EXERCISE = """ [markdown]
# ```{exercise} Count
# :label: ex-a
# ```
#
# ```{solution} ex-a
# :class: dropdown
# Two.
# ```"""
PORTUGUESE = {
    "On towns": "Sobre cidades",
    "Front": "Capa",
    " have ": " têm ",
    "people, or": "habitantes, ou",
    "Growth of {1}% in Caicó.": "Em Caicó, crescimento de {1}%.",
    "Elsewhere": "Outros lugares",
    "Counts.": "Contagens.",
    "People": "Pessoas",
    "\nmany": "\nmuitos",
    "{1} and {2}": "{1} e {2}",
    "Press me": "Aperte",
}


def survey(tiny):
    edition = edition_of(CHOSEN, tiny.root)
    found = translating.Survey(replace(edition, language="pt"))
    return found, found.wanted(texts_shown(contents_of(edition).pages(), tiny.runs(CHOSEN)))


def build(tiny, *languages, **options):
    return book.build([edition_of(CHOSEN, tiny.root, x) for x in languages], tiny.out, **options)


@pytest.fixture(scope="module")
def built(new_book):
    tiny = new_book()
    tiny.write("book/pt/common.po", (bundled.ROOT / "book/pt/common.po").read_text("utf-8"))
    tiny.write("book/static/own.js", 'window.said = book.say("Press me") + book.number(1234.5, 1);')
    header = "# ---\n# jupyter:\n#   scripts: [own.js]\n#   needs_sources: false\n# ---\n\n"
    tiny.chapter("towns", CODE, PROSE, EXERCISE, header=header)
    tiny.contents("notebooks/towns", unnumbered=[{"file": "book/reference/bibliography"}])
    tools, wanted = survey(tiny)
    tools.update(wanted, whole=True)
    tiny.sheet = "\n".join(translating.worksheet(wanted))
    answers = re.sub(r"(?m)^en> ?", "", tiny.sheet)
    for english, portuguese in PORTUGUESE.items():
        answers = answers.replace(english, portuguese)
    assert tools.fill(answers) == []
    build(tiny, "en", "pt")
    return tiny


def page(tiny, name):
    return BeautifulSoup((tiny.out / "html" / f"{name}.html").read_bytes(), "html.parser")


def test_the_entries_are_what_is_shown_or_could_be_but_no_name_or_number(built):
    entries = re.findall(r"(?m)^@@ towns-\w+ code\nen> (.*)", built.sheet)
    assert set(entries) == {
        *("Growth of {1}% in Caicó.", "Counts.", "Elsewhere", "Place", "People", "many", "nobody")
    }
    tools, wanted = survey(built)
    assert not list(tools.problems(wanted, whole=True))


def test_the_page_speaks_portuguese_and_its_twin_english(built):
    ours, twin = page(built, "pt/notebooks/towns"), page(built, "notebooks/towns")
    text = " ".join(ours.text.split())
    assert "Caicó e Natal têm 59.653 habitantes, ou muitos: \\(0{,}5\\), Figura 1.1" in text
    assert "Em Caicó, crescimento de 6,0%." in text and "Outros lugares 59.653" in text
    assert "Exercício 1.1" in text and "modelo de linguagem" in text and "Ir para o conte" in text
    assert ours.html["lang"] == "pt-BR" and "Caicó and Natal have 59,653" in twin.text
    assert re.search("Leon, N. e Jannuzzi", page(built, "pt/book/reference/bibliography").text)
    assert ours.find("a", class_="twin")["href"] == "../../notebooks/towns.html"
    assert twin.find("a", class_="twin")["href"] == "../pt/notebooks/towns.html"
    faults = runpy.run_path(Path(__file__).with_name("site_faults.py"))["faults"]
    assert not list(faults(built.out / "html"))


def test_the_pdf_and_the_scripts_do_too(built, tab):
    (pdf,) = built.out.glob("*-pt.pdf")
    text = " ".join(" ".join(sheet.extract_text() for sheet in PdfReader(pdf).pages).split())
    assert all(x in text for x in ("Sumário", "Tabela 1.1", "Solução", "censos de 2010 e 2022"))
    assert "muitos: 0,5," in text
    tab.goto((built.out / "html/pt/notebooks/towns.html").as_uri())
    assert tab.evaluate("window.said") == "Aperte1.234,5"


def test_a_download_stays_portuguese_when_it_is_run_again(built, tmp_path):
    notebook = notebooks.load(built.out / "html/pt/student/towns.ipynb")
    cell = next(cell for cell in notebook.cells if "59653" in cell.source)
    cell.source = cell.source.replace("59653", "71000") + (
        "\nfrom matplotlib.backends.backend_agg import RendererAgg"
        "\nRendererAgg.draw_text = lambda _, gc, x, y, text, *rest, **more: print(f'<{text}>')"
        "\nplots.figure(drawing, 'fig-a', 'Again')"
    )
    shown = str([x.get("outputs") for x in kernel.execute(notebook, "towns", tmp_path)[0].cells])
    assert (
        "têm 71.000 habitantes" in shown and "Figura 1.1.** *Em Caicó, crescimento de 7,1" in shown
    )
    assert "<Outros lugares>" in shown and "<1,2>" in shown and "<Caicó>" in shown


def test_stored_outputs_are_translated_where_the_sources_are_absent(copy):
    script = copy.root / "notebooks/towns.py"
    script.write_text(script.read_text("utf-8").replace(": false", ": true"), "utf-8")
    copy.store("towns")
    (run,) = book.notebook_stage(edition_of(CHOSEN, copy.root, "pt"), copy.out)
    _, code, prose, _ = run.notebook().cells
    assert run.stored and "Caicó e Natal têm 59.653" in notebooks.filled(prose)
    assert "crescimento de 6,0%" in str(code.outputs) and ">Pessoas<" in str(code.outputs)


def test_a_changed_block_is_named_and_keeps_its_old_translation_until_mended(copy):
    copy.write("book/front.md", "# Front page\n\nSee {ref}`bibliography`.\n")
    tools, wanted = survey(copy)
    changed, new, old = tools.problems(wanted)
    assert re.match(r'front-\w+ in front.po \("# Front page"\) is missing', changed)
    assert '"# Front") is stale' in old
    tools.update(wanted)
    assert "is stale: its English has changed" in next(tools.problems(wanted))
    assert "en> # Front page\nwas> # Capa" in "\n".join(translating.worksheet(wanted))
    assert (
        edition_of(CHOSEN, copy.root, "pt").catalogue.entries(copy.root / "book/front.md", "text")
        == {}
    )

    sheet = f'@@ {changed.split()[0]}\n# "Capa" \\ 100%\n@@ {new.split()[0]}\nVeja.\n@@ front-0\nx'
    faulty, unknown = tools.fill(sheet)
    assert "references differ: {ref}`bibliography`" in faulty and "front-0" in unknown
    kept = edition_of(CHOSEN, copy.root, "pt").catalogue.entries(
        copy.root / "book/front.md", "text"
    )
    assert kept == {"# Front page": '# "Capa" \\ 100%'} and list(tools.problems(wanted)) == [new]


def test_one_language_is_built_without_touching_the_other(copy):
    english = (copy.out / "html/index.html").read_bytes()
    build(copy, "pt", with_pdf=False)
    assert (copy.out / "html/index.html").read_bytes() == english
    assert ".pdf" not in str(page(copy, "pt/index")) and not list(copy.out.glob("html/pt/*.pdf"))
    assert {"index.html", "pt/index.html"} <= set(output.receipt(copy.out / "html")["files"])


def test_portuguese_alone_is_reached_from_the_top_of_the_site(copy, tab):
    shutil.rmtree(copy.out / "html")
    build(copy, "pt", with_pdf=False)
    tab.goto((copy.out / "html/index.html").as_uri())
    tab.wait_for_url("**/pt/index.html")
    assert not tab.locator(".twin").count()
