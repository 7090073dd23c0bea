"""Assignment 4: a second set of right answers, an exact law, and typical mistakes."""

from decimal import Decimal, localcontext

import numpy as np
from scipy import stats


def _stays(y, gamma):
    """The first two moments of the time at each record, by first-step analysis."""
    j = np.arange(1, y, dtype=float)
    p, q = 1 / (1 + j**-gamma), 1 / (1 + j**gamma)
    trip, trip_square = 1 + j**2, 1 + 2 * j**2 + (5 * j**4 - 2 * j**2) / 3
    mean = (p + q * trip) / p
    return mean, (p + q * (trip_square + 2 * trip * mean)) / p


def _power(size):
    """The power of y with which size(y) grows, read off at enormous y."""
    with localcontext(prec=60):
        return float(
            (size(Decimal(10) ** 900) / size(Decimal(10) ** 800)).log10() / 100
        )


def _law(k, alpha, *_):
    top = 2000  # The tests ask about smaller totals, so lump the rest here.
    one = np.append(0, -np.diff(np.arange(1.0, top + 1) ** -alpha))
    law = np.ones(1)
    for _ in range(k):
        law = np.convolve(law, one)[:top]
    return np.arange(top + 1), np.append(law, 1 - law.sum())


def mean_arrival(y, gamma):
    return sum(_stays(y, gamma)[0], start=1)


def growth_law(gamma):
    power = _power(lambda y: y * (1 + y ** Decimal(-gamma) * (1 + y * y)))
    return np.array([(1 / power) ** (-1 / power), 1 / power])


def arrival_variance(y, gamma):
    mean, square = _stays(y, gamma)
    return (square - mean**2).sum()


def spread_exponent(gamma):
    def relative_spread(y):
        retreats = y ** Decimal(-gamma)
        return (y**5 * (retreats + retreats**2)).sqrt() / (y**3 * retreats)

    return -_power(relative_spread)


def total_sleep(k, alpha, n_walkers, rng):
    return [sum(int(w) + 1 for w in rng.pareto(alpha, k)) for _ in range(n_walkers)]


def longest_chance(n, k, alpha):
    with localcontext(prec=60):
        return (1 - Decimal(n + 1) ** Decimal(-alpha)) ** k


def longest_limit(u, alpha):
    return [1 / alpha, stats.invweibull.cdf(u, alpha)]


def critical_alpha(gamma):
    return 1 - 2 / (3 - gamma)


def exponent(gamma, alpha):
    def time(y):
        retreats = y ** Decimal(1 - gamma)
        return y + (retreats * y * y + retreats ** Decimal(1 / alpha)) * (gamma < 1)

    return 1 / _power(time)


EXACT_LAWS = {"total_sleep": _law}

MISTAKES = [
    ("q1", "np.arange(1.0, y)", "np.arange(1.0, y + 1)"),
    ("q1", "1 / p_outward(j, gamma) - 1", "j**gamma"),
    ("q1", "(1 + j**2)", "j**2"),
    ("q2", "3 - gamma", "2 - gamma"),
    ("q2", "(3 - gamma) ** nu", "(3 - gamma) ** -nu"),
    ("q3", "from_walks + from_number", "from_walks"),
    ("q3", "max(gamma, 0)", "gamma"),
    ("q4", "np.floor", "np.ceil"),
    ("q4", "-1 / alpha", "-alpha"),
    ("q4", "rng.random((n_walkers, k))", "rng.random((n_walkers, 1)).repeat(k, 1)"),
    ("q5", "n + 1.0", "n + 1e-9"),
    ("q5", "math.log1p(-", "math.log(1 - "),
    ("q5", "u**-alpha", "u**alpha"),
    ("q6", "min(", "max("),
    ("q6", "gamma > 1", "gamma >= 3"),
]
