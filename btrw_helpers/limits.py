r"""What becomes of the walker in the end (chapters 7 and 9).

The results on coming home are exact. The others hold as ``t`` tends to infinity, as
chapter 11 proves. Limits can be slow to arrive: at ``gamma = 0.25`` the mean record is
14% above its limit at ``t = 10**7``, and 0.3% above it at ``10**20``. Nearer to 0 it is
worse, as it is on either side of 1/2. :mod:`~btrw_helpers.transforms` gives the exact
moments to compare with.

Wherever a function asks for ``gamma``, a :class:`~btrw_helpers.Walker` that has one
will do. A time or a lag is a float or an integer, such as ``1e100`` or ``10**100``, and
is rounded to the nearest float.

Throughout, :math:`Z` is a standard normal variable, :math:`\nu` is
:func:`~btrw_helpers.asymptotics.exponent`, and
:math:`Y = ((1 - \gamma/2)\,t)^{1/(2-\gamma)}` is the timorous walker's record.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _checks
from ._checks import Floats, Seed
from ._engines.limits import correlations, draws, shapes
from .asymptotics import exponent, timorous_scale
from .model import Walker, _gamma_of

__all__ = [
    "LimitLaw",
    "correlation",
    "mean_crossings",
    "mean_returns",
    "never_home",
    "position_law",
    "record_law",
    "record_variance",
]


def record_law(gamma: float | Walker, t: float = 1) -> "LimitLaw":
    r"""The law of the record at a late time ``t``; by default, of :math:`y/t^\nu`.

    ======================== =========================================================
    :math:`\gamma < 0`       :math:`Y`, with certainty
    :math:`\gamma = 0`       :math:`\sqrt t \max_{s \le 1} |B(s)|`, for Brownian *B*
    :math:`0 < \gamma < 1/2` :math:`((1-\gamma) |Z| \sqrt t)^{1/(1-\gamma)}`
    :math:`\gamma = 1/2`     :math:`t Z^2 / (Z^2 + 4)`
    :math:`\gamma > 1/2`     :math:`t`, with certainty
    ======================== =========================================================

    So ``record_law(gamma).moment(alpha)`` is the factor of :math:`t^{\alpha\nu}` in
    :math:`\langle y^\alpha \rangle`.

    Examples
    --------
    >>> speed = record_law(0.5)
    >>> speed
    LimitLaw(1 × Z²/(Z² + 4))
    >>> round(speed.mean(), 5), round(speed.sf(0.5), 4)
    (0.15726, 0.0455)
    >>> record_law(-1, t=18_000)
    LimitLaw(30)
    >>> record_law(Walker(gamma=0), t=10**100)
    LimitLaw(1e+50 × max|B|)
    """
    return LimitLaw(*_record(_gamma(gamma), _time(t)), signed=False)


def position_law(gamma: float | Walker, t: float = 1) -> "LimitLaw":
    r"""The law of the position at a late time ``t``; by default, of :math:`x/t^\nu`.

    It is uniform on :math:`[-Y, Y]` for :math:`\gamma < 0`, and normal for
    :math:`\gamma = 0`. For :math:`\gamma > 0` it is the record with a fair sign.
    ``position_law(gamma).abs_moment(alpha)`` is the factor of :math:`t^{\alpha\nu}`
    in :math:`\langle |x|^\alpha \rangle`.

    Examples
    --------
    >>> law = position_law(-1, t=18_000)
    >>> law
    LimitLaw(±30 × uniform on [0, 1])
    >>> round(law.abs_moment(1), 6), round(law.moment(2), 6)
    (15.0, 300.0)
    """
    gamma = _gamma(gamma)
    shape, scale = _record(gamma, _time(t))
    if gamma <= 0:
        shape = shapes.UNIFORM if gamma < 0 else shapes.normal_power(1)
    return LimitLaw(shape, scale, signed=True)


def _gamma(gamma: float | Walker) -> float:
    return _checks.real(_gamma_of(gamma), "gamma")


def _time(t: float) -> float:
    _checks.reals(t, "t", minimum=1)  # This names an integer too large for a float.
    return _checks.real(t, "t")


def _record(gamma: float, t: float) -> tuple[shapes.Shape, float]:
    """The shape of the record's law, and its scale."""
    nu = exponent(gamma)
    if gamma < 0:
        return shapes.ONE, timorous_scale(gamma, t)
    if gamma == 0:
        return shapes.BROWNIAN_RECORD, t**nu
    if gamma < 0.5:
        return shapes.normal_power(2 * nu), (1 - gamma) ** (2 * nu) * t**nu
    return (shapes.SPEED if gamma == 0.5 else shapes.ONE), t


def record_variance(gamma: float | Walker, t: float) -> float:
    r"""The variance of a timorous walker's record at a late time.

    It is too small, beside :math:`Y^2`, for :func:`record_law` to see:

    .. math::
        \operatorname{Var} y \simeq
        \frac{2 Y^{2+\gamma}}{3 (4-\gamma)} + \frac{Y}{3 - 2\gamma}.

    On that finer scale the record is normal, about :math:`Y`. ``gamma`` must be
    negative, and ``t`` late enough that :math:`Y \gg |\gamma|`.

    Examples
    --------
    >>> round(record_variance(-1, 18_000), 6)  # Y / 3
    10.0
    """
    gamma = _gamma(gamma)
    _, record = _record(gamma, _time(t))
    if gamma >= 0:
        raise ValueError(
            f"gamma must be negative, got {gamma}; see record_law(gamma, t).var()"
        )
    return 2 * record ** (2 + gamma) / (3 * (4 - gamma)) + record / (3 - 2 * gamma)


def never_home(gamma: float | Walker) -> float:
    r"""The exact probability that the walker never comes home.

    It is :math:`\prod_{y \ge 1} 1 / (1 + y^{-1-\gamma})`, which is 0 for
    :math:`\gamma \le 0`.

    Examples
    --------
    >>> round(never_home(1), 6)  # π / sinh π
    0.272029
    """
    # Beyond 100, every factor but the first is 1 to the last digit.
    power = 1 + min(_gamma(gamma), 100)
    if power <= 1:
        return 0.0
    # The product converges slowly. From y = 100 on, expand log(1 + y**-power) in a
    # series, and let Hurwitz's zeta function sum each term over y.
    near = np.log1p(np.arange(1.0, 100) ** -power).sum()
    k = np.arange(1, 10)
    far = np.sum(-((-1.0) ** k) * special.zeta(k * power, 100) / k)
    return math.exp(-near - far)


def mean_returns(gamma: float | Walker) -> float:
    r"""The exact mean number of times that the walker comes home, over all time.

    It is :math:`\sum_{y \ge 1} y^{-\gamma} = \zeta(\gamma)`, which is infinite for
    :math:`\gamma \le 1`. The number itself is finite for every :math:`\gamma > 0`.

    Examples
    --------
    >>> round(mean_returns(2), 6), mean_returns(1)
    (1.644934, inf)
    """
    gamma = _gamma(gamma)
    return float(special.zeta(gamma)) if gamma > 1 else math.inf


def mean_crossings(gamma: float | Walker) -> float:
    r"""The exact mean number of lazy journeys, over all time, that change side.

    These leave one end of the envelope and arrive at the other, whether or not a new
    record follows. Their mean number is :math:`\zeta(1 + \gamma)/2`, which is
    infinite for :math:`\gamma \le 0`.

    Examples
    --------
    >>> round(mean_crossings(1), 6)  # π² / 12
    0.822467
    """
    gamma = _gamma(gamma)
    if 0 < gamma < 1e-5:  # 1 + gamma would lose the digits of gamma.
        return (1 / gamma + np.euler_gamma) / 2
    return mean_returns(1 + gamma) / 2


def correlation(
    gamma: float | Walker, t: float, lag: ArrayLike, *, force: bool = False
) -> Any:
    r"""The mean of :math:`x(t)\,x(t+\tau)` at a late time, for a lag :math:`\tau`.

    For :math:`\gamma < 0`, and lags of order :math:`Y^2`, it is

    .. math::
        Y^2 \sum_{n\ \mathrm{odd}} \frac{32}{\pi^4 n^4}
        \exp\left(-\frac{n^2 \pi^2 \tau}{8 Y^2}\right).

    For :math:`0 < \gamma < 1/2`, and lags of order :math:`t`, it is the mean of
    :math:`[(1-\gamma)^2 S(t) S(t+\tau)]^{1/(1-\gamma)}`, where :math:`S` is the
    running maximum of a Brownian motion. For :math:`\gamma = 0` it is :math:`t`, and
    for :math:`\gamma > 1/2` it is :math:`t (t + \tau)`.

    Parameters
    ----------
    gamma
        A number or a walker. For 1/2 the book derives no formula.
    t
        The earlier time.
    lag
        A number or an array, at least 0.
    force
        Go ahead with millions of lags, however long they take.

    Examples
    --------
    >>> correlation(-1, 18_000, [0, 900, 1800]).round(1)
    array([300. ,  86.1,  25.1])
    """
    gamma, t, lags = _gamma(gamma), _time(t), _checks.reals(lag, "lag", minimum=0)
    _, scale = _record(gamma, t)
    if gamma == 0.5:
        raise ValueError("gamma must not be 1/2: estimate it with simulation.sample")
    with np.errstate(over="ignore"):
        if gamma < 0:
            values = correlations.boxed(lags / scale / scale) * scale * scale
        elif gamma == 0:
            values = np.full(lags.shape, t)
        elif gamma < 0.5:
            values = (
                correlations.maxima(1 / (1 - gamma), lags / t, force) * scale * scale
            )
        else:
            values = t * (t + lags)
    return _checks.plain(values)


class LimitLaw:
    """A limit law, with the common methods of a :mod:`scipy.stats` distribution.

    Get one from :func:`record_law` or :func:`position_law`. Unlike SciPy's frozen
    distributions, it has moments of fractional order, and a bad argument raises an
    error instead of giving ``nan``. Where the limit is certain, or certain but for
    its sign, there is no density: :meth:`pdf` is infinite at the possible values and
    0 elsewhere, and :meth:`pmf` gives their probabilities.

    Examples
    --------
    >>> law = position_law(1)
    >>> law
    LimitLaw(±1)
    >>> law.pmf([-1, 0, 1]), law.cdf(0), law.var()
    (array([0.5, 0. , 0.5]), 0.5, 1.0)
    """

    def __init__(self, shape: shapes.Shape, scale: float, *, signed: bool) -> None:
        self._shape, self._scale, self._signed = shape, scale, signed
        self._size = shape.law
        self._certain = isinstance(shape.law, shapes._One)

    def pdf(self, x: ArrayLike) -> Any:
        """The probability density at ``x``."""
        u = self._scaled(x)
        with np.errstate(all="ignore"):  # The far tails underflow, rightly, to 0.
            density = self._size.pdf(abs(u)) / 2 if self._signed else self._size.pdf(u)
            return _checks.plain(np.where(np.isinf(u), 0, density) / self._scale)

    def pmf(self, x: ArrayLike) -> Any:
        """The probability of exactly ``x``, which is 0 if the law has a density."""
        u = self._scaled(x)
        return _checks.plain(self._atom(abs(u)) / 2 if self._signed else self._atom(u))

    def cdf(self, x: ArrayLike) -> Any:
        """The probability of ``x`` or less."""
        u = self._scaled(x)
        if self._signed:
            return _checks.plain(self._above(-u) + self._atom(abs(u)) / 2)
        with np.errstate(all="ignore"):
            return _checks.plain(self._size.cdf(u))

    def sf(self, x: ArrayLike) -> Any:
        """The probability of more than ``x``. It keeps its digits far in the tail."""
        return _checks.plain(self._above(self._scaled(x)))

    def ppf(self, q: ArrayLike) -> Any:
        """The smallest value at which :meth:`cdf` reaches ``q``.

        At ``q = 0`` it is the lower end of the :meth:`support`.
        """
        q = _probabilities(q, "q")
        if not self._signed:
            return _checks.plain(self._scale * self._size.ppf(q))
        size = self._scale * self._size.isf(2 * np.minimum(q, 1 - q))
        return _checks.plain(np.where(q > 0.5, size, -size) + 0.0)

    def isf(self, q: ArrayLike) -> Any:
        """The same as ``ppf(1 - q)``, but it keeps its digits when ``q`` is tiny."""
        q = _probabilities(q, "q")
        if not self._signed:
            return _checks.plain(self._scale * self._size.isf(q))
        return self.ppf(1 - q) if self._certain else 0.0 - self.ppf(q)

    def median(self) -> float:
        """The median, ``ppf(0.5)``."""
        return self.ppf(0.5)

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The ends of the central range that holds the probability ``confidence``."""
        tail = (1 - _probabilities(confidence, "confidence")) / 2
        return self.ppf(tail), self.isf(tail)

    def support(self) -> tuple[float, float]:
        """The ends of the range of possible values."""
        return self.ppf(0), self.ppf(1)

    def moment(self, order: float) -> float:
        """The mean of a power. For a position, which has a sign, it must be whole."""
        if self._signed and _checks.whole(order, "order") % 2:
            return 0.0
        return self.abs_moment(order)

    def abs_moment(self, order: float) -> float:
        """The mean of a power of the absolute value, of order 0 up to a million."""
        order = _checks.real(order, "order")
        if not 0 <= order <= 1e6:
            raise ValueError(f"order must be from 0 to a million, got {order}")
        if order == 0:
            return 1.0
        with np.errstate(over="ignore"):
            if self._certain:
                return float(np.power(self._scale, order))
            log_scale = order * math.log(self._scale)
            return float(np.exp(log_scale + self._shape.log_moment(order)))

    def mean(self) -> float:
        """The mean."""
        return self.moment(1)

    def var(self) -> float:
        """The variance."""
        return self.std() * self.std()

    def std(self) -> float:
        """The standard deviation."""
        unit = LimitLaw(self._shape, 1.0, signed=self._signed)
        return self._scale * math.sqrt(unit.moment(2) - unit.mean() ** 2)

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        random_state: Seed = None,
        *,
        rng: Seed = None,
        force: bool = False,
    ) -> Any:
        """Draw one value, or an array of shape ``size``.

        ``rng`` is a seed or a generator, and ``random_state`` is SciPy's name for
        it. ``force=True`` allows a sample of over 1 GB.
        """
        if rng is not None and random_state is not None:
            raise TypeError("give rng or random_state, not both")
        generator = _checks.generator(random_state if rng is None else rng)
        shape = _checks.times(() if size is None else size, "size").tolist()
        values = draws.quantiles(self.ppf, math.prod(shape), generator, force)
        return _checks.plain(values.reshape(shape))

    def __repr__(self) -> str:
        name = "" if self._certain else f" × {self._shape.name}"
        return f"LimitLaw({'±' if self._signed else ''}{self._scale:.6g}{name})"

    def _scaled(self, x: ArrayLike) -> Floats:
        values = _checks._numeric(x, "x").astype(np.float64)
        if np.isnan(values).any():  # An infinite x is fine.
            raise ValueError("x must be a number, got nan")
        with np.errstate(over="ignore"):
            u = values / self._scale
        if self._certain:  # A scale of 29.999999999999996 must not make pmf(30) zero.
            return np.where(abs(abs(u) - 1) < 1e-14, np.sign(u), u)
        return u

    def _atom(self, u: Floats) -> Floats:
        return np.where(self._certain & (u == 1), 1.0, 0.0)

    def _above(self, u: Floats) -> Floats:
        with np.errstate(all="ignore"):
            if not self._signed:
                return self._size.sf(u)
            beyond = self._size.sf(abs(u)) / 2
        return np.where(u < 0, 1 - beyond - self._atom(-u) / 2, beyond)


def _probabilities(values: ArrayLike, name: str) -> Floats:
    q = _checks.reals(values, name, minimum=0)
    if np.any(q > 1):
        raise ValueError(f"{name} must be at most 1, got {q.max()}")
    return q
