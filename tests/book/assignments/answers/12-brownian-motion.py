"""Assignment 12: a second set of right answers, and typical mistakes."""

import functools
import math

import numpy as np
from scipy import integrate, linalg, stats


def _changes(distance, y, gamma, eps):
    """Each next distance, with its chance and the change in F."""
    if distance == 0:
        return [(1, 1, 0)]
    if distance == y:
        p = y**gamma / (1 + y**gamma)
        return [(y + 1, p, y**-gamma), (y - 1, 1 - p, -1)]
    return [(distance + step, (1 + step * eps) / 2, step - eps) for step in (-1, 1)]


def step_variance(distance, y, gamma, eps):
    return sum(p * change**2 for _, p, change in _changes(distance, y, gamma, eps))


def mean_square(t, gamma, eps):
    """With no clock: two moments of all the later changes, by the backward equation."""

    @functools.cache
    def moments(distance, y, steps):
        total = np.zeros(2)
        if steps:
            for new, p, change in _changes(distance, y, gamma, eps):
                mean, square = moments(new, max(y, new), steps - 1)
                square += change**2 + 2 * change * mean
                total += p * np.array([change + mean, square])
        return total

    return moments(1, 1, t - 1)[1]


def rebuild(account):
    """With no maximum: he steps outward just when G rises."""
    return np.cumsum([1, *np.sign(np.diff(account))])


def home_share(wall, eps):
    """One over the mean time to return, from the linear equations for that time."""
    bands = np.repeat([[-(1 + eps) / 2], [1], [-(1 - eps) / 2]], wall, axis=1)
    bands[2, -2] = -1
    return 1 / (1 + linalg.solve_banded((1, 1), bands, np.ones(wall))[0])


def far_share(a):
    """From two finite boxes, extrapolated in 1/Y."""
    small, large = (y * home_share(y, a / y) for y in (5000, 10_000))
    return 2 * large - small


def peak_tail(level, drift):
    """From the density of the first-passage time."""

    def density(u):
        return level / u**1.5 * stats.norm.pdf((level - drift * u) / math.sqrt(u))

    return integrate.quad(density, 0, 1)[0]


def record_tail(w, gamma, a):
    return peak_tail(integrate.quad(lambda y: y**-gamma, 0, w)[0], a)


def depth_tail(v, a):
    """With no looking back: given the end b, the maximum must exceed b + v."""

    def weighted(b):
        return stats.norm.pdf(b - a) * math.exp(-2 * (b + v) * v)

    return stats.norm.cdf(-v - a) + integrate.quad(weighted, -v, 20)[0]


def _journey(eps):
    """The mean length of a lazy journey far from home: a return to the end of a box."""
    return 1 / home_share(5000, -eps)


def arrival(y, gamma, eps):
    return y + _journey(eps) * integrate.quad(lambda j: j**-gamma, 0, y)[0]


def late_record(t, gamma, eps):
    """The power and the factor of the arrival time at huge records, inverted."""
    near, far = (
        y + _journey(eps) * y ** (1 - gamma) / (1 - gamma) for y in (1e80, 1e90)
    )
    return 1e80 * (t / near) ** (10 / math.log10(far / near))


EXACT_LAWS = {}

MISTAKES = [
    ("q1", "4 * p_inner(eps) * (1 - p_inner(eps))", "1"),
    ("q1", "1 / p_outward(y, gamma) - 1", "1"),
    ("q1", "return 0.0", "return 1.0"),
    ("q1", "range(t - 1)", "range(t)"),
    ("q1", "else p_inner(eps)", "else 0.5"),
    ("q2", "> 0)", ">= 1)"),
    ("q2", "1 + np.cumsum", "np.cumsum"),
    ("q2", "np.diff(summed_odds, prepend=0) > 0", "summed_odds == account"),
    ("q3", "np.append(1, ", "np.append(out, "),
    ("q3", "1 - out), 1)", "1 - out), 1 - out)"),
    ("q3", "a / math.expm1(2 * a)", "a / 2 / math.expm1(a)"),
    ("q3", "a / math.expm1(2 * a)", "2 * a / math.expm1(2 * a)"),
    ("q4", "math.exp(2 * drift * level) * mirrored", "ends_above"),
    ("q4", "return ends_above + ", "return "),
    ("q4", " / (1 - gamma), a)", ", a)"),
    ("q4", "peak_tail(v, -a)", "peak_tail(v, a)"),
    ("q5", "y + turns + ", "y + "),
    ("q5", "gamma > 0:", "gamma > 0.5:"),
    ("q5", "t / (1 + journey)", "t / journey"),
    ("q5", "((1 - gamma) * t / journey)", "(t / journey)"),
]
