"""The one class that presents every limit law."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats, Seed
from .. import work
from .shapes import Shape, _One

_BLOCK = 100_000  # draws between two chances to interrupt


class LimitLaw:
    """A limit law, with the common methods of a :mod:`scipy.stats` distribution.

    Get one from :func:`record_law` or :func:`position_law`. Unlike SciPy's frozen
    distributions, it has moments of fractional order, and a bad argument raises an
    error instead of giving ``nan``. Where the limit is certain, or certain but for
    its sign, there is no density: :meth:`pdf` is infinite at the possible values and
    0 elsewhere, and :meth:`pmf` gives their probabilities.

    Examples
    --------
    >>> from btrw_helpers import limits
    >>> law = limits.position_law(1)
    >>> law
    LimitLaw(±1)
    >>> law.pmf([-1, 0, 1]), law.cdf(0), law.var()
    (array([0.5, 0. , 0.5]), 0.5, 1.0)
    """

    def __init__(self, shape: Shape, scale: float, *, signed: bool) -> None:
        self._shape, self._scale, self._signed = shape, scale, signed
        self._size = shape.law
        self._certain = isinstance(shape.law, _One)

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
        count = math.prod(shape)
        work.admit(
            f"A sample of size {count}",
            seconds=1e-6 * count,
            nbytes=8 * count,
            instead="Draw it in parts.",
            force=force,
        )
        values = np.empty(count)
        with work.progress(count, "drawing") as bar:
            for start in range(0, count, _BLOCK):
                block = values[start : start + _BLOCK]
                # random() can return 0, whose quantile may be infinite.
                block[:] = self.ppf(np.maximum(generator.random(block.size), 2.0**-54))
                bar.update(block.size)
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
