"""The answer box reads a number however it is written, and takes no other for it."""

import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

SCRIPT = Path(__file__).parents[2] / "btrw_site/static/btrw-answers.js"
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
QUESTION = "She bets 10 pounds every 3 minutes. Find the mean wait, in ms."
LABELS = ["", "", " ", "= ", "N ≥ ", "N>=", "p ≈ ", "γ=", "~", "about ", "P(T = 3) = "]
ENDINGS = ["", "", " ", ".", " ms", "ms", " milliseconds", " bets", " steps"]
ENDINGS += [" (3 s.f.)", " to 2 d.p.", " ms (to 3 significant figures)"]
POWERS = ["e{}", "E{:+}", "*10^{}", " × 10^({})", "x10^{{{}}}", " * 10**{}", "·10^{}"]
# The decimal point, and what may part the thousands beside it.
CONVENTIONS = [(".", gap) for gap in ("", ",", " ", "\u202f", "\xa0", "'", "_")]
CONVENTIONS += [(",", gap) for gap in ("", " ", ".")]
CONVENTIONS += [("·", gap) for gap in ("", " ", ",")]


@pytest.fixture(scope="module")
def box(tab):
    tab.evaluate(SCRIPT.read_text("utf-8"))
    return tab


def read(box, *texts, question=QUESTION):
    call = "([texts, question]) => texts.map(text => btrwAnswers.read(text, question))"
    return box.evaluate(call, [texts, question])


def has_two_readings(whole, places, point, gap):
    """1,999 and 1.999 mean different things in different countries."""
    if point == "," and len(places) == 3:
        return 0 < whole < 1000
    return gap == "." and not places and 1000 <= whole < 10**6


@st.composite
def decimals(draw):
    whole = draw(st.integers(0, 999) | st.integers(0, 10**12))
    places = draw(st.text("0123456789", max_size=7))
    fitting = [one for one in CONVENTIONS if not has_two_readings(whole, places, *one)]
    point, gap = draw(st.sampled_from(fitting))
    value = Fraction(Decimal(f"{whole}.{places}"))
    if draw(st.booleans()) and len(places) > 4:
        places = f"{places[:3]} {places[3:]}"
    text = f"{whole:,}".replace(",", gap)
    if not places:
        return text, value
    return text + point + places + draw(st.sampled_from(["", "", "...", "…"])), value


@st.composite
def powers_of_ten(draw):
    figures, power = draw(st.integers(100, 999)), draw(st.integers(-20, 20))
    point = draw(st.sampled_from(".,·"))
    tails = [form.format(power) for form in POWERS]
    tail = draw(st.sampled_from([*tails, "×10" + str(power).translate(RAISED)]))
    text = f"{figures // 100}{point}{figures % 100:02}{tail}"
    return text, figures * Fraction(10) ** (power - 2)


@st.composite
def fractions(draw):
    top, bottom = draw(st.integers(1, 9999)), draw(st.integers(2, 999))
    whole, rest = divmod(top, bottom)
    forms = [f"{top}/{bottom}", f"{top} / {bottom}", f"{top}÷{bottom}"]
    forms += [f"{top:,}/{bottom}", rf"$\frac{{{top}}}{{{bottom}}}$"]
    if whole and rest:
        forms += [f"{whole} {rest}/{bottom}", f"{whole} and {rest}/{bottom}"]
        forms += [rf"{whole}\tfrac{{{rest}}}{{{bottom}}}"]
    return draw(st.sampled_from(forms)), Fraction(top, bottom)


@st.composite
def shares(draw):
    tenths = draw(st.integers(0, 1000))
    sign = draw(st.sampled_from(["%", " %", " percent", " per cent"]))
    return f"{tenths / 10:g}{sign}", Fraction(tenths, 1000)


@st.composite
def written(draw):
    text, value = draw(decimals() | powers_of_ten() | fractions() | shares())
    sign = draw(st.sampled_from(["", "", "", "-", "−"]))
    before, after = draw(st.sampled_from(LABELS)), draw(st.sampled_from(ENDINGS))
    return before + sign + text + after, -value if sign else value


@settings(max_examples=60)
@given(st.lists(written(), min_size=12, max_size=12))
def test_a_number_is_read_however_it_is_written(box, numbers):
    texts, values = zip(*numbers, strict=True)
    for text, value, reading in zip(texts, values, read(box, *texts), strict=True):
        assert reading, text
        assert reading["value"] == pytest.approx(float(value), rel=1e-13, abs=0), text


@given(st.lists(written(), min_size=8, max_size=8))
def test_a_right_answer_passes_and_one_that_is_far_from_it_does_not(box, numbers):
    judge = """([text, question, targets]) => targets.map(target =>
        btrwAnswers.match(btrwAnswers.read(text, question), [target], 0.01))"""
    for text, value in numbers:
        factors = [1, 1.005, 1.02, 0.98, -1, 10, 1000, 0.001] if value else [1]
        targets = [float(value) * factor for factor in factors]
        verdicts = box.evaluate(judge, [text, QUESTION, targets])
        assert [v == 0 for v in verdicts] == [1 <= f < 1.01 for f in factors], text


@given(st.integers(1, 10**6), st.integers(-99, 99).filter(bool))
def test_only_the_count_itself_will_do(box, count, tenths):
    judge = "([text, count]) => btrwAnswers.match(btrwAnswers.read(text), [count], 0)"
    assert box.evaluate(judge, [f"{count:,}", count]) == 0
    assert box.evaluate(judge, [f"{count + tenths / 10:,.1f}", count]) != 0


def test_a_formula_is_worked_out(box):
    formulas = {
        "log(2); ln 2; LN(2); log2; np.log(2); \\ln 2": math.log(2),
        "log2(8); log_2 8; log₂8; log10(1,000); ln 8/ln 2; ∛27; abs(-3); 3!/2": 3,
        "1-1/cosh(1); 1 − sech 1; 1 - cosh(1)^-1": 1 - 1 / math.cosh(1),
        "cosh^2(1); cosh²(1); cosh(1)^2; cosh² 1": math.cosh(1) ** 2,
        "(2/π) arctan(√3); 2/pi*atan(3^0.5); [2/pi]tan^-1(sqrt 3)": 2 / 3,
        "arccosh(2); arcosh 2; cosh⁻¹(2)": math.acosh(2),
        "2·3^2; 2·3·3; 0·5·36; 2 x 9; 18x; 18-fold; 18 times; £18": 18,
        "2xe; 2e; 2 exp(1); 2xexp(1)": 2 * math.e,
        "0·443; 0,443; .443; 0.443 000": 0.443,
        "16,000,000,000; 16 billion; 16.000.000.000; 16,00,00,00,000": 16e9,
        "12 500/5; 2 500·0; 2,500·0; 2.5 thousand; 1/400 million": 2500,
        r"\frac{\sqrt{2}}{2}; \sqrt{\frac12}; 1/√2": math.sqrt(0.5),
    }
    for texts, value in formulas.items():
        for text in texts.split(";"):
            (reading,) = read(box, text)
            assert reading and reading["value"] == pytest.approx(value), text


def test_what_could_mean_two_things_or_nothing_is_not_read(box):
    texts = ["0.1(6)", "1/2π", "3 4", "1,2,3", "12,34.5", "1.5 1/2", "N > 5", "2y"]
    texts += ["900 s", "900 minutes", "3 squared", "2 or 3", "constructor", "9" * 300]
    texts += ["alert(1)", "(" * 199, "0.5!", "arctan"]
    assert dict(zip(texts, read(box, *texts), strict=True)) == dict.fromkeys(texts)


@pytest.mark.parametrize(
    ("question", "taken", "refused"),
    [
        ("Links are 2 nm long. Find it, in square nanometres.", "nm²;nm^2", "nm;m"),
        ("Find the time, in hours, until it is 13 m deep.", "h;hours", "m;min"),
        ("How many cycles does he make in a day?", "cycle;cycles;days", "ms;bets"),
    ],
)
def test_only_the_unit_that_is_asked_for_is_taken(box, question, taken, refused):
    for units, wanted in ((taken, True), (refused, False)):
        for unit in units.split(";"):
            assert bool(*read(box, f"25 {unit}", question=question)) == wanted, unit


@given(st.integers(1000, 999_999))
def test_a_comma_that_has_two_readings_is_explained(box, number):
    (reading,) = read(box, f"{number:,}")
    assert reading["value"] == number
    assert f"{number:,}: the comma marks".replace(",", "\u202f") in reading["note"]
