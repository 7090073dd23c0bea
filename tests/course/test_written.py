"""Written answers: how they are shown, and the page on which they are marked."""

import base64
import io
import os
import shutil
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

from btrw_course.reporting.markdown import render
from btrw_helpers.cli import main


def noise(size):
    data = io.BytesIO()
    Image.effect_noise((size, size), 99).save(data, "png")
    return "data:image/png;base64," + base64.b64encode(data.getvalue()).decode()


def shown(source, **attachments):
    return BeautifulSoup(render(source, attachments), "html.parser")


@pytest.mark.parametrize(
    ("tex", "part"),
    [
        (r"a \iff b", "⟺"),
        (r"\boxed{\nu = \frac\gamma2}", "<menclose>"),
        (r"\underbrace{k^2 L}_{\textbf{lazy}}", "<munder"),
        (r"A \xrightarrow{d} B \stackrel{d}{=} C", "→"),
        (r"\begin{pmatrix} p & q \end{pmatrix}", "<mtable"),
        (r"\begin{aligned} a &= b \\ &= c \end{aligned}", "<mtable"),
        (r"\begin{cases} 1 & x < 1 \\ 0 & \text{<b>else</b>} \end{cases}", ">{<"),
        (r"\text{<b>else</b>}", "&lt;b&gt;else"),
    ],
)
def test_ordinary_tex_is_typeset(tex, part):
    formula = str(shown(f"$${tex}$$").math)
    assert part in formula and "\\" not in formula and "&amp;" not in formula


def test_pictures_and_plain_html_show():
    big, small = noise(200), noise(4)
    page = shown(
        f'$n^2$ ![a]({big}) ![b](attachment:b) <img src="attachment:b" width=300>\n\n'
        "one<br>x<sup>2</sup> ![c](image-1.png)",
        b=small,
    )
    assert len(big) > 30_000
    assert [image["src"] for image in page.select("img")] == [big, small, small]
    assert page.math and page.br and page.sup
    assert "[picture not in the notebook: image-1.png]" in page.text


@pytest.mark.parametrize(
    "source",
    [
        '<img src="//example.org/a.png" srcset="b.png" onload="f()">',
        '<p style="background: url(a.png)" id="save">x</p></article><form><input>',
        "<svg onload=f()><style>@import 'a.css'</style><iframe src=a></iframe>",
        r"$\href{javascript:f()}{x} \text{</math><img src=a onerror=f()>}$",
    ],
)
def test_nothing_runs_or_fetches(source):
    tags = shown(source).find_all(True)
    assert {tag.name for tag in tags} <= {"p", "math", "mrow", "mi", "mtext", "code"}
    assert {name for tag in tags for name in tag.attrs} <= {"display"}


@pytest.fixture(scope="module")
def graded(course, tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    below = course.work(q3=None).add("q3", "import not_here\nnot_here.table()")
    below["cells"][-1]["outputs"] = [{"output_type": "stream", "text": "ratio 0.7412"}]
    below.add("q3", "My answer is down here.", kind="markdown")
    files = {"Zoë.ipynb": below, "=bo.ipynb": course.work(), "cy.pdf": b"%PDF"}
    course.hand_in(folder / "in", files)
    # With neither UTF-8 mode nor its coercion, a C locale has only ASCII.
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = course.command(folder / "in", folder / "out")
    subprocess.run(
        [sys.executable, "-m", "btrw_helpers.cli", *command],
        env=os.environ | ascii_only,
        check=True,
    )
    return folder


def test_an_answer_below_the_stub_is_found_with_its_saved_output(course, graded):
    assert "no answer" not in course.grades(graded / "out")["Zoë"]["notes"]
    page = BeautifulSoup((graded / "out/feedback/Zoë.html").read_bytes(), "html.parser")
    saved = page.find("summary", string=lambda text: "saved in the student's" in text)
    assert "ratio 0.7412" in saved.parent.text


def test_marking_by_keyboard_loses_nothing(course, graded, new_page, tmp_path, capsys):
    out = shutil.copytree(graded / "out", tmp_path / "out")
    address = (out / "marking/q3.html").as_uri()

    def save():
        with page.expect_download() as saving:
            page.get_by_text("Save marks").press("Enter")
        saving.value.save_as(out / saving.value.suggested_filename)

    def field(student, name="mark"):
        return page.locator(f"[data-student='{student}'] [name={name}]")

    def given():
        return {
            name: row["q3"] for name, row in course.grade(graded / "in", out).items()
        }

    page = new_page()
    page.goto(address)
    for text in ("MARKING-NOTE", "MODEL-ANSWER"):
        expect(page.locator("aside").get_by_text(text)).to_be_in_viewport()
    for text in ("My answer is down here.", "ratio 0.7412"):
        expect(page.locator("[data-student='Zoë']")).to_contain_text(text)
    order = page.locator("article").evaluate_all(
        "all => all.map(a => a.dataset.student)"
    )
    for key in [
        "9",
        "Enter",
        "Backspace",
        "4",
        ",",
        "5",
        "Tab",
        *'A, "b"',
        "Enter",
        "3",
    ]:
        page.keyboard.press(key)
    assert page.locator("#comments option").all_text_contents() == ['A, "b"']
    page.get_by_label("Hide names").check()

    context, faults = page.context, page.faults
    page.close()
    page = context.new_page()
    page.goto(address)
    expect(page.locator("#status")).to_have_text("2 of 3 marked, 2 not yet saved.")
    assert "Zoë" not in page.locator("main").inner_text()
    # Meanwhile, the third is marked in a spreadsheet.
    with (out / "marks.csv").open("a", encoding="utf-8") as sheet:
        sheet.write(f"{order[2]},q3,5,1,\n")
    save()
    key = {name: "'=bo" if name == "=bo" else name for name in order}
    assert given() == dict(zip(key.values(), ["4.5", "3", "1"], strict=True))
    assert '"A, ""b"""' in (out / "marks.csv").read_text("utf-8-sig")

    field(order[1]).fill("2")  # in the same tab, which has not been reloaded
    save()
    assert given()[key[order[1]]] == "2"
    field(order[2]).fill("5")  # The page does not know of the spreadsheet's mark.
    save()
    assert main(course.command(graded / "in", out)) == 1
    assert "changed in marks.csv too" in capsys.readouterr().err
    assert course.grades(out)[key[order[2]]]["q3"] == "1"
    assert faults == []
