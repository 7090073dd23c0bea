"""The student's route: save a chapter, and run it where nothing is set up."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import urlopen

import nbformat
import pytest

# Firefox saves these files too, but its driver does not report a file made by a script.
pytestmark = pytest.mark.chromium
ROOT = Path(__file__).parents[2]
# Colab's versions in mid-2026, from googlecolab/backend-info.
COLAB = [
    *("ipywidgets==7.7.1", "ipykernel==6.17.1", "ipython==7.34.0", "numpy==2.1.3"),
    *("numba==0.61.2", "scipy==1.16.3", "matplotlib==3.10.0", "tqdm"),
]
MOVE_A_SLIDER = """
import gc
from btrw_helpers.explorer._live import LiveExplorer
explorers = [thing for thing in gc.get_objects() if type(thing) is LiveExplorer]
assert len(explorers) >= 2
for live in explorers:
    before, control = bytes(live.image.value), next(iter(live.inputs.values()))
    control.index = 0 if control.index else len(control.options) - 1
    assert bytes(live.image.value) != before and not live.error.value
"""


def save(page, link, folder):
    with page.expect_download() as saving:
        link.click()
    path = folder / saving.value.suggested_filename
    saving.value.save_as(path)
    return path


def save_chapter(visit, folder):
    page = visit("book/01-model")
    page.locator(".dropdown-download-buttons > button").hover()
    return save(page, page.locator(".btn-download-source-button"), folder)


def links(notebook):
    prose = "\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")
    return set(re.findall(r"\]\(([^)#]+)", prose))


@pytest.mark.slow
def test_a_saved_chapter_has_its_figures_and_working_links(visit, site, tmp_path):
    path = save_chapter(visit, tmp_path)
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert path.name == "01-model.ipynb"
    built = nbformat.read(ROOT / "_build/html/notebooks" / path.name, 4)
    old, new = (
        f'"{address}" + wheel' for address in (built.metadata.btrw.site, f"{site}/")
    )
    assert new in notebook.cells[0].source
    assert notebook.cells[0].source == built.cells[0].source.replace(old, new)
    assert f"({site}/book/bibliography.html#serva-2013)" in path.read_text("utf-8")
    draws = re.compile(r"alt=|\blab\.\w+\(|plt\.show")
    for cell in notebook.cells:
        if "solution" in cell.metadata.get("tags", []):
            assert cell.outputs == [] and cell.metadata.cellView == "form"
        elif cell.cell_type == "code" and draws.search(cell.source):
            assert any("image/png" in out.get("data", {}) for out in cell.outputs)
    inside = {link for link in links(notebook) if not link.startswith("https://")}
    assert len(inside) >= 2
    for link in inside:
        assert link.startswith(site) and urlopen(link).status == 200


def test_a_handout_has_its_own_name_and_reaches_its_chapter(visit, site, tmp_path):
    page = visit("book/assignments")
    path = save(page, page.locator("article a[download]").nth(1), tmp_path)
    assert path.name == "assignment-02-journeys.ipynb"
    assert links(nbformat.read(path, 4)) == {f"{site}/book/02-journeys.html"}


def test_the_zip_holds_the_whole_book_and_the_wheel(visit, tmp_path):
    page = visit("book/run")
    book, wheel = (
        save(page, a, tmp_path) for a in page.locator("article a[download]").all()
    )
    zipfile.ZipFile(book).extractall(tmp_path)
    folder = tmp_path / "btrw-book"
    assert (folder / wheel.name).read_bytes() == wheel.read_bytes()
    for source in [*ROOT.glob("book/*.ipynb"), *ROOT.glob("book/handouts/*.ipynb")]:
        path = folder / source.relative_to(ROOT)
        notebook = nbformat.read(path, 4)
        assert wheel.name in notebook.cells[0].source
        for link in links(notebook):
            assert link.startswith("https://") or (path.parent / link).exists()
    listed = (folder / "book/assignments.md").read_text("utf-8")
    for handout in folder.glob("book/handouts/*.ipynb"):
        assert f"(handouts/{handout.name})" in listed
    with zipfile.ZipFile(wheel) as archive:
        assert "btrw_course/_book/book/01-model.ipynb" in archive.namelist()
        assert not [name for name in archive.namelist() if "assignments/" in name]


@pytest.mark.install
@pytest.mark.parametrize("packages", [["ipykernel"], COLAB], ids=["bare", "colab"])
def test_a_saved_chapter_installs_the_package_and_runs(visit, tmp_path, packages):
    def pip(*arguments):
        command = [tmp_path / "env/bin/python", "-m", "pip", *arguments]
        return set(
            subprocess.check_output(command, cwd=tmp_path, text=True).split("\n")
        )

    path = save_chapter(visit, tmp_path)
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_code_cell(MOVE_A_SLIDER))
    nbformat.write(notebook, path)
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    pip("install", "nbclient", *packages)
    before = pip("freeze")
    assert "btrw" not in "".join(before)
    subprocess.run(
        [tmp_path / "env/bin/jupyter-execute", path], cwd=tmp_path, check=True
    )
    added = pip("freeze")
    assert before < added and "btrw" in "".join(added)
