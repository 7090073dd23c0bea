"""Each chapter as a student first meets it: one core, and nothing compiled yet."""

import json
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from .measure import ROOT, Row, duration, megabytes

_BEFORE = """
import ipywidgets as _ipywidgets
_widgets = []
_ipywidgets.Widget.on_widget_constructed(_widgets.append)
"""
_AFTER = f"""
import sys as _sys
_sys.path.append({str(ROOT)!r})
from benchmarks.explorers import describe as _describe
print(_describe(_widgets))
"""


@contextmanager
def _one_core() -> Iterator[None]:
    """Pin this process, and so the kernels that it starts, where the system allows."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def run(path: Path) -> tuple[float, dict[str, Any]]:
    """A notebook's wall time, and what `explorers.describe` finds in its kernel."""
    book = nbformat.read(path, as_version=4)
    before, after = map(nbformat.v4.new_code_cell, (_BEFORE, _AFTER))
    book.cells = [before, *book.cells, after]
    ends = []

    def note(cell: Any, **_: Any) -> None:
        if cell is after:
            ends.append(time.perf_counter())

    client = NotebookClient(
        book,
        timeout=None,
        kernel_name="python3",
        store_widget_state=False,
        on_cell_start=note,
    )
    with tempfile.TemporaryDirectory() as folder, _one_core():
        settings = {"NUMBA_CACHE_DIR": folder, "NUMBA_NUM_THREADS": "1"}
        start = time.perf_counter()
        client.execute(cwd=folder, env=os.environ | settings)
    printed = "".join(o.text for o in after.outputs if o.get("name") == "stdout")
    return ends[0] - start, json.loads(printed.splitlines()[-1])


def rows() -> Iterator[Row]:
    runs = [run(path) for path in sorted(ROOT.glob("book/*.ipynb"))]
    seconds, peak = max(r[0] for r in runs), max(r[1]["peak"] for r in runs)
    redraw = max(statistics.median(t) for _, found in runs for t in found["explorers"])
    what = "The slowest chapter on one core, with nothing compiled, by the clock"
    yield what, duration(seconds), "20 s"
    yield "… the most memory that any takes", megabytes(peak), "450 MB"
    yield "… the slowest explorer's median redraw", duration(redraw), "150 ms"
