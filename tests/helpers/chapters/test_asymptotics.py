"""The leading terms, against exact moments over cycles and exact values in time."""

import math

import numpy as np
import pytest
from scipy.linalg import solve_banded

from btrw_helpers import Walker, asymptotics, limits
from btrw_helpers.figures import asymptotics as figures

OF_K = [
    asymptotics.record_scale,
    asymptotics.lazy_time_mean,
    asymptotics.lazy_time_spread,
]


def exact_cycles(gamma, k, top):
    """The mean record, and the mean and spread of M, after k cycles: no sampling."""
    y = np.arange(1.0, top + 1)
    p, q = Walker(gamma).p(y), Walker(gamma).q(y)
    m1 = 2 * y - 1
    m2 = ((y - 1) ** 4 - y**4 + (6 * y**2 - 2) * m1) / 3
    climb = np.array([np.ones(top), -p])

    def active(columns):
        return q[:, None] * solve_banded((1, 0), climb, columns, check_finite=False)

    # Column j holds the mean of M**j over the walkers now at each record.
    state = active(np.outer(y == 1, [1.0, 0, 0]))
    for _ in range(k):
        a, b, c = state.T
        state = active(np.column_stack([a, b + m1 * a, c + 2 * m1 * b + m2 * a]))
    mass, mean, square = state.sum(axis=0)
    assert mass == pytest.approx(1, abs=1e-6)
    return y @ state[:, 0], mean, math.sqrt(square - mean**2)


@pytest.mark.parametrize(
    ("gamma", "k", "top"),
    [(-1, 20_000, 280), (-0.5, 5000, 520), (0, 500, 720), (0.25, 500, 4200)],
)
def test_leading_terms_match_exact_moments(gamma, k, top):
    leading = [function(gamma, k) for function in OF_K]
    assert leading == pytest.approx(exact_cycles(gamma, k, top), rel=0.02)


@pytest.mark.slow
def test_spread_below_minus_one_comes_mostly_from_the_records():
    gamma, k = -2, 40_000
    spread = exact_cycles(gamma, k, 90)[2]
    y = asymptotics.record_scale(gamma, k)
    assert asymptotics.lazy_time_spread(gamma, k) == pytest.approx(spread, rel=0.05)
    assert spread > 2 * math.sqrt(8 / 3 * y ** (4 - gamma) / (4 - gamma))


def test_exponent_in_every_regime():
    gammas = [-1e308, -1000, -2, -1, 0, 0.25, 0.5, 0.75, 1, 1000, 1e308]
    expected = [0, 1 / 1002, 1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 1, 1, 1, 1]
    assert asymptotics.exponent(gammas) == pytest.approx(expected)
    assert type(asymptotics.exponent(np.int64(1))) is float
    assert asymptotics.exponent([[0], [1]]).shape == (2, 1)


def test_timorous_scale_meets_the_exact_mean_record():
    # The exact mean at this time, from the generating function, is 1145.21385.
    assert asymptotics.timorous_scale(-1, 10**9) == pytest.approx(1145.21385, rel=5e-4)


@pytest.mark.parametrize("gamma", [-1000, -3, -0.1])
def test_timorous_scale_is_the_record_when_the_mean_lazy_time_is_t(gamma):
    k = np.array([0, 10, 1e6, 1e18])
    t = asymptotics.lazy_time_mean(gamma, k)
    expected = asymptotics.record_scale(gamma, k)
    assert asymptotics.timorous_scale(gamma, t) == pytest.approx(expected)


def test_extremes_give_limits_without_warnings():
    assert asymptotics.timorous_scale(-1e300, 1e300) == 1
    for function in OF_K:
        assert function(0.999, [0, 1e18]).tolist() == [0, math.inf]
        assert function(-1000, 0) == 0
        assert math.isfinite(function(-1000, 1e18))


@pytest.mark.parametrize("function", [asymptotics.timorous_scale, *OF_K])
def test_bad_input_is_named(function):
    timorous = function is asymptotics.timorous_scale
    for gamma in (0 if timorous else 1, math.nan, "bold"):
        with pytest.raises((TypeError, ValueError), match=r"^gamma must"):
            function(gamma, 10)
    with pytest.raises(ValueError, match=r"^t must" if timorous else r"^k must"):
        function(-1, -5)


def test_exponent_refuses_nan():
    with pytest.raises(ValueError, match="gamma must be finite"):
        asymptotics.exponent([0, math.nan])


@pytest.mark.parametrize("function", [asymptotics.timorous_scale, *OF_K])
def test_a_walker_stands_for_his_gamma(function):
    assert function(Walker(-1), 1000) == function(-1, 1000)
    with pytest.raises(ValueError, match="gamma must be below"):
        function(Walker(1), 1000)
    with pytest.raises(ValueError, match="has no gamma"):
        function(Walker.from_rule(lambda y: 0.25), 1000)


def test_exponent_of_a_walker():
    assert asymptotics.exponent(Walker(0.25)) == 2 / 3
    with pytest.raises(ValueError, match="has no gamma"):
        asymptotics.exponent(Walker.from_rule(lambda y: 0.25))


@pytest.mark.parametrize("googol", [10**100, 1e100])
def test_a_googol_of_steps_or_cycles(googol):
    records = asymptotics.timorous_scale(-2, [8, googol])
    assert records == pytest.approx([2, 2**0.25 * 1e25])
    values = [function(0, googol) for function in OF_K]
    assert values == pytest.approx([1e100, 1e200, math.sqrt(2 / 3) * 1e200])
    assert {type(value) for value in values} == {float}


@pytest.mark.parametrize(("gamma", "nu"), [(-1, 1 / 3), (0, 1 / 2), (0.25, 2 / 3)])
def test_every_quantile_of_the_first_explorer_collapses_at_the_exponent(gamma, nu):
    early, late = (figures._quantiles(gamma, power) for power in (20, 22))
    assert np.log10(late / early) / 2 == pytest.approx(nu, abs=0.01)
    median = limits.record_law(gamma, 1e22).median()
    assert np.median(late) == pytest.approx(median, rel=0.01)
