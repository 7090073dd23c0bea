"""Brownian motion, reflection, and the martingale in a walker's path (chapter 12).

A path is an array whose last axis is time. So each function that takes one path also
takes many, with one in each row.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Floats, Seed
from .model import Walker, _require_walker

__all__ = ["Terms", "between_walls", "decompose", "passage_times", "reflect", "sample"]

# Sampling holds about five arrays of this many numbers at once, which is 1 GB.
_MOST_NUMBERS = 25_000_000


def sample(times: ArrayLike, n_paths: int, rng: Seed = None) -> tuple[Floats, Floats]:
    r"""Brownian motion and its running maximum at some times, with their exact law.

    The maximum includes what happens between the times. Given that the path rises by
    :math:`b` in a time :math:`u`, its greatest rise on the way exceeds
    :math:`a \ge \max(b, 0)` with probability :math:`e^{-2a(a - b)/u}`, by reflection.

    Parameters
    ----------
    times
        One time or several, from 0 up and in increasing order. They need not be whole.
    n_paths
        The number of independent paths.
    rng
        A seed, or a ``numpy.random.Generator``.

    Returns
    -------
    tuple
        The positions and the maxima, each of shape ``(n_paths, len(times))``.

    Examples
    --------
    >>> position, maximum = sample([1, 4], n_paths=100_000, rng=1)
    >>> maximum.mean(axis=0).round(1)
    array([0.8, 1.6])
    """
    gaps, shape = _gaps(times, "times", n_paths)
    generator = _checks.generator(rng)
    rises = np.sqrt(gaps) * generator.standard_normal(shape)
    position = np.cumsum(rises, axis=1)
    # Set the probability above to exp(-E), for an exponential E, and solve for a.
    root = np.sqrt(rises**2 + 2 * gaps * generator.standard_exponential(shape))
    peaks = position + (root - rises) / 2
    return position, np.maximum.accumulate(peaks, axis=1)


def passage_times(levels: ArrayLike, n_paths: int, rng: Seed = None) -> Floats:
    r"""The times at which Brownian motion first reaches some levels (Result 12.2).

    Each further climb of :math:`a` takes a time :math:`a^2/Z^2`, for a fresh standard
    normal :math:`Z`. This is the stable subordinator of index 1/2.

    Parameters
    ----------
    levels
        One level or several, from 0 up and in increasing order.
    n_paths
        The number of independent paths.
    rng
        A seed, or a ``numpy.random.Generator``.

    Returns
    -------
    numpy.ndarray
        The times, of shape ``(n_paths, len(levels))``.

    Examples
    --------
    >>> times = passage_times([1, 2], n_paths=100_000, rng=1)
    >>> np.median(times, axis=0).round()
    array([2., 9.])
    """
    climbs, shape = _gaps(levels, "levels", n_paths)
    normal = _checks.generator(rng).standard_normal(shape)
    return np.cumsum((climbs / normal) ** 2, axis=1)


def reflect(path: ArrayLike) -> tuple[Floats, Floats]:
    """A path kept from going below 0, and the least lift that does it (Result 12.4).

    The lift is the greatest distance that the path has been below 0 so far.

    Examples
    --------
    >>> reflected, lift = reflect([0, 1, 0, -1, -2, -1])
    >>> reflected
    array([0., 1., 0., 0., 0., 1.])
    >>> lift
    array([0., 0., 0., 1., 2., 2.])
    """
    free = _path(path, "path")
    below = np.where(free < 0, -free, 0.0)
    lift = np.maximum.accumulate(below, axis=-1)
    return free + lift, lift


def between_walls(path: ArrayLike, wall: float) -> Floats:
    """A path folded back at ``-wall`` and ``wall``, as often as it takes.

    This turns a fair walk into one that the walls bounce back, and Brownian motion into
    reflected Brownian motion. It does not do so for a walk with a drift.

    Examples
    --------
    >>> between_walls([0, 1, 2, 3, 4, 5, 6, 7], wall=2)
    array([ 0.,  1.,  2.,  1.,  0., -1., -2., -1.])
    """
    free = _path(path, "path")
    if (wall := _checks.real(wall, "wall")) <= 0:
        raise ValueError(f"wall must be positive, got {wall}")
    # There and back again, from the lower wall, is a distance of 4 * wall.
    along = (free + wall) % (4 * wall)
    return wall - abs(along - 2 * wall)


class Terms(NamedTuple):
    """The terms of ``depth = odds - returns - martingale``, at each time of a path."""

    #: :math:`y - |x|`.
    depth: Floats
    #: :math:`R`, the sum of the odds :math:`q/p` over the records 1 to :math:`y - 1`.
    odds: Floats
    #: :math:`h`, the number of his visits home after time 0 and before this one.
    returns: Floats
    #: :math:`F`, which has zero drift.
    martingale: Floats


def decompose(walker: Walker, x: ArrayLike) -> Terms:
    """Split a walker's depth into the three terms of Result 12.3.

    Parameters
    ----------
    walker
        Who walked. The last term is a martingale if he can step outward at every
        record that he reaches.
    x
        His positions at the times 0, 1, 2, ..., starting from home.

    Examples
    --------
    >>> terms = decompose(Walker(gamma=-1), [0, 1, 0, -1, -2, -3, -2])
    >>> terms.odds
    array([0., 0., 0., 0., 1., 3., 3.])
    >>> terms.martingale
    array([ 0.,  0., -1., -1.,  0.,  2.,  1.])
    """
    _require_walker(walker)
    x = _path(x, "x")
    if np.any(x[..., 0] != 0) or np.any(abs(np.diff(x)) != 1):
        raise ValueError("x must start at 0, and change by 1 or -1 at every step")
    y = np.maximum.accumulate(abs(x), axis=-1).astype(np.int64)

    passed = np.arange(1, y.max())
    p, q = walker._both(passed) if len(passed) else (np.ones(0), np.ones(0))
    if np.any(p == 0):
        raise ValueError(f"x passes the record {passed[p == 0][0]}, where p is 0")
    odds = np.append([0, 0], np.cumsum(q / p))[y]  # R is 0 at the records 0 and 1.

    at_home = (x == 0) & (y > 0)
    returns = np.cumsum(at_home, axis=-1, dtype=float) - at_home
    depth = y - abs(x)
    return Terms(depth, odds, returns, odds - returns - depth)


def _path(values: ArrayLike, name: str) -> Floats:
    path = _checks.reals(values, name)
    if path.ndim == 0 or path.size == 0:
        raise ValueError(f"{name} must be a sequence of positions, got {values!r}")
    return path


def _gaps(values: ArrayLike, name: str, n_paths: int) -> tuple[Floats, tuple[int, int]]:
    """The gaps from 0 through some points, and the shape of a sample at them."""
    points = _checks.listed(_checks.reals(values, name, minimum=0), name)
    gaps = np.diff(points, prepend=0)
    if np.any(gaps < 0):
        raise ValueError(f"{name} must be in increasing order")
    n_paths = _checks.whole(n_paths, "n_paths", 1)
    if n_paths * len(gaps) > _MOST_NUMBERS:
        raise ValueError(
            f"n_paths × len({name}) must be at most {_MOST_NUMBERS:,}, to fit in 1 GB; "
            "sample in batches"
        )
    return gaps, (n_paths, len(gaps))
