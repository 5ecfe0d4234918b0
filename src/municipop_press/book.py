"""One build, from the notebooks to the finished folder."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from municipop.data import bundled, sources
from municipop.errors import InputError, SourceUnavailable, some
from municipop_press import output, site
from municipop_press.contents import Contents, read_contents, report_contents
from municipop_press.edition import Edition
from municipop_press.generated import PUBLISHING_LIBRARIES
from municipop_press.runs import Run, fingerprint, ground, hashes, run_notebooks, versions
from municipop_tables import journal
from municipop_tables.files import sha256


def contents_of(edition: Edition, root: Path = bundled.ROOT) -> Contents:
    return report_contents(root) if edition.is_report else read_contents(root, edition.states)


def notebook_stage(edition: Edition, out: Path, root: Path = bundled.ROOT) -> list[Run]:
    """Only execute the notebooks, into the cache under ``out``."""
    return run_notebooks(contents_of(edition, root).pages(), edition, _cache(out.resolve()))


def build(
    edition: Edition,
    out: Path,
    contents: Contents | None = None,
    with_pdf: bool = True,
    overrides: Mapping[str, Any] | None = None,
) -> list[Run]:
    """Write ``out/html`` and the PDF. On any failure the previous book stays as it was."""
    contents, out = contents or contents_of(edition), out.resolve()
    contents.check()
    output.check(out, contents.root)
    with _alone_in(out):
        runs = run_notebooks(contents.pages(), edition, _cache(out), overrides)
        key = _key(contents, edition, runs, with_pdf)
        if output.is_current(out, key, with_pdf):
            journal.note("Nothing has changed since the last build.")
        else:
            _publish(contents, edition, runs, out, key, with_pdf)
    if not edition.is_report:
        _say_what_was_left_out(runs)
    return runs


def fetch_sources() -> None:
    """Download what is missing. The build goes on without what cannot be had."""
    failures = []
    for name in [] if sources.offline() else sources.missing():
        try:
            sources.locate(name)
        except SourceUnavailable as error:
            failures.append(str(error))
            # With no connection, waiting for each of the others would only waste minutes.
            if "no connection" in str(error):
                break
    for failure in failures[:2]:  # the end of the build counts them all
        journal.warn(failure)


def _cache(out: Path) -> Path:
    return out / output.WORK / "notebooks"


@contextmanager
def _alone_in(out: Path) -> Iterator[None]:
    (out / output.WORK).mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(out / output.WORK / "lock", blocking=False):
            yield
    except Timeout:
        raise InputError(
            f"Another build is writing to {out}. Wait, or use another --out."
        ) from None


def _key(contents: Contents, edition: Edition, runs: list[Run], with_pdf: bool) -> str:
    """All that the finished book depends on. Not the day: an unchanged book keeps its date."""
    return fingerprint(
        ground(),
        [(run.folder.name, sha256(run.result), run.notes) for run in runs],
        [sha256(page.source) for page in contents.pages()],
        hashes(contents.root / "book"),
        contents.as_toc(),
        site.read_config(contents, edition),
        edition.parameters(),
        versions(PUBLISHING_LIBRARIES),
        os.environ.get("SOURCE_DATE_EPOCH"),
        with_pdf,
    )


def _publish(
    contents: Contents, edition: Edition, runs: list[Run], out: Path, key: str, with_pdf: bool
) -> None:
    stage = out / output.WORK / "stage"
    shutil.rmtree(stage, ignore_errors=True)
    stage.mkdir()
    journal.note("Writing the HTML")
    html = site.build_html(contents, edition, runs, stage, output.PDF if with_pdf else None)
    if with_pdf:
        from municipop_press.pdf import typeset

        journal.note("Typesetting the PDF")
        typeset(html, contents, edition, html / output.PDF)
    output.install(html, out, key, edition.stamp())
    shutil.rmtree(stage, ignore_errors=True)


def _say_what_was_left_out(runs: list[Run]) -> None:
    if not (absent := sources.missing()):
        return
    stored = [run.page.slug for run in runs if run.stored]
    journal.warn(
        f"{len(absent)} of the {len(sources.manifest())} source files are absent "
        f"({some(absent, 3)}). "
        + (f"Not executed, and shown from stored outputs: {', '.join(stored)}. " if stored else "")
        + "State pages and the look-up leave out what needs those files. For the whole book, run "
        "`municipop fetch` when online, or set MUNICIPOP_SOURCES to a folder that holds them, "
        "and build again."
    )
