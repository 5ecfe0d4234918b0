"""The package's wheel, for the site to carry."""

import base64
import hashlib
import io
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

from municipop_press.errors import PressError

DISTRIBUTION = "municipop"
INSTALLERS_OWN = {"INSTALLER", "RECORD", "REQUESTED", "direct_url.json", "uv_cache.json"}


def name(version: str) -> str:
    return f"{DISTRIBUTION}-{version}-py3-none-any.whl"


def content() -> bytes:
    """Built from the checkout that this module is in, or packed again from the installation."""
    checkout = Path(__file__).resolve().parents[2]
    if Path(__file__).resolve().parents[1].name != "src":
        return repacked(metadata.distribution(DISTRIBUTION))
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
        built = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
        if built.returncode:
            raise PressError(f"The wheel could not be built from {checkout}:\n{built.stderr}")
        return next(Path(folder).glob("*.whl")).read_bytes()


def repacked(installed: metadata.Distribution) -> bytes:
    packed, record = io.BytesIO(), ""
    with zipfile.ZipFile(packed, "w") as archive:

        def add(file: str, data: bytes) -> None:
            entry = zipfile.ZipInfo(file)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)

        for file in sorted(installed.files or []):
            about = file.parts[0].endswith(".dist-info")
            if (
                file.parts[0] == ".."
                or file.suffix == ".pyc"
                or about
                and file.name in INSTALLERS_OWN
            ):
                continue
            add(file.as_posix(), data := file.read_binary())
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
            record += f"{file.as_posix()},sha256={digest},{len(data)}\n"
        listing = f"{DISTRIBUTION}-{installed.version}.dist-info/RECORD"
        add(listing, f"{record}{listing},,\n".encode())
    return packed.getvalue()
