"""The product (6.4) for the passage times T_y, record by record, at many z at once.

The walker's clock starts at record ``start``. With u_y = 1 - z φ_y, each record
multiplies v, the transform of the time so far, by p z / (p + q u_y), and the records
below ``start`` leave out the z. So v is the transform of T_y - start from there on.

Near z = 1 everything is close to 1, so the kernels carry the small differences u_y and
1 - z, and never z or φ_y. They are fast because the nodes lie in tiles that stay in the
L1 cache, with real and imaginary parts apart, so that the inner loop vectorises.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Floats, Integers
from ...model import Walker
from ..jit import SLOWDOWN, aligned_zeros, kernel
from .inversion import Complexes

_TILE = 32  # nodes. Their 11 complex numbers take 5.6 kB, well inside the L1 cache.
# Where each complex quantity lies in a tile. GAP is 1 - z. S1 and S2 are the sums of
# |x| and x² times cosh(xθ)/cosh(yθ) over the interior. The last five are the results.
_GAP, _U, _V, _S1, _S2, _Y, _Y2, _ABS_X, _X2, _RATE, _END = range(0, 704, 2 * _TILE)

# Records between two fresh starts from the closed form of u. Its rounding errors add up
# meanwhile, to about 1e-12: see Sweep.noise.
_BLOCK = 2**16
SECONDS_PER_UPDATE = 3e-9 * SLOWDOWN  # of one node at one record; measured

_inner = kernel(error_model="numpy", fastmath={"contract"}, forceinline=True)
_outer = kernel(error_model="numpy", fastmath={"contract"})


def shortfall(y: ArrayLike, s: ArrayLike) -> Complexes:
    """u_y = 1 - z φ_y = tanh(θ) tanh(yθ), at z = exp(-s). This is (6.2)."""
    tanh = np.sqrt(-np.expm1(-2 * np.asarray(s)))
    return tanh * np.tanh(np.asarray(y) * np.arctanh(tanh))


@_inner
def _get(tile: Floats, i: int) -> complex:
    return complex(tile[i], tile[i + _TILE])


@_inner
def _put(tile: Floats, i: int, value: complex) -> None:
    tile[i], tile[i + _TILE] = value.real, value.imag


@_inner
def _times(a: float, b: complex) -> complex:
    # numba would make ``a`` complex first, and do twice the work.
    return complex(a * b.real, a * b.imag)


@_inner
def _inverse(a: complex) -> complex:
    # numba's own division has branches, which would stop the loop from vectorising.
    return _times(1 / (a.real * a.real + a.imag * a.imag), a.conjugate())


@_inner
def _climb(
    tile: Floats, k: int, p: float, q: float, clock: float
) -> tuple[complex, complex]:
    """Move u and v on to the next record.

    Returns the transform of the visits to the old frontier, and 1 - φ at the new one.
    """
    gap, u, v = _get(tile, _GAP + k), _get(tile, _U + k), _get(tile, _V + k)
    qu = _times(q, u)
    visits = v * _inverse(p + qu)
    late = _times(p * clock, gap)
    # Millions of factors close to 1 would pile up their rounding errors, so subtract
    # what is lost instead, unless that is most of v.
    small_loss = abs(qu.real) + abs(qu.imag) < p
    kept, passed = v - visits * (late + qu), visits * (p - late)
    _put(tile, _V + k, kept if small_loss else passed)
    # The addition formula for tanh gives the next u as (u + 1 - z²)/(1 + u).
    shrink = _inverse(1 + u)
    _put(tile, _U + k, u + (gap * (2 - gap) - u * u) * shrink)
    return visits, (u + gap) * shrink


@_inner
def _spent(tile: Floats, floor: float) -> bool:
    # |v| falls as z moves away from the real axis, so the first node speaks for all.
    return abs(tile[_V]) + abs(tile[_V + _TILE]) <= floor


@_outer
def _add_moments(
    tiles: Floats, p: Floats, q: Floats, first: int, start: int, t: int, floor: float
) -> int:
    """Add a block of records to the results, and count the updates.

    <y> and <y²> are sums like (6.6). <|x|> and <x²> are as in Exercise 6.5: each visit
    to the frontier counts for itself, and with chance q for the journey that follows.
    """
    updates = 0
    for j in range(len(tiles)):
        tile = tiles[j]
        for i in range(len(p)):
            if _spent(tile, floor):
                break
            updates += _TILE
            y, out, back = float(first + i), p[i], q[i]
            clock = 1.0 if first + i >= start else 0.0
            same = 1.0 if (first + i - t) % 2 == 0 else 0.0  # x has the parity of t
            dy, dy2 = (y, y * y) if first + i == start else (clock, clock * (2 * y - 1))
            x, x2 = same * y, same * y * y
            for k in range(_TILE):
                v = _get(tile, _V + k)
                s1, s2 = _get(tile, _S1 + k), _get(tile, _S2 + k)
                reached = v - v * _times(1 - same, _get(tile, _GAP + k))
                visits, loss = _climb(tile, k, out, back, clock)
                here = visits * (clock * x + _times(back, s1))
                here2 = visits * (clock * x2 + _times(back, s2))
                _put(tile, _Y + k, _get(tile, _Y + k) + _times(dy, reached))
                _put(tile, _Y2 + k, _get(tile, _Y2 + k) + _times(dy2, reached))
                _put(tile, _ABS_X + k, _get(tile, _ABS_X + k) + here)
                _put(tile, _X2 + k, _get(tile, _X2 + k) + here2)
                _put(tile, _RATE + k, _get(tile, _RATE + k) + _times(clock * same, v))
                s1, s2 = s1 + 2 * x, s2 + 2 * x2
                _put(tile, _S1 + k, s1 - s1 * loss)
                _put(tile, _S2 + k, s2 - s2 * loss)
    return updates


@_outer
def _copy_passages(
    tiles: Floats,
    p: Floats,
    q: Floats,
    first: int,
    start: int,
    floor: float,
    records: Integers,
    copies: Complexes,
) -> int:
    """Go through a block, copy out v at the given records, and count the updates."""
    updates = 0
    for j in range(len(tiles)):
        tile, row = tiles[j], 0
        for i in range(len(p)):
            if _spent(tile, floor):
                break
            updates += _TILE
            if row < len(records) and records[row] == first + i:
                for k in range(_TILE):
                    copies[row, j * _TILE + k] = _get(tile, _V + k)
                row += 1
            out, back, clock = p[i], q[i], 1.0 if first + i >= start else 0.0
            for k in range(_TILE):
                _climb(tile, k, out, back, clock)
    return updates


class Sweep:
    """One pass up the records, at the nodes ``z = exp(-s)``.

    A node is dropped once |v| is down to ``floor``. ``advance`` is told how many
    records each block held.
    """

    def __init__(
        self,
        walker: Walker,
        s: Complexes,
        start: int,
        floor: float,
        advance: Callable[[int], object],
    ) -> None:
        self._walker, self._start, self._floor = walker, start, floor
        self._advance, self._count = advance, len(s)
        padded = np.minimum(np.arange(len(s) + -len(s) % _TILE), len(s) - 1)
        self._s = s[padded].reshape(-1, _TILE)
        self._tiles = aligned_zeros(len(self._s), _END)
        self._write(_GAP, -np.expm1(-self._s))
        self._write(_V, np.ones_like(self._s))
        self.records = 0
        self.updates = 0

    @property
    def noise(self) -> float:
        """The relative error left by rounding: a random part, and a drift in u.

        The drift is at most one rounding a record; an eighth of that is empirical.
        """
        return 2e-16 * (4 + math.sqrt(self.records) + min(self.records, _BLOCK) / 8)

    def moments(self, t: int, last: int) -> Complexes:
        """The transforms of <y>, <y²>, <|x|>, <x²> and the step that <y> has just made.

        They keep only the times with the parity of ``t``, and records up to ``last``.
        """
        for first, p, q in self._blocks(last):
            self.updates += _add_moments(
                self._tiles, p, q, first, self._start, t, self._floor
            )
        parts = self._tiles[:, _Y:].reshape(-1, 5, 2, _TILE)
        sums = (parts[:, :, 0] + 1j * parts[:, :, 1]).swapaxes(0, 1).reshape(5, -1)
        sums[:2] /= -np.expm1(-2 * self._s.ravel())
        return sums[:, : self._count]

    def passages(self, records: Integers) -> Iterator[tuple[slice, Complexes]]:
        """v at increasing records, a few rows at a time, until it is negligible."""
        rows = max(2**19 // self._s.size, 1)
        done = 0
        while done < len(records):
            last = int(records[min(done + rows, len(records)) - 1])
            for first, p, q in self._blocks(last):
                part = slice(done, int(np.searchsorted(records, first + len(p))))
                v = np.zeros((part.stop - done, self._s.size), dtype=np.complex128)
                self.updates += _copy_passages(
                    self._tiles, p, q, first, self._start, self._floor, records[part], v
                )
                done = part.stop
                yield part, v[:, : self._count]
            if self.records < last:
                return

    def _blocks(self, last: int) -> Iterator[tuple[int, Floats, Floats]]:
        # A block takes about 0.1 s at most, so that an interrupt is heard. The first
        # ones are short, since a timorous walker needs few records.
        longest = min(_BLOCK, math.ceil(0.1 / SECONDS_PER_UPDATE / self._s.size))
        while self.records < last and self._alive():
            first = self.records + 1
            size = min(max(first, 64), longest, last - self.records)
            y = np.arange(first, first + size, dtype=np.float64)
            self._write(_U, shortfall(first, self._s))
            self.records += size
            yield first, *self._walker._both(y)
            self._advance(size)

    def _alive(self) -> bool:
        return bool(np.abs(self._tiles[0, [_V, _V + _TILE]]).sum() > self._floor)

    def _write(self, place: int, values: Complexes) -> None:
        self._tiles[:, place : place + _TILE] = values.real
        self._tiles[:, place + _TILE : place + 2 * _TILE] = values.imag


def forecast(walker: Walker, s: float, start: int, floor: float, last: int) -> int:
    """Roughly how many records a sweep will need, from a sample of the rule."""
    low, allowance = 1, -math.log(floor)
    while low < last:
        size = min(max(low, 64), last - low)
        y = low + scattered(size, 4096)
        p, q = walker._both(y)
        with np.errstate(divide="ignore", over="ignore"):
            loss = np.log1p(q / p * shortfall(y, s)) + s * (y >= start)
        spent = np.cumsum(loss) * (size / len(y))
        if spent[-1] >= allowance:
            return int(y[np.searchsorted(spent, allowance)])
        low, allowance = low + size, allowance - spent[-1]
    return last


def scattered(size: int, count: int) -> Integers:
    """Up to ``count`` increasing numbers below ``size``, in step with no period."""
    if size <= count:
        return np.arange(size)
    golden = (math.sqrt(5) - 1) / 2
    return np.unique((np.arange(count) * golden % 1 * size).astype(np.int64))
