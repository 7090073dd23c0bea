"""Write whole files only, and let one run at a time have a grade folder."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

__all__ = ["locked", "move", "on_disk", "unused", "write"]


def on_disk(name: str) -> str:
    """A file's name in UTF-8, even in a locale that has only ASCII."""
    return os.fsdecode(name.encode())


def unused(path: Path) -> Path:
    """The first of name-1.ext, name-2.ext, … that does not exist."""
    numbered = (path.with_stem(f"{path.stem}-{n}") for n in count(1))
    return next(other for other in numbered if not other.exists())


def write(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that an interrupt never leaves half of it."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def move(path: Path, place: Path) -> None:
    """Move a file or a folder in one step, replacing any file that is there."""
    try:
        place.parent.mkdir(parents=True, exist_ok=True)
        path.replace(place)
    except OSError as error:
        raise _unwritable(place, error) from error


def _unwritable(path: Path, error: OSError) -> ValueError:
    cause = error.strerror or str(error)
    if isinstance(error, FileExistsError):
        cause = f"{error.filename} is a file, not a folder"
    elif isinstance(error, PermissionError) and path.suffix in (".csv", ".xlsx"):
        cause += "; if a spreadsheet has it open, close it and try again"
    return ValueError(f"cannot write {path}: {cause}")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Have the folder to ourselves. The system lets go of it if we are killed."""
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise ValueError(
            f"another btrw grade is at work in {folder}; let it finish, or stop it"
        ) from None
    except OSError as error:
        raise _unwritable(folder, error) from error
    try:
        yield
    finally:
        lock.release()
