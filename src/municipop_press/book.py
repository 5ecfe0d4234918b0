"""One build, from the notebooks to the finished folder."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

from filelock import FileLock, Timeout

from municipop_press import files, output, site, theme, wheel
from municipop_press.contents import Contents, contents_of
from municipop_press.edition import Edition
from municipop_press.errors import PressError, logger
from municipop_press.runs import EXECUTED, Run, run_notebooks, texts_shown
from municipop_press.translating import Survey

LIBRARIES = (
    *("jupyter-book", "sphinx", "myst-nb", "sphinx-book-theme", "sphinx-exercise"),
    *("jupytext", "papermill", "pypandoc-binary", "typst"),
)


def notebook_stage(edition: Edition, out: Path, contents: Contents | None = None) -> list[Run]:
    """Only execute the notebooks, into the cache under ``out``."""
    pages = (contents or contents_of(edition)).pages()
    return run_notebooks(pages, edition, _work(out.resolve(), edition) / "notebooks")


def build(
    editions: Edition | Sequence[Edition],
    out: Path,
    contents: Contents | None = None,
    with_pdf: bool = True,
) -> list[Run]:
    """Write ``out/html`` and the PDF, in each edition's language; gives the last one's runs.

    On any failure the previous book stays as it was. So does a language that is not asked for.
    """
    editions, out = [editions] if isinstance(editions, Edition) else editions, out.resolve()
    output.check(out, editions[0].root)
    with _alone_in(out):
        fresh, keys = out / output.WORK / "site", {}
        shutil.rmtree(fresh, ignore_errors=True)
        for edition in editions:
            own = contents or contents_of(edition)
            own.check()
            runs = notebook_stage(edition, out, own)
            twins = [other for other in editions if other is not edition]
            key = _key(own, edition, runs, [with_pdf, *(twin.language for twin in twins)])
            if not output.is_current(out, edition, key):
                _publish(own, edition, twins, runs, out, with_pdf)
                keys[edition.language] = key
            if edition.folder:
                _say_what_is_untranslated(own, edition, runs)
        if keys:
            output.install(fresh, out, keys, editions[0])
            shutil.rmtree(fresh.with_name("retired"), ignore_errors=True)
        else:
            logger.info("Nothing has changed since the last build.")
    return runs


def _work(out: Path, edition: Edition) -> Path:
    return out / output.WORK / edition.language


@contextmanager
def _alone_in(out: Path) -> Iterator[None]:
    (out / output.WORK).mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(out / output.WORK / "lock", blocking=False):
            yield
    except Timeout:
        raise PressError(
            f"Another build is writing to {out}. Wait, or choose another folder."
        ) from None


def _key(contents: Contents, edition: Edition, runs: list[Run], options: object) -> str:
    """All that the finished book depends on. The wheel holds every page, shown or not."""
    return files.fingerprint(
        edition.key,
        [(run.folder.name, files.digest(run.folder / EXECUTED)) for run in runs],
        [files.digest(page.source) for page in contents.pages()],
        files.digests(edition.root / "book"),
        files.digests(edition.root / "notebooks", "*.py"),
        contents.as_toc(),
        site.read_config(edition),
        (edition.parameters, edition.notes, edition.version, edition.basis),
        edition.built if edition.dated else None,
        list(map(metadata.version, LIBRARIES)),
        options,
    )


def _publish(
    contents: Contents,
    edition: Edition,
    twins: Sequence[Edition],
    runs: list[Run],
    out: Path,
    with_pdf: bool,
) -> None:
    stage, html = _work(out, edition) / "stage", out / output.WORK / "site" / edition.folder
    logger.info(f"Writing the HTML{f' in {edition.folder}' * bool(edition.folder)}")
    theme.finish(site.run_sphinx(contents, edition, runs, stage), html, edition, twins, with_pdf)
    site.write_downloads(edition, runs, stage, html)
    files.write(html / wheel.name(edition.version), wheel.content())
    if with_pdf:
        from municipop_press.pdf import typeset

        logger.info("Typesetting the PDF")
        typeset(html, contents, edition, html / edition.pdf_name)


def _say_what_is_untranslated(contents: Contents, edition: Edition, runs: list[Run]) -> None:
    survey = Survey(edition)
    if problems := list(survey.problems(survey.wanted(texts_shown(contents.pages(), runs)))):
        logger.warning(
            f"{len(problems)} translations are missing or stale, and the English stands in for "
            f"them. The first: {problems[0]}. CONTRIBUTING.md says how to mend them."
        )
