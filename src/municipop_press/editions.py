"""Add a built book to a site that holds several editions, leaving the others untouched.

Each edition is a folder that is written once. Only ``index.html`` and ``editions.js``, at the top
of the site, change. Every edition's switcher reads the second, and so learns of later editions.
"""

import argparse
import json
import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from municipop_press.errors import PressError
from municipop_press.files import atomically
from municipop_press.output import receipt

NAME = r"[A-Za-z0-9]([\w.+-]*[A-Za-z0-9])?"
PAGE = r"([^_/][^/]*/)*[^/]+\.html"  # outside _static and its like, in any language
LISTING, DOOR = "editions.js", "index.html"
REDIRECT = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="municipop">
<meta http-equiv="refresh" content="0; url={name}/index.html">
<title>Editions</title>
<a href="{name}/index.html">Go to the latest edition, {name}</a>
</html>
"""


def add_edition(built: Path, site: Path, name: str | None = None) -> Path:
    """Copy ``built/html`` to ``site/name``; the name defaults to the version, as ``v1.2.0``."""
    html = built / "html"
    if not (record := receipt(html)):
        raise PressError(f"{built} holds no built book. Run `municipop build --out {built}` first.")
    name = name or f"v{record['version']}"
    _check(html, site, name)
    site.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".", dir=site) as scratch:
        copy = shutil.copytree(html, Path(scratch, name))
        for switcher in copy.glob(f"**/_static/{LISTING}"):  # one for each language
            language = "".join(f"{x}/" for x in switcher.relative_to(copy).parts[:-2])
            named = f"window.municipopEdition = {json.dumps([name, language])};\n"
            switcher.write_text(named + switcher.read_text(encoding="utf-8"), encoding="utf-8")
        copy.rename(site / name)
    _list_editions(site)
    return site / name


def _check(html: Path, site: Path, name: str) -> None:
    if not re.fullmatch(NAME, name, flags=re.ASCII) or name in (LISTING, DOOR):
        raise PressError(f"{name!r} cannot name an edition. Use letters, digits, dots and hyphens.")
    if site.resolve().is_relative_to(html.resolve()):
        raise PressError(f"{site} lies inside the built book. Choose another folder for the site.")
    if (site / name).exists():
        raise PressError(
            f"{site / name} exists, and a published edition is never changed. Use another --name."
        )
    if (site / DOOR).exists() and b'content="municipop"' not in (site / DOOR).read_bytes():
        raise PressError(
            f"{site / DOOR} was not written by this command. Move it, or choose another folder."
        )


def _list_editions(site: Path) -> None:
    records = {folder.name: record for folder in site.iterdir() if (record := receipt(folder))}

    def age(name: str) -> tuple[object, ...]:
        """By version, then by date, so that a late fix to an old version is not the latest."""
        version, record = records[name]["version"], records[name]
        return [int(part) for part in re.findall(r"\d+", version)], record["stamp"][1], name

    editions = [
        {
            "name": name,
            "about": ", ".join(records[name]["stamp"][2:]),
            "pages": [file for file in records[name]["files"] if re.fullmatch(PAGE, file)],
        }
        for name in sorted(records, key=age, reverse=True)
    ]
    for file, text in {
        LISTING: f"window.municipopEditions = {json.dumps(editions)};\n",
        DOOR: REDIRECT.format(name=editions[0]["name"]),
        ".nojekyll": "",  # or GitHub Pages would drop _static
    }.items():
        with atomically(site / file) as scratch:
            scratch.write_text(text, encoding="utf-8")


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m municipop_press.editions", description=__doc__)
    parser.add_argument("built", type=Path, help="the --out of `municipop build`")
    parser.add_argument("site", type=Path, help="the folder of all the editions")
    parser.add_argument("--name", help="the edition's folder; default: v and the version")
    given = parser.parse_args(arguments)
    try:
        print(add_edition(given.built, given.site, given.name))
    except (PressError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
