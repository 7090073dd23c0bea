"""Judge a custom rule only at the records that the walker can reach.

The engines ask about records in batches, and so look beyond where he gets to. He cannot
pass a wall, where p = 0, and he sets at most one record a step. A rule may fail there.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from .._checks import Floats
from ..model import Walker, _apply, _require_repeatable

_BATCH = 2**16
_SEARCHED = 2**20  # records that are searched for a wall, one by one


def within_reach(walker: Walker, last: float = math.inf, first: float = 1) -> Walker:
    """The same walker, for one job that takes him from record ``first`` to ``last``."""
    return walker if walker._rule is None else _Confined(walker._rule, first, last)


def for_steps(walker: Walker, t: int) -> Walker:
    """The same walker, for t steps. He takes the last from record t - 1 at most."""
    return within_reach(walker, t - 1)


class _Confined(Walker):
    """Once the rule has failed out of reach, its value at the edge stands in for it."""

    __slots__ = ("_edge", "_first", "_last")

    def __init__(self, rule: Callable[[Any], Any], first: float, last: float) -> None:
        self._gamma, self._rule = None, rule
        self._first, self._last, self._edge = first, max(first, last), math.inf

    def _ask(self, rule: Callable[[Any], Any], records: Floats) -> Floats:
        while True:
            asked = np.minimum(records, self._edge)
            try:
                p = _apply(rule, asked)
            except (ValueError, TypeError) as error:
                failure = error
            else:
                _require_repeatable(rule, asked, p)
                return p
            top = asked.max()
            edge = self._last if top > self._last else _wall(rule, self._first, top)
            if edge >= top:
                raise failure
            self._edge = edge


def _wall(rule: Callable[[Any], Any], first: float, top: float) -> float:
    """A wall below ``top``, or infinity. If the rule fails before one, it raises."""
    stop = min(top, first + _SEARCHED)
    for start in np.arange(first, stop, _BATCH, dtype=float):
        wall = _first_wall(rule, np.arange(start, min(start + _BATCH, stop)))
        if wall < math.inf:
            return wall
    # Farther out, look only just before a record where the rule begins to fail.
    good, bad = int(stop), int(top)
    while bad - good > 1:
        middle = (good + bad) // 2
        fails = _attempt(rule, np.array([float(middle)])) is None
        good, bad = (good, middle) if fails else (middle, bad)
    return _first_wall(rule, np.arange(max(stop, bad - _BATCH), bad, dtype=float))


def _first_wall(rule: Callable[[Any], Any], records: Floats) -> float:
    p = _attempt(rule, records) if len(records) > 1 else _apply(rule, records)
    if p is not None:
        return float(records[p == 0].min(initial=math.inf))
    lower, upper = np.array_split(records, 2)
    wall = _first_wall(rule, lower)
    return wall if wall < math.inf else _first_wall(rule, upper)


def _attempt(rule: Callable[[Any], Any], records: Floats) -> Floats | None:
    with suppress(ValueError, TypeError):
        return _apply(rule, records)
    return None
