"""Assignment 5: a second set of right answers, and typical mistakes."""

import functools
from collections import defaultdict

import numpy as np
from scipy.special import gammaln, softmax


def moves(state, gamma, eps):
    x, y = state
    result = defaultdict(float)
    for new in (x - 1, x + 1):
        chance = 0.5
        if abs(x) == y > 0:
            chance = (y**gamma if abs(new) > y else 1) / (1 + y**gamma)
        result[new, abs(new)] += chance * (eps if abs(new) < y else 1)
        if abs(new) < y and eps < 1:
            result[new, y] += chance * (1 - eps)
    return result


def evolve(law, rule, t):
    if t == 0:
        return dict(law)
    result = defaultdict(float)
    for state, mass in evolve(law, rule, t - 1).items():
        for new, chance in rule(state).items():
            result[new] += mass * chance
    return result


def solve(gamma, eps, t):
    table = [[0] * (t + 1) for _ in range(t + 1)]
    for (x, y), mass in evolve({(0, 0): 1}, lambda s: moves(s, gamma, eps), t).items():
        table[abs(x)][y] += mass
    return table


def changes(P, gamma, eps):
    def measure(d, y):
        return np.array([d == y, y - d, y])

    return sum(
        P[d, y] * chance * (measure(abs(x), record) - measure(d, y))
        for d, y in np.argwhere(P).tolist()
        for (x, record), chance in moves((d, y), gamma, eps).items()
    )


def reached(distance, gamma, eps, t):
    @functools.cache
    def rule(state):
        return {state: 1} if abs(state[0]) == distance else moves(state, gamma, eps)

    law = evolve({(0, 0): 1}, rule, t)
    return sum(mass for (x, _), mass in law.items() if abs(x) == distance)


def time_share(d, gamma):
    j = np.arange(1.0, 2000)
    return softmax([0, *(np.log1p(j**gamma) + gamma * gammaln(j))])[d]


EXACT_LAWS = {}

MISTAKES = [
    ("q1", "result.get((new, record), 0) + ", ""),
    ("q1", "if x > 0", "if True"),
    ("q1", "(abs(new), eps)", "(abs(x), eps)"),
    ("q2", "range(t)", "range(t + 1)"),
    ("q2", "later = {}", "later = dict(law)"),
    ("q2", "law = later", "law.clear(); law.update(later)"),
    ("q3", "away[0] = 1", "away[0, 0] = 1"),
    ("q3", "p_outward(k, gamma)", "p_outward(k + 1, gamma)"),
    ("q3", "p_outward(k, gamma)", "p_outward(k, -gamma)"),
    ("q3", "law[0, 0] = 1", "law[0, 0], eps = 1, 0"),
    ("q3", "return law", "return law.T"),
    ("q4", "rise - eps * moved_depth", "rise + eps * moved_depth"),
    ("q4", "rise - eps * moved_depth", "rise - eps * depth"),
    ("q4", " + P[0, 1:2].sum()", ""),
    ("q4", "P[0, 0] + ", "P[0, 0] / 2 + "),
    ("q5", "range(t)", "range(t - 1)"),
    ("q5", "new == distance", "new == distance + 1"),
    ("q5", "(new, eps)", "(max(y, new), eps)"),
    ("q6", "[1.0], 1.0", "[1.0], 0.5"),
    ("q6", "weights[-1] > 1e-16", "len(weights) < 30"),
]
