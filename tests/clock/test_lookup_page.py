"""The look-up in headless Chromium. The `tab` fixture fails on any outside request.

The names are real, to test the search. The numbers are made up, to be checked by hand.
"""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import municipop
from municipop.data.bundled import register
from municipop.plots.lookup import lookup_data
from municipop.projection.cube import to_tidy
from municipop_press import lookup

PAGE = "book/lookup.html"
NATAL, MOSSORO = "2408102", "2408003"
HOSTILE = {
    "2800001": '=1+1, "x"',
    "2800002": "</script><img src=x onerror=\"document.title='ran'\"> <b>$x$ #x",
}
YEARS = np.array([2022, 2030, 2060])


def made_up(names):
    """Each of 34 cells is counted as 9, then holds 10, 12 and 11. Natal's hold 1,000 times that."""
    size = np.where(names.index == NATAL, 1000, 1)[:, None, None, None] * np.ones((2, 17), int)
    people = size * np.array([10, 12, 11])[:, None, None]
    total = people.sum(axis=(2, 3), keepdims=True)
    return {
        "projection": to_tidy(names, YEARS, population=people),
        "totals": to_tidy(names, YEARS, population=total, low=total - 40, high=total + 50),
        "households": to_tidy(names, YEARS, households=total // 2),
        "census": to_tidy(names, YEARS[:1], population=9 * size),
    }


def names_in(state):
    return register().query("state == @state")["name"]


def staged(site, states):
    for state, tables in states.items():
        (site / "_static" / "lookup" / f"{state}.json").write_text(lookup_data(state, **tables))
    lookup.stage(site / "_static")
    return site


@pytest.fixture(scope="module")
def site(copy_site):
    states = {state: made_up(names_in(state)) for state in ("RN", "PI", "RO", "DF")}
    totals = made_up(names_in("AC"))["totals"].drop(columns=["low", "high"])
    census = totals.query("year == 2022")
    states["AC"] = {"projection": totals, "totals": totals, "households": None, "census": census}
    return staged(copy_site(), states | {"SE": made_up(pd.Series(HOSTILE))})


@pytest.fixture
def page(tab, site):
    tab.goto((site / PAGE).as_uri())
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
        "is 340,000. We project 374,000 in 2060: a rise of 10.0%, against a rise of 10.0% for the "
        "whole state. The peak comes around 2030."
    )
    for key in ("Tab", "Tab", "ArrowLeft"):  # past the state's link, to the year
        page.keyboard.press(key)
    for name, text in {
        "year": "2030",
        "population": "408,000",
        "interval": "80% interval: 407,960 to 408,050",
        "households": "204,000",
        "size": "2.00 people in each",
        "young": "72,000",
        "old": "96,000",
        "trend-key": "Shaded: 80% interval, untested after 2044",
    }.items():
        expect(part(page, name)).to_have_text(text)
    bars = part(page, "pyramid").locator("rect").all_text_contents()
    assert len(bars) == 34 and bars[-1] == "Women aged 80+: 12,000 (census: 9,000)"
    for key in ("Tab", "Tab"):
        page.keyboard.press(key)
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == f"{NATAL}_totals.csv"


def test_a_link_brings_back_the_place_and_year(tab, site, serve):
    address = serve(site)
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


def test_a_state_loads_once_when_wanted_and_a_failure_can_be_retried(tab, site, serve):
    asked = []
    tab.on("request", lambda sent: "/lookup/" in sent.url and asked.append(sent.url.split("/")[-1]))
    tab.goto(f"{serve(site)}/{PAGE}")
    tab.route("**/lookup/PI.js", lambda route: route.abort(), times=1)
    for name in ("Natal", "Mossoró"):
        choose(tab, name)
        expect(part(tab, "name")).to_have_text(name)
    choose(tab, "teresina")
    expect(part(tab, "message")).to_contain_text("Piauí did not load")
    expect(part(tab, "result")).to_be_hidden()
    choose(tab, "teresina")
    expect(part(tab, "name")).to_have_text("Teresina")
    assert asked == ["index.js", "RN.js", "PI.js", "PI.js"]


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
    expect(tab.locator(".print-only")).to_be_hidden()


def test_a_hostile_name_stays_text(page, tmp_path):
    for code, name in reversed(HOSTILE.items()):
        assert offers(page, code) == [f"{name} Sergipe"]
        page.keyboard.press("Enter")
        expect(part(page, "name")).to_have_text(name)
        assert page.locator(".live img, #lookup-summary *, #lookup-name *").count() == 0
    lines = saved(page, "csv", tmp_path).read_text(encoding="utf-8-sig").splitlines()
    assert lines[1] == '2800001,"\'=1+1, ""x""",2022,340,300,390,170'


def test_what_a_copy_lacks_is_said_or_left_out(page):
    choose(page, "brasilia")
    expect(part(page, "summary")).to_contain_text("only municipality")
    expect(part(page, "interval")).to_be_empty()
    choose(page, "xapuri")  # totals alone
    expect(part(page, "size")).to_have_text("not projected")
    for name in ("pyramid", "young", "old", "csv-ages"):
        expect(part(page, name)).to_be_hidden()
    assert offers(page, "florianopolis sc") == []
    expect(part(page, "message")).to_contain_text("Sergipe and Distrito Federal only")


def test_with_no_sources_the_page_says_how_to_get_them(tab, bare_site):
    tab.goto((bare_site / PAGE).as_uri())
    expect(part(tab, "message")).to_contain_text("municipop fetch")
    expect(part(tab, "input")).to_be_hidden()


def test_the_stand_in_lists_each_states_largest(site):
    text = (site / "_static" / "lookup_print.md").read_text(encoding="utf-8")
    assert r"| Natal \(RN\) | 306,000 | 374,000 | 373,960 | 374,050 | 187,000 |" in text
    assert r"| Brasília \(DF\) | 306 | 374 | – | – | 187 |" in text
    assert r"\=1\+1" in text


def test_tables_that_disagree_are_refused():
    tables = made_up(names_in("RR"))
    with pytest.raises(ValueError, match="same areas and years"):
        lookup_data("RR", **tables | {"projection": tables["projection"].query("year < 2060")})


@pytest.mark.sources
def test_the_downloads_are_the_packages_own_results(tab, copy_site, tmp_path):
    asked = {"state": "RR", "years": [2022, 2035, 2050]}
    by_age = municipop.project(**asked)
    totals = municipop.project(**asked, by="total", interval=80)
    census = municipop.load_census(2022, "RR")
    shuffled = by_age.sample(frac=1, random_state=1)
    tables = {"projection": shuffled, "totals": totals, "households": None, "census": census}
    tab.goto(f"{(staged(copy_site(), {'RR': tables}) / PAGE).as_uri()}#1400704")
    expect(part(tab, "record")).to_contain_text("Method: blend. Adds up to IBGE's 2024 revision.")
    for button, table in (("csv", totals), ("csv-ages", by_age)):
        ours = pd.read_csv(saved(tab, button, tmp_path), dtype={"area": str})
        assert ours["name"].iloc[0] == "Uiramutã"
        assert ours.to_dict("records") == table[table["area"] == "1400704"].to_dict("records")
