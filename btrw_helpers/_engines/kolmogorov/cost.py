"""Estimate, from the rule alone, what the forward equation will cost."""

import math
from typing import NamedTuple

import numpy as np

from ..._checks import Floats
from ...model import Walker
from .. import jit, work
from ..survey import survey
from .kernel import TINY

_SECONDS_PER_CELL = 1.5e-10
_SECONDS_PER_ROW = 4e-9
_SECONDS_PER_RECORD = 2e-6


class Cost(NamedTuple):
    """The seconds spent by the end of each of some records, and the cells kept at t."""

    records: Floats
    seconds: Floats
    cells: float


def _estimate(walker: Walker, t: int, n_times: int) -> Cost:
    """The cost of the forward equation up to time ``t``.

    Record y is first reached at time T, and P(T ≤ τ) ≤ exp(sτ) ⟨exp(-sT)⟩ for any
    s > 0. That tells when its row first holds anything that is not dropped.
    """
    s = np.geomspace(1 / (t + 1), 30, 16)[:, None]
    theta = s + np.log1p(np.sqrt(-np.expm1(-2 * s)))  # cosh θ = exp(s)
    records, seconds, cells = [np.zeros(1)], [np.zeros(1)], 0.0
    delay = np.zeros_like(s)  # -log ⟨exp(-s (T - y))⟩
    for y, count, p, q in survey(walker, t):
        # 1 - exp(-s) φ_y(exp(-s)), for a step back and a lazy journey.
        lazy = np.exp(-s) * np.sinh(theta) * np.tanh(y * theta)
        each = count * np.log1p(q * lazy / np.maximum(p, 1e-200))
        delays = delay + each.cumsum(axis=1)
        wait = ((delays - each + math.log(TINY)) / s).max(axis=0).clip(0)
        span = (t - y - wait).clip(0)
        depth = np.sqrt(span * np.log(np.maximum(q / TINY, 1)) / 4)
        size = np.minimum(y / 2 + 1, depth)
        # Reading a row costs about as much as eight updates of it.
        passes = span * (q > TINY) * (0.5 + 8 * n_times / (t + 1))
        busy = passes * (size * _SECONDS_PER_CELL + _SECONDS_PER_ROW)
        records.append(y + count - 1)
        seconds.append(count * (busy + _SECONDS_PER_RECORD * (span > 0)))
        cells += float(count @ (size + (span > 0)))
        delay = delays[:, -1:]
        if span[-1] == 0:
            break
    return Cost(np.concatenate(records), np.concatenate(seconds).cumsum(), cells)


def affordable(
    walker: Walker, t: int, n_times: int, *, keeps_law: bool, force: bool
) -> Cost:
    """The estimated cost, unless it is too great."""
    cost = _estimate(walker, t, min(n_times, t + 1))
    work.refuse_if_large(
        f"The forward equation to t = {t:,}",
        seconds=cost.seconds[-1] * jit.SLOWDOWN,
        nbytes=4.0 * t + 128.0 * n_times + 8 * cost.cells * keeps_law,
        instead="At late times, transforms.moments gives exact averages, and "
        "simulation.sample draws from the law.",
        force=force,
    )
    return cost
