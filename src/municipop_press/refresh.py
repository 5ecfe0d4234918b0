"""Execute notebook scripts and store their outputs in the .ipynb beside each."""

import argparse
import sys
from multiprocessing.pool import ThreadPool
from pathlib import Path
from tempfile import TemporaryDirectory

from municipop.data import bundled
from municipop.errors import InputError
from municipop_press import notebooks
from municipop_press.runs import kernels_at_once


def refresh(script: Path) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        executed = notebooks.execute(notebooks.read(script), str(script), Path(folder))
    for number, cell in enumerate(executed.cells, 1):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                print(f"{script}, cell {number} warns: {output.text.strip()}", file=sys.stderr)
    notebooks.write(executed, script.with_suffix(".ipynb"))


def _attempt(script: Path) -> bool:
    try:
        refresh(script.with_suffix(".py"))
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return False
    print(f"Wrote {script.with_suffix('.ipynb')}", file=sys.stderr)
    return True


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m municipop_press.refresh", description=__doc__)
    parser.add_argument(
        "scripts", nargs="*", type=Path, metavar="notebooks/NAME.py", help="default: all"
    )
    scripts = parser.parse_args(arguments).scripts or sorted(bundled.ROOT.glob("notebooks/*.py"))
    with ThreadPool(kernels_at_once()) as pool:
        return 0 if all(pool.map(_attempt, scripts, chunksize=1)) else 1


if __name__ == "__main__":
    raise SystemExit(main())
