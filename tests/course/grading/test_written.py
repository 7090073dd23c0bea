"""Written answers: how they are shown, and the page on which they are marked."""

import base64
import io
import os
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from PIL import Image

from btrw_course.pages.feedback import show
from btrw_course.pages.markdown import as_typed, render
from btrw_course.running.results import Block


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
        (r"\boxed{\nu = \frac\gamma2}", '<menclose notation="box">'),
        (r"\cancel{x}", '<menclose notation="updiagonalstrike">'),
        (r"a = b \\ c = d", "</mtr><mtr>"),
        (r"\begin{eqnarray} a &=& b \nonumber \\[2pt] &=& c \end{eqnarray}", "<mtr>"),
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


@pytest.mark.parametrize(
    ("comment", "formulae"),
    [
        ("Use y**gamma/2, not y**gamma", 0),
        ("- 3 for (b); 1. <b>no</b> `x_1_` &amp; \\n", 0),
        ("It costs $5, not $6.", 0),
        ("Try $x_1^2$, then $$a*b*c$$.", 2),
    ],
)
def test_a_comment_arrives_as_typed(comment, formulae):
    page = BeautifulSoup(as_typed(comment), "html.parser")
    assert len(page.select("math")) == formulae
    assert page.text == comment or (formulae and "$" not in page.text)


def test_a_folded_cell_stays_folded():
    page = BeautifulSoup(show(Block("code", "# @title Data\nQUJD")), "html.parser")
    assert "QUJD" in page.details.pre.text and not page.details.has_attr("open")


def test_displayed_maths_is_drawn():
    saved = [["markdown", "**Mine** $y$"]]
    block = Block("code", "display(…)", typeset=["$$x^2$$"], saved=saved)
    page = BeautifulSoup(show(block), "html.parser")
    assert page.msup and page.details.strong and page.details.math


def test_a_lost_mark_says_what_the_test_was_about(own_desk):
    course = own_desk.course
    text = course.source().read_text()
    hidden = '"check(square(3), 9)\\n",'
    course.source().write_text(text.replace(hidden, f'"# Large x.\\n", {hidden}'))
    own_desk.hand_in({"ann.ipynb": course.work(q2="def square(x):\n    return 9")})
    own_desk.grade()
    assert own_desk.table("ann")[1] == [
        "q2",
        "1",
        "4",
        "Test q2_b: 0 out of 3. Large x.",
    ]
    own_desk.hand_in({"bo.ipynb": course.work(q2=None)})
    own_desk.grade()
    assert own_desk.table("bo")[1][3].startswith("Not answered")


def test_feedback_fits_a_phone_and_shows_a_displayed_table(course, tmp_path, new_page):
    table = (
        f"<table onclick='f()'><tr><td>{'7' * 90}</td></tr></table><script>f()</script>"
    )
    code = f"from IPython.display import HTML\ndisplay(HTML({table!r}))"
    course.hand_in(tmp_path / "in", {"ann.ipynb": course.work().add("q1", code)})
    comment = f"See {'w' * 60} and $\\overline{{y-x}} \\not= {'x+' * 40}1$"
    marks = f"student,question,mark,comment\nann,q3,4,{comment}\n"
    course.hand_in(tmp_path / "out", {"marks.csv": marks.encode()})
    course.grade(tmp_path / "in", tmp_path / "out")
    page = new_page(360)
    for name in ("summary.html", "feedback/ann.html"):
        page.goto((tmp_path / "out" / name).as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator(".text td").inner_text() == "7" * 90
    assert not page.locator("script, [onclick]").count()
    assert page.locator(".marks mover").count() and "≠" in page.content()
