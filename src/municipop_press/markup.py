"""A built page's HTML as Typst markup, using the functions of ``book/pdf/book.typ``.

Every piece of text is escaped, so nothing that a user wrote can become a command.
"""

import posixpath
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from bs4 import NavigableString, Tag
from bs4.element import PageElement

WRAPPERS = {"b": "strong", "strong": "strong", "i": "emph", "em": "emph", "cite": "emph"}
WRAPPERS |= {"sub": "sub", "sup": "super"}
BLOCKS = {"p", "div", "section", "aside", "article"}
LONG_WORD = 28  # characters, beyond which a hash or an address may break anywhere
COLUMN_PIXELS = 737  # so that a figure is printed at the size at which it was drawn


def string(text: str) -> str:
    """A Typst string literal."""
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text).replace("\n", r"\n") + '"'


def escape(text: str) -> str:
    words = _breakable(re.sub(r"[ \t\r\n]+", " ", text))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", words)


def _breakable(text: str) -> str:
    return re.sub(
        rf"\S{{{LONG_WORD},}}",
        lambda word: re.sub(r"(.{1,7}?[_/.]|.{8})(?=..)", "\\1\u200b", word[0]),
        text,
    )


def array(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}, " for item in items) + ")"


def classes(tag: Tag) -> list[str]:
    return tag.get_attribute_list("class") or []


def tex(tag: Tag) -> str:
    """The TeX of a maths element, without its number or MathJax's delimiters."""
    own = "".join(child for child in tag.children if isinstance(child, NavigableString))
    formula = own.strip()[2:-2].strip()
    # Sphinx wraps any formula that has several lines, even in a matrix or cases.
    inner = re.fullmatch(r"\\begin\{split\}\s*(.*?)\s*\\end\{split\}", formula, flags=re.DOTALL)
    unnested = inner and re.sub(r"\\begin\{(\w+)\}.*?\\end\{\1\}", "", inner[1], flags=re.DOTALL)
    return inner[1] if inner and "\\\\" not in (unnested or "") else formula


def target(page: str, link: Tag) -> tuple[str, str]:
    """The page and the id that a link within the book points to."""
    address = urlsplit(str(link.get("href", "")))
    path = posixpath.normpath(posixpath.join(posixpath.dirname(page), address.path))
    return path.removesuffix(".html") if address.path else page, unquote(address.fragment)


@dataclass
class Writer:
    page: str
    say: Callable[..., str]
    anchors: Mapping[tuple[str, str], str]  # (page, id) -> Typst label, for all that is linked to
    formulas: Mapping[tuple[str, bool], str]  # (TeX, displayed) -> Typst
    notes: Mapping[str, Tag] = field(default_factory=dict)
    figure_scale: float = 1.0

    def children(self, tag: Tag) -> str:
        return "".join(map(self.write, tag.children))

    def write(self, node: PageElement) -> str:
        if not isinstance(node, Tag):
            return escape(node) if type(node) is NavigableString else ""
        if node.name == "figure":  # its anchor travels with it
            return self._figure(node)
        written = self._anchor(node.get("id")) + self._element(node)
        if language := node.get("lang"):
            return (
                f"#text(lang: {string(str(language).partition('-')[0])}, region: none)[{written}]"
            )
        return written

    def _anchor(self, name: object) -> str:
        label = self.anchors.get((self.page, str(name)))
        return f"#anchor<{label}>" if label else ""

    def _element(self, tag: Tag) -> str:
        name, kinds = tag.name, classes(tag)
        if "math" in kinds:
            return self._maths(tag)
        if "admonition" in kinds or name == "details":
            return self._aside(tag)
        if "citation" in kinds:
            return f"#work[{''.join(map(self.children, tag('p')))}]\n"
        if "download-line" in kinds:
            where = escape(self.say("In the web edition:"))
            return f"\n\n#emph[{where}] {self.children(tag).strip()}\n\n"
        if "rubric" in kinds:
            return f"#block(sticky: true, below: 0.7em, strong[{self.children(tag)}])\n"
        if "section-number" in kinds:
            return f"#number[{escape(tag.text.strip(' .'))}]"
        if "classifier" in kinds:
            return f'#text(weight: "regular")[ \\: #emph[{self.children(tag)}]]'
        if re.fullmatch("h[1-6]", name):
            return f"\n#heading(level: {int(name[1]) + 1})[{self.children(tag)}]"
        if name in WRAPPERS:
            return f"#{WRAPPERS[name]}[{self.children(tag)}]"
        if name in ("code", "kbd"):
            code = " ".join(tag.text.split())
            # A command stays whole, because an invisible break would be copied with it.
            return f"#raw({string(code if ' ' in code else _breakable(code))})"
        if name in ("ul", "ol"):
            items = ", ".join(
                f"[{self.write(item).strip()}]" for item in tag("li", recursive=False)
            )
            start = f"start: {int(str(tag.get('start', '1')))}, " if name == "ol" else ""
            return f"\n\n#{'list' if name == 'ul' else 'enum'}({start}{items})\n\n"
        if special := getattr(self, f"_{name}", None) if name in _SPECIAL else None:
            return special(tag)
        return f"\n\n{self.children(tag).strip()}\n\n" if name in BLOCKS else self.children(tag)

    def _br(self, _: Tag) -> str:
        return "#linebreak()"

    def _blockquote(self, tag: Tag) -> str:
        return f"#pad(x: 1.5em)[{self.children(tag)}]\n"

    def _a(self, tag: Tag) -> str:
        address, words = str(tag.get("href", "")), self.children(tag)
        if "footnote-reference" in classes(tag):
            return f"#footnote[{''.join(map(self.children, self.notes[address[1:]]('p')))}]"
        if "download" in classes(tag):
            in_line = tag.find_parent(class_="download-line")
            return escape(tag.text) + ("" if in_line else f", {self.say('in the web edition')}")
        if urlsplit(address).scheme in ("http", "https", "mailto"):
            return f"#link({string(address)})[{words}]"
        label = self.anchors.get(target(self.page, tag))
        if not (label and address):
            return words
        linked, page = f"#link(<{label}>)[{words}]", f"#page-of(<{label}>);"
        if address.startswith("#") or not tag.find(class_=["std-ref", "doc"]):
            return linked
        in_brackets = str(tag.next_sibling).startswith(")")
        return f"{linked}, {page}" if in_brackets else f"{linked} ({page})"

    def _maths(self, tag: Tag) -> str:
        displayed = tag.name == "div"
        formula = self.formulas[tex(tag), displayed]
        if not displayed:
            return formula
        label = tag.find(class_="eqno")
        return f"\n#equation({f'[{escape(label.text)}]' if label else 'none'})[{formula}]\n"

    def _aside(self, tag: Tag) -> str:
        heading = tag.find(class_="admonition-title") or tag.find("summary")
        title = " ".join(heading.extract().text.split()) if heading else ""
        kinds = set(classes(tag))
        kind = "warning" if kinds & {"warning", "caution", "danger", "important"} else "note"
        if kinds & {"exercise", "solution"}:
            kind = "solution" if "solution" in kinds else "exercise"
            title = re.sub(r" \((.*)\)$", "" if kind == "solution" else r". \1", title)
        return f'\n\n#aside("{kind}")[{escape(title)}][{self.children(tag).strip()}]\n\n'

    def _pre(self, tag: Tag) -> str:
        kinds = " ".join(kind or "" for parent in tag.parents for kind in classes(parent))
        output = "cell_output" in kinds
        python = not output and re.search(r"highlight-(i?python|default|pycon)", kinds)
        options = f"lang: {string('python') if python else 'none'}, output: {str(output).lower()}"
        return f"\n#listing({string(tag.text.rstrip())}, {options})\n"

    def _img(self, tag: Tag) -> str:
        path = posixpath.join(posixpath.dirname(self.page), unquote(str(tag["src"])))
        pixels = re.search(r"width: *(\d+)px", str(tag.get("style", "")))
        share = min(int(pixels[1]) / COLUMN_PIXELS, 1) if pixels else 1
        alt = string(str(tag.get("alt", "")))
        file = string("/" + posixpath.normpath(path))
        return f"#picture({file}, {alt}, {share * self.figure_scale:.3f})"

    def _caption(self, tag: Tag | None) -> str:
        if tag is None:
            return "none"
        label = tag.find(class_="caption-number")
        number = f"[{escape(label.extract().text.strip())}]" if label else "none"
        return f"caption({number})[{self.children(tag).strip()}]"

    def _figure(self, tag: Tag) -> str:
        legend = tag.find("figcaption")
        caption = self._caption(legend and legend.extract())
        body = self._anchor(tag.get("id")) + self.children(tag).strip()
        return f"\n\n#illustration([{body}], {caption})\n\n"

    def _dl(self, tag: Tag) -> str:
        parts = []
        for term in tag("dt", recursive=False):
            meaning = term.find_next_sibling()
            body = self.children(meaning).strip() if meaning and meaning.name == "dd" else ""
            if "sig" in classes(term):
                opening = f"#signature({string(' '.join(term.text.split()))})"
                parts.append(f"{opening}[{self._anchor(term.get('id'))}{body}]")
            else:
                kind = "option" if tag.find_parent(class_="options") else "definition"
                parts.append(f"#{kind}[{self.write(term)}][{body}]")
        return "\n\n" + "\n".join(parts) + "\n\n"

    def _table(self, tag: Tag) -> str:
        head, rows = (_grid(tag.select(f":scope > {part} > tr")) for part in ("thead", "tbody"))
        rows += _grid(tag.select(":scope > tr"))
        count = max(map(len, head + rows), default=0)
        if not count:
            return ""
        for row in head + rows:
            row += [None] * (count - len(row))
        columns = list(zip(*head, *rows, strict=True))
        numeric = "dataframe" in classes(tag)
        aligns = (
            "right"
            if numeric or any(cell and "text-right" in classes(cell) for cell in column)
            else "left"
            for column in columns
        )

        def cells(grid: list[list[Tag | None]]) -> str:
            written = (
                (f"[{self.children(cell).strip() if cell else ''}]" for cell in row) for row in grid
            )
            return array(map(array, written))

        narrowest = array(map(self._narrowest, columns))
        legend = self._caption(tag.find("caption"))
        long = len(rows) > 14 or len(tag.text) > 1000  # and so may run over two pages
        return (
            f"\n\n#tabular(aligns: {array(aligns)}, narrowest: {narrowest}, legend: {legend}, "
            f"head: {cells(head)}, rows: {cells(rows)}, long: {str(long).lower()})\n\n"
        )

    def _narrowest(self, column: Iterable[Tag | None]) -> str:
        """The pieces of a column that cannot be broken, one a line."""
        pieces: dict[str, None] = {}
        for cell in filter(None, column):
            pieces |= {f"#box[{self._maths(formula)}]": None for formula in cell(class_="math")}
            for text in cell.find_all(string=True):
                if text.find_parent(class_="math"):
                    continue
                style = (
                    "raw"
                    if text.find_parent("code")
                    else "strong"
                    if text.find_parent(["th", "strong"])
                    else "text"
                )
                words = re.split("[ \t\r\n\u200b]+", _breakable(text))
                pieces |= {f"#{style}({string(word)})": None for word in words if word}
        return f"[{'#linebreak()'.join(pieces)}]"


_SPECIAL = {"a", "blockquote", "br", "dl", "img", "pre", "table"}


def _grid(rows: Iterable[Tag]) -> list[list[Tag | None]]:
    """Cells by row and column, with None under a cell that spans."""
    grid: list[list[Tag | None]] = []
    covered: set[tuple[int, int]] = set()
    for y, row in enumerate(rows):
        line: list[Tag | None] = []
        for cell in row(["th", "td"], recursive=False):
            while (y, len(line)) in covered:
                line.append(None)
            across, down = (int(str(cell.get(span, "1"))) for span in ("colspan", "rowspan"))
            covered |= {(y + j, len(line) + i) for i in range(across) for j in range(down)}
            line.append(cell)
        grid.append(line)
    return grid
