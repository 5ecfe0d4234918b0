"""What the caller asks of the reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from municipop_tables.errors import InputError, option, some
from municipop_tables.tidy import COUNTED, LEVELS

LABELS = ("area", "name", "state", "region", "year", "sex", "age")
MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass
class Request:
    """The options of ``read_table``, checked and in one form, and what its two siblings add."""

    role: str | None = None
    year: int | Sequence[int] | None = None
    state: str | None = None
    by: str | None = None
    sheet: str | int | None = None
    columns: Mapping[str, str | Sequence[str]] | None = None
    decimal: str | None = None
    encoding: str | None = None
    single_ages: bool = False
    series: str = ""  # an indicator's name: its figures are read in place of people
    named: dict[str, list[str]] = field(init=False)

    def __post_init__(self) -> None:
        self.role = _one_of("role", self.role, ("census", "control", "households"))
        self.by = _one_of("by", self.by, LEVELS)
        self.decimal = _one_of("decimal", self.decimal, list(MARKS))
        self.named = {}
        for key, headers in (self.columns or {}).items():
            listed = headers if isinstance(headers, list | tuple) else [headers]
            self.named[_one_of("columns", key, (*LABELS, *COUNTED)) or ""] = [*map(str, listed)]


def _one_of(name: str, given: str | None, allowed: Sequence[str]) -> str | None:
    word = None if given is None else str(given).strip().lower()
    if word is not None and word not in allowed:
        known = some((x for x in allowed if x.isalpha()), len(allowed))
        raise InputError(f"{option(name)} does not take {given!r}. Use one of {known}.")
    return word
