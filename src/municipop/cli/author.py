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
from municipop_press import book, notebooks, stored
from municipop_press.contents import Contents, Page, Part, excerpt
from municipop_press.errors import PressError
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
        notebooks.write(run.notebook(), run.page.source.with_suffix(".ipynb"))
        journal.note(f"Wrote {run.page.source.with_suffix('.ipynb')}")
        faults += [f"{run.title}: {fault}" for fault in stored.blemishes(run.notebook())]
    if faults:
        raise PressError("\n".join(["The outputs are stored, but will fail the tests.", *faults]))


def preview(given: argparse.Namespace) -> None:
    """Render a few pages alone, to see them as the book will show them."""
    pairs = (text.partition("=") for text in given.parameter)
    parameters = {name: yaml.safe_load(value) for name, _, value in pairs}
    states = bundled.parse_states(str(parameters.get("state", "RN")))
    paths = [
        x.resolve() if x.suffix == ".md" else x.resolve().with_suffix(".py") for x in given.pages
    ]
    edition = edition_of(Choices(tuple(states)))
    edition = replace(edition, parameters={path.stem: parameters for path in paths})
    contents = excerpt(edition, paths)
    book.build(edition, given.out, contents, given.pdf)
    for page in contents.pages():
        if page.source in paths:
            print(given.out / "html" / f"{page.name}.html")
    if given.pdf:
        print(given.out / edition.pdf)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m municipop.cli.author", description=__doc__)
    commands = parser.add_subparsers(required=True)
    tools = {}
    for tool in (refresh, preview):
        tools[tool] = commands.add_parser(tool.__name__, help=tool.__doc__)
        tools[tool].set_defaults(tool=tool)
        tools[tool].add_argument("--out", type=Path, default=Path("_build/preview"))
    tools[refresh].add_argument("pages", nargs="*", type=Path, help="notebooks/NAME.py; or all")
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
