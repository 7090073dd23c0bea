"""The generating-function engine, against the forward equation and closed forms."""

import math
import os
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from btrw_helpers import Walker, kolmogorov, martingales, transforms
from btrw_helpers._engines import work
from btrw_helpers._engines.transforms import refinement

# The last two are late enough that only an arc of the circle is used.
TIMES = [0, 1, 2, 3, 4, 5, 8, 9, 17, 100, 101, 1000, 1001]
GAMMAS = [-1000, -5, -1, -0.3, 0, 0.25, 0.5, 0.75, 1, 3, 1000]
RULES = {
    "never out": lambda y: 0,
    "always out": lambda y: 1,
    "hardly out": lambda y: 1e-12,
    "hardly back": lambda y: 1 - 1e-9,
    "constant": lambda y: 0.9,
    "logarithmic": lambda y: 1 / (1 + math.log1p(y)),
    "wall": lambda y: 0.5 * (y < 20),
    "run, then a wall": lambda y: y < 500,
    "run, then fair": lambda y: np.where(y < 500, 1, 0.5),
    "pause, run, wall": lambda y: np.where(y == 1, 0.5, y < 990),
    "rare escape": lambda y: np.where(y < 12, 0.001, 1),
    "alternating": lambda y: np.where(y % 2, 0.1, 1),
    "gates": lambda y: np.where(y % 100, 1, 0.3),
}
every_walker = pytest.mark.parametrize(
    "walker",
    [*map(Walker, GAMMAS), *map(Walker.from_rule, RULES.values())],
    ids=[*map(str, GAMMAS), *RULES],
)
# He reaches a wall almost on schedule, which puts a kink in every moment.
PUNCTUAL = Walker.from_rule(lambda y: np.where(y == 1, 0.5, y < 4990))
FAIR = Walker.from_rule(lambda y: 0.5 + 0 * y)


def custom(gamma):
    """The paper's rule in disguise, so that it is taken record by record."""
    return Walker.from_rule(Walker(gamma).p)


def table(moments):
    return np.array([moments.y, moments.y2, moments.abs_x, moments.x2])


def assert_engines_agree(walker, times):
    # The forward solver drops probabilities below 1e-22, hence the atol.
    assert_allclose(
        table(transforms.moments(walker, times)),
        table(kolmogorov.moments(walker, times)),
        rtol=1e-7,
        atol=1e-15,
    )


@every_walker
def test_moments_agree_with_the_forward_equation(walker):
    assert_engines_agree(walker, TIMES)


@every_walker
@pytest.mark.parametrize("t", [0, 1, 6, 1000, 1001])
def test_the_law_of_the_record_agrees_with_the_forward_equation(walker, t):
    records, chances = kolmogorov.solve(walker, t).y_marginal()
    law = np.bincount(records, chances, minlength=t + 3)
    tail = transforms.record_tail(walker, t, range(t + 3))
    assert_allclose(tail, np.cumsum(law[::-1])[::-1], rtol=0, atol=1e-8)


@every_walker
def test_the_rate_is_the_growth_of_the_mean_record(walker):
    times = np.array(TIMES)
    now, after = (kolmogorov.moments(walker, times + lag).y for lag in (0, 1))
    error = abs(transforms.record_rate(walker, times) - (after - now))
    assert np.all(error <= 1e-7 * after / (times + 1))


@given(st.floats(-6, 3), st.integers(0, 1500))
def test_any_gamma_at_any_time(gamma, t):
    assert_engines_agree(Walker(gamma), t)


@given(
    st.lists(st.sampled_from([0, 0.01, 0.5, 0.99, 1]), min_size=1, max_size=6),
    st.integers(1, 300),
    st.integers(0, 1500),
)
def test_any_staircase_rule_at_any_time(levels, width, t):
    def rule(y):
        return np.take(levels, np.int64(y) // width, mode="wrap")

    assert_engines_agree(Walker.from_rule(rule), t)


@pytest.mark.slow
def test_a_kink_near_the_time_asked_for():
    assert_engines_agree(PUNCTUAL, [4980, 4991, 5000])


def test_a_ripple_too_quick_for_the_short_arc():
    gates = Walker.from_rule(lambda y: np.where(y % 10, 1, 0.999))
    assert_engines_agree(gates, [4000, 4003])


@pytest.mark.parametrize(
    ("gamma", "t", "expected"),
    [
        (-1, 10**9, {"y": 1145.21385, "y2": 1311896.62}),
        (0.25, 10**6, {"y": 6708.20401, "y2": 7.41417642e7, "x2": 6.71565345e7}),
        (0.5, 10**6, {"y": 167299.285, "y2": 5.41170780e10, "x2": 5.39963869e10}),
    ],
)
def test_reference_values_from_another_inversion(gamma, t, expected):
    found = transforms.moments(Walker(gamma), t)
    for name, value in expected.items():
        assert getattr(found, name)[0] == pytest.approx(value, rel=1e-7)


def fair_tail(t, y):
    """P(max |x| >= y) for a fair walk, by reflecting it in both walls."""

    def beyond(level):  # P(x >= level) + P(x > level)
        rights = (t + level - 1) // 2, (t + level) // 2
        return sum(stats.binom.sf(n, t, 0.5) for n in rights)

    images = np.arange(400)[:, None]
    return 2 * ((-1) ** images * beyond((2 * images + 1) * np.asarray(y))).sum(axis=0)


@pytest.mark.parametrize("t", [10**6, 10**6 + 1, 10**9, 10**9 + 1])
def test_the_fair_walk_in_closed_form(t):
    found = transforms.moments(Walker(0), t)
    n = (t + 1) // 2
    assert found.x2[0] == pytest.approx(t, rel=1e-9)
    abs_x = 2 * n * special.poch(n + 1, -0.5) / math.sqrt(math.pi)
    assert found.abs_x[0] == pytest.approx(abs_x, rel=1e-9)
    # What these two expansions leave out is smaller by a factor of order 1/t.
    y, catalan = math.sqrt(math.pi * t / 2), 0.915965594177219
    assert found.y[0] == pytest.approx(y - 0.5, rel=1 / t)
    assert found.y2[0] == pytest.approx(2 * catalan * t - y, rel=1 / t)
    records = np.round(np.array([0.3, 1, 2, 4]) * math.sqrt(t)).astype(int)
    tail = transforms.record_tail(Walker(0), t, records)
    assert_allclose(tail, fair_tail(t, records), rtol=0, atol=1e-8)


@pytest.mark.parametrize("gamma", [-0.5, -1, -3])
def test_a_trillion_timorous_steps(gamma):
    t = 10**12
    found = transforms.moments(Walker(gamma), t)
    scale = ((1 - gamma / 2) * t) ** (1 / (2 - gamma))
    correction = 3 / scale + scale**gamma  # the two that the limit leaves out
    assert found.y[0] == pytest.approx(scale, rel=correction)
    assert found.abs_x[0] / found.y[0] == pytest.approx(1 / 2, rel=correction)
    assert found.x2[0] / found.y2[0] == pytest.approx(1 / 3, rel=correction)
    y = np.arange(1, 1.5 * scale // 1)
    tail = transforms.record_tail(Walker(gamma), t, y)
    assert tail.sum() == pytest.approx(found.y[0], rel=1e-8)
    assert tail @ (2 * y - 1) == pytest.approx(found.y2[0], rel=1e-8)
    rate = transforms.record_rate(Walker(gamma), t)[0]
    assert rate == pytest.approx(scale / ((2 - gamma) * t), rel=correction)


def test_a_late_wall_leaves_him_evenly_spread():
    # In equilibrium every site has the same weight, but the two ends have half of it.
    found = transforms.moments(Walker.from_rule(lambda y: 0.5 * (y < 20)), 10**15)
    assert_allclose(table(found)[:, 0], [20, 400, 10, 134], rtol=1e-9)


def test_a_walker_who_turns_back_only_at_first():
    # With p(1) = 1/2 and p = 1 after, T_2 is twice a geometric number of mean 2.
    t = 10**5
    found = transforms.moments(Walker(1000), t)
    mean, square = t - 2, (t - 2) ** 2 + 8
    assert_allclose(table(found)[:, 0], [mean, square, mean, square], rtol=1e-10)


@pytest.mark.slow
def test_memory_does_not_grow_with_time():
    def peak(walker, t):
        tracemalloc.start()
        transforms.moments(walker, t)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    transforms.moments(Walker(0), 10)  # Compiling takes memory of its own.
    assert peak(FAIR, 10**10) < 1.2 * peak(FAIR, 10**9) < 2e7
    assert peak(Walker(0.5), 1e100) < 1.5 * peak(Walker(0.5), 1e10) < 1e7


@pytest.mark.parametrize("y", [1, 2, 7])
def test_lazy_pgf_is_the_series_of_the_law(y):
    z = np.array([0, 0.5, -0.9, 1, -1, 1j, 0.6 + 0.7j])
    m = np.arange(2000)
    series = z[:, None] ** m @ martingales.lazy_pmf(m, y)
    assert_allclose(transforms.lazy_pgf(y, z), series, atol=1e-12)


def test_lazy_pgf_with_a_distant_wall_does_not_overflow():
    assert transforms.lazy_pgf(10**9, 0.6) == pytest.approx((1 - 0.8) / 0.6)


def test_times_keep_their_order_and_may_come_in_any_form():
    walker = Walker(0.25)
    times = [900, 0, 7, 900, 1e3, np.int16(8)]
    assert_array_equal(transforms.moments(walker, times).times, times)
    assert_engines_agree(walker, times)
    assert_engines_agree(walker, range(300))
    assert table(transforms.moments(walker, [])).shape == (4, 0)


def test_the_tail_has_the_shape_of_y():
    tail = transforms.record_tail(Walker(0), 3, [[3, 0], [2, 10**15]])
    assert_allclose(tail, [[0.25, 1], [0.5, 0]], atol=1e-12)
    assert isinstance(transforms.record_tail(Walker(0), 3.0, 2), float)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        ("moments", (0.25, 10), TypeError, "walker must be a Walker"),
        ("moments", (Walker(0), 2.5), ValueError, "times must be a whole number"),
        ("moments", (Walker(0), -1), ValueError, "times must be at least 0"),
        ("moments", (Walker(0), 2e100), ValueError, r"at most 10\*\*100, got 2.00e"),
        ("moments", (Walker(0), [1, 10**400]), ValueError, r"at most 10\*\*100"),
        ("moments", (Walker(0), [1e30, 2.5]), ValueError, "must be a whole number"),
        ("moments", (Walker(0), [10**30, -1]), ValueError, "must be at least 0"),
        ("moments", (Walker(0), Fraction(10**30, 3)), ValueError, "a whole number"),
        ("moments", (Walker(0), math.inf), ValueError, "must be a whole number"),
        ("moments", (Walker(0), [[1e30]]), ValueError, "must be one-dimensional"),
        ("moments", (FAIR, 1e30), ValueError, r"2\*\*62 for a custom rule"),
        ("record_rate", (Walker(0), 1e101), ValueError, r"at most 10\*\*100"),
        ("record_tail", (Walker(0), 1e101, 5), ValueError, r"at most 10\*\*100"),
        ("moments", (Walker.from_rule(lambda y: y / 5), 99), ValueError, r"p\(6\)"),
        ("record_rate", (Walker(0), "9"), TypeError, "times must be a number"),
        ("record_tail", (Walker(0), [[1, 2]], 1), ValueError, "t must be one-dim"),
        ("record_tail", (Walker(0), 5, 1.5), ValueError, "y must be a whole number"),
        ("lazy_pgf", (0, 0.5), ValueError, "y must be at least 1"),
        ("lazy_pgf", (2, 1 + 1j), ValueError, "unit disc"),
    ],
)
def test_bad_input_is_named(function, arguments, error, message):
    with pytest.raises(error, match=message):
        getattr(transforms, function)(*arguments)


@pytest.mark.parametrize(
    "call",
    [
        lambda: transforms.moments(custom(0.5), 10**12),
        lambda: transforms.moments(Walker.from_rule(lambda y: 0.9), 2**62),
        lambda: transforms.record_rate(custom(2), 10**10),
        lambda: transforms.record_tail(custom(1), 10**12, 10**11),
    ],
)
def test_long_work_is_refused_before_it_starts(call, monkeypatch):
    monkeypatch.setattr(refinement, "Sweep", None)
    with pytest.raises(ValueError, match=r"would take about.*simulation.*force=True"):
        call()


def test_too_many_questions_at_once_are_refused(monkeypatch):
    monkeypatch.setattr(work, "MAX_BYTES", 1e4)
    with pytest.raises(ValueError, match="would need about"):
        transforms.record_tail(Walker(0), 10**6, range(1000))
    with pytest.raises(ValueError, match="would need about"):
        transforms.record_rate(Walker(0), range(1000))


def test_force_overrides_the_limit_on_time(monkeypatch):
    monkeypatch.setattr(work, "MAX_SECONDS", 0)
    with pytest.raises(ValueError, match="would take"):
        transforms.moments(Walker(0), 100)
    assert transforms.moments(Walker(0), 100, force=True).x2[0] == pytest.approx(100)


def test_a_doubtful_answer_is_refused_and_force_tries_harder(monkeypatch):
    monkeypatch.setattr(refinement, "_RETRY_UPDATES", 0)
    with pytest.raises(ValueError, match=r"accuracy quickly at t = 4991.*force=True"):
        transforms.moments(PUNCTUAL, 4991)
    forced = transforms.moments(PUNCTUAL, 4991, force=True)
    assert_allclose(table(forced), table(kolmogorov.moments(PUNCTUAL, 4991)), 1e-7)
    monkeypatch.setattr(refinement, "_MAX_NODES", 1000)
    with pytest.raises(ValueError, match=r"accuracy at t = 4991.*simulation.sample.$"):
        transforms.moments(PUNCTUAL, 4991, force=True)


@pytest.mark.parametrize("times", [10**9, range(5000, 10_000)])
def test_long_work_reports_its_progress_in_small_steps(times, monkeypatch):
    # Python hears an interrupt at each report, so none may be far from the last.
    class Bar(work.tqdm):
        def update(self, n):
            steps.append(n)
            self.n += n

    steps, bar = [], Bar(disable=True, total=0)

    def progress(total, label):
        bar.total = total
        return bar

    monkeypatch.setattr(work, "progress", progress)
    transforms.moments(FAIR, times)
    assert max(steps) <= 2**16 < sum(steps) / 4
    assert sum(steps) == pytest.approx(bar.total, rel=0.05)


def test_it_works_without_the_compiler():
    script = (
        "from btrw_helpers import Walker, transforms\n"
        "m = transforms.moments(Walker(-1), 30000)\n"
        "print(*m.y, *m.x2, transforms.record_tail(Walker(-1), 5, 3))"
    )
    output = subprocess.check_output(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script],
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        text=True,
    )
    expected = [36.05607672, 444.6840143, 1 - 2 * (1 / 8 + 2 / 9)]
    assert_allclose(np.array(output.split(), dtype=float), expected, rtol=1e-9)
