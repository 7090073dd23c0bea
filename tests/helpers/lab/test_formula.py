"""A rule means in the browser what it means in Python."""

import ast
import json
import math
import random
import re
from pathlib import Path
from urllib.parse import parse_qsl, quote, urlencode

import numpy as np
import pytest

BOOK = Path(__file__).parents[3] / "book"
ROW = re.search(r"\| Functions \|(.*)", (BOOK / "laboratory.md").read_text("utf-8"))
FUNCTIONS = re.findall(r"`(\w+)`", ROW[1])
RECORDS, GAMMA = [1, 2, 3, 10, 37], -0.75
EVALUATE = """([formulas, records, gamma]) => formulas.map((f) => records.map((y) => {
    try {
        return readFormula(f, gamma)(y);
    } catch (error) {
        return error.constructor.name;
    }
}))"""


def evaluate(core, formulas):
    # As one text, which crosses to Python far faster than thousands of values.
    script = f"given => ({EVALUATE})(JSON.parse(given)).join(' ')"
    rows = core(script, json.dumps([formulas, RECORDS, GAMMA])).split()
    return [
        [v if v.endswith(("Mistake", "Error")) else float(v) for v in row.split(",")]
        for row in rows
    ]


def generate(rng, depth):
    """A formula with few brackets, so that precedence decides what it means."""
    if depth == 0:
        atoms = "y y y gamma 0 1 2 3 7 0.5 2.5 .25 4. 1e1 25e-2 1_0 pi e True False"
        return rng.choice(atoms.split())
    a, b, c = (generate(rng, rng.randrange(depth)) for _ in range(3))
    name = rng.choice(FUNCTIONS)
    two = name in ("min", "max", "pow") or (name == "log" and rng.random() < 0.5)
    return rng.choice(
        [
            *(f"{a}{sign}{b}" for sign in ("+", " - ", "*", "/", "//", " % ", "**")),
            f"{a} {rng.choice(['<', '<=', '>', '>=', '==', '!='])} {b}",
            f"{a} {rng.choice(['and', 'or'])} {b}",
            f"{a} if {b} else {c}",
            rng.choice([f"-{a}", f"+{a}", f"not {a}"]),
            f"({a})",
            *[f"{name}({a}, {b})" if two else f"{name}({a})"] * 3,
        ]
    )


class Floats(ast.NodeTransformer):
    """Check each step of a sum, and keep 7**7**37 from filling the memory."""

    def visit_BinOp(self, node):
        parts = [self.visit(node.left), self.visit(node.right)]
        node.left, node.right = (
            ast.Call(ast.Name("moderate", ast.Load()), [part], []) for part in parts
        )
        return node


def moderate(value):
    if abs(value) > 1e6:
        raise OverflowError
    return float(value)  # This refuses a complex number.


def python(formula, y):
    """The value, "Mistake" if it has none, or None if it is too large to compare."""
    names = {**vars(math), "pow": math.pow, "moderate": moderate}
    try:
        tree = ast.Call(ast.Name("moderate", ast.Load()), [], [])
        tree.args = [Floats().visit(ast.parse(formula, mode="eval").body)]
        code = compile(ast.fix_missing_locations(ast.Expression(tree)), "", "eval")
        return eval(code, {**names, "y": y, "gamma": GAMMA})
    except OverflowError:
        return None
    except (SyntaxError, ZeroDivisionError, ValueError, TypeError):
        return "Mistake"


def is_complex(formula, y):
    """Python may carry a complex number along and then lose it. The reader refuses."""
    parts = [n for n in ast.walk(ast.parse(formula)) if isinstance(n, ast.BinOp)]
    return any(python(ast.unparse(part), y) == "Mistake" for part in parts)


def test_generated_formulas_have_pythons_values_and_pythons_faults(core):
    rng = random.Random(1)
    formulas = [f for _ in range(1500) if len(f := generate(rng, 4)) <= 200]
    numbers = faults = 0
    found = evaluate(core, formulas)
    for formula, values in zip(formulas, found, strict=True):
        for y, value in zip(RECORDS, values, strict=True):
            if (wanted := python(formula, y)) is None:
                continue
            if value == "Mistake" and wanted != value and is_complex(formula, y):
                continue
            if "Mistake" in (wanted, value):
                assert value == wanted, (formula, y)
                faults += 1
            else:
                assert value == pytest.approx(wanted, rel=1e-8), (formula, y)
                numbers += 1
    assert numbers > 5000 and faults > 300


def test_the_corners_of_pythons_grammar(core):
    formulas = [
        *("-2**2", "2**-1", "2**3**2", "-7 % 3", "7 % -3", "-7 // 2", "1 // 0.1"),
        *("1 < y < 3", "3 > y > 1 != 0", "(1 < y) < 3", "y < 3 == 1", "not y == 2"),
        *("0 or y", "y and 0.3", "0 and 1/0", "1 if y else 1/0", "y < 0 < 1/0"),
        *("round(0.5)", "round(1.5)", "round(-2.5)", "(-1)**y", "0**0", "int(-1.5)"),
        *("1 if 0 else 2 if 0 else 3", "max(1, y, 5)", "007", "0.1e", "1 + not y"),
        "0<(" * 32 + "1" + ")<2" * 32,  # Each middle must be worked out only once.
    ]
    found = evaluate(core, formulas)
    for formula, values in zip(formulas, found, strict=True):
        assert values == [python(formula, y) for y in RECORDS], formula


@pytest.mark.parametrize(
    ("rule", "words", "place"),
    [
        ("1/y^2", "**", "^2"),
        ("1/(2y)", "multiply", "y)"),
        ("1/(1 + y", "never closed", "(1 + y"),
        ("1/y)", "never opened", ")"),
        ("0.5 if y < 3", "else", "if y < 3"),
        ("0,5", "point", ",5"),
        ("1/ln(y)", "log", "ln(y)"),
        ("1/(1 + x)", "position", "x)"),
        ("p = 0.5", "not known", "p = 0.5"),
        ("1 + * 2", "must come before", "* 2"),
        ("1/", "too soon", ""),
        ("sqrt y", "brackets", "sqrt y"),
        ("min(y)", "2 or more", "min(y)"),
        ("constructor", "not known", "constructor"),
        ("y.real", "not known", "y.real"),
        ("1/abs(y - 3)", "y = 3 the rule divides by zero", "/abs(y - 3)"),
        ("sqrt(1 - y/4)", "y = 5 the rule takes a root", "sqrt(1 - y/4)"),
        ("exp(y)/(1 + exp(y))", "y = 710", "/(1 + exp(y))"),
        ("3**y % 2", "y = 34 the rule needs more than 15 digits", "% 2"),
        ("y/100", "y = 101 the rule gives 1.01", None),
        ("1 + 1e-9", "gives 1.000000001", None),
        (" ", "Type a rule", None),
        ("0" + "+0" * 100, "200 characters", None),
    ],
)
def test_a_mistake_is_named_and_pointed_at(core, rule, words, place):
    message, at = core(
        """rule => {
            try {
                finish(hazardOf(readRule(rule, 0), 1000));
            } catch ({ message, token }) {
                return [message, token?.at];
            }
        }""",
        rule,
    )
    assert words in message
    assert (None if at is None else rule[at:]) == place


@pytest.mark.parametrize(
    "rule",
    [
        "y**gamma / (1 + y**gamma)",
        "1 / (1 + np.exp(y - 20))",
        "((y < 3) + (math.sin(y) > 0)) / 4 + 0.1",
        "1 / log(y + 1, 2) if not y % 3 else abs(cos(pi * y / e))",
        "0.5 + 0.1 * (not y % 2) + round(1 / y) / 10",
    ],
)
def test_the_python_cell_does_the_same_experiment(core, rule, capsys):
    settings = {"rule": rule, "gamma": -0.5, "walkers": 300, "t": 2000, "seed": 4}
    cell, p, times, mean = core(
        """settings => {
            const run = new Experiment(settings);
            finish(run.run());
            const p = Array.from({ length: 2000 }, (_, i) => run.p(i + 1));
            return [pythonOf(settings, run.times), p, run.times, run.rows.at(-1).exact];
        }""",
        settings,
    )
    exec(cell, names := {})
    assert names["walker"].p(np.arange(1, 2001)) == pytest.approx(p)
    assert names["walks"].y.shape == (300, len(times))
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(mean, abs=1e-3)


def test_a_link_is_read_however_it_was_encoded(core):
    fields = {"rule": "1 / (1 + y) if y % 2 == 0 else gamma", "gamma": "0.125"}
    fields |= {"walkers": "20", "t": "500", "seed": "7"}
    ours = core("fields => linkOf(fields)", fields)
    assert dict(parse_qsl(ours)) == fields and not set(ours) & set(" ()*+")
    for link in (ours, urlencode(fields), urlencode(fields, quote_via=quote)):
        assert core("link => fieldsOf(link)", link) == fields
    assert core("fieldsOf('rule=1/(1+y)').rule") == "1/(1+y)"
    assert core("fieldsOf('writing-a-rule')") is None


def test_every_experiment_that_the_book_links_to_can_be_run(core):
    text = "".join(path.read_text("utf-8") for path in BOOK.glob("*.*"))
    links = re.findall(r"laboratory\.md#(\w+=[^)]*)\)", text)
    assert len(links) >= 4
    script = "link => { const { rule, gamma, t } = settingsOf(fieldsOf(link));"
    script += (
        "return finish(hazardOf(readRule(rule, gamma), Math.min(t, 1e5))).at(-1) }"
    )
    for link in links:
        assert core(script, link) > 0
