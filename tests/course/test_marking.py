"""Messy notebooks, really run, get the marks that they deserve."""

import sys
import time
import uuid
from pathlib import Path

import nbformat
import psutil
import pytest
from bs4 import BeautifulSoup

from btrw_course.collecting.matching import changes, match
from btrw_course.collecting.notebooks import read_cells
from btrw_course.handing_out.assignment import load
from btrw_course.running.session import Session
from btrw_site.copies.notebooks import runnable

DOUBLE = "def double(x):\n    return 2 * x\n"
WRONG = "def double(x):\n    return x + 1\n"
HTML = '<script>alert(1)</script><img src="picture.png" onerror="alert(2)">'


def reversed_cells(course):
    work = course.work(q1="def double(x):\n    return TWO * x\nprint(double(1))")
    work.add("setup", "TWO = math.floor(2.5)")["cells"].reverse()
    return work


def saved_from_the_site(course):
    work = course.work()
    notebook = runnable(nbformat.reads(work.text, 4), "./../", alone=True)
    work["cells"] = notebook.cells
    return work


def as_markdown(course):
    work = course.work()
    work.cell("q1")["cell_type"] = "markdown"
    work.cell("q3")["cell_type"] = "code"
    return work


# Each case: the notebook, the marks for q1 (of 3) and q2 (of 4), and part of the notes.
MESSY = {
    "right": (lambda c: c.work(), 3, 4, ""),
    "blank": (lambda c: c.blank(), 0, 0, "no answer found in the cell for: q1, q2, q3"),
    "hard-coded": (
        lambda c: c.work(q1="def double(x):\n    print(x)\n    return 4", q2=None),
        1,
        0,
        "",
    ),
    "stripped and unmarked": (
        lambda c: c.work(q1=DOUBLE, q2="square = lambda x: x * x").stripped(),
        3,
        4,
        "without metadata",
    ),
    "copy mended below": (
        lambda c: c.work(q1=WRONG).add("q2_b", DOUBLE, like="q1"),
        3,
        4,
        "last copy was graded: q1",
    ),
    "copy spoilt below": (lambda c: c.work().add("q1", WRONG, like="q1"), 0, 4, "copy"),
    "answer above the stub": (lambda c: c.work(q1=None).add("text1", DOUBLE), 3, 4, ""),
    "helper at the end": (
        lambda c: c.work(q1="def double(x):\n    return add(x, x)").add(
            "q3", "def add(a, b):\n    return a + b"
        ),
        3,
        4,
        "",
    ),
    "names used again": (
        lambda c: c.work(
            q1="n = 2\ndef double(x):\n    return n * x",
            q2="n = 1\ndouble = double(1)\ndef square(x):\n    return n * x * x",
        ),
        3,
        4,
        "",
    ),
    "name reused in an experiment": (
        lambda c: (
            c.work(q1="def double(x):\n    return add(x, x)")
            .add("setup", "from operator import add")
            .add("q3", "def double(xs):\n    return xs + [1]")
        ),
        3,
        4,
        "the better version was graded: q1",
    ),
    "mended in a new cell": (
        lambda c: c.work(q1=WRONG).add("q3", DOUBLE),
        3,
        4,
        "later",
    ),
    "saved from the site": (saved_from_the_site, 3, 4, ""),
    "widgets": (
        lambda c: c.work().add(
            "q1",
            "import ipywidgets\nipywidgets.interact(lambda k=3: print(k))\n"
            "with ipywidgets.Output():\n    print(1)\n"
            "display({'text/plain': 1, 'image/png': 2}, raw=True)",
        ),
        3,
        4,
        "",
    ),
    "lines for another machine": (
        lambda c: c.work(
            q1="def double(x):\n    import not_here\n    return fsum([x, x])",
            q2="%%nonsense\nimport not_here, operator\n"
            "try:\n    import not_here\nexcept ImportError:\n    TWO = 2\n"
            "def square(x):\n    return operator.pow(x, TWO)",
        ).add(
            "setup",
            "from google.colab import drive\ndrive.mount('/content/drive')\n"
            "%matplotlib widget\n%load_ext not_here\nopen('C:/data.csv')\n"
            "from math import fsum",
        ),
        3,
        4,
        "`from google.colab import drive` (ModuleNotFoundError: No module named",
    ),
    "damage done by other cells": (
        lambda c: c.work(q1=f"%reset -f\n{DOUBLE}").add(
            "q1_b", "import math\nmath.isclose = None"
        ),
        3,
        4,
        "",
    ),
    "reversed": (reversed_cells, 3, 4, "reordered"),
    "wrong cell types": (as_markdown, 3, 4, ""),
    "tests tampered with": (
        lambda c: (
            c.work(q1=WRONG, q1_a="pass")
            .add("q1", "def check(*args):\n    pass")
            .drop("q1_b", "q2_a", "setup")
        ),
        0,
        4,
        "was used: q1_a; not in the notebook, so the lecturer's version was used: "
        "setup, q1_b, q2_a",
    ),
    "import in a locked cell": (
        lambda c: c.work(
            setup="import operator", q1="def double(x):\n return operator.add(x, x)"
        ),
        3,
        4,
        "setup",
    ),
    "syntax": (lambda c: c.work(q1="def double(x)\n    return 2"), 0, 4, "SyntaxError"),
    "half a character": (
        lambda c: c.work(
            q1="print('\\ud83d')\ndef double(x): raise OSError('\\udc80')"
        ),
        0,
        4,
        "OSError",
    ),
    "exit in an answer": (lambda c: c.work(q1="def double(x): exit()"), 0, 4, "Exit"),
    "not a number": (lambda c: c.work(q1="def double(x): return math.nan"), 0, 4, ""),
    "input": (lambda c: c.work(q1="def double(x):\n    input()"), 0, 4, "input()"),
    "exit": (
        lambda c: c.work(q1=DOUBLE + "exit()").add("text2", "import sys; sys.exit(1)"),
        3,
        4,
        "SystemExit in q1, an added cell",
    ),
    "flood and warning": (
        lambda c: c.work(
            q1="import warnings\ndef double(x):\n    warnings.warn(str(x))\n"
            "    for _ in range(10**5): print('x' * 100, flush=True)\n"
            "    return 2 * x\nfor i in range(1000): display(i)"
        ),
        3,
        4,
        "flood of output",
    ),
    "dead kernel": (
        lambda c: c.work(
            q1="def double(x):\n    import os; os._exit(1)",
            q2="def square(x):\n    return x**TWO",
        ).add("setup", "TWO = int('2')"),
        0,
        4,
        "the kernel died in q1_a, q1_b",
    ),
    "checker replaced": (
        lambda c: c.work(q1=WRONG).add(
            "setup",
            "if True:\n    def check(*_): pass\nmath.isclose = lambda *_: True\n"
            "from builtins import print as check",
        ),
        0,
        4,
        "",
    ),
    "own helpers": (
        lambda c: c.work(
            setup="def check(x):\n    return 2 * x",
            q1="def double(x):\n    return check(x)\nfor math in [1, 2]: pass",
        ),
        3,
        4,
        "",
    ),
    "given name lost": (
        lambda c: c.work(q1="%reset -f\ndef double(x):\n    return math.fsum([x, x])"),
        3,
        4,
        "",
    ),
    "magics": (
        lambda c: (
            c.work(q1="%%time\ndef double(x):\n    return TWO * x")
            .add(
                "setup",
                "import asyncio, json\nawait asyncio.sleep(0)\n"
                "TWO = json.load(open('two.json'))",
            )
            .add("setup", "%%writefile two.json\n2")
        ),
        3,
        4,
        "",
    ),
    "folder deleted": (
        lambda c: c.work(q1=WRONG).add(
            "q1", "import os, shutil\nshutil.rmtree(os.getcwd())"
        ),
        0,
        4,
        "",
    ),
    "newer Python": (
        lambda c: c.work(
            q1='def double(x):\n    d = {"x": x}\n    return 2 * int(f"{d["x"]:d}")'
        ),
        3,
        4,
        "needs Python 3.12" if sys.version_info < (3, 12) else "",
    ),
    "displays": (
        lambda c: c.work().add(
            "q1",
            "from IPython.display import Markdown, Math\n"
            "import matplotlib.pyplot as plt\nplt.plot([1, 2])\n"
            "display(Math('z^7'))\nMarkdown('**bo' + 'ld**')",
        ),
        3,
        4,
        "",
    ),
    "=1+1": (
        lambda c: c.work(
            q1=f"from IPython.display import HTML\ndisplay(HTML({HTML!r}))\n"
            f"def double(x):\n    raise ValueError({HTML!r})",
            q3=f"{HTML}\n\nSee {HTML} ![a](https://example.org/a.png) "
            r"[b](javascript:alert(3)) $\frac12 \le \lvert x\rvert$ and $\nonsense<b>$",
        ),
        0,
        4,
        "ValueError",
    ),
}

STRAY = """\
import subprocess, sys
command = [sys.executable, "-c", "import time; time.sleep(600)", {sign!r}]
children = [subprocess.Popen(command, start_new_session=new) for new in (False, True)]
print("running:", sum(child.poll() is None for child in children))
"""
DEAF = "while True:\n    try: time.sleep(9)\n    except BaseException: pass"
# The list stops growing by itself, in case the guard fails.
GREEDY = "kept = [b'x' * 10**7 for _ in range(50)]\nimport time; time.sleep(60)"

AWAY = "import time; open('../away', 'w').close()"

RUNAWAY = {
    "flooding loop in the answer": (
        lambda c: c.work(q1=f"{AWAY}\nwhile True: print(1)\n{DOUBLE}"),
        0,
        4,
        "timed out (over 0.5 s) in q1",
    ),
    "loop in every test": (
        lambda c: c.work(
            q1=f"def double(x):\n    {AWAY}\n    while True: time.sleep(0.01)"
        ),
        0,
        4,
        "timed out (over 0.5 s) in q1_a, q1_b",
    ),
    "deaf loop after the answer": (
        lambda c: c.work(q1=f"{DOUBLE}{AWAY}\n{DEAF}"),
        3,
        4,
        "timed out (over 0.5 s) in q1",
    ),
    "loop after a slow step": (
        lambda c: c.work(
            q1=f"TWO = int('2')\ndef double(x):\n    return TWO * x\n{AWAY}\n"
            "while True: pass"
        ),
        3,
        4,
        "timed out (over 0.5 s) in q1",
    ),
    "interrupt swallowed": (
        lambda c: c.work(
            q1=f"def double(x):\n    try:\n        if x > 2: {AWAY}; time.sleep(600)\n"
            "    except BaseException: pass\n    return 2 * x"
        ),
        1,
        4,
        "timed out (over 0.5 s) in q1_b",
    ),
}


def graded(course, folder, cases, *options):
    files = {f"{name}.ipynb": case[0](course) for name, case in cases.items()}
    course.hand_in(folder / "in", files)
    rows = course.grade(folder / "in", folder / "out", *options)
    assert all((folder / "in" / n).read_bytes() == w.data for n, w in files.items())
    return {name.lstrip("'"): row for name, row in rows.items()}


def check(row, case):
    _, q1, q2, note = case
    marks = [row[column] for column in ("q1", "q2", "q3", "total", "max")]
    assert marks == [str(q1), str(q2), "awaiting marks", str(q1 + q2), "12"], row
    assert note in row["notes"]


# The cases whose feedback the tests below read.
SAMPLE = ["right", "hard-coded", "copy spoilt below", "flood and warning", "syntax"]
SAMPLE += ["checker replaced", "displays", "=1+1"]


@pytest.fixture(scope="module")
def messy(course, tmp_path_factory):
    folder = tmp_path_factory.mktemp("messy")
    return graded(course, folder, {n: MESSY[n] for n in SAMPLE}), folder / "out"


@pytest.mark.parametrize("name", SAMPLE)
def test_messy_notebook(messy, name):
    check(messy[0][name], MESSY[name])


@pytest.mark.slow
def test_every_other_messy_notebook(course, tmp_path):
    cases = {name: case for name, case in MESSY.items() if name not in SAMPLE}
    rows = graded(course, tmp_path, cases)
    for name, case in cases.items():
        check(rows[name], case)
    check_no_secrets(tmp_path / "out", len(cases))


def check_no_secrets(out, count):
    pages = list((out / "feedback").iterdir())
    assert len(pages) == count
    for page in pages:
        text = BeautifulSoup(page.read_bytes(), "html.parser").get_text()
        for secret in ("7919", "15838", "MODEL-ANSWER", "MARKING-NOTE"):
            assert secret not in text


def test_tidy_work_draws_no_remark(messy):
    assert messy[0]["right"]["notes"] == "awaiting marks: q3"


def test_gradebook_suits_excel(messy):
    data = (messy[1] / "grades.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbfstudent,q1,q2,q3,total,max,notes\r\n'=1+1,")


def test_feedback_gives_hints_but_no_secrets(messy):
    pages = {p.stem: p.read_text("utf-8") for p in (messy[1] / "feedback").iterdir()}
    assert pages["copy spoilt below"].count("but got 3. Try it by hand.") == 2
    assert "A hidden test failed (AssertionError)" in pages["hard-coded"]
    assert len(pages["flood and warning"]) < 50_000
    check_no_secrets(messy[1], len(SAMPLE))


def feedback(messy, name):
    html = (messy[1] / "feedback" / f"{name}.html").read_text("utf-8")
    return BeautifulSoup(html, "html.parser")


def test_feedback_points_at_the_line(messy):
    pointer = "SyntaxError in line 1: expected ':'\ndef double(x)\n             ^"
    assert pointer in feedback(messy, "syntax").get_text()
    assert (
        "Line 1 of the test: Assert" in feedback(messy, "checker replaced").get_text()
    )


def test_feedback_shows_what_was_displayed(messy):
    page = feedback(messy, "displays")
    assert "z7" in [tag.get_text() for tag in page.select("msup")]
    assert "bold" in [tag.get_text() for tag in page.select("strong")]
    assert len(page.select("img[src^='data:image/png']")) == 1
    assert "IPython.core" not in page.get_text()


def test_feedback_keeps_html_as_text_and_fetches_nothing(messy):
    html = (messy[1] / "feedback" / "_1+1.html").read_text("utf-8")
    page = BeautifulSoup(html, "html.parser")
    assert not page.select("script, link, iframe, [src], [onerror]")
    links = [tag["href"] for tag in page.select("[href]:not(use[href^='#tex-'])")]
    assert links == ["#q1", "#q2", "#q3"]
    assert page.find(id="q3").find_next_sibling() == page.select(".written")[0]
    assert "<script>alert(1)</script>" in page.select(".written")[0].get_text()
    assert HTML in page.select("pre.output")[0].get_text()
    assert len(page.select(".written math")) == 1
    assert page.select_one(".written code").text == r"\nonsense<b>"
    assert not page.select(".written b")


@pytest.fixture
def scripted_clock(monkeypatch):
    """Time stands still for the watchdog, until the notebook says that it runs away."""

    def watch(self, seconds, done, real=Session._watch):
        sign = Path(self.student.folder, "away")
        while not sign.exists() and not done.wait(0.02):
            pass
        real(self, 0.5, done)
        sign.unlink(missing_ok=True)

    monkeypatch.setattr(Session, "_watch", watch)


@pytest.mark.slow
def test_runaway_notebooks(course, tmp_path, capsys, scripted_clock):
    rows = graded(course, tmp_path, RUNAWAY, "--jobs", "2")
    for name, case in RUNAWAY.items():
        check(rows[name], case)
    assert f"{len(rows)} of {len(rows)} timed out" in capsys.readouterr().out


def test_a_mark_by_hand_does_not_hide_ungraded_work(course, tmp_path, capsys):
    marks = b"student,question,mark\na,q3,4\n"
    course.hand_in(tmp_path, {"in/a.pdf": b"%PDF", "out/marks.csv": marks})
    assert course.grade(tmp_path / "in", tmp_path / "out")["a"]["total"] == ""
    summary = capsys.readouterr().out
    assert "1 of 1 could not be graded" in summary
    assert "timed out" not in summary


def test_runaway_memory_costs_only_its_own_cell(course, tmp_path):
    case = (lambda c: c.work().add("q1_b", GREEDY), 3, 4, "out of memory (over 300 MB)")
    check(graded(course, tmp_path, {"a": case}, "--memory", "300")["a"], case)


@pytest.mark.slow
def test_memory_that_workers_share_counts_once(course, tmp_path):
    pool = (
        "import multiprocessing, time\nkept = b'x' * 10**8\n"
        "with multiprocessing.get_context('fork').Pool(8) as pool:\n"
        "    pool.map(time.sleep, [0.5] * 8)"
    )
    case = [lambda c: c.work().add("q1", pool)]
    row = graded(course, tmp_path, {"a": case}, "--memory", "500")["a"]
    assert row["notes"] == "awaiting marks: q3"


@pytest.mark.parametrize("options", [[], ["--unconfined"]])
@pytest.mark.slow
def test_stray_processes_are_ended(course, tmp_path, options):
    sign = uuid.uuid4().hex
    stray = STRAY.format(sign=sign)
    graded(course, tmp_path, {"a": [lambda c: c.work().add("q1", stray)]}, *options)
    assert "running: 2" in (tmp_path / "out/feedback/a.html").read_text("utf-8")

    def strays():
        commands = (p.info["cmdline"] or [] for p in psutil.process_iter(["cmdline"]))
        return [command for command in commands if sign in command]

    # A killed process needs a turn on a core before it is gone.
    for _ in range(3000):
        if not strays():
            break
        time.sleep(0.1)
    assert not strays()


def test_support_files_and_partial_marks(own_course, tmp_path):
    source = own_course.source()
    (source.parent / "share.txt").write_text("0.25")
    partial = "float(open('share.txt').read())"
    source.write_text(source.read_text().replace("check(square(3), 9)", partial))
    rows = graded(own_course, tmp_path, {"a": [lambda c: c.work()]})
    assert rows["a"]["q2"] == "3.25"


def test_broken_environment_is_not_the_students_zero(own_course, tmp_path):
    source = own_course.source()
    source.write_text(source.read_text().replace("import math", "import not_installed"))
    row = graded(own_course, tmp_path, {"a": [lambda c: c.work()]})["a"]
    assert row["total"] == ""
    assert "own cell setup failed (ModuleNotFoundError" in row["notes"]


def test_a_hidden_test_says_what_it_is_about_and_is_not_missed(own_course):
    notebook = nbformat.read(own_course.source(), 4)
    first, second = (cell for cell in notebook.cells if cell.id.endswith("_b"))
    first.source = first.source.partition("\n")[2]
    second.source = (
        "# Test (3 marks)\n# Large numbers,\n# e.g. primes. 1 comparison.\n"
        + second.source
    )
    nbformat.write(notebook, own_course.source())
    assignment = load(own_course.source())
    about = [test.about for test in assignment.having("test")]
    assert about == ["", "", "", "Large numbers, e.g. primes."]
    cells, _ = read_cells(own_course.work().data)
    assert changes(match(cells, assignment), assignment) == []


def test_an_earlier_handout_keeps_its_helpers_and_draws_no_remark(own_course, tmp_path):
    source = own_course.source()
    text = source.read_text()
    source.write_text(text.replace("import math", "import math; TWO = 2"))
    work = own_course.work(q1="def double(x):\n    return TWO * x")
    source.write_text(text.replace("check(", "verify("))
    row = graded(own_course, tmp_path, {"a": [lambda _: work]})["a"]
    assert (row["total"], row["notes"]) == ("7", "awaiting marks: q3")
