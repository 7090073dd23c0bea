"""Lazy journeys, active journeys and the cycles that they make (chapter 2).

A lazy journey leaves the frontier and comes back to it, in ``1 + m`` steps. An active
journey then pushes the record out by ``n >= 0`` steps. The two together are a cycle.
Cycles are numbered from 0, and cycle 0 begins when the walker first turns back.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Floats, Integers, Seed
from ._engines.journeys import schedule
from ._table import Table, by_walker
from .model import Walker, _require_walker

__all__ = ["Cycles", "Journey", "active_tail", "cut", "cycles", "join"]


@dataclass(frozen=True, repr=False, eq=False)
class Journey:
    """One piece of a path.

    Attributes
    ----------
    kind : str
        ``"lazy"``, ``"active"``, or ``"first"`` for the step that leaves home.
    start : int
        The time when it begins.
    y : int
        The record when it begins.
    steps : array of int
        Its steps, each +1 or -1. An active journey may have none.
    finished : bool
        False if the path stops before we know how long the journey is.
    """

    kind: Literal["first", "lazy", "active"]
    start: int
    y: int
    steps: Integers
    finished: bool

    @property
    def duration(self) -> int:
        """The number of steps, ``1 + m`` if it is lazy and ``n`` if it is active."""
        return len(self.steps)

    def __repr__(self) -> str:
        return (
            f"Journey({self.kind}, start={self.start}, y={self.y}, "
            f"duration={self.duration}{'' if self.finished else ', unfinished'})"
        )


def cut(x: ArrayLike) -> list[Journey]:
    """Cut a path into its journeys.

    After the first step, active and lazy journeys alternate. The last of them is
    always unfinished: a walker on the frontier might yet go on.

    Parameters
    ----------
    x
        One walker's positions at times 0, 1, 2, ..., starting from home.

    Examples
    --------
    >>> for journey in cut([0, 1, 2, 1, 2, 1, 0]):
    ...     print(journey)
    Journey(first, start=0, y=0, duration=1)
    Journey(active, start=1, y=1, duration=1)
    Journey(lazy, start=2, y=2, duration=2)
    Journey(active, start=4, y=2, duration=0)
    Journey(lazy, start=4, y=2, duration=2, unfinished)
    """
    path = _checks.wholes(x, "x", minimum=-np.inf)
    if path.ndim != 1:
        raise ValueError(f"x must be one path, such as paths.x[0], not {path.shape}")
    steps = np.diff(path)
    if not path.size or path[0] != 0 or np.any(np.abs(steps) != 1):
        raise ValueError("x must start at 0 and move by +1 or -1 at each step")
    if not steps.size:
        return []
    y = np.maximum.accumulate(np.abs(path))
    # He leaves the frontier and regains it by turns. The step that leaves it opens
    # a lazy journey, and the step that regains it closes one.
    edges = np.flatnonzero(np.diff(np.abs(path) == y))
    edges[1::2] += 1
    starts = [1, *edges.tolist()]
    journeys = [Journey("first", 0, 0, steps[:1], finished=True)]
    for i, (start, end) in enumerate(zip(starts, [*starts[1:], None], strict=True)):
        kind: Literal["lazy", "active"] = "lazy" if i % 2 else "active"
        journeys.append(
            Journey(kind, start, int(y[start]), steps[start:end], end is not None)
        )
    return journeys


def join(journeys: Iterable[Journey]) -> Integers:
    """Put journeys end to end, from home, and so undo :func:`cut`.

    Examples
    --------
    >>> join(cut([0, -1, 0, 1, 2]))
    array([ 0, -1,  0,  1,  2])
    """
    pieces = list(journeys) if isinstance(journeys, Iterable) else [journeys]
    if not all(isinstance(piece, Journey) for piece in pieces):
        raise TypeError("journeys must be a list of journeys, as cut(x) returns")
    return np.cumsum(np.concatenate([[0], *(piece.steps for piece in pieces)]))


def active_tail(
    walker: Walker, n: ArrayLike, y: ArrayLike, *, force: bool = False
) -> float | Floats:
    r"""The chance that an active journey from record ``y`` has at least ``n`` steps.

    .. math:: \pi(n \mid y) = \prod_{s=0}^{n-1} p(y + s)

    Parameters
    ----------
    walker
        Any walker.
    n
        A whole number, or an array of them. For the paper's rule the cost does not
        grow with ``n``, and ``n = np.inf`` gives the chance that he never turns back.
    y
        A record of at least 1, or an array of them that broadcasts with ``n``.
    force
        Run even if it would take very long.

    Examples
    --------
    >>> active_tail(Walker(gamma=1), [0, 1, 6], y=2).round(4)  # y / (y + n)
    array([1.    , 0.6667, 0.25  ])
    >>> round(active_tail(Walker(gamma=2), np.inf, y=1), 6)  # pi / sinh(pi)
    0.272029
    """
    _require_walker(walker)
    lengths = _checks._numeric(n, "n")
    endless = np.isposinf(lengths)
    if endless.any() and walker.gamma is None:
        raise ValueError("n must be finite for a walker made from a rule")
    lengths = _checks.wholes(np.where(endless, 0, lengths), "n")
    lengths = np.where(endless, np.inf, lengths)
    records = _checks.wholes(y, "y", minimum=1)
    try:
        shape = np.broadcast_shapes(lengths.shape, records.shape)
    except ValueError:
        raise ValueError(
            f"n and y must broadcast, got shapes {lengths.shape} and {records.shape}"
        ) from None
    tail = schedule.active_tail(walker, lengths, records, shape, force)
    return tail.reshape(shape) if shape else float(tail[0])


@dataclass(frozen=True, repr=False, eq=False)
class Cycles(Table):
    """Chosen cycles of many walkers: a row for each walker, a column for each ``k``.

    The entries are floats, because a bold walker soon outgrows any integer type. They
    are exact whole numbers up to :math:`2^{53}`. An active journey that never ends, or
    that passes :math:`10^{308}`, has ``n = inf``, and all later entries are ``inf``.

    Attributes
    ----------
    k : array of int
        The cycle numbers asked for, in their order.
    y : array of float
        The record when cycle ``k`` begins.
    t : array of float
        The time when it begins, which is ``y + k + M``.
    m : array of float
        Its lazy journey lasts ``1 + m`` steps.
    n : array of float
        Its active journey lasts ``n`` steps.
    M : array of float
        The sum of ``m`` over cycles 0 to ``k - 1``.
    """

    k: Integers
    y: Floats
    t: Floats
    m: Floats
    n: Floats
    M: Floats

    def to_dict(self) -> dict[str, Floats]:
        """These arrays as columns, after ``walker``, with a row for each cycle."""
        return by_walker(k=self.k, y=self.y, t=self.t, m=self.m, n=self.n, M=self.M)

    def __repr__(self) -> str:
        return f"Cycles(y, t, m, n, M: {len(self.y)} walkers × {len(self.k)} cycles)"


def cycles(
    walker: Walker,
    k: ArrayLike,
    n_walkers: int = 1,
    rng: Seed = None,
    *,
    horizon: int | None = None,
    force: bool = False,
) -> Cycles:
    r"""Sample walkers a whole cycle at a time, from the exact laws of ``m`` and ``n``.

    .. math:: y(k+1) = y(k) + n, \qquad t(k+1) = t(k) + 1 + m + n

    A cycle costs the same however many steps it holds.

    Parameters
    ----------
    walker
        Any walker.
    k
        The cycles to report: one number or several, such as ``range(100)`` or
        ``[10, 1000]``. The others are drawn but not stored.
    n_walkers
        How many independent walkers.
    rng
        A seed or a ``numpy.random.Generator``.
    horizon
        Count a walker whose record passes this as gone for ever. Nobody can tell
        whether your own rule will ever turn him back, so with such a rule and no
        horizon, passing a record of a million is an error.
    force
        Run even if it would take very long or need very much memory.

    Examples
    --------
    >>> sample = cycles(Walker(gamma=0.25), [0, 10, 100], n_walkers=50, rng=1)
    >>> sample
    Cycles(y, t, m, n, M: 50 walkers × 3 cycles)
    >>> bool(np.all(sample.t == sample.y + sample.k + sample.M))
    True
    """
    _require_walker(walker)
    wanted = _checks.times(k, "k")
    n_walkers = _checks.whole(n_walkers, "n_walkers", minimum=1)
    generator = _checks.generator(rng)
    if horizon is not None:
        horizon = _checks.whole(horizon, "horizon", minimum=1)
    y, m, n, M = schedule.cycles(walker, wanted, n_walkers, generator, horizon, force)
    with np.errstate(over="ignore"):  # A bold walker's clock may run to infinity.
        return Cycles(k=wanted, y=y, t=y + wanted + M, m=m, n=n, M=M)
