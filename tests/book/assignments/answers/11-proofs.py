"""Assignment 11: a second set of right answers, and typical mistakes."""

from decimal import Decimal, localcontext

import numpy as np


def _moments(n, gamma):
    """The delay's mean and variance, by first-step analysis at each record."""
    mean = variance = Decimal(0)
    for j in (Decimal(2) ** i for i in range(n)):
        r = j ** Decimal(-gamma)
        journey, journey_square = 2 * j, 4 * j * (2 * j * j + 1) / 3
        wait = r * journey
        mean += wait
        variance += r * (journey_square + 2 * journey * wait) - wait**2
    return mean, variance


def delay_moments(n, gamma):
    return [float(moment) for moment in _moments(n, gamma)]


def scatter_limit(gamma):
    mean, variance = _moments(600, gamma)
    return float(variance.sqrt() / mean)


def scaled_transform(s, n, gamma):
    """From the generating function of one journey, with no tanh, to 120 digits."""
    with localcontext(prec=120):
        z = (-Decimal(s) / 2 ** (Decimal(1 - gamma) * n)).exp()
        root, result = (1 - (1 - z * z).sqrt()) / z, 1
        for j in (2**i for i in range(n)):
            journey = z * (root + root ** (2 * j - 1)) / (1 + root ** (2 * j))
            p = 1 / (1 + j ** Decimal(-gamma))
            result *= p / (1 - (1 - p) * journey)
        return float(result)


def limit_transform(s, gamma):
    """By Euler's series for the product."""
    b, term, total = 2 ** (1 - gamma), 1, 1
    for k in range(1, 30):
        term = term * 2 * s / (b**k - 1)
        total = total + term
    return 1 / total


def _below(u, gamma):
    """P(U <= u), by inverting the transform on Talbot's contour."""
    angle = np.pi * np.arange(1, 20) / 20
    cot, radius = 1 / np.tan(angle), 8 / u
    s = radius * np.append(1, angle * (cot + 1j))
    weight = np.append(0.5, 1 + 1j * (angle + (angle * cot - 1) * cot))
    terms = weight * np.exp(u * s) * limit_transform(s, gamma) / s
    return radius / 20 * terms.real.sum()


def limit_tail(u, gamma):
    return 1 - _below(u, gamma)


def mean_factor(c, gamma):
    """Summed by parts: 2**N is the sum of 2**(k - 1) over k <= N."""
    b = 2 ** (1 - gamma)
    total = sum(2.0 ** (k - 1) * _below(c * b**-k, gamma) for k in range(-30, 10))
    return total / c ** (1 / (1 - gamma))


EXACT_LAWS = {}

MISTAKES = [
    ("q1", "records(n)", "records(n + 1)"),
    ("q1", "from_lengths + from_number", "from_number"),
    ("q1", "r * (1 + r)", "r"),
    ("q1", "math.sqrt((b - 1) / (b + 1))", "(b - 1) / (b + 1)"),
    ("q3", "-math.expm1(-2 * lam)", "1 - math.exp(-2 * lam)"),
    ("q3", "np.tanh(j * math.atanh(tanh))", "j * tanh"),
    ("q3", "np.arange(1.0, 40)", "np.arange(0.0, 40)"),
    ("q3", "np.arange(1.0, 40)", "np.arange(1.0, 10)"),
    ("q6", "-u / m", "-u * m"),
    ("q6", "k[:-1]", "k[1:]"),
    ("q6", "np.arange(-10.0, 12)", "np.arange(0.0, 12)"),
    ("q6", "c ** (-1 / (1 - gamma)) * ", ""),
]
