"""The real assignments, from the sources to a gradebook, by both routes."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest

from btrw_course.handing_out.assignment import load
from btrw_course.handing_out.handouts import handout, read_source
from btrw_course.pages.markdown import render
from btrw_helpers.cli import main

ROOT = Path(__file__).parents[2]
SOURCES = {path.stem: path for path in ROOT.glob("assignments/source/*/*.ipynb")}


def answered(name):
    notebook = handout(SOURCES[name])
    for cell, model in zip(
        notebook.cells, read_source(SOURCES[name]).cells, strict=True
    ):
        if cell.metadata.nbgrader.get("solution"):
            cell.source = model.source
    return notebook


def stripped(notebook):
    content = json.loads(nbformat.writes(notebook)) | {"nbformat_minor": 4}
    for cell in content["cells"]:
        cell["metadata"] = {}
        del cell["id"]
    return nbformat.reads(json.dumps(content), 4)


def automatic_marks(name):
    tags = [c.metadata.nbgrader for c in read_source(SOURCES[name]).cells]
    return sum(tag.get("points", 0) for tag in tags if not tag.get("solution"))


def grade(course, name, submissions, out):
    paths = [submissions, "--out", out, "--source", ROOT, "--timeout", 300]
    assert main(["grade", name, *map(str, paths)]) == 0
    return course.grades(out)


@pytest.mark.slow
def test_a_messy_zip(course, tmp_path):
    model = answered("01-model")
    elsewhere = answered("01-model")
    elsewhere.metadata.kernelspec.name = "conda-base-py"
    windows = nbformat.writes(elsewhere).replace("\n", "\r\n").encode("utf-16")
    old = nbformat.writes(nbformat.convert(stripped(model), 3)).encode("utf-8-sig")
    files = {
        "Zoë Müller/01-model (1).ipynb": windows,
        "Zoë Müller/.ipynb_checkpoints/01-model-checkpoint.ipynb": b"",
        "__MACOSX/Zoë Müller/._01-model (1).ipynb": b"",
        "blank/01-model.ipynb.json": nbformat.writes(
            handout(SOURCES["01-model"])
        ).encode(),
        "old/01-model.ipynb.txt": old,
        "wrong/01-model.ipynb": nbformat.writes(answered("02-journeys")).encode(),
    }
    folder = course.hand_in(tmp_path / "export", files)
    export = shutil.make_archive(folder, "zip", tmp_path, "export")
    rows = grade(course, "01-model", export, tmp_path / "out")
    full = str(automatic_marks("01-model"))
    totals = {student: row["total"] for student, row in rows.items()}
    assert totals == {"blank": "0", "old": full, "wrong": "", "Zoë Müller": full}
    assert "it looks like 02-journeys" in rows["wrong"]["notes"]


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(set(SOURCES) - {"01-model"}))
def test_model_answers_without_metadata_get_full_marks(course, tmp_path, name):
    files = {"in/ann.ipynb": nbformat.writes(stripped(answered(name))).encode()}
    course.hand_in(tmp_path, files)
    row = grade(course, name, tmp_path / "in", tmp_path / "out")["ann"]
    assert row["total"] == str(automatic_marks(name)), row
    written = {part.question for part in load(SOURCES[name]).having("written")}
    assert {key for key in row if row[key] == "awaiting marks"} == written


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(SOURCES))
def test_feedback_can_typeset_every_question(name):
    for part in load(SOURCES[name]).having("text"):
        html = render(part.handout.source, {})
        code = [piece.partition("</code>")[0] for piece in html.split("<code>")[1:]]
        assert [text for text in code if "\\" in text] == []


@pytest.mark.slow
def test_nbgraders_own_commands_agree(own_course):
    folder = own_course.root / "assignments"
    own_course.nbgrader(folder, "generate_assignment", "tiny")
    theirs = nbformat.read(folder / "release/tiny/tiny.ipynb", 4)
    ours = handout(own_course.source())
    assert [c.source for c in theirs.cells] == [c.source for c in ours.cells]
    noisy = "import warnings\ndef double(x):\n    warnings.warn('!')\n    return 2 * x"
    work = own_course.work(q1=noisy, q2="def square(x):\n    return 9").drop("q1_b")
    own_course.hand_in(folder, {"submitted/ann/tiny/tiny.ipynb": work})
    ((score, _),) = own_course.nbgrader(folder, "autograde", "tiny")
    ours = own_course.grade(folder / "submitted", folder / "out")["ann"]
    assert score == float(ours["total"]) == 4
