"""The ticking page in headless Chromium. The `tab` fixture fails on any outside request."""

import os
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from random import Random

import pytest
from playwright.sync_api import expect

from municipop import population_at
from municipop.clock import fit_clock
from municipop.data import STATES
from municipop.paths import ROOT

expect.set_options(timeout=30_000)  # for a busy machine

NEW_YEAR = datetime(2026, 1, 1, 3, tzinfo=UTC)  # midnight in Brasília
READ = """instants => instants.map((instant) => {
    const box = document.getElementById("clock-instant");
    box.value = instant;
    box.dispatchEvent(new Event("input"));
    const counts = document.querySelectorAll("#clock-places b");
    return [...counts].map((count) => Number(count.textContent.replaceAll(",", "")));
})"""


def built(out, **environment):
    """The page's address, once it has been built alone."""
    script = ROOT / "notebooks" / "live_clock.py"
    command = [sys.executable, "-m", "municipop.cli.author", "preview", script, "--out", out]
    run = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return (out / "html" / "notebooks" / "live_clock.html").as_uri()


@pytest.fixture(scope="module")
def bare_page(tmp_path_factory):
    out = tmp_path_factory.mktemp("bare")
    return built(out / "book", MUNICIPOP_SOURCES="", MUNICIPOP_CACHE=str(out / "empty"))


def open_at(tab, address, moment=NEW_YEAR):
    tab.clock.set_fixed_time(moment)
    tab.goto(address)
    return tab.locator("#clock-count")


def instants(first, last):
    """Both ends, a leap day, the last second of a month, and a seeded scatter."""
    start, end = datetime(first, 7, 1), datetime(last, 7, 1)
    draw, seconds = Random(1).randrange, int((end - start).total_seconds())
    chosen = [start, end, datetime(2028, 2, 29, 12), datetime(2026, 12, 31, 23, 59, 59)]
    chosen += [start + timedelta(seconds=draw(seconds)) for _ in range(20)]
    return [moment.isoformat() for moment in chosen]


def test_it_ticks_from_the_printed_figure_in_any_time_zone_with_no_sources(tab, bare_page):
    devtools = tab.context.new_cdp_session(tab)
    devtools.send("Emulation.setTimezoneOverride", {"timezoneId": "Asia/Tokyo"})
    count = open_at(tab, bare_page)
    expect(count).to_have_text("219,705,107")  # the note's Table 5
    assert tab.evaluate("new Date().getHours()") == 12
    expect(tab.locator("#clock-time")).to_contain_text("00:00:00 on 1 January 2026")
    expect(tab.locator("#clock-source")).to_contain_text("2018 revision")
    expect(tab.locator("article")).to_contain_text("municipop fetch")
    expect(tab.locator("#clock-state")).to_be_hidden()

    tab.clock.set_fixed_time(NEW_YEAR + timedelta(days=31))
    expect(count).to_have_text("219,813,118")
    expect(tab.locator("#clock-year")).to_have_text("+108,011")

    tab.get_by_role("button", name="Pause").press("Enter")
    tab.clock.set_fixed_time(NEW_YEAR + timedelta(days=59))
    tab.wait_for_timeout(250)
    expect(count).to_have_text("219,813,118")
    tab.get_by_role("button", name="Back to now").press("Enter")
    expect(count).to_have_text("219,920,680")

    clock, moments = fit_clock("BR", 2018), instants(2010, 2030)
    assert tab.evaluate(READ, moments) == [[round(clock.at(moment))] for moment in moments]


def test_outside_the_fit_it_stops_and_says_so(tab, bare_page):
    count = open_at(tab, bare_page, datetime(2031, 1, 1, tzinfo=UTC))
    expect(count).to_have_text("–")
    expect(tab.locator("#clock-message")).to_contain_text("outside the fit")
    tab.get_by_label("Another instant").fill("2020-01-01T00:00")
    expect(count).to_have_text("210,930,193")
    expect(tab.locator("#clock-message")).to_be_empty()


@pytest.mark.sources
def test_every_state_agrees_with_python_on_the_newest_revision(tab, tmp_path):
    tab.set_viewport_size({"width": 320, "height": 640})
    count = open_at(tab, f"{built(tmp_path)}#RS", NEW_YEAR.replace(year=2040))
    expect(count).to_have_text(f"{population_at('2040-01-01', 'RS'):,}")
    expect(tab.locator("#clock-direction")).to_have_text("One person fewer every")
    assert tab.evaluate("document.documentElement.scrollWidth") == 320

    tab.get_by_label("Place", exact=True).select_option("RN")
    expect(count).to_have_text(f"{population_at('2040-01-01', 'RN'):,}")
    assert tab.url.endswith("#RN")

    places = tab.locator("#clock-state option").evaluate_all("all => all.map((each) => each.value)")
    assert set(places) == {"BR", *STATES} and places.index("PA") + 1 == places.index("PB")
    clocks, moments = [fit_clock(place, 2024) for place in places], instants(2022, 2042)[:10]
    expected = [[round(clock.at(moment)) for clock in clocks] for moment in moments]
    assert tab.evaluate(READ, moments) == expected


def test_on_paper_a_table_stands_in(tab, bare_page):
    tab.goto(bare_page)
    stand_in = tab.locator(".pdf-only table")
    expect(stand_in).to_be_hidden()
    tab.emulate_media(media="print")
    expect(tab.locator("#clock-count")).to_be_hidden()
    expect(stand_in).to_be_visible()
    expect(stand_in).to_contain_text("218,374,944")  # 1 January 2025 in the note's Table 5
