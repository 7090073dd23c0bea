"""Estimate, from the rule alone, what the sampler will cost."""

import math

import numpy as np

from ...model import Walker
from ..survey import survey

_SECONDS_PER_JOURNEY = 1e-8
_SECONDS_PER_HOP = 3e-8


def typical_walker(
    walker: Walker, t: int, radius: int, n_times: int
) -> tuple[float, float]:
    """The record at time ``t``, and the seconds that ``sample`` takes to get there.

    There are q/p lazy journeys at record y, of mean length 2y. But k journeys seldom
    take much more than k² steps, however far away the other frontier is.
    """
    record = journeys = mean = lazy = seconds = 0.0
    for y, count, p, q in survey(walker, t):
        odds = q / np.maximum(p, 1e-30)
        ks = journeys + (count * odds).cumsum()
        means = mean + (count * odds * 2 * y).cumsum()
        lazies = np.minimum(np.minimum(ks**2 + ks, means), t)
        reached = int(np.searchsorted(y + count + lazies, t)) + 1
        y, count, p, odds = (a[:reached] for a in (y, count, p, odds))
        spent = np.diff(lazies[:reached], prepend=lazy)
        turns = np.minimum(count * odds, spent / (2 * y) + np.sqrt(spent))
        # Hops are no wider than the envelope or the radius. Bold steps come in runs.
        hops = spent * (15 / (y + 8) ** 2 + 4 / radius**2) + 2 * p * turns
        hops += count / np.where(p > 0.75, 1 + y / 16, 1)
        seconds += _SECONDS_PER_JOURNEY * turns.sum() + _SECONDS_PER_HOP * hops.sum()
        record, journeys, mean, lazy = y[-1] + count[-1], ks[-1], means[-1], lazies[-1]
        if reached <= len(ks):
            break
    # The hops shrink as each of the times comes near.
    seconds += _SECONDS_PER_HOP * n_times * (1 + math.log10(1 + t / (n_times + 1)))
    return float(record), float(seconds)
