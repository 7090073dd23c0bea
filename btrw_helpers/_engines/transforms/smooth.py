"""The product for the paper's rule, whose factors change smoothly with the record.

By (6.4), the transform of T_y - y is exp(-L), where L sums log(1 + r_j u_j) over j < y.
That sum, and those like (6.6) that make the moments, are taken on panels that widen
with y. So the work grows at most as log t. Nothing here is compiled.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import polyval

from ..._checks import Floats
from .inversion import Complexes
from .panels import POINTS, Panels
from .sweep import shortfall

# The relative error that the panels are chosen to leave. Measured against the sweep,
# for γ from -1 to 2, the moments then differ by under 1e-12.
NOISE = 1e-13

_NEGLIGIBLE = 1e-17  # under the rounding of a sum of size 1
# Radians that the transform may turn through on one panel. Measured in the same way,
# the error is the same at 22 and at 66, begins to grow at 88, and is refused at 130.
_TURN = 44.0
_CHUNK = 2**13  # values in one array. Measured: at 2**15 they leave the cache.
# Taylor's series of (w - tanh w)/w³, in powers of w². For |w| < 0.1 the next term is
# 1e-15, and beyond it the subtraction loses under three digits.
_TANH = [1 / 3, -2 / 15, 17 / 315, -62 / 2835, 1382 / 155925, -21844 / 6081075]


def _odds(gamma: float, y: Floats, span: float) -> Floats:
    """q/p, but no higher than makes a wall for ``span`` steps. Record 0 has none.

    At the cap he gets through with a chance of 1e-30, and nothing overflows.
    """
    with np.errstate(over="ignore", under="ignore"):
        return np.minimum(np.maximum(y, 1) ** -gamma, 1e30 * span) * (y > 0)


def _log1p(w: Complexes) -> Complexes:
    """NumPy's own forms 1 + w if w is complex, and so loses a small w."""
    x, y = w.real, w.imag
    out = np.empty_like(w)
    out.real, out.imag = np.log1p(x * (2 + x) + y * y) / 2, np.arctan2(y, 1 + x)
    return out


def _ratios(w: Complexes, tanh: Complexes) -> tuple[Complexes, Complexes]:
    """tanh(w)/w and (w - tanh w)/w³."""
    inverse = 1 / w
    first = tanh * inverse
    second = (1 - first) * inverse * inverse
    small = w.real + abs(w.imag) < 0.1
    second[small] = polyval(w[small] ** 2, _TANH)
    return first, second


def _survey(
    gamma: float, fastest: complex, span: float, top: float, sure: float
) -> tuple[Floats, Floats]:
    """A grid of records, up to ``top`` or out of reach, and the loss at each.

    The loss is |log(1 + r u)| at the node ``fastest``. ``sure`` is 1 if the straight
    run counts towards the ``span`` steps, and 0 if not.
    """
    if gamma < 0:
        # To get so far takes over 4 span journeys on average, of two steps or more.
        top = min(top, 4 * span ** (1 / (1 - gamma)) + 200)
    # The loss grows like y^(2 - γ) at most. Take 8 points for each factor of e in that.
    count = min(8 * (2 - min(gamma, 0)) * math.log(top), 4000)
    y = np.exp(np.linspace(0, math.log(top), int(count) + 2))
    odds = _odds(gamma, y, span)
    # Chernoff's bound: P(T <= span) <= exp(s span) <exp(-s T)>, for any s > 0.
    # At this s the bound is exp(40 - exponent), and exp(-38) is negligible.
    s = 40 / span
    slope = y * (np.log1p(odds * shortfall(y, s)) + sure * s)
    exponent = np.cumsum(slope[1:] + slope[:-1]) * (math.log(y[1]) / 2)
    reach = int(np.searchsorted(exponent, 40 + 38)) + 2
    y, odds = y[:reach], odds[:reach]
    return y, np.abs(_log1p(odds * shortfall(y, fastest)))


def _effort(gamma: float, y: Floats, digits: Floats, turning: Floats | float) -> Floats:
    """How many panels are needed up to each record of the grid.

    On records from a to Ka, Gauss's rule gains log((√K + 1)/(√K - 1)) natural digits
    for each degree. So for a gain g, log K = -2 log tanh(g/2), and the panels for each
    factor of e in y are 1 over that. The poles of tanh cost a part of the gain, and so
    does a steep power: that factor is empirical, and the tests hold it to NOISE.
    """
    gain = np.clip(digits, 1e-30, 80) * (1 / (2 * POINTS))
    density = (digits > 0) / (-2 * np.log(np.tanh(gain / 2)))
    density = (
        density * min(max(1, abs(1 - gamma) / 3 + 0.5), 100) + turning / _TURN + 1e-6
    )
    steps = (density[1:] + density[:-1]) * (math.log(y[1]) / 2)
    return np.concatenate([[0], np.cumsum(steps)])


def _digits(size: Floats) -> Floats:
    return np.log(np.maximum(size / _NEGLIGIBLE, 1))


def moments(gamma: float, s: Complexes, span: float, odd: bool) -> Complexes:
    """The transforms that ``Sweep.moments`` gives, each divided by ``span``.

    Undivided they could overflow. They keep the odd times or the even ones, and are
    right up to time ``span``. The records go in pairs, y and y + 1, where y has the
    parity of the time, because each kind is smooth only by itself.
    """
    grid, loss = _survey(gamma, s[-1], span, 2 * span, sure=1)
    # A panel's total gains digits twice as fast as the running sums inside it. But
    # those matter only in proportion to the panel's share of the records. The weight
    # of 1e-5 that they get is empirical too.
    size = grid * loss
    digits = np.maximum(_digits(size), 2 * _digits(1e-5 * size * grid / grid[-1]))
    effort = _effort(gamma, grid, digits, size + grid * abs(s[-1]))
    panels = Panels(grid / 2 + 2, effort)
    running = panels.running()

    z, tanh = np.exp(-s), np.sqrt(-np.expm1(-2 * s))
    theta = np.arctanh(tanh)
    sums = np.zeros((5, len(s)), dtype=np.complex128)
    so_far = np.zeros_like(s)
    count = max(_CHUNK // (POINTS * len(s)), 1)
    interior = _Interior(theta, tanh, z, odd)
    for first in range(0, len(panels), count):
        part = slice(first, first + count)
        y = 2 * panels.points[part, :, None] + odd
        weights = panels.weights[part, None, :]
        r, next_r = _odds(gamma, y, span), _odds(gamma, y + 1, span)
        next_tanh, next_s1, next_s2 = interior.at(y + 1)
        u = tanh * (next_tanh - tanh) / (1 - next_tanh * tanh)
        delay, next_delay = r * u, next_r * (tanh * next_tanh)
        terms = _log1p(delay + next_delay + delay * next_delay)
        totals = _apply(weights, terms)
        before = so_far + np.cumsum(totals, axis=0) - totals
        so_far = so_far + totals.sum(axis=(0, 1))
        here = np.exp(-(before + _apply(running[part], terms) + y * s))

        # The visits to the frontier are (1 + r) times these, and q times that is r.
        stay = here / (1 + delay)
        there = stay * z
        next_stay = there / (1 + next_delay)
        inside = stay * r * ((1 + u) / z) + next_stay * next_r
        frontier = stay * (1 - r)  # The interior of y + 1 holds this site, twice over.
        y, weights = y.swapaxes(1, 2), weights / span
        counted = weights * (y > 0)
        # <y> and <y²> gain 1 and 2y - 1 at each arrival, as in (6.6). <|x|> and <x²>
        # add up the frontier and the interior, as in Exercise 6.5. Last is the rate.
        for row, (weight, values) in (
            (0, (counted, here)),
            (0, (weights, there := there * z)),
            (1, (counted * (2 * y - 1), here)),
            (1, (weights * (2 * y + 1), there)),
            (2, (weights * y, frontier)),
            (2, (weights, inside * next_s1)),
            (3, (weights * y * y, frontier)),
            (3, (weights, inside * next_s2)),
            (4, (counted, here)),
        ):
            sums[row] += _apply(weight, values).sum(axis=(0, 1))
    sums[:2] /= tanh * tanh  # 1 - z², which is (6.6)'s 1 - z for times of one parity
    return sums


def _apply(matrices: Floats, values: Complexes) -> Complexes:
    """A real matrix times a complex one, without making the first complex."""
    return (matrices @ values.view(np.float64)).view(np.complex128)


class _Interior:
    """Sums of |x| and x² times cosh(xθ)/cosh(yθ), over x = y - 1, y - 3, ..., 1 - y.

    Over those x, cosh(xθ) adds up to sinh(yθ)/sinh θ. And sinh(|x|θ) adds up to
    (cosh yθ - 1)/sinh θ, less tanh(θ/2) if x is even. Differentiating by θ brings down
    the powers of x. The results are arranged so that no digits cancel when yθ is small.
    """

    def __init__(
        self, theta: Complexes, tanh: Complexes, z: Complexes, odd: bool
    ) -> None:
        first, second = _ratios(theta, tanh)
        self._theta = theta
        self._k = z / first  # θ/sinh θ
        self._slope = -self._k * theta**2 * second / first  # θ times its derivative
        self._bend = self._k * (2 * second / first**2 - 1)  # its second derivative
        self._even = (not odd) * z / (1 + z)

    def at(self, y: Floats) -> tuple[Complexes, Complexes, Complexes]:
        """tanh(yθ), and the two sums."""
        w = y * self._theta
        half = np.tanh(w / 2)
        tanh = 2 * half / (1 + half * half)
        rise = half * tanh  # 1 - 1/cosh(w)
        first, second = _ratios(w, tanh)
        k, slope = self._k, self._slope
        s1 = y * y * k * first + rise * ((slope - k) / self._theta**2 + self._even)
        s2 = y * y * (k * first + 2 * (slope - k) * second) + self._bend * first
        return tanh, s1 - self._even, y * s2


def delays(
    gamma: float, s: Complexes, span: float, records: Floats
) -> Iterator[tuple[slice, Complexes]]:
    """L at increasing records, a few rows at a time.

    It stops at those that he cannot reach with a delay of ``span`` steps or less.
    """
    grid, loss = _survey(gamma, s[-1], span, 1.001 * records[-1] + 2, sure=0)
    panels = Panels(grid + 2, _effort(gamma, grid, 2 * _digits(grid * loss), 0))
    reach = np.searchsorted(records, grid[-1] + 1, side="right")
    edges = np.r_[np.searchsorted(records[:reach], panels.starts), reach].tolist()
    rows = max(8 * _CHUNK // len(s), 1)
    so_far = np.zeros_like(s)
    for i, start in enumerate(panels.starts):
        y = panels.points[i, :, None]
        terms = _log1p(_odds(gamma, y, span) * shortfall(y, s))
        for first in range(edges[i], edges[i + 1], rows):
            part = slice(first, min(first + rows, edges[i + 1]))
            weights = panels.below(np.array([i]), records[None, part] - start)[0]
            yield part, so_far + _apply(weights, terms)
        so_far = so_far + _apply(panels.weights[i], terms)
