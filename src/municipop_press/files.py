"""Writing files whole or not at all, and telling whether they have changed."""

import hashlib
import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces ``path`` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write(path: Path, content: str | bytes) -> None:
    """A file that already has this content is left alone, so that Sphinx sees no change."""
    data = content.encode() if isinstance(content, str) else content
    if not (path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data):
        with atomically(path) as scratch:
            scratch.write_bytes(data)


def under(folder: Path, pattern: str = "*") -> dict[str, Path]:
    """The files of a folder and its subfolders, by relative name."""
    found = (path for path in sorted(folder.rglob(pattern)) if path.is_file())
    return {path.relative_to(folder).as_posix(): path for path in found}


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def digests(folder: Path, pattern: str = "*") -> dict[str, str]:
    return {name: digest(path) for name, path in under(folder, pattern).items()}


def fingerprint(*things: object) -> str:
    """A short hash of plain data. A path stands for its name and its file's content."""

    def described(thing: object) -> object:
        return [str(thing), digest(thing)] if isinstance(thing, Path) else str(thing)

    return hashlib.sha256(json.dumps(things, default=described).encode()).hexdigest()[:20]
