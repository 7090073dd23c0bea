"""``btrw release``: write the folder that becomes the class's repository."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

from .. import disk
from ..edition import Edition
from ..problems.markup import counted
from ..tailoring import FRONT_PAGE
from . import rule
from .course import choose, find_checkout, sources_in, support_files
from .handouts import handout
from .installing import students_package
from .listing import Listed
from .pages import for_class

__all__ = ["release"]

# A digest of each file that was written, by which a later release knows its own work.
_RECORD = Path(".btrw-release.json")
_HANDOUTS = Path("assignments")
_README = """\
# {title}

## The book

{contents}

Run a notebook's cells to see its figures.

## Assignments

{assignments}

Replace each `YOUR CODE HERE` and `YOUR ANSWER HERE`. You may add cells. Before you
hand in, choose **Kernel > Restart Kernel and Run All Cells**, save, and download the
notebook. Hand in that one `.ipynb` file, not a PDF. Hidden tests will try your
functions on other inputs.

**Binder forgets your work** when its session ends, which can be after ten idle
minutes. Download your notebook often, and upload it to carry on.

## On your own computer

You need Python 3.11 or later. In this folder, on macOS or Linux:

```sh
python3 -m venv .venv
.venv/bin/python -m pip install -r requirements.txt jupyterlab
.venv/bin/python -m jupyterlab
```

On Windows, in PowerShell or the Command Prompt:

```bat
py -m venv .venv
.venv\\Scripts\\python -m pip install -r requirements.txt jupyterlab
.venv\\Scripts\\python -m jupyterlab
```

Next time you need only the last line. If you have Jupyter already, run
`pip install -e .` where it is installed: that adds only what the notebooks import.
If the pinned versions do not serve your machine, write `-e .` in place of
`-r requirements.txt`.
"""


def release(
    out: Path,
    source: Path | None,
    names: list[str],
    *,
    force: bool,
    check: Callable[[list[Path]], None],
) -> str:
    """Write the class's folder, unless ``check`` raises, and say what it holds.

    It gets the named assignments, or with no names all that the edition keeps. With
    names, the handouts of earlier weeks stay as they are.
    """
    sources = choose(source, names)
    edition = Edition(find_checkout(source))
    _check_destination(out, edition.root)
    handouts = {name: handout(path) for name, path in sources.items()}
    new = {n: h for n, h in handouts.items() if Listed.of(n, h).belongs(edition)}
    dropped = ", ".join(name for name in sources if name not in new)
    if names and dropped:
        raise ValueError(f"{dropped} goes with a chapter that _toc.yml leaves out")
    for name in new:
        if fault := rule.half_changed(sources[name]):
            raise ValueError(f"nothing was written. In {name}, {fault}")

    there = sources_in(out / _HANDOUTS) if names else {}
    earlier = {name: _read(path) for name, path in there.items() if name not in new}
    files = _contents(edition, dict(sorted((earlier | new).items())))
    files = {path: d for path, d in files.items() if _assignment(path) not in earlier}
    for name in new:
        support = support_files(sources[name])
        files |= {_HANDOUTS / name / path: data for path, data in support.items()}
    differing = _differing(out, files)
    mended = sorted(set(filter(None, map(_assignment, differing))))
    if not force:
        _refuse_a_new_rule(out, {name: new[name] for name in mended})
        _refuse_to_overwrite(out, differing, mended)
    check([sources[name] for name in new])
    _write(out, files)

    count = counted(len(new), "handout")
    lines = [f"Wrote the chapters, the helpers and {count} to {out}"]
    if mended:
        lines.append(
            f"Replaced the class's copy of {', '.join(mended)}. Tell them what "
            "changed: a student who has already begun may not get it."
        )
    if earlier:
        lines.append(f"Kept from earlier weeks: {', '.join(earlier)}")
    if dropped:
        lines.append(f"Left out with their chapters: {dropped}")
    if stale := _left_behind(out, [*files, *(_HANDOUTS / name for name in earlier)]):
        lines.append(
            "Still there, though no part of this release (delete what the class "
            f"should not have): {', '.join(stale)}"
        )
    return "\n".join(lines)


def _read(path: Path) -> NotebookNode:
    try:
        return nbformat.reads(path.read_bytes(), 4)
    except ValueError as error:
        raise ValueError(f"{path} is not a notebook: {error}") from None


def _assignment(path: Path) -> str:
    """The assignment that a file of the release belongs to, or nothing."""
    return path.parts[1] if path.is_relative_to(_HANDOUTS) else ""


def _digest(data: bytes) -> str:
    # On Windows, git may change the ends of the lines.
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _recorded(out: Path) -> dict[str, str]:
    """The last release's digests. Without them, we only ask more often."""
    try:
        return dict(json.loads((out / _RECORD).read_bytes())["files"])
    except (OSError, ValueError, KeyError):
        return {}


def _differing(out: Path, files: dict[Path, bytes]) -> dict[Path, str]:
    """The files in ``out`` that would change, each with its present digest."""
    found = {p: _digest((out / p).read_bytes()) for p in files if (out / p).exists()}
    return {path: old for path, old in found.items() if old != _digest(files[path])}


def _refuse_a_new_rule(out: Path, handouts: dict[str, NotebookNode]) -> None:
    """A new rule is no mend: the new tests would fail work that follows the old one."""
    for name, path in sources_in(out / _HANDOUTS).items():
        if name not in handouts:
            continue
        if code := ", ".join(rule.differences(_read(path), handouts[name])):
            raise ValueError(
                f"the class already has {name} with another rule ({code} has "
                "changed), so nothing was written. Work that follows the old rule "
                "would lose marks. If anyone has begun, undo your change and run "
                f"btrw renew {name}. If nobody has, pass --force"
            )


def _refuse_to_overwrite(
    out: Path, differing: dict[Path, str], handouts: list[str]
) -> None:
    """Stop at a handout that the class already has, and at a file edited in ``out``."""
    recorded = _recorded(out)
    edited = [
        str(out / path)
        for path, digest in differing.items()
        if not _assignment(path) and recorded.get(path.as_posix()) != digest
    ]
    others = f" and {len(edited) - 3} other files" if edited[3:] else ""
    listed = ", ".join(edited[:3]) + others
    if handouts:
        also = f", which will also overwrite {listed}" if edited else ""
        raise ValueError(
            f"the class already has another version of {', '.join(handouts)}, so "
            f"nothing was written. To send yours as a mend, pass --force{also}"
        )
    if edited:
        raise ValueError(
            f"this would overwrite {listed}; name a new folder, or pass --force"
        )


def _write(out: Path, files: dict[Path, bytes]) -> None:
    for path, data in files.items():
        disk.write(out / path, data)
    digests = {path.as_posix(): _digest(data) for path, data in files.items()}
    record = {"format": 1, "files": _recorded(out) | digests}
    disk.write(out / _RECORD, json.dumps(record, indent=1, sort_keys=True).encode())


def _left_behind(out: Path, ours: list[Path]) -> list[str]:
    """What an earlier release may have written, and this one does not."""
    wanted = {folder for path in ours for folder in (path, *path.parents)}
    patterns = ("assignments/[!.]*", "book/[!.]*", "btrw_site", "btrw_course")
    there = sorted(p.relative_to(out) for name in patterns for p in out.glob(name))
    return [path.as_posix() for path in there if path not in wanted]


def _check_destination(out: Path, checkout: Path) -> None:
    target = out.resolve()
    if target.exists() and not target.is_dir():
        raise ValueError(f"{out} is a file; name a folder")
    solutions = Path("assignments", "source")
    if (checkout / solutions).is_relative_to(target) or (target / solutions).exists():
        raise ValueError(f"{out} holds the solutions; name another folder")
    for part in ("assignments/source", "book", "btrw_helpers"):
        if target.is_relative_to(checkout / part):
            raise ValueError(f"{out} is inside the sources; name another folder")


def _contents(edition: Edition, handouts: dict[str, NotebookNode]) -> dict[Path, bytes]:
    files = students_package(edition.root) | for_class(edition.root, handouts)
    contents = [
        f"- [{_title(edition, page)}]({quote(path.as_posix())})"
        for page in edition.pages
        for path in (Path(f"{page}.ipynb"), Path(f"{page}.md"))
        if path in files
    ]
    links = [
        f"- [{Listed.of(name, notebook).title}]"
        f"(assignments/{quote(name)}/{quote(name)}.ipynb)"
        for name, notebook in handouts.items()
    ]
    files[Path("README.md")] = _README.format(
        title=edition.title,
        contents="\n".join(contents),
        assignments="\n".join(links) or "None is set at present.",
    ).encode()
    return files


def _title(edition: Edition, page: str) -> str:
    if number := edition.chapter(page):
        return f"Chapter {number}. {edition.heading(page)}"
    return edition.title if page == FRONT_PAGE else edition.heading(page)
