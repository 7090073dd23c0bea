"""The smooth product, which takes the paper's rule to t = 10**100."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special

from btrw_helpers import Walker, transforms
from btrw_helpers._engines.transforms import late, refinement, schedule
from btrw_helpers._engines.transforms.panels import Panels

CATALAN = 0.915965594177219


def four(gamma, t):
    found = transforms.moments(Walker(gamma), t)
    return np.array([found.y, found.y2, found.abs_x, found.x2]).T.squeeze()


def timorous_scale(gamma, t):
    return ((1 - gamma / 2) * t) ** (1 / (2 - gamma))


def test_panels_sum_a_cube_exactly():
    grid = np.geomspace(1, 1e30, 200)
    panels = Panels(grid, np.log(grid))
    assert panels.starts[1] == 24 and len(panels) < 80

    def cubes_below(n):
        return (n * (n - 1) / 2) ** 2

    values = panels.points**3
    totals = (panels.weights * values).sum(axis=1)
    assert_allclose(np.cumsum(totals)[:-1], cubes_below(panels.starts[1:]), rtol=1e-13)
    inside = np.einsum("pij,pj->pi", panels.running(), values)
    before = cubes_below(panels.starts)[:, None]
    assert_allclose(before + inside, cubes_below(panels.points), rtol=1e-12)


@settings(max_examples=15)
@given(st.floats(-30, 4), st.floats(2, 4), st.booleans())
def test_the_moments_and_the_rate_agree_with_the_sweep(gamma, digits, odd):
    # At this time he has about 10**digits records within reach.
    t = int(min(10 ** (digits * max(2 - min(gamma, 0) - 2 * max(gamma, 0), 1)), 1e18))
    times = np.array([1000 + t + odd, 1000 + t * 3 // 2])
    swept = schedule.swept(Walker(gamma), times, False, "", False)
    assert_allclose(late.averages(gamma, times, False, "", False), swept, rtol=1e-10)
    rate = schedule.swept(Walker(gamma), times, True, "", False)
    error = abs(late.averages(gamma, times, True, "", False) - rate)[:, 0]
    assert np.all(error < 1e-10 * swept[:, 0] / times)


@pytest.mark.parametrize(
    ("gamma", "t"),
    [
        (-1000, 10**9),
        (-8, 10**18),
        (-2, 10**17 + 1),
        (-0.3, 10**9),
        (0, 10**7 + 1),
        (0.25, 10**6),
        (0.5, 10**5 + 1),
        (0.8, 10**5),
        (3, 10**5),
    ],
)
def test_the_tail_agrees_with_the_sweep(gamma, t):
    mean = four(gamma, t)[0]
    parts = np.r_[np.geomspace(1e-3, 10, 30), np.linspace(0.97, 1.03, 31)]
    near_the_front = t - np.array([0, 1, 2, 9, 100, 2000])
    y = np.unique(np.r_[np.round(mean * parts).astype(int), 2, 3, near_the_front])
    y = y[(y > 1) & (y <= t)]
    swept = np.empty((len(y), 1))
    refinement.solve(refinement.Tails(Walker(gamma), t), t - y[::-1], swept, "", False)
    assert_allclose(late.tails(gamma, t, y, "", False), swept[::-1, 0], atol=1e-10)


@pytest.mark.parametrize("t", [1e20, 10**40 + 1, 1e100, 10**100])
def test_the_fair_walk_in_closed_form(t):
    root = math.sqrt(t)
    y = math.sqrt(math.pi / 2) * root
    expected = [y - 0.5, 2 * CATALAN * t - y, math.sqrt(2 / math.pi) * root, 1.0 * t]
    assert_allclose(four(0, t), expected, rtol=1e-12)
    assert transforms.record_rate(Walker(0), t)[0] * 2 * t == pytest.approx(y, 1e-11)
    records, n = np.round(root * np.array([0.3, 1, 2, 5])), np.arange(60)[:, None]
    images = (-1) ** n * special.erfc((2 * n + 1) * records / (root * math.sqrt(2)))
    tail = transforms.record_tail(Walker(0), t, records)
    assert_allclose(tail, 2 * images.sum(axis=0), rtol=0, atol=1e-11)


@pytest.mark.parametrize("gamma", [-0.5, -1, -3, -5])
def test_a_timorous_walker_reaches_his_limit(gamma):
    y = timorous_scale(gamma, 1e100)
    assert_allclose(four(gamma, 1e100), [y, y * y, y / 2, y * y / 3], rtol=1e-12)
    rate = transforms.record_rate(Walker(gamma), 1e100)[0]
    assert rate * (2 - gamma) * 1e100 == pytest.approx(y, rel=1e-11)


@pytest.mark.parametrize("gamma", [0.25, 0.3, 0.4])
def test_a_bold_walker_reaches_his_limit(gamma):
    # The record is scale * |Z|**power, and he is never far from it.
    power = 1 / (1 - gamma)
    scale = ((1 - gamma) * 1e50) ** power
    a = np.array([1, 2, 1, 2])
    normal = 2 ** (a * power / 2) * special.gamma((a * power + 1) / 2) / np.sqrt(np.pi)
    assert_allclose(four(gamma, 1e100), scale**a * normal, rtol=1e-10)
    z = np.array([0.01, 0.5, 1, 3, 30])
    tail = transforms.record_tail(Walker(gamma), 1e100, scale * z**power)
    assert_allclose(tail, special.erfc(z / math.sqrt(2)), rtol=0, atol=1e-10)


def test_a_walker_at_one_half_has_a_random_speed():
    speed = np.array([0.01, 0.3, 0.9, 0.999])
    tail = transforms.record_tail(Walker(0.5), 1e100, 1e100 * speed)
    assert_allclose(tail, special.erfc(np.sqrt(2 * speed / (1 - speed))), atol=1e-11)


@pytest.mark.parametrize("gamma", [0.75, 1, 2, 1e300])
def test_a_ballistic_walker_reaches_his_limit(gamma):
    assert_allclose(four(gamma, 1e100), [1e100, 1e200, 1e100, 1e200], rtol=1e-12)
    assert transforms.record_rate(Walker(gamma), 1e100)[0] == pytest.approx(1, 1e-11)


def test_integers_are_taken_exactly():
    # He never turns back with probability prod p(j), which is pi/sinh(pi) here.
    t = 10**100
    tail = transforms.record_tail(Walker(2), t, [t + 1, t, t - 1, t // 2])
    straight = math.pi / math.sinh(math.pi)
    assert_allclose(tail, [0, straight, straight, 1], rtol=0, atol=1e-11)
    # Behind a wall at 2, he is at ±1 at odd times, and at 0 or ±2 at even ones.
    times = [10**30 + 1, 1e30, 2**60 + 1, 10**30, 2.0**70 + 1]
    assert_allclose(four(-1e300, times)[:, 3], [1, 2, 1, 2, 2], rtol=1e-12)
    assert_allclose(four(-1e300, [2**60 + 1, 1e6])[:, 3], [1, 2], rtol=1e-12)


def test_times_stay_integers_while_they_fit():
    assert transforms.moments(Walker(1), [1e18, 5]).times.dtype == np.int64
    found = transforms.moments(Walker(1), [10**30, 0, 5])
    assert found.times.tolist() == [1e30, 0, 5]
    assert "1e+30" in repr(found)
    assert isinstance(transforms.record_tail(Walker(0), 1e30, 10**15), float)
    assert transforms.record_tail(Walker(0), 5, 10**30) == 0


def test_a_spike_is_resolved_until_rounding_would_move_it():
    # For gamma = -1 the record is nearly normal, with mean Y + 1/2 and variance Y/3.
    scale = timorous_scale(-1, 1e30)
    spread = math.sqrt(scale / 3)
    y = np.round(scale + spread * np.array([-50, -11, -2, 0, 1, 11, 50]))
    tail = transforms.record_tail(Walker(-1), 1e30, y)
    assert_allclose(tail, special.ndtr((scale + 1 - y) / spread), rtol=0, atol=1e-5)
    scale = timorous_scale(-1, 1e100)
    outside = [2, 0.999 * scale, 1.001 * scale, 1e100]
    assert transforms.record_tail(Walker(-1), 1e100, outside).tolist() == [1, 1, 0, 0]
    with pytest.raises(ValueError, match=r"cannot resolve.*reaches t = 1e\+31"):
        transforms.record_tail(Walker(-1), 1e100, scale)


@pytest.mark.parametrize(("gamma", "t", "width"), [(-1, 1e18, 6000), (-20, 1e100, 500)])
@pytest.mark.slow
def test_a_spike_adds_up_to_the_mean(gamma, t, width):
    y = int(timorous_scale(gamma, t)) + np.arange(-width, width)
    total = y[0] - 1 + transforms.record_tail(Walker(gamma), t, y).sum()
    assert total == pytest.approx(four(gamma, t)[0], rel=0, abs=1e-6)


def test_a_very_timorous_googol_against_mpmath():
    # The formulas as the book gives them, with enough digits to survive cancellation.
    gamma, t = -60, 10**100 + 1

    def transform(s):
        with mpmath.workdps(150):
            z = mpmath.exp(-s)
            theta = mpmath.acosh(1 / z)
            cosh = [mpmath.cosh(y * theta) for y in range(56)]
            passage, inside, total = z, 0, 0
            for y in range(1, 56):
                p = 1 / (1 + mpmath.mpf(y) ** -gamma)
                visits = passage / (1 - (1 - p) * z * cosh[y - 1] / cosh[y])
                total += visits * (y % 2 * y + (1 - p) * inside / cosh[y])
                inside += y % 2 * 2 * y * cosh[y]
                passage = visits * p * z
            return 2 * total  # Only every second time counts.

    expected = mpmath.invertlaplace(transform, t, method="talbot", degree=30)
    assert four(gamma, t)[2] == pytest.approx(float(expected), rel=1e-11)


@pytest.mark.parametrize(("gamma", "t", "y"), [(0.05, 1e60, 6e31), (-0.02, 1e40, 6e19)])
@pytest.mark.slow
def test_the_tail_against_mpmath(gamma, t, y):
    # So late, the sum over records is an integral, and the times are a continuum.
    def transform(s):
        with mpmath.workdps(20):
            theta = mpmath.sqrt(2 * s / t)

            def term(part):
                odds = (part * y) ** -gamma
                return y * mpmath.log1p(odds * theta * mpmath.tanh(part * y * theta))

            return mpmath.exp(-mpmath.quad(term, [0, 1])) / s

    expected = float(mpmath.invertlaplace(transform, 1, method="talbot", degree=20))
    assert 0.05 < expected < 0.95
    tail = transforms.record_tail(Walker(gamma), t, y)
    assert tail == pytest.approx(expected, rel=0, abs=1e-9)


@pytest.mark.parametrize(
    ("gamma", "t", "y", "y2"),
    [
        (-0.3, 1e18, 71272566.89, 5.083252514e15),
        (0.05, 1e100, 3.255827931e52, 1.716032341e105),
        (0.25, 1e12, 58514248.82, 6.430643828e15),
        (0.5, 1e12, 1.575703668e11, 5.052856047e22),
        (0.6, 1e40, 9.996738968e39, 9.995194599e79),
    ],
)
def test_reference_values_from_euler_maclaurin_sums(gamma, t, y, y2):
    assert_allclose(four(gamma, t)[:2], [y, y2], rtol=1e-8)
