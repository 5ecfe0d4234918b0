"""MyST Markdown: putting text into it safely, and turning it into what plain Jupyter shows."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

_FENCE = re.compile(r"\s*(`{3,}|:{3,})\s*(?:\{([\w:-]+)\})?\s*(.*)")
_OPTION = re.compile(r"\s*:([\w-]+):(?:\s+(.*))?")
ROLE = re.compile(r"(?<!\\)\{([a-z][\w:-]*)\}`([^`]+)`")
_EXPRESSION = re.compile(r"(?<![\\`])\{eval\}`([^`]+)`")
_COMMENT = re.compile(r"(\n?[ \t]*)<!--\s*(check|if):(.*?)-->", flags=re.DOTALL)
_KINDS = {"fig": "the figure", "tab": "the table", "ex": "the exercise"}


def plain(text: object) -> str:
    """Escape a name from a data file, so that it stays text inside Markdown."""
    words = re.sub(r"[\\`*_{}\[\]<>#|$&~@]|^[-+=:%(]", r"\\\g<0>", " ".join(str(text).split()))
    return re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", words)  # or it would start a list


def with_options(text: str) -> str:
    """As :func:`plain`, but what is between backticks is set as code, and so are options."""
    pieces = re.split(r"`([^`]+)`|(?<![\w-])(--[a-z]+(?:-[a-z]+)*(?: FILE)?)", text)
    written = ""
    for place, piece in enumerate(pieces):
        if piece and place % 3:
            written += f"`{' '.join(piece.split())}`"
        elif piece:
            written += " " * piece[0].isspace() + plain(piece) + " " * piece[-1].isspace()
    return " ".join(written.split())


def expressions(myst: str) -> list[str]:
    """The Python of each {eval} role, once."""
    found = _EXPRESSION.findall(without_comments(myst))
    return list(dict.fromkeys(python.replace("\n", " ").strip() for python in found))


def fill(myst: str, value: Callable[[str], str]) -> str:
    """Put Markdown in the place of each {eval} role."""

    def filled(found: re.Match[str]) -> str:
        text, before = value(found[1].replace("\n", " ").strip()), myst[: found.start()]
        lists = re.search(r"(^|\n) *\Z", before) and re.match(r"[.)]\s", myst[found.end() :])
        return text + "\\" if lists and text.isdigit() else text

    return _EXPRESSION.sub(filled, myst)


def comments(myst: str, kind: str) -> list[tuple[str, str]]:
    """The Python of each ``check`` or ``if`` comment, with the sentence that it follows."""
    found = []
    for comment in _COMMENT.finditer(myst):
        if comment[2] == kind:
            before = without_comments(myst[: comment.start()]) or without_comments(myst)
            sentence = re.split(r"(?<=[.?!])\s+(?=[A-Z{*])|\n\n", before)[-1]
            found.append((" ".join(comment[3].split()), " ".join(sentence.split())))
    return found


def without_comments(myst: str) -> str:
    """The text that readers get. A comment that has a line to itself takes the line along."""

    def gap(found: re.Match[str]) -> str:
        return "" if re.match(r"[ \t]*(\n|$)", myst[found.end() :]) else found[1].rstrip(" ")

    return _COMMENT.sub(gap, myst).strip()


def pipe_table(head: Sequence[str], rows: Iterable[Iterable[str]], numbers: bool = False) -> str:
    """A Markdown table. With ``numbers``, every column but the first is set to the right."""
    rule = [":--", *["--:" if numbers else ":--"] * (len(head) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *rows))


def for_jupyter(myst: str, labels: Mapping[str, str] | None = None) -> str:
    """Replace labels, roles and directives. ``labels`` words a label, or a {directive}."""
    known = labels or {}

    def numbered(match: re.Match[str]) -> str:
        # The starred environment keeps jupyterlab-myst from adding a number of its own.
        tag = rf" \tag{{{known[match[2]].strip('()')}}}" if match[2] in known else ""
        formula = re.sub(r"^\s*\\begin\{equation\*\}|\\end\{equation\*\}\s*$", "", match[1]).strip()
        return f"$$\n\\begin{{equation*}}\n{formula}{tag}\n\\end{{equation*}}\n$$"

    text = re.sub(r"^\([\w.:-]+\)=[ \t]*\n?", "", myst, flags=re.MULTILINE)
    text = re.sub(r"(?ms)^\$\$(.+?)\$\$(?:[ \t]*\(([\w:-]+)\))?", numbered, text)
    text = ROLE.sub(lambda match: _role(match[1], match[2], known), text)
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
    if name.endswith("-end") or name == "raw":
        return []
    body = _without_directives(body, labels)
    if name in ("container", "div"):
        return body
    if name.startswith("solution"):
        return [f"**{labels.get('{solution}', 'Solution')}**", "", *body]
    if name.startswith("exercise"):
        number = labels.get(options.get("label", ""), "Exercise")
        return [f"### {number}: {title}" if title else f"### {number}", "", *body]
    title = title or labels.get(f"{{{name}}}", name.capitalize())
    return [f"> {line}".rstrip() for line in (f"**{title}**", "", *body)]
