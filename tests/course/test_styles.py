"""Answers that pass in a plain kernel pass here too."""

import pytest

from btrw_course.running.results import Limits
from btrw_course.running.runner import Runner

# Each case: the model answer, its test, and a student's answer.
CASES = {
    "calls a helper that the visible test defines": (
        "def one(): return 1",
        "def confirm(x): assert x == 1\nconfirm(one())",
        "def one():\n    confirm(1)\n    return 1",
    ),
    "reshapes its argument": (
        "def total(x): return x.sum()",
        "x = np.arange(4)\nassert total(x) == 6 and x.shape in ((4,), (4, 1))",
        "def total(x):\n    x.shape = (-1, 1)\n    return x.sum()",
    ),
    "sets numba's threads": (
        "def two(): return 2",
        "assert two() == 2",
        "import numba\ndef two():\n"
        "    numba.set_num_threads(numba.config.NUMBA_DEFAULT_NUM_THREADS)\n"
        "    return 2",
    ),
    # This is what joblib does with a function that imports.
    "sends a function to a fresh Python": (
        "def three(): return 3",
        "assert three() == 3",
        "import cloudpickle, subprocess, sys\n"
        "def job():\n    import math\n    return math.isqrt(9)\n"
        "def three():\n"
        "    code = 'import pickle, sys; sys.exit(pickle.load(sys.stdin.buffer)())'\n"
        "    command, sent = [sys.executable, '-c', code], cloudpickle.dumps(job)\n"
        "    return subprocess.run(command, input=sent).returncode",
    ),
}


@pytest.fixture(scope="module")
def result(course, tmp_path_factory):
    questions = [(model, test) for model, test, _ in CASES.values()]
    folder = tmp_path_factory.mktemp("styles")
    assignment = course.of(folder, "import numpy as np", questions)
    with Runner(assignment, Limits(600, 2000)) as runner:
        return runner.mark(course.answers(answer for *_, answer in CASES.values()))


@pytest.mark.parametrize(("number", "style"), list(enumerate(CASES)))
def test_an_unusual_style_costs_no_marks(result, number, style):
    assert result.scores[f"q{number}_a"] == 1, result.failures
    assert not result.exposed
