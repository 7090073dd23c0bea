"""Keep book/handouts in step with the assignments' sources.

The site and the wheel offer these copies, since they must not hold the solutions.
"""

import base64
import json
import textwrap
import zlib
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .course import sources_in, support_files
from .handouts import handout
from .listing import MADE_FROM, source_digest

__all__ = ["FILES_ID", "last_handout", "offer", "standalone"]

# While an assignment is withheld, its last handout waits in its folder under this name.
_SET_ASIDE = ".handout"
FILES_ID = "btrw-files"
_UNPACK = """\
# @title Run this cell first: it writes the assignment's files beside the notebook.
def unpack(name, packed):
    import base64
    import pathlib
    import zlib

    path = pathlib.Path(name)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(zlib.decompress(base64.b64decode(packed)))

"""


def standalone(source_notebook: Path) -> NotebookNode:
    """The handout as one file: a folded cell carries any files that go with it."""
    notebook, calls = handout(source_notebook), []
    for path, data in support_files(source_notebook).items():
        packed = textwrap.fill(base64.b64encode(zlib.compress(data, 9)).decode(), 84)
        name = path.as_posix()
        calls.append(f'\nunpack(\n    "{name}",\n    """\n{packed}\n""",\n)')
    if calls:
        # JupyterLab folds a cell by the first of these, and Colab by the second.
        folded = {"jupyter": {"source_hidden": True}, "cellView": "form"}
        source = _UNPACK + "".join(calls) + "\ndel unpack"
        cell = nbformat.v4.new_code_cell(source, id=FILES_ID, metadata=folded)
        kinds = [cell.cell_type for cell in notebook.cells] + ["code"]
        notebook.cells.insert(kinds.index("code"), cell)
    return notebook


def last_handout(source_notebook: Path) -> Path | None:
    """The handout that was last made from this source, if there is one."""
    checkout = source_notebook.parent.parent.parent.parent
    in_book = checkout / "book" / "handouts" / source_notebook.name
    paths = (in_book, source_notebook.with_name(_SET_ASIDE))
    return next((path for path in paths if path.is_file()), None)


def offer(checkout: Path, names: list[str] | None = None) -> list[str]:
    """Write these handouts, or all; remove those with no source; say what changed."""
    sources = sources_in(checkout / "assignments" / "source")
    folder, lines = checkout / "book" / "handouts", []
    for name in sources if names is None else names:
        path = folder / f"{name}.ipynb"
        notebook = standalone(sources[name])
        notebook.metadata[MADE_FROM] = source_digest(sources[name])
        text = nbformat.writes(notebook) + "\n"
        if not path.exists() or json.loads(path.read_bytes()) != json.loads(text):
            lines.append(f"{'Renewed' if path.exists() else 'Added'} {name}")
            folder.mkdir(exist_ok=True)
            path.write_bytes(text.encode())
        sources[name].with_name(_SET_ASIDE).unlink(missing_ok=True)
    for path in sorted(folder.glob("*.ipynb")):
        if path.stem not in sources:
            withheld = checkout / "assignments" / "withheld" / path.stem
            if withheld.is_dir():
                path.replace(withheld / _SET_ASIDE)
            else:
                path.unlink()
            lines.append(f"Removed {path.stem}")
    return [f"{line} in book/handouts, the site's copies." for line in lines]
