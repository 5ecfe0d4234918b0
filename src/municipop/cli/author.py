"""Tools for whoever edits the book."""

import argparse
import logging
import sys
from dataclasses import replace
from pathlib import Path

import yaml

from municipop.cli.edition import Choices, edition_of
from municipop.data import bundled
from municipop.errors import InputError
from municipop_press import book, notebooks, stored, translating
from municipop_press.contents import Contents, Page, Part, contents_of, excerpt
from municipop_press.errors import PressError
from municipop_press.runs import EXECUTED, texts_shown
from municipop_tables import journal


def refresh(given: argparse.Namespace) -> None:
    """Execute notebook scripts, and store the outputs in the .ipynb beside each."""
    scripts = given.pages or sorted(bundled.ROOT.glob("notebooks/*.py"))
    first, *others = (Page(f"notebooks/{x.stem}", x.resolve().with_suffix(".py")) for x in scripts)
    contents = Contents(first, [Part("", tuple(others))])
    contents.check()
    edition = replace(edition_of(Choices()), parameters={}, shortage=None)
    faults = []
    for run in book.notebook_stage(edition, given.out, contents):
        executed = notebooks.load(run.folder / EXECUTED)
        notebooks.write(executed, run.page.source.with_suffix(".ipynb"))
        journal.note(f"Wrote {run.page.source.with_suffix('.ipynb')}")
        faults += [f"{run.title}: {fault}" for fault in stored.blemishes(executed)]
    if faults:
        raise PressError("\n".join(["The outputs are stored, but will fail the tests.", *faults]))


def preview(given: argparse.Namespace) -> None:
    """Render a few pages alone, to see them as the book will show them."""
    pairs = (text.partition("=") for text in given.parameter)
    parameters = {name: yaml.safe_load(value) for name, _, value in pairs}
    states = bundled.parse_states(str(parameters.get("state", "RN")))
    paths = _sources(given.pages)
    edition = edition_of(Choices(tuple(states)), language=given.language)
    edition = replace(edition, parameters={path.stem: parameters for path in paths})
    contents = excerpt(edition, paths)
    book.build(edition, given.out, contents, given.pdf)
    for page in contents.pages():
        if page.source in paths:
            print(given.out / "html" / f"{edition.folder}{page.name}.html")
    if given.pdf:
        print(given.out / edition.pdf_name)


def _sources(pages: list[Path]) -> list[Path]:
    return [(path if path.suffix == ".md" else path.with_suffix(".py")).resolve() for path in pages]


def _wanted(given: argparse.Namespace) -> tuple[translating.Survey, translating.Wanted]:
    """What the pages show: every state's, the report, and those that stand in without sources."""
    edition = replace(edition_of(Choices()), parameters={}, shortage=None)
    pages = contents_of(edition).pages()
    scripts = set(bundled.ROOT.glob("notebooks/*.py")) - {page.source for page in pages}
    pages += [Page(f"notebooks/{script.stem}", script) for script in sorted(scripts)]
    chosen = set(_sources(given.pages))
    if unknown := chosen - {page.source for page in pages}:
        raise InputError(f"{min(unknown)} is not a page of the book. Check _toc.yml.")
    # Two pages can share their cells, and so their .po file.
    files = set(map(edition.catalogue.path, chosen or [page.source for page in pages]))
    pages = [replace(x, sections=()) for x in pages if edition.catalogue.path(x.source) in files]
    runs = book.notebook_stage(edition, given.out, Contents(pages[0], [Part("", tuple(pages[1:]))]))
    survey = translating.Survey(replace(edition, language=given.language))
    return survey, survey.wanted(texts_shown(pages, runs))


def update(given: argparse.Namespace) -> None:
    """Bring the .po files in step with the English, and print the entries that need work."""
    survey, wanted = _wanted(given)
    survey.update(wanted, whole=not given.pages)
    print(*translating.worksheet(wanted, given.all), sep="\n")


def status(given: argparse.Namespace) -> None:
    """Name each translation that is missing, stale or faulty."""
    survey, wanted = _wanted(given)
    if problems := list(survey.problems(wanted, whole=not given.pages)):
        print(*problems, sep="\n")
        raise PressError(f"{len(problems)} entries need work.")


def fill(given: argparse.Namespace) -> None:
    """Store translations from text files, where each follows a line of @@ and its entry's name."""
    survey = translating.Survey(edition_of(Choices(), language=given.language))
    sheet = "\n".join(path.read_text(encoding="utf-8") for path in given.sheets)
    if refused := survey.fill(sheet):
        raise PressError("\n".join(["The others are stored.", *refused]))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m municipop.cli.author", description=__doc__)
    commands = parser.add_subparsers(required=True)
    tools = {}
    for tool in (refresh, preview, update, status, fill):
        tools[tool] = commands.add_parser(tool.__name__, help=tool.__doc__)
        tools[tool].set_defaults(tool=tool)
        tools[tool].add_argument("--out", type=Path, default=Path("_build/preview"))
    for tool in (refresh, update, status):
        tools[tool].add_argument("pages", nargs="*", type=Path, help="their sources; default: all")
    for tool in (preview, update, status, fill):
        default = "en" if tool is preview else "pt"
        tools[tool].add_argument("--language", choices={default, "pt"}, default=default)
    tools[update].add_argument("--all", action="store_true", help="print the finished entries too")
    tools[fill].add_argument("sheets", nargs="+", type=Path)
    tools[preview].add_argument("pages", nargs="+", type=Path, help="a notebook's .py, or a .md")
    tools[preview].add_argument("--parameter", action="append", default=[], metavar="NAME=YAML")
    tools[preview].add_argument("--pdf", action="store_true", help="typeset a PDF too")
    given = parser.parse_args(arguments)
    logging.basicConfig(format="%(message)s")
    journal.logger.setLevel(logging.INFO)
    try:
        given.tool(given)
    except (InputError, PressError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
