"""Which attempt counts, whatever the order in which the exports are given."""

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

WRONG = "def square(x):\n    return 9"
# For each platform whose names put attempts in order: a name, for a student and a day.
NAMES = {
    "Blackboard": "HW_{name}_attempt_2026-10-{day}-10-00-00_a.{kind}",
    "Brightspace": "{id}-7 - {name} - Oct {day}, 2026 530 PM/a.{kind}",
    "Canvas": "{name}_{id}_90{day}_a.{kind}",
    "Moodle": "{name}_{id}_assignsubmission_file/a.{kind}",  # The zip has the dates.
}
IDS = {"ann": 101, "bo": 102}
SENT = st.sampled_from(["right", "wrong", "blank", "pdf"])
TOTALS = {"right": "7", "wrong": "4", "blank": "0", "pdf": ""}


def sent(course, what, day):
    if what == "pdf":
        return b"%PDF"
    if what == "blank":
        return course.blank()
    work = course.work(q2=WRONG) if what == "wrong" else course.work()
    return work.add("q1", f"# Day {day}")


def export(desk, platform, day, files):
    named = {
        NAMES[platform].format(
            name=name, id=IDS[name], day=day, kind="pdf" if what == "pdf" else "ipynb"
        ): sent(desk.course, what, day)
        for name, what in files.items()
    }
    desk.hand_in_zip(named, str(day), day)


@st.composite
def histories(draw):
    """What was sent on each day; and the order of the exports, with one given twice."""
    days = st.dictionaries(st.sampled_from(list(IDS)), SENT, min_size=1)
    history = dict(enumerate(draw(st.lists(days, min_size=2, max_size=4)), start=10))
    again = draw(st.sampled_from(list(history)))
    return history, draw(st.permutations([*history, again]))


@pytest.mark.parametrize("examples", [2, pytest.param(25, marks=pytest.mark.slow)])
def test_the_order_of_the_exports_changes_no_total(new_desk, examples):
    @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
    @given(st.sampled_from(list(NAMES)), histories())
    @example("Moodle", ({10: {"ann": "wrong"}, 11: {"ann": "right"}}, [11, 10]))
    def check(platform, story):
        desk, (history, order) = new_desk(), story
        for day in order:
            export(desk, platform, day, history[day])
            totals = desk.column("total")
        expected = {}
        for name in IDS:
            own = [files[name] for files in history.values() if name in files]
            answered = [what for what in own if what in ("right", "wrong")]
            if own:
                expected[name] = TOTALS[answered[-1] if answered else min(own)]
        assert {name.split()[0]: total for name, total in totals.items()} == expected

    check()


def test_an_earlier_export_is_passed_over_with_a_note(desk):
    export(desk, "Blackboard", 31, {"ann": "right"})
    desk.grade()
    export(desk, "Blackboard", 30, {"ann": "wrong"})
    row = desk.grade()["ann"]
    assert (
        row["total"] == "7"
        and "attempt 2, in this export, was passed over" in row["notes"]
    )
    assert "not the one in this export (see attempts.csv): ann." in desk.said
    assert "attempt" not in desk.page("ann").text


def test_replaced_work_with_no_dates_comes_back_only_when_asked_for(desk, course):
    for name, work in (("first", course.work(q2=WRONG)), ("second", course.work())):
        desk.hand_in({"ann.ipynb": work}, name)
        desk.grade()
    assert "New work replaces an earlier attempt: ann." in desk.said
    desk.work = desk.folder / "first"
    assert desk.column("total") == {"ann": "7"}
    listed = (desk.out / "attempts.csv").read_text("utf-8-sig").splitlines()
    assert listed[1:] == ["ann,1,,ann.ipynb,,", "ann,2,yes,ann.ipynb,,"]
    desk.enter("ann,attempt,,3,")
    assert "there is no attempt '3'" in desk.refused()
    desk.enter("ann,attempt,,1,")
    assert desk.column("total") == {"ann": "4"}
    desk.enter("ann,attempt,,,")
    assert desk.column("total") == {"ann": "7"}


def test_a_later_pdf_leaves_the_notebook_its_marks(desk):
    export(desk, "Blackboard", 30, {"ann": "right"})
    desk.grade()
    export(desk, "Blackboard", 31, {"ann": "pdf"})
    row = desk.grade()["ann"]
    assert row["total"] == "7" and "10-31-10-00-00_a.pdf is a PDF" in row["notes"]


def test_a_later_run_needs_no_export(desk, course, quick):
    desk.work = None
    assert "has no work in it yet" in desk.refused() and not desk.out.exists()
    desk.hand_in({"ann.ipynb": course.work()})
    desk.grade()
    (desk.work / "ann.ipynb").unlink()
    desk.work = None
    desk.enter("ann,q3,5,4,")
    assert desk.column("total") == {"ann": "11"} and not desk.rows["ann"]["notes"]
    assert quick.runs == 1
    desk.grade("--rerun", "ann")
    assert quick.runs == 2
    assert "not 'nobody'" in desk.refused("--rerun", "nobody")


def test_the_only_home_on_a_hub_is_a_student(desk, course):
    desk.hand_in({"ada/course/assignments/tiny/tiny.ipynb": course.work()})
    assert desk.column("total") == {"ada": "7"}
