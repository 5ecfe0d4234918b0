"""One build, from the notebooks to the finished folder."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

from filelock import FileLock, Timeout

from municipop_press import files, output, site
from municipop_press.contents import Contents, contents_of
from municipop_press.edition import Edition
from municipop_press.errors import PressError, logger
from municipop_press.runs import EXECUTED, Run, run_notebooks

LIBRARIES = (
    *("jupyter-book", "sphinx", "myst-nb", "sphinx-book-theme", "sphinx-exercise"),
    *("jupytext", "papermill", "pypandoc-binary", "typst"),
)


def notebook_stage(edition: Edition, out: Path, contents: Contents | None = None) -> list[Run]:
    """Only execute the notebooks, into the cache under ``out``."""
    pages = (contents or contents_of(edition)).pages()
    return run_notebooks(pages, edition, out.resolve() / output.WORK / "notebooks")


def build(
    edition: Edition, out: Path, contents: Contents | None = None, with_pdf: bool = True
) -> list[Run]:
    """Write ``out/html`` and the PDF. On any failure the previous book stays as it was."""
    contents, out = contents or contents_of(edition), out.resolve()
    contents.check()
    output.check(out, edition.root)
    with _alone_in(out):
        runs = notebook_stage(edition, out, contents)
        key = _key(contents, edition, runs, with_pdf)
        if output.is_current(out, key):
            logger.info("Nothing has changed since the last build.")
        else:
            _publish(contents, edition, runs, out, key, with_pdf)
    return runs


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


def _key(contents: Contents, edition: Edition, runs: list[Run], with_pdf: bool) -> str:
    """All that the finished book depends on."""
    return files.fingerprint(
        edition.key,
        [(run.folder.name, files.digest(run.folder / EXECUTED)) for run in runs],
        [files.digest(page.source) for page in contents.pages()],
        files.digests(edition.root / "book"),
        contents.as_toc(),
        site.read_config(edition),
        (edition.parameters, edition.notes, edition.version, edition.basis),
        edition.built if edition.dated else None,
        list(map(metadata.version, LIBRARIES)),
        with_pdf,
    )


def _publish(
    contents: Contents, edition: Edition, runs: list[Run], out: Path, key: str, with_pdf: bool
) -> None:
    stage = out / output.WORK / "stage"
    shutil.rmtree(stage, ignore_errors=True)
    logger.info("Writing the HTML")
    html = site.build_html(contents, edition, runs, stage, edition.pdf if with_pdf else None)
    if with_pdf:
        from municipop_press.pdf import typeset

        logger.info("Typesetting the PDF")
        typeset(html, contents, edition, html / edition.pdf)
    output.install(html, out, key, edition)
    shutil.rmtree(stage, ignore_errors=True)
