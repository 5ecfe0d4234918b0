"""MyST Markdown, as the book reads it, turned into the plain Markdown that Jupyter shows."""

import re
from collections.abc import Iterable, Mapping, Sequence

_FENCE = re.compile(r"\s*(`{3,}|:{3,})\s*(?:\{([\w:-]+)\})?\s*(.*)")
_OPTION = re.compile(r"\s*:([\w-]+):(?:\s+(.*))?")
_ROLE = re.compile(r"(?<!\\)\{([a-z][\w:-]*)\}`([^`]+)`")
_KINDS = {"fig": "the figure", "tab": "the table", "ex": "the exercise"}


def plain(text: object) -> str:
    """Escape a name from a data file, so that it stays text inside Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))


def with_options(text: str) -> str:
    """As :func:`plain`, but the command line's options are set as code, to keep their dashes."""
    option = r"(?<![\w-])\\-\\-[a-z]+(?:\\-[a-z]+)*(?: FILE)?"
    return re.sub(option, lambda found: f"`{found[0]}`".replace("\\", ""), plain(text))


def pipe_table(head: Sequence[str], rows: Iterable[Iterable[str]], numbers: bool = False) -> str:
    """A Markdown table. With ``numbers``, every column but the first is set to the right."""
    rule = [":--", *["--:" if numbers else ":--"] * (len(head) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *rows))


def for_jupyter(myst: str, labels: Mapping[str, str] | None = None) -> str:
    """Replace labels, roles and directives. ``labels`` gives the book's words for a label."""
    known = labels or {}

    def numbered(match: re.Match[str]) -> str:
        return rf"\tag{{{known[match[1]].strip('()')}}} $$" if match[1] in known else "$$"

    text = re.sub(r"^\([\w.:-]+\)=[ \t]*\n?", "", myst, flags=re.MULTILINE)
    text = re.sub(r"\$\$[ \t]*\(([\w:-]+)\)[ \t]*$", numbered, text, flags=re.MULTILINE)
    text = _ROLE.sub(lambda match: _role(match[1], match[2], known), text)
    return "\n".join(_without_directives(text.split("\n"), known)).strip("\n")


def _role(role: str, content: str, labels: Mapping[str, str]) -> str:
    if role.startswith("cite"):
        works = [labels.get(key.strip(), key.strip()) for key in content.split(",")]
        if role.startswith("cite:t"):
            return "; ".join(works)
        return "(" + "; ".join(work.replace(" (", ", ").rstrip(")") for work in works) + ")"
    if worded := re.fullmatch(r"(.+?)\s*<[^<>]+>", content, flags=re.DOTALL):
        return worded[1]
    if role == "math":
        return f"${content}$"
    if role == "eq":
        return labels.get(content, f"({content})")
    if role == "numref":
        return labels.get(content) or _KINDS.get(content.split("-")[0], content)
    if role in ("ref", "doc", "term"):
        return f"*{labels.get(content, content.replace('_', ' '))}*"
    return f"`{content.lstrip('~')}`"


def _without_directives(lines: list[str], labels: Mapping[str, str]) -> list[str]:
    result: list[str] = []
    while lines:
        line, *lines = lines
        opening = _FENCE.fullmatch(line)
        if not opening:
            result.append(line)
            continue
        fence, directive, title = opening.groups()
        closings = (n for n, later in enumerate(lines) if re.fullmatch(rf"\s*{fence}+\s*", later))
        end = next(closings, len(lines))
        body, lines = lines[:end], lines[end + 1 :]
        result += _directive(directive, title, body, labels) if directive else [line, *body, fence]
    return result


def _directive(name: str, title: str, body: list[str], labels: Mapping[str, str]) -> list[str]:
    options = {}
    while body and (option := _OPTION.fullmatch(body[0])):
        options[option[1]] = option[2]
        body = body[1:]
    if name in ("code", "code-block"):
        return [f"```{title}", *body, "```"]
    if name == "math":
        return ["$$", title, *body, "$$"]
    if name.endswith("-end"):
        return []
    body = _without_directives(body, labels)
    if name.startswith("solution"):
        return ["**Solution**", "", *body]
    if name.startswith("exercise"):
        number = labels.get(options.get("label", ""), "Exercise")
        return [f"### {number}: {title}" if title else f"### {number}", "", *body]
    return [f"> {line}".rstrip() for line in (f"**{title or name.capitalize()}**", "", *body)]
