"""An assignment whose code and words state different rules reaches no student."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

from btrw_course.cli import main
from btrw_course.handing_out import rule
from btrw_course.handing_out.offering import offer
from btrw_site.copies.assignments import follow_sources

ROOT = Path(__file__).parents[2]
NAME = "09-memory"
CODE = ("    return eps\n", "    return eps / 2\n")
WORDS = (r"probability $\varepsilon$ he", r"probability $\varepsilon / 2$ he")


@pytest.fixture
def source(tmp_path):
    folder = Path("assignments/source", NAME)
    shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "book").mkdir()
    (tmp_path / "_toc.yml").write_text("root: book/09-memory")
    offer(tmp_path)
    return tmp_path / folder / f"{NAME}.ipynb"


def edit(source, *pairs):
    notebook = nbformat.read(source, 4)
    for old, new in pairs:
        cell = next(cell for cell in notebook.cells if old in cell.source)
        cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, source)


def test_only_a_change_of_meaning_counts(source):
    edit(
        source,
        ("    return eps\n", "    return (eps)  # at every record\n"),
        ("The chance that he bolts,", "How likely he is to bolt,"),
        ("rtol=1e-6", "rtol=1e-5"),
        ("import math\n", "import math\nimport os\n"),
    )
    assert rule.changed(source) == []


def test_only_the_statement_of_the_rule_answers_it(source):
    edit(source, CODE, ("Assignment 9", "Homework 2"), ("Run the next", "Run this"))
    assert rule.half_changed(source).startswith("the code of p_bolt has changed")
    edit(source, WORDS)
    assert (rule.changed(source), rule.half_changed(source)) == (["p_bolt"], "")


def test_it_is_neither_renewed_nor_released_nor_built(source, tmp_path, capsys):
    edit(source, CODE)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.ipynb")}
    for words in (["renew"], ["release", str(tmp_path / "class"), "--unchecked"]):
        assert main([*words, "--source", str(tmp_path)]) == 1
        assert "still states the old rule" in "".join(capsys.readouterr())
    with pytest.raises(ValueError, match=f"p_bolt has changed: run btrw renew {NAME}"):
        follow_sources(SimpleNamespace(srcdir=tmp_path), None)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.ipynb")} == before


def test_a_change_made_while_it_was_withheld_is_noticed(source, tmp_path):
    withheld = tmp_path / "assignments/withheld" / NAME
    shutil.move(source.parent, withheld)
    assert offer(tmp_path)[0].startswith(f"Removed {NAME}")
    edit(withheld / source.name, CODE)
    shutil.move(withheld, source.parent)
    assert rule.half_changed(source)
    offer(tmp_path)
    assert list(source.parent.iterdir()) == [source]


@pytest.mark.slow
def test_she_can_say_that_the_text_is_right(source, tmp_path):
    edit(source, ("    return eps\n", "    return 1 * eps\n"))
    options = ["--source", str(tmp_path), "--timeout", "600"]
    assert main(["check", *options]) == 1
    assert main(["renew", "--text-is-right", *options]) == 0
    assert main(["check", *options]) == 0
