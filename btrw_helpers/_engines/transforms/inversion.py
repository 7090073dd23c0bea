"""Recover a coefficient of a power series from its values on a circle.

This is (6.7), the formula of Abate and Whitt: the trapezoidal rule for Cauchy's
integral. Every series here holds only even or only odd powers, with real coefficients,
so a quarter of the circle is enough. If the coefficients vary smoothly, a short arc
near z = 1 is enough, provided that its terms are faded out gently. That is (6.8).
"""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc

from ..._checks import Floats, Integers

Complexes: TypeAlias = NDArray[np.complex128]

# For the n-th coefficient the circle has 8n points and a radius with r^n = e^-5. So
# rounding errors grow by e^5 = 148, and coefficient 9n leaks in with weight e^-40.
_POINTS = 8
_DAMPING = 5.0
ALIASING = math.exp(-_POINTS * _DAMPING)

# The fade is erfc(_STEEPNESS (x - 1/2))/2 along the arc, 0 <= x <= 1. It is within
# erfc(5.25)/2 = 6e-14 of 1 at the start, and of 0 at the end.
_STEEPNESS = 10.5
# To fade over N nodes is to blur the coefficients by a bell of width 19 n/N. Every
# series has a kink at time 0, which must stay out of that bell. With 0.7 of these nodes
# it is 8.3 widths away, where the bell is down to 1e-15. They also fill 7 of the
# sweep's tiles.
NODES = 224
# The answer comes from the whole arc, and its error from these shorter ones.
_ARCS = np.array([1.0, 0.9, 0.8, 0.7])


class Contour:
    """Nodes ``z = exp(-s)`` that serve the given powers of z.

    The arc is ``level`` times as long as the shortest that could do.
    """

    def __init__(self, powers: Integers | Floats, level: int) -> None:
        self.span = max(int(powers.max()), 8)
        wanted = math.ceil(NODES * level * self.span / max(int(powers.min()), 1))
        quarter = _POINTS * self.span // 4
        # For little more work, take the whole quarter, which leaves nothing out.
        self.complete = quarter <= 1.5 * wanted
        k = np.arange(quarter + 1 if self.complete else wanted)
        self.spacing = 2 * math.pi / (_POINTS * self.span)
        self.s: Complexes = _DAMPING / self.span - 1j * self.spacing * k
        if self.complete:
            fade = np.ones((len(k), len(_ARCS)))
            fade[-1] = 0.5
        else:
            # Euler summation fades with the tail of a binomial law. This is its limit.
            fade = erfc(_STEEPNESS * (k[:, None] / (wanted * _ARCS) - 0.5)) / 2
        fade[0] /= 2
        self._fade = fade * (4 / (_POINTS * self.span))

    @property
    def blur(self) -> float:
        """The width of the bell by which a short arc's fade smooths in time."""
        return math.sqrt(2) * _STEEPNESS / (len(self.s) * self.spacing)

    def invert(
        self, values: Complexes, power: float, noise: float
    ) -> tuple[Floats, Floats]:
        """The coefficient of ``z**power`` in each row of values, and its error.

        ``noise`` is the relative error of the values.
        """
        weights = self._fade * np.exp(power * self.s)[:, None]
        sums = (values @ weights).real
        # At a kink the sums converge so slowly that their spread was measured to be
        # only a fifth of their error, hence the factor.
        truncation = 10 * np.abs(sums - sums[:, :1]).max(axis=1)
        return sums[:, 0], truncation + noise * (np.abs(values) @ np.abs(weights[:, 0]))


def octaves(powers: Integers | Floats) -> Iterator[Integers]:
    """Indices of increasing powers, in runs close enough to share one contour."""
    stop = len(powers)
    while stop:
        begin = int(np.searchsorted(powers, (powers[stop - 1] + 1) // 2))
        yield np.arange(begin, stop)
        stop = begin
