"""Blocks of the prose pages that are written from the code, so that they cannot go stale.

A line of a Markdown page that holds only ``{{ name }}`` is replaced by the block of that name.
"""

import inspect
import platform
import re
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module, metadata
from types import ModuleType
from typing import TYPE_CHECKING, Any

import typer

import municipop
from municipop.cli.command import with_methods
from municipop.data import bundled, sources
from municipop_press.book import LIBRARIES
from municipop_press.myst import pipe_table, plain, with_options
from municipop_tables.files import sha256

if TYPE_CHECKING:
    from municipop.cli.edition import Choices

Say = Callable[..., str]
COMPUTING_LIBRARIES = ("numpy", "pandas", "scipy", "statsmodels", "matplotlib", "pyarrow")


def versions(libraries: Iterable[str]) -> dict[str, str]:
    return {library: metadata.version(library) for library in libraries}


def _commands(*_: object) -> str:
    from municipop.cli import app

    program: Any = typer.main.get_command(app)
    summary = pipe_table(
        ["Command", "What it does"],
        (
            [
                f"{{ref}}`{name} <command-{name}>`",
                with_options((command.help or "").split("\n\n")[0]),
            ]
            for name, command in program.commands.items()
        ),
    )
    return "\n\n".join([summary, *(_command(*item) for item in program.commands.items())])


def _command(name: str, command: Any) -> str:
    usage, rows = [f"municipop {name}"], []
    for parameter in command.params:
        if getattr(parameter, "hidden", False):
            continue
        value = parameter.metavar or parameter.name.upper()
        if parameter.param_type_name == "argument":
            written = value
        else:
            flags = " / ".join([*parameter.opts, *parameter.secondary_opts])
            written = flags if parameter.is_flag else f"{flags} {value}"
        if parameter.required:
            usage.append(written)
        meaning = with_options(with_methods(getattr(parameter, "help", None) or ""))
        if parameter.default not in (None, False, (), []) and not parameter.required:
            meaning += f" Default: `{parameter.default}`."
        rows.append(f"`{written}`\n: {meaning or 'Required.'}")
    optional = " [OPTIONS]" if len(rows) >= len(usage) else ""
    about = "\n\n".join(map(with_options, inspect.cleandoc(command.help or "").split("\n\n")))
    options = ":::{container} options\n" + "\n\n".join(rows) + "\n:::" if rows else ""
    return (
        f"(command-{name})=\n## {name}\n\n```text\n{' '.join(usage)}{optional}\n```\n\n"
        f"{about}\n\n{options}"
    )


def _documented(module: ModuleType, level: int = 2) -> str:
    """Each name in a module's ``__all__``: a table of them, then each with a link to its source."""
    members = {name: getattr(module, name) for name in getattr(module, "__all__", ())}
    inner = {name: members.pop(name) for name, x in list(members.items()) if inspect.ismodule(x)}
    rows, entries, constants = [], [], []

    def place(member: tuple[str, Any]) -> tuple[bool, int, bool]:
        """Functions before classes, and a method's in the order in which its module has them."""
        name, item = member
        own = inspect.isfunction(item) and item.__module__ == module.__name__
        line = item.__code__.co_firstlineno if own else 0
        return inspect.isclass(item), line, not name.startswith("project")

    for name, item in sorted(members.items(), key=place):
        if not callable(item):
            short = isinstance(item, int | float | str | tuple) and len(repr(item)) < 40
            constants.append(f"`{name} = {item!r}`" if short else f"`{name}`")
            continue
        kind = "function"
        if inspect.isclass(item):
            kind = "exception" if issubclass(item, Exception) else "class"
        own_methods = "\n   :members:" * (kind == "class")
        entries.append(f".. auto{kind}:: {module.__name__}.{name}{own_methods}")
        rows.append([f"{{py:obj}}`~{module.__name__}.{name}`", _summary(item).replace("|", r"\|")])
    parts = [pipe_table(["Name", "What it does"], rows)] if len(rows) > 5 else []
    parts += [f"Constants: {', '.join(constants)}."] if constants else []
    parts += ["```{eval-rst}\n" + "\n\n".join(entries) + "\n```"] if entries else []
    for name, part in inner.items():
        heading = f"{'#' * level} `{module.__name__.rpartition('.')[2]}.{name}`"
        parts += [heading, _summary(part), _documented(part, level + 1)]
    return "\n\n".join(parts)


def _summary(item: object) -> str:
    """The first paragraph of a docstring, with its roles and code as Markdown writes them."""
    text = " ".join((inspect.getdoc(item) or "").split("\n\n")[0].split())
    return re.sub(r":(\w+):`", lambda x: "{math}`" if x[1] == "math" else "`", text).replace(
        "``", "`"
    )


def _api(module: str, *_: object) -> str:
    return _documented(import_module(module))


def _states(edition: "Choices", say: Say) -> str:
    regions = [say("North"), say("Northeast"), say("Southeast"), say("South"), say("Centre-West")]
    lines = []
    for digit, region in enumerate(regions, 1):
        links = [
            f"{{ref}}`{name} <state-{state}>`"
            for state, (code, name) in bundled.STATES.items()
            if code[0] == str(digit) and state in edition.states
        ]
        lines += [f"{region}\n: {', '.join(links)}"] if links else []
    if len(edition.states) < len(bundled.STATES):
        lines.append(
            say(
                "This build holds {count} of the 27 pages. "
                "`municipop build` without `--states` makes them all.",
                count=len(edition.states),
            )
        )
    return "\n\n".join(lines)


def _edition(edition: "Choices", say: Say) -> str:
    everywhere = len(edition.states) == len(bundled.STATES)
    control = plain(edition.control.name) if edition.control else edition.basis(say)[1]
    rows = [
        [say("Version"), municipop.__version__],
        [say("Built"), edition.built.isoformat()],
        [say("Censuses"), f" {say('and')} ".join(map(str, edition.censuses))],
        [say("Control"), control],
        [say("Horizon"), str(edition.horizon)],
    ]
    if edition.states:
        rows.append([say("States"), say("All") if everywhere else ", ".join(edition.states)])
    return pipe_table([say("Setting"), say("This edition")], rows)


def _citation(edition: "Choices", say: Say) -> str:
    book = say(
        "*Projecting Brazil's Municipalities*, by the municipop contributors ({year}).",
        year=edition.built.year,
    )
    version = say("Version {number}", number=municipop.__version__)
    made_with = f"{say('Made with')} " if edition.is_report else ""
    return f"> {made_with}{book} {'; '.join([version, *edition.basis(say)])}."


def _packages(*_: object) -> str:
    found = {"Python": platform.python_version()}
    found |= versions((*COMPUTING_LIBRARIES, *LIBRARIES))
    return ", ".join(f"{name}\N{NO-BREAK SPACE}{version}" for name, version in found.items()) + "."


def _hashes(edition: "Choices", say: Say) -> str:
    """In the format that ``sha256sum --check`` reads."""

    def listing(title: str, digests: Iterable[tuple[str, str]]) -> str:
        lines = "".join(f"{digest}  {' '.join(name.split())}\n" for name, digest in digests)
        return f"{title}\n\n```text\n{lines}```\n\n" if lines else ""

    own = listing(say("Your own files:"), ((path.name, sha256(path)) for path in edition.files))
    if edition.is_report:
        return own
    pinned, absent = sources.manifest()["sha256"], sources.missing()
    return (
        own
        + listing(say("The pinned sources:"), pinned.drop(absent).items())
        + listing(say("Pinned sources that were absent from this build:"), pinned[absent].items())
    )


BLOCKS: dict[str, Callable[["Choices", Say], str]] = {
    "citation": _citation,
    "commands": _commands,
    "edition": _edition,
    "hashes": _hashes,
    "packages": _packages,
    "public_api": partial(_api, "municipop"),
    "states": _states,
    **{
        name: partial(_api, f"municipop.{name}")
        for name in ("methods", "data", "backtest", "plots")
    },
}
