"""The command line. Each command imports what it needs when it runs, to keep ``--help`` quick."""

import atexit
import gc
import logging
import sys

import typer

from municipop import __version__
from municipop.cli import backtest, build, clock, fetch, project, reproduce, tables
from municipop.cli.command import Command
from municipop_tables.errors import InputError, spelling
from municipop_tables.journal import logger

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    build.build,
    fetch.fetch,
    project.project,
    project.households,
    clock.clock,
    reproduce.reproduce,
    backtest.backtest,
    tables.convert,
    tables.download,
):
    # Left to itself, the list of commands would cut each summary short.
    app.command(cls=Command, short_help=str(command.__doc__).splitlines()[0])(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, help="Print the version and stop."
    ),
) -> None:
    """Project the population of small areas, and build the book that explains how."""


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return ("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()


def _flag(name: str, value: object) -> str:
    """A keyword of the package as the command line spells it."""
    flag = "--" + {"columns": "column"}.get(name, name).replace("_", "-")
    if isinstance(value, dict):
        return " ".join(f"{flag} {key}={item}" for key, item in value.items())
    if isinstance(value, list | tuple):
        value = ",".join(map(str, value))
    return flag if value is None or value is True else f"{flag} {value}"


def main(arguments: list[str] | None = None) -> None:
    gc.set_threshold(100_000)  # the usual pace spends a tenth of a short run on imported objects
    atexit.register(gc.freeze)  # and the last collection would only delay the exit
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    keywords = spelling.set(_flag)
    try:
        app(arguments, prog_name="municipop")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        cure = "Check the path, its permissions and the free space."
        print(f"Error: {place}{error.strerror or error}. {cure}", file=sys.stderr)
        raise SystemExit(1) from None
    finally:
        spelling.reset(keywords)
        logger.removeHandler(handler)
