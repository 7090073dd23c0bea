"""One renderer: what counts as a formula, and that it is drawn as it was written."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from bs4 import BeautifulSoup

from btrw_course.pages.markdown import as_typed, render
from btrw_course.problems import sheets
from btrw_course.rendering.drawing import compact, drawn
from btrw_course.rendering.markdown import formulas_in, html
from btrw_site.slides import layout, source


def soup(text):
    return BeautifulSoup(text, "html.parser")


def in_notes(text):
    (slide,) = source.read(f"Notes: {text}")
    return layout.section(slide, "", None, 0)


@pytest.mark.parametrize(
    ("text", "formulas"),
    [
        ("$a_1$ and $b_1$, $ c $ or $d $", ["a_1", "b_1", "c", "d"]),
        (r"\(a\), \[b + c\] and \\(d\\)", ["a", "b + c", "d"]),
        ("$$\na\n=\n- b\n$$", ["a\n=\n- b"]),
        ("> $$a\n> + b$$", ["a\n+ b"]),
        ("$$a\n> b$$", ["a\n> b"]),
        ("| a | b |\n|-|-|\n| $|x|$ | $y$ |", ["|x|", "y"]),
        (
            r"\begin{align} a \\[2pt] \end{align}",
            [r"\begin{align} a \\[2pt] \end{align}"],
        ),
        (r"$\$5 < x$", [r"\$5 < x"]),
        ("$5 or $6, for $x$", ["x"]),
        ("5$ or 6$", []),
        (r"\$x\$, or \[resit\]", []),
        ("`$a` and `b$`, ``$c$``\n\n```\n$d$\n```\n\n    $e$", []),
        ("$a\n\nb$", []),
    ],
)
def test_what_is_a_formula(text, formulas):
    assert [formula.tex for formula in formulas_in(html(text))] == formulas


def test_code_and_a_description_keep_their_dollars():
    page = soup(html("    echo $a$\n\n![At $y < 2$](a.png) \ue0000\ue001"))
    assert page.code.text == "echo $a$\n" and page.img["alt"] == "At $y < 2$"


@pytest.mark.parametrize(
    "show", [in_notes, sheets.page, as_typed, lambda t: render(t, {})]
)
@pytest.mark.parametrize(
    ("tex", "part", "text"),
    [
        (r"a \not= b", "mo", "≠"),
        (r"\frac{1}{1+y^{\gamma}}", "mfrac msup", "yγ"),
        (r"\hat\gamma", "mover", "γ^"),
        (r"\binom{n}{k}", "mfrac[linethickness='0']", "nk"),
        (r"\overline{y-x}", "mover > mrow", "y−x"),
        (r"\mathbb E", "[mathvariant=double-struck]", "E"),
        (r"\boldsymbol x", "[mathvariant=bold-italic]", "x"),
        (r"a = b \\ c = d", "mtr + mtr", "c=d"),
        (r"\boxed{\cancel{x}}", "menclose menclose", "x"),
        (r"\text{<b>else</b>}", "mtext", "<b>else</b>"),
    ],
)
def test_a_formula_means_the_same_everywhere(show, tex, part, text):
    formula = soup(show(f"So ${tex}$.")).select_one(".math")
    assert formula.svg and formula.select_one(part).text == text


def test_the_eye_too_can_tell_formulas_apart():
    texs = ["a = E", r"a \not= E", r"a = \mathbb E", r"a = \overline E", "a = E'"]
    assert len({str(soup(drawn(html(f"${tex}$"))).svg) for tex in texs}) == len(texs)


@pytest.mark.parametrize(
    "tex",
    [
        r"\gama",
        r"\frac{1}",
        r"\href{a.html}{x}",
        r"\style{color:red}{x}",
        r"\mmlToken{mi}[href=a.html]{x}",
        r"\DeclareMathOperator{\ne}{=}",
        pytest.param("{" * 2000 + "}" * 2000, id="deep"),
        pytest.param("x" * 5001, id="long"),
    ],
)
def test_what_cannot_be_drawn_is_shown_as_tex_or_refused(tex):
    page = soup(drawn(html(rf"${tex}$ and $\ne$")))
    assert page.code.text == tex and page.math.text == "≠"
    with pytest.raises(ValueError, match="cannot typeset"):
        drawn(html(f"${tex}$"), strict=True)


def test_two_students_may_use_one_label_in_any_thread():
    texts = [html(rf"$${n} \tag{{1}} \label{{mine}}$$") for n in range(4)]
    with ThreadPoolExecutor(2) as pool:
        assert all("<svg" in page for page in pool.map(drawn, texts))


def test_a_compact_page_looks_the_same(new_page):
    whole = drawn(html(r"$x^2 \not= \sqrt{y'}$ and $$\sum_n x \tag{1}$$" * 5))
    page, pictures = new_page(), []
    for body in (whole, compact(whole)):
        page.set_content(body)
        pictures.append(page.screenshot())
    assert pictures[0] == pictures[1] and len(compact(whole)) < len(whole) / 2


def test_a_comment_is_on_no_slide():
    deck = "## A\n<!--\n## Dropped\nSecret.\n-->\nKept <!-- secret -->\n`<!-- code -->`"
    _, slide = source.read(deck)
    assert soup(layout.section(slide, "", None, 0)).text.split() == [
        *("Kept", "<!--", "code", "-->")
    ]


@pytest.mark.parametrize("opening", ["::: {.notes}", "::: notes", ":::: { .notes }"])
def test_notes_as_quarto_writes_them(opening):
    _, slide = source.read(f"## A\n{opening}\nIt is 99.\n:::\n- Note: for even t.")
    page = soup(layout.section(slide, "", None, 0))
    assert page.aside.text.strip() == "It is 99."
    assert page.select_one(".btrw-text").text.strip() == "Note: for even t."


@pytest.mark.parametrize(
    ("deck", "line", "words"),
    [
        ("## A\n\n<!-- Secret.\n## B", 3, "closing -->"),
        ("<!--\n\n-->\n::: {.speaker}\nSecret.\n:::", 4, "may open a block"),
        ("::: notes\nSecret.\n## B", 3, "end the notes"),
        ("- Notes (2 min): Secret.", 1, "begin the notes"),
        ("## A\n???\nSecret.", 2, "begin the notes"),
    ],
)
def test_what_might_project_a_secret_is_refused(deck, line, words):
    with pytest.raises(source.DeckError, match=words) as caught:
        source.read(deck)
    assert caught.value.line == line
