"""What a cell says decides what it is; what was released before still works."""

import json
import zipfile
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as text
from nbformat.v4 import new_notebook

from btrw_course.collecting.notebooks import read_cells
from btrw_course.handing_out.assignment import load
from btrw_course.handing_out.course import sources_in
from btrw_course.handing_out.handouts import handout, labelled, read_source
from btrw_course.running.results import Limits
from btrw_course.running.runner import Runner

HERE = Path(__file__).parent
SOURCES = sources_in(HERE.parents[1] / "assignments" / "source")
with zipfile.ZipFile(HERE / "assignments-d4ea896.zip") as archive:
    RELEASED = {name: archive.read(name) for name in archive.namelist()}
NAMES = [Path(name).stem for name in RELEASED if "handouts" in name]
SOLUTION = "### BEGIN SOLUTION\nSECRET = 1\n### END SOLUTION"
HIDDEN = "### BEGIN HIDDEN TESTS\nassert SECRET\n### END HIDDEN TESTS"
QUESTION = [
    text("## Question 8. More (2.5 marks)"),
    code("given = 1"),
    code(SOLUTION),
    code(f"# Test (1.5 marks)\nassert given\n{HIDDEN}"),
    text("Now say why."),
    text(SOLUTION),
    text("## Oral\xa0questions\n\n1. What is SECRET?"),
    code(""),
]


def released(name):
    return json.loads(RELEASED[f"assignments/source/{name}/{name}.ipynb"])


@pytest.fixture
def save(tmp_path):
    def save(cells):
        # Not by nbformat, which would mend the ids that an editor has copied.
        path = tmp_path / "work.ipynb"
        path.write_text(json.dumps(new_notebook() | {"cells": cells}))
        return path

    return save


def roles(path):
    return [(p.name, p.role, p.points) for p in load(path).parts]


@pytest.mark.parametrize("base", ["released", "renewed"])
@pytest.mark.parametrize("copied", [None, "text-q1", "q1", "q2_b", "q7"])
def test_a_question_is_typed_or_typed_over_copies(save, base, copied):
    old = released("01-model")["cells"]
    if base == "renewed":
        old = labelled(save([*old, *QUESTION[:4]])).cells[:-4]
    before, new = roles(save(old)), deepcopy(QUESTION)
    for cell in new if copied else []:
        original = next(c for c in old if c["id"] == copied)
        cell.update(id=copied, metadata=deepcopy(original["metadata"]))
    path = save(old + new)
    assert roles(path) == [
        *before,
        ("text-q8", "text", None),
        ("given-q8", "given", None),
        ("q8", "answer", None),
        ("q8_a", "test", 1.5),
        ("text-q8-2", "text", None),
        ("q8_part2", "written", 1),
    ]
    blank = handout(path)
    assert "SECRET" not in json.dumps(blank)
    assert len({cell.id for cell in blank.cells}) == len(blank.cells)
    assert [c.id for c in blank.cells[: len(old)]] == [c["id"] for c in old]
    once = labelled(path)
    assert labelled(save(once.cells)).cells == once.cells


def test_the_text_overrules_the_labels_that_it_once_gave(save):
    cells = labelled(save(QUESTION)).cells
    cells[0].source = "## Question 8. More (4 marks)"
    cells[3].source = "helper = 2"
    assert load(save(cells)).points == {"q8_part2": 4}


@pytest.mark.parametrize(
    "line",
    [
        "# Test (2 marks)",
        "#test: 2\xa0Marks",
        "# Hidden tests for 10 points [2 points]",
    ],
)
def test_a_tests_first_line_as_people_type_it(save, line):
    cells = [text("### Question 1\r\n"), code(SOLUTION), code(f"\n{line}\r\nassert 1")]
    assert load(save(cells)).points == {"q1_a": 2}


def test_a_test_says_passed_only_of_what_it_has_tried(save):
    tests = ["assert 1", f"assert 1\n{HIDDEN}", f"# Long walks.\n{HIDDEN}"]
    cells = [*QUESTION[:3], *(code(f"# Test (1 mark)\n{test}") for test in tests)]
    assert [c.source.split("\n")[-1] for c in handout(save(cells)).cells[3:]] == [
        'print("Passed.")',
        'print("Passed so far. Hidden tests follow at marking.")',
        "# Long walks.",
    ]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (text("## Question 8"), "there is a question 8 already"),
        (code(f"# Question 8\n{SOLUTION}"), "says question 8, which is elsewhere"),
        (code("# Question 9\nSECRET = 1"), "put the model answer between"),
        (text("**Answer to question 9**\nSECRET"), "put the model answer between"),
        (code(HIDDEN), "first line is like # Test"),
        (text(f"# Test (1 mark)\n{HIDDEN}"), "tests go in a code cell"),
        (code("# Test (1 mark)\nassert 1"), "must follow its question's answer"),
        (code(f"# Test (1 mark)\n{SOLUTION}"), "need a cell each"),
        (text(SOLUTION), "no heading gives this answer its marks"),
        (text("Well done.\n## Oral questions\nSECRET"), "a cell of their own"),
    ],
)
def test_a_cell_that_could_be_misread_is_refused(save, cell, cause):
    with pytest.raises(ValueError, match=f"cell 6: .*{cause}"):
        read_source(save([*QUESTION[:4], text("## Question 9"), cell]))


@pytest.mark.parametrize("name", NAMES)
def test_a_released_source_gives_its_released_handout(save, name):
    blank = nbformat.reads(RELEASED[f"book/handouts/{name}.ipynb"].decode(), 4)
    assert handout(save(released(name)["cells"])).cells == blank.cells


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NAMES if name in SOURCES])
def test_a_released_handout_still_grades(name):
    work = json.loads(RELEASED[f"book/handouts/{name}.ipynb"])
    for cell, model in zip(work["cells"], released(name)["cells"], strict=True):
        if cell["metadata"]["nbgrader"]["solution"] and cell["id"] != "q2":
            cell["source"] = model["source"]
    assignment = load(SOURCES[name])
    with Runner(assignment, Limits(600, 2000)) as runner:
        result = runner.mark(read_cells(json.dumps(work).encode())[0])
    tags = [cell["metadata"]["nbgrader"] for cell in work["cells"]]
    assert result.scores == {
        tag["grade_id"]: 0 if tag["grade_id"].startswith("q2") else tag["points"]
        for tag in tags
        if tag["grade"] and not tag["solution"]
    }
    assert "no answer found in the cell for: q2" in result.notes
