"""The fertility and mortality behind IBGE's revision of 2024."""

import numpy as np
import pandas as pd

from municipop.data import bundled, revisions
from municipop.data.cache import cached
from municipop.data.sources import locate
from municipop.errors import InputError, some

TABLES = ("fertility", "mortality", "life_expectancy")
INDICATORS = revisions.INDICATORS[2024]
MORTALITY = [f"projection_rev2024_mortality_rn_{sex}.csv" for sex in ("men", "both")]
_LIFE_EXPECTANCY = {"e0_H": "male", "e0_M": "female"}


def revision_rates(name: str, state: str) -> pd.DataFrame:
    """What IBGE's revision of 2024 estimates or assumes for a state, a row a year to 2070.

    Parameters
    ----------
    name
        ``fertility``: yearly births per woman, a column for each five-year group of
        :func:`load_revision`. ``mortality``: yearly deaths per person, with columns by sex and
        then by age (0, 1, 5, ..., 90). ``life_expectancy``: at birth, by sex.
    state
        A name or an abbreviation. Mortality is pinned for Rio Grande do Norte alone.

    Notes
    -----
    Our copy has death rates for men and for both sexes. Women's follow from these and the
    revision's people.
    """
    if name not in TABLES:
        raise InputError(f"The revision has no table called {name!r}, only {some(TABLES)}.")
    label, (state, *_) = bundled.state_name(state), bundled.parse_states(state)
    if name == "mortality":
        if state != "RN":
            raise InputError(f"Death rates are pinned for Rio Grande do Norte, not for {label}.")
        table = cached("mortality-rn", [*MORTALITY, revisions.REVISIONS[2024]], _mortality)
        return table.pivot(index="year", columns=["sex", "age"], values="rate")
    rows = cached("rates2024", [INDICATORS], _indicators).loc[state]
    if name == "life_expectancy":
        return rows[list(_LIFE_EXPECTANCY)].rename(columns=_LIFE_EXPECTANCY)
    fertility = rows.filter(like="TEF_").rename(columns=lambda label: int(label[4:6]))
    ages = pd.RangeIndex(0, revisions.OPEN_AGE + 1, 5, name="age")
    return fertility.reindex(columns=ages, fill_value=0.0)


def _indicators() -> pd.DataFrame:
    rows = pd.read_excel(locate(INDICATORS), engine="calamine", header=6)
    rows = rows.set_index(["SIGLA", "ANO"]).rename_axis(["state", "year"])
    return rows.filter(regex="|".join(["TEF_", *_LIFE_EXPECTANCY]))


def _mortality() -> pd.DataFrame:
    men, both = (pd.read_csv(locate(x), index_col="age").rename(columns=int) for x in MORTALITY)
    people = revisions.all_states(2024, width=1).query("state == 'RN'")
    group = np.where(people["age"] < 5, people["age"].clip(upper=1), people["age"] // 5 * 5)
    people = people.assign(age=group).groupby(["sex", "age", "year"])["population"].sum().unstack()
    male, female = people.loc["male"], people.loc["female"]
    women = (both * (male + female) - men * male) / female
    rates = pd.concat({"male": men, "female": women}, names=["sex"]).reset_index()
    return rates.melt(["sex", "age"], var_name="year", value_name="rate").astype({"year": int})
