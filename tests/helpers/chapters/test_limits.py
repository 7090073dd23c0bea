"""The limit laws, against closed forms, quadrature and the exact engines."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, special, stats

from btrw_helpers import Walker, kolmogorov, limits, simulation, transforms

LAWS = [limits.record_law, limits.position_law]
DENSITIES = [(limits.record_law, g) for g in (0, 0.1, 0.25, 0.49, 0.5)] + [
    (limits.position_law, g) for g in (-1, 0, 0.25, 0.5)
]
EXTREMES = [-1e300, -1000, -1e-300, 0, 1e-300, 0.5 - 1e-16, 0.5, 0.5 + 1e-15, 1000]


@pytest.mark.parametrize(("make", "gamma"), DENSITIES)
def test_the_methods_describe_one_law(make, gamma):
    law = make(gamma, t=7)
    q = np.array([1e-4, 0.1, 0.3, 0.499, 0.501, 0.7, 0.99, 1 - 1e-6])
    x = law.ppf(q)
    assert law.cdf(x) == pytest.approx(q, rel=1e-9)
    assert law.sf(x) == pytest.approx(1 - q, rel=1e-9)
    assert not law.pmf(x).any()
    for i in (1, 2, 4, 5):
        area, _ = integrate.quad(law.pdf, x[i], x[i + 1])
        assert area == pytest.approx(q[i + 1] - q[i], rel=1e-6)
    for order in (0.5, 3):
        moment, _ = integrate.quad(
            lambda u, a=order: a * u ** (a - 1) * (law.sf(u) + law.cdf(-u)),
            0,
            min(law.support()[1], 1000),
            points=[x[-2]],
        )
        assert law.abs_moment(order) == pytest.approx(moment, rel=1e-6)


def test_factors_match_their_closed_forms():
    catalan = (special.zeta(2, 0.25) - special.zeta(2, 0.75)) / 16
    mean_speed = 1 - math.sqrt(2 * math.pi) * special.erfcx(math.sqrt(2))
    assert limits.record_law(0).mean() == pytest.approx(math.sqrt(math.pi / 2))
    assert limits.record_law(0).moment(2) == pytest.approx(2 * catalan, rel=1e-13)
    assert limits.record_law(0.5).mean() == pytest.approx(mean_speed, rel=1e-10)
    # At gamma = 1/3, y**(4/3) is (2/3)² Z² t.
    assert limits.record_law(1 / 3, 9).moment(4 / 3) == pytest.approx(4)
    assert limits.position_law(-2, 8).abs_moment(2.5) == pytest.approx(2**2.5 / 3.5)
    assert limits.position_law(0, 4).moment(4) == pytest.approx(48)
    assert limits.position_law(0.25).moment(3) == 0


def test_a_high_moment_of_the_speed_matches_tricomis_function():
    for order in (2.5, 10):
        closed = special.gamma(order + 0.5) * special.hyperu(order + 0.5, 1.5, 2)
        expected = math.sqrt(2 / math.pi) * closed
        assert limits.record_law(0.5).moment(order) == pytest.approx(
            expected, 1e-8, abs=0
        )


def test_the_factor_jumps_at_zero_and_at_one_half():
    means = [limits.record_law(g).mean() for g in (-1e-12, 0, 1e-12)]
    assert means == pytest.approx([1, (math.pi / 2) ** 0.5, (2 / math.pi) ** 0.5])
    means = [limits.record_law(g).mean() for g in (0.5 - 1e-12, 0.5, 0.5 + 1e-12)]
    assert means == pytest.approx([0.25, 0.15726, 1], abs=1e-5)


def test_far_tails_keep_their_digits():
    normal = stats.norm.sf(20)
    assert limits.record_law(0).sf(20) == pytest.approx(4 * normal, 1e-8, abs=0)
    assert limits.position_law(0).cdf(-20) == pytest.approx(normal, 1e-8, abs=0)
    law = limits.record_law(0)
    assert law.cdf(law.ppf(1e-200)) == pytest.approx(1e-200, 1e-8, abs=0)


@pytest.mark.parametrize(
    ("gamma", "normal_to_value"),
    [(0.25, lambda z: (0.75 * abs(z)) ** (4 / 3)), (0.5, lambda z: z**2 / (z**2 + 4))],
)
def test_the_laws_are_those_of_a_transformed_normal(gamma, normal_to_value):
    z = np.random.default_rng(1).normal(size=20_000)
    values = normal_to_value(z)
    assert stats.kstest(values, limits.record_law(gamma).cdf).pvalue > 1e-4
    signed = np.sign(z) * values
    assert stats.kstest(signed, limits.position_law(gamma).cdf).pvalue > 1e-4


@pytest.mark.parametrize(("make", "gamma"), DENSITIES)
def test_draws_follow_the_law(make, gamma):
    law = make(gamma, t=3)
    assert stats.kstest(law.rvs(5000, rng=2), law.cdf).pvalue > 1e-4


def test_draws_are_seeded_and_shaped_as_in_scipy():
    law = limits.position_law(0.25)
    draws = law.rvs((2, 3), rng=1)
    assert draws.shape == (2, 3)
    assert (draws == law.rvs(size=(2, 3), random_state=np.random.default_rng(1))).all()
    assert law.rvs(rng=1) == draws[0, 0]
    assert law.rvs(0).shape == (0,)
    assert len(set(limits.position_law(-1).rvs(250_000, rng=1))) == 250_000


@pytest.mark.parametrize(("make", "gamma"), DENSITIES)
def test_upper_quantiles_invert_the_tail(make, gamma):
    law = make(gamma, t=7)
    q = np.array([1e-3 if gamma < 0 else 1e-40, 0.2, 0.5, 0.9])
    assert law.sf(law.isf(q)) == pytest.approx(q, rel=1e-8, abs=0)
    assert law.cdf(law.median()) == pytest.approx(0.5)
    assert law.cdf(law.interval(0.9)) == pytest.approx([0.05, 0.95])
    assert law.interval(1) == law.support()


@pytest.mark.parametrize("make", LAWS)
@pytest.mark.parametrize("gamma", [-1, 0, 0.25, 0.5, 1])
def test_a_law_survives_pickling(make, gamma):
    law = make(gamma, t=7)
    copy = pickle.loads(pickle.dumps(law))
    assert (copy.abs_moment(1.5), copy.cdf(1)) == (law.abs_moment(1.5), law.cdf(1))


def test_a_certain_record_is_a_point_mass():
    law = limits.record_law(2, t=10)
    x = [9, 10, 11]
    assert law.pdf(x).tolist() == [0, math.inf, 0]
    assert law.pmf(x).tolist() == [0, 1, 0]
    assert law.cdf(x).tolist() == [0, 1, 1]
    assert law.sf(x).tolist() == [1, 0, 0]
    assert (law.support(), law.moment(3), law.var()) == ((10, 10), 1000, 0)
    assert law.rvs(3, rng=1).tolist() == [10, 10, 10]
    timorous = limits.record_law(-0.7, t=12345)
    assert timorous.pmf(timorous.mean()) == 1
    thirty = limits.record_law(-1, t=18_000)  # Its cube root is rounded.
    assert thirty.pmf([30 - 1e-9, 30, 30 + 1e-9]).tolist() == [0, 1, 0]


def test_a_ballistic_position_is_a_fair_sign():
    law = limits.position_law(2, t=10)
    x = [-11, -10, 0, 10, 11]
    assert law.cdf(x).tolist() == [0, 0.5, 0.5, 1, 1]
    assert law.sf(x).tolist() == [1, 0.5, 0.5, 0, 0]
    assert law.ppf([0, 0.5, 0.51, 1]).tolist() == [-10, -10, 10, 10]
    assert law.isf([1, 0.5, 0.49, 0]).tolist() == [-10, -10, 10, 10]
    assert (law.mean(), law.std()) == (0, 10)
    assert set(law.rvs(50, rng=1)) == {-10, 10}


@pytest.mark.parametrize("make", LAWS)
@pytest.mark.parametrize("gamma", EXTREMES)
@pytest.mark.parametrize("t", [1, 10**18, 1e300])
def test_extremes_give_numbers_and_no_warning(make, gamma, t):
    law = make(gamma, t)
    x = [-math.inf, -1e308, -1, 0, 5e-324, 1e-170, 1, 1e308, math.inf]
    below = law.cdf(x)
    assert (below[0], below[-1]) == (0, 1)
    assert (np.diff(below) >= 0).all()
    assert below + law.sf(x) == pytest.approx(1)
    assert (law.pdf(x) >= 0).all()
    assert all(law.abs_moment(order) >= 0 for order in (0, 1e-9, 1000, 1e6))
    assert law.var() >= 0
    assert np.isfinite(law.rvs(5, rng=1)).all()
    if gamma != 0.5:
        assert (limits.correlation(gamma, t, [0, 1, 1e300]) >= 0).all()


@pytest.mark.parametrize(
    ("gamma", "decades", "sign"),
    [
        (-2, 4, 1),
        (-1, 3, 1),
        (-0.5, 5, 1),
        (0, 2, -1),
        (0.25, 8, 1),
        (0.45, 11, -1),
        (0.5, 4, 1),
        (0.6, 10, -1),
    ],
)
def test_the_gap_in_the_mean_record_falls_tenfold_when_it_should(gamma, decades, sign):
    times = [10 ** (4 * decades), 10 ** (5 * decades)]
    exact = transforms.moments(Walker(gamma), times).y
    gap = exact / [limits.record_law(gamma, t).mean() for t in times] - 1
    assert 0 < sign * gap[1] < 1e-4
    assert gap[0] / gap[1] == pytest.approx(10, rel=0.005)


@pytest.mark.parametrize("gamma", [0, 0.15, 0.25, 0.4, 0.5])
def test_the_exact_law_of_the_record_reaches_its_limit(gamma):
    shares = [0.01, 0.3, 0.7, 0.99]
    y = np.ceil(limits.record_law(gamma, 10**100).isf(shares))
    exact = transforms.record_tail(Walker(gamma), 10**100, y)
    assert exact == pytest.approx(shares, abs=1e-7)


@pytest.mark.parametrize("gamma", [-2, -0.5, 0, 0.15, 0.4, 0.5, 0.75])
def test_the_exact_moments_of_the_position_reach_their_limits(gamma):
    exact = transforms.moments(Walker(gamma), 10**100)
    law = limits.position_law(gamma, 10**100)
    assert exact.abs_x[0] == pytest.approx(law.abs_moment(1), rel=2e-7)
    assert exact.x2[0] == pytest.approx(law.moment(2), rel=2e-7)


@pytest.mark.parametrize(("gamma", "t"), [(-2, 1e16), (-1, 1e12), (-0.5, 1e20)])
def test_the_timorous_variance_matches_the_exact_moments(gamma, t):
    exact = transforms.moments(Walker(gamma), t)
    variance = exact.y2[0] - exact.y[0] ** 2
    assert variance == pytest.approx(limits.record_variance(gamma, t), rel=3e-4)


def at_one_record(gamma, y):
    """No visit home, mean visits and mean crossings, from the steps' Markov chain."""
    walker, x = Walker(gamma), np.arange(-y, y + 1)
    step = (abs(x[:, None] - x) == 1) / 2
    step[[0, -1]] *= 2 * walker.q(y)
    outward = walker.p(y) * (abs(x) == y)

    def visits(chain):
        return np.linalg.inv(np.eye(len(x)) - chain)

    never = visits(step * (x != 0))[-1] @ outward
    # A crossing ends on first reaching -y; by symmetry all then starts afresh.
    cross = visits(step * (x != -y)[:, None])[-1, 0]
    return never, visits(step)[-1, y], cross / (1 - cross)


@pytest.mark.parametrize("gamma", [3, 4.5, 1000])
def test_coming_home_matches_the_markov_chain(gamma):
    never, visits, crossings = np.transpose(
        [at_one_record(gamma, y) for y in range(1, 61)]
    )
    # Each tolerance is the integral that bounds what the later records add.
    later = 60.0**-gamma / gamma + 1e-12
    assert limits.never_home(gamma) == pytest.approx(never.prod(), abs=later)
    assert limits.mean_crossings(gamma) == pytest.approx(crossings.sum(), abs=later)
    later = 60.0 ** (1 - gamma) / (gamma - 1) + 1e-12
    assert limits.mean_returns(gamma) == pytest.approx(visits.sum(), abs=later)


def test_coming_home_at_special_values():
    assert limits.never_home(1) == pytest.approx(np.pi / np.sinh(np.pi), rel=1e-13)
    cubes = np.pi / np.cosh(np.pi * np.sqrt(3) / 2)
    assert limits.never_home(2) == pytest.approx(cubes, rel=1e-13)
    # For a small gamma the logarithm is -1/gamma, plus a constant.
    ratio = limits.never_home(0.01) / limits.never_home(0.005)
    assert math.log(ratio) == pytest.approx(100, abs=0.01)
    assert limits.mean_crossings(1e-20) == pytest.approx(0.5e20)
    assert limits.mean_crossings(9e-6) == pytest.approx(special.zeta(1 + 9e-6) / 2)
    assert limits.never_home(1e300) == limits.mean_crossings(1e300) == 0.5
    assert limits.mean_returns(0.5) == math.inf
    for gamma in (-1000, -0.5, 0):
        assert limits.never_home(gamma) == 0
        assert limits.mean_returns(gamma) == limits.mean_crossings(gamma) == math.inf


def exact_correlation(walker, t, lags):
    """Step the mean of a later position backwards, and average it over the law."""
    law = kolmogorov.solve(walker, t)
    top = law.y_marginal()[0].max() + 10
    y, x = np.arange(1, top + 1)[:, None], np.arange(top + 2)
    weight = 2 * x * law.prob(x, y)  # The later mean is odd in x.
    later, rows = x + 0.0 * y, np.arange(top - 1)
    p, values = walker.p(rows + 1), []
    for lag in range(max(lags) + 1):
        if lag in lags:
            values.append((weight * later).sum())
        edge = p * later[rows + 1, rows + 2] + (1 - p) * later[rows, rows]
        later[:, 1:-1] = (later[:, 2:] + later[:, :-2]) / 2
        later[rows, rows + 1] = edge
    return np.array(values)


@pytest.mark.parametrize(
    ("gamma", "records"), [(-2, [12, 24]), (-1, [20, 40]), (-0.75, [32, 64])]
)
def test_the_timorous_correlation_is_the_limit_of_the_exact_one(gamma, records):
    gaps = []
    for record in records:
        t = round(record ** (2 - gamma) / (1 - gamma / 2))
        lags = [0, record**2 // 4, record**2 // 2]
        exact = exact_correlation(Walker(gamma), t, lags)
        gaps.append(np.log(exact / limits.correlation(gamma, t, lags)))
    # The gap falls as 1/Y or Y**gamma, whichever is slower: extrapolate it away.
    fall = 2.0 ** max(-1, gamma)
    assert abs((gaps[1] - fall * gaps[0]) / (1 - fall)).max() < 0.015
    assert (gaps[1] < 0.65 * gaps[0]).all()


def test_the_timorous_correlation_is_its_series_at_short_lags_too():
    lags = np.array([0, 1e-3, 0.049, 0.051, 1, 10])
    n = np.arange(1, 20_000, 2)[:, None] * np.pi
    series = np.sum(32 / n**4 * np.exp(-(n**2) * lags / 8), axis=0)
    assert limits.correlation(-2, 8, 4 * lags) / 4 == pytest.approx(series, rel=1e-11)


@pytest.mark.parametrize("gamma", [0.01, 0.25, 0.45])
@pytest.mark.parametrize("lag", [0, 0.1, 1, 100])
def test_the_bold_correlation_is_that_of_a_running_maximum(gamma, lag):
    rng = np.random.default_rng(3)
    end, climb = rng.normal(size=(2, 200_000))
    # The maximum of a Brownian bridge, given its end.
    first = (end + np.sqrt(end**2 + 2 * rng.exponential(size=end.size))) / 2
    second = np.maximum(first, end + math.sqrt(lag) * abs(climb))
    product = ((1 - gamma) ** 2 * first * second) ** (1 / (1 - gamma))
    expected = pytest.approx(product.mean(), abs=4.5 * stats.sem(product))
    assert limits.correlation(gamma, 1, lag) == expected


@pytest.mark.parametrize("gamma", [0.25, 1 / 3])
def test_bold_walkers_close_in_on_the_two_time_results(gamma):
    ratios = np.array([1, 2, 10])
    theory = limits.correlation(gamma, 1, ratios - 1)
    theory /= theory[0] * ratios ** (1 / (2 - 2 * gamma))
    arcsine = 2 / np.pi * np.arcsin(ratios**-0.5)
    gaps = []
    for t in (10**2, 10**6):
        walks = simulation.sample(Walker(gamma), t * ratios, 5000, rng=4)
        unbroken = (walks.y == walks.y[:, :1]).mean(axis=0)
        gaps.append(abs(unbroken - arcsine).max())
    assert gaps[1] < 0.6 * gaps[0]
    # The record has no depth to blur it. Its gap is under 0.02, and its error 0.007.
    y = walks.y / np.sqrt(np.mean(walks.y**2.0, axis=0))
    assert np.mean(y[:, :1] * y, axis=0) == pytest.approx(theory, abs=0.045)


def test_correlation_elsewhere():
    assert limits.correlation(0, 50, [[0, 7]]).tolist() == [[50, 50]]
    assert exact_correlation(Walker(0), 50, [0, 7]) == pytest.approx(50)
    assert limits.correlation(2, 10**12, 10**12) == 2e24
    assert limits.correlation(Fraction(1, 4), 9, np.zeros((2, 1))) == pytest.approx(
        np.full((2, 1), limits.position_law(0.25, 9).var())
    )


FORMULAS = {
    "record_law": lambda gamma: limits.record_law(gamma, 50).mean(),
    "position_law": lambda gamma: limits.position_law(gamma, 50).std(),
    "record_variance": lambda gamma: limits.record_variance(gamma, 50),
    "never_home": limits.never_home,
    "mean_returns": limits.mean_returns,
    "mean_crossings": limits.mean_crossings,
    "correlation": lambda gamma: limits.correlation(gamma, 50, 7),
}


@pytest.mark.parametrize("name", sorted(set(limits.__all__) - {"LimitLaw"}))
def test_every_formula_takes_a_walker_that_has_a_gamma(name):
    formula = FORMULAS[name]
    for gamma in [-1] if name == "record_variance" else [-1, 0, 0.25, 2]:
        assert formula(Walker(gamma)) == formula(gamma)
    with pytest.raises(ValueError, match="has no gamma"):
        formula(Walker.from_rule(lambda y: 0.3))


@pytest.mark.parametrize("t", [10**100, 1e100])
def test_a_googol_may_be_an_integer_or_a_float(t):
    assert limits.record_law(0, t).mean() == pytest.approx(1e50 * (math.pi / 2) ** 0.5)
    assert limits.record_law(0.5, t).sf(t // 2) == pytest.approx(math.erfc(2**0.5))
    assert limits.position_law(-2, t).var() == pytest.approx(1e50 * 2**0.5 / 3)
    assert limits.record_variance(-1, t) == pytest.approx(1.5e100 ** (1 / 3) / 3)
    assert limits.correlation(1, t, [0, t]) == pytest.approx([1e200, 2e200])
    # At gamma = 1/3 the correlation grows as t**1.5, at a fixed ratio of lag to time.
    late = limits.correlation(1 / 3, t, 4 * t)
    assert late == pytest.approx(1e150 * limits.correlation(1 / 3, 1, 4))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: limits.record_law(math.nan), "gamma must"),
        (lambda: limits.record_law(0, 10**400), "t is too large"),
        (lambda: limits.record_law(0, [1, 2]), "t must"),
        (lambda: limits.record_law(0, True), "t must"),
        (lambda: limits.correlation(0, 1, 10**400), "lag is too large"),
        (lambda: limits.position_law(0, 0), "t must"),
        (lambda: limits.record_law(0).pdf("1"), "x must"),
        (lambda: limits.record_law(0).cdf([1, math.nan]), "x must"),
        (lambda: limits.record_law(0).ppf(1.5), "q must"),
        (lambda: limits.record_law(0).isf(-0.5), "q must"),
        (lambda: limits.record_law(0).interval(95), "confidence must"),
        (lambda: limits.record_law(0).moment(-1), "order must"),
        (lambda: limits.position_law(0).moment(0.5), "order must"),
        (lambda: limits.record_law(0).rvs(-1), "size must"),
        (lambda: limits.record_law(0).rvs(10**12), "force=True"),
        (lambda: limits.record_law(0).rvs(1, 1, rng=1), "not both"),
        (lambda: limits.record_variance(0, 10), "gamma must"),
        (lambda: limits.never_home(None), "gamma must"),
        (lambda: limits.mean_returns(math.inf), "gamma must"),
        (lambda: limits.mean_crossings("1"), "gamma must"),
        (lambda: limits.correlation(0.5, 10, 1), "gamma must"),
        (lambda: limits.correlation(-1, 10, -1), "lag must"),
        (lambda: limits.correlation(0.25, 10, np.zeros(2 * 10**6)), "force=True"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
