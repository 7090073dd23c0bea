r"""How the record grows at long times (chapter 4).

These are leading terms, for the rule :math:`p(y) = y^\gamma/(1 + y^\gamma)`. They say
nothing of how long you must wait for them: chapters 5 and 6 have the exact values.
A result too large for a float, as happens when ``gamma`` nears 1, is ``inf``.

In place of ``gamma``, each function takes a ``Walker`` that has one. A time or a number
of cycles may be a float or a Python integer, such as ``10**100``.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from .model import Walker, _gamma_of

__all__ = [
    "exponent",
    "lazy_time_mean",
    "lazy_time_spread",
    "record_scale",
    "timorous_scale",
]


def exponent(gamma: ArrayLike | Walker) -> Any:
    r"""The exponent in :math:`y \sim t^\nu`, for one ``gamma`` or an array of them.

    .. math::

        \nu = \begin{cases}
            1/(2-\gamma), & \gamma \le 0, \\
            1/(2-2\gamma), & 0 \le \gamma \le 1/2, \\
            1, & \gamma \ge 1/2.
        \end{cases}

    Examples
    --------
    >>> exponent(-2), exponent(Walker(gamma=0))
    (0.25, 0.5)
    >>> exponent([0, 0.375, 3])
    array([0.5, 0.8, 1. ])
    """
    capped = np.minimum(_checks.reals(_gamma_of(gamma), "gamma"), 0.5)
    return _checks.plain(1 / (2 - capped - np.maximum(capped, 0)))


def timorous_scale(gamma: float | Walker, t: ArrayLike) -> Any:
    r"""The record of a timorous walker (``gamma < 0``) at a late time ``t``.

    .. math:: y(t) \simeq Y(t) = [(1 - \gamma/2)\,t]^{1/(2-\gamma)}

    Examples
    --------
    >>> timorous_scale(-2, [8, 5000]).round(6)
    array([ 2., 10.])
    """
    gamma = _below(gamma, 0, "only a timorous walker's record follows Y(t)")
    nu = exponent(gamma)
    return _checks.plain((1 - gamma / 2) ** nu * _checks.reals(t, "t", minimum=0) ** nu)


def record_scale(gamma: float | Walker, k: ArrayLike) -> Any:
    r"""The record after many cycles ``k``, for ``gamma < 1``.

    .. math:: y(k) \simeq [(1-\gamma)\,k]^{1/(1-\gamma)}

    Examples
    --------
    >>> record_scale(0.5, [20, 200]).round(6)
    array([  100., 10000.])
    """
    gamma = _cycling(gamma)
    with np.errstate(over="ignore"):
        return _checks.plain(np.exp(_log_record(gamma, k)))


def lazy_time_mean(gamma: float | Walker, k: ArrayLike) -> Any:
    r"""The mean of :math:`M(k)`, the sum of ``m`` over many cycles, for ``gamma < 1``.

    With :math:`y` from :func:`record_scale`,

    .. math:: \langle M(k) \rangle \simeq \frac{2\,y^{2-\gamma}}{2-\gamma}.

    Examples
    --------
    >>> round(lazy_time_mean(0, 100))
    10000
    """
    gamma = _cycling(gamma)
    log_mean = (2 - gamma) * _log_record(gamma, k) - np.log(1 - gamma / 2)
    with np.errstate(over="ignore"):
        return _checks.plain(np.exp(log_mean))


def lazy_time_spread(gamma: float | Walker, k: ArrayLike) -> Any:
    r"""The standard deviation of :math:`M(k)` after many cycles, for ``gamma < 1``.

    With :math:`y` from :func:`record_scale`,

    .. math::

        \operatorname{Var} M(k) \simeq \frac{8\,y^{4-\gamma}}{3(4-\gamma)}
            + \frac{8\,y^{3-2\gamma}}{(1-2\gamma)(2-2\gamma)(3-2\gamma)}.

    The first term is the spread of the lazy journeys at given records. The second is
    kept only for ``gamma < 0``. It is the spread of the records themselves, and it
    takes the lead below ``gamma = -1``.

    Examples
    --------
    >>> round(lazy_time_spread(0, 100) / lazy_time_mean(0, 100), 3)
    0.816
    """
    gamma = _cycling(gamma)
    log_y = _log_record(gamma, k)
    log_variance = (4 - gamma) * log_y + np.log(8 / 3 / (4 - gamma))
    if gamma < 0:
        log_divisor = np.log(np.array([0.5, 1, 1.5]) - gamma).sum()
        log_records = 2 * ((1.5 - gamma) * log_y) - log_divisor
        log_variance = np.logaddexp(log_variance, log_records)
    with np.errstate(over="ignore"):
        return _checks.plain(np.exp(log_variance / 2))


def _log_record(gamma: float, k: ArrayLike) -> Any:
    with np.errstate(divide="ignore"):  # k = 0 gives -inf, and so a record of 0.
        log_k = np.log(_checks.reals(k, "k", minimum=0))
    return (np.log1p(-gamma) + log_k) / (1 - gamma)


def _cycling(gamma: float | Walker) -> float:
    return _below(gamma, 1, "from there on the record outruns every power of k")


def _below(gamma: float | Walker, limit: int, reason: str) -> float:
    gamma = _checks.real(_gamma_of(gamma), "gamma")
    if gamma >= limit:
        raise ValueError(f"gamma must be below {limit} ({reason}), got {gamma:g}")
    return gamma
