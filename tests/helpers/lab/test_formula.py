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

from btrw_helpers import Walker, kolmogorov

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


@pytest.mark.slow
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
        ("y = 0.5", "right-hand side", "= 0.5"),
        ("50%", "For 50%, write 0.5", "%"),
        ("7 % if y < 9 else 0", "For 7%, write 0.07", "% if y < 9 else 0"),
        ("50% + 0.1", "For 50%, write 0.5", "% + 0.1"),
        ("1/√y", "sqrt(y)", "√y"),
        ("p = 1 – y²z", "not known", "z"),
        ("1 + * 2", "must come before", "* 2"),
        ("1/", "too soon", ""),
        ("sqrt y", "brackets", "sqrt y"),
        ("min(y)", "2 or more", "min(y)"),
        ("constructor", "not known", "constructor"),
        ("y.real", "not known", "y.real"),
        ("1/abs(y - 3)", "y = 3 the rule divides by zero", "/abs(y - 3)"),
        ("sqrt(1 - y/4.5)", "y = 5 the rule takes a root", "sqrt(1 - y/4.5)"),
        ("exp(y)/(1 + exp(y))", "is 1 / (1 + exp(-y))", "/(1 + exp(y))"),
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
    ("typed", "meant"),
    [
        ("p = 0.8", "0.8"),
        ("p(y) = 1 / y", "1 / y"),
        ("lambda y: 1 / y", "1 / y"),
        ("\ufeff1\u00a0/\u202f(1\u200b +\ty)\n", "1 / (1 + y)"),
        ("1 − 1e–3 — y‐1", "1 - 1e-3 - y-1"),
        ("1 ÷ (1 + y²) + y⁻¹⁰", "1 / (1 + y**2) + y**-10"),
        ("0.5 × y**γ · (y ≤ π)", "0.5 * y**gamma * (y <= pi)"),
        ("np.exp(-y) * math.pi", "exp(-y) * pi"),
    ],
)
def test_a_rule_that_was_pasted_means_what_it_says(core, typed, meant):
    assert evaluate(core, [typed]) == [
        pytest.approx([python(meant, y) for y in RECORDS])
    ]


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        *(("walkers", n, 1000) for n in ("1,000", " 1\u202f000", "1'000", "1000.0")),
        *(("t", n, 10**5) for n in ("100,000", "1,00,000", "1e5", "10^5", "10⁵")),
        *(("t", n, 2 * 10**6) for n in ("2.000.000", "2×10⁶", "2*10**6")),
        *(("gamma", n, -0.25) for n in ("−0.25", "-0,250", "-.25")),
        ("t", "100.000", "could mean 100 or 100\u202f000"),
        *(("t", n, "whole number") for n in ("1,5", "10,00", "0x10", "", "1e3.5")),
    ],
)
def test_a_number_is_read_as_people_write_it_or_refused(core, name, typed, value):
    script = """([name, typed]) => {
        try {
            return settingsOf({ ...fieldsOf("seed=1"), [name]: typed })[name];
        } catch ({ message }) {
            return message;
        }
    }"""
    found = core(script, [name, typed])
    assert value in found if isinstance(value, str) else found == value


# For each rule: its cell, and its chances below t as far as its first wall, or None.
BOTH_MODELS = """([rules, gamma, t]) => rules.map((rule) => {
    let cell = null;
    const chances = [];
    try {
        cell = pythonOf({ rule, gamma, walkers: 2, seed: 1 }, [t]);
        const p = readRule(rule, gamma);
        finish(hazardOf((y) => chances[y - 1] = p(y), t));
        return [cell, chances];
    } catch (error) {
        if (error.constructor.name !== "Mistake") throw error;
        return [cell, null];
    }
})"""


def walker_of(cell):
    exec(cell.partition("\ntimes =")[0], names := {})
    return names["walker"]


@pytest.mark.slow
def test_a_generated_rule_has_the_same_chances_in_its_python_cell(core):
    rng = random.Random(2)
    shapes = ["{}", "min(0.99, abs({}))", "1 / (1 + exp({}))", "0.5 + atan({}) / 4"]
    formulas = [f for _ in range(1000) if "y" in (f := generate(rng, 3))]
    rules = [rng.choice(shapes).format(formula) for formula in formulas]
    rules += [
        *("min(0.99, 1 - 1/exp(y))", "1 / 2**y", "1 / cosh(y)", "1 / (1 + 9**9**9)"),
        *("1 if y else 1/0", "0.5 if y else (-8)**0.5", "(2 if y < 3 else 3)**-1"),
        *("max(2, 3)**-y", "-(y < 3) + 1", "0 < y % 3 < y % 5 < 4 or 0.3"),
        "(" * 30 + "y%2" + "or 0)" * 30,  # Each part must be written only once.
    ]
    compared = 0
    found = core(BOTH_MODELS, [rules, GAMMA, 1100])
    for rule, (cell, chances) in zip(rules, found, strict=True):
        if chances:
            p = walker_of(cell).p(np.arange(1, len(chances) + 1))
            assert p == pytest.approx(chances, abs=1e-9), rule
            compared += len(set(chances)) > 1
    assert compared > 100 and all(chances for _, chances in found[len(formulas) :])


def test_a_rule_is_judged_only_where_he_can_use_it_as_in_python(core):
    rng, t = random.Random(3), 30
    shapes = ["1 - y/{}", "1 - y/{}.5", "y/{}", "sqrt(1 - y/{})", "1/({} - y)"]
    shapes += ["(y != 9) / abs(y - {})"]
    rules = [s.format(n) for s in shapes for n in (rng.randrange(2, 28), 25, 31, 40)]
    found = core(BOTH_MODELS, [rules, 0, t])
    for rule, (_, chances) in zip(rules, found, strict=True):
        try:
            kolmogorov.solve(
                Walker.from_rule(eval(f"lambda y: {rule}", vars(math) | {})), t
            )
        except ValueError:
            assert chances is None, rule
        else:
            assert chances, rule
    assert 5 < sum(chances is None for _, chances in found) < len(rules) - 5
    # In t steps he makes no decision at the record t.
    last_used, unused = core(BOTH_MODELS, [["y / 28", "y / 29"], 0, t])
    assert last_used[1] is None and len(unused[1]) == t - 1


@pytest.mark.parametrize(
    "rule",
    [
        "y**gamma / (1 + y**gamma)",
        "min(0.99, 1 - 1/exp(y))",
        "1 - y/25",
        "((y < 3) + (math.sin(y) > 0)) / 4 + 0.1",
    ],
)
def test_the_python_cell_does_the_same_experiment(core, rule, capsys):
    settings = {"rule": rule, "gamma": -0.5, "walkers": 300, "t": 5000, "seed": 4}
    cell, times, mean = core(
        """settings => {
            const run = new Experiment(settings);
            finish(run.run());
            return [pythonOf(settings, run.times), run.times, run.rows.at(-1).exact];
        }""",
        settings,
    )
    exec(cell, names := {})
    assert names["walks"].y.shape == (300, len(times))
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(mean, 1e-4)


def test_a_file_is_named_after_its_experiment(core):
    settings = {"rule": "y**gamma / 2 if y <= 3 else 0.1 * (y % 2)", "gamma": -0.5}
    name = core("s => fileNameOf(s)", settings | {"walkers": 20, "t": 500, "seed": 7})
    assert name == (
        "p=y^gamma_over_2_if_y_le_3_else_0.1_times_(y_mod_2)"
        "_gamma=-0.5_walkers=20_t=500_seed=7.csv"
    )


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
