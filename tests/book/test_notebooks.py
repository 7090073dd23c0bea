"""What nbval takes on trust, and the conventions that every chapter keeps."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from btrw_site.cells import plan

ROOT = Path(__file__).parents[2]
every_chapter = pytest.mark.parametrize(
    "path", sorted(ROOT.glob("book/*.ipynb")), ids=lambda path: path.stem
)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


@every_chapter
def test_text_outputs_are_stored_and_nothing_else(path):
    code = cells(path, "code")
    advice = f"{path.name} was saved by hand: run `make refresh`"
    # Without its count, nbval would run a cell and compare nothing.
    counts = [cell.execution_count for cell in code]
    assert counts == list(range(1, len(code) + 1)), advice
    outputs = [output for cell in code for output in cell.outputs]
    assert sum(output.get("name") == "stdout" for output in outputs) >= 3, advice
    for output in outputs:
        kinds = set(output.get("data", [output.get("name")]))
        assert kinds <= {"stdout", "text/plain", "text/markdown"}, advice
    assert "nbval" not in path.read_text().lower()
    assert "widgets" not in nbformat.read(path, 4).metadata, advice


@every_chapter
def test_a_chapter_has_all_its_parts(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    explorers = path.read_text("utf-8").count(": run this cell to use it")
    assert prose.count("**Try this.**") >= explorers >= 2
    assert prose.count("<summary>Answer") >= prose.count("**Quick check") >= 3
    exercises = prose.split("## Exercises")[1].split("### Exercise ")[1:]
    assert len(exercises) >= 4
    for exercise in exercises:
        folds = re.findall(r"<summary>(Hint|Solution)</summary>", exercise)
        assert folds == ["Hint", "Solution"], exercise[:40]
        assert "*Hint.*" not in exercise
    assert prose.count("**Recap") == prose.count("## Further reading") == 1
    # Only a quotation reads as a box in every viewer.
    assert "<div" not in prose
    for cell in cells(path, "code"):
        is_solution = "solution" in cell.metadata.get("tags", [])
        assert cell.source.startswith("fold()") == is_solution


@every_chapter
def test_a_chapter_is_one_lecture_and_reads_on_paper(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    for lecture in prose.split("## Exercises")[0].split("## Second lecture"):
        for unread in (r"<details.*?</details>", r"\$\$.*?\$\$", r"<[^>\n]*>"):
            lecture = re.sub(unread, "", lecture, flags=re.S)
        words = re.findall(r"\S*\w\S*", re.sub(r"\$[^$]+\$", "x", lecture))
        assert 1500 < len(words) < 2900
    for task in re.findall(r"\*\*Try this.*", prose):
        assert not re.search(r"\b(drag|click|slider|press play)\b", task, re.IGNORECASE)


@every_chapter
@pytest.mark.parametrize(
    "label", [r"### Exercise ", r"\*\*(?:Result|Definition) ", r"\\tag\{"]
)
def test_numbers_run_in_order(path, label):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    numbers = re.findall(label + r"(\d+\.\d+)", prose)
    chapter = int(path.name[:2])
    assert numbers == [f"{chapter}.{i + 1}" for i in range(len(numbers))]


@every_chapter
def test_a_result_is_stated_before_it_is_proved(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    for proof in re.finditer(r"\*\*Proof of (.*?)\*\*", prose):
        for number in re.findall(r"\d+\.\d+", proof[1]):
            assert f"**Result {number}" not in prose[proof.start() :]


@every_chapter
def test_checks_and_imports_are_folded(path):
    for cell in cells(path, "code"):
        if not {"hide-input", "solution"} & set(cell.metadata.get("tags", [])):
            assert not re.search(r"\bassert\b|\bcompare\(", cell.source), cell.id
            assert not plan.only_imports(cell.source)


@every_chapter
def test_a_figure_is_drawn_from_scratch(path):
    plots = [cell for cell in cells(path, "code") if "plt.show()" in cell.source]
    assert any(not cell.metadata.get("tags") for cell in plots)
    for cell in plots:
        assert len(cell.metadata.mystnb.image.alt) > 20


@pytest.mark.slow
def test_a_wrong_rule_makes_nbval_fail(tmp_path):
    shutil.copytree(ROOT / "btrw_helpers", tmp_path / "btrw_helpers")
    model = tmp_path / "btrw_helpers/model.py"
    right = model.read_text()
    model.write_text(right.replace("1 / (1 + away **", "1 / (1.001 + away **"))
    assert model.read_text() != right
    notebook = nbformat.read(ROOT / "book/01-model.ipynb", 4)
    last = next(i for i, cell in enumerate(notebook.cells) if ".p(y)" in cell.source)
    notebook.cells = notebook.cells[: last + 1]
    nbformat.write(notebook, tmp_path / "01-model.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    result = subprocess.run(
        [*command, "01-model.ipynb"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout


@every_chapter
def test_the_build_printed_what_is_stored(path, site):
    """What nbval would find, without running the chapter again."""

    def printed(file):
        return {
            cell.id: "".join(out.get("text", "") for out in cell.outputs).rstrip()
            for cell in cells(file, "code")
            if "solution" not in cell.metadata.get("tags", [])  # The copy omits these.
        }

    built, stored = printed(ROOT / "_build/html/notebooks" / path.name), printed(path)
    assert {name: built[name] for name in stored} == stored
