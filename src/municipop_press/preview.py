"""Render a few pages alone, to see them as the book will show them."""

import argparse
import logging
import sys
from pathlib import Path

import yaml

from municipop.data import bundled
from municipop.errors import InputError
from municipop_press import book, output
from municipop_press.contents import Page, excerpt, state_page
from municipop_press.edition import Edition
from municipop_tables import journal


def _page(path: Path, state: str) -> Page:
    source = path.resolve()
    if source.name == "state.py":
        return state_page(source.parents[1], state)
    if source.is_relative_to(bundled.ROOT / "book"):
        return Page(source.relative_to(bundled.ROOT).with_suffix("").as_posix(), source)
    if source.suffix == ".md":
        return Page(f"book/{source.stem}", source)
    return Page(f"notebooks/{source.stem}", source.with_suffix(".py"))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m municipop_press.preview", description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path, help="notebooks/NAME.py or book/NAME.md")
    parser.add_argument("--out", type=Path, default=Path("_build/preview"))
    parser.add_argument("--parameter", action="append", default=[], metavar="NAME=YAML")
    parser.add_argument("--pdf", action="store_true", help="typeset a PDF too")
    given = parser.parse_args(arguments)
    pairs = (text.partition("=") for text in given.parameter)
    overrides = {name: yaml.safe_load(value) for name, _, value in pairs}
    logging.basicConfig(format="%(message)s")
    journal.logger.setLevel(logging.INFO)
    try:
        state = bundled.parse_states(str(overrides.pop("state", "RN")))[0]
        pages = [_page(path, state) for path in given.pages]
        contents = excerpt(bundled.ROOT, pages)
        book.build(Edition(states=(state,)), given.out, contents, given.pdf, overrides)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    for page in pages:
        print(given.out / "html" / f"{page.name}.html")
    if given.pdf:
        print(given.out / output.PDF)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
