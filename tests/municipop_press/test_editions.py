"""The switcher between editions that have more than one language."""

import json
import shutil
from pathlib import Path

from municipop_press.editions import add_edition

SWITCHER = Path(__file__).parents[2] / "book" / "static" / "editions.js"
PAGE = """<script>window.book = { say: (text) => text };</script>
<script src="_static/editions.js"></script><p class="edition"><div class="bd-article">"""


def publish(folder, version, pages):
    html = folder / version / "html"
    for page in pages:
        (static := (html / page).with_name("_static")).mkdir(parents=True, exist_ok=True)
        shutil.copy(SWITCHER, static)
        (html / page).write_text(PAGE)
    record = {"key": "", "files": pages, "version": version, "stamp": ["", "built 2031-05-17"]}
    (html / "build.json").write_text(json.dumps(record))
    return add_edition(html.parent, folder / "site")


def test_a_reader_keeps_their_language_where_the_other_edition_has_it(tab, tmp_path):
    publish(tmp_path, "1", ["index.html"])
    publish(tmp_path, "2", ["index.html", "pt/index.html"])
    start = publish(tmp_path, "3", ["index.html", "pt/index.html", "pt/maps.html"])
    publish(tmp_path, "4", ["index.html", "pt/index.html", "pt/maps.html"])
    for name, page in {"v4": "pt/maps.html", "v2": "pt/index.html", "v1": "index.html"}.items():
        tab.goto((start / "pt" / "maps.html").as_uri())
        tab.locator(".edition select").select_option(name)
        tab.wait_for_url(f"**/site/{name}/{page}")
        assert tab.url == (tmp_path / "site" / name / page).as_uri()
