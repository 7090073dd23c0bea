"""The inner loops of the two simulators.

Every walker has his own stream of random numbers, so it does not matter which thread
moves him. A kernel stops when it has used its budget of moves, or needs q(y) at a
record that it has not been given. It leaves its place in ``cursor``, and goes on from
there. So the caller can draw a progress bar, and hear an interrupt, between calls.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Floats, Integers
from ..jit import kernel
from .hops import EDGE_RADIUS, Hops

# The entries of a cursor.
WALKER, COLUMN, TIME, POSITION, RECORD = range(5)

_LOG2 = np.array([max(n.bit_length() - 1, 0) for n in range(257)], dtype=np.int8)


@kernel()
def _draw(state: np.uint64) -> tuple[np.uint64, float]:
    """The next state of a SplitMix64 generator, and a uniform number in [0, 1)."""
    z = state = state + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z = z ^ (z >> np.uint64(31))
    return state, np.int64(z >> np.uint64(11)) * 2.0**-53


@kernel()
def step(
    cursor: Integers,
    states: NDArray[np.uint64],
    xs: Integers,
    ys: Integers,
    budget: int,
    q: Floats,
) -> None:
    """Fill ``xs`` and ``ys`` with whole paths, at one draw a step."""
    i, t, x, y = cursor[WALKER], cursor[TIME], cursor[POSITION], cursor[RECORD]
    last = xs.shape[1] - 1
    while i < len(states) and budget > 0 and y < len(q):
        state = states[i]
        while t < last and budget > 0 and y < len(q):
            state, u = _draw(state)
            left = 0.5
            if abs(x) == y:
                left = q[y] if x > 0 else 1 - q[y]
            x += 1 - 2 * int(u < left)
            y = max(y, abs(x))
            t += 1
            xs[i, t], ys[i, t] = x, y
            budget -= 1
        states[i] = state
        if t == last:
            i, t, x, y = i + 1, 0, 0, 0
    cursor[WALKER], cursor[TIME], cursor[POSITION], cursor[RECORD] = i, t, x, y


class Bands(NamedTuple):
    """q(y), the chance of turning back, with bounds that nearly always spare its cost.

    For ``edges[b] <= y < edges[b + 1]``, it lies between ``low[b]`` and ``high[b]``,
    and ``scale[b]`` is 1 / log(1 - high[b]). Its exact value is ``table[y]``, or comes
    from ``gamma`` if the table is empty.
    """

    edges: Integers
    low: Floats
    high: Floats
    scale: Floats
    table: Floats
    gamma: float


@kernel()
def _level(room: int, steps: int) -> int:
    """n for the widest hop, of radius 2ⁿ, that fits in ``room`` and in ``steps``."""
    level = int(_LOG2[room])
    while level > 0 and 1 << 2 * level > steps:
        level -= 1
    return level


@kernel()
def _outcome(place: float, first: int, keep: Floats) -> np.uint64:
    """The outcome at a uniformly random ``place`` among the slots from ``first`` on."""
    whole = int(place)
    slot = np.uint64(first + whole)  # Unsigned, to spare a test for a negative index.
    return slot + slot + np.uint64(place - whole >= keep[slot])


@kernel(error_model="numpy")
def leap(
    cursor: Integers,
    states: NDArray[np.uint64],
    xs: Integers,
    ys: Integers,
    budget: int,
    bands: Bands,
    times: Integers,
    hops: Hops,
) -> None:
    """Fill ``xs`` and ``ys`` at the increasing ``times``, with many steps a draw."""
    edges, low, high, scale, table, gamma = bands
    first, keep, duration, shift = hops
    widest = 1 << (len(first) // 2 - 1)
    i, column = cursor[WALKER], cursor[COLUMN]
    t, x, y = cursor[TIME], cursor[POSITION], cursor[RECORD]
    band = 0
    state = states[i]
    while budget > 0:
        budget -= 1
        until = times[column]
        if t == until:
            xs[i, column], ys[i, column] = x, y
            column += 1
            if column == len(times):
                i, column, t, x, y, band = i + 1, 0, 0, 0, 0, 0
                if i == len(states):
                    break
                state = states[i]
            continue
        if y >= edges[-1]:
            break
        state, u = _draw(state)
        if y == 0:
            t, x, y = 1, 1 - 2 * int(u < 0.5), 1
            continue

        # Inside the envelope: the widest hop that cannot pass the frontier.
        if abs(x) < y:
            law = 2 * _level(min(y - abs(x), widest), until - t)
            hop = _outcome(u * (first[law + 1] - first[law]), first[law], keep)
            t, x = t + int(duration[hop]), x + int(shift[hop])
            continue

        # At the frontier. A step back is followed by a hop from the edge, which is sure
        # to end in time if the step is taken before `latest`.
        side = 1 if x > 0 else -1
        while y >= edges[band + 1]:
            band += 1
        level = _level(min(y, widest, EDGE_RADIUS), until - t - 1)
        latest = until - (1 << 2 * level)
        start, slots = first[2 * level + 1], first[2 * level + 2] - first[2 * level + 1]

        if high[band] < 0.25:
            # Bold. Skip the geometric number of steps for which u >= high: he surely
            # takes them outward. The next has u uniform below high.
            most = min(edges[band + 1] - y, until - t)
            run = math.log(1 - u) * scale[band]
            ahead = int(run) if run < most else most
            t, x, y = t + ahead, x + side * ahead, y + ahead
            if ahead == most:
                continue
            state, u = _draw(state)
            u *= high[band]
        else:
            # Timorous. While u < low he surely turns back, and u / low is uniform, so
            # it picks the hop too. Most hops bring him straight back to the frontier.
            # The factor just below 1 keeps rounding from passing the last slot.
            sure, depth = low[band], 0
            stretch = slots / sure * (1 - 2.0**-51) if u < sure else 0.0
            while u < sure and t < latest:
                budget -= 1
                hop = _outcome(u * stretch, start, keep)
                t, depth = t + 1 + int(duration[hop]), 1 + int(shift[hop])
                if depth or t == until:
                    break
                state, u = _draw(state)
            if depth or t == until:
                x -= side * depth
                continue

        turns = u < low[band]
        if not turns and u < high[band]:
            turns = u < (table[y] if len(table) else 1 / (1 + float(y) ** gamma))
        if not turns:
            t, x, y = t + 1, x + side, y + 1
        elif t >= latest:
            t, x = t + 1, x - side
        else:
            state, u = _draw(state)
            hop = _outcome(u * slots, start, keep)
            t, x = t + 1 + int(duration[hop]), x - side * (1 + int(shift[hop]))
    if i < len(states):
        states[i] = state
    cursor[WALKER], cursor[COLUMN] = i, column
    cursor[TIME], cursor[POSITION], cursor[RECORD] = t, x, y
