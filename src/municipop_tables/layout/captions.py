"""What the lines above a table, and its sheet's name, say about all of its counts."""

import re
from dataclasses import dataclass, replace

from municipop_tables import brazil, journal
from municipop_tables.vocabulary import words
from municipop_tables.vocabulary.ages import Span, span_of
from municipop_tables.vocabulary.municipalities import (
    abbreviated,
    larger_area,
    state_named,
    state_of,
)
from municipop_tables.vocabulary.words import fold, role_of, words_of

_KEYED = re.compile(r"([^:]{2,60}?)(?: ?: ?| - )(.+)")
_ABOUT_THE_FILE = re.compile(
    r"\b(export|gerad|generat|creat|criad|download|atualiz|updat|extra[ic]|publica|revis|print|emit"
    r"|acess|access)"
)


@dataclass
class Context:
    year: int | None = None  # stated as such
    title_year: int | None = None  # merely mentioned
    period: str = ""  # several years
    sex: int | None = None
    age: Span | None = None
    place: str | None = None
    state: str = ""
    part: str = ""  # a category of some other classification, such as Urbana
    variable: str = ""
    scale: int = 1


def read_captions(captions: list[str], sheet: str, earlier: Context | None, origin: str) -> Context:
    """A table further down a sheet keeps the year and the place of the one above."""
    context = Context()
    if earlier:
        context = replace(earlier, sex=None, age=None, part="", variable="")
    mentioned = set()
    for line in captions:
        keyed = _KEYED.fullmatch(line)
        role = role_of(keyed[1]) if keyed and not _ABOUT_THE_FILE.search(fold(line)) else None
        if keyed and role and fold(keyed[1]) not in ("data", "date", "time"):
            _keyed(context, role, keyed[2].strip(), line, origin)
        elif larger_area(line) is not None:
            context.place, context.state = line, state_of(line)
        else:
            found = words_of(re.sub(r"^(Tabela|Table) \d+", "", line))
            sexes = {words.SEX_WORDS[word] for word in found if word in words.SEX_WORDS}
            context.sex = sexes.pop() if len(sexes) == 1 else context.sex
            context.state = context.state or state_named(line.rpartition(" - ")[2])
            dated = {"censo", "census", "referencia", *words.POPULATION}.intersection(found)
            if (dated or len(found) == 1) and not _ABOUT_THE_FILE.search(fold(line)):
                mentioned |= {x for x in map(words.year_of, found) if x}
        context.scale = max(context.scale, scale_of(line))
        if re.search(r"^tabela 200\b|\bamostra\b", fold(line)):
            journal.warn(
                f"{origin} comes from the census's sample, so its counts are rounded estimates, "
                "noisy in small places. The full count is in SIDRA's tables 1552 and 9514."
            )
    if len(mentioned) == 1:
        context.title_year = mentioned.pop()
    _from_sheet(context, sheet)
    return context


def scale_of(text: str) -> int:
    thousands = r"\b(mil (pessoas|habitantes|unidades)|milhares|thousands|(x|em|in) 1 ?000)\b"
    return 1000 if re.search(thousands, fold(text)) else 1


def measure_of(variable: str) -> str | None:
    """What a SIDRA variable counts, if it is a count of people or households."""
    found = words_of(variable)
    if words.NOT_A_COUNT.intersection(found):
        return None
    if words.POPULATION.intersection(words_of(variable.partition("(")[0])):
        return "population"
    return "households" if words.HOUSEHOLDS.intersection(found) else None


def _keyed(context: Context, role: words.Role, value: str, line: str, origin: str) -> None:
    if role.kind == "year":
        context.year = words.year_of(value)
        context.period = value if len(re.findall(r"\d{4}", value)) > 1 else ""
    elif role.kind == "variable":
        context.variable = value
    elif role.kind == "sex":
        context.sex = words.sexes_of([value])[0]
    elif role.kind == "age":
        context.age = span_of(value)
        if context.age is None:
            journal.warn(f"{origin} says {line!r}. Check that it counts people of all ages.")
    elif role.kind == "category":
        context.part = " ".join(
            filter(None, [context.part, "" if words.is_total(value) else value])
        )
    elif role.kind in ("place", "name"):
        context.place = value
        if role.level == words.STATE:
            context.state = state_of(value)


def _from_sheet(context: Context, sheet: str) -> None:
    found = words_of(sheet)
    sexes = {words.SEX_WORDS[word] for word in found if word in words.SEX_WORDS}
    year = None if found[:1] == ["tabela"] else words.year_of(sheet)
    context.year = context.year or year
    if len(sexes) == 1 and context.sex is None:
        context.sex = sexes.pop()
    elif abbreviated(sheet) is not None:
        full_name = brazil.STATES.get(sheet.upper(), ("", sheet))[1]
        context.place, context.state = context.place or full_name, state_of(sheet)
    elif (
        sheet and not year and not words.is_total(sheet) and not words.ANY_COUNT.intersection(found)
    ):
        generic = re.fullmatch(
            r"(sheet|planilha|plan|tabela|table|folha|dados|data)( \d+)?", fold(sheet)
        )
        context.place = context.place or (None if generic else sheet)
