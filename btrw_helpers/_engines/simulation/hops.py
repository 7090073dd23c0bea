"""Tables that turn one random number into many fair steps.

A *hop* of radius R is a fair walk on 0, 1, ..., 2R, stopped when it reaches either end
or has taken R² steps. It starts in the middle, or one step from an end. The joint law
of its duration and its shift comes from the forward equation, so a hop is exact.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Floats, Integers

# Most hops from the frontier are short, so a wider table would only crowd the cache.
EDGE_RADIUS = 64


class Hops(NamedTuple):
    """The laws of all hops, end to end, in the form of the alias method.

    Law ``2 n`` has radius 2ⁿ and starts in the middle. Law ``2 n + 1`` starts one step
    from an end. A law has equally likely slots, from ``first[law]`` to the next law's.
    Slot ``s`` gives outcome ``2 s`` with probability ``keep[s]``, or else ``2 s + 1``.
    """

    first: Integers
    keep: Floats
    duration: NDArray[np.int32]
    shift: NDArray[np.int16]


def widest(t: int) -> int:
    """The radius of the widest hop whose table is worth making for ``t`` steps."""
    return min(1 << (t.bit_length() - 1) // 2, 128 if t < 2**22 else 256)


@cache
def tables(radius: int) -> Hops:
    """Every law up to this radius, which is a power of two."""
    laws = []
    for r in (2**n for n in range(radius.bit_length())):
        laws += [_law(r, r), _law(min(r, EDGE_RADIUS), 1)]
    keep, duration, shift = map(np.concatenate, zip(*laws, strict=True))
    first = np.cumsum([0] + [len(law[0]) for law in laws])
    return Hops(first, keep, duration.astype(np.int32), shift.astype(np.int16))


@cache
def _law(radius: int, start: int) -> tuple[Floats, Integers, Integers]:
    """``keep``, ``duration`` and ``shift`` for one law."""
    longest, far = radius**2, 2 * radius
    mass, exits = np.zeros(far + 1), np.zeros((2, longest))
    mass[start] = 1
    inside, below, above = mass[1:-1], mass[:-2], mass[2:]
    for n in range(longest):
        exits[0, n], exits[1, n] = inside[0] / 2, inside[-1] / 2
        np.multiply(below + above, 0.5, out=inside)
    steps = np.arange(1, longest + 1)
    chance = np.r_[exits.ravel(), mass]
    duration = np.r_[steps, steps, np.full(far + 1, longest)]
    end = np.r_[np.repeat([0, far], longest), : far + 1]
    possible = np.flatnonzero(chance)
    keep, other = _alias(chance[possible])
    outcomes = np.c_[possible, possible[other]].ravel()
    return keep, duration[outcomes], end[outcomes] - start


def _alias(chance: Floats) -> tuple[Floats, Integers]:
    """Top up each slot that is less than full from one that is more than full."""
    keep = (chance * len(chance)).tolist()
    other = list(range(len(keep)))
    poor = [s for s in other if keep[s] < 1]
    rich = [s for s in other if keep[s] >= 1]
    while poor and rich:
        s = poor.pop()
        other[s] = rich[-1]
        keep[rich[-1]] -= 1 - keep[s]
        if keep[rich[-1]] < 1:
            poor.append(rich.pop())
    return np.minimum(keep, 1), np.array(other)
