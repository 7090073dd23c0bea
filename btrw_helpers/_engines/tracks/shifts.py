"""Count the steps from the record, in a track and in its shifted copies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..._checks import Floats, Integers
from .. import work

Flags = NDArray[np.bool_]

# Squared distances this close are equal: 0.1 + 0.2 is at the record that 0.3 set.
_TIE = 1e-9
# Copies are handled so many fixes at a time, which stay in the processor's cache.
_BLOCK = 2**15
# This share of a track's fixes, the nearest, count as near its first.
_NEAR = 0.1


def at_record(squares: Floats) -> tuple[Flags, Flags]:
    """Which steps start at the record, and which go outward, from squared distances."""
    before, after = squares[..., :-1], squares[..., 1:]
    record = np.maximum.accumulate(before, axis=-1)
    return before > record * (1 - _TIE), after > before * (1 + _TIE)


@dataclass(frozen=True)
class Copies:
    """Copies of one track. Each is a window on a path that is twice as long."""

    path: Floats  # a row for each fix
    counted: Flags  # for each step of the path, whether it may be a decision
    cuts: Integers  # where each window begins
    start: Floats | None  # where each window is moved to, if it is moved


def of_steps(x: Floats, gaps: Flags, copies: int, rng: np.random.Generator) -> Copies:
    """Take the steps from a random one on, and walk them from the first fix."""
    path = x - x[0]
    twice = np.concatenate([path, path[-1] + path[1:]])
    cuts = rng.integers(len(gaps), size=copies)
    return Copies(twice, np.tile(~gaps, 2), cuts, start=x[0])


def of_positions(
    x: Floats, gaps: Flags, copies: int, rng: np.random.Generator
) -> Copies:
    """Take the fixes from a random one on, and leave each where it is.

    A home range then stays where it was. The cut is made where the animal is back near
    its first fix, so that if it was tagged at its den, the copy begins there too. The
    jump from the last fix to the first counts as a gap.
    """
    away = np.sum((x[:-1] - x[0]) ** 2, axis=1)
    place = int(_NEAR * (len(away) - 1))
    near = np.flatnonzero(away <= np.partition(away, place)[place])
    cuts = near[rng.integers(len(near), size=copies)]
    counted = np.concatenate([~gaps, [False], ~gaps])
    return Copies(np.concatenate([x, x]), counted, cuts, start=None)


def shares(
    tracks: Sequence[tuple[Floats, Flags]],
    shift: Callable[[Floats, Flags, int, np.random.Generator], Copies],
    copies: int,
    rng: np.random.Generator,
) -> tuple[Floats, Integers]:
    """The share of outward decisions, and their number, in each copy that has any.

    A track is its positions from home, and a flag for each step across a gap.
    """
    trials, outward = np.zeros((2, copies), dtype=np.int64)
    total = copies * sum(len(gaps) for _, gaps in tracks)
    with work.progress(total, "Shifting") as bar:
        for x, gaps in tracks:
            made, n = shift(x, gaps, copies, rng), len(gaps)
            windows = sliding_window_view(made.path.T.copy(), n + 1, axis=1)
            counted = sliding_window_view(made.counted, n)
            block = max(_BLOCK // n, 1)
            for first in range(0, copies, block):
                some = slice(first, first + block)
                at, out = at_record(_squares(windows, made.cuts[some], made.start))
                at &= counted[made.cuts[some]]
                trials[some] += np.count_nonzero(at, axis=1)
                outward[some] += np.count_nonzero(at & out, axis=1)
                bar.update(at.size)
    return outward[trials > 0] / trials[trials > 0], trials[trials > 0]


def _squares(windows: Floats, cuts: Integers, start: Floats | None) -> Floats:
    """Squared distances from home, along the windows that begin at ``cuts``."""
    squares: Any = 0
    for axis, coordinate in enumerate(windows):
        x = coordinate[cuts]
        if start is not None:
            x -= x[:, :1] - start[axis]
        x *= x
        x += squares
        squares = x
    return squares
