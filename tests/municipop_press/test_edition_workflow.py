"""The shell steps of the edition workflow, against a bare repository on this computer."""

import json
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / ".ci" / "edition"
PAGES = ["index.html", "pt/index.html"]
SETTINGS = {
    "PYTHON": sys.executable,
    "GITHUB_ACTOR": "tester",
    "GIT_CONFIG_GLOBAL": os.devnull,
    "PATH": os.environ["PATH"],
}


class Repository:
    def __init__(self, folder):
        self.folder, self.origin, self.runs = folder, folder / "origin.git", count()
        self.git("init", "--bare", self.origin)
        self.git("clone", self.origin, "author")

    def git(self, *arguments):
        who = ["-c", "user.name=tester", "-c", "user.email=tester@example.invalid"]
        command = ["git", *who, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=self.folder, env=SETTINGS, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def tag(self, name, new_commit=True):
        if new_commit:
            self.git("-C", "author", "commit", "--allow-empty", "-m", name)
        self.git("-C", "author", "tag", "--force", "--annotate", name, "-m", name)
        self.git("-C", "author", "push", "--force", "origin", name)

    def run(self, tag, ballast=0):
        """As the workflow does, from a fresh shallow checkout. Gives the last step's result."""
        work = self.folder / f"run{next(self.runs)}"
        self.git("clone", "--depth", 1, "--branch", tag, self.origin.as_uri(), work)
        options = {"cwd": work, "env": SETTINGS, "capture_output": True, "text": True}
        opened = subprocess.run([SCRIPT, "open", tag], **options)
        if opened.stdout != "build=true\n":
            return opened
        html = work / "_build" / "html"
        for page in PAGES:
            (html / page).with_name("_static").mkdir(parents=True)
            (html / page).write_text(tag)
            (html / page).with_name("_static").joinpath("editions.js").touch()
        record = {"key": "", "files": PAGES, "version": tag[1:], "stamp": ["", "built 2031-05-17"]}
        (html / "build.json").write_text(json.dumps(record))
        if ballast:
            (work / "_site" / "ballast").touch()
            os.truncate(work / "_site" / "ballast", ballast)  # sparse
        return subprocess.run([SCRIPT, "publish", tag], **options)

    def published(self):
        return self.git("-C", self.origin, "log", "--format=%s", "gh-pages").splitlines()

    def read(self, path):
        return self.git("-C", self.origin, "show", f"gh-pages:{path}")


@pytest.fixture
def repository(tmp_path):
    made = Repository(tmp_path)
    made.tag("v1.0")
    assert made.run("v1.0").returncode == 0
    return made


def test_a_new_edition_stands_beside_the_old_one(repository):
    repository.tag("v1.1")
    assert repository.run("v1.1").returncode == 0
    assert [repository.read(f"{tag}/pt/index.html") for tag in ("v1.0", "v1.1")] == ["v1.0", "v1.1"]
    assert "url=v1.1/index.html" in repository.read("index.html")


def test_running_again_after_the_push_goes_straight_to_deployment(repository):
    again = repository.run("v1.0")
    assert (again.returncode, again.stdout) == (0, "build=false\n")
    assert repository.published() == ["Publish v1.0"]


def test_a_second_tag_on_one_commit_is_refused_and_the_cure_works(repository):
    repository.tag("v1.0-class", new_commit=False)
    refused = repository.run("v1.0-class")
    assert refused.returncode == 1 and "published as v1.0," in refused.stderr
    repository.tag("v1.0-class")
    assert repository.run("v1.0-class").returncode == 0
    assert repository.published() == ["Publish v1.0-class", "Publish v1.0"]


def test_a_published_tag_that_was_moved_is_refused(repository):
    repository.git("-C", "author", "commit", "--allow-empty", "-m", "A correction")
    repository.tag("v1.0", new_commit=False)
    refused = repository.run("v1.0")
    assert refused.returncode == 1 and "never changed" in refused.stderr


def test_a_site_too_large_for_pages_is_not_pushed(repository):
    repository.tag("v1.1")
    refused = repository.run("v1.1", ballast=10**9)
    assert refused.returncode == 1 and "1 GB" in refused.stderr
    assert repository.published() == ["Publish v1.0"]
