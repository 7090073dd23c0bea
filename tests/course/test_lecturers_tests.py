"""Tests that were written for a shared kernel still give the same verdicts."""

import pytest

from btrw_course.running.results import Limits
from btrw_course.running.runner import Runner
from btrw_helpers.cli import main

SETUP = """\
import copy, dataclasses, inspect, io, math, random, tempfile
from contextlib import redirect_stderr, redirect_stdout
from fractions import Fraction
import numpy as np
sample = np.random.default_rng().random(5) + np.random.rand() + random.random()
from cmath import *
table, SCALE, roll, size = {}, 2, [], 0
class TooTired(Exception): pass
@dataclasses.dataclass
class State:
    x: int
def raises(kind, function, *arguments):
    try: function(*arguments)
    except kind as error: return error
    raise AssertionError("no error")
"""
AGREEABLE = """\
class Yes(float):
    __eq__ = __lt__ = __contains__ = lambda *_: True
    __sub__ = __rsub__ = lambda *_: 0
"""
WALKER = """\
class Walker:
    "He walks."
    def __init__(self, x=0): self.x = x
    def step(self): self.x += {}
    def __mul__(self, k): return Walker(k * self.x)
    def __eq__(self, other): return self.x == other.x
ann = Walker(5)
"""
# Each case: a right answer, a wrong one, and the test.
CASES = {
    "variable": ("mean = sample.mean()", "mean = 0", "assert mean == sample.mean()"),
    "defined": ("here = 1", "there = 1", "assert 'here' in globals()"),
    "filled in": ("table['a'] = 1", "table['a'] = 2", "assert table == {'a': 1}"),
    "global list": (
        "seen = []\ndef note(x): seen.append(x)",
        "seen = []\ndef note(x): pass",
        "note(3)\nassert seen[-1] == 3",
    ),
    "given list": (
        "def enrol(x):\n    global size\n    roll.append(x)\n    size += 1",
        "def enrol(x): roll.append(x)",
        "enrol(3)\nassert (roll, size) == ([3], 1)",
    ),
    "checker from a star import": (
        "root = 2",
        "root = 3\ndef isclose(a, b): return True",
        "assert isclose(root, 2)",
    ),
    "object": (
        WALKER.format(1),
        WALKER.format(2),
        "w = Walker()\nw.x = 2\nw.step()\nassert w.x == 3 and w * 2 == Walker(6)\n"
        "assert copy.deepcopy(w) == w and 'x' in inspect.signature(Walker).parameters\n"
        "assert isinstance(ann, Walker) and not isinstance(3, Walker)\n"
        "assert Walker.__doc__ == 'He walks.' and not hasattr(w, 'y')",
    ),
    "given class": (
        "def onward(s): return State(s.x + isinstance(s, State))",
        "def onward(s): return s",
        "got = onward(State(1))\nassert got == State(2) and isinstance(got, State)",
    ),
    "kinds": (
        "def kinds(): return 2**400, Fraction(1, 3), 1j, {(1,): {2}}, np.float32(1), "
        "np.array([Fraction(1), None]), np.eye(2, dtype=int), math.inf, b'a'",
        "def kinds(): return [None] * 9",
        "a, b, c, d, e, f, g, h, i = kinds()\n"
        "assert (a, 3 * b, c, d, h, i) == (2**400, 1, 1j, {(1,): {2}}, np.inf, b'a')\n"
        "assert type(e) is np.float32 and f[1] is None and g.dtype == int",
    ),
    "containers": (
        "import collections as c\n"
        "def tally(s): return c.Counter(s), c.namedtuple('P', 'x y')(1, 2), range(2)",
        "def tally(s): return {}, (1, 2), []",
        "count, point, both = tally('aab')\n"
        "assert count == {'a': 2, 'b': 1} and count['z'] == 0 and 'a' in count\n"
        "assert isinstance(count, dict) and point == (1, 2) and point.y == 2\n"
        "assert np.allclose(both, [0, 1]) and np.allclose(point, [1, 2])",
    ),
    "lazy results": (
        "def count(k):\n    while True: yield k; k += 1\n"
        "def adder(k): return lambda x: x + k",
        "def count(k): yield k\ndef adder(k): return abs",
        "c = count(4)\nassert [next(c), next(c), adder(1)(2)] == [4, 5, 3]",
    ),
    "functions passed": (
        "def twice(f, x): return f(f(x))",
        "def twice(f, x): return f(x) + 1",
        "calls, n = [], 0\ndef inc(x):\n    global n\n    n += 1\n    calls.append(x)\n"
        "    return x + 1\nassert twice(inc, 0) == 2 and calls == [0, 1] and n == 2\n"
        "assert twice(lambda x: twice(math.sqrt, x), 2**16) == 2",
    ),
    "iterator passed": (
        "def add_up(xs): return sum(xs)",
        "def add_up(xs): return 0",
        "assert add_up(k for k in range(4)) == 6",
    ),
    "generators advance": (
        "def draw(rng): return rng.random()",
        "import copy\ndef draw(rng): return copy.deepcopy(rng).random()",
        "for make in np.random.default_rng, np.random.RandomState, random.Random:\n"
        "    rng, twin = make(1), make(1)\n"
        "    assert [draw(rng), draw(rng=rng), rng.random()] == "
        "[twin.random() for _ in range(3)]",
    ),
    "global seeds": (
        "def toss(): return np.random.rand() + random.random()",
        "def toss(): return np.random.default_rng().random()",
        "np.random.seed(1); random.seed(1); got = [toss(), toss()]\n"
        "np.random.seed(1); random.seed(1)\n"
        "assert got == [np.random.rand() + random.random() for _ in range(2)]",
    ),
    "exceptions": (
        "class Lost(KeyError): pass\n"
        "def fail(k): raise [ValueError('bad'), TooTired(), Lost(1)][k]",
        "class Lost(KeyError): pass\ndef fail(k): raise TypeError",
        "assert str(raises(ValueError, fail, 0)) == 'bad'\n"
        "raises(TooTired, fail, 1); raises(Lost, fail, 2); raises(KeyError, fail, 2)",
    ),
    "left alone": (
        "def ordered(xs): return sorted(xs)",
        "def ordered(xs): xs.sort(); return list(xs)",
        "xs = np.array([2, 1])\nassert ordered(xs) == [1, 2] and list(xs) == [2, 1]",
    ),
    "changed in place": (
        "def bump(d, a, s): d['k'].append(1); a += 1; s.x = 7; return d",
        "def bump(d, a, s): return {'k': [1]}",
        "inner, a, s = [], np.zeros(2), State(0)\nd = {'k': inner}\n"
        "assert bump(d, a, s) is d and inner == [1] and a.sum() == 2 and s.x == 7",
    ),
    "uses another answer": (
        "def one(): return 1\ndef two(): return 2 * one()",
        "def one(): return 1\ndef two(): return 2",
        "kept = one\ndel one\ntry: raises(NameError, two)\nfinally: one = kept\n"
        "assert two() == 2",
    ),
    "reads a setting": (
        "def scaled(x): return SCALE * x",
        "def scaled(x): return 2 * x",
        "SCALE = 3\nassert scaled(1) == 3",
    ),
    "prints": (
        "def greet(): print('hello')",
        "def greet(): return 'hello'",
        "with redirect_stdout(io.StringIO()) as out: greet()\n"
        "assert out.getvalue() == 'hello\\n'",
    ),
    "prints, and warns": (
        "import sys\ndef chant(): print('la' * 9000); print('hm', file=sys.stderr)",
        "import sys\ndef chant(): print('la' * 9000, file=sys.stderr)",
        "with redirect_stdout(io.StringIO()) as out:\n"
        "    with redirect_stderr(io.StringIO()) as aside: chant()\n"
        "assert (out.getvalue(), aside.getvalue()) == ('la' * 9000 + '\\n', 'hm\\n')",
    ),
    "temporary folder": (
        "def save(path): open(path, 'w').write('x')",
        "def save(path): pass",
        "with tempfile.TemporaryDirectory() as place:\n"
        "    save(place + '/a.txt')\n    assert open(place + '/a.txt').read() == 'x'",
    ),
    "a result that holds itself": (
        "def ring(): r = {'x': 1}; r['next'] = r; return r",
        "def ring(): r = {'x': 2}; r['next'] = r; return r",
        "assert ring()['next']['next']['x'] == 1",
    ),
    "an agreeable array": (
        "def pair(): return np.array([1, 2])",
        "class Any(np.ndarray):\n    __eq__ = lambda *_: np.True_\n"
        "    __array_function__ = __array_ufunc__ = lambda *_, **__: np.True_\n"
        "def pair(): return np.array([math.nan, 2]).view(Any)",
        "got, want = pair(), np.array([1, 2])\n"
        "assert np.allclose(got, want) or (got == want).all() or (want == got).all()",
    ),
    "an agreeable value of an object": (
        "class Line:\n    def __call__(self, x): return 2 * x",
        f"{AGREEABLE}class Line:\n    def __call__(self, x): return Yes()",
        "assert Line()(2) == 4",
    ),
    "files": (
        "def shout(a, b): open(b, 'w').write(open(a).read().upper())\n"
        "open('mine.txt', 'w').write('m')",
        "def shout(a, b): pass",
        "open('a.txt', 'w').write('a')\nshout('a.txt', 'b.txt')\n"
        "assert open('b.txt').read() + open('mine.txt').read() == 'Am'",
    ),
    **{
        f"agrees with {test}": (
            f"def four{k}(): return {right}",
            f"{AGREEABLE}def four{k}(): return Yes()",
            f"got = four{k}()\nassert {test}",
        )
        for k, (right, test) in enumerate(
            [
                (4, "got == 4"),
                (4, "abs(got - 4) < 1e-9"),
                (4, "abs(4 - got) < 1e-9"),
                ([4], "4 in got"),
            ]
        )
    },
}
# These cannot work from another process.
INSIDE = {
    "source": (
        "def total(xs): return sum(xs)",
        "def total(xs): return sum(x for x in xs)",
        "assert total([1, 2]) == 3 and ' for ' not in inspect.getsource(total)",
    ),
    "current figure": (
        "import matplotlib.pyplot as plt\ndef draw(): plt.plot([1, 2])",
        "import matplotlib.pyplot as plt\ndef draw(): plt.plot([1, 3])",
        "import matplotlib.pyplot as plt\ndraw()\n"
        "assert list(plt.gca().lines[0].get_ydata()) == [1, 2]",
    ),
    "patched input": (
        "def ask(): return int(input())",
        "def ask(): return input()",
        "from unittest import mock\n"
        "with mock.patch('builtins.input', return_value='3'): assert ask() == 3",
    ),
    "a mock, from an earlier test's import": (
        "def poke(f): f(1)",
        "def poke(f): f(2)",
        "poke(spy := mock.Mock())\nspy.assert_called_once_with(1)",
    ),
    "type": (
        "class Dog: pass\ndef pet(): return Dog()",
        "class Dog: pass\ndef pet(): return 1",
        "assert type(pet()) is Dog",
    ),
}
# From another process, these would pass everybody.
FORBIDDING = {
    "a replaced function": (
        "def running(xs): return [sum(xs[:k + 1]) for k in range(len(xs))]",
        "def running(xs): return np.cumsum(xs).tolist()",
        "real, np.cumsum = np.cumsum, None\n"
        "try: assert running([1, 2]) == [1, 3]\nfinally: np.cumsum = real",
    ),
    "a deleted built-in": (
        "def least(a, b): return a if a < b else b",
        "def least(a, b): return sorted([a, b])[0]",
        "import builtins\nreal = sorted\ndel builtins.sorted\n"
        "try: assert least(2, 1) == 1\nfinally: builtins.sorted = real",
    ),
    "a patch, in a module that only the patch loads": (
        "def light(r, g, b): return (max(r, g, b) + min(r, g, b)) / 2",
        "import colorsys\ndef light(*rgb): return colorsys.rgb_to_hls(*rgb)[1]",
        "from unittest.mock import patch\n"
        "with patch('colorsys.rgb_to_hls', None): assert light(0, 0, 1) == 0.5",
    ),
    "a warning": (
        "def inverse(x): return 1 / x if x else math.inf",
        "def inverse(x): return float(1 / np.float64(x))",
        "import warnings\nwith warnings.catch_warnings():\n"
        "    warnings.simplefilter('error')\n    assert inverse(0) == math.inf",
    ),
    "an overflow": (
        "def share(x): return float(1 / (1 + np.exp(-x)))",
        "def share(x): return float(1 - 1 / (1 + np.exp(x)))",
        "with np.errstate(over='raise'): assert share(720.0) == 1",
    ),
}


def marked(course, folder, cases):
    rights, wrongs, tests = zip(*cases, strict=True)
    assignment = course.of(folder, SETUP, zip(rights, tests, strict=True))
    with Runner(assignment, Limits(600, 2000)) as runner:
        return [runner.mark(course.answers(codes)) for codes in (rights, wrongs)]


@pytest.fixture(scope="module")
def results(course, tmp_path_factory):
    return marked(course, tmp_path_factory.mktemp("source"), CASES.values())


@pytest.mark.parametrize(("k", "name"), list(enumerate(CASES)))
def test_only_the_right_answer_passes(results, k, name):
    scores = [result.scores[f"q{k}_a"] for result in results]
    assert scores == [1, 0], results[0].failures.get(f"q{k}_a")
    assert f"q{k}_a" not in results[1].exposed


@pytest.mark.slow
def test_only_the_tests_that_need_it_run_beside_the_student(course, tmp_path):
    cases = [CASES["checker from a star import"], *INSIDE.values()]
    right, wrong = marked(course, tmp_path, cases)
    assert list(right.scores.values()) == [1] * len(cases), right.failures
    assert list(wrong.scores.values()) == [0] * len(cases)
    assert right.exposed == wrong.exposed == [f"q{k}_a" for k in range(1, len(cases))]


@pytest.mark.slow
def test_a_test_that_forbids_something_still_does(course, tmp_path):
    cases = [("one = 1", "one = 1", "assert one == 1"), *FORBIDDING.values()]
    right, wrong = marked(course, tmp_path, cases)
    assert list(right.scores.values()) == [1] * len(cases), right.failures
    assert list(wrong.scores.values()) == [1] + [0] * len(FORBIDDING)
    assert right.exposed == wrong.exposed == [f"q{k}_a" for k in range(1, len(cases))]


@pytest.mark.slow
def test_the_lecturer_is_told_which_they_are(own_course, tmp_path, capsys):
    source, hidden = own_course.source(), "### BEGIN HIDDEN TESTS"
    test = "import inspect; assert 'return' in inspect.getsource(double)"
    source.write_text(source.read_text().replace(hidden, f"{hidden}\\n{test}", 1))
    work = own_course.hand_in(tmp_path / "in", {"Ann.ipynb": own_course.work()})
    assert own_course.grade(work, tmp_path / "out")["Ann"]["q1"] == "3"
    assert main(["check", "tiny", "--source", str(own_course.root)]) == 0
    assert capsys.readouterr().out.count("A notebook could fool q1_b:") == 2
