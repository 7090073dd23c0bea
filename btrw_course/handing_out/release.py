"""``btrw release``: write the folder that becomes the class's repository."""

import json
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from nbformat import NotebookNode

from .. import disk
from ..copying import write_binder_files
from ..edition import Edition
from .course import choose, find_checkout, support_files, tree
from .handouts import handout
from .listing import Entry
from .pages import for_class

__all__ = ["release"]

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
.venv/bin/python -m pip install -r requirements.txt
.venv/bin/python -m jupyterlab
```

On Windows, in PowerShell or the Command Prompt:

```bat
py -m venv .venv
.venv\\Scripts\\python -m pip install -r requirements.txt
.venv\\Scripts\\python -m jupyterlab
```

Next time you need only the last line. If the pinned versions do not serve your
machine, write `-e ".[book]"` in place of `-r requirements.txt`.
"""


def release(
    out: Path, source: Path | None, *, force: bool, check: Callable[[list[Path]], None]
) -> str:
    """Write the class's folder, unless ``check`` raises, and say what it holds."""
    sources = choose(source, [])
    checkout = find_checkout(source)
    _check_destination(out, checkout)
    edition = Edition(checkout)
    handouts = {name: handout(path) for name, path in sources.items()}
    kept = {n: h for n, h in handouts.items() if Entry.of(n, h).belongs(edition)}
    files = _contents(checkout, sources, kept)
    changed = [
        path
        for path, data in files.items()
        if (out / path).exists() and (out / path).read_bytes() != data
    ]
    if changed and not force:
        others = f" and {len(changed) - 1} other files" if changed[1:] else ""
        raise ValueError(
            f"this would overwrite {out / changed[0]}{others}; "
            "name a new folder, or pass --force"
        )
    check([sources[name] for name in kept])
    for path, data in files.items():
        disk.write(out / path, data)
    count = f"{len(kept)} handout{'s' * (len(kept) != 1)}"
    lines = [f"Wrote the chapters, the helpers and {count} to {out}"]
    if dropped := [name for name in sources if name not in kept]:
        lines.append(f"Left out with their chapters: {', '.join(dropped)}")
    if stale := _left_behind(out, files):
        lines.append(
            "Still there, though no part of this release (delete what the class "
            f"should not have): {', '.join(stale)}"
        )
    return "\n".join(lines)


def _left_behind(out: Path, files: dict[Path, bytes]) -> list[str]:
    """What an earlier release may have written, and this one does not."""
    ours = {folder for path in files for folder in (path, *path.parents)}
    there = (p for part in ("assignments", "book") for p in out.glob(f"{part}/[!.]*"))
    paths = sorted(path.relative_to(out) for path in there)
    return [path.as_posix() for path in paths if path not in ours]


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


def _contents(
    checkout: Path, sources: dict[str, Path], handouts: dict[str, NotebookNode]
) -> dict[Path, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        write_binder_files(checkout, Path(scratch))
        files = tree(Path(scratch))
    edition = Edition(checkout)
    files |= for_class(checkout, handouts)
    for name in handouts:
        folder = Path("assignments", name)
        files |= {folder / path: d for path, d in support_files(sources[name]).items()}
    contents = [
        f"- [{_title(edition, path, files[path])}]({quote(path.as_posix())})"
        for page in edition.pages
        for path in (Path(f"{page}.ipynb"), Path(f"{page}.md"))
        if path in files
    ]
    links = [
        f"- [{Entry.of(name, notebook).title}]"
        f"(assignments/{quote(name)}/{quote(name)}.ipynb)"
        for name, notebook in handouts.items()
    ]
    files[Path("README.md")] = _README.format(
        title=edition.title,
        contents="\n".join(contents),
        assignments="\n".join(links) or "None is set at present.",
    ).encode()
    return files


def _title(edition: Edition, path: Path, data: bytes) -> str:
    text = data.decode()
    if path.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        prose = ("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        text = "\n".join(prose)
    heading = re.search(r"^# +(.+)", text, re.MULTILINE)
    number = edition.chapter(path.with_suffix("").as_posix())
    return f"Chapter {number}. " * bool(number) + (heading[1] if heading else path.stem)
