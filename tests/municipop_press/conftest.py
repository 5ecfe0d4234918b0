"""Tiny books: the real settings, look and bibliography around a few short pages."""

import shutil
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pytest
import yaml

from municipop.cli.edition import Choices, edition_of
from municipop.data import bundled
from municipop_press import book, kernel, notebooks

CHOSEN = Choices(states=("RN",), built=date(2031, 5, 17))


@dataclass
class TinyBook:
    root: Path
    out: Path

    def __post_init__(self):
        for folder in ("pdf", "static", "templates"):
            shutil.copytree(bundled.ROOT / "book" / folder, self.root / "book" / folder)
        for file in ("_config.yml", "book/references.bib", "book/reference/bibliography.md"):
            self.write(file, (bundled.ROOT / file).read_text(encoding="utf-8"))
        self.write("book/front.md", "# Front\n")

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def chapter(self, slug, *cells, header=""):
        code = "".join(f"\n# %%{'' if cell[0] == ' ' else chr(10)}{cell}\n" for cell in cells)
        self.write(f"notebooks/{slug}.py", f"{header}# %% [markdown]\n# # On {slug}\n{code}")

    def contents(self, *names, unnumbered=()):
        parts = [{"caption": "Methods", "numbered": 2, "chapters": [{"file": n} for n in names]}]
        parts += [{"caption": "The rest", "chapters": list(unnumbered)}] if unnumbered else []
        self.write("_toc.yml", yaml.safe_dump({"root": "book/front", "parts": parts}))

    def store(self, slug):
        """Execute a chapter, and write its .ipynb."""
        script = self.root / f"notebooks/{slug}.py"
        executed, _ = kernel.execute(notebooks.read(script), slug, self.out)
        notebooks.write(executed, script.with_suffix(".ipynb"))
        return script

    def runs(self, chosen=CHOSEN):
        return book.notebook_stage(edition_of(chosen, self.root), self.out)

    def executed(self, chosen=CHOSEN):
        """Run the notebook stage; gives the pages that it did not find in the cache."""
        return [run.page.slug for run in self.runs(chosen) if run.executed_now]

    def build(self, chosen=CHOSEN, **options):
        return book.build(edition_of(chosen, self.root), self.out, **options)


@pytest.fixture(scope="session")
def new_book(tmp_path_factory):
    return lambda: TinyBook(tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("out"))


@pytest.fixture
def tiny(new_book):
    return new_book()


@pytest.fixture
def copy(built, tiny):
    """The module's built book, to spoil."""
    shutil.copytree(built.root, tiny.root, dirs_exist_ok=True)
    shutil.copytree(built.out, tiny.out, dirs_exist_ok=True)
    return tiny


@pytest.fixture(scope="module", autouse=True)
def no_sources(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MUNICIPOP_SOURCES", raising=False)
        patch.setenv("MUNICIPOP_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
