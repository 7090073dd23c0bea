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
