"""The translations of one language: a .po file for each page, and one for all that they share."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from babel.messages import Catalog, pofile

from municipop_press import myst, notebooks
from municipop_press.errors import PressError
from municipop_press.translator import localised

ENGLISH = "en"
LANGUAGES = {"en": ("English", "en_GB"), "pt": ("Português", "pt_BR")}
# An entry's context: Markdown; what code shows; what a script shows; the build's own words.
TEXT, CODE, SCRIPT, SITE = "text", "code", "script", "site"
BIBLIOGRAPHY_NOTE = r"(?m)^ *(?:note|year(?= *= *\{\D)) *= *\{([^{}]*)\}"  # or "n.d."
THEME_WORDS = (
    *("Back to top", "Collapse Sidebar", "Color mode", "Dark", "Light", "Main", "Page"),
    *("Pages within", "Search", "Search this book...", "Skip to main content", "System Settings"),
    *("Toggle primary sidebar", "Toggle secondary sidebar", "previous page", "next page"),
    "Please activate JavaScript to enable the search functionality.",
)
_MATHS = re.compile(r"(?<!\\)\$\$.+?\$\$|(?<![\\R])\$(?!\s)[^$`]+?\$", flags=re.DOTALL)
_CODE = re.compile(r"^ *(`{3,})\w*\n.*?^ *\1 *$", flags=re.MULTILINE | re.DOTALL)
_FIXED = {
    "labels": r"(?m)^\(.+\)=$|^ *:(?:name|label|class):.*$|\$\$ *\([\w:-]+\)|^\{\{ \w+ \}\}$",
    "directives": r"[`:]{3}\{[\w-]+\}|(?<=\{solution\} )\S+|(?<=\{solution-start\} )\S+",
    "headings": r"(?m)^#+(?= )",
    "links": r'(?<=\]\()[^)]+(?=\))|\b(?:id|class|href|src|for)="[^"]*"',
    "placeholders": r"(?<![`:\\])\{\w+\}(?!`)",
}


@dataclass
class Catalogue:
    root: Path
    language: str = ENGLISH
    _read: dict[Path, dict[str, dict[str, str]]] = field(default_factory=dict, repr=False)

    def path(self, source: Path | None) -> Path:
        """The .po file of a page's source, or the common one."""
        folder = self.root / "book" / self.language
        if source is None:
            return folder / "common.po"
        source = notebooks.written_in(source)
        top = next(
            (x for x in (self.root / "book", self.root) if x in source.parents), source.parent
        )
        return folder / source.relative_to(top).with_suffix(".po")

    def entries(self, source: Path | None, context: str) -> dict[str, str]:
        """The finished translations. A faulty one would break the page, so it is left out."""
        if (path := self.path(source)) not in self._read:
            self._read[path] = {context: {} for context in (TEXT, CODE, SCRIPT, SITE)}
            for entry in read(path):
                english, translation = str(entry.id), str(entry.string)
                if english and translation and not (entry.fuzzy or faults(english, translation)):
                    kind = str(entry.context)
                    self._read[path].setdefault(kind, {})[key(kind, english)] = translation
        return self._read[path][context]

    def say(self, text: str, /, **values: object) -> str:
        """One of the build's own texts. Pass a literal, so that it can be found in the source."""
        return self.entries(None, SITE).get(text, text).format(**values)

    def for_code(self, source: Path) -> dict[str, str]:
        return self.entries(None, CODE) | self.entries(source, CODE)

    def markdown(self, source: Path, english: str) -> str:
        """A cell or a block, with the language's numbers in its formulas too."""
        if self.language == ENGLISH:
            return english
        text = self.entries(source, TEXT).get(key(TEXT, english), english)
        blocks = [re.escape(x[0]) for x in _CODE.finditer(_without_directive_fences(text))]
        pattern = "|".join([*blocks, r"(?<!`)`[^`]+`(?!`)", f"(?P<maths>{_MATHS.pattern})"])
        return re.sub(
            pattern,
            lambda x: localised(x[0], self.language, True) if x["maths"] else x[0],
            text,
            flags=re.DOTALL,
        )


def key(context: str, english: str) -> str:
    """Breaking a paragraph's lines elsewhere does not make its translation stale."""
    return " ".join(english.split()) if context == TEXT else english


def read(path: Path) -> Catalog:
    if not path.is_file():
        return Catalog()
    with path.open("rb") as file:
        try:
            return pofile.read_po(file, abort_invalid=True)
        except (pofile.PoFileError, UnicodeDecodeError) as error:
            raise PressError(f"{path} is not a valid .po file: {error}. Mend it.") from None


def _skeleton(text: str) -> dict[str, set[str]]:
    """What a translation may not change."""
    code = {found[0] for found in _CODE.finditer(_without_directive_fences(text))}
    for block in code:
        text = text.replace(block, "")
    roles = {
        f"{{{role}}}`{re.sub(r'(?s).*<(.+)>', lambda found: found[1], content)}`"
        for role, content in myst.ROLE.findall(text)
        if role != "eval"
    }
    found = {"code": code, "expressions": set(myst.expressions(text)), "references": roles}
    text = myst.ROLE.sub("x", text)
    found["equations"] = {
        re.sub(r"\\text\w*\{[^{}]*\}|\s", "", formula) for formula in _MATHS.findall(text)
    }
    for name, pattern in _FIXED.items():
        found[name] = set(re.findall(pattern, text if name == "labels" else _MATHS.sub("", text)))
    return found


def _without_directive_fences(text: str) -> str:
    """So that the line that closes a directive is not taken to open a block of code."""
    directive = r"(?ms)^ *(`{3,})\{(?:(?:solution|raw)[^\n]*|[\w-]+\}([^\n]*))\n(.*?)^ *\1 *$"
    return re.sub(directive, r"\2\n\3", text)


def faults(english: str, translation: str) -> list[str]:
    ours, theirs = _skeleton(english), _skeleton(translation)
    return [
        f"its {name} differ: {', '.join(sorted(ours[name] ^ theirs[name]))}"
        for name in ours
        if ours[name] != theirs[name]
    ]


def has_words(text: str) -> bool:
    """Whether Markdown holds anything to translate."""
    if text.startswith("---\n"):  # a page's settings
        return False
    text = _CODE.sub("", _without_directive_fences(text))
    text = _MATHS.sub(lambda formula: "words" if "\\text{" in formula[0] else "", text)
    text = re.sub(r"(?m)^ *:[\w-]+:.*|^\(.+\)=$|^ *\([\w:-]+\)$|^\{\{.*|^:+\{container.*", "", text)
    text = myst.ROLE.sub(lambda role: role[2] if role[2].endswith(">") else "", text)
    return bool(re.search(r"[^\W\d_]{2}", re.sub(r"`[^`]*`|\{[\w-]+\}|<[^<>]*>", "", text)))


def blocks(page: str) -> list[str]:
    """A Markdown page, cut at the blank lines outside fences and formulas."""
    found: list[str] = []
    fences: list[str] = []
    for piece in page.strip("\n").split("\n\n"):
        if fences or (found and (found[-1].count("$$") % 2 or piece.startswith((" ", ": ")))):
            found[-1] += f"\n\n{piece}"
        else:
            found.append(piece)
        for fence, rest in re.findall(r"(?m)^ *(`{3,}|:{3,})(.*)", piece):
            if fences and not rest.strip() and fence.startswith(fences[-1]):
                fences.pop()
            else:
                fences.append(fence)
    return found
