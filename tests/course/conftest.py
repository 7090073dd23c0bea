"""A tiny course, and ways to hand it in."""

import csv
import json
import shutil
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.api import Gradebook

from btrw_course.collecting.notebooks import Cell
from btrw_course.handing_out.assignment import load
from btrw_course.handing_out.handouts import handout
from btrw_helpers.cli import main

SETUP = """\
import math


def check(got, want, hint=""):
    assert math.isclose(got, want), f"Expected {want}, but got {got}. {hint}"\
"""
RIGHT = {
    "q1": "# Question 1\ndef double(x):\n    return x + x",
    "q2": "# Question 2\ndef square(x):\n    return x**2",
    "q3": "**Answer to question 3**\n\nBecause $x^2 \\ge 0$.",
}


def tagged(make, grade_id, source, *, solution=False, points=None):
    tags = {
        "schema_version": 3,
        "grade_id": grade_id,
        "solution": solution,
        "locked": not solution,
        "grade": points is not None,
    }
    if points is not None:
        tags["points"] = points
    return make(source, id=f"id-{grade_id}", metadata={"nbgrader": tags})


def question(number, name, formula, visible, hidden, points):
    answer = (
        f"# Question {number}\ndef {name}(x):\n    ### BEGIN SOLUTION\n"
        f"    return {formula}  # MODEL-ANSWER\n    ### END SOLUTION"
    )
    secret = f"### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"
    text = f"## Question {number}\n\nWrite `{name}(x)`, for any real $x$."
    return [
        tagged(new_markdown_cell, f"text{number}", text),
        tagged(new_code_cell, f"q{number}", answer, solution=True),
        tagged(new_code_cell, f"q{number}_a", visible, points=1),
        tagged(new_code_cell, f"q{number}_b", f"{visible}\n{secret}", points=points),
    ]


def source(title, first, second):
    written = (
        "**Answer to question 3**\n\n### BEGIN SOLUTION\nMODEL-ANSWER\n### END SOLUTION"
    )
    ask = (
        f"## Question 3\n\nSay why `{second}` is never negative.\n"
        "=== BEGIN MARK SCHEME ===\nMARKING-NOTE\n=== END MARK SCHEME ==="
    )
    hint = f'check({first}(2), 4, "Try it by hand.")'
    return new_notebook(
        cells=[
            tagged(new_markdown_cell, "title", f"# The assignment on {title}"),
            tagged(new_code_cell, "setup", SETUP),
            *question(1, first, "2 * x", hint, f"check({first}(7919), 15838)", 2),
            *question(
                2,
                second,
                "x * x",
                f"check({second}(3), 9)",
                f"check({second}(7919), 62710561)",
                3,
            ),
            tagged(new_markdown_cell, "text3", ask),
            tagged(new_markdown_cell, "q3", written, solution=True, points=5),
        ],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    )


class Work(dict):
    """A student's notebook, as plain JSON."""

    def cell(self, name):
        return next(cell for cell in self["cells"] if cell.get("id") == f"id-{name}")

    def add(self, after, source, *, like=None, kind="code"):
        cell = deepcopy(self.cell(like)) if like else {"metadata": {}}
        cell |= {"cell_type": kind, "source": source, "id": f"new{len(self['cells'])}"}
        self["cells"].insert(self["cells"].index(self.cell(after)) + 1, cell)
        return self

    def drop(self, *names):
        for name in names:
            self["cells"].remove(self.cell(name))
        return self

    def stripped(self):
        for cell in self["cells"]:
            cell["metadata"] = {}
            del cell["id"]
        return self

    @property
    def text(self):
        return json.dumps(self, indent=1, ensure_ascii=False)

    @property
    def data(self):
        return self.text.encode()


class Course:
    """Two assignments. "tiny" has q1 (3 marks), q2 (4) and a written q3 (5)."""

    tagged = staticmethod(tagged)

    def __init__(self, root):
        self.root = root
        for name, notebook in (
            ("tiny", source("doubling and squaring", "double", "square")),
            ("other", source("something else entirely", "twice", "power")),
        ):
            self.source(name).parent.mkdir(parents=True)
            nbformat.write(notebook, self.source(name))

    def source(self, name="tiny"):
        return self.root / "assignments" / "source" / name / f"{name}.ipynb"

    def blank(self, name="tiny"):
        return Work(json.loads(nbformat.writes(handout(self.source(name)))))

    def work(self, **cells):
        """The handout, answered rightly but for the cells given."""
        work = self.blank()
        for name, text in (RIGHT | cells).items():
            if text is not None:
                work.cell(name)["source"] = text
        return work

    @staticmethod
    def of(folder, setup, questions):
        """Another assignment, from pairs of a model answer and a test for one mark."""
        cells = [tagged(new_code_cell, "setup", setup)]
        for k, (answer, test) in enumerate(questions):
            model = f"### BEGIN SOLUTION\n{answer}\n### END SOLUTION"
            cells.append(tagged(new_code_cell, f"q{k}", model, solution=True))
            cells.append(tagged(new_code_cell, f"q{k}_a", test, points=1))
        nbformat.write(new_notebook(cells=cells), folder / "all.ipynb")
        return load(folder / "all.ipynb")

    @staticmethod
    def answers(codes):
        """A student's cells for such an assignment."""
        return [Cell(True, code, f"q{k}") for k, code in enumerate(codes)]

    def hand_in(self, folder, files):
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(getattr(content, "data", content))
        return folder

    def command(self, submissions, out, *options):
        paths = [submissions, "--out", out, "--source", self.root]
        # No cell may time out merely because the machine is busy.
        return ["grade", "tiny", *map(str, [*paths, "--timeout", 600, *options])]

    def grade(self, submissions, out, *options):
        assert main(self.command(submissions, out, *options)) == 0
        return self.grades(out)

    @staticmethod
    def nbgrader(folder, command, name):
        """Run nbgrader itself. Give each submission's marks, and their maximum."""
        shutil.copy(
            Path(__file__).parents[2] / "assignments/nbgrader_config.py", folder
        )
        run = [sys.executable, "-m", "nbgrader", command, name]
        subprocess.run(run, cwd=folder, check=True)
        with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as book:
            return [(s.score, s.max_score) for s in book.assignment_submissions(name)]

    def grades(self, out):
        with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as stream:
            return {row["student"]: row for row in csv.DictReader(stream)}


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    return Course(tmp_path_factory.mktemp("course"))


@pytest.fixture
def own_course(tmp_path):
    """A course that a test may alter."""
    return Course(tmp_path / "course")
