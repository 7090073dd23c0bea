"""Count the steps from the record, in a track and in its shifted copies."""

from collections.abc import Sequence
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


def at_record(squares: Floats) -> tuple[Flags, Flags]:
    """Which steps start at the record, and which go outward, from squared distances."""
    before, after = squares[..., :-1], squares[..., 1:]
    record = np.maximum.accumulate(before, axis=-1)
    return before > record * (1 - _TIE), after > before * (1 + _TIE)


def count(
    tracks: Sequence[tuple[Floats, Flags]], copies: int, rng: np.random.Generator
) -> tuple[Integers, Integers]:
    """The steps from the record, and how many go outward, in each copy of the tracks.

    A track is its positions from home, and a flag for each step across a gap.
    """
    trials, outward = np.zeros((2, copies), dtype=np.int64)
    total = copies * sum(len(positions) for positions, _ in tracks)
    with work.progress(total, "Shifting") as bar:
        for positions, gaps in tracks:
            if not (n := len(gaps)):
                continue
            # Walk the steps twice over. Every copy is then a window on that one path.
            path = positions - positions[0]
            twice = np.concatenate([path, path[-1] + path[1:]]).T.copy()
            windows = sliding_window_view(twice, n + 1, axis=1)
            ordinary = sliding_window_view(np.tile(~gaps, 2), n)
            shifts, block = rng.integers(n, size=copies), max(_BLOCK // n, 1)
            for first in range(0, copies, block):
                some = slice(first, first + block)
                at, out = at_record(_squares(windows, shifts[some], positions[0]))
                at &= ordinary[shifts[some]]
                trials[some] += np.count_nonzero(at, axis=1)
                outward[some] += np.count_nonzero(at & out, axis=1)
                bar.update(at.size)
    return trials, outward


def _squares(windows: Floats, shifts: Integers, start: Floats) -> Floats:
    """Squared distances from home, along windows that are moved to ``start``."""
    squares: Any = 0
    for coordinate, origin in zip(windows, start, strict=True):
        x = coordinate[shifts]
        x -= x[:, :1] - origin
        x *= x
        x += squares
        squares = x
    return squares
