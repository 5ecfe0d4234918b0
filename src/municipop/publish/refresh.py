"""Execute notebook scripts and store their outputs in the .ipynb beside each."""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from municipop.errors import InputError
from municipop.publish import notebooks


def refresh(script: Path) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        executed = notebooks.execute(notebooks.read(script), str(script), Path(folder))
    for number, cell in enumerate(executed.cells, 1):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                print(f"{script}, cell {number} warns: {output.text.strip()}", file=sys.stderr)
    notebooks.write(executed, script.with_suffix(".ipynb"))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m municipop.publish.refresh", description=__doc__)
    parser.add_argument("scripts", nargs="+", type=Path, metavar="notebooks/NAME.py")
    status = 0
    for script in parser.parse_args(arguments).scripts:
        try:
            refresh(script.with_suffix(".py"))
            print(f"Wrote {script.with_suffix('.ipynb')}", file=sys.stderr)
        except (InputError, OSError) as error:
            print(f"Error: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    raise SystemExit(main())
