"""Assignment 2: a second set of right answers, an exact law, and typical mistakes."""

import itertools

import numpy as np
from scipy import special, stats


def _tails(y, gamma, n):
    """The chances of at least 0, 1, ..., n steps."""
    odds_against = np.arange(1, n + 1) / np.arange(y, y + n, dtype=float) ** gamma
    return np.exp(-np.cumsum(np.log1p([0, *odds_against])))


def _law(k, gamma, *_):
    top = 300  # The tests ask about far smaller records, so lump the rest here.
    jump = np.zeros((top + 1, top + 1))
    for y in range(1, top + 1):
        jump[y, y:] = -np.diff(_tails(y, gamma, top - y), append=0)
    return np.arange(top + 1), np.linalg.matrix_power(jump, k)[1]


def fatigue(path):
    record = np.maximum.accumulate(np.abs(path)).clip(min=1)
    return tuple(
        itertools.accumulate(np.diff(record), lambda s, up: (s + 1) * up, initial=0)
    )


def tail(n, y, gamma):
    return _tails(y, gamma, n)[-1]


def mean_length(y, gamma):
    return -np.diff(_tails(y, gamma, 20_000)) @ np.arange(20_000)


def record_after(k, gamma, n_walkers, rng):
    records, masses = _law(k, gamma)
    return rng.choice(records, n_walkers, p=masses).astype(float)


def far_tail(n, y, gamma):
    return np.exp(-n * (n + 1) / 2 / (y + 2 * n / 3) ** gamma)


def far_mean(y, gamma):
    return stats.rayleigh.mean(scale=y ** (gamma / 2)) - 0.5


def escape_chance(y, gamma):
    if gamma <= 2:
        return 0
    n = 20_000
    rest = special.zeta(gamma - 1, y + n) + (1 - y) * special.zeta(gamma, y + n)
    return tail(n, y, gamma) / np.exp(rest)


EXACT_LAWS = {"record_after": _law}

MISTAKES = [
    ("q1", "[], 1, 0", "[], 0, 0"),
    ("q1", "abs(x) > record", "abs(x) >= record"),
    ("q1", "abs(x)", "x"),
    ("q2", "np.arange(n)", "np.arange(n + 1)"),
    ("q2", "y + s, s", "y, s"),
    ("q2", "y + s, s", "y + s, 0"),
    ("q3", "0.0, 1.0, 0", "1.0, 1.0, 0"),
    ("q3", "term > 1e-13 * total", "s < 1000"),
    ("q4", "range(k)", "range(k + 1)"),
    ("q4", "y[going], s,", "y[going], s + 1,"),
    ("q4", "y[going], s,", "y[going] - s, s,"),
    ("q4", "s, gamma)]", "s, -gamma)]"),
    ("q5", "(2 * y**gamma)", "y**gamma"),
    ("q5", "y**gamma", "y"),
    ("q6", "gamma <= 2", "gamma <= 1"),
    ("q6", "-head - rest", "-head"),
    ("q6", "-head - rest", "-head + rest"),
]
