"""Assignment 9: a second set of right answers, and typical mistakes."""

import functools
import math

import numpy as np
from scipy import integrate, linalg


def crossing_chance(y, eps):
    """From the linear equations for the chance of ending at -y."""
    bands = np.repeat([[-0.5], [1], [-0.5]], 2 * y - 1, axis=1)
    ends_left = linalg.solve_banded((1, 1), bands, np.eye(1, 2 * y - 1)[0] / 2)
    return (1 - eps) * ends_left[-1] + eps * ends_left[0]


def _journeys(j, gamma, eps):
    """The chance of going on, and of a journey from each side to each side."""
    p = j**gamma / (1 + j**gamma)
    bolt = np.array([[1 - eps, eps], [eps, 1 - eps]])
    walk = np.array([[2 * j - 1, 1], [1, 2 * j - 1]]) / (2 * j)
    return p, (1 - p) * bolt @ walk


def side_memory(first, last, gamma, eps):
    sides = np.array([1.0, 0.0])
    for j in range(first, last):
        p, again = _journeys(j, gamma, eps)
        sides = p * np.linalg.solve(np.eye(2) - again, sides)
    return sides[0] - sides[1]


def no_crossing(y, gamma, eps):
    records = (_journeys(j, gamma, eps) for j in range(1, y))
    return math.prod(p / (1 - again[0, 0]) for p, again in records)


def lifetime_crossings(gamma, eps):
    """A thousand records one by one, and the rest as an integral."""
    records = (_journeys(j, gamma, eps) for j in range(1, 1001))
    total = sum(again[0, 1] / p for p, again in records)
    for weight, power in ((eps, gamma - 1), (0.5 - eps, gamma)):
        if weight and power <= 0:
            return math.inf
        if weight:
            total += weight * 1000.5**-power / power
    return total


def correlation(t, tau, gamma, eps):
    """By the backward equation."""

    @functools.cache
    def mean(x, y, now):
        if now == t + tau:
            value = x
        elif 0 < y == abs(x):
            inward = x - np.sign(x)
            back = (1 - eps) * mean(inward, y, now + 1) + eps * mean(
                -inward, y, now + 1
            )
            on = mean(2 * x - inward, y + 1, now + 1)
            value = (y**gamma * on + back) / (1 + y**gamma)
        else:
            value = sum(mean(x + step, max(y, 1), now + 1) for step in (-1, 1)) / 2
        return value * x if now == t else value

    return mean(0, 0, 0)


def slowest_wave(wall, eps):
    """From the matrix of one step, for an odd function on the sites 1 to Y."""
    step = (np.eye(wall, k=1) + np.eye(wall, k=-1)) / 2
    step[-1, -2] = 1 - 2 * eps
    return math.acos(np.linalg.eigvals(step).real.max())


def box_correlation(u):
    """With no waves: in the limit he diffuses on a ring, cut where the walls meet."""

    def weighted(d):
        images = np.exp(-((d + 2 * np.arange(-9, 10)) ** 2) / (2 * u)).sum()
        return (1 / 3 - d + d * d / 2) * images / math.sqrt(2 * math.pi * u)

    return 2 * integrate.quad(weighted, 0, 1)[0]


def bold_correlation(ratio, gamma):
    """With no arcsine law: from the joint density of the maximum and the depth."""
    nu = 1 / (2 - 2 * gamma)

    def square(stays):
        def weighted(depth, top):
            density = (top + depth) * math.exp(-((top + depth) ** 2) / 2)
            return top ** (4 * nu) * density * stays(depth)

        return integrate.dblquad(weighted, 0, 9, 0, 9, epsabs=1e-6)[0]

    kept = square(lambda depth: math.erf(depth / math.sqrt(2 * ratio)))
    return kept / square(lambda depth: 1) / (1 + ratio) ** nu


EXACT_LAWS = {}

MISTAKES = [
    ("q1", "bolt * (1 - walk_across)", "bolt"),
    ("q1", "1 - 2 * crossing_chance", "1 - crossing_chance"),
    ("q1", "(first), last)", "(first), last + 1)"),
    ("q1", "p / (1 - (1 - p) * factor)", "p + (1 - p) * factor"),
    ("q2", "/ (2 * j)", "/ j"),
    ("q2", "(1 if eps > 0 else 0)", "0"),
    ("q2", "(1 if eps > 0 else 0)", "1"),
    ("q2", "(0.5 - eps)", "0.5"),
    ("q3", "(side - x, ", "(-x, "),
    ("q3", "x * weight for", "abs(x) * weight for"),
    ("q3", "(t, tau)", "(t, t + tau)"),
    ("q4", "1 - 2 * p_bolt", "1 - p_bolt"),
    ("q4", "math.cos(omega) * ", ""),
    ("q4", "np.arange(1, 1000)", "np.arange(1, 1000, 2)"),
    ("q4", "np.arange(1, 1000)", "np.arange(1, 10)"),
    ("q5", "2 * nu + 0.5", "0.5"),
    ("q5", "2 * nu + 0.5", "nu + 0.5"),
    ("q5", " * (1 + ratio) ** nu", ""),
]
