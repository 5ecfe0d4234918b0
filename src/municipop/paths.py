"""Where the bundled files are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the checkout's data/, book/ and notebooks/ under _bundle.
ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parents[1]
DATA = ROOT / "data"
