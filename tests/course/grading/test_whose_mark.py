"""A mark belongs to an assignment, a student, a question and the answer seen."""

import json
import shutil
import sqlite3

import pytest

from btrw_course import disk

AWAITING = "awaiting marks"


@pytest.fixture
def ann(desk, course):
    """What the page shows of Ann, in a class of two that awaits its marks."""
    desk.hand_in({"ann.ipynb": course.work(q3="One."), "bo.ipynb": course.work()})
    desk.grade()
    return desk.shown("ann")


def test_each_run_says_what_it_took_in(desk, ann):
    assert "Took in no new marks." in desk.said
    desk.save(ann, "4", "'- 1 for (b)")
    desk.enter("bo,q3,5,2,", "bo,q1,,1,")
    (desk.out / "marks-backup.csv").write_bytes(desk.marks.read_bytes())
    assert desk.column("q3") == {"ann": "4", "bo": "2"}
    assert "2 marks from marks.csv, 1 mark from marks-da-1.csv." in desk.said
    assert "Left marks-backup.csv alone" in desk.said
    assert desk.table("ann")[2] == ["q3", "4", "5", "- 1 for (b)"]
    assert ",'- 1 for (b)" in desk.marks.read_text("utf-8-sig")  # not a formula
    desk.grade()
    assert "Took in no new marks." in desk.said


def test_another_assignments_file_is_refused(desk, ann):
    desk.save(ann, "4", assignment="other")
    assert "marks-da-1.csv holds marks for other, not tiny" in desk.refused()


@pytest.mark.parametrize("how", ["filed", "typed since", "saved", "delivered later"])
def test_a_mark_does_not_pass_to_the_answer_that_replaced_it(desk, course, ann, how):
    roster = desk.sheet("Name,Grade\nann,\nbo,\n")
    if how == "saved":
        desk.save(ann, "4", "Of the first.")
    elif how != "delivered later":
        desk.enter("ann,q3,5,4,Of the first.")
    if how == "filed":
        desk.grade()
    desk.hand_in({"ann.ipynb": course.work(q3="Two.")}, "again")
    desk.grade(*roster)
    if how == "delivered later":
        desk.save(ann, "4", "Of the first.")
    assert desk.column("q3")["ann"] == AWAITING
    assert "mark again: ann (q3 had 4)" in desk.said
    assert "ann,\n" in desk.imported() and "the first" not in desk.page("ann").text
    desk.save(desk.shown("ann"), "4", "Of the first.", edit="db-1")
    assert desk.column("total")["ann"] == "11"


def test_a_mark_for_an_old_answer_never_displaces_one_for_the_new(desk, course, ann):
    desk.hand_in({"ann.ipynb": course.work(q3="Two.")})
    desk.grade()
    desk.enter("ann,q3,5,5,")
    desk.save(ann, "1")
    assert desk.column("q3")["ann"] == "5"
    assert 'Passed over "1" for ann' in desk.said


def test_a_mark_outlives_changes_that_leave_its_answer_alone(own_desk):
    desk, course = own_desk, own_desk.course
    work = course.work()
    desk.hand_in({"ann.ipynb": work})
    desk.enter("ann,q3,5,4,", "ann,q1,,2,")
    desk.grade()
    course.source().write_text(course.source().read_text().replace("Say why", "Show"))
    assert desk.column("total") == {"ann": "10"}
    work.cell("q2")["source"] += "  # tidied"
    desk.hand_in({"ann.ipynb": work})
    assert desk.column("total") == {"ann": "10"}
    work.cell("q1")["source"] += "  # mended"
    desk.hand_in({"ann.ipynb": work})
    assert desk.column("q1") == {"ann": AWAITING}


def test_a_cleared_mark_stays_cleared(desk, ann):
    desk.save(ann, "4")
    desk.grade()
    desk.save(desk.shown("ann"), "", edit="db-1")
    assert desk.column("q3")["ann"] == AWAITING
    desk.save(ann, "4")  # The first file turns up again.
    assert desk.column("q3")["ann"] == AWAITING


def test_saves_may_come_in_any_order(desk, ann):
    desk.save(ann, "3", edit="da-2")
    desk.grade()
    desk.save(ann, "1", edit="da-1")
    assert desk.column("q3")["ann"] == "3"
    desk.save(ann, "5", edit="da-3")  # from the same page, never reloaded
    assert desk.column("q3")["ann"] == "5"


def test_two_markers_who_differ_are_both_heard(desk, ann):
    desk.save(ann, "4", "Good.")
    desk.save(desk.shown("bo"), "1", edit="dc-1")
    desk.grade()
    desk.save(ann, "2", "Thin.", edit="db-1")
    for _ in range(2):
        assert desk.column("q3") == {"ann": AWAITING, "bo": "1"}
        assert (
            '"4 Good." in marks-da-1.csv and "2 Thin." in marks-db-1.csv' in desk.said
        )
    assert "Thin" not in desk.page("ann").text
    desk.save(ann, "4.5", "Good.", edit="da-2")  # Second thoughts settle nothing.
    assert desk.column("q3")["ann"] == AWAITING
    desk.save(desk.shown("ann"), "3", edit="dd-1")
    assert desk.column("q3")["ann"] == "3"


@pytest.mark.parametrize("second", [("4", ""), ("", "Good."), ("4", "Good.")])
def test_two_markers_who_agree_raise_nothing(desk, ann, second):
    desk.save(ann, "4")
    desk.save(ann, *second, edit="db-1")
    desk.grade()
    assert desk.table("ann")[2] == ["q3", "4", "5", second[1]]


def lower_the_maximum(course):
    text = course.source().read_text()
    course.source().write_text(text.replace('"points": 3', '"points": 1'))


def test_a_mended_test_reaches_those_who_are_not_in_the_export(own_desk, quick):
    desk, course = own_desk, own_desk.course
    desk.hand_in({"ann.ipynb": course.work()})
    desk.enter("ann,q3,5,5,")
    desk.grade(*desk.sheet("Name,Grade\nann,\nbo,\n"))
    lower_the_maximum(course)
    desk.hand_in({"bo.ipynb": course.work()}, "late")
    desk.grade()
    assert desk.imported() == "Name,Grade\nann,10\nbo,\n"
    assert "from the tests now: ann (7, now 5)." in desk.said
    desk.grade()
    assert quick.runs == 3


def test_an_old_folders_result_is_held_once_the_tests_change(own_desk):
    desk = own_desk.unpack("format-1.zip")
    roster = desk.sheet("Name,Grade\ngone,\nZoë Müller,\n")
    desk.grade(*roster)
    assert "gone,12\n" in desk.imported()
    lower_the_maximum(desk.course)
    assert desk.column("total")["gone"] == "" and desk.rows["gone"]["q1"] == "3"
    assert desk.imported() == "Name,Grade\ngone,\nZoë Müller,8.5\n"
    assert "grade the export that has it): gone." in desk.said


def test_a_total_that_needs_a_look_waits_for_it(desk, course):
    wrong = "def square(x):\n    return 9\nHELD = 'NumPy differs'"
    desk.hand_in({"ann.ipynb": course.work(q2=wrong)})
    desk.enter("ann,q3,5,5,")
    row = desk.grade(*desk.sheet("Name,Grade\nann,\n"))["ann"]
    assert (row["q2"], row["total"]) == ("1", "")
    assert "look at q2" in desk.said and desk.imported().endswith("ann,\n")
    desk.enter("ann,q2,,4,")
    assert desk.column("total") == {"ann": "12"}


def test_a_released_folder_and_a_file_from_its_page_open_whole(own_desk):
    desk = own_desk.unpack("format-2-page.zip")
    before = desk.course.grades(desk.out)
    assert desk.grade() == before | {
        name: row | {"notes": "the work of Ada Quill (A101) + Cy Fenn (A103)"}
        for name, row in before.items()
        if "(A10" in name
    }
    shutil.copy(*desk.folder.glob("marks-q3-*.csv"), desk.out)
    assert desk.column("q3") == {
        "'=bo": "3",
        "Ada Quill (A101)": "4",
        "ann": "4.5",
        "Cy Fenn (A103)": "3",
        "di": "2",
        "ed": AWAITING,  # cleared on the page
    }
    assert "3 marks from marks-q3" in desk.said and "named no assignment" in desk.said
    assert desk.table("ann")[2][3] == '- 3 for (b), "très" bien'


def test_a_released_pages_mark_is_for_the_answer_of_its_day(own_desk):
    desk = own_desk.unpack("format-2-page.zip")
    desk.hand_in({"ann.ipynb": desk.course.work(q3="New.")})
    desk.grade()
    shutil.copy(*desk.folder.glob("marks-q3-*.csv"), desk.out)
    assert desk.column("q3")["ann"] == AWAITING
    assert "ann (q3 had 4.5)" in desk.said


def test_a_released_pages_file_fills_a_new_folder(own_desk):
    desk = own_desk.unpack("format-2-page.zip")
    shutil.rmtree(desk.out)
    desk.out.mkdir()
    shutil.copy(*desk.folder.glob("marks-q3-*.csv"), desk.out)
    assert list(desk.column("q3").values()) == ["3", "4", "4.5", "3", "2", AWAITING]


def test_format_3_opens_whole(own_desk, quick, monkeypatch):
    """It has a team, a dispute, a replaced answer, a sheet, a scale and a penalty."""
    desk = own_desk.unpack("format-3.zip")
    monkeypatch.delattr(quick, "mark")  # so that nothing can be graded afresh
    before, sheet = desk.course.grades(desk.out), desk.imported()
    assert [row["total"] for row in before.values()] == [
        "91.67",
        "63.33",
        "58.33",
        "58.33",
    ]
    assert desk.grade() == before and desk.imported() == sheet
    assert "Took in no new marks" in desk.said and "Two marks for q3" in desk.said


def test_a_failed_write_names_the_path_and_the_cause(desk, ann, tmp_path):
    shutil.rmtree(desk.out / "marking")
    (desk.out / "marking").touch()
    assert desk.run() == 1
    assert "marking/q3.html: " in desk.complaint and "not a folder" in desk.complaint
    with pytest.raises(ValueError, match=f"cannot write {desk.out}: Is a directory"):
        disk.write(desk.out, b"")


def test_a_comment_that_a_spreadsheet_changed_confirms_no_mark(desk, course, ann):
    desk.enter("ann,q3,5,4,4/5")
    desk.grade()
    desk.hand_in({"ann.ipynb": course.work(q3="Two.")})
    desk.grade()
    desk.enter("ann,q3,5,4,04-May")
    assert desk.column("q3")["ann"] == AWAITING
    desk.enter("ann,q3,5,4 again,Still good.")
    assert desk.column("q3")["ann"] == "4"
    assert "ann,q3,5,4,Still good." in desk.marks.read_text("utf-8-sig")


def test_two_markers_with_one_mark_keep_both_comments(desk, ann):
    desk.save(ann, "4", "Good.")
    desk.save(ann, "4.0", "Clear.", edit="db-1")
    for _ in range(2):
        desk.grade()
        assert desk.table("ann")[2] == ["q3", "4", "5", "Good.\nClear."]


def test_a_whole_class_in_format_3_opens_as_it_was(own_desk):
    """It has a renaming, extensions, a held total, an edited page and a saved file."""
    desk = own_desk.unpack("format-3-class.zip")
    kept = [desk.out / name for name in ("grades.csv", "marks.csv", "import.csv")]
    kept.append(desk.out / "feedback/Ed Roy (6).html")
    before = [path.read_bytes() for path in kept]
    for _ in range(2):
        desk.grade()
        assert [path.read_bytes() for path in kept] == before
    # An earlier btrw refuses the folder by this file.
    assert json.loads((desk.out / "state/class.json").read_text()) == {"format": 4}
    assert (desk.out / "state/before-format-4/students/gus.json").exists()
    shutil.copy(desk.folder / "marks-de-1.csv", desk.out)
    assert desk.column("q3")["Bo Li (2)"] == "2.5"
    desk.work = desk.folder / "first"
    assert "attempt 2, in this export, was passed over" in desk.grade()["gus"]["notes"]
    assert (
        "attempt 2, in this export, was passed over"
        in desk.rows["Cy Fenn (3)"]["notes"]
    )


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(b"x" * 999), "cannot be read"),
        (lambda path: path.unlink(), "is damaged"),
        (
            lambda path: sqlite3.connect(path).execute("PRAGMA user_version = 5"),
            "has format 5, and this btrw reads up to 4",
        ),
    ],
)
def test_a_state_that_cannot_be_read_is_left_alone(desk, ann, spoil, cause):
    spoil(desk.out / "state/class.sqlite")
    assert cause in desk.refused()


def test_format_4_opens_whole(own_desk, quick, monkeypatch):
    """The same class, once converted, with second attempts and a row for everyone."""
    desk = own_desk.unpack("format-4.zip")
    monkeypatch.delattr(quick, "mark")  # so that nothing can be graded afresh
    kept = [
        desk.out / f"{name}.csv" for name in ("grades", "marks", "import", "attempts")
    ]
    before = [path.read_bytes() for path in kept]
    desk.grade()
    assert [path.read_bytes() for path in kept] == before
