"""``btrw release``: write the folder that becomes the class's repository."""

import re
import tempfile
from pathlib import Path

import nbformat

from btrw_site.copies.sources import write_binder_files

from .course import find_checkout, find_sources, support_files, tree
from .handouts import handout

__all__ = ["release"]

_README = """\
# The bold and timorous random walk

The chapters are in [book/](book/index.md). Begin with
[chapter 1](book/01-model.ipynb).

## Assignments

{assignments}

Replace each `YOUR CODE HERE` and `YOUR ANSWER HERE`. You may add cells. Before you
hand in, choose **Kernel > Restart Kernel and Run All Cells**, save, and download the
notebook. Hand in that one `.ipynb` file, not a PDF. Hidden tests will try your
functions on other inputs.

**Binder forgets your work** when its session ends, which can be after ten idle
minutes. Download your notebook often, and upload it to carry on.

## On your own computer

With Python 3.11 or later, in this folder:

```sh
python3 -m venv .venv
. .venv/bin/activate    # on Windows: .venv\\Scripts\\activate
pip install -r requirements.txt
jupyter lab
```

If those pins do not serve your machine, use `pip install -e ".[book]"`.
"""


def release(out: Path, source: Path | None, *, force: bool) -> str:
    """Write the class's folder, and say what it holds."""
    sources = find_sources(source)
    checkout = find_checkout(sources)
    _check_destination(out, checkout)
    files = _contents(checkout, sources)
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
    for path, data in files.items():
        (out / path).parent.mkdir(parents=True, exist_ok=True)
        (out / path).write_bytes(data)
    return f"Wrote the chapters, the helpers and {len(sources)} handouts to {out}"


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


def _contents(checkout: Path, sources: dict[str, Path]) -> dict[Path, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        write_binder_files(checkout, Path(scratch))
        files = tree(Path(scratch))
    for path, data in tree(checkout / "book").items():
        # The site's copies would be stale if the lecturer has altered an assignment.
        if path.parts[0] != "handouts":
            is_list = path == Path("assignments.md")
            files["book" / path] = _relink(data, sources) if is_list else data
    for name, notebook in sources.items():
        folder = Path("assignments", name)
        files |= {folder / path: d for path, d in support_files(notebook).items()}
        text = nbformat.writes(handout(notebook)) + "\n"
        files[folder / notebook.name] = text.encode()
    links = (f"- [{name}](assignments/{name}/{name}.ipynb)" for name in sources)
    files[Path("README.md")] = _README.format(assignments="\n".join(links)).encode()
    return files


def _relink(page: bytes, sources: dict[str, Path]) -> bytes:
    """Point the list of assignments at the handouts that are being released."""

    def link(match: re.Match[str]) -> str:
        text, name = match.groups()
        address = f"../assignments/{name}/{name}.ipynb"
        return f"[{text}]({address})" if name in sources else "not set"

    pattern = r"\[([^]]*)\]\(handouts/([\w.-]+)\.ipynb\)"
    return re.sub(pattern, link, page.decode()).encode()
