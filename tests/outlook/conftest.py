from dataclasses import dataclass, field

import matplotlib
import pandas as pd
import pytest

matplotlib.use("agg")


@dataclass
class Page:
    text: str = ""
    figures: dict = field(default_factory=dict)
    tables: dict = field(default_factory=dict)
    downloads: list = field(default_factory=list)


@pytest.fixture
def show(monkeypatch, tmp_path):
    """Run a template's code in this process, with these parameters; gives what it showed."""
    import jupytext

    from municipop.data import bundled
    from municipop.plots import display

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(display, "DOTS_PER_INCH", 30)

    def run(template, **parameters):
        page = Page()

        def collect(data, metadata, raw):
            said = metadata["book"]
            page.text += " ".join(said.get("prose", "").split()) + "\n"
            if "figure" in said:
                page.figures[said["figure"]] = said["caption"]
            if "table" in said:
                page.tables[said["table"]] = data["text/html"]
            if "download" in said:
                page.downloads.append(said["download"])

        monkeypatch.setattr(display, "display", collect)
        names = {}
        for cell in jupytext.read(bundled.ROOT / "notebooks" / f"{template}.py").cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
            if "parameters" in cell.metadata.get("tags", []):
                names |= parameters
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
        return {
            "census": [pd.DataFrame(rows, columns=["area", "name", "year", "population"])],
            "control": pd.DataFrame(control.items(), columns=["year", "population"]),
        }

    return make
