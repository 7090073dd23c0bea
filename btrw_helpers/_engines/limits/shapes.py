"""The five shapes that a limit law can have."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, special, stats

from ..._checks import Floats


class Shape(NamedTuple):
    """The law of a positive variable."""

    name: str
    law: Any  # a scipy.stats distribution
    # SciPy's moments are of whole order only. Logarithms keep high orders in range.
    # This is never a lambda, so that a law can be pickled and sent to another process.
    log_moment: Callable[[float], float]


def _log_normal_moment(order: float, power: float = 1) -> float:
    """The logarithm of a moment of |Z|**power."""
    order *= power
    log_gamma = special.gammaln((order + 1) / 2)
    return order / 2 * math.log(2) + log_gamma - math.log(math.pi) / 2


def normal_power(power: float) -> Shape:
    """|Z|**power. Since Z²/2 has a gamma law, this has a generalised one."""
    return Shape(
        "|Z|" if power == 1 else f"|Z|^{power:.6g}",
        stats.gengamma(0.5, 2 / power, scale=2 ** (power / 2)),
        partial(_log_normal_moment, power=power),
    )


class _One:
    """The constant 1. SciPy's discrete laws have no pdf, and put ppf(0) below it."""

    def pdf(self, u: Floats) -> Floats:
        return np.where(u == 1, np.inf, 0.0)

    def cdf(self, u: Floats) -> Floats:
        return np.where(u >= 1, 1.0, 0.0)

    def sf(self, u: Floats) -> Floats:
        return 1 - self.cdf(u)

    def ppf(self, q: Floats) -> Floats:
        return np.ones_like(q)

    isf = ppf


class _Speed(stats.rv_continuous):
    """V = Z²/(Z² + 4), so that V <= v when |Z|/√2 <= √(2v/(1 - v))."""

    def _pdf(self, v: Floats) -> Floats:
        density = np.exp(-2 * v / (1 - v)) * np.sqrt(2 / (np.pi * v * (1 - v) ** 3))
        return np.where(v < 1, density, 0.0)

    def _cdf(self, v: Floats) -> Floats:
        return special.erf(np.sqrt(2 * v / (1 - v)))

    def _sf(self, v: Floats) -> Floats:
        return special.erfc(np.sqrt(2 * v / (1 - v)))

    def _ppf(self, q: Floats) -> Floats:
        square = special.erfinv(q) ** 2
        return square / (square + 2)

    def _isf(self, q: Floats) -> Floats:
        square = special.erfcinv(q) ** 2
        return square / (square + 2)


def _log_speed_moment(order: float) -> float:
    # The integrand peaks where z²(z² + 4) = 8 order. Measure it against its height
    # there, so that a high order neither underflows nor slips between the nodes.
    def log_term(z: float) -> float:
        return -order * math.log1p(4 / z**2) - z**2 / 2

    peak = max(1.0, math.sqrt(math.sqrt(4 + 8 * order) - 2))
    height = log_term(peak)
    area, _ = integrate.quad(
        lambda z: math.exp(log_term(z) - height),
        max(0, peak - 10),
        peak + 10,
        points=[peak],
        epsabs=0,
        epsrel=1e-10,
    )
    return height + math.log(area * math.sqrt(2 / math.pi))


class _BrownianRecord(stats.rv_continuous):
    """The largest |B| up to time 1, for Brownian motion B.

    A sum over modes converges fast below u = 1, and a sum over images above it. Five
    terms of either reach the last digit.
    """

    _odd = np.arange(1, 10, 2)[:, None]
    _sign = (-1.0) ** (_odd // 2)

    def _modes(self, u: Floats) -> Floats:
        return self._sign * np.exp(-((self._odd * np.pi / u) ** 2) / 8)

    def _series(self, u: Floats) -> tuple[Floats, Floats]:
        below = 4 / np.pi * np.sum(self._modes(u) / self._odd, axis=0)
        above = 4 * np.sum(self._sign * special.ndtr(-self._odd * u), axis=0)
        return np.where(u < 1, below, 1 - above), np.where(u < 1, 1 - below, above)

    def _pdf(self, u: Floats) -> Floats:
        u = np.maximum(u, 0.01)  # The density has underflowed long before; avoid 0/0.
        modes = np.pi * np.sum(self._odd * self._modes(u), axis=0) / u**3
        images = self._sign * self._odd * np.exp(-((self._odd * u) ** 2) / 2)
        return np.where(u < 1, modes, np.sqrt(8 / np.pi) * np.sum(images, axis=0))

    def _cdf(self, u: Floats) -> Floats:
        return self._series(u)[0]

    def _sf(self, u: Floats) -> Floats:
        return self._series(u)[1]

    def _ppf(self, q: Floats) -> Floats:
        return self._quantile(q, 1 - q)

    def _isf(self, q: Floats) -> Floats:
        return self._quantile(1 - q, q)

    def _quantile(self, q: Floats, rest: Floats) -> Floats:
        """The value with ``q`` below and ``rest`` above. The smaller has the digits."""
        # The first term of either series is right to 0.1%; Newton does the rest.
        low = np.pi / np.sqrt(-8 * np.log(np.pi * q / 4))
        u = np.where(q < 0.5, low, -special.ndtri(rest / 4))
        for _ in range(3):
            below, above = self._series(u)
            u -= np.where(q < 0.5, below - q, rest - above) / self._pdf(u)
        return u


def _log_brownian_moment(order: float) -> float:
    # The images give 2 <|Z|^a> (1 - 3^-a + 5^-a - ...). Euler's binomial weights
    # halve the error of that slow series with every term.
    k = np.arange(60)
    terms = (-1.0) ** k * (2.0 * k + 1) ** -order * stats.binom.sf(k, 60, 0.5)
    return _log_normal_moment(order) + math.log(2 * terms.sum())


def _log_one_moment(order: float) -> float:
    return 0.0


def _log_uniform_moment(order: float) -> float:
    return -math.log1p(order)


ONE = Shape("1", _One(), _log_one_moment)
UNIFORM = Shape("uniform on [0, 1]", stats.uniform(), _log_uniform_moment)
SPEED = Shape("Z²/(Z² + 4)", _Speed(a=0, b=1), _log_speed_moment)
BROWNIAN_RECORD = Shape("max|B|", _BrownianRecord(a=0), _log_brownian_moment)
