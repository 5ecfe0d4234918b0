"""The book's Sphinx extension: numbers on state pages, download buttons, links to absent pages."""

import html
import json
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from municipop.data import bundled
from municipop_press import citations


def _one_search_bar(app: Sphinx, config: Any) -> None:
    # Not in _config.yml, where setting one theme option would discard Jupyter Book's others.
    config.html_theme_options["navbar_persistent"] = []


def _number_state_pages(app: Sphinx, env: Any) -> list[str]:
    """Figure RN.1, whichever other states are built; other unnumbered pages count from 1."""
    counts: dict[str, int] = {}
    for page, kinds in env.toc_fignumbers.items():
        for kind, numbers in kinds.items():
            for place, (label, number) in enumerate(numbers.items(), 1):
                if page.startswith("states/"):
                    numbers[label] = (page.removeprefix("states/"), place)
                elif len(number) == 1:
                    counts[kind] = counts.get(kind, 0) + 1
                    numbers[label] = (counts[kind],)
    return []


def _absent_page(app: Sphinx, env: Any, node: Any, shown: nodes.Element) -> nodes.Node | None:
    target = node["reftarget"]
    state = bundled.STATES.get(target.removeprefix("state-").upper())
    if target.startswith("state-") and state:
        return shown if node.get("refexplicit") else nodes.inline(text=state[1])
    if app.config.municipop["whole"] or node.get("refdomain") not in ("std", "math"):
        return None
    if app.config.municipop.get("preview"):
        print(f"Not among these pages: {target}", file=sys.stderr)
    return nodes.inline(text=shown.astext().replace("_", " "))


def _page_context(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    def link(path: str, text: str, icon: str) -> dict[str, str]:
        url = context["pathto"](path, 1)
        return {"type": "link", "url": url, "text": text, "icon": f"fas {icon}", "tooltip": ""}

    links, chapter = [], page.startswith("notebooks/")
    if context.get("page_source_suffix") == ".ipynb":
        links.append(link(f"_sources/{page}.ipynb", "Notebook", "fa-code"))
    if chapter:
        student = f"student/{page.removeprefix('notebooks/')}.ipynb"
        links.append(link(student, "Student copy", "fa-graduation-cap"))
        context["body"] += _invitation(
            links[0]["url"], links[1]["url"], app.config.municipop["pip"]
        )
    if pdf := app.config.municipop["pdf"]:
        links.append(link(pdf, "Book as PDF", "fa-file-pdf"))
    buttons = []
    for button in context.get("header_buttons", []):
        if button.get("label") == "download-buttons":
            button |= {"buttons": links, "tooltip": "Download"}
        # Only a chapter is a notebook of the same name in the repository.
        if button.get("buttons", True) and (chapter or button.get("label") != "launch-buttons"):
            buttons.append(button)
    context["header_buttons"] = buttons


def _mark_language(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """A page's front matter may name its ``language``, for screen readers and hyphenation."""
    if language := (context.get("meta") or {}).get("language"):
        context["body"] = context["body"].replace("<section", f'<section lang="{language}"', 1)


def _invitation(notebook: str, student_copy: str, pip: str | None) -> str:
    on_colab = f" On Colab, first run <code>{html.escape(pip)}</code>." if pip else ""
    return (
        '<p class="handouts">Run this chapter yourself: download the '
        f'<a download href="{notebook}">notebook</a>, or a '
        f'<a download href="{student_copy}">student copy</a> without solutions.{on_colab}</p>'
    )


def _dashes_in_docstrings(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx puts "--" after a parameter's name; _config.yml leaves double hyphens as they are."""
    for field in doctree.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if " -- " in text:
                text.parent.replace(text, nodes.Text(text.replace(" -- ", " – ")))


def _write_labels(app: Sphinx, error: Exception | None) -> None:
    """What each label reads as in the book, for the notebooks that readers download."""
    if error:
        return
    env: Any = app.env
    labels = {label: str(title) for label, (_, _, title) in env.domains["std"].labels.items()}
    # Sphinx numbers anchors, which spell a label in lower case and with hyphens alone.
    named = [*env.domains["std"].anonlabels, *env.domains["math"].equations]
    label_of = {nodes.make_id(label): label for label in named}
    for kinds in env.toc_fignumbers.values():
        for kind, numbers in kinds.items():
            pattern = "(%s)" if kind == "displaymath" else app.config.numfig_format.get(kind, "%s")
            for anchor, number in numbers.items():
                bare = anchor.removeprefix("equation-")
                labels[label_of.get(bare, bare)] = pattern % ".".join(map(str, number))
    for key, entry in env.domains["cite"].bibdata.data.entries.items():
        labels[key] = citations.author_and_year(entry)
    Path(app.srcdir, "labels.json").write_text(json.dumps(labels), encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    citations.register()
    app.add_config_value("municipop", {"pdf": None, "pip": None, "whole": False}, "env")
    app.connect("config-inited", _one_search_bar)
    app.connect("doctree-read", _dashes_in_docstrings)
    app.connect("env-get-updated", _number_state_pages, priority=900)
    app.connect("missing-reference", _absent_page, priority=900)
    app.connect("html-page-context", _page_context, priority=900)
    app.connect("html-page-context", _mark_language)
    app.connect("build-finished", _write_labels)
    return {"parallel_read_safe": True}
