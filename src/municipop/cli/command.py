"""How every command reads its options and shows its help."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from typer.core import TyperCommand

from municipop.cli.shared import INPUT
from municipop_tables.errors import InputError

LISTS = ("--state", "--states", "--years", "--ages", "--censuses", "--census-dates")
Function = TypeVar("Function", bound=Callable[..., None])


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Join the values of a repeated list, and refuse any other option given two ways."""
        options = {flag: x for x in self.params for flag in (*x.opts, *x.secondary_opts)}
        kept: list[str] = []
        seen: dict[str | None, int] = {}
        words = iter(args)
        for word in words:
            flag, equals, value = word.partition("=")
            option: Any = options.get(flag) if flag.startswith("--") else None
            if option is None:
                kept += [word, *words] if word == "--" else [word]
                continue
            if not (option.is_flag or equals) and (following := next(words, None)) is not None:
                word = f"{flag}={(value := following)}"
            if option.multiple or option.name not in seen:
                seen[option.name] = len(kept)
                kept.append(word)
            elif (first := kept[seen[option.name]]) != word:
                if flag not in LISTS:
                    both = f"{first} and {word}".replace("=", " ")
                    raise InputError(f"{flag} is given twice: {both}. Keep one.")
                kept[seen[option.name]] += f",{value}"
        return super().parse_args(ctx, kept)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Under the heading of each option's group."""
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], INPUT: []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                title = getattr(parameter, "rich_help_panel", None) or "Options"
                title = "Arguments" if parameter.param_type_name == "argument" else title
                groups.setdefault(title, []).append((record[0], with_methods(record[1])))
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


def with_methods(text: str) -> str:
    """Fill in ``{methods}``, or those that take an option, as ``{methods:prior}``."""
    before, found, rest = text.partition("{methods")
    if not found:
        return text
    from municipop.projection.catalogue import METHODS

    keyword, _, after = rest.removeprefix(":").partition("}")
    names = [name for name, method in METHODS.items() if not keyword or keyword in method.options]
    return before + ", ".join(names) + after


def also_takes(options: Callable[..., object]) -> Callable[[Function], Function]:
    """Give a command, as its ``**keywords``, all the options in another function's signature."""

    def decorate(command: Function) -> Function:
        own, shared = (inspect.signature(x).parameters.values() for x in (command, options))
        listed = [
            x.replace(kind=x.KEYWORD_ONLY) for x in (*own, *shared) if x.kind != x.VAR_KEYWORD
        ]
        vars(command)["__signature__"] = inspect.Signature(listed)
        command.__annotations__ = {x.name: x.annotation for x in listed}
        return command

    return decorate
