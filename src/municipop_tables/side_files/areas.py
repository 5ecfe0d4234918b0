"""The areas of a side file, read with the help of those that the run projects."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from municipop_tables.errors import InputError
from municipop_tables.opening.grid import Column
from municipop_tables.places.identify import read_places
from municipop_tables.places.kinds import AREA, LARGER, UNKNOWN
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary import words


def read_areas(
    column: Column,
    header: str,
    states: Column | None,
    expected: pd.Index,
    where: Callable[[int], str],
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's area, and whether it is one: not a total, nor a place unknown."""
    official = expected[register.are_codes(expected.to_series())]
    if len(official) <= len(expected) / 2:
        found, positions = read_places({"code": column}, "", 0, where)
    else:
        labels = {"code": column} | ({} if states is None else {"state": states})
        homes = official.str[:2].unique()
        home = homes[0] if len(homes) == 1 else ""
        found, positions = read_places(labels, home, words.MUNICIPALITY, where)
        # Among several wrong names none is matched, and a refusal would blame the right ones too.
        for place in found.index[(found["kind"] == AREA) & ~found["area"].str.match("[0-9]")]:
            name, state = register.split_state(found.at[place, "area"])
            if len(codes := register.named(name, state or found.at[place, "state"] or home)) == 1:
                found.at[place, "area"] = codes[0]
        role = words.role_of(header)
        municipal = role is not None and role.level == words.MUNICIPALITY
        _settle_namesakes(found, positions, column, official, municipal, where)
    kinds = found["kind"]
    wanted = kinds == AREA if (kinds == AREA).any() else kinds != UNKNOWN
    return found["area"].to_numpy()[positions], wanted.to_numpy()[positions]


def _settle_namesakes(
    found: pd.DataFrame,
    positions: np.ndarray,
    column: Column,
    official: pd.Index,
    municipal: bool,
    where: Callable[[int], str],
) -> None:
    """A row called São Paulo is the state's only if the city has a row of its own."""
    for place in np.flatnonzero(found["kind"] == LARGER):
        row = int((positions == place).argmax())
        label, listed = column.at(row), set(found["area"][found["kind"] == AREA])
        towns = [x for x in register.named(label, found["area"].iloc[place]) if x in official]
        if not towns or towns[0] in listed:
            continue
        if not municipal:
            raise InputError(
                f"{where(row)}: {label} may be the state or the municipality. Write the "
                f"municipality as {towns[0]}, or remove the state's row."
            )
        found.loc[found.index[place], ["area", "kind"]] = [towns[0], AREA]


def names_an_area(label: str, expected: pd.Index) -> bool:
    """By a code, by a name in the register, or as the census writes it."""
    name = register.split_state(words.without_footnote(label))[0]
    return label in expected or label[:6] in register.codes() or bool(register.named(name))
