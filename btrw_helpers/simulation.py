"""Simulate the walk: whole paths, or many walkers at a few times.

:func:`paths` takes one step at a time. :func:`sample` is just as exact, but takes many
steps with one draw. Inside the envelope the steps are fair whatever the rule, so a
stretch that cannot pass the frontier is drawn whole from a table of its law. At the
frontier, a run of outward steps is drawn at once.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Integers, Seed
from ._engines.simulation import schedule
from ._table import Table, by_walker
from .model import Walker, _require_walker

__all__ = ["Walks", "paths", "sample"]


@dataclass(frozen=True, repr=False, eq=False)
class Walks(Table):
    """Simulated walkers: one row for each walker, one column for each time.

    Attributes
    ----------
    times
        The time of each column.
    x, y
        The positions and the records, as 64-bit integers. Their squares cannot
        overflow. For a higher power, or a sum of squares, use floats: ``x**4.0``.
    """

    times: Integers
    x: Integers
    y: Integers

    def to_dict(self) -> dict[str, Integers]:
        """The columns ``walker``, ``times``, ``x`` and ``y``.

        There is a row for each walker at each time.
        """
        return by_walker(times=self.times, x=self.x, y=self.y)

    def __repr__(self) -> str:
        n, m = self.x.shape
        return (
            f"Walks(x and y of shape ({n}, {m}), up to t={self.times.max(initial=0)})"
        )


def paths(
    walker: Walker, t: int, n_walkers: int = 1, rng: Seed = None, *, force: bool = False
) -> Walks:
    r"""Whole paths from home.

    Each step is fair, except at :math:`|x| = y`, where it is outward with probability
    :math:`p(y)`. The record is :math:`y(t) = \max_{s \le t} |x(s)|`.

    Parameters
    ----------
    walker
        Who walks.
    t
        The number of steps.
    n_walkers
        The number of independent paths.
    rng
        A seed, or a ``numpy.random.Generator``.
    force
        Go ahead even if the work is estimated at over ten minutes or 1 GB. Otherwise
        such work raises ValueError.

    Returns
    -------
    Walks
        ``x`` and ``y``, of shape ``(n_walkers, t + 1)``. Column 0 is the start.

    Examples
    --------
    >>> fenced = Walker.from_rule(lambda y: 1 if y < 3 else 0)
    >>> paths(fenced, t=6, rng=1).y
    array([[0, 1, 2, 3, 3, 3, 3]])
    """
    _require_walker(walker)
    t = _checks.whole(t, "t")
    n_walkers = _checks.whole(n_walkers, "n_walkers", 1)
    generator = _checks.generator(rng)
    x, y = schedule.paths(walker, t, n_walkers, generator, force)
    return Walks(np.arange(t + 1), x, y)


def sample(
    walker: Walker,
    times: ArrayLike,
    n_walkers: int,
    rng: Seed = None,
    *,
    threads: int | None = None,
    force: bool = False,
) -> Walks:
    """Positions and records at some times, with no path stored.

    The law is exactly that of ``paths(walker, t, n_walkers).x[:, times]``, and likewise
    for ``y``: each row belongs to one path.

    Parameters
    ----------
    walker
        Who walks.
    times
        One time or several, in any order, with repeats and 0 allowed.
    n_walkers
        The number of independent walkers.
    rng
        A seed, or a ``numpy.random.Generator``.
    threads
        The most threads to use: by default ``NUMBA_NUM_THREADS``, or one for each core.
        The result does not depend on it.
    force
        Go ahead even if the work is estimated at over ten minutes or 1 GB, or if a
        walker may pass 3 × 10⁹, where ``x**2`` overflows. Otherwise such work raises
        ValueError.

    Returns
    -------
    Walks
        ``x`` and ``y``, of shape ``(n_walkers, len(times))``.

    Examples
    --------
    >>> walks = sample(Walker(gamma=0), [100, 1e6], n_walkers=2000, rng=1)
    >>> walks
    Walks(x and y of shape (2000, 2), up to t=1000000)
    >>> ((walks.x**2).mean(axis=0) / walks.times).round(1)
    array([1., 1.])
    """
    _require_walker(walker)
    times = _checks.times(times)
    n_walkers = _checks.whole(n_walkers, "n_walkers", 1)
    generator = _checks.generator(rng)
    if threads is not None:
        threads = _checks.whole(threads, "threads", 1)
    x, y = schedule.sample(walker, times, n_walkers, generator, threads, force)
    return Walks(times, x, y)
