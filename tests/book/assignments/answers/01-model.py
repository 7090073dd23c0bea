"""Assignment 1: a second set of right answers, an exact law, and typical mistakes."""

import itertools
import random
from collections import Counter

import numpy as np


def _next_states(x, low, high, gamma_left, gamma_right):
    odds_right = 1.0
    if 0 < x == high:
        odds_right = float(x) ** gamma_right
    if 0 > x == low:
        odds_right = float(-x) ** -gamma_left
    return {
        (x + 1, low, max(high, x + 1)): odds_right / (1 + odds_right),
        (x - 1, min(low, x - 1), high): 1 / (1 + odds_right),
    }


def _law(gamma_left, gamma_right, t, *_):
    law = {(0, 0, 0): 1.0}
    for _ in range(t):
        old, law = law, Counter()
        for state, mass in old.items():
            for new, chance in _next_states(*state, gamma_left, gamma_right).items():
                law[new] += mass * chance
    return (np.array(list(law)) * [1, -1, 1]).T, np.array(list(law.values()))


def records(path):
    lows, highs = (itertools.accumulate(path, pick) for pick in (min, max))
    return [[-low for low in lows], list(highs)]


def path_probability(path, gamma_left, gamma_right):
    states = [(x, min(path[: s + 1]), max(path[: s + 1])) for s, x in enumerate(path)]
    return (path[0] == 0) * np.prod(
        [
            _next_states(*old, gamma_left, gamma_right).get(new, 0)
            for old, new in itertools.pairwise(states)
        ]
    )


def two_histories(x, y):
    d = abs(x)
    familiar = [1] * y + [-1] * (y - d) + [-1, 1] * (d + 1)
    new_ground = [-1, 1] + [-1] * y + [1] * (y + d)
    return np.sign(x) * np.cumsum([[0, *familiar], [0, *new_ground]], axis=1)


def mean_position(gamma_left, gamma_right, t):
    states, masses = _law(gamma_left, gamma_right, t)
    return states[0] @ masses


def simulate(gamma_left, gamma_right, t, n_walkers, rng):
    coin = random.Random(int(rng.integers(2**32)))
    ends = []
    for _ in range(n_walkers):
        state = (0, 0, 0)
        for _ in range(t):
            (up, chance), (down, _) = _next_states(
                *state, gamma_left, gamma_right
            ).items()
            state = up if coin.random() < chance else down
        ends.append((state[0], -state[1], state[2]))
    return tuple(zip(*ends, strict=True))


def exponents(times, x):
    u = np.log(times) - np.log(times).mean()
    sizes = np.linalg.norm(x, axis=0), np.std(x, axis=0, ddof=1)
    return [u @ np.log(size) / (u @ u) for size in sizes]


EXACT_LAWS = {"simulate": _law}

# The question, a piece of its model answer, and what a student might write instead.
MISTAKES = [
    ("q1", "np.maximum.accumulate(-x)", "np.minimum.accumulate(x)"),
    ("q1", "np.asarray(path)", "np.asarray(path)[1:]"),
    ("q2", "1 - p_outward(left,", "p_outward(left,"),
    ("q2", "p_outward(right,", "p_outward(right + 1,"),
    ("q2", "max(left, -x), max(right, x)", "[max(left, abs(x))] * 2"),
    ("q2", "abs(step) != 1", "abs(step) > 1"),
    ("q3", "[0, 1] * d", "[0, 1] * (d - 1)"),
    ("q3", "1 if x > 0 else -1", "1"),
    ("q4", "mean_from(0, 0, 0, t)", "mean_from(0, 0, 0, t + 1)"),
    ("q4", "max(left, 1 - x)", "max(left, 1 - x, right)"),
    ("q5", "range(t)", "range(t - 1)"),
    ("q5", "1 - p_outward(left,", "p_outward(left,"),
    ("q5", "x == -left,", "x == -np.maximum(left, right),"),
    ("q5", "rng.random(n_walkers)", "rng.random()"),
    ("q5", "return x, left, right", "return x, right, left"),
    ("q6", "home / 2, spread / 2", "home, spread"),
    ("q6", "np.mean(x**2, axis=0)", "np.mean(abs(x), axis=0) ** 2"),
]
