"""Keeping the .po files in step with the English: finding what they lack, and filling it in."""

import ast
import difflib
import hashlib
import inspect
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog, Message, pofile

from municipop_press import catalogue, files, myst, notebooks
from municipop_press.catalogue import BIBLIOGRAPHY_NOTE, CODE, SCRIPT, SITE, TEXT, THEME_WORDS
from municipop_press.edition import Edition
from municipop_press.translator import SLOT, Translator

HEADER = "# Translated by a language model, with no review by a native speaker."
LISTING = "{1} and {2}"  # as Babel ends a list
GONE = "No longer in the book."
ALIKE = 0.5  # of a changed text and the one that it replaces


class Entry(NamedTuple):
    context: str
    english: str

    def key(self) -> tuple[str, str]:
        return self.context, catalogue.key(*self)


Wanted = dict[Path, dict[Entry, str]]  # for each .po file, its entries and an example of each


def _entry(message: Message) -> Entry:
    return Entry(str(message.context), str(message.id))


def name(path: Path, entry: Entry) -> str:
    return f"{path.stem}-{hashlib.sha256(json.dumps(entry.key()).encode()).hexdigest()[:6]}"


def _template(node: ast.AST) -> str:
    """A string as the source writes it, with a null character for each part that is computed."""
    if isinstance(node, ast.JoinedStr):
        return "".join(map(_template, node.values))
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        return _template(node.left) + _template(node.right)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else "\0"


def _forms(node: ast.AST) -> set[str]:
    """The entries that a string could become. One that ends in a space was cut from a longer."""
    text = _template(node)
    if not re.search(r"[^\W\d_]{2}", text):
        return set()
    forms = set()
    for form in (inspect.cleandoc(text).strip(), re.sub(r"^(?= )|(?<= )$", "\0", text)):
        first, *rest = re.split("\0+", form)
        forms.add(first + "".join(f"{{{place}}}{part}" for place, part in enumerate(rest, 1)))
    return forms


def _strings(tree: ast.AST) -> set[str]:
    pieces = (x for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for x in node.values)
    inner = set(map(id, pieces))
    return {form for node in ast.walk(tree) if id(node) not in inner for form in _forms(node)}


def _choices(node: ast.AST) -> set[str]:
    """The strings that an expression may give, whichever way its conditions go."""
    if isinstance(node, ast.IfExp):
        return _choices(node.body) | _choices(node.orelse)
    return {min(forms, key=len)} if (forms := _forms(node)) else set()


def _calls(tree: ast.AST, *functions: str) -> Iterator[tuple[str, list[ast.expr]]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            called = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
            if called in functions:
                yield called, node.args


def _parsed(sources: Iterable[str]) -> list[ast.Module]:
    trees = []
    for source in sources:
        with suppress(SyntaxError):  # IPython's own syntax
            trees.append(ast.parse(source))
    return trees


@cache
def _package(folder: Path) -> list[ast.Module]:
    found = files.under(folder, "*.py").items()
    return _parsed(x.read_text(encoding="utf-8") for file, x in found if "_bundle/" not in file)


class Survey:
    """Finds the entries that the pages of an edition need."""

    def __init__(self, edition: Edition) -> None:
        self.edition, self.common = edition, edition.catalogue.path(None)
        self._trees = [tree for folder in edition.packages for tree in _package(folder)]

    @cached_property
    def _shared(self) -> set[str]:
        return {LISTING}.union(*map(_strings, self._trees))

    def wanted(self, shown: Mapping[Path, Iterable[str]]) -> Wanted:
        """For these sources, given the texts that the runs of each one showed."""
        found: Wanted = {self.common: dict.fromkeys(self._own_words(), "")}
        for source, texts in shown.items():
            page = found.setdefault(self.edition.catalogue.path(source), {})
            if source.suffix == ".py":
                self._notebook(source, texts, page, found[self.common])
            else:
                blocks = catalogue.blocks(source.read_text(encoding="utf-8"))
                page |= {Entry(TEXT, block): "" for block in blocks if catalogue.has_words(block)}
        found[self.common] = dict(sorted(found[self.common].items()))
        return found

    def _own_words(self) -> Iterator[Entry]:
        root = self.edition.root
        for tree in self._trees:
            for _, (text, *_) in _calls(tree, "say"):
                yield from (Entry(SITE, x) for x in _choices(text) if not SLOT.search(x))
        settings = {
            "_config.yml": r"(?m)^(?:title|author): (.+)$",
            "_toc.yml": r"(?m)caption: (.+)$",
            "book/references.bib": BIBLIOGRAPHY_NOTE,
        }
        for file, pattern in settings.items():
            written = (root / file).read_text(encoding="utf-8")
            yield from (Entry(SITE, found) for found in re.findall(pattern, written))
        yield from (Entry(SITE, word) for word in THEME_WORDS)
        for script in ("book.js", "editions.js"):
            yield from self._script(script)

    def _script(self, file: str) -> list[Entry]:
        path = self.edition.root / "book" / "static" / file
        text = path.read_text(encoding="utf-8") if path.is_file() else ""
        said = re.findall(r'\bsay\(\s*("(?:[^"\\]|\\.)*")', text)
        return [Entry(SCRIPT, json.loads(literal)) for literal in said]

    def _notebook(
        self, source: Path, shown: Iterable[str], page: dict[Entry, str], common: dict[Entry, str]
    ) -> None:
        script, own = notebooks.read(source), set[str]()
        for cell in script.cells:
            sure: set[str] = set()  # shown in some run, if not in these
            if cell.cell_type == "markdown":
                if catalogue.has_words(text := myst.without_comments(cell.source)):
                    page[Entry(TEXT, text)] = ""
                trees = _parsed(myst.expressions(text))
                sure = sure.union(*(_choices(x.body[0].value) for x in trees))  # type: ignore[attr-defined]
            else:
                trees = _parsed([cell.source])
                for tree in trees:
                    for called, given in _calls(tree, "prose", "figure", "table", "download"):
                        sure = sure.union(
                            *map(_choices, given[0 if called == "prose" else 2 :][:1])
                        )
            page |= {Entry(CODE, english): "" for english in sorted(sure)}
            own = own.union(*map(_strings, trees))
        for other in script.metadata.get("depends_on", []):
            own = own.union(*map(_strings, _parsed([source.with_stem(other).read_text("utf-8")])))
        for file in script.metadata.get("scripts", []):
            page |= dict.fromkeys(self._script(file), "")
        # An entry that a translator has written for a whole text is kept, and wins.
        known = {*own, *self._shared, *self.edition.catalogue.entries(source, CODE)}
        names = [*self.edition.names, *self.edition.users_names]
        reader = Translator("en", {x: x for x in known}, names, strict=True)
        for text in shown:
            reading = reader.read(text)
            for english in (*reading.used, *reading.unknown):
                home = common if english in self._shared and english not in own else page
                entry = Entry(CODE, english)
                home[entry] = home.get(entry) or ("" if text == english else text[:200])

    def problems(self, wanted: Wanted, whole: bool = False) -> Iterator[str]:
        """Each entry that is missing, stale or faulty. ``whole``: every run's texts were given."""
        for path, entries in wanted.items():
            kept = _messages(path)
            for entry in entries:
                message = kept.pop(entry.key(), None)
                if not (message and message.string):
                    yield _line(path, entry, "is missing")
                elif message.fuzzy:
                    yield _line(path, entry, "is stale: its English has changed")
                elif faults := catalogue.faults(entry.english, str(message.string)):
                    yield _line(path, entry, f"is faulty: {'; '.join(faults)}")
            for entry in map(_entry, kept.values()):
                if whole or entry.context != CODE:
                    yield _line(path, entry, "is stale: its English is no longer in the book")

    def update(self, wanted: Wanted, whole: bool = False) -> None:
        """Rewrite the files. A changed text's entry gets the old translation, marked fuzzy."""
        for path, entries in wanted.items():
            kept, messages = _messages(path), []
            if path == self.common and not whole:  # other pages need the rest
                rest = {
                    _entry(x): " ".join(x.auto_comments) for x in kept.values() if x.context == CODE
                }
                entries = dict(sorted((entries | rest).items()))
            keys = {entry.key() for entry in entries}
            orphans = [x for key, x in kept.items() if key not in keys and x.string]
            for entry, example in entries.items():
                old = kept.get(entry.key())
                if not (old and old.string) and (old := _nearest(entry, orphans)):
                    orphans.remove(old)
                    old.previous_id = old.previous_id or [str(old.id)]
                    old.flags.add("fuzzy")
                message = old or Message("", context=entry.context)
                message.id = entry.english
                message.auto_comments = [" ".join(example.split())] if example else []
                messages.append(message)
            for orphan in orphans:
                orphan.auto_comments = [GONE]
            self._write(path, messages + orphans)

    def _write(self, path: Path, messages: Sequence[Message]) -> None:
        # What matches nothing may still serve the translator, until all else is done.
        current = [message for message in messages if GONE not in message.auto_comments]
        if all(message.string and not message.fuzzy for message in current):
            messages = current
        written, text = Catalog(), io.BytesIO()
        for message in messages:
            message.flags &= {"fuzzy"}
            written[message.id] = message
        pofile.write_po(text, written, width=0, omit_header=True, include_previous=True)
        settings = {
            "Language": catalogue.LANGUAGES[self.edition.language][1],
            "Content-Type": "text/plain; charset=UTF-8",
        }
        head = "".join(f'"{field}: {value}\\n"\n' for field, value in settings.items())
        files.write(path, f'{HEADER}\nmsgid ""\nmsgstr ""\n{head}\n{text.getvalue().decode()}')

    def fill(self, sheet: str) -> list[str]:
        """Store the translations of a worksheet; gives what was wrong with the others."""
        given = {}
        for found in re.finditer(r"(?ms)^@@ (\S+)[^\n]*\n?(.*?)(?=^@@ |\Z)", sheet):
            if text := re.sub(r"(?m)^(en|was|eg)>.*\n?", "", found[2]).strip():
                given[found[1]] = text
        refused = []
        for path in files.under(self.common.parent, "*.po").values():
            messages, before = list(_messages(path).values()), len(given)
            for message in messages:
                if not (text := given.pop(name(path, entry := _entry(message)), "")):
                    continue
                if faults := catalogue.faults(entry.english, text):
                    refused.append(_line(path, entry, f"was not stored: {'; '.join(faults)}"))
                else:
                    message.string, message.previous_id, message.flags = text, [], set()
            if len(given) < before:
                self._write(path, messages)
        return refused + [f"{unknown} is the name of no entry." for unknown in given]


def worksheet(wanted: Wanted, everything: bool = False) -> Iterator[str]:
    """The entries that need work, as plain text to which translations can be added."""
    for path, entries in wanted.items():
        kept = _messages(path)
        for entry, example in entries.items():
            message = kept.get(entry.key()) or Message("")
            old = str(message.string)
            if everything or message.fuzzy or not old or catalogue.faults(entry.english, old):
                yield f"@@ {name(path, entry)} {entry.context}"
                for mark, text in (("en", entry.english), ("eg", example), ("was", old)):
                    yield from (f"{mark}> {line}".rstrip() for line in text.splitlines())


def _messages(path: Path) -> dict[tuple[str, str], Message]:
    return {_entry(message).key(): message for message in catalogue.read(path) if message.id}


def _nearest(entry: Entry, orphans: Sequence[Message]) -> Message | None:
    def likeness(message: Message) -> float:
        words = difflib.SequenceMatcher(None, entry.english.split(), str(message.id).split())
        return words.ratio() * (message.context == entry.context)

    nearest = max(orphans, key=likeness, default=None)
    return nearest if nearest and likeness(nearest) >= ALIKE else None


def _line(path: Path, entry: Entry, trouble: str) -> str:
    return (
        f'{name(path, entry)} in {path.name} ("{" ".join(entry.english.split())[:60]}") {trouble}'
    )
