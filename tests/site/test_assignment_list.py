"""The site's list and downloads follow the assignments that are set."""

import shutil
from unittest.mock import Mock

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from btrw_site.copies import assignments

WRITTEN = "## Question 1 (3 marks)\n### BEGIN SOLUTION\nSECRET\n### END SOLUTION"


def add(root, name, opening):
    path = root / "assignments/source" / name / f"{name}.ipynb"
    path.parent.mkdir(parents=True)
    cells = [new_markdown_cell(opening), new_markdown_cell(WRITTEN)]
    nbformat.write(new_notebook(cells=cells), path)


def page(root, *chapters):
    """The list that a build would make."""
    toc = "".join(f"\n- file: book/{name}" for name in chapters)
    (root / "_toc.yml").write_text(f"root: book/index\nchapters:{toc}")
    app = Mock(srcdir=root, outdir=root / "site")
    app.config.external_toc_path = "_toc.yml"
    source = ["<!-- The list of assignments -->"]
    assignments.follow_sources(app, None)
    assignments.fill(app, "book/assignments", source)
    return source[0]


@pytest.fixture
def root(tmp_path):
    (tmp_path / "book").mkdir()
    goes = "*Goes with [chapter 1](../../book/01-model.ipynb) and 2. 3 marks.*"
    add(tmp_path, "wind", f"# Wind\n\n{goes}\n\n> How far\n> does he get?")
    add(tmp_path, "why", "# Why?")
    return tmp_path


def test_adding_withholding_and_a_book_with_no_sources(root):
    why = "- **Why?** [Download the handout](handouts/why.ipynb) (3 marks)."
    assert page(root, "01-model", "02-journeys").splitlines() == [
        why,
        "- **Wind** (chapters [1](01-model.ipynb) and [2](02-journeys.ipynb)). How far "
        "does he get? [Download the handout](handouts/wind.ipynb) (3 marks).",
    ]
    assert "SECRET" not in (root / "book/handouts/wind.ipynb").read_text()
    shutil.rmtree(root / "assignments/source/why")
    assert "why" not in page(root, "01-model", "02-journeys")
    assert [path.name for path in root.glob("book/handouts/*")] == ["wind.ipynb"]

    shutil.rmtree(root / "assignments")
    assert "Wind" in page(root, "01-model", "02-journeys")
    assert page(root, "01-model") == "None is set at present."
    (root / "book/handouts/wind.ipynb").unlink()
    assert page(root, "01-model", "02-journeys") == "None is set at present."


@pytest.mark.parametrize("file", ["why.ipynb", "data.csv"])
def test_without_nbgrader_an_edited_assignment_stops_the_build(root, monkeypatch, file):
    path = root / "assignments/source/why" / file
    path.with_name("data.csv").write_bytes(b"Why?\n")
    listed = page(root)
    monkeypatch.setattr(assignments, "find_spec", lambda name: None)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert page(root) == listed
    path.write_bytes(path.read_bytes().replace(b"Why?", b"How?"))
    with pytest.raises(ValueError, match=r"out of date for why\. .* pip install"):
        page(root)


def test_without_nbgrader_a_released_editions_handouts_serve(root, monkeypatch):
    listed = page(root)
    for path in root.glob("book/handouts/*.ipynb"):
        path.write_text(path.read_text().replace("btrw_source", "unknown"))
    monkeypatch.setattr(assignments, "find_spec", lambda name: None)
    assert page(root) == listed
    path = root / "assignments/source/why/why.ipynb"
    path.write_text(path.read_text().replace("Why?", "How?"))
    with pytest.raises(ValueError, match=r"out of date for why\."):
        page(root)


def test_a_build_that_cannot_make_a_handout_says_so(root, monkeypatch):
    add(root, "broken", "### BEGIN SOLUTION")
    with pytest.raises(ValueError, match=r"broken\.ipynb, cell 1: .* in pairs"):
        page(root)
    monkeypatch.setattr(assignments, "find_spec", lambda name: None)
    with pytest.raises(ValueError, match="out of date for broken, why, wind"):
        page(root)
