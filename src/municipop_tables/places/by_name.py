"""Recognising states and municipalities by name, with the state given in one way or another."""

from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

from municipop_tables import journal
from municipop_tables.errors import InputError, some
from municipop_tables.opening.grid import Column
from municipop_tables.places.kinds import AREA, LARGER, Clash
from municipop_tables.vocabulary import municipalities as register
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.words import fold

_FEWEST_BARE_NAMES = 5  # under a header that does not say municipality


def listed_under_states(columns: dict[str, Column]) -> bool:
    """Whether names of municipalities follow rows that name their states."""
    main = columns.get("code") or columns["name"]
    if "state" in columns or len(main.typed) > register.MOST_NAMES or main.figure.any():
        return False
    if not any(map(register.state_named, main.texts)):
        return False
    others = [words.without_footnote(x) for x in main.texts if register.larger_area(x) is None]
    # In a list of Rio Grande do Norte's municipalities, Paraná is one of them.
    home = register.common_state(others)
    if home and all(register.named(x, home) for x in others if register.named(x)):
        like_states = filter(register.state_named, main.texts)
        if all(register.state_named(x) != home and register.named(x, home) for x in like_states):
            return False
    return sum(bool(register.named(name)) for name in others) > len(others) / 2


def identify_by_name(
    places: pd.DataFrame,
    states: pd.Series,
    state: str,
    municipal: bool,
    listed: bool,
    where: Callable[[int], str],
    clash: Clash,
) -> bool:
    """Set each place's area, name and kind, if most names are known; else change nothing."""
    rows = places[places["kind"] == AREA]
    if not len(rows) or (len(rows) > register.MOST_NAMES and not listed):
        return False
    numbered = rows["area"].str.fullmatch("[0-9]+")
    labels = [
        words.without_footnote(x).lstrip(". ") for x in rows["name"].where(numbered, rows["area"])
    ]
    larger = [register.larger_area(label) for label in labels]
    only_states = None not in larger and any(map(register.state_named, labels))
    if only_states and (len(set(larger)) > 1 or not municipal):
        places.loc[rows.index, ["area", "name", "kind"]] = [
            [code, label, LARGER] for code, label in zip(larger, labels, strict=True)
        ]
        return True
    if numbered.mean() > 0.5 and not municipal:
        return False

    above, headings = _under_states(labels) if listed else ([""] * len(rows), [False] * len(rows))
    found = pd.DataFrame(map(register.split_state, labels), rows.index, ["name", "state"])
    found = found.assign(label=labels, larger=larger, row=rows["row"])
    for other in (states[rows.index], pd.Series(above, rows.index)):
        found["state"] = found["state"].mask(found["state"] == "", other)
    given = (found["state"] != "").any()
    # A state's name is a municipality's only where the register has one so named.
    homes = found["state"] if given else found["larger"].fillna("")
    namesake = [bool(x and register.named(y, x)) for x, y in zip(homes, found["name"], strict=True)]
    is_larger = found["larger"].notna() & (
        pd.Series(headings, rows.index) | ~pd.Series(namesake, rows.index)
    )
    if not given:
        names = sorted(set(found["name"][~is_larger]))
        if municipal or len(names) >= _FEWEST_BARE_NAMES:
            state = state or register.common_state(names)
        if not state and not municipal:
            return False
        if state and not listed:
            is_larger &= np.array([not register.named(x, state) for x in found["name"]])
    small = found[~is_larger]
    small = small.assign(state=small["state"].mask(small["state"] == "", state))
    matches = list(map(register.named, small["name"], small["state"]))
    if sum(map(bool, matches)) <= (0.5 if given else 0.79) * len(small):
        return False
    places.loc[small.index, ["area", "name", "kind"]] = _settle(small, matches, where, clash)
    places.loc[small.index, "state"] = small["state"]
    places.loc[is_larger.index[is_larger], "kind"] = LARGER
    places.update(found[is_larger][["larger", "label"]].set_axis(["area", "name"], axis=1))
    return True


def _settle(
    small: pd.DataFrame, matches: list[list[str]], where: Callable[[int], str], clash: Clash
) -> list[list[str]]:
    """Each name's area, name and kind; what was not an exact match is said."""
    taken = defaultdict(list)
    for index, codes in zip(small.index, matches, strict=True):
        taken["".join(codes)].append(index)
    settled: list[list[str]] = []
    respelt: dict[str, None] = {}
    guessed: dict[str, None] = {}
    rows = small[["name", "state", "label", "row"]].itertuples(name=None)
    for (index, name, state, label, row), codes in zip(rows, matches, strict=True):
        if len(codes) > 1:
            raise InputError(
                f"{where(row)}: {name} is the name of {len(codes)} municipalities ({some(codes)}). "
                f"Write it as {name} (UF), or add a column of codes or states."
            )
        near = codes or [
            x for x in register.spelt_nearly(name, state) if not clash(index, taken[x])
        ]
        if len(near) == 1:
            taken[near[0]].append(index)
            official = register.names()[near[0]]
            settled.append([near[0], official, AREA])
            if official.casefold() != name.casefold():
                (respelt if codes else guessed)[f"{label} as {official}"] = None
        else:
            settled.append([label, label, AREA])
    origin = where(0).rpartition(", row")[0]
    if respelt:
        journal.note(f"{origin}: matched to the register's spelling: {some(respelt)}.")
    if guessed:
        journal.warn(f"{origin}: read {some(guessed)}. If that is wrong, add a column of codes.")
    return settled


def _under_states(labels: list[str]) -> tuple[list[str], list[bool]]:
    """For names listed under their states' rows: each one's state, and which are the states.

    Nine municipalities bear a state's name, so the neighbouring rows must decide.
    """
    repeats = Counter(map(fold, labels))
    usual = Counter(repeats.values()).most_common(1)[0][0]
    states, headings, current = [], [], ""
    below: set[str] = set()
    for label, following in zip(labels, [*labels[1:], ""], strict=True):
        state = register.state_named(label)
        heading = bool(state)
        if state and register.named(label, state) and (state == current or not current):
            # A capital: of two rows with its name, the first is the state's.
            heading = fold(label) in below if current else repeats[fold(label)] > usual
            heading &= repeats[fold(label)] > usual
        elif state and current and register.named(label, current) and fold(label) not in below:
            heading = bool(register.named(following, state)) and not register.named(
                following, current
            )
        if heading:
            current, below = state, set()
        else:
            below.add(fold(label))
        states.append(current)
        headings.append(heading)
    return states, headings
