"""Run the notebooks side by side, and only those whose outputs could have changed.

MyST-NB's own cache looks at the code cells alone, so it would let a broken package
build green. Ours also looks at the package, at the files that lie beside the notebook,
and at the version of each library that was installed when it ran. A library installed
since then does not count: the notebook ran without it.
"""

import json
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

import btrw_helpers
from btrw_helpers._picture import MEDIUM_VARIABLE

from . import internals
from .digests import beside, digest, inside, installed

_MAX_KERNELS = 4
_KEPT_METADATA = ("language_info", "widgets")


def configure(app: Sphinx, config: Config) -> None:
    """A notebook names the kernel that last saved it, perhaps on another machine."""
    config.nb_kernel_rgx_aliases = {".*": "python3"}


def prepare(app: Sphinx) -> None:
    """Tell the kernels what to draw for, and open that medium's cache."""
    medium = "site" if app.builder.format == "html" else "print"
    # The kernels inherit these, so whoever builds has no variable to remember.
    os.environ[MEDIUM_VARIABLE], os.environ["BTRW_PROGRESS"] = medium, "0"
    # `jupyter-book clean` spares a folder of this name, unless it is given --all.
    folder = Path(app.outdir).parent / ".jupyter_cache" / medium
    package = Path(btrw_helpers.__file__).parent
    internals.replace_cache(partial(fill, folder, inside(package), installed()))


def share_out(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Read the chapters side by side, a core each. Sphinx gives each a run of pages."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else [0]
    count = min(len(cores), _MAX_KERNELS)
    pages[:] = [page for first in range(count) for page in pages[first::count]]
    internals.use_processes(app, count)


def write_alone(app: Sphinx, env: BuildEnvironment) -> None:
    """Some passes keep notes while a page is written, which a fork would lose."""
    internals.use_processes(app, 0)


def fill(
    folder: Path,
    package: str,
    libraries: list[str],
    notebook: NotebookNode,
    path: Path,
    execute: Callable[[], bool],
) -> None:
    """Give a notebook its outputs: those kept in ``folder``, if they still hold.

    ``package`` is a digest of the book's package. ``libraries`` is what is installed.
    """
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    code = [(cell.source, cell.metadata.get("tags")) for cell in cells]
    key = digest([package, code, beside(path)])
    file = folder / f"{path.stem}-{digest(str(path))[:8]}.json"
    try:
        kept = json.loads(file.read_text("utf-8"), object_hook=NotebookNode)
    except (OSError, ValueError):
        kept = {}
    if kept.get("key") == key and set(kept["libraries"]) <= set(libraries):
        notebook.metadata.update(kept["metadata"])
        for cell, (count, outputs) in zip(cells, kept["cells"], strict=True):
            cell.execution_count, cell.outputs = count, outputs
    elif execute():
        for cell in cells:
            cell.outputs = _joined(cell.outputs)
        made = {k: v for k, v in notebook.metadata.items() if k in _KEPT_METADATA}
        results = [(cell.execution_count, cell.outputs) for cell in cells]
        folder.mkdir(parents=True, exist_ok=True)
        kept = {"key": key, "libraries": libraries, "metadata": made, "cells": results}
        file.write_text(json.dumps(kept), "utf-8")


def _joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """A kernel may send a line in two parts, and MyST-NB would end the line at each."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and "name" in output and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined
