"""Turn an assignment's source into the notebook that students receive."""

import json
import logging
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils
from nbgrader.nbgraderformat import MetadataValidator

__all__ = ["handout", "read_source"]

_MARKER = re.compile(
    r"^\s*[#=]+\s*(begin|end)[ _-]*(solutions?|hidden[ _-]*tests?|mark[ _-]*scheme)",
    re.IGNORECASE | re.MULTILINE,
)
_REGIONS = ("SOLUTION", "HIDDEN TESTS", "MARK SCHEME")
_AUTOTEST = re.compile(r"^\s*#+\s*(HASHED )?AUTOTEST", re.MULTILINE)

# nbgrader logs the faulty cell before it raises; the exception is enough.
_SILENT = logging.Logger(__name__, level=logging.CRITICAL)


def read_source(source_notebook: Path) -> NotebookNode:
    """The lecturer's notebook, checked, with a repeatable id for every cell."""
    try:
        content = json.loads(source_notebook.read_bytes())
        for number, cell in enumerate(content["cells"]):
            cell.setdefault("id", f"cell-{number}")
        content["nbformat_minor"] = max(5, content["nbformat_minor"])
        notebook: NotebookNode = nbformat.v4.to_notebook(content)
        MetadataValidator().validate_nb(notebook)
    except Exception as error:
        reason = str(error).partition("\n")[0]
        raise ValueError(
            f"{source_notebook} is not a valid nbgrader notebook: {reason}"
        ) from error
    return notebook


def handout(source_notebook: Path) -> NotebookNode:
    """The notebook without its solutions, hidden tests, marking notes and outputs."""
    notebook = read_source(source_notebook)
    for number, cell in enumerate(notebook.cells, start=1):
        _check_markers(cell.source, f"{source_notebook}, cell {number}")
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
            raise ValueError(f"{source_notebook}: {error}") from error
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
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
