"""Another Python or NumPy costs no marks without a word."""

import pytest

from btrw_course.collecting.notebooks import read_cells
from btrw_course.handing_out.assignment import load
from btrw_course.running.results import Limits
from btrw_course.running.runner import Runner
from btrw_course.running.versions import blame, with_older_f_strings


# The texts on the right are what Python 3.12 gives.
@pytest.mark.parametrize(
    ("code", "text"),
    [
        ('f"it is {r["p"]:.3f}"', "it is 0.250"),
        ("f'{{{r['p']!r:>{w}}}}' f'{w}' 'of'", "{  0.25}6of"),
        (r"""f'{'\n'.join("aγ")}\t{'xyz'[1:]}'""", "a\nγ\tyz"),
        ('rf"\\d{r["p"]}" + f"""{w}"""', "\\d0.256"),
    ],
)
def test_newer_f_strings_keep_their_meaning(code, text):
    assert eval(with_older_f_strings(code), {"r": {"p": 0.25}, "w": 6}) == text


@pytest.mark.parametrize("code", ['f"{x"', "f'{x:.2f}' + 'of' + '{r[0]}'"])
def test_other_f_strings_are_left_alone(code):
    assert with_older_f_strings(code) == code


@pytest.mark.parametrize(
    ("message", "version"),
    [
        ("AttributeError: module 'numpy' has no attribute 'trapz'", "older NumPy"),
        ("ImportError: cannot import name 'batched' from 'itertools'", "newer Python"),
        ("SyntaxError in line 1: expected '('\ndef f[T](x: T):\n  ^", "newer Python"),
        ("AttributeError: module 'numpy' has no attribute 'sqroot'", ""),
        ("SyntaxError in line 1: expected ':'\ndef f(x)\n  ^", ""),
    ],
)
def test_only_a_real_difference_is_blamed(message, version):
    assert version in blame(message) if version else not blame(message)


def test_a_total_is_held_only_if_marks_were_lost(course):
    # Removed here, so that the test means the same with every NumPy.
    old = "import numpy as np\nvars(np).pop('trapz', None)\n"
    used = f"{old}def double(x):\n    return np.trapz([x, x], dx=2)"
    aside = f"{old}print(np.trapz([1, 1]))\ndef double(x):\n    return 2 * x"
    with Runner(load(course.source()), Limits(600, 2000)) as runner:
        held, free = (
            runner.mark(read_cells(course.work(q1=code, q2=other).data)[0])
            for code, other in ((used, "square = lambda x: x * x"), (aside, None))
        )
    assert sum(held.scores.values()) == 4
    assert held.held.startswith("`trapz` works with older NumPy")
    assert (sum(free.scores.values()), free.held) == (3, "")
    assert held.held in held.notes and held.held in free.notes
