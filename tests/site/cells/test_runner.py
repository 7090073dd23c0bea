"""What the page's Python does, tried in this one: the plan, errors and figures."""

import base64
import io
import json
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest
from PIL import Image

from btrw_site.cells import needs, plan, runner


@pytest.fixture(autouse=True)
def own_backend():
    yield
    plt.switch_backend("agg")


def named(*code):
    return {str(number): text for number, text in enumerate(code)}


def run(*code):
    """Run the last cell. Gives how it ended, its text and its figures."""
    sent = []
    ending = runner.run(named(*code), str(len(code) - 1), lambda *p: sent.append(p))
    text = "".join(content for kind, content in sent if kind == "text")
    figures = [base64.b64decode(content) for kind, content in sent if kind == "figure"]
    return ending, text, [Image.open(io.BytesIO(png)).convert("RGB") for png in figures]


@pytest.mark.parametrize(
    ("code", "earlier"),
    [
        (["a = 1", "a = 2", "b = 3", "print(a)"], "1"),
        (["a = 1", "b = a", "a = 3", "print(b)"], "01"),
        (["a = 1", "a += 1", "print(a)"], "01"),
        (["a = 1", "a = a + 1", "print(a)"], "01"),
        (["a = 1", "a = 2\nprint(a)"], ""),
        (["a = 1", "for a in [1]:\n    print(a)"], ""),
        (["a = [1]", "for a in a:\n    print(a)"], "0"),
        (["a = 1", "print([a for a in [1]])"], ""),
        (["a = 1", "print([a for _ in [1]])"], "0"),
        (["a = 1", "def f(a):\n    return a"], ""),
        (["a = 1", "def f(b=a):\n    return b"], "0"),
        (["a = 1", "def f():\n    return a", "a = 2", "f()"], "012"),
        (["a = 1", "f = lambda: a", "a = 2", "f()"], "012"),
        (["def f():\n    return f()", "f()"], "0"),
        (["a = 1", "a = (", "print(a)"], "1"),
        (["a = 1", "b = (", "print(a)"], "0"),
        (["from math import *", "b = 1", "print(pi)"], "0"),
        (["a = [1]", "a.append(2)", "print(a)"], "01"),
        (["a = {}", "a['b'] = 2", "print(a)"], "01"),
        (["import math", "math.exp(1)", "print(math.pi)"], "0"),
    ],
)
def test_a_name_comes_from_the_last_cell_that_defines_it(code, earlier):
    *steps, own = plan.steps(named(*code), str(len(code) - 1))
    assert "".join(step.cell for step in steps) == earlier
    assert own.code == code[-1]


def test_earlier_cells_run_in_silence_and_the_last_line_is_shown():
    drawing = "import matplotlib.pyplot as plt\nplt.plot([1])\nplt.show()"
    assert run(f"a = 6\nprint(a)\n{drawing}", "print(1)\na * 7") == ({}, "1\n42\n", [])
    assert run("6 * 7;")[1] == run("a = 1")[1] == run("")[1] == ""


def test_nothing_is_left_from_the_run_before():
    run("left = 1")
    assert "NameError" in run("left")[0]["error"]


@pytest.mark.parametrize(
    ("code", "cell", "error"),
    [
        (["a = 1\na / 0"], "0", "Line 2:\n    a / 0\nZeroDivisionError: division"),
        (["a = 1\nif a\n    pass"], "0", "Line 2:\n    if a\nSyntaxError: expected"),
        (["raise SystemExit(3)"], "0", "Line 1:\n    raise SystemExit(3)\nSystemExit"),
        (["input()"], "0", "Line 1:\n    input()\nRuntimeError: input() cannot"),
        (
            ["from btrw_helpers import Walker", "Walker('a')"],
            "1",
            "Line 1:\n    Walker('a')\nTypeError: gamma must be a real number",
        ),
        (
            ["def f():\n    return f()", "f()"],
            "0",
            "Line 1:\n    f()\nLine 2 of an earlier cell, in f:\n    return f()\nRec",
        ),
        (["a = (", "a"], "0", "Line 1 of an earlier cell:\n    a = (\nSyntaxError"),
    ],
)
def test_an_error_shows_her_lines_and_no_others(code, cell, error):
    ending = run(*code)[0]
    assert ending["error"].startswith(error)
    assert ending["cell"] == cell


def test_a_warning_names_her_line_every_time():
    for _ in range(2):
        text = run("import warnings\nwarnings.warn('mind')")[1]
        assert text == "UserWarning (line 2): mind\n"


def test_only_the_cells_own_task_is_reported():
    task = "from btrw_helpers.tasks import Task\nt = Task(abs, [(-1,)])\nt.check(abs)"
    assert run(task)[0] == {"task": "right"}
    assert run(task, "t.check(float)")[0] == {"task": "wrong"}
    assert run(task, "t = t")[0] == {}
    assert "task" not in run(f"{task}\n1 / 0", "t = t")[0]


def test_the_real_matplotlibs_figures_are_caught_in_order():
    ending, text, figures = run(
        "import matplotlib.pyplot as plt",
        "plt.figure(facecolor='red')\nplt.show()\n"
        "plt.figure(facecolor='blue').show()\n"
        "plt.plot([0, 1], color='lime', linewidth=30);",
    )
    assert (ending, text) == ({}, "")
    corners = [figure.getpixel((0, 0)) for figure in figures]
    assert corners == [(255, 0, 0), (0, 0, 255), (255, 255, 255)]
    assert (0, 255, 0) in {colour for _, colour in figures[2].getcolors(10**6)}
    assert plt.get_fignums() == []


def test_a_failed_drawing_leaves_no_figure_and_no_setting_behind():
    size = plt.rcParams["font.size"]
    code = "plt.rcParams['font.size'] = 3\nplt.title('$x^$')\nplt.show()"
    ending, _, figures = run("import matplotlib.pyplot as plt", code)
    assert ending["error"].startswith("Line 3:\n    plt.show()\nValueError")
    assert (figures, plt.get_fignums(), plt.rcParams["font.size"]) == ([], [], size)


def test_a_cell_is_barred_by_what_it_uses_and_not_by_what_was_imported():
    imports = "from btrw_helpers import Walker, simulation, martingales"
    assert needs.obstacle(named(imports, "Walker(1)"), "1") is None
    assert needs.obstacle(named(imports, "martingales.lazy_mean(2)"), "1") is None
    assert "numba" in needs.obstacle(named(imports, "a = simulation", "a"), "2")
    assert "% or !" in needs.obstacle(named("%timeit 1"), "0")
    assert "widgets" in needs.obstacle(named("import btrw_helpers.explorer"), "0")


@pytest.mark.parametrize(
    "module",
    [
        "asymptotics",
        "martingales",
        pytest.param("kolmogorov", marks=pytest.mark.slow),
        pytest.param("limits", marks=pytest.mark.slow),
        pytest.param("tracks", marks=pytest.mark.slow),
        pytest.param("figures.model", marks=pytest.mark.slow),
    ],
)
def test_the_imports_that_are_foreseen_are_the_ones_that_python_makes(module):
    code = f"import btrw_helpers.{module}"
    script = f"{code}; import json, sys; print(json.dumps(list(sys.modules)))"
    loaded = set(json.loads(subprocess.check_output([sys.executable, "-c", script])))
    heavy = {"numba", "matplotlib", "ipywidgets"}
    assert needs.libraries(named(code), "0") & heavy == loaded & heavy


@pytest.mark.parametrize(
    ("code", "is_hinted"),
    [
        ("4^0.5", True),
        ("np.ones(2)^2", True),
        ("a = 0.5; a ^= 2", True),
        ("[1] / 2", False),
    ],
)
def test_a_caret_for_a_power_earns_a_hint(code, is_hinted):
    ending, _, _ = run("import numpy as np", code)
    assert "TypeError" in ending["error"]
    assert ("\nHint: In Python a power is written x**2" in ending["error"]) == is_hinted


@pytest.mark.parametrize(
    ("answer", "hint"),
    [
        ("{1: 2, 2: 2, 3: 3, 4: 9}", "Hint: At 1."),  # two mistakes at once
        ("{1: 2, 2: 2, 3: 3, 4: 5}", "Hint: At 1 and 4."),  # the closer of two
        ("{1: 2, 2: 9, 3: 9, 4: 9}", ""),  # alike in one case, by chance
        ("{1: 9, 2: 2, 3: 3, 4: 4}", ""),  # unlike in the case that she is shown
    ],
)
def test_the_hint_is_that_of_the_closest_mistake(answer, hint):
    task = """from btrw_helpers.tasks import Task
task = Task(abs, [(1,), (2,), (3,), (4,)], {
    "At 1.": {1: 2, 2: 2, 3: 3, 4: 4}.get,
    "At 1 and 4.": {1: 2, 2: 2, 3: 3, 4: 5}.get,
})"""
    ending, text, _ = run(task, f"task.check({answer}.get)")
    assert ending == {"task": "wrong"}
    assert text.splitlines()[1:] == hint.splitlines()
