"""An executed notebook as a page: its prose gets its numbers; figures and tables become MyST."""

import base64
import html
import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from bs4 import BeautifulSoup
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from municipop_press import notebooks
from municipop_press.display import book_metadata
from municipop_press.edition import Edition
from municipop_press.files import under
from municipop_press.myst import plain
from municipop_press.runs import Run
from municipop_press.translator import localised

Staged = dict[str, str | bytes | Path]  # Sphinx's sources by name: their content, or a file to copy
MEDIA = ("html-only", "pdf-only")


@dataclass
class PageWriter:
    run: Run
    edition: Edition
    staged: Staged = field(default_factory=dict)

    def stage(self) -> Staged:
        """The page's notebook, with its images, downloads and attachments."""
        page = self.run.page
        cells = [part for cell in self.run.notebook().cells for part in self._split(cell)]
        notes = self.edition.notes.get(page.source.stem)
        if self.run.stored and self.edition.shortage:
            notes = f"{self._not_executed()} {self.edition.shortage.cure}"
        for place, cell in enumerate(cells):
            if cell.cell_type == "markdown" and (title := re.search(r"(?m)^# .*", cell.source)):
                note = f"\n\n```{{note}}\n{notes}\n```\n" if notes else ""
                cell.source = cell.source[: title.end()] + note + cell.source[title.end() :]
                # A computed title has to follow the code that it needs.
                cells.insert(0, cells.pop(place))
                break
        if page.copy:
            _label_copy(
                [cell for cell in cells if cell.cell_type == "markdown"],
                self.edition.template,
                page.copy,
            )
        notebook = notebooks.tidy(new_notebook(cells=cells))
        notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
        self.staged[f"{page.name}.ipynb"] = notebooks.as_text(notebook)
        for name, path in under(self.run.folder / "attachments").items():
            self.staged[f"book/static/{name}"] = path
        return self.staged

    def _not_executed(self) -> str:
        return self.edition.say(
            "This chapter was not executed in this build, because source files that it reads were "
            "absent. It shows the outputs stored with it, for its default parameters."
            if self.run.stored == "all"
            else "Part of this chapter was not executed in this build, because source files that "
            "it reads were absent. That part shows stored outputs, for the default parameters."
        )

    def _split(self, cell: NotebookNode) -> Iterator[NotebookNode]:
        """Cut a cell where its outputs turn from Python's own to the book's, and back."""
        tags = notebooks.tags(cell)
        if "remove-cell" in tags:
            return
        media = [tag for tag in tags if tag in MEDIA]
        if cell.cell_type != "code":
            yield from _markdown(notebooks.filled(cell), media)
            return
        if "ledger" in tags and not {"hide-input", "remove-input"} & set(tags):
            tags = [*tags, "hide-input"]
        outputs = [] if "remove-output" in tags else cell.outputs
        code = new_code_cell(cell.source, metadata={"tags": tags})
        groups = [
            (ours, list(group))
            for ours, group in groupby(outputs, lambda output: bool(book_metadata(output)))
        ]
        if groups and not groups[0][0]:
            code.outputs = groups.pop(0)[1]
        if code.outputs or (cell.source.strip() and "remove-input" not in tags):
            yield code
        for ours, group in groups:
            if ours:
                yield from (part for x in group for part in _markdown(self._myst(x), media))
            else:
                yield new_code_cell(outputs=group, metadata={"tags": ["remove-input", *media]})

    def _myst(self, output: NotebookNode) -> str:
        said = book_metadata(output)
        if "figure" in said:
            return self._figure(said["figure"], said["caption"], output)
        if "table" in said:
            return self._table(said, output.data["text/html"])
        if "download" in said:
            return self._download(said["download"], said["text"])
        return said.get("prose", "")

    def _figure(self, name: str, caption: str, output: NotebookNode) -> str:
        image = f"figures/{self.run.page.slug}-{name}.png"
        self.staged[image] = base64.b64decode(output.data["image/png"])
        return (
            f"```{{figure}} /{image}\n:name: {name}\n"
            f":alt: {json.dumps(' '.join(caption.split()), ensure_ascii=False)}\n"
            f":width: {output.metadata['image/png']['width']}px\n\n{plain(caption)}\n```"
        )

    def _table(self, said: dict, markup: str) -> str:
        table = BeautifulSoup(markup, "html.parser")
        right = ["right" in head["style"] for head in table("th")]
        head, *body = [[cell.text for cell in row(["th", "td"])] for row in table("tr")]
        if said.get("searchable"):
            return _searchable(head, right, body)
        lines = [f"| {' | '.join(map(plain, cells))} |" for cells in (head, *body)]
        lines.insert(1, f"| {' | '.join('--:' if side else ':--' for side in right)} |")
        options = f":name: {said['table']}" if said["table"] else ":class: step"
        rows = "\n".join(lines)
        return f":::{{table}} {plain(said['caption'])}\n{options}\n:widths: auto\n\n{rows}\n:::"

    def _download(self, filename: str, text: str) -> str:
        made, place = self.run.folder / "downloads" / filename, f"downloads/{self.run.page.slug}"
        say = self.edition.say
        if not made.is_file():
            return f"*{plain(text)}: {say('this download is made when the chapter is executed')}.*"
        self.staged[f"{place}/{filename}"] = made
        words = " ".join(re.sub(r"[`<>\\]", " ", text).split())
        size = localised(_size(made), self.edition.language)
        links = f"{{download}}`{words} </{place}/{filename}>` ({size}"
        if (record := made.with_name(f"{made.name}.json")).is_file():
            self.staged[f"{place}/{filename}.json"] = record
            how = say("how it was made")
            links += f"; {{download}}`{how} </{place}/{filename}.json>`"
        return f":::{{container}} download-line\n{links})\n:::"


def _markdown(myst: str, media: list[str]) -> Iterator[NotebookNode]:
    """A cell for one medium that starts with a heading keeps its whole section to that medium."""
    if myst and media:
        heading = re.match(r"(\(.*\)=\n+)?(?=#+ )", myst)
        myst = (
            f"{heading[0]}{{.{media[0]}}}\n{myst[heading.end() :]}"
            if heading
            else f"{':' * 8}{{container}} {media[0]}\n\n{myst}\n{':' * 8}"
        )
    if myst:
        yield new_markdown_cell(myst)


def _searchable(head: list[str], right: list[bool], rows: list[list[str]]) -> str:
    """Bare HTML, a tenth the size of Sphinx's. book.js adds the box that filters it."""

    def line(tag: str, cells: list[str]) -> str:
        texts = (html.escape(" ".join(cell.split())) for cell in cells)
        # The spaces keep one cell's words from the next's in the site's search.
        return "<tr>" + "".join(f"<{tag}>{text} </{tag}>" for text in texts) + "</tr>\n"

    words = sorted({word for row in rows for cell in row for word in re.findall(r"\w+", cell)})
    split = (unicodedata.normalize("NFD", word) for word in words if not word.isascii())
    unaccented = " ".join(re.sub("[\u0300-\u036f]", "", word) for word in split)
    left = " ".join(f"left-{place}" for place, side in enumerate(right, 1) if not side)
    return (
        '````{raw} html\n<div class="searchable html-only">\n'
        f'<div tabindex="0"><table class="{left}"><thead>{line("th", head)}</thead>\n'
        f"<tbody>{''.join(line('td', row) for row in rows)}</tbody></table></div>\n"
        f"<p hidden>{unaccented}</p></div>\n````"
    )


def _size(path: Path) -> str:
    size = path.stat().st_size
    amount = f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{max(size / 1e3, 1):.0f} kB"
    return f"{path.suffix[1:].upper().replace('PARQUET', 'Parquet')}, {amount}"


def _label_copy(prose: list[NotebookNode], template: str, key: str) -> None:
    """The template's labels would otherwise repeat on every page that is made from it."""
    text = "\n".join(cell.source for cell in prose)
    starts = r"^(?::name: |:label: |\((?=[\w-]+\)=$)|.*\$\$ *\((?=[\w-]+\)$))"
    defined = re.findall(rf"{starts}([\w-]+)", text, re.MULTILINE)
    label = rf"(?:(?<=\}}`)|(?<=[<(])|(?<=:name: )|(?<=:label: )|(?<=\}} ))({'|'.join(defined)})"
    for cell in prose if defined else ():
        cell.source = re.sub(rf"(?m){label}(?=>?`|\)=?$|$)", rf"\1-{key}", cell.source)
    if template not in defined:
        prose[0].source = f"({template}-{key})=\n{prose[0].source}"
