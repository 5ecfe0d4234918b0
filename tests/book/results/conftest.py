"""Running the pages of results in this process, which is several times quicker than a kernel."""

from dataclasses import dataclass, field

import matplotlib
import pandas as pd
import pytest

from municipop.data import bundled
from municipop_press import display, myst, notebooks

matplotlib.use("agg")


@dataclass
class Page:
    names: dict = field(default_factory=dict)
    text: str = ""
    figures: dict = field(default_factory=dict)
    tables: dict = field(default_factory=dict)
    downloads: list = field(default_factory=list)

    def collect(self, said, data, **_):
        self.text += " ".join(said.get("prose", "").split()) + "\n"
        if "figure" in said:
            self.figures[said["figure"]] = said["caption"]
        if "table" in said:
            self.tables["list" if said["searchable"] else said["table"]] = data["text/html"]
        if "download" in said:
            self.downloads.append(said["download"])

    def say(self, source):
        if all(eval(python, self.names) for python, _ in myst.comments(source, "if")):
            text = myst.fill(
                myst.without_comments(source),
                lambda python: myst.plain(display.as_text(eval(python, self.names))),
            )
            self.collect({"prose": text}, {})


@pytest.fixture
def show(monkeypatch, tmp_path):
    """Run a notebook's code and prose with these parameters; gives what it showed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(display, "DOTS_PER_INCH", 30)
    monkeypatch.setattr(display, "_shell", lambda: True)

    def run(name, **parameters):
        page = Page()
        monkeypatch.setattr(display, "_show", page.collect)
        for cell in notebooks.read(bundled.ROOT / "notebooks" / f"{name}.py").cells:
            if cell.cell_type == "code":
                exec(cell.source, page.names)
            else:
                page.say(cell.source)
            if "parameters" in notebooks.tags(cell):
                page.names |= parameters
        return page

    return run


@pytest.fixture(scope="session")
def totals():
    """Tables of totals: ``areas`` maps a name to its counts, ``control`` a year to its people."""

    def make(areas, control):
        rows = [
            (f"A{number:05}", name, year, count)
            for number, (name, counts) in enumerate(areas.items())
            for year, count in zip((2010, 2020), counts, strict=True)
        ]
        census = pd.DataFrame(rows, columns=["area", "name", "year", "population"])
        pd.DataFrame(control.items(), columns=["year", "population"]).to_csv("c.csv", index=False)
        return {"census": [census], "control": "c.csv"}

    return make
