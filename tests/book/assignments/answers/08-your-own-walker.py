"""Assignment 8: a second set of right answers, an exact law, and typical mistakes."""

import functools
import itertools
import math
import random
from collections import Counter

import numpy as np
from scipy import stats


def _right(x, y, gamma):
    """The chance of a step to the right."""
    if abs(x) < y or x == 0:
        return 0.5
    return 1 / (1 + float(y) ** (-gamma if x > 0 else gamma))


@functools.cache
def _next_states(team, y, gamma):
    chances = [_right(x, y, gamma) for x in team]
    options = [[(x + 1, p), (x - 1, 1 - p)] for x, p in zip(team, chances, strict=True)]
    states = {}
    for moves in itertools.product(*options):
        new, factors = zip(*moves, strict=True)
        states[new, max(y, *map(abs, new))] = math.prod(factors)
    return states


def _advance(law, gamma):
    new = Counter()
    for state, mass in law.items():
        for after, chance in _next_states(*state, gamma).items():
            new[after] += mass * chance
    return new


def _law(gamma, size, t, *_):
    law = {((0,) * size, 0): 1.0}
    for _ in range(t):
        law = _advance(law, gamma)
    return [np.array(part) for part in zip(*law, strict=True)], np.array(
        [*law.values()]
    )


def third_record(gamma, size):
    # Condition on the number of walkers who are at distance 2 after two steps.
    out = np.arange(size + 1)
    chances = stats.binom.pmf(out, size, 0.5)
    back = (1 - _right(2, 2, gamma)) ** out
    return [chances[0], chances[1:] @ back[1:], chances @ (1 - back)]


def simulate(gamma, size, t, n_teams, rng):
    coin = random.Random(int(rng.integers(2**32)))
    teams, records = [], []
    for _ in range(n_teams):
        team, y = [0] * size, 0
        for _ in range(t):
            team = [
                x + (1 if coin.random() < _right(x, y, gamma) else -1) for x in team
            ]
            y = max(y, *map(abs, team))
        teams.append(team)
        records.append(y)
    return teams, records


def pair_arrival(y, gamma):
    law, total = {((0, 0), 0): 1.0}, 0
    while (waiting := sum(law.values())) > 1e-10:
        total += waiting
        moved, law = _advance(law, gamma), Counter()
        for (team, record), mass in moved.items():
            if record < y:
                law[tuple(sorted(map(abs, team))), record] += mass
    return total


def timorous_growth(gamma, size):
    def wait(y):
        # On every other step, a walker in the box is on the frontier with chance 1/y.
        return 2 / -math.expm1(size * math.log1p(-_right(y, y, gamma) / y))

    power = math.log10(wait(1e50) / wait(1e40)) / 10
    factor = wait(1e40) / 1e40**power / (power + 1)
    return factor ** (-1 / (power + 1)), 1 / (power + 1)


def luckiest_gain(gamma, size):
    # The density of the largest, summed on a logarithmic grid.
    v, power = np.exp(np.arange(-20, 3, 0.01)), 1 / (1 - gamma)
    weights = v ** (power + 1) * stats.halfnorm.pdf(v)
    return size * weights @ stats.halfnorm.cdf(v) ** (size - 1) / weights.sum()


def ratio(top, bottom):
    a, b = top.mean(), bottom.mean()
    da, db = (stats.sem(rows.sum(axis=1)) / rows.shape[1] for rows in (top, bottom))
    return a / b, math.hypot(da / b, a * db / b**2)


EXACT_LAWS = {"simulate": _law}

MISTAKES = [
    ("q1", "(1 - first * second) ** size", "1 - size * first * second"),
    ("q1", "(1 - first * second) ** size", "1 - (1 - stays) * second"),
    ("q2", "np.sign(x) * ", ""),
    ("q2", "rng.random(x.shape)", "rng.random(y.shape)"),
    ("q2", "range(t)", "range(t - 1)"),
    ("q2", "np.abs(x).max(axis=1, keepdims=True)", "x.max(axis=1, keepdims=True)"),
    ("q2", "np.abs(x) == y", "np.abs(x) == np.abs(x).max(axis=1, keepdims=True)"),
    ("q2", "(np.abs(x) == y)", "(np.abs(x) == y) * ((np.abs(x) == y).cumsum(1) == 1)"),
    # Strangers: each walker keeps his own record, and the largest is reported.
    (
        "q2",
        "np.abs(x).max(axis=1, keepdims=True))\n    return x, y[:, 0]",
        "np.abs(x))\n    return x, y.max(axis=1)",
    ),
    ("q3", "total, start = 1.0", "total, start = 0.0"),
    ("q3", "[1, *[0.5]", "[0.5, *[0.5]"),
    ("q3", "start[:-1, :-1] = 0", "start = np.diag(np.arange(j + 2) == j + 1) * 1.0"),
    ("q4", "(size * (1 - gamma / 2)) ** nu", "size * (1 - gamma / 2) ** nu"),
    ("q4", "(1 - gamma / 2)", "(2 - gamma)"),
    ("q5", "1 / (1 - gamma)", "1 / (2 - 2 * gamma)"),
    ("q5", "special.erf(v / math.sqrt(2))", "special.ndtr(v)"),
    (
        "q6",
        "np.mean(top, axis=1), np.mean(bottom, axis=1)",
        "top.ravel(), bottom.ravel()",
    ),
    ("q6", "ddof=1", "ddof=0"),
    ("q6", "math.sqrt(sum(squares))", "sum(np.sqrt(squares))"),
]
