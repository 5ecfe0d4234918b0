"""Citations and the bibliography, by author and year."""

from dataclasses import dataclass, field
from typing import Any

import pybtex.plugin
from pybtex.database import Entry
from pybtex.style import template
from pybtex.style.formatting.unsrt import Style
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle, PersonStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

_words = {"and": " and "}


def use_conjunction(word: str) -> None:
    _words["and"] = f" {word} "


def _round() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


@dataclass
class _InText(AuthorYearReferenceStyle):
    bracket_textual: BracketStyle = field(default_factory=_round)
    bracket_parenthetical: BracketStyle = field(default_factory=_round)
    person: PersonStyle = field(
        default_factory=lambda: PersonStyle(sep2=_words["and"], last_sep=_words["and"])
    )


class _InList(Style):
    """Surname, initials (year). *Title*. Where it appeared."""

    default_name_style = "lastfirst"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"abbreviate_names": True})
        self.sort = lambda entries: sorted(entries, key=author_and_year)

    def _any_work(self, _: Entry) -> Any:
        names = template.names("author", sep=", ", sep2=_words["and"], last_sep=_words["and"])
        part = template.optional_field
        series = template.words[part("type"), part("number")]
        places = map(part, ("journal", "booktitle", "institution", "publisher", "address"))
        return template.words[
            template.sentence[template.join[names, " (", template.field("year"), ")"]],
            template.sentence[template.tag("em")[template.field("title")]],
            template.sentence[(series, *places)],
            template.sentence[part("note")],
        ]

    get_inproceedings_template = get_misc_template = get_techreport_template = _any_work


def author_and_year(entry: Entry) -> str:
    names = [" ".join(person.last_names).strip("{}") for person in entry.persons.get("author", [])]
    authors = f"{names[0]} et al." if len(names) > 2 else _words["and"].join(names)
    return f"{authors} ({entry.fields.get('year', 'n.d.')})"


def register() -> None:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", _InText)
    pybtex.plugin.register_plugin("pybtex.style.formatting", "author_year", _InList)
