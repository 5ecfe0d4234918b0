"""Baselines and preparations, each run in a process of its own. A timing is the last line."""

import sys
import time
from pathlib import Path

AREAS, YEARS, SEXES, AGES = 5570, range(2023, 2051), 2, 17


def write_plain_table(path: str, ages: str = str(AGES), *further: str) -> None:
    """Import pandas and write a table with the rows and column types of the national result."""
    import numpy as np
    import pandas as pd

    area, year, sex, age = np.indices((AREAS, len(YEARS), SEXES, int(ages)), np.int32).reshape(
        4, -1
    )
    table = {
        "area": pd.Categorical.from_codes(area, [f"{n:07}" for n in range(AREAS)]),
        "name": pd.Categorical.from_codes(area, [f"Area number {n}" for n in range(AREAS)]),
        "year": year + YEARS[0],
        "sex": pd.Categorical.from_codes(sex, ["male", "female"]),
        "age": 5 * age,
    }
    random = np.random.default_rng(0)
    table |= {name: random.integers(0, 5000, len(age)) for name in ("population", *further)}
    pd.DataFrame(table, copy=False).to_parquet(path)


def write_simulated(areas: str, median_size: str, folder: str) -> None:
    """Two simulated censuses by sex and age, and their control, as CSV."""
    import pyarrow as pa
    from pyarrow import csv

    from municipop.simulate import simulate

    state = simulate(int(areas), horizon=2052, median_size=float(median_size), regions=137)
    Path(folder).mkdir()
    for name, table in (("census", state.census()), ("control", state.control())):
        rows = pa.Table.from_pandas(table.astype({"population": int}), preserve_index=False)
        csv.write_csv(rows, Path(folder, f"{name}.csv"), csv.WriteOptions(quoting_style="none"))


def our_seconds_per_cell() -> None:
    from municipop import project

    project(state="DF", years=[2023])  # imports are not timed, here or for popro
    start = time.perf_counter()
    cells = len(project(state="all", years=YEARS, by="age"))
    print((time.perf_counter() - start) / cells)


def popro_seconds_per_cell(folder: str, sample: int = 300) -> None:
    """popro on as many simulated places, in the single years of age that its method needs."""
    import numpy as np
    import pandas as pd
    from popro.popro import Popro

    random = np.random.default_rng(0)
    places, ages = [f"{n:07}" for n in range(AREAS)], range(81)
    tables = {
        "census": ("population", {"place": places, "year": [2022], "age": ages}),
        "births": ("births", {"place": places, "year": YEARS}),
        "population": ("population", {"place": places, "year": [2022, *YEARS]}),
    }
    for name, (column, keys) in tables.items():
        rows = pd.MultiIndex.from_product(keys.values(), names=keys)
        counts = pd.Series(random.integers(50, 500, len(rows)), rows, name=column)
        counts.to_csv(Path(folder, f"{name}.csv"))
    files = {f"path_{name}": str(Path(folder, f"{name}.csv")) for name in tables}
    engine = Popro(files | {"year_census": 2022})
    cells = list(
        zip(*(random.choice(x, sample).tolist() for x in (YEARS, places, ages)), strict=True)
    )
    start = time.perf_counter()
    for cell in cells:
        engine.project(*cell)
    print((time.perf_counter() - start) / sample)


def notebook_stage(out: str) -> None:
    from municipop.cli.edition import Choices, edition_of
    from municipop_press.book import notebook_stage

    start = time.perf_counter()
    runs = notebook_stage(edition_of(Choices()), Path(out))
    print(len(runs), time.perf_counter() - start)


def empty_notebooks(count: str, folder: str) -> None:
    """As many notebooks that only import pandas and matplotlib, executed in the same way."""
    from municipop.cli.edition import Choices, edition_of
    from municipop_press.contents import Page
    from municipop_press.runs import run_notebooks

    script = Path(folder, "empty.py")
    script.write_text("# %%\nimport matplotlib.pyplot\nimport pandas\n")
    pages = [Page(f"notebooks/empty{number}", script) for number in range(int(count))]
    start = time.perf_counter()
    run_notebooks(pages, edition_of(Choices()), Path(folder, "empty"))
    print(time.perf_counter() - start)


def build(root: str, out: str) -> None:
    """Build the site from a copy of the book's files, and list the notebooks that were executed."""
    from municipop.cli.edition import Choices, edition_of
    from municipop_press import book

    runs = book.build(edition_of(Choices(), Path(root)), Path(out), with_pdf=False)
    print("executed:", *(run.page.slug for run in runs if run.executed_now))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
