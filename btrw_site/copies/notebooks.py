"""A chapter or a handout that reads in any viewer, and runs where nothing is set up."""

import copy
import re
from collections.abc import Callable

import nbformat
from nbformat import NotebookNode

from btrw_course.edition import KERNEL
from btrw_helpers._picture import MIME_TYPE, opening

from ..finding.entries import fragment
from . import wheel

SETUP_ID = "btrw-setup"
_SETUP = """\
# This installs the book's package if it is missing, and otherwise does nothing.
import importlib.util
import os

if not importlib.util.find_spec("btrw_helpers"):
    wheel = "{wheel}"  # from the book's page "Run it yourself"
    nearby = [up + wheel for up in ("", "../", "../../") if os.path.exists(up + wheel)]
    source = nearby[0] if nearby else "{site}" + wheel
    %pip install --quiet "{{source}}"
    importlib.invalidate_caches()
    if not importlib.util.find_spec("btrw_helpers"):
        raise ImportError(f"Put {{wheel}} beside this notebook, and run it again.")
    print("Installed. If no explorers show in JupyterLab, save and reload the page.")"""
_LINK = re.compile(
    r"(?<=[][])([^][]*)\]\((?:\.\./\.\./book/)?([\w-]+)\.(?:ipynb|md)(#[^)\s]*)?\)"
)


def runnable(notebook: NotebookNode, site: str, *, alone: bool) -> NotebookNode:
    """A copy with its pictures, and a first cell that installs the package.

    ``notebook`` is a handout, or a chapter as the site's build ran it. ``site`` is the
    site's address. A copy that travels ``alone`` links there, and not to its siblings.
    """

    def address(link: re.Match[str]) -> str:
        words, page, anchor = link.groups()
        return f"{words}]({site}book/{page}.html{anchor or fragment(page, words)})"

    def relinked(text: str) -> str:
        return _LINK.sub(address, text) if alone else text

    cells = [copy.deepcopy(c) for c in notebook.cells if c.get("id") != SETUP_ID]
    for cell in cells:
        cell.metadata.pop("execution", None)
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            cell.source = relinked(cell.source)
        elif cell.cell_type == "code":
            # Only JupyterLab can fold a stored output, so an answer is left out.
            shown = [] if "solution" in tags else cell.outputs
            cell.outputs = [new for old in shown for new in _plain(old, relinked)]
    setup = nbformat.v4.new_code_cell(
        _SETUP.format(wheel=wheel.NAME, site=site),
        id=SETUP_ID,
        metadata={"tags": ["remove-cell"]},
    )
    kept = {k: v for k, v in notebook.metadata.items() if k != "widgets"}
    kept["kernelspec"] = dict(KERNEL)
    return nbformat.v4.new_notebook(
        cells=[setup, *cells], metadata={**kept, "btrw": {"site": site}}
    )


def _plain(output: NotebookNode, relinked: Callable[[str], str]) -> list[NotebookNode]:
    """The site's kind of picture as an ordinary image and a caption."""
    picture = output.get("data", {}).get(MIME_TYPE)
    if picture is None:
        return [output]
    moves = picture["controls"] or "piece" in picture
    caption = relinked(picture["caption"]) + (
        " *Run this cell to get the controls.*" if moves else ""
    )
    image = {
        "image/png": picture["frames"][opening(picture)],
        "text/plain": picture["alt"],
    }
    size = {"image/png": {"width": 630, "alt": picture["alt"]}}
    return [
        nbformat.v4.new_output("display_data", image, metadata=size),
        nbformat.v4.new_output("display_data", {"text/markdown": caption}),
    ]
