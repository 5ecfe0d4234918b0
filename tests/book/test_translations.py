"""The Portuguese .po files. Each chapter's own test adds the texts that its code shows."""

import re
from pathlib import Path

import pytest

from municipop.cli.edition import Choices, edition_of
from municipop.data import bundled
from municipop_press import catalogue, translating
from municipop_press.contents import contents_of

PAPERS = Path(__file__).resolve().parents[3] / "shared" / "papers"
FILES = sorted((bundled.ROOT / "book" / "pt").rglob("*.po"))
RUN = 14  # words


def test_no_entry_is_missing_stale_or_faulty():
    edition = edition_of(Choices(), language="pt")
    sources = {page.source for page in contents_of(edition).pages()}
    sources |= set(bundled.ROOT.glob("notebooks/*.py"))
    survey = translating.Survey(edition)
    wanted = survey.wanted(dict.fromkeys(sorted(sources), ()))
    problems = [*survey.problems(wanted), *(f"{x} has no page" for x in set(FILES) - set(wanted))]
    if problems:
        pytest.fail("\n".join([*problems, "CONTRIBUTING.md says how to mend them."]), False)


def translations():
    for path in FILES:
        yield from ((path.name, x) for x in catalogue.read(path) if x.id and x.string)


def test_every_translation_keeps_the_expressions_equations_labels_and_citations():
    found = [(name, catalogue.faults(entry.id, entry.string)) for name, entry in translations()]
    assert found and not [each for each in found if each[1]]


def runs_of_words(text):
    words = re.findall(r"[^\W\d_]+", re.sub(r"-\n(?=\w)", "", text).casefold())
    return {" ".join(words[start : start + RUN]) for start in range(len(words) - RUN + 1)}


@pytest.mark.skipif(not PAPERS.is_dir(), reason="needs the papers, which are not distributed")
def test_no_translation_rebuilds_a_sentence_of_the_papers():
    texts = [path.read_text("utf-8", "replace") for path in PAPERS.rglob("*") if path.is_file()]
    theirs = set().union(*map(runs_of_words, texts))
    assert len(theirs) > 10_000
    # A title that the English quotes in Portuguese is a citation.
    copied = [
        f"{name}: {run}"
        for name, entry in translations()
        for run in (runs_of_words(entry.string) & theirs) - runs_of_words(entry.id)
    ]
    assert not copied
