"""The figures of chapter 12."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import _checks, brownian, simulation
from .._checks import Floats, Integers
from ..model import Walker
from . import _axes, _style

__all__ = ["folding", "last_record", "lifting", "look_alikes", "terms", "zoom"]

_LONGEST = 10**6
_POINTS = 2000  # More than a picture can show.


def look_alikes(seed: int = 1) -> Figure:
    """A queue, a bold walker's depth and a fair walk's distance, unnamed."""
    rng = _checks.generator(seed)
    queue, _ = brownian.reflect(_fair_walk(_LONGEST, rng))
    bold = simulation.paths(Walker(0.4), _LONGEST, rng=rng)
    curves = queue, bold.y[0] - abs(bold.x[0]), abs(_fair_walk(_LONGEST, rng))
    figure, axes = _style.subplots(3, height=5, sharex=True, sharey=True)
    times = _thinned(_LONGEST)
    for ax, curve, name in zip(axes, curves, "ABC", strict=True):
        ax.plot(times / _LONGEST, curve[times], color=_style.THEORY, lw=0.8)
        ax.set(title=name, xlim=(0, 1))
    axes[1].set(ylabel="height")
    axes[2].set(xlabel="time, in millions of steps", ylim=(0, None))
    return figure


def zoom(n: int, power: float, seed: int = 1) -> Figure:
    """The first ``n`` steps of one fair walk, with heights divided by ``n**power``."""
    n, power = _length(n), _checks.real(power, "power")
    times = _thinned(n)
    heights = _life(0.0, seed)[times] / n**power
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    ax.axhline(0, color=_style.THEORY, lw=0.6)
    ax.axvspan(0, 0.1, color=_style.ENVELOPE, lw=0)
    ax.plot(times / n, heights, color=_style.NEUTRAL, lw=1.2)
    ax.set(xlabel="u = time / n", ylabel="X / nᵃ", xlim=(0, 1), ylim=(-3, 3))
    ax.set_title(f"{_steps(n)},  a = {_style.number(power)}")
    return figure


def terms(gamma: float, n: int, seed: int = 13) -> Figure:
    """The three terms of one walker's depth over ``n`` steps, in units of √n.

    The default seed keeps the curves in the frame, and gives the neutral walker a
    typical number of returns at every zoom.
    """
    n = _length(n)
    parts = brownian.decompose(Walker(gamma), _life(gamma, seed)[: n + 1])
    times = _thinned(n)
    figure, ax = _style.subplots(height=4.2)
    _axes.freeze(figure)

    def draw(values: Floats, **style: Any) -> None:
        ax.plot(times / n, values[times] / np.sqrt(n), **style)

    draw(parts.martingale, color=_style.LAZY, lw=0.9, label="martingale F")
    draw(parts.odds, color=_style.ACTIVE, lw=2, label="summed odds R")
    draw(parts.returns, color=_style.THEORY, ls="--", label="returns h")
    top = 8 if gamma < 0 else 3
    ax.set(xlabel="u = time / n", ylabel="term / √n", xlim=(0, 1), ylim=(-2.5, top))
    ax.set_title(f"{_style.character(gamma)},  {_steps(n)}")
    _axes.row_legend(ax, loc="lower center")
    return figure


def lifting() -> Figure:
    """A short path, the least lift that keeps it above 0, and their sum."""
    signs = "++---+--+++-+------+++-++-"
    free = np.cumsum([0, *(1 if sign == "+" else -1 for sign in signs)])
    reflected, lift = brownian.reflect(free)
    figure, (above, below) = _style.subplots(2, height=4.6, sharex=True)
    above.plot(free, color=_style.LAZY, lw=2, label="the path f")
    above.plot(-lift, "--", color=_style.THEORY, label="minus the lift")
    above.set(ylabel="height", ylim=(-5.5, 2.5))
    above.legend(loc="lower left")
    below.plot(reflected, color=_style.LAZY, lw=2)
    lifted = np.flatnonzero(np.diff(lift)) + 1
    below.plot(lifted, reflected[lifted], "^", color=_style.ACTIVE, ms=9)
    below.set(xlabel="time", ylabel="path + lift", ylim=(-1, 7))
    return figure


def last_record(seed: int = 1) -> Figure:
    """When bold walkers set their last record, beside the arcsine law."""
    rng, count = _checks.generator(seed), 2000
    figure, ax = _style.subplots()
    v = np.linspace(0, 1, 400)
    ax.plot(v, 2 / np.pi * np.arcsin(np.sqrt(v)), color=_style.THEORY, label="arcsine")
    ax.plot(v, v, ":", color=_style.NEUTRAL, label="all times alike")
    shares = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])
    for i, power in enumerate((3, 7)):
        times = np.round(np.append(shares, 1) * 10**power)
        y = simulation.sample(Walker(0.35), times, count, rng).y
        found = np.mean(y[:, :-1] == y[:, -1:], axis=0)
        ax.errorbar(
            shares,
            found,
            2 * np.sqrt(found * (1 - found) / count),
            fmt=_style.MARKERS[i],
            color=_style.shades(_style.BOLD, 2)[i],
            label=f"t = {_axes.power_of_ten(power)}",
        )
    ax.set(xlabel="share v of his life", ylabel="P(no record after vt)")
    ax.legend(loc="upper left")
    return figure


def folding(seed: int = 1) -> Figure:
    """A fair walk, and the same walk folded between two walls."""
    wall = 10
    free = _fair_walk(1000, _checks.generator(seed))
    figure, ax = _style.subplots()
    ax.axhspan(-wall, wall, color=_style.ENVELOPE, lw=0)
    ax.plot(free, color=_style.NEUTRAL, lw=0.7, label="free")
    folded = brownian.between_walls(free, wall)
    ax.plot(folded, color=_style.TIMOROUS, lw=1.3, label="folded")
    ax.set(xlabel="time", ylabel="position", xlim=(0, 1000))
    _axes.row_legend(ax)
    return figure


def _fair_walk(steps: int, rng: np.random.Generator) -> Integers:
    return np.append(0, np.cumsum(np.where(rng.random(steps) < 0.5, 1, -1)))


@lru_cache(maxsize=3)
def _life(gamma: float, seed: int) -> Integers:
    """One long path, so that every zoom shows the beginning of the same one."""
    return simulation.paths(Walker(gamma), _LONGEST, rng=seed).x[0]


def _length(n: int) -> int:
    if (n := _checks.whole(n, "n", 1)) > _LONGEST:
        raise ValueError(f"n must be at most {_LONGEST}, got {n}")
    return n


def _thinned(n: int) -> Integers:
    """Evenly spaced times from 0 to ``n``, few enough to draw quickly."""
    return np.linspace(0, n, min(n, _POINTS) + 1).round().astype(np.int64)


def _steps(n: int) -> str:
    return f"n = {n:,} steps".replace(",", " ")
