"""Quick checks: what the build refuses, and what the page replies."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from btrw_course.problems import bank, practice
from btrw_site.live import questions

STATIC = Path(questions.__file__).parents[1] / "static"
SCRIPTS = "".join(
    f'<script src="{(STATIC / f"btrw-{name}.js").as_uri()}"></script>'
    for name in ("memory", "answers", "questions")
)
BOOK = Path(__file__).parents[2] / "book"
REPLIES = """texts => texts.map((text) => {
    const form = document.querySelector("form");
    form.querySelector("input").value = text;
    form.requestSubmit();
    return form.querySelector("[role=status]").textContent;
})"""


@pytest.fixture
def ask(open_file):
    def go(*folds):
        for attributes in folds:
            questions._check(attributes)
        body = (
            f"<details {fold}><summary>Answer</summary></details>" for fold in folds
        )
        return open_file("".join(body) + SCRIPTS)

    return go


@pytest.mark.parametrize(
    ("attributes", "replies"),
    [
        (
            'data-answer="1/3" data-hints="1/2: Odd: why? | 2/3: The other share."',
            {
                "Right": "1/3; 0.33;0,33;.333;2 / 6;33%;33.3 %;3.3e-1;+0.3333333333333",
                "Odd: why?": "1/2;0.5;0,50;50%",
                "The other share": "0.67;0.66;2/3",
                "Try again": "0.3;0.34;0.32;0.330;-0.33;33;0",
                "Type a number": ";a third;1/0;0.3.3;1 4/3;.;(1/3;1/3);2^;1/2π;x=",
            },
        ),
        (
            'data-answer="1999" data-hints="2000: Nearly."',
            {"Right": "1999;1,999;1 999;1999.0", "Nearly": "2000;2e3", "Try": "1998"},
        ),
        (
            'data-answer="6.7e6" data-within="0.1"',
            {"Right": "7e6;7×10^6;7 * 10**6;6,700,000", "Try": "10^6;8e6"},
        ),
        (
            'data-answer="1/4" data-hints="32: Power. | 0.0498: Tail. | 1.5: Mixed."',
            {
                "Right": "¼;γ=1/4;γ = ¼;p ≈ 0.25;2^-2;2⁻²;1-3/4;(1/2)²;1/√16;1⁄4;½·½",
                "Power": "2^5;2**5;2⁵;2^{5};2(7+9);4x8;2^2^2*2",
                "Tail": "0.050;4.98×10⁻²",
                "Mixed": "1½;1 ½",
                "Try": "-2^-2;-¼;2e-3",
            },
        ),
        (
            'data-answer="0.05" data-within="0.01" data-hints="0.798: Root."',
            {"Right": "e^-3;e^(-3);exp(-3);E⁻³;1/e^3", "Root": "sqrt(2/pi);√(2/π)"},
        ),
        (
            'data-answer="0.698" data-within="0.002" data-hints="0.693: The limit."',
            {"Right": "0.698;67/96", "limit": "0.693;ln 2", "figures": "0.69;0.70;69%"},
        ),
        (
            'data-answer="0.698" data-hints="0.693: The limit."',
            {"Right": "0.70", "more figures": "0.69"},
        ),
        (
            'data-answer="62" data-within="0.01"',
            {
                "Right": "62;62,0;62.000;62,00",
                "open the answer. Read as 62\u202f000: the comma marks": "62,000",
            },
        ),
        ('data-answer="99"', {"Right": "99;99.0;N ≥ 99", "Try": "99.2;98.9;100"}),
        ('data-answer="2500"', {"Right": "2,500;2.5e3", "Try": "2,480;2499;2,5"}),
        ('data-answer="61250"', {"Right": "N ≥ 61250", "figures": "61300;6.1e4"}),
        (
            'data-answer="50/3" data-within="0.01"',
            {"Right. Read as 16.6667.": "16 2/3;16⅔", "figures": "17;16"},
        ),
        ('data-answer="-1/2"', {"Right": "−0.5;-1/2;- 0,5", "Try": "0.5"}),
        ('data-answer="0"', {"Right": "0;0.00;-0", "Try": "0.01"}),
    ],
)
def test_a_number_is_marked(ask, attributes, replies):
    page = ask(attributes)
    for words, texts in replies.items():
        for text, reply in zip(
            texts.split(";"), page.evaluate(REPLIES, texts.split(";")), strict=True
        ):
            assert words in reply, text


@pytest.mark.parametrize(
    ("chapter_name", "number"),
    [("03-martingales", "3.1"), ("04-asymptotics", "4.5"), ("11-proofs", "11.1")],
)
def test_a_count_or_a_least_number_in_the_practice_is_exact(ask, chapter_name, number):
    problems = bank.beside(BOOK / f"{chapter_name}.ipynb")
    (problem,) = (one for one in problems if one.number == number)
    version = problem.practice[0]
    page = ask(*re.findall(r"<details (.*)>", practice.body(problem, version)))
    n = int(version.parts[0].answer)
    replies = page.evaluate(REPLIES, [f"N ≥ {n:,}", f"{n}.2", f"{n - 1}", f"{n + 1}"])
    assert [reply.startswith("Right") for reply in replies] == [True] + [False] * 3


def test_a_choice_is_marked_and_the_right_one_opens_the_fold(ask):
    page = ask(
        'data-choices="Up | Down | Flat" data-answer="Down" data-hints="Up: Eh?"'
    )
    for choice, reply in (("Up", "Eh?"), ("Flat", "Try again"), ("Down", "Right.")):
        expect(page.locator("details[open]")).to_have_count(0)
        page.get_by_role("button", name=choice).press("Enter")
        expect(page.get_by_role("status")).to_contain_text(reply)
    expect(page.locator("details[open]")).to_have_count(1)


def test_each_of_the_books_answers_and_hints_gets_its_own_reply(ask):
    pages = [*BOOK.glob("*.ipynb"), BOOK / "before-you-start.md"]
    text = "".join(path.read_text("utf-8") for path in pages)
    folds = re.findall(r"<details (data-[^>]*)>", text.replace('\\"', '"'))
    page = ask('data-answer="1" data-hints="2: No."', *folds)
    wrong = page.evaluate(
        """() => [...document.querySelectorAll("details")].flatMap((fold) => {
            const form = fold.previousElementSibling;
            const input = form.querySelector("input");
            const hints = fold.dataset.hints?.split(" | ") ?? [];
            return [`${fold.dataset.answer}: Right.`, ...hints].filter((pair) => {
                const [guess, reply] = pair.split(/: (.*)/);
                if (input) input.value = guess;
                const buttons = [...form.querySelectorAll("button")];
                buttons.find((button) => input || button.textContent === guess).click();
                return !form.lastChild.textContent.includes(reply);
            });
        })"""
    )
    assert wrong == []


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ('data-answer="Below"', "must be a number"),
        ('data-answer="1/0"', "must be a number"),
        ('data-hints="1: No."', "data-answer is missing"),
        ('data-answer="1" data-hint="2: No."', "data-hint means nothing"),
        ('data-answer="1" data-answer="2"', "given twice"),
        ('data-answer="1" data-hints="2"', "must read"),
        ('data-answer="1" data-hints="two: No."', "must be a number"),
        ('data-answer="1" data-hints="2: Is $x$ even?"', "plain"),
        ('data-answer="1/2" data-hints="0.5: No."', "right answer"),
        ('data-answer="1" data-within="0.1" data-hints="1.05: No."', "right answer"),
        ('data-answer="1" data-hints="2: No. | 4/2: No."', "two hints"),
        ('data-answer="1" data-within="5"', "between 0 and 1"),
        ('data-choices="A" data-answer="A"', "two or more"),
        ('data-choices="A | B" data-answer="C"', "'C' is not one"),
        ('data-choices="A | B" data-answer="A" data-hints="C: No."', "'C' is not one"),
        ('data-choices="A | B" data-answer="A" data-hints="A: No."', "right answer"),
        ('data-choices="A | B" data-answer="A" data-within="0.1"', "for a number"),
    ],
)
def test_a_malformed_question_is_refused(attributes, words):
    with pytest.raises(ValueError, match=words):
        questions._check(attributes)
