"""Invert the transforms on longer and longer arcs, until the error is small enough."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ..._checks import Floats, Integers
from ...model import Walker
from .. import work
from .inversion import ALIASING, Contour, octaves
from .sweep import SECONDS_PER_UPDATE, Sweep, forecast, scattered

RELATIVE_ERROR = 1e-7  # of a moment
ABSOLUTE_ERROR = 1e-8  # of a probability

# Measured: over 150 rules with rare turns, periodic or not, the true error was up to 15
# times the unevenness that _Ripple finds, and most on the longest arcs.
_RIPPLE = 40
# What a polynomial of this degree follows, across the 12 blurs of the window, is slow
# enough for the arc to see: it has about one turning point to each half of a blur.
_DEGREE = 24
_RETRY_UPDATES = 1.5e9  # what a second attempt may take unasked: a few seconds
_MAX_NODES = 400_000  # at some 500 bytes each in the sweep and the fades, 200 MB
_RECORDS_PER_TIME = 100  # One inversion takes about as long, for the progress bar.
_BYTES_PER_ANSWER = 200  # 25 numbers: the answers, their errors and their indices

Advance: TypeAlias = Callable[[int], object]
# The answers, which of them are accurate enough, and the updates that they cost.
Attempt: TypeAlias = tuple[Floats, NDArray[np.bool_], int]


@dataclass(frozen=True)
class Averages:
    """The four moments at lags ``t - start``, or else the last step of <y>."""

    walker: Walker
    start: int
    rate: bool

    @property
    def seconds_per_answer(self) -> float:
        # A custom rule is also searched for ripples at each time.
        return 5e-4 if self.walker.gamma is None else 1e-4

    def time(self, lag: int) -> int:
        return self.start + lag

    def groups(self, lags: Integers) -> Iterator[Integers]:
        for parity in (0, 1):
            for group in octaves(lags):
                if (chosen := group[lags[group] % 2 == parity]).size:
                    yield chosen

    def limits(self, lags: Integers, contour: Contour) -> tuple[int, float, int]:
        """Where the clock starts, what is negligible, and the last record needed."""
        # A custom rule may let a few rare walkers run away and carry the mean square.
        # A share of 1e-13/span² of them, at a distance of span, would add 1e-13 to it.
        floor = 1e-17  # under the rounding of a sum that starts at 1
        if self.walker.gamma is None:
            floor = min(floor, 1e-13 / contour.span**2)
        # No record passes t, but to stop there would put a kink just where we look.
        last = self.start + contour.span * (1 if contour.complete else 2)
        return self.start, max(floor * self._escape(contour), 1e-305), last

    def _escape(self, contour: Contour) -> float:
        # If he can hardly leave record 1, then <|x|> is this small at even times.
        return min(1.0, contour.span * self.walker.p(1))

    def attempt(self, lags: Integers, contour: Contour, advance: Advance) -> Attempt:
        start, floor, last = self.limits(lags, contour)
        sweep = Sweep(self.walker, contour.s, start, floor, advance)
        transforms = sweep.moments(self.time(int(lags[0])), last)
        y = float(sweep.records)
        aliasing = ALIASING * self._escape(contour) * np.array([y, y * y, y, y * y, 0])
        ripple = None
        if self.walker.gamma is None and not contour.complete:
            ripple = _Ripple(self.walker, contour, start, floor, sweep.records)
        values, good = np.empty((len(lags), 5)), np.empty(len(lags), dtype=bool)
        for i, lag in enumerate(lags.tolist()):
            values[i], error = contour.invert(transforms, lag, sweep.noise)
            error += 10 * aliasing + (ripple.error(lag) if ripple else 0)
            if self.rate:
                good[i] = error[4] <= RELATIVE_ERROR * values[i, 0] / self.time(lag)
            else:
                good[i] = (error[:4] <= RELATIVE_ERROR * values[i, :4]).all()
            advance(_RECORDS_PER_TIME)
        return values[:, 4:] if self.rate else values[:, :4], good, sweep.updates


@dataclass(frozen=True)
class Tails:
    """P(T_y - y <= lag) at lags ``t - y``. Taking off y leaves no kink at y = t."""

    walker: Walker
    t: int
    seconds_per_answer: ClassVar[float] = 2e-6

    def time(self, lag: int) -> int:
        return self.t

    def groups(self, lags: Integers) -> Iterator[Integers]:
        return octaves(lags)

    def limits(self, lags: Integers, contour: Contour) -> tuple[int, float, int]:
        """Where the clock starts, what is negligible, and the last record needed."""
        return self.t - int(lags[-1]), 1e-15, self.t - int(lags[0])

    def attempt(self, lags: Integers, contour: Contour, advance: Advance) -> Attempt:
        start, floor, _ = self.limits(lags, contour)
        sweep = Sweep(self.walker, contour.s, start, floor, advance)
        records = self.t - lags[::-1]
        # T_y - y is even, so 1/(1 - z) may give way to 1/(1 - z²) or z/(1 - z²).
        running_sum = np.exp([0 * contour.s, -contour.s]) / -np.expm1(-2 * contour.s)
        tail, error = np.zeros((2, len(lags)))
        for part, v in sweep.passages(records):
            v *= running_sum[(self.t - records[part]) % 2]
            tail[part], error[part] = contour.invert(v, self.t - start, sweep.noise)
        return tail[::-1, None], error[::-1] <= ABSOLUTE_ERROR, sweep.updates


class _Ripple:
    """The error from ripples in the moments that are too quick for the arc to see.

    A rule that repeats itself can put a ripple far along the circle and leave no trace
    nearer z = 1. That needs records that are reached punctually, near the time asked
    for, on an uneven timetable. So measure those three things where the arc fades.
    """

    def __init__(
        self, walker: Walker, contour: Contour, start: int, floor: float, last: int
    ) -> None:
        middle = len(contour.s) // 2
        sweep = Sweep(walker, contour.s[middle : middle + 2], start, floor, int)
        y = start + scattered(max(last - start, 1), 8 * len(contour.s))
        v = np.zeros((len(y), 2), dtype=np.complex128)
        for part, values in sweep.passages(y):
            v[part] = values
        alive = np.abs(v[:, 0]) > floor
        self._y, v = y[alive].astype(np.float64), v[alive]
        # The phase of v turns with the node at a rate that is the time of arrival.
        turn = np.angle(v[:, 1] / v[:, 0])
        self._arrival = turn / contour.spacing
        self._punctual = np.abs(v[:, 0]) * np.exp(contour.s[0].real * self._arrival)
        self._window = 6 * contour.blur  # There the bell is down to 1e-8.

    def error(self, lag: int) -> Floats:
        near = np.abs(self._arrival - lag) < self._window
        if near.sum() <= _DEGREE + 1:  # So few records blur their own arrival times.
            return np.zeros(5)
        y, arrival, weight = self._y[near], self._arrival[near], self._punctual[near]
        scaled = 2 * (y - y[0]) / (y[-1] - y[0]) - 1
        basis = chebyshev.chebvander(scaled, _DEGREE) * weight[:, None]
        offsets = (arrival - lag) * weight
        uneven = np.abs(basis @ np.linalg.lstsq(basis, offsets)[0] - offsets).max()
        shift = _RIPPLE * uneven * min(1.0, (y[-1] - y[0]) / self._window)
        # A shift in y moves y² by 2y times as much, and a difference of y by twice.
        return shift * np.array([1, 2 * y[-1], 1, 2 * y[-1], 2])


def refuse_if_large(what: str, answers: int, seconds: float, force: bool) -> None:
    """Raise ValueError if so many answers, or so much time, would be over a limit."""
    work.refuse_if_large(
        what,
        seconds=seconds,
        nbytes=answers * _BYTES_PER_ANSWER,
        instead="Ask for earlier times or fewer values, or estimate with "
        "simulation.sample.",
        force=force,
    )


def solve(
    problem: Averages | Tails, lags: Integers, out: Floats, what: str, force: bool
) -> None:
    """Fill a row of ``out`` for each of the increasing lags, or raise ValueError."""
    plans, seconds = [], len(lags) * problem.seconds_per_answer
    for group in problem.groups(lags):
        contour = Contour(lags[group], 1)
        limits = problem.limits(lags[group], contour)
        records = forecast(problem.walker, contour.s[0].real, *limits)
        seconds += records * (len(contour.s) + 64) * SECONDS_PER_UPDATE
        plans.append((group, contour, records))
    refuse_if_large(what, len(lags), seconds, force)
    total = sum(plan[2] for plan in plans)
    if isinstance(problem, Averages):
        total += len(lags) * _RECORDS_PER_TIME
    with work.progress(total, what) as bar:

        def advance(records: int) -> None:
            bar.total = max(bar.total or 0, bar.n + records)
            bar.update(records)

        for group, contour, records in plans:
            level, patience = 1, _RETRY_UPDATES
            while True:
                values, good, updates = problem.attempt(lags[group], contour, advance)
                out[group] = values
                if good.all():
                    break
                if level == 1:
                    patience = math.inf if force else max(patience, 4 * updates)
                group, level, before = group[~good], 3 * level, contour
                contour = Contour(lags[group], level)
                hopeless = before.complete or len(contour.s) > _MAX_NODES
                if hopeless or updates * len(contour.s) / len(before.s) > patience:
                    raise ValueError(
                        f"{what} cannot reach its accuracy "
                        f"{'' if hopeless else 'quickly '}at "
                        f"t = {problem.time(int(lags[group[0]]))}, because the law "
                        "changes too abruptly near that time. Use the kolmogorov "
                        "module, or simulation.sample."
                        + ("" if hopeless else " To try harder, pass force=True.")
                    )
                bar.total = (bar.total or 0) + records
