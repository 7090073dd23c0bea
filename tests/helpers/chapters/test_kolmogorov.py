from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from btrw_helpers import Walker, kolmogorov, transforms
from btrw_helpers._engines.kolmogorov import kernel, schedule

RULES = {
    "gamma=-2": lambda y: Fraction(1, 1 + y * y),
    "gamma=-1": lambda y: Fraction(1, 1 + y),
    "gamma=1": lambda y: Fraction(y, 1 + y),
    "erratic": lambda y: Fraction(1 + y % 4, 4),
    "fenced": lambda y: Fraction(9, 10) if y < 9 else Fraction(0),
}


def exact_laws(p, t):
    """The law at each time from 0 to t, in fractions, with x of either sign."""
    laws = [{(0, 0): Fraction(1)}]
    for _ in range(t):
        law = defaultdict(Fraction)
        for (x, y), mass in laws[-1].items():
            right = Fraction(1, 2)
            if abs(x) == y > 0:
                right = p(y) if x > 0 else 1 - p(y)
            law[x + 1, max(y, abs(x + 1))] += mass * right
            law[x - 1, max(y, abs(x - 1))] += mass * (1 - right)
        laws.append(law)
    return laws


def four(result):
    return np.array([result.y, result.y2, result.abs_x, result.x2])


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_every_cell_and_moment_matches_exact_fractions(rule):
    walker, last = Walker.from_rule(rule), 41
    moments = four(kolmogorov.moments(walker, range(last + 1)))
    x, y = np.arange(-last - 1, last + 2)[:, None], np.arange(last + 2)
    for t, exact in enumerate(exact_laws(rule, last)):
        expected = np.zeros((x.size, y.size))
        for (place, record), mass in exact.items():
            expected[place + last + 1, record] = mass
        law = kolmogorov.solve(walker, t)
        assert_allclose(law.prob(x, y), expected, rtol=1e-13, atol=1e-20)
        means = [(expected * f).sum() for f in (y, y**2, abs(x), x**2)]
        assert_allclose(four(law), means, rtol=1e-13)
        assert_allclose(moments[:, t], means, rtol=1e-13)
        places, chances = law.x_marginal()
        assert_allclose(chances, expected.sum(axis=1)[places + last + 1], atol=1e-15)
        assert chances.sum() == pytest.approx(1, abs=1e-14)
        records, chances = law.y_marginal()
        assert_allclose(chances, expected.sum(axis=0)[records], atol=1e-15)
        assert chances.sum() == pytest.approx(1, abs=1e-14)


def test_five_steps_by_hand():
    law = kolmogorov.solve(Walker(-1), 5)
    chances = law.prob([1, 1, 1, 3, 3, 5], [1, 2, 3, 3, 4, 5])
    assert_allclose(chances, [1 / 8, 2 / 9, 1 / 32, 29 / 288, 1 / 60, 1 / 240], 1e-14)


@pytest.mark.parametrize(
    ("gamma", "t", "expected"),
    [
        (-1, 100, [5.717324097, 34.64562874, 3.020679338, 13.53423951]),
        (-1, 30000, [36.05607672, 1312.166198, 18.15784006, 444.6840143]),
        (0, 1000, [39.13987833, 1792.929965, 25.22501818, 1000]),
        (0.25, 1000, [77.6174045, 8275.963577, 60.85649858, 6355.405289]),
        (0.25, 11000, [364.529738, 196900.3307, 301.6229009, 162335.3653]),
        (0.5, 11000, [2089.592745, 7596124.494, 2028.935719, 7443896.559]),
        (1.5, 1000, [968.2028465, 948328.3373, 967.9270257, 948238.9953]),
    ],
)
@pytest.mark.parametrize("engine", [kolmogorov, transforms], ids=lambda m: m.__name__)
def test_both_exact_engines_give_the_reference_values(engine, gamma, t, expected):
    assert_allclose(four(engine.moments(Walker(gamma), t))[:, 0], expected, 1e-9)


def test_a_fair_walker_is_binomial_far_into_the_tails():
    t = 5001
    x, chance = kolmogorov.solve(Walker(0), t).x_marginal()
    assert_allclose(chance, stats.binom.pmf((x + t) // 2, t, 0.5), 1e-10, atol=1e-18)


@pytest.mark.parametrize("gamma", [-1, 0, 0.5, 2])
def test_dropped_accounts_for_what_is_missing(gamma, monkeypatch):
    assert 0 < kolmogorov.solve(Walker(gamma), 1000).dropped < 1e-17
    monkeypatch.setattr(kernel, "TINY", 1e-9)  # So that the loss exceeds rounding.
    law = kolmogorov.solve(Walker(gamma), 1000)
    missing = 1 - law.y_marginal()[1].sum()
    assert 1e-10 < missing <= law.dropped + 1e-13 < 2 * missing


@pytest.mark.parametrize("gamma", [-1, 0.5])
def test_pausing_the_kernel_changes_nothing(gamma, monkeypatch):
    times = [3, 50, 51, 200, 301]
    whole = four(kolmogorov.moments(Walker(gamma), times))
    monkeypatch.setattr(schedule, "_BUDGET", 300)
    assert_array_equal(four(kolmogorov.moments(Walker(gamma), times)), whole)


def test_times_keep_their_order_and_repeats():
    times = [30, 0, 7, 30, 1]
    result = kolmogorov.moments(Walker(0), times)
    assert result.times.tolist() == times
    assert_allclose(result.x2, times, rtol=1e-13)
    assert kolmogorov.moments(Walker(0), []).y.shape == (0,)


def test_prob_takes_numbers_and_is_zero_off_the_support():
    law = kolmogorov.solve(Walker(0), 4)
    assert law.prob(-4, 4) == 1 / 16
    assert isinstance(law.prob(0, 1), float)
    for x, y in [(1, 2), (4, 3), (0, 0), (0, -1), (0, 10**15), (-(2**62), 2**62)]:
        assert law.prob(x, y) == 0
    with pytest.raises(ValueError, match=r"x and y must .* \(2,\) and \(3,\)"):
        kolmogorov.solve(Walker(0), 5).prob([1, 3], [1, 2, 3])
    with pytest.raises(ValueError, match="x must be a whole number"):
        law.prob(0.5, 1)


def test_results_print_briefly():
    assert repr(kolmogorov.solve(Walker(0), 2)) == (
        "Law(t=2, y=1.5, y2=2.5, abs_x=1, x2=2)"
    )
    lines = repr(kolmogorov.moments(Walker(0), range(101))).splitlines()
    assert [line.split()[0] for line in lines] == (
        ["times", "0", "1", "2", "...", "98", "99", "100"]
    )
