"""Turn an assignment's source into the notebook that students receive."""

import json
import logging
import re
from copy import deepcopy
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils
from nbgrader.nbgraderformat import MetadataValidator

from ..edition import KERNEL
from .labels import DERIVED, is_oral, label

__all__ = ["blanked", "handout", "labelled", "places", "read_source"]

_MARKER = re.compile(
    r"^\s*[#=]+\s*(begin|end)[ _-]*(solutions?|hidden[ _-]*tests?|mark[ _-]*scheme)",
    re.IGNORECASE | re.MULTILINE,
)
_REGIONS = ("SOLUTION", "HIDDEN TESTS", "MARK SCHEME")
_AUTOTEST = re.compile(r"^\s*#+\s*(HASHED )?AUTOTEST", re.MULTILINE)
_PLACEHOLDER = re.compile(r"^\s*(# YOUR CODE|YOUR ANSWER) HERE$", re.MULTILINE)


# nbgrader logs the faulty cell before it raises; the exception is enough.
_SILENT = logging.Logger(__name__, level=logging.CRITICAL)


def labelled(source_notebook: Path) -> NotebookNode:
    """Every cell of the lecturer's notebook, with nbgrader's metadata and an id."""
    try:
        content = json.loads(source_notebook.read_bytes())
        content["nbformat_minor"] = max(5, content["nbformat_minor"])
        for cell in content["cells"]:
            cell["metadata"] = cell.get("metadata") or {}
        notebook: NotebookNode = nbformat.v4.to_notebook(content)
        texts = [cell.source for cell in notebook.cells]
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"{source_notebook} is not a notebook: {error}") from error
    # A handout has lost its hidden tests, and would give their marks to everyone.
    whole = "\n".join(texts)
    if _PLACEHOLDER.search(whole) and "BEGIN SOLUTION" not in whole:
        raise ValueError(
            f"{source_notebook} is a handout; give --source the clone that holds "
            "the solutions"
        )
    try:
        for number, text in enumerate(texts, start=1):
            _check_markers(text, f"cell {number}")
        label(notebook.cells)
    except ValueError as error:
        raise ValueError(f"{source_notebook}, {error}") from error
    try:
        MetadataValidator().validate_nb(notebook)
    except Exception as error:
        reason = str(error).partition("\n")[0]
        raise ValueError(
            f"{source_notebook} is not a valid nbgrader notebook: {reason}"
        ) from error
    return notebook


def places(source_notebook: Path) -> dict[str, str]:
    """How to tell the lecturer of each cell, by its id: "cell 9 (q2_a)"."""
    places = {}
    for number, cell in enumerate(labelled(source_notebook).cells, start=1):
        name = cell.metadata.get("nbgrader", {}).get("grade_id")
        places[cell.id] = f"cell {number}" + (f" ({name})" if name else "")
    return places


def read_source(source_notebook: Path) -> NotebookNode:
    """An ordinary nbgrader source, with a cell for each cell of the handout."""
    notebook = labelled(source_notebook)
    notebook.cells = [
        cell
        for cell in notebook.cells
        if not is_oral(cell) and (cell.source.strip() or "nbgrader" in cell.metadata)
    ]
    return notebook


def handout(source_notebook: Path) -> NotebookNode:
    """The notebook without its solutions, hidden tests, marking notes and outputs."""
    return blanked(read_source(source_notebook), source_notebook)


def blanked(source: NotebookNode, path: Path) -> NotebookNode:
    """The handout of a source that has already been read, from ``path``."""
    notebook = deepcopy(source)
    # An editor may have saved the name of a kernel that only the lecturer has.
    notebook.metadata.kernelspec = nbformat.from_dict(KERNEL)
    notebook.metadata.pop("widgets", None)
    resources: dict[str, object] = {}
    for step in (
        preprocessors.LockCells(),
        preprocessors.ClearSolutions(log=_SILENT),
        preprocessors.ClearOutput(),
        preprocessors.ClearHiddenTests(),
        preprocessors.ClearMarkScheme(enforce_metadata=False),
        preprocessors.ComputeChecksums(),
    ):
        try:
            notebook, resources = step.preprocess(notebook, resources)
        except RuntimeError as error:
            raise ValueError(f"{path}: {error}") from error
    for cell in notebook.cells:
        for key in ("execution", "outputId", "executionInfo", DERIVED):
            cell.metadata.pop(key, None)
        if utils.is_solution(cell):
            cell.pop("attachments", None)
    return notebook


def _check_markers(source: str, where: str) -> None:
    """nbgrader passes over a misspelt or lone marker, and hands out what it guards."""
    if _AUTOTEST.search(source):
        raise ValueError(f"{where}: AUTOTEST needs nbgrader's own commands")
    markers = [found[0].strip("#= \t\r\n") for found in _MARKER.finditer(source)]
    for region in _REGIONS:
        pair = [f"BEGIN {region}", f"END {region}"]
        own = [marker for marker in markers if marker in pair]
        markers = [marker for marker in markers if marker not in pair]
        if own != pair * (len(own) // 2):
            raise ValueError(f"{where}: {' and '.join(pair)} must come in pairs")
    if markers:
        raise ValueError(f"{where}: nbgrader does not know the marker {markers[0]!r}")
