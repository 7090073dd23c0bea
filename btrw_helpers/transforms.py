r"""Exact averages at very late times, from generating functions (chapter 6).

The walker first has record :math:`y` at time :math:`T_y`, and

.. math::

    \langle z^{T_y} \rangle
    = z \prod_{j=1}^{y-1} \frac{p(j)\, z}{1 - q(j)\, z\, \varphi_j(z)} .

The functions here evaluate this product at a few hundred complex :math:`z` and invert
it numerically. For the paper's rule they reach :math:`t = 10^{100}`, because the
factors change smoothly with :math:`j`, and a few thousand can stand for them all. A
custom rule is taken record by record. Memory does not grow with :math:`t`. Each
function estimates its own error, and raises ValueError rather than return a doubtful
number.

A time or a record may be a float or a Python integer. An integer is taken exactly. A
float beyond :math:`2^{53}` stands for the whole number that it stores, which is even,
and is within a part in :math:`10^{16}` of what you wrote. So ``1e30 + 1`` is ``1e30``,
and an odd time must be written as ``10**30 + 1``.
"""

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Floats, Wholes
from ._engines.transforms import schedule
from .kolmogorov import Moments
from .model import Walker, _require_walker

__all__ = ["lazy_pgf", "moments", "record_rate", "record_tail"]


def lazy_pgf(y: int, z: ArrayLike) -> Any:
    r"""The generating function of :math:`m`, where a lazy journey lasts :math:`1 + m`.

    .. math::

        \varphi_y(z) = \langle z^m \rangle
        = \frac{\cosh((y-1)\theta)}{\cosh(y\theta)}, \qquad \cosh\theta = 1/z .

    Parameters
    ----------
    y
        The record, at least 1.
    z
        A real or complex number with :math:`|z| \le 1`, or an array of them.

    Examples
    --------
    >>> round(lazy_pgf(2, 0.5), 6)  # z / (2 - z**2)
    0.285714
    """
    y = _checks.whole(y, "y", minimum=1)
    points = np.asarray(z) if np.iscomplexobj(z) else _checks.reals(z, "z")
    if not np.all(np.abs(points) <= 1 + 1e-15):
        raise ValueError(f"z must lie in the unit disc, got |z| = {abs(points).max()}")
    tanh = np.sqrt((1 - points) * (1 + points) + 0j)
    decay = points / (1 + tanh)  # exp(-θ), which cannot overflow as cosh would
    square = decay * decay
    with np.errstate(under="ignore"):
        phi = decay * (1 + square ** (y - 1)) / (1 + square**y)
    phi = phi if np.iscomplexobj(points) else phi.real
    return phi if phi.ndim else phi.item()


def moments(walker: Walker, times: ArrayLike, *, force: bool = False) -> Moments:
    r"""The means of :math:`y`, :math:`y^2`, :math:`|x|` and :math:`x^2`.

    Each has a relative error under :math:`10^{-7}`, and usually near :math:`10^{-12}`.

    Parameters
    ----------
    walker
        Any walker.
    times
        One time or several, in any order. Times within a factor of two share most of
        their work.
    force
        Go ahead however long it takes.

    Returns
    -------
    kolmogorov.Moments
        Arrays ``y``, ``y2``, ``abs_x`` and ``x2``, with one entry per time.

    Raises
    ------
    ValueError
        At once, if a time is beyond :math:`10^{100}` (:math:`2^{62}` for a custom
        rule), or if the work would take more than about ten minutes or 1 GB. After a
        few seconds, if the accuracy is out of reach.

    Notes
    -----
    For the paper's rule the work grows at most as :math:`\log t`, and one time takes
    about a tenth of a second at most. For a custom rule it grows with the records
    within reach. A few seconds buy :math:`t = 10^{12}` if he is no bolder than a
    fair walk, and :math:`10^6` for any rule.

    The accuracy is out of reach only for a custom rule that lets the walker run almost
    without pause and then changes abruptly, at a record that he reaches very near the
    time asked for. That takes up to :math:`2t` values of :math:`z`, which are granted
    up to :math:`t` of about 25 000, or 200 000 with ``force``.

    Examples
    --------
    >>> moments(Walker(gamma=-1), [100, 10**12]).y.round(3).tolist()
    [5.717, 11447.642]
    >>> print(f"{moments(Walker(gamma=0.25), 1e100).y[0]:.6e}")
    2.627907e+66
    """
    times = _checks.listed(_times(walker, times, "times"), "times")
    values = schedule.averages(walker, times, False, force)
    return Moments(
        times.astype(float) if times.dtype == object else times, *values.T.copy()
    )


def record_rate(walker: Walker, times: ArrayLike, *, force: bool = False) -> Floats:
    r"""The chance that the step after time :math:`t` sets a new record.

    .. math::

        \langle y(t+1) \rangle - \langle y(t) \rangle = \sum_y P(T_y = t + 1) .

    The right-hand side is inverted directly, so no digits are lost to the subtraction.
    The error is under :math:`10^{-7} \langle y \rangle / t`. For :math:`\gamma = -1`
    the relative error is under :math:`10^{-11}` up to :math:`t = 10^{12}`. Arguments,
    cost and refusals are as in :func:`moments`.

    Examples
    --------
    >>> record_rate(Walker(gamma=0), [0, 1, 2, 3]).round(6).tolist()
    [1.0, 0.5, 0.25, 0.375]
    """
    times = _checks.listed(_times(walker, times, "times"), "times")
    rate = schedule.averages(walker, times + 1, True, force)
    return np.clip(rate[:, 0], 0, 1)


def record_tail(
    walker: Walker, t: ArrayLike, y: ArrayLike, *, force: bool = False
) -> Any:
    r"""The law of the record, :math:`P(y(t) \ge y) = P(T_y \le t)`.

    The absolute error is under :math:`10^{-8}`, and usually near :math:`10^{-12}`. So a
    far smaller probability has no correct digits.

    Parameters
    ----------
    walker
        Any walker.
    t
        One time or several, in any order.
    y
        A whole number, or an array of them. Ask for all that you need in one call.
    force
        Go ahead however long it takes.

    Returns
    -------
    float or numpy.ndarray
        Probabilities, in the shape of ``y``. Several times give a row for each.

    Raises
    ------
    ValueError
        As in :func:`moments`, whose range of times this shares if
        :math:`\gamma \ge -0.2`. A more timorous walker's law narrows to a spike, and
        rounding errors would move it. So a record inside the spike is refused once the
        spread of :math:`T_y` is under :math:`10^{-5}` of its mean. For
        :math:`\gamma = -1` that is after :math:`t = 10^{31}`.

    Examples
    --------
    >>> record_tail(Walker(gamma=0), 3, [1, 2, 3, 4]).round(6).tolist()
    [1.0, 0.5, 0.25, 0.0]
    >>> record_tail(Walker(gamma=0), [3, 4], [2, 3]).round(6).tolist()
    [[0.5, 0.25], [0.75, 0.25]]
    """
    times = _times(walker, t, "t")
    records = _checks.long_wholes(y, "y")
    listed = _checks.listed(times, "t")
    tails = np.empty((len(listed), *records.shape))
    # The latest first, so that work which is too long is refused at once.
    for row in np.argsort(listed)[::-1]:
        tails[row] = schedule.record_tail(walker, int(listed[row]), records, force)
    return _checks.plain(tails if times.ndim else tails[0])


def _times(walker: Walker, values: ArrayLike, name: str) -> Wholes:
    """Exact whole times, no later than this walker can be followed."""
    _require_walker(walker)
    times = _checks.long_wholes(values, name)
    latest = int(times.max(initial=0))
    if walker.gamma is None and latest > _checks.LARGEST:
        limit = "2**62 for a custom rule (10**100 for Walker(gamma))"
    elif latest > _checks.LATEST:
        limit = "10**100"
    else:
        return times
    raise ValueError(f"{name} must be at most {limit}, got {Decimal(latest):.3g}")
