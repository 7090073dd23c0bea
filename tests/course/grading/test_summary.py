"""summary.html: how the class did, and the slips that several students made."""

from bs4 import BeautifulSoup


def tables(desk):
    page = BeautifulSoup((desk.out / "summary.html").read_bytes(), "html.parser")
    rows = [table.select("tr")[1:] for table in page.select("table")]
    return page, [[[c.text for c in r.select("td")[:-1]] for r in t] for t in rows]


def test_a_shared_slip_is_counted(desk, course):
    answers = {"a": "x + x", "b": "2 * x", "c": "x * 2", "d": "x**2", "<e>": "y"}
    files = {
        f"{name}.ipynb": course.work(q2=f"def square(x):\n    return {formula}")
        for name, formula in answers.items()
    }
    desk.hand_in(files | {"f.ipynb": course.work(q2=None), "g.pdf": b"%PDF"})
    desk.enter("a,q3,5,2,", "d,q3,5,5,")
    desk.grade()
    assert "Many failed in the same way (see summary.html): q2_a (3 of 6)" in desk.said
    page, (totals, questions, tests) = tables(desk)
    assert "6 of 7 students have a total, out of 12. The median is 3" in page.text
    assert "the mean is 4.83, and they range from 3 to 12" in page.text
    assert "to 12. Marking is unfinished for" in page.text
    assert [row for row in totals if row[1] != "0"] == [
        ["10.8 to 12", "1"],
        ["4.8 to under 6", "1"],
        ["2.4 to under 3.6", "4"],
    ]
    assert questions[1:] == [["q2", "6", "0.67 of 4"], ["q3", "2", "3.5 of 5"]]
    assert tests[1:3] == [["q1_b", "6 of 6 (100%)", "0"], ["q2_a", "1 of 6 (17%)", "1"]]
    slips = [(box.summary.text.strip(), box.p.text) for box in page.select(".failed")]
    assert slips[:2] == [
        ("3 of 6 Expected 9, but got 6.", "a; b; c"),
        ("1 of 6 NameError: name 'y' is not defined", "<e>"),
    ]


def test_a_class_with_no_notebooks(desk):
    desk.hand_in({"ann.pdf": b"%PDF"})
    desk.grade()
    assert "Nobody has a total yet" in tables(desk)[0].text
