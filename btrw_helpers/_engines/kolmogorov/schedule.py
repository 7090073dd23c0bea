"""Take the kernel through the records, a block at a time, and collect what it finds."""

from array import array
from collections.abc import Iterator

import numpy as np

from ..._checks import Floats, Integers
from ...model import Walker
from .. import jit, work
from ..reach import for_steps
from . import kernel
from .cost import Cost, affordable

# Cells in each lane that one call of the kernel may update between interrupts.
_BUDGET = 10_000_000 // jit.SLOWDOWN


def law(
    walker: Walker, t: int, force: bool
) -> tuple[list[float], float, Floats, Integers]:
    """The four means at ``t``, what was dropped, the cells, and each row's start."""
    walker = for_steps(walker, t)
    cost = affordable(walker, t, 1, keeps_law=True, force=force)
    sums = np.zeros((1, 4))
    # An array.array grows in place, so the law is never held twice.
    cells = array("d", [] if t else [2.0])
    starts = array("q", [0, len(cells)])
    dropped = 0.0
    for room, lost in _sweep(walker, np.array([t]), sums, cost):
        for row, length in zip(room.seen, room.lengths.tolist(), strict=True):
            cells.frombytes(row[:length].tobytes())
            starts.append(len(cells))
        dropped += lost
    return sums[0].tolist(), dropped, np.asarray(cells), np.asarray(starts)


def moments(walker: Walker, times: Integers, force: bool) -> Floats:
    """A row for each of the four means, with a column for each time."""
    t = int(times.max(initial=0))
    walker = for_steps(walker, t)
    cost = affordable(walker, t, len(times), keeps_law=False, force=force)
    distinct, order = np.unique(times, return_inverse=True)
    sums = np.zeros((len(distinct), 4))
    for _ in _sweep(walker, distinct, sums, cost):
        pass
    return sums[order].T.copy()


def _sweep(
    walker: Walker, times: Integers, sums: Floats, cost: Cost
) -> Iterator[tuple[kernel.Block, float]]:
    """Add up the moments at the increasing ``times``, a block of records at a time.

    Yields each block, which holds its rows at the last time, and what it dropped.
    """
    t = int(times.max(initial=0))
    room = kernel.block(t)
    # What enters the block's first record y at time y + 2 k. It is 0 beyond k = end.
    flow = np.zeros(t // 2 + 1)
    flow[0] = 1
    start = end = 0
    with work.progress(cost.seconds[-1], "solving") as bar:
        for y, p, q in _blocks(walker, t):
            stop = (t - y) // 2 + 1
            while start <= end and flow[start] == 0:
                start += 1
            if start > end or start >= stop:
                return
            room.lengths[:] = 0
            longest = max(_BUDGET // (min(y, room.seen.shape[1]) + 32), 1)
            k, size, last, dropped = start, 0, -1, 0.0
            while k < stop and (size or k <= end):
                # Short calls at first, in case the block soon empties.
                until = min(k + min(longest, 4096 + k - start), stop)
                i = int(times.searchsorted(y + 2 * k))
                size, latest, lost = kernel.follow(
                    y, p, q, flow, k, until, size, *room, times, i, sums, kernel.TINY
                )
                k, last, dropped = until, max(last, latest), dropped + lost
                if not bar.disable:
                    done = y - 1 + kernel.LANES * (k - start) / (stop - start)
                    bar.update(np.interp(done, cost.records, cost.seconds) - bar.n)
            end = last
            yield room, dropped


def _blocks(walker: Walker, t: int) -> Iterator[tuple[int, Floats, Floats]]:
    """The first record of each block, and p and q for its lanes.

    The rule is asked in batches, and never about a record beyond ``t``.
    """
    first = 1
    while first <= t:
        count = min(first + 31, 4096)
        y = np.arange(first, first + count).clip(max=t).reshape(-1, kernel.LANES)
        starts = range(first, min(first + count, t + 1), kernel.LANES)
        yield from zip(starts, *walker._both(y), strict=False)
        first += count
