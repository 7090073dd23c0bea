"""What the engines are measured against: the obvious code, with no tuning."""

from typing import Any

import numpy as np
from numba import njit

from btrw_helpers._checks import Floats, Integers


@njit(cache=True)
def triple_loop(p: Floats, t: int) -> float:
    """⟨y⟩ from the paper's equations: a loop each over time, record and position."""
    now, later = np.zeros((t + 2, t + 2)), np.zeros((t + 2, t + 2))
    now[1, 1] = 0.5
    for s in range(1, t):
        later[1, 0] = 2 * (1 - p[1]) * now[1, 1]
        later[1, 1] = 0.5 * now[1, 0]
        for y in range(2, s + 2):
            later[y, 0] = now[y, 1]
            for x in range(1, y - 1):
                later[y, x] = 0.5 * now[y, x + 1] + 0.5 * now[y, x - 1]
            later[y, y - 1] = (1 - p[y]) * now[y, y] + 0.5 * now[y, y - 2]
            later[y, y] = p[y - 1] * now[y - 1, y - 1] + 0.5 * now[y, y - 1]
        now, later = later, now
    mean = 0.0
    for y in range(1, t + 1):
        mean += y * (2 * now[y].sum() - now[y, 0])
    return mean


@njit(cache=True)
def step_loop(p: Floats, t: int, n_walkers: int, rng: Any) -> Integers:
    """Final records, at one draw a step, with p(y) from a table."""
    records = np.empty(n_walkers, np.int64)
    for i in range(n_walkers):
        x = y = 0
        for _ in range(t):
            right = 0.5
            if abs(x) == y:
                right = p[y] if x > 0 else 1 - p[y]
            x += 1 if rng.random() < right else -1
            y = max(y, abs(x))
        records[i] = y
    return records
