"""A mark never changes, or passes to other work, without a word to the lecturer."""

import pytest

WRONG = "def square(x):\n    return 9"
PENALTY = ("--late-penalty", 10)


def test_marks_for_an_unreadable_file_do_not_pass_to_the_notebook(desk, course):
    desk.hand_in({"ann.ipynb": b"damaged"}, "first")
    desk.grade()
    desk.enter("ann,q1,,0,", "ann,q2,,0,", "ann,q3,5,0,")
    assert desk.column("total") == desk.column("total") == {"ann": "0"}
    desk.hand_in({"ann.ipynb": course.work()}, "second")
    assert desk.column("q3") == {"ann": "awaiting marks"}
    assert "mark again: ann (q" in desk.said
    desk.enter("ann,q1,,,", "ann,q2,,,", "ann,q3,5,4,")
    assert desk.column("total") == {"ann": "11"}
    assert "Changed or removed" not in desk.said  # They had stopped counting.


def test_a_late_row_is_for_the_work_that_was_there(desk, course):
    desk.hand_in({"ann_LATE_101_9001_a.ipynb": course.work(q2=WRONG)}, "first")
    desk.grade(*PENALTY)
    desk.enter("ann (101),late,,1,")
    assert desk.column("total") == {"ann (101)": "2.8"}
    desk.hand_in({"ann_LATE_101_9002_a.ipynb": course.work()}, "a week later")
    assert desk.column("total") == {"ann (101)": ""}
    assert 'write "1 again"' in desk.said
    desk.enter("ann (101),late,,1 again,")
    assert desk.column("total") == desk.column("total") == {"ann (101)": "5.8"}


@pytest.mark.parametrize(
    ("own", "everyones"), [("1", "3"), ("3", "1"), ("2026-10-29 17:00", "3")]
)
def test_the_longer_of_two_extensions_counts(desk, course, own, everyones):
    desk.hand_in({"HW_ann_attempt_2026-10-31-10-00-00_a.ipynb": course.work()})
    desk.enter(f"ann,extension,,{own},", f"everyone,extension,,{everyones},")
    assert desk.column("total", "--due", "2026-10-28 17:00", *PENALTY) == {"ann": "7"}


@pytest.mark.parametrize("days", [(10, 11, 12), (12, 11, 10), (10, 12, 11)])
def test_a_student_may_go_back_to_an_earlier_notebook_on_moodle(desk, course, days):
    sent = {10: course.work(), 11: course.work(q2=WRONG), 12: course.work()}
    for day in days:
        desk.hand_in_zip({"Ann_1_assignsubmission_file/a.ipynb": sent[day]}, day, day)
        totals = desk.column("total")
    assert totals == {"Ann (1)": "7"}
    assert ("New work replaces an earlier attempt" in desk.said) == (days[-1] == 12)


def test_an_old_copy_of_the_marks_file_says_what_it_undid(desk, course):
    """A spreadsheet that stayed open saves it, or a script writes it afresh."""
    desk.hand_in({"ann.ipynb": course.work(), "bo.ipynb": course.work()})
    desk.grade()
    desk.enter("bo,q3,5,2,")
    desk.grade()
    old = desk.marks.read_bytes()
    desk.save(desk.shown("ann"), "4")
    desk.save(desk.shown("bo"), "3", edit="db-1")
    desk.enter("ann,adjustment,,-1,Shared.")
    assert desk.column("total") == {"ann": "10", "bo": "10"}
    assert "Changed or removed" not in desk.said
    desk.marks.write_bytes(old)
    assert desk.column("total") == {"ann": "7", "bo": "9"}
    for undone in ("ann (q3 had 4)", "bo (q3 had 3)", "ann (adjustment had -1)"):
        assert undone in desk.said


def test_a_students_own_zip_is_dated_by_its_upload(desk, course):
    folder = "Ann_1_assignsubmission_file"
    desk.hand_in_zip({f"{folder}/a.ipynb": course.work(q2=WRONG)}, "first", 10)
    desk.grade()
    desk.hand_in_zip({"a.ipynb": course.work()}, "her own", 9)
    desk.hand_in_zip({f"{folder}/a.zip": desk.work.read_bytes()}, "second", 11)
    assert desk.column("total") == {"Ann (1)": "7"}
