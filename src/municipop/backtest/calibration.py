"""Regenerating the stored constants: ``python -m municipop.backtest.calibration``."""

import numpy as np
import pandas as pd

from municipop.backtest import blend_fit
from municipop.backtest import trials as backtest
from municipop.backtest.trials import EARLY, LONG, RECENT, SHAPES, Trial
from municipop.data.censuses import CENSUS_DATES, census_totals
from municipop.methods.blend import DECADE
from municipop.methods.intervals import miss
from municipop.projection import constants
from municipop.projection.intervals import COVERAGES
from municipop.projection.population import METHODS
from municipop_tables.files import atomically

# Classes of size, as quantiles. The narrow ones at the ends follow the smallest and the largest.
SIZE_CLASSES = (0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 1)
LATEST_TRIAL = {2010: EARLY, 2022: RECENT}


def misses(trial: Trial, method: str, by: str = "total") -> pd.DataFrame:
    """The projected ``size`` of each cell, and by how much it missed, without sign."""
    rows = backtest.compare(trial, method, by).query("counted < control")
    error = miss(*(rows[column].to_numpy() for column in ("projected", "counted", "control")))
    return pd.DataFrame({"size": rows["projected"].to_numpy(), "miss": np.abs(error)})


def exponent(vintage: int, method: str) -> float:
    """The power of the horizon with which errors grow, from two horizons of one projection.

    Up to 2010 only constant shares, which need one census, can be followed over two horizons.
    """
    if vintage >= LONG.target:
        near, far = (misses(trial, method)["miss"].median() for trial in (EARLY, LONG))
        return float(np.log(far / near) / np.log(LONG.horizon / EARLY.horizon))
    totals = pd.DataFrame({year: census_totals(year, 2010) for year in EARLY})
    shares = np.log(totals / totals.groupby(totals.index.str[:2]).transform("sum"))
    near, far = ((shares[year] - shares[EARLY.earlier]).abs().median() for year in EARLY[1:])
    short, long = (CENSUS_DATES[year] - CENSUS_DATES[EARLY.earlier] for year in EARLY[1:])
    return float(np.log(far / near) / np.log(long / short))


def error_table(vintage: int, method: str) -> pd.DataFrame:
    """Quantiles of a method's misses in the vintage's latest trial, brought to ten years."""
    trial, power, parts = LATEST_TRIAL[vintage], exponent(vintage, method), []
    for by in SHAPES if backtest.has_ages(trial, method) else ["total"]:
        rows = misses(trial, method, by)
        rows["miss"] *= (DECADE / trial.horizon) ** power
        classes = rows.groupby(pd.qcut(rows["size"], SIZE_CLASSES), observed=True)
        widths = {f"within_{x}": classes["miss"].quantile(x / 100) for x in COVERAGES}
        labels = {"vintage": vintage, "method": method, "by": by}
        size = classes["size"].median().round(1)
        parts.append(pd.DataFrame({**labels, "size": size, "exponent": power, **widths}))
    return pd.concat(parts, ignore_index=True).round(4)


def regenerate(vintages: tuple[int, ...] = constants.VINTAGES) -> None:
    """Blend's constants come first, since its errors depend on them."""
    fitted = pd.DataFrame([blend_fit.fit(vintage) for vintage in vintages]).round(3)
    fitted.insert(0, "vintage", vintages)
    _store(fitted, "blend.csv")
    tables = [error_table(vintage, method) for vintage in vintages for method in METHODS]
    _store(pd.concat(tables), "errors.csv")


def _store(table: pd.DataFrame, name: str) -> None:
    with atomically(constants.FOLDER / name) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n")


if __name__ == "__main__":
    regenerate()
    print(f"Wrote blend.csv and errors.csv in {constants.FOLDER}.")
