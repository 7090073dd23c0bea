"""How long ``btrw grade`` takes over a class, on the first assignment."""

import csv
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import nbformat

from btrw_course.handing_out.handouts import handout, read_source

from .measure import duration, table

ROOT = Path(__file__).resolve().parents[1]
NAME = "01-model"
SOURCE = ROOT / "assignments" / "source" / NAME / f"{NAME}.ipynb"


def _submission(student: int) -> tuple[str, float]:
    """A notebook and its marks: the model answers, with at most one left blank."""
    notebook, model = handout(SOURCE), read_source(SOURCE)
    tags = [cell.metadata.nbgrader for cell in model.cells]
    answers = [i for i, tag in enumerate(tags) if tag.get("solution")]
    # The last answer is the written one, which earns nothing until it is marked.
    blank = answers[student % len(answers)]
    for i in set(answers) - {blank}:
        notebook.cells[i].source = model.cells[i].source
    lost = (f"{tags[blank].grade_id}_", tags[answers[-1]].grade_id)
    marks = sum(t.get("points", 0) for t in tags if not t.grade_id.startswith(lost))
    return nbformat.writes(notebook), marks


def _grade(export: Path, out: Path, jobs: int, expected: list[float]) -> float:
    command = [sys.executable, "-m", "btrw_helpers.cli", "grade", NAME, str(export)]
    options = ["--out", str(out), "--source", str(ROOT), "--jobs", str(jobs)]
    start = time.perf_counter()
    subprocess.run(command + options, check=True, capture_output=True)
    seconds = time.perf_counter() - start
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as stream:
        totals = [float(row["total"]) for row in csv.DictReader(stream)]
    if totals != expected:
        raise RuntimeError(f"the class was given {totals}, and not {expected}")
    return seconds


def report(students: int = 100) -> str:
    """A Markdown table of wall times, from the zip to the gradebook and feedback."""
    work = [_submission(student) for student in range(students)]
    expected = [marks for _, marks in work]
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        export, out = Path(scratch, "export.zip"), Path(scratch, "grades")
        with zipfile.ZipFile(export, "w", zipfile.ZIP_DEFLATED) as archive:
            for student, (text, _) in enumerate(work):
                archive.writestr(f"student {student:04}/{NAME}.ipynb", text)
        for label in ("First run", "Again, as after entering marks by hand"):
            seconds = _grade(export, out, 2, expected)
            rows.append([label, duration(seconds), duration(seconds / students)])
    caption = f"`btrw grade {NAME} --jobs 2`, for {students} students."
    return table(caption, ["Run", "Time", "Per student"], rows)
