"""How long ``btrw grade`` takes over a class, on the first assignment.

Set ``BTRW_BASELINE`` to another installation's ``btrw`` to time that as well.
"""

import compileall
import csv
import os
import shutil
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

import nbformat
from openpyxl import Workbook, load_workbook

from btrw_course.handing_out.handouts import handout, read_source
from btrw_course.running.confinement import obstacle

from .measure import ROOT, Row, duration

NAME = "01-model"
SOURCE = ROOT / "assignments" / "source" / NAME / f"{NAME}.ipynb"
BTRW = [sys.executable, "-m", "btrw_helpers.cli"]
# As in an activated environment: nbgrader looks for alembic on the path.
PATH = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
# The assignment has this many answers, and each student leaves one of them blank.
_KINDS = sum(
    bool(c.metadata.nbgrader.get("solution")) for c in read_source(SOURCE).cells
)


def _submission(kind: int) -> tuple[str, float]:
    """A notebook and its marks: the model answers, with at most one left blank."""
    notebook, model = handout(SOURCE), read_source(SOURCE)
    tags = [cell.metadata.nbgrader for cell in model.cells]
    answers = [i for i, tag in enumerate(tags) if tag.get("solution")]
    # The last answer is the written one, which earns nothing until it is marked.
    blank = answers[kind]
    for i in set(answers) - {blank}:
        notebook.cells[i].source = model.cells[i].source
    lost = (f"{tags[blank].grade_id}_", tags[answers[-1]].grade_id)
    marks = sum(t.get("points", 0) for t in tags if not t.grade_id.startswith(lost))
    return nbformat.writes(notebook), marks


def _hand_in(course: Path, students: int) -> list[float]:
    """Lay out a class as nbgrader wants it, and give each student's right total."""
    shutil.copytree(SOURCE.parent, course / "source" / NAME)
    shutil.copy(ROOT / "assignments" / "nbgrader_config.py", course)
    kinds = [_submission(kind) for kind in range(_KINDS)]
    work = [kinds[student % _KINDS] for student in range(students)]
    for student, (text, _) in enumerate(work):
        folder = course / "submitted" / f"student{student:04}" / NAME
        folder.mkdir(parents=True)
        (folder / f"{NAME}.ipynb").write_text(text, "utf-8")
    shutil.make_archive(str(course / "export"), "zip", course / "submitted")
    return [marks for _, marks in work]


def _seconds(course: Path, *command: str) -> float:
    start = time.perf_counter()
    env = os.environ | {"PATH": PATH}
    done = subprocess.run(command, cwd=course, env=env, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr}")
    return time.perf_counter() - start


def _check(table: Path, column: str, expected: list[float]) -> None:
    with table.open(encoding="utf-8-sig", newline="") as stream:
        totals = [float(row[column]) for row in csv.DictReader(stream)]
    if totals != expected:
        raise RuntimeError(f"the class was given {totals}, and not {expected}")


def _btrw(
    course: Path,
    expected: list[float],
    options: str = "--jobs=1",
    program: list[str] = BTRW,
) -> float:
    paths = ["export.zip", "--out", "grades", "--source", "source"]
    seconds = _seconds(course, *program, "grade", NAME, *paths, *options.split())
    _check(course / "grades" / "grades.csv", "total", expected)
    return seconds


def _nbgrader(course: Path, expected: list[float]) -> float:
    nbgrader = partial(_seconds, course, sys.executable, "-m", "nbgrader")
    nbgrader("generate_assignment", NAME)
    seconds = nbgrader("autograde", NAME) + nbgrader("generate_feedback", NAME)
    nbgrader("export")
    _check(course / "grades.csv", "score", expected)
    return seconds


def against_nbgrader(students: int = 7, rounds: int = 3) -> Iterator[Row]:
    """One job each. The programs take turns, so that a busy spell slows them all."""
    why = obstacle()
    graders: dict[str, Callable[[Path, list[float]], float]] = {
        "nbgrader": _nbgrader,
        f"`btrw grade`, {why or 'confined'}": _btrw,
        "`btrw grade --unconfined`": partial(_btrw, options="--jobs=1 --unconfined"),
    }
    if baseline := os.environ.get("BTRW_BASELINE"):
        graders["The baseline's `btrw grade`"] = partial(_btrw, program=[baseline])
    times: dict[str, list[float]] = {label: [] for label in graders}
    for _, label in product(range(rounds), graders):
        with tempfile.TemporaryDirectory() as course:
            expected = _hand_in(Path(course), students)
            times[label].append(graders[label](Path(course), expected))
    theirs = statistics.median(times.pop("nbgrader"))
    what = f"`nbgrader autograde` and `generate_feedback`, {students} students"
    yield what, duration(theirs), ""
    for label, seconds in times.items():
        ours = statistics.median(seconds)
        figure = f"{duration(ours)}, {theirs / ours:.1f} times as fast"
        aim = "3 times" if label.endswith(" confined") else ""
        yield f"{label}, one job", figure, aim


def _with_workbook(students: int) -> tuple[float, float]:
    """The seconds for a first run and a second, which fill a workbook of 12 columns."""
    with tempfile.TemporaryDirectory() as folder:
        course = Path(folder)
        expected = _hand_in(course, students)
        names = [f"student{student:04}" for student in range(students)]
        book = Workbook()
        sheet = book.worksheets[0]
        sheet.append(["Name", NAME, *(f"Quiz {quiz}" for quiz in range(10))])
        for name in names:
            sheet.append([name, None, *range(10)])
        book.save(course / "class.xlsx")
        # Only a total that has its mark by hand goes into the workbook.
        marks = ["student,question,mark", *(f"{name},q7,0" for name in names)]
        (course / "grades").mkdir()
        (course / "grades" / "marks.csv").write_text("\n".join(marks), "utf-8")
        options = "--jobs=2 --roster=class.xlsx"
        first, again = (_btrw(course, expected, options) for _ in range(2))
        filled = load_workbook(course / "grades" / "import.xlsx").worksheets[0]
        if [cell.value for cell in filled["B"][1:]] != expected:
            raise RuntimeError("the workbook does not have the totals")
    return first, again


def by_size(small: int = 100, large: int = 1000) -> Iterator[Row]:
    """How the time grows with the class."""
    few, many = _with_workbook(small), _with_workbook(large)
    what = f"`btrw grade {NAME} --jobs 2` with a workbook, {small} students; and again"
    yield what, "; ".join(map(duration, few)), ""
    figures = (
        f"{duration(theirs)}, {theirs / ours:.1f} times as long"
        for ours, theirs in zip(few, many, strict=True)
    )
    yield f"… {large:,} students; and again", "; ".join(figures), "12 times at most"


def rows() -> Iterator[Row]:
    """Wall times, from the zip to the gradebook and feedback."""
    # An installation has its modules compiled, as nbgrader's are. A clone may not.
    for package in ("btrw_course", "btrw_helpers"):
        compileall.compile_dir(ROOT / package, quiet=1)
    yield from against_nbgrader()
    yield from by_size()
