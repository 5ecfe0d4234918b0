"""The book's Sphinx extension: figures' numbers, download buttons, links to absent pages."""

import json
import re
import sys
from collections import Counter
from copy import deepcopy
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import solution_node

from municipop_press import citations


def _configure(app: Sphinx, config: Any) -> None:
    # Not in _config.yml, where setting one theme option would discard Jupyter Book's others.
    config.html_theme_options["navbar_persistent"] = []
    citations.use_conjunction(config.press["words"]["and"])


def _restore_numbers(app: Sphinx, env: Any) -> list[str]:
    """Sphinx rewrites a page whose numbers differ from those that it gave the last time."""
    env.toc_fignumbers = getattr(env, "sphinxs_numbers", env.toc_fignumbers)
    return []


def _number_figures(app: Sphinx, env: Any) -> list[str]:
    """A copy's figures carry its key, as Figure RN.1; other unnumbered pages count from 1."""
    env.sphinxs_numbers, counts = deepcopy(env.toc_fignumbers), Counter[str]()
    for page, kinds in env.toc_fignumbers.items():
        for kind, numbers in kinds.items():
            for place, (label, number) in enumerate(numbers.items(), 1):
                if page in app.config.press["copies"]:
                    numbers[label] = (app.config.press["copies"][page], place)
                elif len(number) == 1:
                    counts[kind] += 1
                    numbers[label] = (counts[kind],)
    return []


def _after_changed_targets(app: Sphinx, env: Any) -> list[str]:
    """Any page may link to a title, a label or a number, so a change in one rewrites them all."""
    std = env.domains["std"]
    titles = {page: title.astext() for page, title in env.titles.items()}
    targets = (titles, std.labels, std.anonlabels, std.objects, env.toc_fignumbers)
    now = json.dumps([sorted(map(str, each.items())) for each in targets])
    record = Path(app.doctreedir, "targets.json")
    changed = not record.is_file() or record.read_text(encoding="utf-8") != now
    record.write_text(now, encoding="utf-8")
    return sorted(env.found_docs) if changed else []


def _absent_page(app: Sphinx, env: Any, node: Any, shown: nodes.Element) -> nodes.Node | None:
    target = node["reftarget"]
    if title := app.config.press["titles"].get(target.lower()):
        return shown if node.get("refexplicit") else nodes.inline(text=title)
    if app.config.press["whole"] or node.get("refdomain") not in ("std", "math"):
        return None
    if app.config.press.get("preview"):
        print(f"Not among these pages: {target}", file=sys.stderr)
    return nodes.inline(text=shown.astext().replace("_", " "))


def _page_context(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    def link(path: str, text: str, icon: str) -> dict[str, str]:
        url = context["pathto"](path, 1)
        return {"type": "link", "url": url, "text": text, "icon": f"fas {icon}", "tooltip": ""}

    links, chapter, press = [], page.startswith("notebooks/"), app.config.press
    if header := press["notebooks"].get(page):
        for (text, path), icon in zip(header["links"], ("code", "graduation-cap"), strict=False):
            links.append(link(path, text, f"fa-{icon}"))
        context["body"] += header["invitation"]
        for script in header["scripts"]:
            app.add_js_file(script, priority=900, loading_method="defer")
        for style in header["styles"]:
            app.add_css_file(style, priority=900)
    links.append(link(press["pdf"], press["words"]["pdf"], "fa-file-pdf"))
    buttons = []
    for button in context.get("header_buttons", []):
        if button.get("label") == "download-buttons":
            button |= {"buttons": links, "tooltip": press["words"]["download"]}
        # Only a chapter is a notebook of the same name in the repository.
        if button.get("buttons", True) and (chapter or button.get("label") != "launch-buttons"):
            buttons.append(button)
    context["header_buttons"] = buttons


def _mark_language(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """A page's front matter may name its ``language``, for screen readers and hyphenation."""
    if language := (context.get("meta") or {}).get("language"):
        context["body"] = context["body"].replace("<section", f'<section lang="{language}"', 1)


def _mend_links_back(app: Sphinx, page: str, template: str, context: dict, doctree: Any) -> None:
    """Sphinx takes all of a source file's functions to be documented under the same module."""
    env: Any = app.env
    objects = env.domains["py"].objects

    def mended(link: re.Match[str]) -> str:
        address, name = link[1], link[2]
        there = (x for x, entry in objects.items() if address.endswith(f"{entry.docname}.html#"))
        twins = [x for x in there if x.rpartition(".")[2] == name.rpartition(".")[2]]
        return address + (name if name in twins or not twins else twins[0])

    if page.startswith("_modules/"):
        context["body"] = re.sub(r'(viewcode-back" href="[^"#]*#)([\w.]+)', mended, context["body"])


def _dashes_in_docstrings(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx puts "--" after a parameter's name; _config.yml leaves double hyphens as they are."""
    for field in doctree.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if " -- " in text:
                text.parent.replace(text, nodes.Text(text.replace(" -- ", " – ")))


def _title_solutions(app: Sphinx, doctree: nodes.document) -> None:
    """The extension's own Portuguese lacks the article."""
    for solution in doctree.findall(solution_node):
        solution["title"] = app.config.press["words"]["solution"]


def _skip_field(app: Sphinx, what: str, name: str, member: Any, skip: bool, options: Any) -> bool:
    """A named tuple's fields come with docstrings that say nothing."""
    return skip or str(member.__doc__).startswith("Alias for field number")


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
    app.add_config_value("press", {}, "html")
    app.connect("config-inited", _configure)
    app.connect("autodoc-skip-member", _skip_field)
    app.connect("doctree-read", _dashes_in_docstrings)
    app.connect("doctree-read", _title_solutions)
    app.connect("env-get-updated", _restore_numbers, priority=100)
    app.connect("env-get-updated", _number_figures, priority=900)
    app.connect("env-get-updated", _after_changed_targets, priority=910)
    app.connect("missing-reference", _absent_page, priority=900)
    app.connect("html-page-context", _page_context, priority=900)
    app.connect("html-page-context", _mark_language)
    app.connect("html-page-context", _mend_links_back)
    app.connect("build-finished", _write_labels)
    return {"parallel_read_safe": True}
