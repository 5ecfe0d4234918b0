"""Blocks of the prose pages that are written from the code, so that they cannot go stale.

A line of a Markdown page that holds only ``{{ name }}`` is replaced by the block of that name.
"""

import inspect
import pkgutil
import platform
from collections.abc import Callable, Iterable
from importlib import import_module, metadata
from typing import TYPE_CHECKING, Any

import typer

import municipop
from municipop import methods
from municipop.data import bundled, sources
from municipop_press.book import LIBRARIES
from municipop_press.myst import pipe_table, plain, with_options
from municipop_tables.files import sha256

if TYPE_CHECKING:
    from municipop.cli.edition import Choices

COMPUTING_LIBRARIES = ("numpy", "pandas", "scipy", "statsmodels", "matplotlib", "pyarrow")


def versions(libraries: Iterable[str]) -> dict[str, str]:
    return {library: metadata.version(library) for library in libraries}


def _commands(_: "Choices") -> str:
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
        meaning = with_options(getattr(parameter, "help", None) or "")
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


def _autodoc(objects: Iterable[tuple[str, object]], module: str) -> str:
    def kind(item: object) -> str:
        if not inspect.isclass(item):
            return "function"
        return "exception" if issubclass(item, Exception) else "class"

    lines = [f".. auto{kind(item)}:: {module}.{name}" for name, item in objects]
    return "```{eval-rst}\n" + "\n\n".join(lines) + "\n```"


def _public_api(_: "Choices") -> str:
    objects = [(name, getattr(municipop, name)) for name in municipop.__all__]
    objects.sort(key=lambda pair: (inspect.isclass(pair[1]), not pair[0].startswith("project")))
    summary = pipe_table(
        ["Name", "What it does"],
        (
            [
                f"{{py:obj}}`~municipop.{name}`",
                (item.__doc__ or "").split("\n")[0].replace("``", "`"),
            ]
            for name, item in objects
        ),
    )
    return f"{summary}\n\n{_autodoc(objects, 'municipop')}"


def _formulas(_: "Choices") -> str:
    """The functions of ``methods`` whose docstrings state an equation or an assumption."""
    sections = []
    for found in pkgutil.iter_modules(methods.__path__):
        module = import_module(f"{methods.__name__}.{found.name}")
        documented = [
            (name, item)
            for name, item in vars(module).items()
            if getattr(item, "__module__", None) == module.__name__
            and not name.startswith("_")
            and "\nNotes\n" in (inspect.getdoc(item) or "")
        ]
        if documented:
            about = " ".join((module.__doc__ or "").split("\n\n")[0].split()).replace("``", "`")
            heading = f"## `methods.{found.name}`"
            sections.append(f"{heading}\n\n{about}\n\n{_autodoc(documented, module.__name__)}")
    return "\n\n".join(sections)


def _states(edition: "Choices") -> str:
    lines = []
    for digit, region in bundled.MAJOR_REGIONS.items():
        links = [
            f"{{ref}}`{name} <state-{state}>`"
            for state, (code, name) in bundled.STATES.items()
            if code[0] == digit and state in edition.states
        ]
        lines += [f"{region}\n: {', '.join(links)}"] if links else []
    if len(edition.states) < len(bundled.STATES):
        lines.append(
            f"This build holds {len(edition.states)} of the {len(bundled.STATES)} pages. "
            "`municipop build` without `--states` makes them all."
        )
    return "\n\n".join(lines)


def _edition(edition: "Choices") -> str:
    everywhere = len(edition.states) == len(bundled.STATES)
    rows = [
        ["Version", municipop.__version__],
        ["Built", edition.built.isoformat()],
        ["Censuses", " and ".join(map(str, edition.censuses))],
        [
            "Control",
            plain(edition.control.name)
            if edition.control
            else f"IBGE's {edition.revision} revision",
        ],
        ["Horizon", str(edition.horizon)],
    ]
    rows += (
        [["States", "All" if everywhere else ", ".join(edition.states)]] if edition.states else []
    )
    return pipe_table(["This edition", ""], rows)


def _citation(edition: "Choices") -> str:
    censuses, control = edition.basis()
    made_with = "Made with " if edition.is_report else ""
    return (
        f"> {made_with}*Projecting Brazil's Municipalities*, by the municipop contributors "
        f"({edition.built.year}). Version {municipop.__version__}; {censuses}; {control}."
    )


def _packages(_: "Choices") -> str:
    found = {"Python": platform.python_version()}
    found |= versions((*COMPUTING_LIBRARIES, *LIBRARIES))
    return ", ".join(f"{name}\N{NO-BREAK SPACE}{version}" for name, version in found.items()) + "."


def _hashes(edition: "Choices") -> str:
    """In the format that ``sha256sum --check`` reads."""

    def listing(title: str, digests: Iterable[tuple[str, str]]) -> str:
        lines = "".join(f"{digest}  {' '.join(name.split())}\n" for name, digest in digests)
        return f"{title}\n\n```text\n{lines}```\n\n" if lines else ""

    own = listing("Your own files:", ((path.name, sha256(path)) for path in edition.files))
    if edition.is_report:
        return own
    pinned, absent = sources.manifest()["sha256"], sources.missing()
    return (
        own
        + listing("The pinned sources:", pinned.drop(absent).items())
        + listing("Pinned sources that were absent from this build:", pinned[absent].items())
    )


BLOCKS: dict[str, Callable[["Choices"], str]] = {
    "citation": _citation,
    "commands": _commands,
    "edition": _edition,
    "formulas": _formulas,
    "hashes": _hashes,
    "packages": _packages,
    "public_api": _public_api,
    "states": _states,
}
