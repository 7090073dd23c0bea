"""Every "Your turn", and the other cells that must run with NumPy alone."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

from btrw_site.cells import plan, runner
from btrw_site.cells.needs import obstacle

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted(ROOT.glob("book/[0-9]*.ipynb"))
SAMPLE = ("03-martingales", "12-brownian-motion")
every_chapter = pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, marks=[] if path.stem in SAMPLE else pytest.mark.slow)
        for path in CHAPTERS
    ],
    ids=lambda path: path.stem,
)
PLAIN = re.compile(r"btrw_helpers(\.(Walker|report|tasks)\b.*)?")


def read(path):
    cells = nbformat.read(path, 4).cells
    return cells, {cell.id: cell.source for cell in cells if cell.cell_type == "code"}


def tags(cell):
    return cell.metadata.get("tags", [])


def needs_only_numpy(code, cell):
    modules = {m for step in plan.steps(code, cell) for m in plan.modules(step.code)}
    return all(
        PLAIN.fullmatch(module)
        for module in modules
        if module.startswith(("btrw", "scipy", "matplotlib", "numba", "pandas"))
    )


def run(code, cell, capsys):
    """Run a cell as the page does. Gives its names, and what it printed."""
    names = {}
    for step in plan.steps(code, cell):
        capsys.readouterr()
        exec(step.code, names)
    return names, capsys.readouterr().out


@every_chapter
def test_four_visible_cells_need_only_numpy_and_run_by_themselves(path, capsys):
    cells, code = read(path)
    visible = [cell for cell in cells if cell.id in code and not tags(cell)]
    plain = [cell for cell in visible if needs_only_numpy(code, cell.id)]
    assert len(plain) >= 4
    for cell in plain:
        stored = "".join(output.get("text", "") for output in cell.outputs)
        assert run(code, cell.id, capsys)[1] == stored, cell.id


@every_chapter
def test_a_cell_that_draws_runs_by_itself_with_the_real_matplotlib(path):
    cells, code = read(path)
    for cell in cells:
        shown = cell.id in code and not tags(cell)
        if shown and not (needs_only_numpy(code, cell.id) or obstacle(code, cell.id)):
            sent = {"text": [], "figure": [], "status": []}
            ending = runner.run(code, cell.id, lambda k, v, to=sent: to[k].append(v))
            plt.switch_backend("agg")
            assert ending == {}, cell.id
            assert len(sent["figure"]) == cell.source.count("plt.show()"), cell.id
            stored = "".join(output.get("text", "") for output in cell.outputs)
            assert "".join(sent["text"]) == stored, cell.id


@every_chapter
def test_two_tasks_tell_a_solution_from_a_blank_and_from_each_mistake(path, capsys):
    cells, code = read(path)
    places = [i for i, cell in enumerate(cells) if "task" in tags(cell)]
    assert len(places) == 2
    for place in places:
        question, checker, cell, fold = cells[place - 2 : place + 2]
        assert '<blockquote class="task">\n\n**Your turn. ' in question.source
        assert "hide-input" in tags(checker)
        assert fold.source.startswith("<details>\n<summary>Solution</summary>")
        assert needs_only_numpy(code, cell.id)

        names, printed = run(code, cell.id, capsys)
        assert printed.startswith("Not done yet.")

        check = cell.source.splitlines()[-1]
        solution = re.search(r"```python\n(.*?)```", fold.source, re.S)[1]
        names, printed = run(code | {cell.id: f"{solution}\n{check}"}, cell.id, capsys)
        assert printed.startswith("Right.")

        task = names[check.partition(".")[0]]
        assert len(task._mistakes) >= 2
        for hint, mistake in task._mistakes.items():
            task.check(mistake)
            printed = capsys.readouterr().out
            assert printed.startswith("Not yet.")
            assert printed.endswith(f"\nHint: {hint}\n")
