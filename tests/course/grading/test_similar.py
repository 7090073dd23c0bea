"""Copying is noticed, and honest work is left alone."""

import csv
import json
import zipfile
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

from benchmarks import similar as bench
from btrw_course.collecting.notebooks import Cell, read_cells
from btrw_course.handing_out.assignment import load
from btrw_course.handing_out.offering import standalone
from btrw_course.similar.pairs import find_pairs
from btrw_course.similar.work import Reader

LONG = """\
# Question 1
def double(x):
    '''Twice x, the long way round.'''
    parts, sign = ([], -1 if x < 0 else 1)
    left = abs(x)
    while left >= 1:  # Take off the greatest power of two.
        power = 1
        while power * 2 <= left:
            power *= 2
        parts.append(power + power)
        left -= power
    if len(parts) > 64 or any(part % 2 for part in parts):
        raise ValueError("<script>document.title = 'ran'</script>")
    total = sum(sorted(parts, reverse=True)) + left / 0.5
    return sign * total
"""
DISGUISED = """\
# Question 1
def double(γ):
    # All my own work.
    bits, s = ([],  # (Empty.)
        -1 if γ<0 else 1.0)
    max = abs(γ)
    while max>=1:
        p=1
        while p*2<=max: p*=2

        bits.append(
            p + p,  # Twice.
        )
        max -= p
    if len(bits) > 64 or any(b % 2 for b in bits): raise ValueError('no')
    answer = sum(sorted(bits, reverse=True)) + max / .5
    return s * answer
"""
ESSAY = (
    "Take any real number and look at its sign. When it is positive we multiply two "
    "positive things, and the axioms of an ordered field make the product positive. "
    "When it is negative, write it as minus one times its size; the two minus signs "
    "cancel, which brings us back to the first case. Zero is left over, and gives "
    "zero. So $x^2 \\ge 0$ always, though complex numbers would spoil the argument. "
    f"</pre><img src=x onerror=\"document.title = 'ran'\"> {'w' * 300}"
)


def listed(desk):
    desk.grade()
    with (desk.out / "similar.csv").open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.DictReader(stream)
        assert reader.fieldnames[:4] == ["student", "other", "questions", "shared"]
        return {(r["student"], r["other"]): r for r in reader}


def page(desk):
    return BeautifulSoup((desk.out / "similar.html").read_bytes(), "html.parser")


def test_copies_are_listed_and_keep_their_marks(desk, course):
    desk.hand_in(
        {
            "ann.ipynb": course.work(q1=LONG),
            "bo.ipynb": course.work(q1=DISGUISED).stripped(),
            "cy.ipynb": course.work(q3=f"{ESSAY} {ESSAY}"),
            "di.ipynb": course.work(q3=ESSAY.upper().replace(" IS ", "\nwere ")),
            "short.ipynb": course.work(),
            "short-too.ipynb": course.work(),
            "blank.ipynb": course.blank(),
            "blank-too.ipynb": course.blank(),
            "damaged.ipynb": b"{",
        }
    )
    rows = listed(desk)
    assert {pair: row["questions"] for pair, row in rows.items()} == {
        ("ann", "bo"): "q1",
        ("cy", "di"): "q3",
    }
    assert rows["ann", "bo"]["shared"] == "100%"
    assert "2 pairs have answers much alike" in desk.said
    assert desk.rows["ann"]["total"] == desk.rows["short"]["total"] == "7"
    assert "grounds for a conversation" in page(desk).text
    marked = "".join(mark.text for mark in page(desk).select(".two mark"))
    assert "bits.append(" in marked and "my own work" not in marked
    assert marked.count("the two minus signs cancel") == 2  # It is said twice.


def test_a_pasted_source_is_listed_however_short_and_no_student_is_told(desk, course):
    source = course.source().read_bytes()
    desk.hand_in({"ann.ipynb": source, "bo.ipynb": source, "cy.ipynb": course.work()})
    rows = listed(desk)
    assert list(rows) == [("ann", "model answer"), ("bo", "model answer")]
    for row in rows.values():
        assert row["questions"] == "q1 q2 q3" and "markers" in row["notes"]
    returned = desk.returned()
    assert len(returned) == 3 and not any("similar" in name for name in returned)
    assert not any(b"alike" in text for text in returned.values())


def test_late_work_meets_the_class_and_replaced_work_leaves_the_list(desk, course):
    desk.hand_in({"ann.ipynb": course.work(q1=LONG), "bo.ipynb": course.work()})
    assert not listed(desk) and "alike" not in desk.said
    desk.hand_in({"cy.ipynb": course.work().add("q1", DISGUISED)}, "late")
    assert list(listed(desk)) == [("ann", "cy")]
    desk.hand_in({"cy.ipynb": course.work()}, "again")
    assert not listed(desk) and "cy" not in page(desk).text


def test_teammates_are_one(desk, course):
    team = [{":name": name, ":sid": name} for name in ("Ann", "Bo")]
    entries = {"submission_1": {":submitters": team}}
    desk.hand_in(
        {
            "submission_metadata.yml": json.dumps(entries).encode(),
            "submission_1/tiny.ipynb": course.work(q1=LONG, q3=ESSAY),
        }
    )
    assert not listed(desk) and len(desk.rows) == 2


def test_text_stays_text_on_a_narrow_page(desk, course, new_page):
    work = course.work(q1=LONG, q3=ESSAY)
    desk.hand_in({"=1+1.ipynb": work, f"&lt;{'W' * 90}.ipynb": work})
    assert list(listed(desk)) == [(f"&lt;{'W' * 90}", "'=1+1")]
    tab, asked = new_page(), []
    tab.on("request", lambda request: asked.append(request.url))
    tab.set_viewport_size({"width": 700, "height": 800})
    tab.goto((desk.out / "similar.html").as_uri())
    assert len(asked) == 1 and not tab.locator("script, img").count()
    assert all(text in tab.inner_text("body") for text in (ESSAY, "&lt;W", "<script>"))
    assert tab.evaluate("document.documentElement.scrollWidth") <= 700
    left, right = (tab.locator("pre").nth(i).bounding_box() for i in (0, 1))
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]


def test_a_much_copied_notebook_is_listed_and_everyone_is_on_the_page(desk, course):
    work = course.work(q1=LONG, q3=ESSAY)
    desk.hand_in({f"s{i:02}.ipynb": work for i in range(16)})
    assert len(listed(desk)) == 16 * 15 // 2
    headings = [heading.text for heading in page(desk).select("h2")]
    assert len(headings) == 100 and "20 more pairs" in page(desk).text
    assert all(f"s{i:02}" in " ".join(headings) for i in range(16))


@pytest.mark.parametrize("name", ["01-model", "02-journeys"])
def test_independent_solutions_pass_and_disguised_copies_do_not(name):
    task = bench.assignment(name)
    reader, styles = Reader(task), bench.independent(task)
    honest = [
        reader.model(),
        *(reader.student(bench.notebook(task, s)) for s in styles),
    ]
    assert len(styles) >= 5 and not find_pairs(honest)
    for place, solution in enumerate([bench.model(task), *styles]):
        copy = next(iter(bench.disguises(task, solution).values()))
        pairs = find_pairs([*honest, reader.student(bench.notebook(task, copy))])
        assert {place, len(honest)} in [{p.student, p.other} for p in pairs]


def test_an_earlier_handout_is_no_ones_work():
    task = bench.assignment("02-journeys")
    with zipfile.ZipFile(Path(__file__).parents[1] / "assignments-d4ea896.zip") as old:
        cells, _ = read_cells(old.read("book/handouts/02-journeys.ipynb"))
    bare = [Cell(cell.code, cell.source) for cell in cells]
    reader = Reader(task)
    works = map(reader.student, (cells, cells, bare, bare))
    assert not find_pairs([reader.model(), *works])


def test_work_that_an_earlier_release_kept_only_as_feedback_is_compared(own_desk):
    desk = own_desk.unpack("format-1.zip")
    path = desk.out / "state/students/gone.json"
    stored = json.loads(path.read_bytes())
    (answer,) = (block for block in stored["result"]["blocks"] if block["part"] == "q1")
    answer["source"] = LONG
    path.write_text(json.dumps(stored))
    desk.hand_in({"bo.ipynb": desk.course.work(q1=DISGUISED)}, "late")
    assert list(listed(desk)) == [("bo", "gone")]


def test_the_cell_that_carries_the_data_is_no_ones_work(own_course):
    own_course.source().with_name("tracks.csv").write_text("1,2\n")
    site = standalone(own_course.source())
    assert len(site.cells) == len(own_course.blank()["cells"]) + 1
    cells, _ = read_cells(nbformat.writes(site).encode())
    bare = [Cell(cell.code, cell.source) for cell in cells]
    reader = Reader(load(own_course.source()))
    assert reader.student(cells) == reader.student(bare) == {}
