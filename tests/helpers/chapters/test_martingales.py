"""The lazy journey's formulas, against counting paths in exact fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from btrw_helpers import martingales

OF_Y = [martingales.same_side, martingales.lazy_mean, martingales.lazy_variance]
LAWS = [martingales.lazy_pmf, martingales.lazy_tail]


def count_paths(y, steps):
    """The chances of stopping at +y and at -y at each step from 0, as fractions."""
    ways = [0] * (2 * y + 1)
    ways[-2] = 1
    near, far = [Fraction(0)], [Fraction(0)]
    for s in range(1, steps + 1):
        near.append(Fraction(ways[-2], 2**s))
        far.append(Fraction(ways[1], 2**s))
        ways = [0, *(a + b for a, b in zip(ways, ways[2:], strict=False)), 0]
    return np.array(near), np.array(far)


@pytest.mark.parametrize("y", [1, 2, 3, 4, 7, 12, 13, 30])
def test_law_matches_counting_on_both_sides_of_the_cut_off(y):
    pmf = sum(count_paths(y, 3 * y * y + 20))
    m = np.arange(len(pmf))
    for law, exact in zip(LAWS, (pmf, 1 - pmf.cumsum()), strict=True):
        np.testing.assert_allclose(law(m, y), exact.astype(float), rtol=1e-12)


@pytest.mark.parametrize("y", [1, 2, 3, 5])
def test_side_and_moments_match_counting(y):
    near, far = (side.astype(float) for side in count_paths(y, 40 * y * y))
    m = np.arange(len(near))
    mean = m @ (near + far)
    assert martingales.same_side(y) == pytest.approx(near.sum())
    assert martingales.lazy_mean(y) == pytest.approx(mean)
    assert martingales.lazy_variance(y) == pytest.approx((m - mean) ** 2 @ (near + far))


@pytest.mark.parametrize("y", [10**7, np.int32(2**31 - 1), 1e12, 2**62])
def test_moments_do_not_overflow(y):
    n = int(y)
    variance = 4 * n * (n - 1) * (2 * n - 1) // 3
    assert martingales.lazy_mean(y) == pytest.approx(2 * n - 1, rel=1e-15)
    assert martingales.lazy_variance([y])[0] == pytest.approx(variance, rel=1e-14)


@pytest.mark.parametrize("y", [10**6, 10**9])
@pytest.mark.parametrize("u", [0.01, 0.5, 1, 1.5, 4])
def test_law_at_a_huge_record_is_the_brownian_one(y, u):
    m = int(u * y * y)
    rates = (np.arange(1, 400, 2) * np.pi) ** 2 / 8
    tail, density = 2 * np.exp(-rates * u).sum(), 2 * rates @ np.exp(-rates * u)
    assert y * martingales.lazy_tail(m, y) == pytest.approx(tail, rel=1e-7)
    assert y**3 * martingales.lazy_pmf(m + 1, y) / 2 == pytest.approx(density, rel=1e-7)


def test_tail_far_below_the_cut_off_is_a_square_root():
    m = np.array([10**10, 10**14, 2**62])
    tail = martingales.lazy_tail(m, 2**62)
    np.testing.assert_allclose(tail, np.sqrt(2 / np.pi / m), rtol=1e-9)


def test_arguments_broadcast_and_one_number_gives_a_float():
    assert martingales.lazy_pmf([[1], [3]], range(1, 4)) == pytest.approx(
        np.array([[1, 1 / 2, 1 / 2], [0, 1 / 4, 1 / 8]])
    )
    assert martingales.lazy_tail([], 3).shape == (0,)
    assert {type(f(3)) for f in OF_Y} | {type(f(3, 3)) for f in LAWS} == {float}


@given(st.integers(-(10**6), 10**6), st.integers(0, 10**6))
def test_drift_of_the_quartics_is_exact(x, s):
    def mended(x, s):
        return x**4 - 6 * s * x**2 + 3 * s**2 + 2 * s

    assert martingales.drift(mended, x, s) == 0
    assert martingales.drift(lambda x, s: x**4 - 3 * s**2, x, s) == 6 * (x * x - s) - 2


def test_drift_takes_a_candidate_written_for_scalars():
    assert martingales.drift(lambda x, s: max(x, 0), [-1, 0, 1], 3).tolist() == [
        0,
        0.5,
        0,
    ]
    assert martingales.drift(lambda x, s: Fraction(x * x, 4), 1, 1) == 0.25


@pytest.mark.parametrize(
    "candidate",
    [3, lambda x: x, lambda x, s: None, lambda x, s: math.nan, lambda x, s: 10**400],
)
def test_bad_candidate_is_named(candidate):
    with pytest.raises((TypeError, ValueError), match=r"^candidate"):
        martingales.drift(candidate, 0, 0)


@pytest.mark.parametrize("bad", [-1, 2.5, math.nan, "3", None])
def test_bad_numbers_are_named(bad):
    for function in OF_Y:
        with pytest.raises((TypeError, ValueError), match=r"^y must"):
            function(bad)
    for law in LAWS:
        with pytest.raises((TypeError, ValueError), match=r"^m must"):
            law(bad, 3)
    with pytest.raises((TypeError, ValueError), match=r"^s must"):
        martingales.drift(max, 0, bad)


@pytest.mark.parametrize("law", LAWS)
def test_law_needs_a_record_and_matching_shapes(law):
    with pytest.raises(ValueError, match="y must be at least 1"):
        law(1, 0)
    with pytest.raises(ValueError, match=r"m \(2,\) and y \(3,\)"):
        law([1, 3], [1, 2, 3])
