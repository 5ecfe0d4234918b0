"""Whether the titles of an indicator's file say that it counts what it is given as."""

import re

from municipop_tables import journal
from municipop_tables.errors import InputError
from municipop_tables.layout.blocks import NoTable, find_blocks
from municipop_tables.opening.sources import Opened
from municipop_tables.vocabulary import words

_MONTHS = r"\b(jan|fev|mar|abr|mai|jun|jul|ago|set|out|nov|dez)\b"
# TabNet lists each filter of the query as a line, such as "Sexo: Masc".
_FILTER = re.compile(r"(?!Per[ií]odo|Munic|Unidade da Fed|UF|Ano|Regi)[^:]{2,40}: ?\S.*")


def check_titles(opened: Opened, name: str) -> None:
    if words.fold(name) not in words.SERIES:
        return
    for grid in opened.grids:
        try:
            block = find_blocks(grid)[0]
        except NoTable:
            continue
        said = {y for x in (*block.captions, *block.header[-1]) for y in words.words_of(x)}
        named = [series for series, known in words.SERIES.items() if known & said]
        if named and words.fold(name) not in named:
            raise InputError(f"{grid.origin} counts {named[0]}, not {name}. Give it as {named[0]}.")
        if any(word.startswith("ocorr") for word in said):
            journal.warn(
                f"{grid.origin} counts {name} where they took place, which favours towns with a "
                "hospital. Export them by place of residence."
            )
        for line in block.captions:
            text = words.fold(line)
            months = re.findall(_MONTHS, text) if text.startswith("periodo") else []
            if _FILTER.fullmatch(line) or (months and months != ["jan", "dez"]):
                journal.warn(
                    f"{grid.origin} says {line!r}. Check that it has all {name} of a year."
                )
