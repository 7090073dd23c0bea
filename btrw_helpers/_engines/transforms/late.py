"""Invert the smooth product of the paper's rule, at times up to 10**100.

Times and records come as exact whole numbers, in increasing order. Only their parities
and differences need that. All else is done with floats.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._checks import Floats, Wholes
from .. import work
from . import smooth
from .inversion import Contour, octaves
from .refinement import ABSOLUTE_ERROR, RELATIVE_ERROR, refuse_if_large

# Measured, and rounded up by a factor of two to four.
_SECONDS_PER_CONTOUR = 0.05
_SECONDS_PER_TIME = 1e-4
_SECONDS_PER_RECORD = 2e-5

# The law of T_y is a spike if its spread is under this part of its mean. It is then
# close to normal, and has no weight beyond so many spreads from the mean: a normal law
# has 1e-32 there, which leaves room for the skew. The window is then under t long.
_SPIKE = 0.04
_SPREADS = 12
# An error of smooth.NOISE in the mean moves P by that, over the relative spread.
_NARROWEST = smooth.NOISE / ABSOLUTE_ERROR
_LONGEST_ARC = 100  # times the shortest: a limit on the work, of a few seconds


def reach(gamma: float, t: Floats | float) -> Floats:
    """Roughly how many records a sweep would need at time t.

    It stops where -ln H = 39, at s = 5/t. By (6.3) and (6.9), that is where y^(2 - γ)
    is 4(2 - γ) t if he is timorous, and y^(2 - 2γ) is 150 (1 - γ)² t if he is bold.
    One constant serves for each, since this only chooses between the methods.
    """
    timorous = (30 * t) ** (1 / (2 - min(gamma, 0)))
    bold = (80 * t) ** (1 / (2 - 2 * min(gamma, 0.5))) if gamma >= 0 else 0
    return np.minimum(np.maximum(timorous, bold), 2 * t)


def averages(gamma: float, times: Wholes, rate: bool, what: str, force: bool) -> Floats:
    """A row for each time: the four moments, or else the last step of <y>."""
    floats, odd = times.astype(np.float64), times % 2 == 1
    plans = [
        (chosen, parity)
        for group in octaves(floats)
        for parity in (False, True)
        if (chosen := group[odd[group] == parity]).size
    ]
    seconds = len(plans) * _SECONDS_PER_CONTOUR + len(times) * _SECONDS_PER_TIME
    refuse_if_large(what, len(times), seconds, force)
    values, errors = np.empty((2, len(times), 5))
    with work.progress(seconds, what) as bar:
        for group, parity in plans:
            contour = Contour(floats[group], 1)
            span = float(contour.span)
            transforms = smooth.moments(gamma, contour.s, span, parity)
            bar.update(_SECONDS_PER_CONTOUR)
            for i in group:
                value, error = contour.invert(transforms, floats[i], smooth.NOISE)
                values[i], errors[i] = span * value, span * error
                bar.update(_SECONDS_PER_TIME)
    if rate:
        good = errors[:, 4] <= RELATIVE_ERROR * values[:, 0] / floats
    else:
        good = np.all(errors[:, :4] <= RELATIVE_ERROR * values[:, :4], axis=1)
    if not good.all():
        raise ValueError(f"{what} cannot reach its accuracy at t = {times[~good][0]}")
    return values[:, 4:] if rate else values[:, :4]


def tails(gamma: float, t: int, records: Wholes, what: str, force: bool) -> Floats:
    """P(T_y <= t), which is (6.5), for records from 2 to t."""
    y = records.astype(np.float64)
    # T_y - y is even, so an odd lag has the same answer as the one before it.
    lags = ((t - records) // 2 * 2).astype(np.float64)
    tail = np.zeros(len(y))
    if spread := spike(gamma, t):
        early = lags - _mean_delay(gamma, y)
        margin = _SPREADS * spread + 1e-12 * t  # The second part is for rounding.
        tail[early > margin] = 1
        near = np.flatnonzero(abs(early) <= margin)
        if near.size and spread < _NARROWEST * t:
            raise ValueError(
                f"{what} cannot resolve the law at gamma = {gamma:g} and t = {t:.3g}: "
                f"the record is {y[near[0]]:.6g}, give or take a fraction "
                f"{spread / t / (2 - gamma):.0e} of that. For this gamma it reaches "
                f"t = {_latest(gamma):.0e}. transforms.moments has no such limit."
            )
        # The clock starts just before the spike, so a short arc can resolve it.
        plans = [(near, np.array([margin]), 3)] if near.size else []
    else:
        plans = [(len(y) - 1 - i[::-1], lags[::-1][i], 1) for i in octaves(lags[::-1])]
    seconds = len(plans) * _SECONDS_PER_CONTOUR
    seconds += sum(len(plan[0]) * plan[2] for plan in plans) * _SECONDS_PER_RECORD
    refuse_if_large(what, len(y), seconds, force)
    with work.progress(sum(len(plan[0]) for plan in plans), what) as bar:
        for group, powers, level in plans:
            while group.size:
                contour, good = Contour(powers, level), np.ones(len(group), dtype=bool)
                for part, value, error in _invert(
                    gamma, contour, y[group], lags[group]
                ):
                    tail[group[part]], good[part] = value, error <= ABSOLUTE_ERROR
                    bar.update(good[part].sum())
                group, level = group[~good], 3 * level
                if group.size and level > _LONGEST_ARC:
                    raise ValueError(
                        f"{what} cannot reach its accuracy at t = {t}, "
                        f"y = {records[group[0]]}"
                    )
    return tail


def _invert(
    gamma: float, contour: Contour, y: Floats, lags: Floats
) -> Iterator[tuple[slice, Floats, Floats]]:
    """P(T_y - y <= lag) and its error, for the records that are within reach."""
    s = contour.s
    # Dividing by 1 - z² turns P(T_y - y = lag) into its running sum.
    running_sum = np.reciprocal(-np.expm1(-2 * s))
    for part, exponent in smooth.delays(gamma, s, max(lags[0], 8), y):
        values = running_sum * np.exp(s * lags[part, None] - exponent)
        noise = smooth.NOISE + 2e-16 * lags[0] / contour.span
        yield part, *contour.invert(values, 0, noise)


def spike(gamma: float, t: float) -> float:
    """The spread of T_y at the record that he has at time t if it is a spike, or 0."""
    if gamma >= 0:
        return 0
    y = ((1 - gamma / 2) * float(t)) ** (1 / (2 - gamma))
    # The lengths of the journeys vary, and so does their number: see Result 7.5.
    variance = 2 / 3 * y**gamma / (4 - gamma) + 1 / y / (3 - 2 * gamma)
    part = (2 - gamma) * math.sqrt(variance)
    return part * t if part < _SPIKE else 0


def _mean_delay(gamma: float, y: Floats) -> Floats:
    """The sum of 2 j r_j over j < y, by the midpoint rule."""
    with np.errstate(over="ignore"):
        return 2 * (y - 0.5) ** (2 - gamma) / (2 - gamma)


def _latest(gamma: float) -> float:
    """The last power of ten at which the law is wide enough to resolve."""
    times = 10.0 ** np.arange(101)
    return float(max(t for t in times if not 0 < spike(gamma, t) < _NARROWEST * t))
