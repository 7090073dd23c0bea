import math
from fractions import Fraction

import numpy as np
import pytest

from btrw_helpers import Walker, _checks
from btrw_helpers.figures import model as figures


@pytest.mark.parametrize("gamma", [-3, -1, 0, 1, 2])
def test_p_and_q_match_exact_fractions(gamma):
    records = [1, 2, 7, 1000, 10**12]
    weights = [Fraction(y) ** gamma for y in records]
    p, q = [float(w / (1 + w)) for w in weights], [float(1 / (1 + w)) for w in weights]
    np.testing.assert_allclose(Walker(gamma).p(records), p, rtol=1e-14)
    np.testing.assert_allclose(Walker(gamma).q(records), q, rtol=1e-14)


def test_extreme_gamma_gives_the_limit_without_a_warning():
    assert Walker(1000).p([0, 1, 3, 10**9]).tolist() == [0.5, 0.5, 1, 1]
    assert Walker(-1000).p([0, 1, 3, 10**9]).tolist() == [0.5, 0.5, 0, 0]


def test_p_keeps_the_shape_of_y():
    assert type(Walker(1).p(np.int8(3))) is float
    assert Walker(1).p([[1, 3]]).tolist() == [[0.5, 0.75]]
    assert Walker(1).p(range(1, 1)).shape == (0,)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (lambda y: 1 / y, [1, 1 / 2, 1 / 3]),
        (lambda y: y**-1, [1, 1 / 2, 1 / 3]),
        (lambda y: 1 / math.sqrt(y * y), [1, 1 / 2, 1 / 3]),
        (lambda y: Fraction(1, y), [1, 1 / 2, 1 / 3]),
        (lambda y: 1 if y < 3 else 0, [1, 1, 0]),
        (lambda y: y < 3, [1, 1, 0]),
        (lambda y: [None, 0.1, 0.2, 0.3][y], [0.1, 0.2, 0.3]),
        (lambda y: 0.3, [0.3, 0.3, 0.3]),
    ],
)
def test_rules_for_numbers_and_for_arrays(rule, expected):
    walker = Walker.from_rule(rule)
    np.testing.assert_allclose(walker.p([0, 1, 2, 3]), [0.5, *expected])
    assert walker.q(3) == pytest.approx(1 - expected[-1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Walker(math.nan), "gamma must be finite"),
        (lambda: Walker("0.5"), "gamma must be a real number"),
        (lambda: Walker([0.5]), "gamma must be a real number"),
        (lambda: Walker(1).p(-1), "y must be at least 0"),
        (lambda: Walker.from_rule(0.5), "rule must be a function"),
        (lambda: Walker.from_rule(lambda y: None), "rule must give a number"),
        (lambda: Walker.from_rule(lambda y: np.log(-y)), r"rule .* p\(1\) = nan"),
        (lambda: Walker.from_rule(lambda y: y / 4).p([2, 5]), r"rule .* p\(5\) = 1.25"),
        (lambda: Walker.from_rule(lambda y: 1 / math.log(y)), "rule failed at y = 1"),
        (lambda: _checks.times(2.5), "times must be a whole number, got 2.5"),
        (lambda: _checks.times([1, -1]), "times must be at least 0, got -1"),
        (lambda: _checks.times([[1], [2]]), "times must be one-dimensional"),
        (lambda: _checks.times([1, [2]]), "times must be a number"),
        (lambda: _checks.times(10**30), "times must be within"),
        (lambda: _checks.times(range(10**12)), "times is too large"),
        (lambda: _checks.whole(True, "t"), "t must be a whole number, got True"),
        (lambda: _checks.whole([1.5, 2], "t"), "t must be one number"),
        (lambda: _checks.times(np.logspace(1, 2, 3)), "got 31.6.*np.round"),
        (lambda: Walker(lambda y: 0.5), "use Walker.from_rule"),
        (lambda: _checks.whole([1, 2], "t"), "t must be one number"),
        (lambda: _checks.generator(-1), "rng must be at least 0"),
        (lambda: _checks.generator("seed"), "rng must be a seed"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_times_keep_their_order():
    assert _checks.times([1e6, 0, np.uint8(3), 0]).tolist() == [10**6, 0, 3, 0]


def test_the_envelope_is_drawn_up_to_its_last_step():
    ax = figures.envelope(30, last=30).axes[0]
    assert ax.get_title("left").startswith("t = 30,")
    assert 30 < ax.get_xlim()[1] < 40
    with pytest.raises(ValueError, match="t must be at most 30"):
        figures.envelope(31, last=30)
