"""The exact law of the walk, from the forward Kolmogorov equation (chapter 5).

Four ideas make this solver faster than the equation written out as three loops.

1. Probability only moves from record ``y`` to ``y + 1``. So one record is solved over
   all times, and the series that flows out of it is passed on to the next. Only a few
   neighbouring rows are in use at once, and they stay in the processor's cache.
2. ``x`` has the parity of ``t``, so half the cells are empty. They are not stored.
3. Two fair steps are taken at once, with weights 1/4, 1/2, 1/4, in a loop that has no
   branch and so works on several cells with each instruction.
4. Probabilities below 1e-22 are dropped, and their total is reported. That removes
   records that are out of reach, and most of each row of a bold walker.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks
from ._checks import Floats, Integers
from ._engines.kolmogorov import schedule
from ._table import Table
from .model import Walker, _require_walker

__all__ = ["Law", "Moments", "moments", "solve"]


@dataclass(frozen=True, repr=False, eq=False)
class Law(Table):
    """The joint law of the position and the record at one time, from :func:`solve`.

    Attributes
    ----------
    t
        The time.
    y, y2, abs_x, x2
        The means of the record, of its square, of the distance from home and of its
        square.
    dropped
        All the probability that the solver let go as too small to matter. The law
        falls short of 1 by no more than this, apart from rounding.
    """

    t: int
    y: float
    y2: float
    abs_x: float
    x2: float
    dropped: float
    _cells: Floats
    _starts: Integers

    def prob(self, x: ArrayLike, y: ArrayLike) -> Any:
        """P(x, y), for either sign of x. It is 0 wherever the walker cannot be.

        ``x`` and ``y`` are whole numbers, or arrays of them that broadcast.

        Examples
        --------
        >>> solve(Walker(gamma=0), t=2).prob([-2, -1, 0, 2], [2, 1, 1, 2])
        array([0.25, 0.  , 0.5 , 0.25])
        """
        x, y = _checks.wholes(x, "x", -np.inf), _checks.wholes(y, "y", -np.inf)
        try:
            np.broadcast_shapes(x.shape, y.shape)
        except ValueError:
            raise ValueError(
                f"x and y must have shapes that broadcast, got {x.shape} and {y.shape}"
            ) from None
        row = np.clip(y, 0, len(self._starts) - 2)
        cell = self._starts[row] + (row - abs(x)) // 2
        held = (row == y) & (abs(x) <= y) & (x % 2 == self.t % 2)
        held &= cell < self._starts[row + 1]
        prob = np.where(held, self._cells[np.where(held, cell, 0)] / 2, 0.0)
        return _checks.plain(prob)

    def x_marginal(self) -> tuple[Integers, Floats]:
        """The positions that have the parity of ``t``, and their probabilities.

        Positions too far out to hold any probability are left off.

        Examples
        --------
        >>> solve(Walker(gamma=0), t=3).x_marginal()
        (array([-3, -1,  1,  3]), array([0.125, 0.375, 0.375, 0.125]))
        """
        half = np.zeros(len(self._starts) // 2)
        for _, top, row in self._rows():
            half[top // 2 + 1 - len(row) : top // 2 + 1] += row[::-1] / 2
        top = 2 * int(np.flatnonzero(half)[-1]) + self.t % 2
        x = np.arange(-top, top + 1, 2)
        return x, half[abs(x) // 2]

    def y_marginal(self) -> tuple[Integers, Floats]:
        """The records, from 1 up (0 at time 0), and their probabilities.

        Records too far out to hold any probability are left off.

        Examples
        --------
        >>> solve(Walker(gamma=0), t=3).y_marginal()
        (array([1, 2, 3]), array([0.5 , 0.25, 0.25]))
        """
        prob = np.zeros(len(self._starts) - 1)
        for y, top, row in self._rows():
            prob[y] = row.sum() - (row[-1] / 2 if top == 2 * len(row) - 2 else 0)
        records = np.arange(min(self.t, 1), np.flatnonzero(prob)[-1] + 1)
        return records, prob[records]

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The columns ``x``, ``y`` and ``prob``, with a row for each possible state.

        Examples
        --------
        >>> solve(Walker(gamma=0), t=2).to_dict()["x"]
        array([ 0, -2,  2])
        """
        positions, records = [], []
        for record, top, row in self._rows():
            distances = top - 2 * np.arange(len(row))
            positions.append(np.union1d(-distances, distances))
            records.append(np.full(len(positions[-1]), record))
        x, y = np.concatenate(positions), np.concatenate(records)
        prob = self.prob(x, y)
        return {"x": x[prob > 0], "y": y[prob > 0], "prob": prob[prob > 0]}

    def _rows(self) -> Iterator[tuple[int, int, Floats]]:
        for y in np.flatnonzero(np.diff(self._starts)).tolist():
            row = self._cells[self._starts[y] : self._starts[y + 1]]
            yield y, y - (self.t - y) % 2, row

    def __repr__(self) -> str:
        return (
            f"Law(t={self.t}, y={self.y:.6g}, y2={self.y2:.6g}, "
            f"abs_x={self.abs_x:.6g}, x2={self.x2:.6g})"
        )


@dataclass(frozen=True, repr=False, eq=False)
class Moments(Table):
    """Four averages over all walkers. Each is an array with one entry per time.

    Attributes
    ----------
    times
        The times asked for, in their order. They are floats if any is beyond ``2**62``.
    y, y2
        The mean of the record, and of its square.
    abs_x, x2
        The mean distance from home, and the mean squared displacement.
    """

    times: NDArray[Any]
    y: Floats
    y2: Floats
    abs_x: Floats
    x2: Floats

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """These five arrays as columns, with a row for each time."""
        return asdict(self)

    def __repr__(self) -> str:
        columns = (self.y, self.y2, self.abs_x, self.x2)
        count = len(self.times)
        shown = np.arange(count) if count <= 8 else np.r_[:3, count - 3 : count]
        style = ">13.6g" if self.times.dtype.kind == "f" else ">13"
        rows = [
            f"{self.times[i]:{style}}" + "".join(f"{c[i]:>13.6g}" for c in columns)
            for i in shown
        ]
        if count > 8:
            rows.insert(3, f"{'...':>13}")
        return "\n".join(["".join(f"{name:>13}" for name in self.to_dict()), *rows])


def solve(walker: Walker, t: int, *, force: bool = False) -> Law:
    r"""The joint law :math:`P(x, y, t)` of the position and the record.

    Two or more steps inside the frontier it obeys

    .. math::

        P(x, y, t+1) = \tfrac12 P(x-1, y, t) + \tfrac12 P(x+1, y, t) .

    From the frontier :math:`|x| = y`, a share :math:`p(y)` goes outward, to record
    :math:`y + 1`, and the rest turns back.

    Parameters
    ----------
    walker
        Who walks.
    t
        The number of steps from home.
    force
        Go ahead even if the work is estimated at over ten minutes or 1 GB. Otherwise
        such work raises ValueError.

    Examples
    --------
    >>> law = solve(Walker(gamma=-1), t=5)
    >>> law
    Law(t=5, y=2.10556, y2=5.14444, abs_x=1.50278, x2=3.07778)
    >>> round(law.prob(-3, 4) * 60, 12)
    1.0
    """
    _require_walker(walker)
    t = _checks.whole(t, "t")
    means, dropped, cells, starts = schedule.law(walker, t, force)
    y, y2, abs_x, x2 = means
    return Law(t, y, y2, abs_x, x2, dropped, cells, starts)


def moments(walker: Walker, times: ArrayLike, *, force: bool = False) -> Moments:
    r"""The exact means of :math:`y`, :math:`y^2`, :math:`|x|` and :math:`x^2`.

    Each is a sum such as :math:`\langle y \rangle = \sum_{x,y} y\, P(x, y, t)`. One
    pass of the forward equation serves all the times, and stores no law.

    Parameters
    ----------
    walker
        Who walks.
    times
        One time or several, in any order, with repeats and 0 allowed.
    force
        As in :func:`solve`.

    Returns
    -------
    Moments
        The arrays ``y``, ``y2``, ``abs_x`` and ``x2``, with one entry for each time.

    Examples
    --------
    >>> moments(Walker(gamma=0), [1000, 10]).x2.round(6)
    array([1000.,   10.])
    """
    _require_walker(walker)
    times = _checks.times(times)
    return Moments(times, *schedule.moments(walker, times, force))
