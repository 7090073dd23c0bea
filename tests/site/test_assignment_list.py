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
    built = ["notebooks/assignment-{}.ipynb", "_downloads/0a/{}.ipynb"]
    for path in (root / "site" / f.format(n) for f in built for n in ("why", "wind")):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    shutil.rmtree(root / "assignments/source/why")
    assert "why" not in page(root, "01-model", "02-journeys")
    assert [path.name for path in root.glob("book/handouts/*")] == ["wind.ipynb"]
    left = {path.stem for path in root.glob("site/**/*.ipynb")}
    assert left == {"wind", "assignment-wind"}

    shutil.rmtree(root / "assignments")
    assert "Wind" in page(root, "01-model", "02-journeys")
    assert page(root, "01-model") == "None is set at present."
    (root / "book/handouts/wind.ipynb").unlink()
    assert page(root, "01-model", "02-journeys") == "None is set at present."


def test_a_build_that_cannot_make_a_handout_says_so(root, monkeypatch):
    add(root, "broken", "### BEGIN SOLUTION")
    with pytest.raises(ValueError, match=r"broken\.ipynb, cell 1: .* in pairs"):
        page(root)
    monkeypatch.setattr(assignments, "find_spec", lambda name: None)
    with pytest.raises(ValueError, match=r"differ in broken, why, wind: run pip"):
        page(root)
