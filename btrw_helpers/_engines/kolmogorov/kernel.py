"""The inner loops of the forward equation.

A *row* holds the probabilities of one record ``y`` at one time. Cell ``j`` is the
distance ``|x| = y - 2 j`` at the times ``y + 2 k``, and one less at the times between.
It holds ``2 P(x, y)``, which counts both sides, so the cell at home counts half.

Eight neighbouring records are followed together, as the *lanes* of a block: cell ``j``
of lane ``n`` is stored at ``8 j + n``. The same cell of all eight then fills one cache
line, and a step of the whole block is one long loop. A single row is too short to keep
the processor busy, and its neighbouring cells straddle cache lines.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._checks import Floats, Integers
from ..jit import aligned_zeros, kernel

LANES = 8

# Anything smaller is dropped. That keeps rows short, and denormal numbers away.
TINY = 1e-22


class Block(NamedTuple):
    """Room to work in."""

    rows: Floats  # The block now, and two steps later. They swap places at each step.
    frontier: Floats  # The chance of standing at each lane's frontier.
    seen: Floats  # Each lane's row, when it was last asked for,
    lengths: Integers  # and the number of cells in it.


def block(t: int) -> Block:
    """Room for every row up to time ``t``."""
    # The chance of going 12 √t deep in t fair steps is below 1e-30.
    cells = min(t // 2, 6 * math.isqrt(t) + 32) + LANES
    return Block(
        aligned_zeros(2, LANES * cells),
        np.zeros(LANES),
        np.zeros((LANES, cells)),
        np.zeros(LANES, np.int64),
    )


@kernel(fastmath={"reassoc"})
def _drop(rows: Floats, now: int, size: int, tiny: float) -> tuple[int, float]:
    """Empty the tiny cells. Return the block's new size, and what was lost."""
    lost = 0.0
    end = LANES * size
    for c in range(end):
        small = rows[now, c] if rows[now, c] < tiny else 0.0
        rows[now, c] -= small
        lost += small
    while end > 0 and rows[now, end - 1] == 0:
        end -= 1
    return (end + LANES - 1) // LANES, lost


@kernel(fastmath={"reassoc"})
def _tally(
    seen: Floats, n: int, size: int, y: int, top: int, sums: Floats, i: int
) -> None:
    """Add a row that starts at ``|x| = top`` to the sums of y, y², abs(x) and x²."""
    mass = first = second = 0.0
    for j in range(size):
        x = top - 2.0 * j
        mass += seen[n, j]
        first += seen[n, j] * x
        second += seen[n, j] * x * x
    if top == 2 * (size - 1):
        mass -= 0.5 * seen[n, size - 1]
    sums[i, 0] += mass * y
    sums[i, 1] += mass * y * y
    sums[i, 2] += first
    sums[i, 3] += second


@kernel(fastmath={"contract"})
def follow(
    record: int,
    p: Floats,
    q: Floats,
    flow: Floats,
    start: int,
    stop: int,
    size: int,
    rows: Floats,
    frontier: Floats,
    seen: Floats,
    lengths: Integers,
    times: Integers,
    i: int,
    sums: Floats,
    tiny: float,
) -> tuple[int, int, float]:
    """Follow the records ``y = record + n`` through the times ``y + 2 k``.

    ``k`` runs from ``start`` to ``stop``. ``flow[k]`` comes in as what enters the first
    lane, and goes out as what leaves the last. ``size`` is the number of cells in use
    in each lane. ``times[i:]`` increase, and their moments are added to ``sums[i:]``.
    The four arrays from ``rows`` on are those of a `Block`.

    Returns the new size, the last ``k`` with any flow out, and what was dropped.
    """
    most = min((record + LANES + 1) // 2, seen.shape[1] - 3)
    last, dropped = -1, 0.0
    for k in range(start, stop):
        now, later = k & 1, 1 - (k & 1)
        if k % 16 == 0:
            size, lost = _drop(rows, now, size, tiny)
            dropped += lost
        if size == 0 and flow[k] == 0:
            continue
        for c in range(3 * LANES):
            rows[now, np.uint64(LANES * size + c)] = 0.0
        size = max(size, 1)

        # At the frontier, p goes on to the next lane. The rest turns back. It is
        # doubled here, because the fair step below will send only half of it inward.
        passing = flow[k]
        for n in range(LANES):
            frontier[n] = passing = passing + rows[now, n]
            rows[now, n] = 2 * q[n] * passing
            passing *= p[n]
        if passing < tiny:
            flow[k], dropped = 0.0, dropped + passing
        else:
            flow[k], last = passing, k

        # Home is a mirror: the cell beyond it is a copy of its image.
        for n in range(min(LANES, 2 * size + 2 - record)):
            beyond = (record + n) // 2 + 1
            image = record + n - beyond
            rows[now, LANES * beyond + n] = rows[now, LANES * image + n]

        # A time that is asked for finds one lane as it stands, and the lane before it
        # one step short.
        clock = record + 2 * k
        while i < len(times) and times[i] < clock:
            i += 1
        due = i
        while due < len(times) and times[due] <= clock + LANES:
            ahead = times[due] - clock
            for n in range(max(ahead - 1, 0), min(ahead + 1, LANES)):
                top = record + 2 * n - ahead
                length = min(size, top // 2 + 1)
                here = rows[now, n]
                for j in range(length):
                    deeper = rows[now, np.uint64(LANES * (j + 1) + n)]
                    seen[n, j] = here if n == ahead else 0.5 * (here + deeper)
                    here = deeper
                if n == ahead:
                    seen[n, 0] = frontier[n]
                while length > 0 and seen[n, length - 1] < tiny:
                    length -= 1
                    dropped += seen[n, length]
                lengths[n] = length
                _tally(seen, n, length, record + n, top, sums, due)
            due += 1

        # Two fair steps. Nearly all the time is spent here.
        size = min(size + 1, most)
        for n in range(LANES):
            rows[later, n] = 0.25 * (rows[now, n] + rows[now, LANES + n])
        for c in range(LANES * (size - 1)):
            rows[later, c + LANES] = (
                0.25 * (rows[now, c] + rows[now, c + 2 * LANES])
                + 0.5 * rows[now, c + LANES]
            )
    return size, last, dropped
