"""Translating the texts that code shows, at the moment that it shows them.

Code always writes English, with English numbers. An entry is a string of its source, or an f-string
with {1}, {2} for the parts that vary. Those parts are translated in turn: numbers take the
language's separators, and names stay as they are.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

SLOT = re.compile(r"\{(\d+)\}")
_NUMBER = re.compile(r"(?<![\d.,])(\d{1,3}(,\d{3})+(\.\d+)?|\d+\.\d+)(?![.,]?\d)")
_NO_WORDS = re.compile(r"(?:[\W\d_]|(?<=\d)[kMe](?![a-z]))*")
# Code, a file, an identifier, an option, a symbol or an abbreviation in capitals.
_VERBATIM = re.compile(r"`[^`]*`|\S+\.[a-z]{2,7}|\w*_\w*|--[\w-]+|\$.*\$|[A-Z][A-Z\d]+|\w")
_NAME = re.compile(r"([A-ZÀ-Ý]\S*)( ([A-ZÀ-Ý]\S*|d[aeo]s?|d'\S+|e))*")
_JOINTS = (r"\s*\n\s*", r"(?<=[.?!]) (?=\S)", r"[:;] ", r" \(|\)", r", ", r"\.$", r" ")
SURE_LETTERS, LONGEST_NAME = 12, 8  # a template with fewer, or a part with more words, may mislead


class Reading(NamedTuple):
    text: str
    used: tuple[str, ...] = ()  # the entries that it took
    unknown: tuple[str, ...] = ()  # the parts that are neither entries, numbers nor names


def localised(text: str, language: str, maths: bool = False) -> str:
    """The text, with the language's separators in each number.

    >>> localised("59,653 or 5.7% in v0.1.0", "pt"), localised(r"0.5 x_{1,2}", "pt", maths=True)
    ('59.653 or 5,7% in v0.1.0', '0{,}5 x_{1,2}')
    """
    from babel.numbers import get_decimal_symbol, get_group_symbol

    marks = {".": get_decimal_symbol(language), ",": get_group_symbol(language)}
    if maths:  # TeX puts a space after a bare comma
        marks = {old: new.replace(",", "{,}") for old, new in marks.items()}
        text = re.sub(r"(?<=\d)\{,\}(?=\d{3}\b)", ",", text)
    return _NUMBER.sub(lambda found: found[0].translate(str.maketrans(marks)), text)


class Translator:
    """``names`` are never translated. Unless ``strict``, what looks like a name passes as one."""

    def __init__(
        self,
        language: str,
        entries: Mapping[str, str],
        names: Iterable[str] = (),
        strict: bool = False,
    ) -> None:
        self.language, self.entries, self.names, self.strict = language, entries, set(names), strict
        self._unwrapped = {" ".join(english.split()): english for english in entries}
        templates = ((SLOT.split(english)[::2], english) for english in entries)
        ranked = sorted((each for each in templates if len(each[0]) > 1), key=_rank)
        self._templates = [(max(each[0], key=len), each) for each in ranked]
        self.read = cache(self._read)

    def __call__(self, text: str) -> str:
        return self.read(text).text

    def _read(self, text: str) -> Reading:
        if (bare := text.strip()) != text:
            found = self.read(bare)
            return found._replace(text=text.replace(bare, found.text, 1))
        if text in self.names:
            return Reading(text)
        if text in self.entries:
            return Reading(self.entries[text], (text,))
        if _NO_WORDS.fullmatch(text):
            return Reading(localised(text, self.language))
        if _VERBATIM.fullmatch(text):
            return Reading(text)
        if english := self._unwrapped.get(" ".join(text.split())):  # code has wrapped a label
            width = max(map(len, text.splitlines())) + 2
            return Reading(textwrap.fill(self.entries[english], width), (english,))
        best = None
        for reading, likely in self._attempts(text):
            if not reading.unknown:
                return reading
            best = best or (reading if likely else None)
        if not (best or self.strict) and _NAME.fullmatch(text):
            return Reading(text)
        return best or Reading(text, unknown=(text,))

    def _attempts(self, text: str) -> Iterator[tuple[Reading, bool]]:
        """Ways to read a text, each with whether to trust it even if a part stays unknown."""
        for fixed, english in [each for longest, each in self._templates if longest in text]:
            if not (text.startswith(fixed[0]) and text.endswith(fixed[-1])):
                continue
            for slot in ("(.*?)", "(.*)") if all(piece in text for piece in fixed) else ():
                if found := re.fullmatch(slot.join(map(re.escape, fixed)), text, re.DOTALL):
                    if text in found.groups():
                        continue
                    parts = list(map(self.read, found.groups()))
                    reading = _filled(self.entries[english], parts, english)
                    short = all(len(part.split()) <= LONGEST_NAME for part in reading.unknown)
                    yield reading, short and len(re.findall(r"\w", "".join(fixed))) >= SURE_LETTERS
        for rank, joint in enumerate(_JOINTS):
            cuts = [found.span() for found in re.finditer(joint, text)]
            if joint != " " and cuts:
                reading = self._joined(text, cuts)
                yield reading, rank < 3 and bool(reading.used)
            for cut in cuts if len(cuts) <= LONGEST_NAME else ():
                # Two words that are each known may not make a phrase.
                sides = self.read(text[: cut[0]]), self.read(text[cut[1] :])
                if joint != " " or not all(side.used for side in sides):
                    yield self._joined(text, [cut]), False

    def _joined(self, text: str, cuts: Sequence[tuple[int, int]]) -> Reading:
        edges = [0, *(edge for cut in cuts for edge in cut), len(text)]
        parts = [self.read(text[a:b]) for a, b in zip(edges[::2], edges[1::2], strict=True)]
        joints = "".join(f"{text[a:b]}{{{n}}}" for n, (a, b) in enumerate(cuts, 2))
        return _filled("{1}" + joints, parts)


def _rank(template: tuple[list[str], str]) -> tuple[bool, int, str]:
    """The longest first; but in "A and 3 others", "{1} others" is about the 3 alone."""
    fixed, english = template
    length = len("".join(fixed))
    return length < SURE_LETTERS and not fixed[0] and bool(fixed[-1]), -length, english


def _filled(template: str, parts: Sequence[Reading], *used: str) -> Reading:
    texts = {str(place): part.text for place, part in enumerate(parts, 1)}
    return Reading(
        SLOT.sub(lambda slot: texts.get(slot[1], slot[0]), template),
        (*used, *(entry for part in parts for entry in part.used)),
        tuple(piece for part in parts for piece in part.unknown),
    )
