"""The look-up in headless Chromium. The `tab` fixture fails on any outside request.

The names are real, to test the search. The numbers are made up, to be checked by hand.
"""

import json
import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest
from playwright.sync_api import expect

import municipop
from municipop import data
from municipop.data.bundled import ROOT

expect.set_options(timeout=30_000)  # for a busy machine
PAGE = "notebooks/lookup.html"
NATAL, MOSSORO = "2408102", "2408003"
MARKED = {
    "2800001": '=1+1, "x"',
    "2800002": "</script><img src=x onerror=\"document.title='ran'\"> <b>$x$ #x",
}


def made_up(code, detailed):
    """Each of 34 cells is counted as 9, then holds 10, 12 and 11. Natal's hold 1,000 times that."""
    size = 1000 if code == NATAL else 1
    steps = [size * step for step in (10, 2, -1)]

    def series(cells, width=1, offset=0):
        return [
            cells * x + offset * (year == 0) for year, x in enumerate(steps) for _ in range(width)
        ]

    area = {"population": series(34), "low": series(34, 1, -40), "high": series(34, 1, 50)}
    if not detailed:
        return area | {"census": [306 * size]}
    area |= {"census": [9 * size] * 34, "cells": series(1, 34), "dwellings": series(20)}
    area |= {"households": series(17), "household_size": [2250, 0, 0]}
    area |= {"households_low": series(17, 1, -20), "households_high": series(17, 1, 30)}
    bands = {"band_population": 0, "band_low": -5, "band_high": 6}
    return area | {name: series(5, 6, offset) for name, offset in bands.items()}


@pytest.fixture(scope="module")
def bare_site(tmp_path_factory):
    """The page as the book builds it with no sources."""
    out = tmp_path_factory.mktemp("lookup")
    environment = {**os.environ, "MUNICIPOP_SOURCES": "", "MUNICIPOP_CACHE": str(out / "empty")}
    command = [sys.executable, "-m", "municipop.cli.author", "preview", "--out", out / "book"]
    command.append(ROOT / "notebooks" / "lookup.py")
    built = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    return out / "book" / "html"


@pytest.fixture(scope="module")
def site(bare_site, tmp_path_factory):
    site = shutil.copytree(bare_site, tmp_path_factory.mktemp("site") / "html")
    states = {x: data.municipalities(x)["name"] for x in ("RN", "PI", "RO", "DF", "AC")}
    files, others = {"index": []}, data.municipalities()["other_name"]
    for state, names in (states | {"SE": pd.Series(MARKED)}).items():
        areas = [
            [code, name, 1000 if code == NATAL else 1, others.get(code, "")]
            for code, name in names.items()
        ]
        files["index"].append({"state": state, "name": data.state_name(state), "areas": areas})
        detailed = state != "AC"
        about = {"years": [2022, 2030, 2060], "statePath": [10, 12, 13], "alone": len(names) == 1}
        about["ages"] = list(range(0, 85, 5)) * detailed
        about["bands"] = [0, 4, 6, 15, 18, 60] * detailed
        for code in names.index:
            files.setdefault(code[:3], about | {"areas": {}})["areas"][code] = made_up(
                code, detailed
            )
    (site / "_static" / "lookup").mkdir()
    for name, content in files.items():
        script = f'window.municipopLookup["{name}"] = {json.dumps(content)};'
        (site / "_static" / "lookup" / f"{name}.js").write_text(script)
    return site


@pytest.fixture
def address(tab, site):
    """Serve the site on loopback, and let the tab reach that server alone."""
    server = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site)
    )
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    address = f"http://127.0.0.1:{server.server_port}"
    tab.route(f"{address}/**", lambda route: route.continue_())
    yield address
    server.shutdown()
    server.server_close()


@pytest.fixture
def page(tab, site):
    tab.goto((site / PAGE).as_uri())
    expect(part(tab, "input")).to_be_visible()
    return tab


def part(tab, name):
    return tab.locator(f"#lookup-{name}")


def offers(tab, typed):
    part(tab, "input").fill(typed)
    return part(tab, "options").locator("li").all_text_contents()


def choose(tab, typed):
    part(tab, "input").fill(typed)
    part(tab, "input").press("Enter")


def saved(tab, button, folder):
    with tab.expect_download() as started:
        part(tab, button).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_a_name_is_found_however_it_is_typed(page):
    for typed in ("Mossoró", "mossoro", " MOSSORO ", "Mossoro\u0301", "moss", "mosoro", "240800"):
        assert offers(page, typed)[0] == "Mossoró Rio Grande do Norte", typed
    for typed in ("alta floresta d'oeste", "Alta Floresta D’Oeste", "alta floresta doeste"):
        assert offers(page, typed)[0] == "Alta Floresta D'Oeste Rondônia", typed
    assert offers(page, "ceara mirim") == ["Ceará-Mirim Rio Grande do Norte"]
    assert offers(page, "campo grande rn")[0] == "Augusto Severo (Campo Grande) Rio Grande do Norte"


def test_homonyms_are_told_apart_by_their_state(page):
    assert set(offers(page, "bom jesus")[:2]) == {
        "Bom Jesus Piauí",
        "Bom Jesus Rio Grande do Norte",
    }
    for typed in ("Bom Jesus (RN)", "bom jesus - rn", "bom jesus rio grande"):
        assert offers(page, typed)[0] == "Bom Jesus Rio Grande do Norte", typed
    choose(page, "bom jesus, pi")
    expect(part(page, "code")).to_have_text("IBGE code 2201903")


def test_the_result_by_keyboard_alone(page):
    part(page, "input").focus()
    page.keyboard.type("na")
    for key in ("ArrowDown", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    expect(part(page, "summary")).to_have_text(
        "The 2022 census counted 306,000 people in Natal. Adjusted to the state's projection, that "
        "is 340,000. We project 374,000 in 2060, a change of +10.0%. The whole state changes by "
        "+30.0%. The peak comes around 2030."
    )
    for key in ("Tab", "Tab", "ArrowLeft"):  # past the state's link, to the year
        page.keyboard.press(key)
    for name, text in {
        "year": "2030",
        "population": "408,000",
        "interval": "80% interval: 407,960 to 408,050",
        "households": "204,000",
        "size": "80% interval: 203,980 to 204,030 2.25 people in each",
        "dwellings": "240,000",
        "young": "72,000",
        "old": "96,000",
    }.items():
        expect(part(page, name)).to_have_text(text)
    row = part(page, "bands").locator("tbody tr").nth(2).locator("td").all_text_contents()
    assert row == ["6–14", "60,000", "59,995", "60,006", "+20.0%"]
    bars = part(page, "pyramid").locator("rect").all_text_contents()
    assert len(bars) == 34 and bars[-1] == "Women aged 80+: 12,000 (census: 9,000)"
    for key in ("Tab", "Tab"):
        page.keyboard.press(key)
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == f"{NATAL}_totals.csv"


def test_a_link_brings_back_the_place_and_year(tab, address):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"], origin=address)
    tab.goto(f"{address}/{PAGE}#{NATAL}-2030")
    expect(part(tab, "population")).to_have_text("408,000")
    assert tab.title().startswith("Natal (RN)")
    expect(part(tab, "state")).to_have_attribute("href", f"{address}/states/RN.html")
    choose(tab, "mossoro")
    expect(part(tab, "population")).to_have_text("408")
    part(tab, "share").click()
    expect(part(tab, "shared")).to_have_text("Link copied.")
    assert tab.evaluate("navigator.clipboard.readText()") == f"{address}/{PAGE}#{MOSSORO}-2030"
    tab.go_back()
    expect(part(tab, "name")).to_have_text("Natal")
    tab.goto(f"{address}/{PAGE}#3550308")
    expect(part(tab, "message")).to_contain_text("No municipality here has the code 3550308")
    expect(part(tab, "result")).to_be_hidden()


def test_a_file_loads_once_when_wanted_and_a_failure_can_be_retried(tab, address):
    asked = []
    tab.on("request", lambda sent: "/lookup/" in sent.url and asked.append(sent.url.split("/")[-1]))
    tab.goto(f"{address}/{PAGE}")
    tab.route("**/lookup/221.js", lambda route: route.abort(), times=1)
    for name in ("Natal", "Mossoró"):
        choose(tab, name)
        expect(part(tab, "name")).to_have_text(name)
    choose(tab, "teresina")
    expect(part(tab, "message")).to_contain_text("Teresina did not load")
    expect(part(tab, "result")).to_be_hidden()
    choose(tab, "teresina")
    expect(part(tab, "name")).to_have_text("Teresina")
    assert asked == ["index.js", "240.js", "221.js", "221.js"]


def test_a_result_fits_a_phone_and_prints(tab, site):
    tab.set_viewport_size({"width": 320, "height": 640})
    tab.goto((site / PAGE).as_uri())
    tab.get_by_role("button", name="Natal").click()
    expect(part(tab, "name")).to_be_focused()
    tab.get_by_text("Every year as a table").click()
    boxes = tab.locator(".live :is(button, input, svg text, .live-facts b):visible").evaluate_all(
        "all => all.map((one) => ({ tag: one.tagName, ...one.getBoundingClientRect().toJSON() }))"
    )
    assert len(boxes) > 30 and all(box["left"] >= 0 and box["right"] <= 320 for box in boxes)
    assert all(box["height"] >= 44 for box in boxes if box["tag"] in ("BUTTON", "INPUT"))
    assert tab.evaluate("document.documentElement.scrollWidth") == 320
    tab.emulate_media(media="print")
    expect(part(tab, "pyramid")).to_be_visible()
    expect(tab.locator(".pdf-only").first).to_be_hidden()


def test_a_name_with_markup_stays_text(page, tmp_path):
    for code, name in reversed(MARKED.items()):
        assert offers(page, code) == [f"{name} Sergipe"]
        page.keyboard.press("Enter")
        expect(part(page, "name")).to_have_text(name)
        assert page.locator(".live img, #lookup-summary *, #lookup-name *").count() == 0
    lines = saved(page, "csv", tmp_path).read_text(encoding="utf-8-sig").splitlines()
    assert lines[1] == '2800001,"\'=1+1, ""x""",2022,340,300,390,170,2.25,150,200,200'


def test_what_a_copy_lacks_is_said_or_left_out(page):
    choose(page, "brasilia")
    expect(part(page, "summary")).to_contain_text("only municipality")
    expect(part(page, "interval")).to_contain_text("334 to 424")
    choose(page, "xapuri")  # totals alone
    expect(part(page, "size")).to_have_text("not projected")
    for name in ("pyramid", "young", "old", "csv-ages", "bands", "csv-bands"):
        expect(part(page, name)).to_be_hidden()
    assert offers(page, "florianopolis sc") == []
    expect(part(page, "message")).to_contain_text("holds only Rio Grande do Norte, Piauí")


def test_with_no_sources_the_page_says_how_to_get_them(tab, bare_site):
    tab.goto((bare_site / PAGE).as_uri())
    expect(part(tab, "message")).to_contain_text("municipop fetch")
    expect(part(tab, "input")).to_be_hidden()


def test_in_portuguese_numbers_and_files_suit_a_brazilian_spreadsheet(tab, site, tmp_path):
    english = (site / PAGE).read_text(encoding="utf-8")
    twin = (site / PAGE).with_stem("consulta")
    twin.write_text(english.replace('<html lang="en"', '<html lang="pt-BR"'), encoding="utf-8")
    tab.goto(f"{twin.as_uri()}#{MOSSORO}-2030")
    expect(part(tab, "size")).to_contain_text("2,25 ")
    first = "\ufeffarea;name;year;population;low;high;households;household_size;"
    text = saved(tab, "csv", tmp_path).read_text(encoding="utf-8")
    assert text.startswith(first) and "\n2408003;Mossoró;2022;340;300;390;170;2,25;" in text
    bands = saved(tab, "csv-bands", tmp_path).read_text(encoding="utf-8")
    assert "2408003;Mossoró;2022;6;50;45;56;6–14\n" in bands  # 6-14 would become a date
    choose(tab, "natal")
    expect(part(tab, "population")).to_have_text("408.000")


@pytest.mark.sources
def test_the_downloads_are_the_packages_own_results(tab, bare_site, show, tmp_path):
    show("state", state="RR")
    index = show("lookup", states=["RR"])
    site = shutil.copytree(bare_site, tmp_path / "html")
    shutil.copytree("attachments", site / "_static", dirs_exist_ok=True)
    tab.goto(f"{(site / PAGE).as_uri()}#1400704")
    expect(part(tab, "record")).to_contain_text("up to 2025. It adds up to IBGE's 2024 revision.")
    asked = {"state": "RR", "years": range(2022, 2051), "as_of": 2025}
    interval = {"interval": 80, "state_error": True}
    bands = municipop.project(**asked, **interval, by="total", ages=[0, 4, 6, 15, 18, 60])
    results = {
        "csv": municipop.project_households(**asked, **interval).drop(columns="connections"),
        "csv-ages": municipop.project(**asked),
        "csv-bands": bands.assign(ages=bands["ages"].str.replace("-", "–")),
    }
    for button, table in results.items():
        ours = pd.read_csv(saved(tab, button, tmp_path), dtype={"area": str})
        assert ours["name"].iloc[0] == "Uiramutã"
        assert ours.to_dict("records") == table[table["area"] == "1400704"].to_dict("records")
    largest = results["csv"].query("name == 'Boa Vista' and year == 2050").iloc[0]
    for column in ("population", "low", "high"):  # in the table that stands in on paper
        assert f">{largest[column]:,}<" in index.tables["tab-lookup-largest"]
