"""The figures of chapter 9."""

from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Wedge

from .. import _checks, asymptotics, limits, simulation
from .._checks import Floats
from ..model import Walker
from . import _axes, _series, _style

__all__ = [
    "angles",
    "depth_and_climb",
    "fading",
    "forgetting",
    "futures",
    "homecomings",
    "remembering",
    "waves",
]


def futures(seed: int = 1) -> Figure:
    """One past and twelve futures, for a timorous walker and for a bold one."""
    t, count, rng = 2000, 12, _checks.generator(seed)
    figure, axes = _style.subplots(2, height=5, sharex=True)
    for ax, gamma in zip(axes, (-1, 0.35), strict=True):
        walker = Walker(gamma)
        past = simulation.paths(walker, t, rng=rng)
        p = walker.p(np.arange(2 * t + 1))
        x, y = np.full((t + 1, count), past.x[0, -1]), np.full(count, past.y[0, -1])
        for lag, coins in enumerate(rng.random((t, count))):
            outward = np.where(x[lag] < 0, -1, 1)
            chance = np.where(abs(x[lag]) == y, p[y], 0.5)
            x[lag + 1] = x[lag] + np.where(coins < chance, outward, -outward)
            y = np.maximum(y, abs(x[lag + 1]))
        ax.plot(past.x[0], color=_style.THEORY, lw=0.8)
        ax.plot(t + np.arange(t + 1), x, color=_style.colour(gamma), lw=0.6, alpha=0.6)
        ax.axhline(0, color=_style.NEUTRAL, lw=0.8, zorder=1)
        ax.set(ylabel="position x", title=_style.character(gamma))
    ax.set(xlabel="time", xlim=(0, 2 * t), xticks=range(0, 2 * t + 1, 1000))
    return figure


def homecomings(gamma: float, seed: int = 1) -> Figure:
    """The times at which 20 walkers are at home, in their first 100 000 steps."""
    t, count = 10**5, 20
    walks = simulation.paths(Walker(gamma), t, count, seed)
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    times, rows, late = [], [], 0
    for row, x in enumerate(walks.x, 1):
        home = np.flatnonzero(x == 0)[1:]
        late += bool((home > t // 10).any())
        # Thousands of visits share a pixel, and one mark will do for them.
        _, first = np.unique(np.round(150 * np.log10(home)), return_index=True)
        times.append(home[first])
        rows.append(np.full(len(first), row))
    ax.hlines(range(1, count + 1), 1, t, _style.ENVELOPE, linewidth=1, zorder=1)
    marks = np.concatenate(times), np.concatenate(rows)
    ax.plot(*marks, "|", color=_style.colour(gamma), ms=7, mew=1.3)
    _axes.decades(ax, "x", 1, t)
    ax.set(xlabel="time t", ylabel="walker", ylim=(0, count + 1), yticks=[1, 10, 20])
    ax.set_title(f"{_style.gamma_is(gamma)}:  {late} of {count} come home after 10⁴")
    return figure


def waves() -> Figure:
    """Two sine waves that suit a wall which bounces, and one that does not."""
    wall = 6
    figure, axes = _style.subplots(3, height=4.8, sharex=True)
    fine, sites = np.linspace(-wall - 1, wall + 1, 200), np.arange(-wall, wall + 1)
    for n, ax in enumerate(axes, 1):
        omega, fits = n * np.pi / (2 * wall), n % 2 == 1
        colour = _style.TIMOROUS if fits else _style.NEUTRAL
        ax.axvspan(-wall, wall, color=_style.ENVELOPE, alpha=0.6, lw=0)
        ax.plot(fine, np.sin(omega * fine), color=colour, lw=1)
        ax.plot(sites, np.sin(omega * sites), "o", color=colour, ms=4)
        for side in (-1, 1):
            pair = side * np.array([wall - 1, wall + 1])
            heights = np.sin(omega * pair)
            ax.plot(pair, heights, "--", color=_style.THEORY, lw=1)
            ax.plot(pair[1], heights[1], "o", color=colour, mfc="white", ms=7)
        ax.set(ylim=(-1.25, 1.25), yticks=[-1, 0, 1], ylabel="sin ωx")
        ax.set_title(f"n = {n}")
    ax.set_xticks([-wall, 0, wall], ["−Y", "0", "Y"])
    ax.set_xlabel("position x")
    return figure


def fading(lag: int) -> Figure:
    """The mean later position in a fixed box, beside its first two waves."""
    lag, wall = _checks.whole(lag, "lag"), 20
    x = np.arange(-wall, wall + 1)
    step = (abs(x[:, None] - x) == 1) / 2
    step[[0, -1]] *= 2
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    ax.axhline(0, color=_style.ENVELOPE, zorder=1)
    later = np.linalg.matrix_power(step, lag) @ x
    ax.plot(x, later, "o", color=_style.TIMOROUS, ms=4, label="step by step")
    for n, sign, line in ((1, 1, "-"), (3, -1, "--")):
        omega = n * np.pi / (2 * wall)
        height = sign * 8 * wall / (np.pi * n) ** 2 * np.exp(-(omega**2) * lag / 2)
        wave = height * np.sin(omega * x)
        ax.plot(x, wave, line, color=_style.THEORY, lw=1.2, label=f"wave n = {n}")
    ax.set(xlabel="position now, x", ylabel="mean position τ steps later")
    ax.set(ylim=(-21, 21), title=f"Y = {wall},  τ = {lag}")
    ax.legend(loc="upper left")
    return figure


def depth_and_climb() -> Figure:
    """A fair walk that does not climb, during a lag, as far as it had sunk."""
    before, during = "++-+++-+++--+--+--", "-++-+++--+--+-"
    walk = np.cumsum([0, *(1 if sign == "+" else -1 for sign in before + during)])
    t, end, top = len(before), len(walk) - 1, walk.max()
    peak = t + walk[t:].argmax()
    figure, ax = _style.subplots(height=2.9)
    ax.axvspan(t, end, color=_style.ENVELOPE, alpha=0.6, lw=0)
    ax.plot(walk, color=_style.LAZY, lw=2)
    ax.hlines(top, walk.argmax(), end, _style.THEORY, linewidth=0.8)
    ax.hlines(walk[t], t, end, _style.THEORY, ":", linewidth=0.8)
    ax.text(end, top + 0.1, "S(t)", ha="right", va="bottom")
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "color": _style.THEORY}
    for time, height in (t, top), (peak, walk[peak]):
        ax.annotate("", (time, height), (time, walk[t]), arrowprops=arrow)
    ax.text(t - 0.4, top - 1, "depth", ha="right", va="center")
    ax.text(peak, walk[t] - 0.3, "climb", ha="center", va="top")
    ax.set_xticks([0, t, end], ["0", "t", "t + τ"])
    ax.set(xlabel="time", ylabel="X", ylim=(-0.6, top + 1), yticks=[])
    return figure


def angles(ratio: float, seed: int = 1) -> Figure:
    """Pairs of normal variables, and those that set no record at ``τ/t = ratio``."""
    root = float(np.sqrt(_checks.reals(ratio, "ratio", minimum=0)))
    depth, climb = _checks.generator(seed).normal(size=(2, 600))
    angle, still = np.degrees(np.arctan2(1, root)), root * abs(climb) < abs(depth)
    figure, ax = _style.subplots(height=4.6)
    _axes.freeze(figure)
    for start in (0, -angle, 180, 180 - angle):
        sector = Wedge((0, 0), 3.6, start, start + angle, lw=0.8)
        sector.set(facecolor=_style.ENVELOPE, edgecolor=_style.THEORY)
        ax.add_patch(sector)
    ax.plot(depth[still], climb[still], ".", color=_style.BOLD, ms=4)
    ax.plot(depth[~still], climb[~still], "+", color=_style.NEUTRAL, ms=4, mew=0.7)
    ax.set(xlim=(-3.7, 3.7), ylim=(-3.7, 3.7), aspect="equal")
    ax.set(xticks=[-3, 0, 3], yticks=[-3, 0, 3])
    ax.set(xlabel="Z, for the depth", ylabel="Z', for the climb")
    title = f"each angle {angle:.0f}°,  {still.mean():.0%} inside"
    ax.set_title(
        f"τ/t = {Fraction(ratio).limit_denominator(1000)}:  {title}", loc="center"
    )
    return figure


def forgetting(seed: int = 1) -> Figure:
    """The correlation of a timorous walker's positions, from 5000 walkers."""
    t, rng = 10**5, _checks.generator(seed)
    figure, ax = _style.subplots()
    grid = np.linspace(0, 3, 100)
    for i, gamma in enumerate((-0.75, -1, -2)):
        square = asymptotics.timorous_scale(gamma, t) ** 2
        lags = np.round(np.arange(i, 22, 3) / 7.5 * square)
        x = simulation.sample(Walker(gamma), t + np.append(0, lags), 5000, rng).x
        products = x[:, :1] * x[:, 1:] / square
        style = _series.marks(i, _style.TIMOROUS)
        _means(ax, lags / square, products, label=_style.gamma_is(gamma), **style)
    limit = limits.correlation(gamma, t, grid * square) / square
    ax.plot(grid, limit, color=_style.THEORY, label="limit")
    ax.set(xlabel="τ / Y²", ylabel="⟨x(t) x(t + τ)⟩ / Y²", title=_series.time_is(5))
    ax.legend(loc="upper right")
    return figure


def remembering(seed: int = 1) -> Figure:
    """At ``gamma = 1/4``, how a later time depends on an earlier, from 4000 walkers."""
    gamma, rng = 0.25, _checks.generator(seed)
    figure, (alike, still) = _style.subplots(2, height=6, sharex=True)
    grid = np.linspace(0, 3, 60) ** 2
    limit = limits.correlation(gamma, 1, grid)
    limit /= limit[0] * (1 + grid) ** asymptotics.exponent(gamma)
    alike.plot(grid, limit, color=_style.THEORY, label="limit")
    still.plot(grid, 2 / np.pi * np.arctan2(1, np.sqrt(grid)), color=_style.THEORY)
    lags = np.array([0, 0.3, 1, 2, 4, 6, 9])
    for i, power in enumerate((2, 4, 6)):
        times = np.round(10**power * (1 + lags))
        walks = simulation.sample(Walker(gamma), times, 4000, rng)
        u = walks.x / np.sqrt(np.mean(np.square(walks.x, dtype=float), axis=0))
        products = u[:, :1] * u
        rho = products.mean(axis=0)
        # The second term carries the error of the two normalisers into the bars.
        terms = products - rho * ((u[:, :1] ** 2 + u**2) / 2 - 1)
        style = _series.marks(i, _style.BOLD)
        _means(alike, lags[1:], terms[:, 1:], label=_series.time_is(power), **style)
        _means(still, lags[1:], walks.y[:, 1:] == walks.y[:, :1], **style)
    alike.set(ylabel="correlation coefficient ρ", ylim=(0.45, 1.02))
    still.set(xlabel="τ / t", ylabel="P(no new record)", ylim=(0, 1.02))
    _axes.row_legend(alike)
    return figure


def _means(ax: Any, x: Floats, samples: Any, **style: Any) -> None:
    """The mean of each column, with a bar of two standard errors."""
    errors = 2 * samples.std(axis=0) / np.sqrt(len(samples))
    ax.errorbar(x, samples.mean(axis=0), errors, **style)
