"""Assignment 6: a second set of right answers, and typical mistakes.

No hyperbolic function appears here: the journeys come from first-step analysis.
"""

import itertools
import math
from fractions import Fraction

import numpy as np


def _chances(G):
    """P(T = n) for n up to 4000, by a Fourier transform."""
    size, radius = 2**16, 0.9995
    values = G(radius * np.exp(2j * np.pi * np.arange(size) / size))
    return np.fft.fft(values).real[:4001] / size / radius ** np.arange(4001)


def _cut_tail(G, eps):
    return (1 - np.cumsum(_chances(G))) * (1 - eps) ** np.arange(4001)


def _journeys(z, eps):
    """Yield the sum of z**s P(m > s) over s, at the records 1, 2, and so on.

    A step inward must be undone, with no recall, before he can try again.
    """
    half = (1 - eps) * z / 2
    climb, duration = 2 * half, 1
    while True:
        yield duration
        again = 1 - half * climb
        climb, duration = half / again, (1 + half * duration) / again


def _duration(z, y, eps):
    return next(itertools.islice(_journeys(z, eps), y - 1, None))


def _passages(z, gamma, eps):
    H = z
    for y, duration in enumerate(_journeys(z, eps), 1):
        yield H
        H = H * z / (1 + y**-gamma * (1 - z) * (1 + z * duration))


def _forward(t, gamma, eps):
    """The mean record from the forward equation, for law[y, distance]."""
    y = np.arange(1, 100)
    p = 1 / (1 + y**-gamma)
    law = np.zeros((101, 101))
    law[1, 1] = 1
    for _ in range(t - 1):
        inside, frontier = np.tril(law, -1), law[y, y]
        inside[:, 0] *= 2  # From home, both steps lead outward.
        new = np.zeros_like(law)
        new[:, 1:] += (1 - eps) / 2 * inside[:, :-1]
        new[:, :-1] += (1 - eps) / 2 * inside[:, 1:]
        new[y, y] += eps * (law[y].sum(axis=1) - frontier)
        new[y, y - 1] += (1 - p) * frontier
        new[y + 1, y + 1] += p * frontier
        law = new
    assert abs(law.sum() - 1) < 1e-9
    return np.arange(101) @ law.sum(axis=1)


def _stehfest_weight(k, half):
    terms = (
        Fraction(j ** (half + 1), math.factorial(half))
        * (math.comb(half, j) * math.comb(2 * j, j) * math.comb(j, k - j))
        for j in range((k + 1) // 2, min(k, half) + 1)
    )
    return float((-1) ** (half + k) * sum(terms))


def cut_short(G, z, eps):
    law = -np.diff(_cut_tail(G, eps))
    return law @ z ** np.arange(1, 4001)


def cut_mean(G, eps):
    return _cut_tail(G, eps).sum()


def journey(z, y, eps):
    return 1 - (1 - z) * _duration(z, y, eps)


def mean_journey(y, eps):
    return _duration(1, y, eps)


def passage(z, y, gamma, eps):
    return next(itertools.islice(_passages(z, gamma, eps), y - 1, None))


def still_waiting(G, t):
    return 1 - _chances(G)[: t + 1].sum()


def mean_record(t, gamma, eps):
    if t < 2000:
        return _forward(t, gamma, eps)
    # The Gaver-Stehfest inversion, which needs real z alone.
    k = np.arange(1, 11)
    z = np.exp(-k * math.log(2) / t)
    total = sum(itertools.takewhile(lambda H: H[0] > 1e-13, _passages(z, gamma, eps)))
    return total / k @ [_stehfest_weight(int(one), 5) for one in k]


def growth_law(gamma, eps):
    length = 1 + mean_journey(3000, eps)
    # Read off the power and the factor of the mean wait at an enormous record.
    waits = [1 + length * j**-gamma for j in (1e60, 1e70)]
    power = math.log10(waits[1] / waits[0]) / 10
    factor = waits[0] / 1e60**power / (power + 1)
    return factor ** (-1 / (power + 1)), 1 / (power + 1)


MISTAKES = [
    ("q1", "eps * z * (1", "eps * (1"),
    ("q1", "G(quiet) + eps", "G(z) + eps"),
    ("q1", "G(1 - eps)) / eps", "G(1 - eps)) * (1 - eps) / eps"),
    ("q2", "np.arccosh(1 / quiet)", "np.arccosh(1 / z)"),
    ("q2", "np.tanh(y * theta)", "1"),
    ("q2", "np.tanh(y * theta)", "np.sinh(y * theta) / np.cosh(y * theta)"),
    ("q2", "return (1 - phi) / recall", "return 1 + (1 - phi) / recall"),
    ("q3", "np.arange(1.0, y)", "np.arange(1.0, y + 1)"),
    ("q3", "lazy = z * ", "lazy = "),
    ("q3", "return z * ", "return "),
    ("q4", "(1 - G(z))", "(1 - z * G(z))"),
    ("q4", "(1 - G(z))", "G(z)"),
    ("q4", "kappa = 10", "kappa = 3"),
    ("q4", "kappa = 10", "kappa = 35"),
    ("q5", "sums = np.exp(kappa)", "sums = 2 * np.exp(kappa)"),
    ("q5", "H = total = z", "H, total = z, 0"),
    ("q5", "range(15)", "range(0)"),
    ("q5", "(1 + z * (1 - phi)", "(z * (1 - phi)"),
    ("q6", "length = 1 + ", "length = "),
    ("q6", "1 + (1 - np.exp(-theta)) / recall", "np.sqrt(2 / recall)"),
    ("q6", "1 / (1 + length)", "1 / length"),
]
