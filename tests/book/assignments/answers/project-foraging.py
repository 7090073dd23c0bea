"""The project: a second set of right answers, an exact law, and typical mistakes."""

import math
from collections import Counter

import numpy as np
from scipy import stats


def _law(food, gamma, deadline, *_):
    law, found = {(0, 0): 1.0}, []
    for _ in range(deadline):
        old, law = law, Counter()
        for (x, y), mass in old.items():
            for new in (x - 1, x + 1):
                odds = y**gamma if abs(x) == y > 0 else 1
                chance = (odds if abs(new) > y else 1) / (1 + odds)
                law[new, max(y, abs(new))] += mass * chance
        found.append(sum(law.pop(state) for state in list(law) if state[0] == food))
    return np.array([*range(1, deadline + 1), math.inf]), np.array(
        [*found, law.total()]
    )


def search(food, gamma, deadline, n_walkers, rng):
    times, masses = _law(food, gamma, deadline)
    return rng.choice(times, n_walkers, p=masses).tolist()


def success_rate(times, deadline):
    found = [float(t <= deadline) for t in times]
    return [sum(found) / len(found), stats.sem(found, ddof=0)]


def stage(y, food, gamma):
    """Solve the walk on the positions -y, ..., food - 1 as a linear system."""
    size, p = y + food, 1 / (1 + y**-gamma)
    steps = (np.eye(size, k=1) + np.eye(size, k=-1)) / 2
    steps[0, 1] = 1 - p
    visits = np.linalg.inv(np.eye(size) - steps)[0]
    return np.array([visits[0] * p, visits.sum()])


def never_finds(food, gamma):
    terms = (math.log1p(y**-gamma / (y + food)) for y in range(food, 200_000))
    return math.exp(-math.fsum(terms)) / 2 if gamma > 0 else 0


def mean_time(food, gamma):
    """Work inward from a record so large that he never reaches it."""
    if gamma >= 0:
        return np.inf
    left = 0
    for y in range(10_000, food - 1, -1):
        p = 1 / (1 + y**-gamma)
        left = (p * (1 + left) + (1 - p) * (y + food)) / (p + (1 - p) / (y + food))
    return food + 2 * np.sum(np.arange(food) ** (1.0 - gamma)) + left / 2


EXACT_LAWS = {"search": _law}

MISTAKES = [
    ("q1", "x != food", "abs(x) != food"),
    ("q1", "range(1, deadline + 1)", "range(1, deadline)"),
    ("q1", "np.sign(x)", "1"),
    ("q2", "<= deadline", "< deadline"),
    ("q2", "np.mean(times <=", "np.mean(times[times < math.inf] <="),
    ("q3", "(1 - p) * width", "(1 - p) * (width - 1)"),
    ("q3", "y + food", "2 * y"),
    ("q4", "0.5 * ", ""),
    ("q4", "gamma <= 0", "gamma < 0"),
    ("q5", "range(1, food)", "range(1, food + 1)"),
    ("q5", "food, 0.5", "food, 1.0"),
]
