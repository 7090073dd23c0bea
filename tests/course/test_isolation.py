"""What a notebook does costs only the question concerned, and reaches nobody else."""

import ast
import gc
import inspect
from concurrent.futures import ThreadPoolExecutor, wait

import psutil
import pytest

from btrw_course.collecting.notebooks import Cell
from btrw_course.handing_out.assignment import load
from btrw_course.running.results import Limits
from btrw_course.running.runner import Runner
from btrw_course.running.script import definitions

SETUP = "import math, os, sys, tempfile, warnings\nimport numpy as np"
# Each a model answer and its test. The last two would notice damage by the first.
QUESTIONS = [
    ("table = [1]", "assert table == [1]"),
    ("def half(x): return x / 2", "assert half(1) == 0.5"),
    ("def third(x): return x / 3", "assert third(3) == 1"),
]
# What is added to a right first answer, and the mark that this answer then earns.
HABITS = {
    "a list that holds itself": ("table.append(table)", 0),
    "a very deep list": ("for _ in range(5000): table = [table]", 0),
    "a huge array": ("table = np.zeros(10**9)", 0),
    "a generator for np.random": ("np.random = np.random.default_rng(1)", 1),
    "stdout closed, and replaced": (
        "sys.stdout.close()\nprint(1, flush=True)\nsys.stdout = open('log.txt', 'w')",
        1,
    ),
    "every descriptor written to": (
        "import contextlib\ndef scribble():\n    for n in range(1, 20):\n"
        "        with contextlib.suppress(OSError): os.write(n, b'{}\\n?')\n"
        "scribble()",
        1,
    ),
    "a bare fork, in another folder": ("os.chdir('/')\nos.fork()", 1),
    "warnings as errors": ("warnings.simplefilter('error'); np.seterr('raise')", 1),
    "an error with no text": (
        "class Odd(BaseException):\n    def __str__(self): raise self\nraise Odd",
        1,
    ),
}


@pytest.fixture(scope="module")
def runner(course, tmp_path_factory):
    assignment = course.of(tmp_path_factory.mktemp("habits"), SETUP, QUESTIONS)
    with Runner(assignment, Limits(600, 400)) as runner:
        yield runner


@pytest.mark.parametrize("name", HABITS)
def test_a_habit_costs_no_other_question(course, runner, name):
    habit, mark = HABITS[name]
    first, *rest = (answer for answer, _ in QUESTIONS)
    result = runner.mark(course.answers([f"{first}\n{habit}", *rest]))
    assert list(result.scores.values()) == [mark, 1, 1], result
    assert "died" not in " ".join(result.notes)


@pytest.mark.parametrize("confine", [True, False])
@pytest.mark.slow
def test_nothing_is_left_for_the_next_student(course, tmp_path, confine):
    """The first student's error skips a test's tidying up, and her file is right."""
    save = "def save(path): open(path, 'w').write('x')"
    questions = [
        ("root = 2", "assert root == math.sqrt(4) and np.float64(1) / 0"),
        (
            "def one(): return 1",
            "real, math.sqrt, old = math.sqrt, None, np.seterr('raise')\n"
            "one()\nmath.sqrt, _ = real, np.seterr(**old)",
        ),
        (
            save,
            "path = os.path.join(tempfile.gettempdir(), 'a.txt')\n"
            "save(path)\nassert open(path).read() == 'x'",
        ),
    ]
    notebooks = (
        ["root = 2", "def one(): assert False", save],
        ["root = 2", "def one(): return 1", "def save(path): pass"],
    )
    assignment = course.of(tmp_path, SETUP, questions)
    with Runner(assignment, Limits(600, 2000), confine=confine) as runner:
        results = [runner.mark(course.answers(codes)) for codes in notebooks]
    assert [list(r.scores.values()) for r in results] == [[1, 0, 1], [1, 1, 0]]


def test_a_closing_number_is_the_mark_whatever_its_type(course, tmp_path):
    endings = ["np.mean([x, 0])", "np.int64(x - 1)", "x * math.nan", "x - 2", "x > 0"]
    questions = [("x = 1", ending) for ending in endings]
    with Runner(course.of(tmp_path, SETUP, questions), Limits(600, 2000)) as runner:
        result = runner.mark(course.answers(["x = 1"]))
    assert list(result.scores.values()) == [0.5, 0, 0, 1, 1]
    assert "the closing number, -1, is no mark, so all were given in q3_a" in (
        result.notes
    )


@pytest.mark.slow
def test_a_process_that_waits_for_a_student_who_never_comes_is_ended(course):
    before = set(psutil.Process().children())
    with Runner(load(course.source()), Limits(600, 2000), expected=3) as runner:
        first = runner.mark([Cell(True, "open('mine', 'w').close(); x = 1")])
        second = runner.mark(
            [Cell(True, "import os; print(os.listdir(), 'x' in dir())")]
        )
        assert len(set(psutil.Process().children()) - before) == 2  # With the tests'.
    assert not first.blocks[0].output and second.blocks[0].output == "[] False"
    assert set(psutil.Process().children()) <= before


def test_notebooks_can_be_parsed_side_by_side():
    """Python 3.11's parser fails if another thread parses while it collects garbage."""
    others = []

    def parse_in_another_thread(*_):
        caller = inspect.currentframe().f_back
        if caller and caller.f_code is ast.parse.__code__ and not others:
            others.append(pool.submit(definitions, "parsed_meanwhile = 1"))
            wait(others, timeout=0.2)  # Rightly, it cannot finish until we do.

    long_cell = f"x = {[[1]] * 2000}"
    with ThreadPoolExecutor(1) as pool:
        gc.callbacks.append(parse_in_another_thread)
        try:
            assert definitions(long_cell) == long_cell
        finally:
            gc.callbacks.remove(parse_in_another_thread)
    assert all(other.result() == "parsed_meanwhile = 1" for other in others)
