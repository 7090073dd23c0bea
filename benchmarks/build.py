"""How long the site takes: from nothing, and after one sentence has changed."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat

from btrw_course.copying import copy_book

from .measure import Row, duration


def _build(folder: Path) -> float:
    program = Path(sys.executable).with_name("jupyter-book")
    start = time.perf_counter()
    subprocess.run([program, "build", folder], check=True, capture_output=True)
    return time.perf_counter() - start


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        copy_book(folder := Path(scratch))
        cold = _build(folder)
        chapter = nbformat.read(path := folder / "book/03-martingales.ipynb", 4)
        chapter.cells[0].source += " Here is one more sentence."
        nbformat.write(chapter, path)
        warm = _build(folder)
    yield "Building the site from nothing, by the clock", duration(cold), ""
    yield "… after a change to prose", f"{duration(warm)}, {warm / cold:.0%}", "25%"
