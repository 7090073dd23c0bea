"""Find the assignments' sources, and the checkout that holds them."""

import re
from pathlib import Path

__all__ = [
    "choose",
    "find_checkout",
    "find_sources",
    "sources_in",
    "spellings",
    "support_files",
    "tree",
]


def find_sources(source: Path | None) -> dict[str, Path]:
    """The name and source notebook of each assignment that may be graded.

    That includes the withheld ones, since a lecturer may withhold one after setting it.

    ``source`` is a checkout, or its ``assignments`` or ``assignments/source`` folder.
    Without it, look in the checkout round the working folder, then round this package.
    """
    folder = _find_folder(source)
    found = sources_in(folder)
    if folder.name in ("source", "withheld"):
        for beside in ("source", "withheld"):
            found = sources_in(folder.with_name(beside)) | found
    if found:
        return dict(sorted(found.items()))
    raise _nothing(source)


def _find_folder(source: Path | None) -> Path:
    if source is None:
        roots = [Path.cwd(), *Path.cwd().parents, Path(__file__).resolve().parents[2]]
        folders = [root / "assignments" / "source" for root in roots]
    else:
        folders = [source / "assignments" / "source", source / "source", source]
    for folder in map(Path.resolve, folders):
        # A clone whose assignments are all withheld is still the one that is meant.
        is_clones = folder.match("assignments/source") and folder.is_dir()
        if is_clones or sources_in(folder):
            return folder
    raise _nothing(source)


def _nothing(source: Path | None) -> ValueError:
    problem = f"{source} holds no assignments" if source else "found no assignments"
    return ValueError(f"{problem}; give --source a clone of the book's repository")


def sources_in(folder: Path) -> dict[str, Path]:
    """The notebooks that are named as their folders are."""
    paths = sorted(folder.resolve().glob("*/*.ipynb"))
    return {path.stem: path for path in paths if path.stem == path.parent.name}


def choose(source: Path | None, names: list[str]) -> dict[str, Path]:
    """The named assignments, or with no names all, if none is misplaced."""
    folder = _find_folder(source)
    sources = sources_in(folder)
    # The shell may have completed a name to the folder or the notebook.
    names = [Path(name).name.removesuffix(".ipynb") for name in names]
    strays = [
        path
        for path in sorted([*folder.glob("*.ipynb"), *folder.glob("[!.]*/*.ipynb")])
        if path.parent.name not in sources or path.parent == folder
        if not names or {path.stem, path.parent.name} & set(names) - set(sources)
    ]
    for path in strays:
        name = path.stem if path.parent == folder else path.parent.name
        raise ValueError(
            f"{path} is no assignment until it is {folder / name / name}.ipynb; "
            f"rename it, or move it out of {folder.name}"
        )
    for name in set(names) - set(sources):
        if (withheld := folder.with_name("withheld") / name).is_dir():
            raise ValueError(f"{name} is withheld; move {withheld} into {folder}")
        raise ValueError(f"no assignment is called {name}; try {', '.join(sources)}")
    return {name: sources[name] for name in names or sources}


def find_checkout(source: Path | None) -> Path:
    """The checkout whose assignments ``find_sources`` finds."""
    folder = _find_folder(source)
    root = folder.parent.parent
    if not (folder.match("assignments/source") and (root / "book").is_dir()):
        raise ValueError(
            f"found no book beside {folder}; a release needs --source to be "
            "a whole clone of the book's repository"
        )
    return root


def spellings(assignment: str) -> str:
    """A pattern for the ways people type its name: 01-model, 01 model, 01model."""
    return "[ _-]?".join(map(re.escape, re.split("[ _-]", assignment)))


def tree(folder: Path) -> dict[Path, bytes]:
    """The files in a folder, by relative path, without hidden files and caches."""
    files = (path.relative_to(folder) for path in sorted(folder.rglob("*")))
    return {
        path: (folder / path).read_bytes()
        for path in files
        if (folder / path).is_file()
        and not any(part.startswith((".", "__pycache__")) for part in path.parts)
    }


def support_files(source_notebook: Path) -> dict[Path, bytes]:
    """The data and modules beside an assignment, which students also receive."""
    files = tree(source_notebook.parent)
    # An editor's backup, such as 01-model.ipynb.bak, holds the solutions too.
    return {path: data for path, data in files.items() if ".ipynb" not in path.name}
