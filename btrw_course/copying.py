"""Write out the book's sources, and the packages that go with them."""

import shutil
import tempfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_PACKAGES = ("btrw_helpers", "btrw_site", "btrw_course")
# Where the wheel holds the book.
_PACKED = "btrw_course/_book"
_BOOK = ("book", "_config.yml", "_toc.yml", "LICENSE", "LICENSE-TEXT")
_LITTER = shutil.ignore_patterns("__pycache__", ".*")


def packaged_book() -> Path:
    """The folder with the book: inside an installed package, or a clone's root."""
    packed = _ROOT / _PACKED
    return packed if packed.is_dir() else _ROOT


def copy_book(destination: Path, source: Path | None = None) -> None:
    """Copy the package's book, or the one at ``source``, into a new or empty folder."""
    if destination.exists() and (
        not destination.is_dir() or any(destination.iterdir())
    ):
        raise ValueError(
            f"{destination} exists and is not an empty folder; name a new one"
        )
    for name in _BOOK:
        found = source if source and (source / name).exists() else packaged_book()
        _copy((name,), found, destination)


def package_files(book: Mapping[str, bytes]) -> dict[str, bytes]:
    """The packages' files as their wheel names them, with this book inside."""
    with tempfile.TemporaryDirectory() as scratch:
        _copy(_PACKAGES, _ROOT, Path(scratch))
        shutil.rmtree(Path(scratch, _PACKED), ignore_errors=True)
        files = _contents(Path(scratch))
    return files | {f"{_PACKED}/{name}": data for name, data in book.items()}


def book_files(source: Path) -> dict[str, bytes]:
    """What ``copy_book`` would write of the book at ``source``."""
    with tempfile.TemporaryDirectory() as scratch:
        copy_book(Path(scratch), source)
        return _contents(Path(scratch))


def _contents(folder: Path) -> dict[str, bytes]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def toolchain_advice() -> str:
    """What to install before the book can be built, or nothing if all is there."""
    wanted = (
        "jupyter-book",
        "sphinx-mathjax-offline",
        "sphinx-revealjs",
        "properdocs",
        "jupyterlab",
    )
    versions = {
        name: found.version
        for name in wanted
        for found in metadata.distributions(name=name)
    }
    if not versions.get("jupyter-book", "1.").startswith("1."):
        fault = (
            f"The book needs Jupyter Book 1, and you have {versions['jupyter-book']}"
        )
    elif missing := [name for name in wanted if name not in versions]:
        fault = f"To build and open the book you also need {', '.join(missing)}"
    else:
        return ""
    return (
        f'{fault}: run pip install ".[book]" in a clone of the book, or add the same '
        "extra to the wheel or git address that you installed."
    )


def _copy(names: tuple[str, ...], source: Path, destination: Path) -> None:
    for name in names:
        if not (source / name).exists():
            raise ValueError(f"{source} has no {name}, so it is not a whole checkout")
        if destination.resolve().is_relative_to((source / name).resolve()):
            raise ValueError(f"cannot copy {source / name} into itself")
    for name in names:
        _copy_writable(source / name, destination / name)


def _copy_writable(source: Path, target: Path) -> None:
    # shutil.copytree would carry over the modes of a read-only install.
    if source.is_dir():
        names = [child.name for child in source.iterdir()]
        for name in set(names) - _LITTER(source, names):
            _copy_writable(source / name, target / name)
    else:
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
