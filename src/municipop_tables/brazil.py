"""Brazil's states, and the register of its municipalities."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from unicodedata import normalize

import pandas as pd

from municipop_tables.errors import InputError

# A wheel carries the register beside this file; a checkout has it among the published tables.
_PACKED = Path(__file__).resolve().with_name("municipalities.csv")
REGISTER = _PACKED if _PACKED.is_file() else _PACKED.parents[2] / "data/published" / _PACKED.name

# Abbreviation -> (IBGE code, name). The code's first digit is the major region's.
STATES = {
    "RO": ("11", "Rondônia"),
    "AC": ("12", "Acre"),
    "AM": ("13", "Amazonas"),
    "RR": ("14", "Roraima"),
    "PA": ("15", "Pará"),
    "AP": ("16", "Amapá"),
    "TO": ("17", "Tocantins"),
    "MA": ("21", "Maranhão"),
    "PI": ("22", "Piauí"),
    "CE": ("23", "Ceará"),
    "RN": ("24", "Rio Grande do Norte"),
    "PB": ("25", "Paraíba"),
    "PE": ("26", "Pernambuco"),
    "AL": ("27", "Alagoas"),
    "SE": ("28", "Sergipe"),
    "BA": ("29", "Bahia"),
    "MG": ("31", "Minas Gerais"),
    "ES": ("32", "Espírito Santo"),
    "RJ": ("33", "Rio de Janeiro"),
    "SP": ("35", "São Paulo"),
    "PR": ("41", "Paraná"),
    "SC": ("42", "Santa Catarina"),
    "RS": ("43", "Rio Grande do Sul"),
    "MS": ("50", "Mato Grosso do Sul"),
    "MT": ("51", "Mato Grosso"),
    "GO": ("52", "Goiás"),
    "DF": ("53", "Distrito Federal"),
}
STATE_OF_CODE = {code: state for state, (code, _) in STATES.items()}
MAJOR_REGIONS = {"1": "North", "2": "Northeast", "3": "Southeast", "4": "South", "5": "Centre-West"}


def _bare(text: str) -> bytes:
    return normalize("NFD", " ".join(text.lower().split())).encode("ascii", "ignore")


def parse_states(text: str) -> list[str]:
    """Turn ``all``, ``RN,AM``, ``24`` or ``Paraíba`` into abbreviations, in IBGE's order."""
    if _bare(text) == b"all":
        return list(STATES)
    known = {_bare(label): state for state in STATES for label in (state, *STATES[state])}
    parts = text.split(",")
    if unknown := [part.strip() for part in parts if _bare(part) not in known]:
        raise InputError(
            f"{unknown[0]!r} is not a state. Use 'all', a state's name, or any of "
            f"{', '.join(sorted(STATES))}."
        )
    wanted = {known[_bare(part)] for part in parts}
    return [state for state in STATES if state in wanted]


def by_name(states: Iterable[str]) -> list[str]:
    """Abbreviations in the alphabetical order of their names, whatever the case and accents."""
    return sorted(states, key=lambda state: _bare(STATES[state][1]))


@cache
def register() -> pd.DataFrame:
    """The 5,570 municipalities of the 2022 census, indexed by code. Shared: do not modify."""
    codes = dict.fromkeys(["area", "mesoregion", "microregion"], "str")
    return pd.read_csv(REGISTER, dtype=codes).set_index("area")
