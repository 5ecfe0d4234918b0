"""What ships with the package: the papers' tables, the register and the simulated state."""

import pandas as pd

from municipop.errors import InputError, some
from municipop.paths import DATA, ROOT  # noqa: F401
from municipop_tables.brazil import (  # noqa: F401
    MAJOR_REGIONS,
    STATE_OF_CODE,
    STATES,
    by_name,
    parse_states,
    register,
)
from municipop_tables.vocabulary.municipalities import OTHER_NAMES

EXAMPLE = DATA / "example"


def published(name: str) -> pd.DataFrame:
    """One of the papers' tables as printed, slips included, with codes as text.

    Examples
    --------
    >>> published("eletrobras2007_box1_aibi")["name"].tolist()
    ['Manaus', 'Santa Isabel do Rio Negro']
    """
    known = sorted(path.stem for path in (DATA / "published").glob("*.csv"))
    if name not in known:
        raise InputError(f"No published table is called {name!r}. Use one of {some(known, 30)}.")
    text = dict.fromkeys(["area", "mesoregion", "microregion", "printed"], "str")
    return pd.read_csv(DATA / "published" / f"{name}.csv", dtype=text)


def municipalities(state: str = "all") -> pd.DataFrame:
    """The register of 2022, by code: each one's name, state, mesoregion and microregion.

    ``other_name`` is a newer or an older name that official tables also use, or empty.

    Examples
    --------
    >>> municipalities("Roraima").at["1400100", "name"]
    'Boa Vista'
    """
    chosen = register()[register()["state"].isin(parse_states(state))]
    return chosen.assign(other_name=[OTHER_NAMES.get(code, "") for code in chosen.index])


def state_name(state: str) -> str:
    """The name of one state, from its abbreviation, code or name.

    Examples
    --------
    >>> state_name("pi")
    'Piauí'
    """
    first, *others = parse_states(state)
    if others:
        raise InputError(f"{state!r} is more than one state. Name a single one, such as {first}.")
    return STATES[first][1]
