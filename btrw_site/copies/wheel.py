"""Pack the installed package as a wheel, for the site to carry.

A build backend would need pyproject.toml, and a book from ``btrw copy`` has none.
"""

import base64
import hashlib
import zipfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

from btrw_course.copying import package_files
from btrw_helpers import __version__

_name = "btrw_helpers-{}-py3-none-any.whl".format
NAME = _name(__version__)
# A notebook that was saved from a released site asks for the wheel of its day. It gets
# today's package, under the number in that name, since pip insists that the two agree.
_ASKED_FOR = ("1.1.0", "1.2.0")
_TAGS = (
    "Wheel-Version: 1.0\nGenerator: btrw\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
)


def write(folder: Path, book: Mapping[str, bytes]) -> Path:
    """Write the wheel, with these files of a book inside it, and return its path."""
    files = package_files(book)
    installed = metadata.distribution("btrw-helpers")
    if installed.version != __version__:
        raise ValueError(
            f"btrw-helpers was installed as {installed.version} and is now "
            f"{__version__}: run pip install -e . again"
        )
    for version in {*_ASKED_FOR, __version__}:
        pack(_labelled(files, installed, version), folder / _name(version))
    return folder / NAME


def _labelled(
    package: dict[str, bytes], installed: metadata.Distribution, version: str
) -> dict[str, bytes]:
    info = f"btrw_helpers-{version}.dist-info"
    files = package | {f"{info}/WHEEL": _TAGS.encode()}
    for name in ("METADATA", "entry_points.txt", *_licences(installed)):
        text = installed.read_text(name) or ""
        text = text.replace(f"\nVersion: {__version__}\n", f"\nVersion: {version}\n")
        files[f"{info}/{name}"] = text.encode()
    record = [f"{name},{_digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    return files


def pack(files: Mapping[str, bytes], target: Path) -> None:
    """Write a zip that is the same on every build."""
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)


def _licences(installed: metadata.Distribution) -> list[str]:
    return [
        f"licenses/{name}" for name in installed.metadata.get_all("License-File", [])
    ]


def _digest(data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest())
    return "sha256=" + digest.decode().rstrip("=")
