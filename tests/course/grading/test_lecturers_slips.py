"""A slip in the command or in the source must not pass for the students' work."""


def test_a_withheld_assignment_is_told_from_those_that_are_set(own_desk):
    course = own_desk.course
    own_desk.hand_in({"Ann.ipynb": course.work(), "Bo.ipynb": course.blank("other")})
    withheld = course.root / "assignments/withheld"
    withheld.mkdir()
    course.source().parent.rename(withheld / "tiny")
    rows = own_desk.grade("--source", withheld)
    assert rows["Ann"]["q1"] == "3"
    assert "it looks like other" in rows["Bo"]["notes"]


def test_a_maximum_that_is_not_the_stated_one_is_reported(own_desk):
    source = own_desk.course.source()
    own_desk.hand_in({"Ann.ipynb": own_desk.course.work()})
    text = source.read_text("utf-8")
    for stated, is_wrong in ((3, False), (5, True)):
        heading = f"## Question 1. Twice ({stated} marks)"
        source.write_text(text.replace("## Question 1", heading), "utf-8")
        own_desk.grade()
        assert ("btrw check tiny: question 1 says" in own_desk.said) == is_wrong


def test_a_test_that_nobody_can_pass_is_reported(own_desk):
    source, work = own_desk.course.source(), own_desk.course.work()
    own_desk.hand_in({"Ann.ipynb": work, "Bo.ipynb": work})
    own_desk.grade()
    assert "Nobody passed" not in own_desk.said
    hidden = "### BEGIN HIDDEN TESTS"
    spoilt = source.read_text("utf-8").replace(hidden, f"{hidden}\\nassert False", 1)
    source.write_text(spoilt, "utf-8")
    own_desk.grade()
    assert "Nobody passed q1_" in own_desk.said and "btrw check tiny" in own_desk.said


def test_a_question_that_was_added_after_the_hand_in_is_nobodys_fault(own_desk):
    course = own_desk.course
    work = course.work().drop("text2", "q2", "q2_a", "q2_b")
    own_desk.hand_in({"Ann.ipynb": work})
    notes = course.grade(own_desk.work, own_desk.out)["Ann"]["notes"]
    assert (
        "Warning: q2 is not in 1 of the 1 notebooks" in own_desk.capsys.readouterr().out
    )
    assert "deleted" not in notes
