"""List the files in a folder or a zip.

Nothing is unpacked on to the disk: members are read into memory when they are needed,
so no name in a zip can make us write anywhere.
"""

import io
import math
import os
import re
import unicodedata
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import IO

from ..text import decode

__all__ = ["File", "Unreadable", "in_folder", "in_zip", "unzip"]

MAX_FILE_BYTES = 50_000_000
MAX_FILES = 50_000

# What systems and editors leave behind. A student's name may begin with a dot too.
_LITTER = re.compile(
    r"__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|site-packages|~\$.*|\._.*|\.~.*"
    r"|\.(DS_Store|Spotlight-V100|Trash.*|\w*_cache|\w*_checkpoints|cache|conda|config"
    r"|directory|fseventsd|git\w*|idea|ipython|jupyter|local|localized|venv"
    r"|virtual_documents|vscode)"
)


class Unreadable(Exception):
    """A file cannot be graded. The message completes a sentence about the file."""


@dataclass(frozen=True)
class File:
    """A file, or a folder if ``opener`` is None, somewhere in the export."""

    parts: tuple[str, ...]
    size: int = 0
    modified: tuple[int, ...] = ()
    opener: Callable[[], IO[bytes]] | None = None
    # Whether its path in a zip pointed outside that zip.
    outside: bool = False
    # The lecturer's --encoding, and whether this name needed one and had none.
    encoding: str | None = None
    guessed: bool = False
    zipped: bool = False
    # What platforms.py reads from its name: which attempt it is in, when it was sent,
    # whether it is called late, and how a feedback file's name must begin.
    attempt: tuple[int, ...] = ()
    sent: datetime | None = None
    late: bool = False
    prefix: str = ""

    @property
    def name(self) -> str:
        return self.parts[-1]

    @property
    def is_zip(self) -> bool:
        return self.opener is not None and self.name.lower().endswith(".zip")

    @property
    def cost(self) -> int:
        """How many bytes ``read`` will load: 0 for a file that it will refuse."""
        return self.size if self.size <= MAX_FILE_BYTES else 0

    def read(self) -> bytes:
        assert self.opener is not None
        if self.size > MAX_FILE_BYTES:
            # Rounded up, so that it does not seem to be within the limit.
            raise Unreadable(
                f"is too large ({math.ceil(self.size / 1e5) / 10:g} MB; "
                f"the limit is {MAX_FILE_BYTES / 1e6:g} MB)"
            )
        try:
            with self.opener() as stream:
                # The size that a zip declares may be a lie.
                return stream.read(self.size)
        except Exception as error:
            raise Unreadable(f"cannot be read ({error})") from error


def in_folder(folder: Path, skip: Path, encoding: str | None = None) -> list[File]:
    """Everything in a folder but litter and the folder ``skip``."""
    files: list[File] = []
    pending: list[tuple[Path, tuple[str, ...]]] = [(folder, ())]
    while pending:
        path, parts = pending.pop()
        if len(files) > MAX_FILES:
            raise Unreadable(f"holds more than the limit of {MAX_FILES} files")
        try:
            if not path.is_dir():
                status = path.stat()
                when = datetime.fromtimestamp(status.st_mtime).timetuple()[:6]
                opener = partial(_open, path)
                files.append(File(parts, status.st_size, when, opener, False, encoding))
            elif path.resolve() != skip.resolve():
                pending += [
                    (child, (*parts, _text(os.fsencode(child.name), encoding)))
                    for child in path.iterdir()
                    if not _LITTER.fullmatch(child.name)
                    # A student's own links could lead round in a circle.
                    and not (parts and child.is_symlink() and child.is_dir())
                ]
                files += [File(parts)] if parts else []
        except OSError as error:
            files.append(File(parts, opener=partial(_fail, error)))
    return files


def _fail(error: OSError) -> IO[bytes]:
    """Put an error off until the file is read, so that it lands in a student's row."""
    raise error


def _open(path: Path) -> IO[bytes]:
    if not path.is_file():
        raise OSError("not an ordinary file")
    return path.open("rb")


def in_zip(
    stream: IO[bytes], inside: tuple[str, ...] = (), encoding: str | None = None
) -> list[File]:
    """Everything in a zip but litter, as if it were the folder ``inside``."""
    try:
        archive = zipfile.ZipFile(stream)
    except Exception as error:
        raise Unreadable("is not a zip, or is a damaged one") from error
    if len(archive.infolist()) > MAX_FILES:
        raise Unreadable(f"holds more than the limit of {MAX_FILES} files")
    files = []
    for member in archive.infolist():
        # macOS writes names in UTF-8 without setting the flag that says so.
        flagged = member.flag_bits & 0x800
        raw = member.orig_filename.encode("utf-8" if flagged else "cp437")
        guessed = not encoding and decode(raw).encoding != "utf-8"
        # In a two-byte code page, a backslash may be the second half of a letter.
        separator = r"/|(?<![^\0-\x7f])\\" if guessed else r"/|\\"
        steps = re.split(separator, _text(raw, encoding or "cp850"))
        whole = tuple(step for step in steps if step not in ("", ".", ".."))
        # A folder that holds only litter is still somebody's.
        parts = tuple(takewhile(lambda step: not _LITTER.fullmatch(step), whole))
        if parts:
            is_file = steps[-1] and parts == whole
            opener = partial(_open_member, archive, member) if is_file else None
            outside = ".." in steps or not steps[0]
            facts = (member.file_size, member.date_time, opener, outside)
            files.append(File(inside + parts, *facts, encoding, guessed, zipped=True))
    return files


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise OSError("it needs a password")
    # zipfile inflates the other methods without a bound on the memory used.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise OSError("unusual compression: unzip it yourself")
    return archive.open(member)


def unzip(file: File) -> list[File]:
    """The contents of a zip that lies inside the export."""
    inside = (*file.parts[:-1], file.name[:-4])
    return [
        replace(
            m, attempt=file.attempt, sent=file.sent, late=file.late, prefix=file.prefix
        )
        for m in in_zip(io.BytesIO(file.read()), inside, file.encoding)
    ]


def _text(name: bytes, encoding: str | None) -> str:
    # macOS writes an accent as a character of its own.
    return unicodedata.normalize("NFC", decode(name, encoding).text)
