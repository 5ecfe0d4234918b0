"""How municipal boundaries changed between censuses, as crosswalks."""

import re

import numpy as np
import pandas as pd

from municipop.data import counts, indicators
from municipop.data.cache import cached
from municipop.data.formats import read_r, read_sheet

EVOLUTION = "territorial_evolution_1872_2010.rds"
ADJUSTED_2010 = "census2010_on_2022_boundaries.xlsx"
# What the crosswalk onto each year's boundaries is derived from.
FILES = {
    2010: [counts.TOTALS, indicators.ATLAS, EVOLUTION],
    2022: [ADJUSTED_2010, counts.AGES_2010],
}

CREATED_2010_TO_2022 = {
    "1504752": ["1506807"],  # Mojuí dos Campos
    "4212650": ["4209409"],  # Pescaria Brava
    "4220000": ["4207007"],  # Balneário Rincão
    "4314548": ["4302105"],  # Pinto Bandeira
    "5006275": ["5000203", "5002951", "5003256"],  # Paraíso das Águas
}
CREATED_AFTER_2022 = {"5101837": ["5106240", "5107925"]}  # Boa Esperança do Norte


def parents(year: int) -> dict[str, list[str]]:
    """The municipalities first counted in the census of ``year``, and those they came from."""
    if year == 2022:
        return CREATED_2010_TO_2022
    pairs = cached("parents2010", [counts.TOTALS, EVOLUTION], _parse_parents)
    return pairs.groupby("area")["parent"].agg(list).to_dict()


def adjusted_2010() -> pd.DataFrame:
    """IBGE's totals for 2010 as ``counted`` and as ``adjusted`` to the boundaries of 2022."""

    def parse() -> pd.DataFrame:
        sheet = read_sheet(ADJUSTED_2010, first_row=4).dropna(subset=[3])
        totals = sheet[[5, 6]].apply(pd.to_numeric, errors="coerce").fillna(0).astype(float)
        totals = totals.set_axis(["counted", "adjusted"], axis=1)
        return totals.set_axis(pd.Index(sheet[2] + sheet[3], name="area")).sort_index()

    return cached("adjusted2010", [ADJUSTED_2010], parse)


def crosswalk(year: int, splits_only: bool = False) -> pd.DataFrame:
    """From the previous census's boundaries to those of ``year`` (2010 or 2022).

    Only totals on the new boundaries are published, so the moves are inferred. A new municipality
    takes its people from its parents. Any other that gains people draws on all that lose some,
    in its own state as far as they suffice. ``splits_only`` leaves these other moves out.
    """
    before, after = _totals_before_and_after(year)
    moves = []
    for area, family in parents(year).items():
        loss = (before - after)[family].clip(lower=0)
        weight = loss if loss.sum() else before[family]
        moves.append(_pair(weight * after[area] / weight.sum(), after[[area]]))
    if not splits_only:
        surplus = _surplus(before, after, moves)
        moves += [_settle(part) for _, part in surplus.groupby(surplus.index.str[:2])]
        moves.append(_settle(_surplus(before, after, moves)))
    moved = pd.concat(moves, ignore_index=True)
    gone = moved.groupby("from")["people"].sum()
    stayed = pd.DataFrame(
        {"from": gone.index, "to": gone.index, "people": before[gone.index] - gone}
    )
    pieces = pd.concat([moved, stayed], ignore_index=True)
    return pieces[["from", "to"]].assign(share=pieces["people"] / pieces["from"].map(before))


def _totals_before_and_after(year: int) -> tuple[pd.Series, pd.Series]:
    if year == 2022:
        # Not the table's own "counted" column: it is preliminary, and differs in two places.
        after = adjusted_2010()["adjusted"]
        return counts.counted(2010).totals().reindex(after.index, fill_value=0), after
    after = indicators.atlas().query("year == 2000").set_index("area")["population"]
    before = counts.official_totals()["2000"].reindex(after.index).fillna(0)
    # The Atlas is 129 people short. They are put back among the municipalities that changed.
    changed = after.where(after != before, 0)
    return before, after + changed * (before.sum() - after.sum()) / changed.sum()


def _surplus(before: pd.Series, after: pd.Series, moves: list[pd.DataFrame]) -> pd.Series:
    moved = pd.concat(moves)
    gained, lost = (moved.groupby(end)["people"].sum() for end in ("to", "from"))
    surplus = (before - after).add(gained, fill_value=0).sub(lost, fill_value=0)
    return surplus[surplus.abs() > 1e-6]


def _settle(surplus: pd.Series) -> pd.DataFrame:
    losers, gainers = surplus[surplus > 0], -surplus[surplus < 0]
    return _pair(losers * min(1, gainers.sum() / (losers.sum() or 1)), gainers)


def _pair(leaving: pd.Series, weights: pd.Series) -> pd.DataFrame:
    pairs = pd.MultiIndex.from_product([leaving.index, weights.index], names=["from", "to"])
    people = np.outer(leaving, weights / weights.sum()).ravel()
    return pairs.to_frame(index=False).assign(people=people)


def _parse_parents() -> pd.DataFrame:
    history = read_r(EVOLUTION).dropna(subset=["code2010", "mun2010"])
    history.index = history["code2010"].astype(int).astype(str)
    totals = counts.official_totals()
    pairs = []
    for area in totals.index[totals["2000"].isna() & totals["2010"].notna()]:
        text = history.at[area, "mun2000"].casefold().removeprefix("desmembrado de ").strip(" *")
        names = history["mun2010"][history.index.str[:2] == area[:2]].str.casefold()
        # Names are matched whole, because some of them contain " e " themselves.
        pairs += [
            (area, code)
            for code, name in names.items()
            if re.search(rf"(^|, | e ){re.escape(name)}($|, | e )", text)
        ]
    return pd.DataFrame(pairs, columns=["area", "parent"])
