"""The areas of a side file, read with the help of those that the run projects."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError
from municipop_tables.opening.grid import Column, of_texts
from municipop_tables.places.identify import read_places
from municipop_tables.places.kinds import AREA, UNKNOWN
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary import words

Where = Callable[[int], str]


def read_areas(
    column: Column, states: Column | None, pieces: np.ndarray, expected: pd.Index, where: Where
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's area, and whether it is one: not a total, nor a place unknown.

    ``pieces`` marks the rows that give a part of their area.
    """
    official = expected[register.are_codes(expected.to_series())]
    if len(official) <= len(expected) / 2:
        return _by_row(*read_places({"code": column}, "", 0, where))
    labels = pd.Series(column.texts.map(words.without_footnote)[column.codes])
    homes = official.str[:2].unique()
    home = homes[0] if len(homes) == 1 else ""
    stated = pd.Series("", labels.index)
    if states is not None:
        stated = _reaching_down(labels, _stated(labels, states, where))
    towns, headings = _named_like_states(labels, stated, pieces, official, where)
    if states is None:
        above = labels[headings].map(register.state_named)
        stated = _reaching_down(labels, above.reindex(labels.index))
    given = {"code": column, "state": of_texts(*pd.factorize(stated))}
    found, positions = read_places(given, home, words.MUNICIPALITY, where)
    # Among several wrong names none is matched, and a refusal would blame the right ones too.
    for place in found.index[(found["kind"] == AREA) & ~found["area"].str.match("[0-9]")]:
        name, state = register.split_state(found.at[place, "area"])
        if len(codes := register.named(name, state or found.at[place, "state"] or home)) == 1:
            found.at[place, "area"] = codes[0]
    areas, wanted = _by_row(found, positions)
    if len(towns):  # so there are areas, and a state beside them is a total
        wanted &= (found["kind"] == AREA).to_numpy()[positions]
    areas[towns.index], wanted[towns.index] = towns, True
    return areas, wanted & ~headings


def _by_row(found: pd.DataFrame, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    kinds = found["kind"]
    wanted = kinds == AREA if (kinds == AREA).any() else kinds != UNKNOWN
    return found["area"].to_numpy()[positions], wanted.to_numpy()[positions]


def _stated(labels: pd.Series, states: Column, where: Where) -> pd.Series:
    """A column of states as their two digits, and NaN where it is blank."""
    codes = [register.state_of(x) or register.split_state(x)[1] for x in states.texts]
    stated, filled = pd.Series(np.array(codes)[states.codes]), states.filled[states.codes]
    for row in np.flatnonzero(filled & (stated == "")).tolist():
        if len(register.named(labels[row])) > 1:
            raise InputError(
                f"{where(row)}: {states.at(row)!r} is no state, and several municipalities are "
                f"called {labels[row]}. Write it as RN, or in full."
            )
    return stated.where(filled)


def _reaching_down(labels: pd.Series, stated: pd.Series) -> pd.Series:
    """A heading or a merged cell reaches down to the rows that fit its state."""
    above = stated.astype(object).ffill().fillna("")
    for row in np.flatnonzero(stated.isna() & (above != "")).tolist():
        if not (labels[row].isdecimal() or _lies_in(labels[row], above[row])):
            above[row] = ""
    return above


def _named_like_states(
    labels: pd.Series, stated: pd.Series, pieces: np.ndarray, official: pd.Index, where: Where
) -> tuple[pd.Series, np.ndarray]:
    """Of the rows that bear a state's name: the municipalities' codes, and which are the states."""
    counts = labels.value_counts(sort=False)
    names = [x for x in counts.index if register.state_named(x) and not x[0].isdecimal()]
    towns, headings = pd.Series(index=labels.index, dtype=object), labels.isin(names)
    found = labels[headings].groupby([labels, stated]).groups if names else {}
    namesakes = {(label, home): _namesake(label, home, official) for label, home in found}
    outline = "" in namesakes.values()  # some row can only be a state
    for (label, home), town in namesakes.items():
        rows, state = found[label, home], register.state_named(label)
        if not town or any(x not in names and town in _codes(x) for x in counts.index):
            continue
        before, after = (labels.get(x, "") for x in (rows[0] - 1, rows[-1] + 1))
        if pieces[rows].any():
            rows = rows[rows >= rows[pieces[rows]][0]]
        elif not town.startswith(state):
            beside = () if home else (before, after)
            if any(_lies_in(x, state) and not _lies_in(x, town[:2]) for x in beside):
                continue
        elif len(rows) == 2 * counts.mode().min():
            rows = rows[1::2]  # the state, then its capital
        elif outline and _lies_in(after, state) and not _lies_in(before, state):
            continue
        elif not (_lies_in(before, state) and _lies_in(after, state)):
            journal.warn(
                f"{where(rows[0])}: {label} is read as the municipality, {town}. If it is the "
                "state, remove the row; if not, its code will settle the doubt."
            )
        towns[rows], headings[rows] = town, False
    return towns.dropna(), headings.to_numpy()


def _namesake(label: str, stated: str, official: pd.Index) -> str:
    """The municipality named like a state: in the row's state, in that one, or in the run."""
    codes = register.named(label, stated or register.state_named(label))
    if not (codes or stated):
        codes = [x for x in register.named(label) if x in official]
    # Paraná and Paranã differ by an accent alone.
    return min(codes, key=lambda x: register.names()[x].casefold() != label.casefold(), default="")


def _codes(label: str) -> list[str]:
    code = register.codes().get(label[:6])
    return [code] if code else register.named(*register.split_state(label))


def _lies_in(label: str, state: str) -> bool:
    return any(code.startswith(state) for code in _codes(label))


def area_named(label: str, expected: pd.Index) -> str:
    """The area that a label may stand for, or nothing."""
    return label if label in expected else next(iter(_codes(words.without_footnote(label))), "")
