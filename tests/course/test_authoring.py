"""A lecturer follows docs/assignments.md: ``btrw renew`` and ``btrw check``."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from btrw_course.authoring.renewing import renew
from btrw_course.cli import main
from btrw_course.handing_out.handouts import handout, read_source
from btrw_course.handing_out.offering import offer
from btrw_course.running.runner import Runner

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "assignments.md").read_text("utf-8")
MAKE = {"markdown": new_markdown_cell, "python": new_code_cell}
EXAMPLE = re.findall(r"```(markdown|python)\n(.*?)\n```", PAGE, re.DOTALL)
SHOWN = dict(re.findall(r"```console\n\$ btrw (.*?)\n(.*?)```", PAGE, re.DOTALL))


class Clone:
    def __init__(self, root, capsys):
        self.root, self.capsys = root, capsys
        self.path = root / "assignments/source/drift/drift.ipynb"
        self.path.parent.mkdir(parents=True)
        (root / "book").mkdir()
        self.save([MAKE[kind](text) for kind, text in EXAMPLE])

    def save(self, cells):
        nbformat.write(new_notebook(cells=cells), self.path)

    def edit(self, *pairs):
        cells = nbformat.read(self.path, 4).cells
        for old, new in pairs:
            assert any(old in cell.source for cell in cells)
            for cell in cells:
                cell.source = cell.source.replace(old, new)
        self.save(cells)

    def take(self, name):
        """Work on one of the book's assignments."""
        folder = self.path.parent.with_name(name)
        shutil.copytree(ROOT / "assignments/source" / name, folder)
        self.path = folder / f"{name}.ipynb"
        offer(self.root, [name])

    def filled(self):
        self.edit(("(1), ...", "(1), 1 / 2"), ("(1000), ...", "(1000), 500"))
        return self

    def btrw(self, *words):
        # No cell may time out merely because the machine is busy.
        options = ["--source", str(self.root), "--timeout", "600"]
        status = main([*map(str, words), *options])
        return status, "".join(self.capsys.readouterr())

    def renewed(self, setup, *tests):
        """The tests of a one-question assignment, after renewal."""
        cells = [new_code_cell(setup), new_markdown_cell("## Question 1")]
        cells.append(new_code_cell("### BEGIN SOLUTION\npass\n### END SOLUTION"))
        self.save(cells + [new_code_cell(f"# Test (1 mark)\n{t}") for t in tests])
        renew(self.path, 600, write=True)
        sources = [cell.source for cell in read_source(self.path).cells[3:]]
        return ["\n".join(source.split("\n")[1:-1]) for source in sources]


@pytest.fixture
def clone(tmp_path, capsys):
    return Clone(tmp_path / "clone", capsys)


@pytest.mark.slow
def test_the_example_and_a_change_of_mind(clone, monkeypatch):
    assert len(EXAMPLE) == 8
    assert clone.btrw("renew", "drift") == (0, SHOWN["renew drift"])
    offered = (clone.root / "book/handouts/drift.ipynb").read_text()
    assert "Passed" in offered
    assert not re.search(r"2 \* P_RIGHT|1000|His mean grows|fair coin", offered)
    with monkeypatch.context() as patch:
        patch.delattr(Runner, "mark")
        assert "not run again" in clone.btrw("check")[1]

    clone.edit(("0.75", "0.9"), ("3/4", "9/10"))
    edited = clone.path.read_bytes()
    status, said = clone.btrw("check")
    assert status == 1
    assert "drift, cell 5 (q1_a): the model solution gets 0 of 5: " in said
    assert "Got 0.8, not 0.5" in said
    assert "500 -> 800 (hidden)" in clone.btrw("renew", "--dry-run")[1]
    assert clone.path.read_bytes() == edited
    status, said = clone.btrw("renew")
    assert status == 0
    assert "1 / 2 -> 4 / 5\n    is its hint still true?" in said


@pytest.mark.slow
def test_nbgraders_own_commands_work_on_the_example(course, clone):
    renew(clone.path, 600, write=True)
    folder = clone.root / "assignments"
    course.nbgrader(folder, "generate_assignment", "drift")
    theirs = nbformat.read(folder / "release/drift/drift.ipynb", 4).cells
    ours = handout(clone.path).cells
    assert [c.source for c in theirs if c.source] == [c.source for c in ours]
    shutil.copytree(folder / "source", folder / "submitted/model")
    assert course.nbgrader(folder, "autograde", "drift") == [(5, 8)]


def test_check_names_each_cell_and_cause(clone):
    clone.filled().edit(
        ("8 marks.", "9 marks."),
        ("mean (5 marks)", "mean (6 marks)"),
        ("def mean_position(t):", "def mean_position(t):\n    return t / 2"),
        ("    ### END SOLUTION", "    ### END SOLUTION\nmean_position(TYPO)"),
    )
    status, said = clone.btrw("check", clone.path.parent)
    assert status == 1
    for fault in (
        "cell 1 (text-title): it says 9 marks, but the questions carry 8",
        "cell 3 (text-q1): question 1 says 6 marks, but its cells carry 5 (q1_a 5)",
        "cell 5 (q1_a): the blank handout gets 5 here",
    ):
        assert fault in said
    assert re.search(r"cell 4 \(q1\): .*TYPO", said)


def test_a_broken_model_is_named_and_nothing_is_renewed(clone):
    clone.edit(("import math", "import maths"))
    before = clone.path.read_bytes()
    for command in ("check", "renew"):
        status, said = clone.btrw(command)
        assert status == 1
        assert re.search(r"cell 2 \(setup\): .*No module named 'maths'", said)
    assert clone.path.read_bytes() == before


def test_a_model_that_never_ends_is_stopped(clone):
    clone.edit(("import math", "while True: pass"))
    with pytest.raises(ValueError, match=r"cell 2 \(setup\): stopped after 0.1 s"):
        renew(clone.path, 0.1, write=True)


def test_a_misnamed_assignment_is_not_passed_over(clone):
    assert "no assignment is called drif; try drift" in clone.btrw("check", "drif")[1]
    copy = shutil.copytree(clone.path.parent, clone.path.parent.with_name("wind"))
    status, said = clone.btrw("check")
    assert status == 1
    assert f"until it is {copy / 'wind.ipynb'}" in said


@pytest.mark.slow
def test_data_files_serve_the_tests_and_a_lone_download(clone, tmp_path):
    (clone.path.parent / "data").mkdir()
    (clone.path.parent / "data/é.csv").write_bytes(b"0.625\r\n")
    clone.edit(("= 0.75", '= float(open("data/é.csv").read())'))
    status, said = clone.btrw("renew")
    assert (status, "... -> 250 (hidden)" in said) == (0, True)
    cells = nbformat.read(clone.root / "book/handouts/drift.ipynb", 4).cells
    code = "\n".join(cell.source for cell in cells[:3] if cell.cell_type == "code")
    run = [sys.executable, "-c", f"{code}\nprint(P_RIGHT)"]
    assert subprocess.check_output(run, cwd=tmp_path).strip() == b"0.625"
    (clone.path.parent / "data/é.csv").write_bytes(b"0.5")
    assert clone.btrw("check")[0] == 1


def test_only_what_differs_is_rewritten(clone):
    setup = read_source(ROOT / "assignments/source/01-model/01-model.ipynb").cells[1]
    pairs = {
        "check_close([1.0, np.pi], [2 / 2, 3])": "[2 / 2, 3.14159265])",
        "γ = 2; check_close(np.eye(2) * γ, want=...)": "want=[[2, 0], [0, 2]])",
        "check_close(want=2, got=3)": "want=3, got=3)",
        "check_close(1.0001, 1, rtol=1e-3)": "1, rtol=1e-3)",
        "check_close(np.e, 1, rtol=1e-14)": "2.718281828459045, rtol=1e-14)",
        "check_close(np.inf, 0)": 'float("inf"))',
        "assert ('a', 2) == ('b', 2), 'A hint.'": "== ('a', 2), 'A hint.'",
        "assert np.True_ == False": "== True",
        "for k in (1, 2):\n    check_close(k, 7)": "check_close(k, 7)",
        "check_close(2 / 3, p_outward(2, 1))": "p_outward(2, 1))",
    }
    for test, end in zip(
        clone.renewed(setup.source, *pairs), pairs.values(), strict=True
    ):
        assert test.endswith(end)


@pytest.mark.slow
def test_a_chance_is_estimated_unless_the_stated_one_fits(clone):
    setup = "import numpy as np\ndef check_chance(happened, n, chance): pass"
    test = "check_chance(np.random.default_rng(1).random(10_000) < 0.3, 10_000, {})"
    kept, new = clone.renewed(setup, test.format("3 / 10"), test.format(0.31))
    assert kept == test.format("3 / 10")
    error = (0.3 * 0.7 / 10_000 / 400) ** 0.5
    assert float(new.split()[-1][:-1]) == pytest.approx(0.3, abs=5 * error)
    with pytest.raises(ValueError, match="every run gives the same sample"):
        clone.renewed(setup, test.format("...").replace("default_rng", "RandomState"))


def test_each_function_whose_values_did_not_follow_is_listed(clone):
    setup = "RULE = 2\ndef check_close(got, want): assert got == want"
    answers = "".join(
        f"def {name}():\n    ### BEGIN SOLUTION\n    return {value}\n"
        "    ### END SOLUTION\n"
        for name, value in [("f", "RULE"), ("g", 1), ("h", "RULE"), ("k", 1)]
    )

    def listed(value):
        test = f"# Test (1 mark)\ncheck_close([f(), g()], [{value}, 1])\n"
        test += f"got = k()\nassert got == 1\ngot = h()\nassert got == {value}"
        code = map(new_code_cell, (setup, answers, test))
        clone.save([next(code), new_markdown_cell("## Question 1"), *code])
        return [s.strip() for s in renew(clone.path, 600, write=False) if ", in" in s]

    assert listed("...") == []
    assert listed(1) == ["g, in q1", "k, in q1"]


def test_what_a_written_answers_code_prints_is_renewed(clone):
    example = "```python\nprint(mean_position(2))\n```\n\n```text\n{}\n```\n"
    clone.edit(("It is 1.", example.format("7")))
    assert renew(clone.path, 600, write=True)[-3:-1] == ["  - 7", "  + 1.0"]
    assert example.format("1.0") in read_source(clone.path).cells[-1].source


@pytest.mark.slow
def test_the_pages_change_of_model(clone):
    clone.take("09-memory")
    clone.edit(("    return eps\n", "    return eps / 2\n"))
    stopped, shown = (
        text.splitlines()
        for text in re.findall(r"\$ btrw renew 09-memory\n(.*?)```", PAGE, re.DOTALL)
    )
    status, said = clone.btrw("renew", "09-memory")
    assert (status, said.split()) == (1, " ".join(stopped).split())
    clone.edit((r"probability $\varepsilon$ he", r"probability $\varepsilon / 2$ he"))
    status, said = clone.btrw("renew", "09-memory")
    assert status == 0
    assert set(shown) - {"  ..."} <= set(said.splitlines())
