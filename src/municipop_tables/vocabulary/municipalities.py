"""Looking Brazilian places up in the register. Codes are never computed: nine break the rule."""

import difflib
import re
from collections import Counter, defaultdict
from functools import cache
from unicodedata import normalize

import numpy as np
import pandas as pd

from municipop_tables import brazil
from municipop_tables.vocabulary.words import fold, without_footnote

BRAZIL = ""  # every code starts with it
MOST_NAMES = 20_000  # more cannot be municipalities
_MAJOR_REGIONS = {"norte": "1", "nordeste": "2", "sudeste": "3", "sul": "4", "centro oeste": "5"}
_NEWER = {"5101837": "Boa Esperança do Norte"}
# Other names in IBGE's and DATASUS's tables, too unlike the register's to be matched by spelling.
OTHER_NAMES = {
    "1708254": "Tabocão",
    "1720499": "São Valério da Natividade",
    "2400208": "Assú",
    "2401206": "Arez",
    "2401305": "Campo Grande",
    "2405306": "Boa Saúde",
    "2410306": "Presidente Juscelino",
    "2513653": "Santarém",
    "2513968": "São Domingos de Pombal",
    "2515401": "Seridó",
    "2516409": "Campo de Santana",
    "3303807": "Parati",
    "3515004": "Embu",
}
_WITH_STATE = re.compile(r"(.+?)(?: ?\(([A-Za-z]{2})\)| ?[-–/,] ?([A-Z]{2}))")


@cache
def names() -> dict[str, str]:
    """Each seven-digit code's name."""
    register = brazil.register()
    return dict(zip(register.index.tolist(), register["name"].tolist(), strict=True)) | _NEWER


@cache
def codes() -> dict[str, str]:
    """The seven-digit code, from itself or from its first six digits."""
    return {key: code for code in names() for key in (code, code[:6])}


def are_codes(labels: pd.Series) -> np.ndarray:
    known = names()
    return np.array([label in known for label in labels.tolist()], dtype=bool)


@cache
def _larger_areas() -> dict[str, str]:
    states = {fold(name): code for code, name in brazil.STATES.values()}
    return {"brasil": BRAZIL, "brazil": BRAZIL, **_MAJOR_REGIONS, **states}


def larger_area(label: str) -> str | None:
    """The code of the state or major region that a label names, or ``BRAZIL``."""
    text = fold(without_footnote(label))
    text = re.sub(r"^(\d\d? )?((grandes? )?regi(ao|oes) |estado d[aeo] )?(?=\D)", "", text)
    return _larger_areas().get(text)


def abbreviated(label: str) -> str | None:
    """As :func:`larger_area`, for where a state is expected and so RN or 24 will do too."""
    short = normalize("NFKC", label).upper().removesuffix(".0").strip(". ")
    if re.match(r"BR\b", short):
        return BRAZIL
    if short in brazil.STATES or short in brazil.STATE_OF_CODE:
        return brazil.STATES[brazil.STATE_OF_CODE.get(short, short)][0]
    return larger_area(label)


def state_of(label: str) -> str:
    """A state's two digits, or nothing."""
    code = abbreviated(label) or ""
    return code if len(code) == 2 else ""


def state_named(label: str) -> str:
    """As :func:`state_of`, for a full name only: Sé is a district, not Sergipe."""
    return state_of(label) if larger_area(label) else ""


def split_state(label: str) -> tuple[str, str]:
    """``Natal (RN)`` as the name and the state's two digits."""
    found = _WITH_STATE.fullmatch(label)
    state = state_of(found[2] or found[3]) if found else ""
    return (found[1], state) if found and state else (label, "")


def _key(name: str) -> str:
    return re.sub(r"\bd[aeo]?s?\b| ", "", fold(name))


@cache
def _by_key() -> dict[str, list[str]]:
    found = defaultdict(list)
    for code, name in (*names().items(), *OTHER_NAMES.items()):
        found[_key(name)].append(code)
    return dict(found)


def named(name: str, state: str = "") -> list[str]:
    """The municipalities of this name, whatever its accents, hyphens and *de* or *do*."""
    found = sorted({x for x in _by_key().get(_key(name), ()) if x.startswith(state)})
    return [x for x in found if state and fold(names()[x]) == fold(name)] or found


def spelt_nearly(name: str, state: str) -> list[str]:
    """The municipalities of a state whose names differ from this by a letter or two."""
    keys = [key for key, codes in _by_key().items() if any(x.startswith(state) for x in codes)]
    close = difflib.get_close_matches(_key(name), keys, n=4, cutoff=0.85)
    return sorted({code for key in close for code in _by_key()[key] if code.startswith(state)})


def common_state(labels: list[str]) -> str:
    """The one state that has nearly all these names, or nothing."""
    votes = Counter(state for label in labels for state in {code[:2] for code in named(label)})
    (best, most), (_, second) = (*votes.most_common(2), ("", 0), ("", 0))[:2]
    return best if most > second and most >= 0.8 * len(labels) else ""
