"""Regenerating the stored constants: ``python -m municipop.backtest.calibration``."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from municipop.backtest import blend_fit, error_fit
from municipop.data import bundled, censuses, indicators
from municipop.data.loading import load_all
from municipop.methods.households import fit_headship
from municipop.projection import constants
from municipop.projection.cube import coarsen
from municipop.projection.homes.lines import POOLED, fit_lines, growth_rates
from municipop.projection.matching import match
from municipop.request import HouseholdRequest
from municipop_tables import journal
from municipop_tables.files import atomically
from municipop_tables.tidy import AGE_WIDTH

FEWEST_AT_HOME = 0.99  # a place with a large institution would distort the rates


def headship(vintage: int) -> pd.DataFrame:
    """Rates by age, estimated across the municipalities of that year's census."""
    census = censuses.national(vintage)
    counts = indicators.household_counts(vintage).loc[census.areas]
    ordinary = (counts["residents"] >= FEWEST_AT_HOME * counts["population"]).to_numpy()
    people = coarsen(census.counts, 1, 17)[ordinary, 0]
    rates = fit_headship(people, counts["households"].to_numpy()[ordinary])
    return pd.DataFrame({"age": AGE_WIDTH * np.arange(len(rates)), "rate": rates})


def household_lines(vintage: int) -> pd.DataFrame:
    """By mesoregion: fitted on 2010 to 2022, or before that the four that Eletrobrás printed."""
    if vintage >= 2022:
        with journal.keep(quiet=True):
            states = [match(x) for x in load_all(HouseholdRequest(state="all"))]
        rates = [growth_rates(x, x.extras.homes.counts) for x in states if x.extras.homes]
        return fit_lines(pd.concat(rates)).reset_index()
    places = bundled.municipalities("AM").join(indicators.household_counts(vintage))
    sizes = np.log(places["residents"] / places["households"]).groupby(places["mesoregion"]).mean()
    codes = places.groupby("mesoregion_name")["mesoregion"].first()
    lines = bundled.published("eletrobras2007_table1_regressions")
    lines = lines.set_index(lines.pop("mesoregion").map(codes).rename("region")).assign(
        size=np.exp(sizes)
    )
    lines.loc[POOLED] = lines.mean()
    return lines.reset_index()


TABLES: list[tuple[str, Callable[[int], pd.DataFrame]]] = [
    ("headship", headship),
    ("household_lines", household_lines),
    ("blend", blend_fit.constants),
    ("indicators", blend_fit.indicator_weights),
    ("indicators_without_ages", partial(blend_fit.indicator_weights, ages=False)),
    ("errors", error_fit.errors),
    ("spread", error_fit.spread),
]


def regenerate() -> None:
    """Write every table. They rest on one another as they were, so a change needs another run."""
    changed = False
    for name, fit in TABLES:
        parts = {vintage: fit(vintage).round(5) for vintage in constants.VINTAGES}
        table = pd.concat(parts, names=["vintage"]).reset_index(0)
        path, text = (
            constants.FOLDER / f"{name}.csv",
            table.to_csv(index=False, lineterminator="\n"),
        )
        if not path.is_file() or path.read_text(encoding="utf-8") != text:
            changed = True
            with atomically(path) as scratch:
                scratch.write_text(text, encoding="utf-8", newline="\n")
    print("Some constants changed: run this again." if changed else "The constants are settled.")


if __name__ == "__main__":
    regenerate()
