"""The marking page in a browser: nothing typed is lost, or goes where it should not."""

import shutil

import pytest
from playwright.sync_api import expect

WIDE = f"|{'w' * 200}|\n|-|\n|1|\n\n${'x+' * 200}$"


class Marker:
    """Someone with a browser of their own."""

    def __init__(self, desk, page):
        self.desk, self.page = desk, page
        self.open()

    def open(self):
        self.page.goto((self.desk.out / "marking/q3.html").as_uri())

    def answer(self, student):
        return self.page.locator(f"[data-student='{student}']")

    def box(self, student, name="mark"):
        return self.answer(student).locator(f"[name={name}]")

    def save(self, folder=None):
        with self.page.expect_download() as saving:
            self.page.get_by_text("Save marks").press("Enter")
        path = (folder or self.desk.out) / saving.value.suggested_filename
        saving.value.save_as(path)
        return path


@pytest.fixture
def marker(desk, course, new_page):
    desk.hand_in(
        {
            f"{s}.ipynb": course.work(q3=f"{s} says\n\n{WIDE}")
            for s in ("Zoë", "=bo", "cy")
        }
    )
    desk.grade()
    pages = []

    def arrive(width=1280):
        pages.append(new_page(width))
        return Marker(desk, pages[-1])

    yield arrive
    assert [fault for page in pages for fault in page.faults] == []


def test_marking_by_keyboard_in_a_narrow_window(desk, marker):
    me = marker(700)
    page = me.page
    for text in ("MARKING-NOTE", "MODEL-ANSWER"):
        expect(page.locator("aside").get_by_text(text)).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    order = page.locator("article").evaluate_all("a => a.map(x => x.dataset.student)")
    for key in ["9", "Enter", "Backspace", *"4,5", "Tab", *'- A, "b"', "Enter", "x"]:
        page.keyboard.press(key)
    assert page.locator("#comments option").all_text_contents() == ['- A, "b"']
    page.get_by_label("Hide names").check()
    me.open()
    expect(me.box(order[1])).to_have_value("x")
    expect(page.locator("#status")).to_have_text("1 of 3 marked, 2 not yet saved.")
    expect(page.locator(".name").first).to_be_hidden()

    def given():
        marks = {name.lstrip("'"): mark for name, mark in desk.column("q3").items()}
        return [marks[name] for name in order]

    me.box(order[1]).fill("3")
    me.box(order[2]).fill("2")
    me.box(order[2]).fill("")  # Meanwhile, the third is marked in a spreadsheet.
    desk.enter(f"{order[2].replace('=', chr(39) + '=')},q3,5,1,")
    me.save()
    assert given() == ["4.5", "3", "1"]
    assert desk.table(order[0].replace("=", "_"))[2][3] == '- A, "b"'
    me.box(order[1]).fill("2")  # in the same tab, which has not been reloaded
    me.save()
    assert given() == ["4.5", "2", "1"]
    me.open()
    me.box(order[0]).fill("")
    me.save()
    assert given() == ["awaiting marks", "2", "1"]
    me.open()
    expect(me.box(order[0])).to_have_value("")


def test_a_second_marker_keeps_their_mark_and_sees_the_first(desk, marker, tmp_path):
    first, second = marker(), marker()
    second.box("cy").fill("2")
    undelivered = second.save(tmp_path)
    first.box("cy").fill("4")
    first.save()
    desk.grade()
    second.open()
    expect(second.box("cy")).to_have_value("2")
    expect(second.answer("cy")).to_contain_text("“4” has been filed")
    shutil.move(undelivered, desk.out)
    assert desk.column("q3")["cy"] == "awaiting marks"
    first.open()
    expect(first.box("cy")).to_have_value("")
    first.answer("cy").get_by_text("Use “2”").click()
    first.save()
    assert desk.column("q3")["cy"] == "2"


def test_a_draft_stays_with_its_answer_and_its_assignment(desk, course, marker):
    me = marker()
    me.box("cy").fill("4")
    me.box("Zoë").fill("3")
    desk.hand_in({"cy.ipynb": course.work(q3="On second thoughts")})
    desk.grade()
    me.open()
    expect(me.box("Zoë")).to_have_value("3")
    expect(me.box("cy")).to_have_value("")
    expect(me.answer("cy")).to_contain_text("You typed “4” for an earlier answer")
    shutil.rmtree(desk.out)
    desk.hand_in({"Zoë.ipynb": course.blank("other")}, "next week")
    desk.grade(name="other")
    me.open()
    expect(me.page.locator("#status")).to_have_text("0 of 1 marked, 0 not yet saved.")
    expect(me.page.locator(".draft")).to_be_empty()


RUBRIC = "| Part | For | Marks |\\n|-|-|-|\\n| Sign | Both cases | 2 |\\n| Zero | | 3 |"


def test_the_parts_add_up_and_the_student_sees_them(own_desk, new_page):
    desk, source = own_desk, own_desk.course.source()
    source.write_text(source.read_text().replace("MARKING-NOTE", f"\\n{RUBRIC}"))
    work = desk.course.work().add("q2_b", "evidence = square(-3)")
    desk.hand_in({"ann.ipynb": work, "bo.ipynb": desk.course.work()})
    desk.grade()
    me = Marker(desk, new_page(1280))
    expect(me.answer("ann")).to_contain_text("evidence = square(-3)")
    me.answer("bo").get_by_label("Sign").fill("1")  # The other part is still to come.
    me.answer("ann").get_by_label("Sign").focus()
    for key in [*"1,5", "Enter", "4"]:
        me.page.keyboard.press(key)
    expect(me.answer("ann").locator("input:invalid").first).to_have_value("4")
    me.answer("ann").get_by_label("Zero").fill("2")
    expect(me.box("ann")).to_have_value("3.5")
    me.save()
    assert desk.column("q3") == {"ann": "3.5", "bo": "awaiting marks"}
    parts = [line.text for line in desk.page("ann").select(".parts")]
    assert parts == ["Sign: 1.5 out of 2", "Zero: 2 out of 3"]
    desk.grade()
    me.open()
    expect(me.answer("ann").get_by_label("Zero")).to_have_value("2")
    expect(me.answer("bo").get_by_label("Sign")).to_have_value("1")
    assert not me.page.faults


def test_a_tab_left_open_reports_no_old_mark_as_filed(desk, marker):
    desk.enter("cy,q3,5,1,")
    desk.grade()
    old = marker()
    desk.enter("cy,q3,5,2,")
    desk.grade()
    new = Marker(desk, old.page.context.new_page())
    new.box("cy").fill("3")
    expect(old.page.locator("#status")).to_contain_text("out of date")
    expect(old.answer("cy").locator(".draft")).to_be_empty()
    expect(old.box("cy")).to_be_hidden()
    old.open()
    expect(old.box("cy")).to_have_value("3")
