"""The figures of chapter 4."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from .. import _checks, asymptotics, journeys, simulation, transforms
from .._checks import Floats
from ..model import Walker
from . import _axes, _style

__all__ = [
    "bursts",
    "contest",
    "exact_collapse",
    "lazy_collapse",
    "position",
    "record_collapse",
    "record_growth",
    "reflection",
    "regimes",
]

_CYCLES = (30, 300, 3000)
_TIMES = (10_000, 100_000, 1_000_000)
_POWERS = (20, 21, 22)
_LEVELS = np.linspace(0.05, 0.95, 13)


def regimes(seed: int = 1) -> Figure:
    """The records of eight walkers at each of three values of ``gamma``."""
    times = np.unique(np.geomspace(1, 1e7, 300).astype(int))
    rng = _checks.generator(seed)
    figure, ax = _style.subplots(height=4.2)
    for gamma, colour in (
        (1, _style.THEORY),
        (0.25, _style.BOLD),
        (-1, _style.TIMOROUS),
    ):
        y = simulation.sample(Walker(gamma), times, 8, rng).y
        ax.plot(times, y.T, color=colour, linewidth=0.9)
        _label_end(ax, times[-1], np.median(y[:, -1]), gamma, colour)
    _axes.decades(ax, "x", 1, 1e7)
    _axes.decades(ax, "y", 1, 1e7)
    ax.set(xlabel="time t", ylabel="record y")
    return figure


def record_growth(seed: int = 1) -> Figure:
    """The record against the cycle number, for eight walkers at each ``gamma``."""
    k = np.unique(np.geomspace(1, 3000, 150).astype(int))
    rng = _checks.generator(seed)
    figure, ax = _style.subplots()
    for gamma in (0.5, 0, -1):
        y = journeys.cycles(Walker(gamma), k, 8, rng).y
        ax.plot(k, y.T, color=_style.colour(gamma), linewidth=0.9, alpha=0.7)
        _label_end(ax, k[-1], np.median(y[:, -1]), gamma, _style.colour(gamma))
        (law,) = ax.plot(k, asymptotics.record_scale(gamma, k), "--", c=_style.THEORY)
    law.set_label("Result 4.1")
    _axes.decades(ax, "x", 1, k[-1])
    _axes.decades(ax, "y", 0.8, 1e7)
    ax.set(xlabel="cycle k", ylabel="record y(k)")
    ax.legend(loc="upper left")
    return figure


def contest(gamma: float, seed: int = 1) -> Figure:
    """The lazy time of twenty walkers, divided by the leading term of its mean."""
    k = np.unique(np.geomspace(5, 500, 100).astype(int))
    mean = asymptotics.lazy_time_mean(gamma, k)
    spread = asymptotics.lazy_time_spread(gamma, k) / mean
    ratio = journeys.cycles(Walker(gamma), k, 20, rng=seed).M / mean
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    ax.plot(k, ratio.T, color=_style.colour(gamma), linewidth=0.9, alpha=0.7)
    ax.axhline(1, color=_style.THEORY, label="mean")
    lower = np.maximum(1 - spread, 1e-9)  # A logarithmic axis has no zero.
    ax.fill_between(k, lower, 1 + spread, color=_style.ENVELOPE)
    ax.plot(k, lower, "--", color=_style.THEORY, linewidth=1.2, label="± spread")
    ax.plot(k, 1 + spread, "--", color=_style.THEORY, linewidth=1.2)
    _axes.row_legend(ax, loc="upper right")
    _axes.decades(ax, "x", k[0], k[-1])
    ax.set_xticks([5, 50, 500], ["5", "50", "500"])
    _axes.decades(ax, "y", 3e-3, 2e2)
    ax.set(xlabel="cycle k", ylabel="M(k) / predicted mean")
    ax.set_title(
        f"{_style.gamma_is(gamma)}: spread / mean {spread[0]:.2f} → {spread[-1]:.2f}"
    )
    return figure


def lazy_collapse(gamma: float, power: float, seed: int = 1) -> Figure:
    """The distribution of ``M(k) / k**power`` at three ``k``, beside Lévy's law."""
    power = _checks.real(power, "power")
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    grid = np.geomspace(2e-3, 1e5, 200)
    ax.plot(grid, stats.levy.cdf(grid), color=_style.THEORY, label="Lévy's law")
    scaled = _lazy_times(gamma, seed) / np.array(_CYCLES) ** power
    _distributions(ax, scaled, [f"k = {k}" for k in _CYCLES], _style.LAZY)
    _axes.decades(ax, "x", grid[0], grid[-1])
    ax.set_title(f"{_style.gamma_is(gamma)},  trial power a = {power:.2f}")
    ax.set_xlabel("M(k) / kᵃ")
    return figure


def record_collapse(gamma: float, nu: float, seed: int = 1) -> Figure:
    """The distribution of the record at three times, rescaled with the exponent ``nu``.

    The unit is the median at the middle time, so that the middle curve stays put.
    """
    nu = _checks.real(nu, "nu")
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    y = _records(gamma, seed)
    scaled = y / np.median(y[:, 1]) / (np.array(_TIMES) / _TIMES[1]) ** nu
    _distributions(ax, scaled, ["t = 10⁴", "t = 10⁵", "t = 10⁶"], _style.colour(gamma))
    _axes.decades(ax, "x", 0.06, 16)
    ax.set_title(f"{_style.gamma_is(gamma)},  trial exponent ν = {nu:.3f}")
    ax.set_xlabel(r"$\mathrm{y\ /\ t^\nu}$, in units of its median at t = 10⁵")
    return figure


def exact_collapse(gamma: float, nu: float) -> Figure:
    """As :func:`record_collapse`, from the exact law at far later times."""
    nu = _checks.real(nu, "nu")
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    powers = np.array(_POWERS)
    y = np.array([_quantiles(gamma, power) for power in _POWERS])
    scaled = y / np.median(y[1]) / 10 ** (nu * (powers - powers[1]))[:, None]
    colours = _style.shades(_style.colour(gamma), len(powers))
    for i, power in enumerate(powers):
        label = f"t = {_axes.power_of_ten(power)}"
        # Each marker is smaller than the last, so that all three show when they meet.
        look = {"c": colours[i], "lw": 0.8, "ms": 9 - 2.5 * i, "label": label}
        ax.plot(scaled[i], _LEVELS, _style.MARKERS[i] + "-", **look)
    ax.set(ylabel="fraction of walkers below", ylim=(0, 1.14), yticks=[0, 0.5, 1])
    _axes.row_legend(ax, loc="upper center")
    _axes.decades(ax, "x", 0.01, 20)
    ax.set_title(f"{_style.gamma_is(gamma)},  trial exponent ν = {nu:.3f}")
    ax.set_xlabel("scaled record, in units of the middle median")
    return figure


@lru_cache(maxsize=16)
def _quantiles(gamma: float, power: int) -> Floats:
    """The quantiles of the record at the time ``10**power``."""
    t = 10**power
    ends = t ** asymptotics.exponent(gamma) * np.array([1e-3, 10])
    # Each pass closes in on the law, which for a timorous walker is very narrow.
    for _ in range(3 if gamma < 0 else 1):
        y = np.unique(np.geomspace(ends[0], ends[1], 80).round())
        below = np.maximum.accumulate(1 - transforms.record_tail(Walker(gamma), t, y))
        ends = np.array([y[below < _LEVELS[0]][-1], y[below > _LEVELS[-1]][0]])
    return np.interp(_LEVELS, below, y)


@lru_cache(maxsize=8)
def _lazy_times(gamma: float, seed: int) -> Floats:
    return journeys.cycles(Walker(gamma), _CYCLES, 1000, rng=seed).M


@lru_cache(maxsize=8)
def _records(gamma: float, seed: int) -> Any:
    return simulation.sample(Walker(gamma), _TIMES, 1000, rng=seed).y


def _distributions(ax: Any, samples: Floats, labels: list[str], base: str) -> None:
    """Each column's cumulative distribution, with bars of two standard errors."""
    errors = 2 * np.sqrt(_LEVELS * (1 - _LEVELS) / len(samples))
    quantiles = np.quantile(samples, _LEVELS, axis=0).T
    for i, colour in enumerate(_style.shades(base, len(labels))):
        ax.vlines(quantiles[i], _LEVELS - errors, _LEVELS + errors, color=colour, lw=1)
        style = _style.MARKERS[i] + "-"
        ax.plot(quantiles[i], _LEVELS, style, c=colour, lw=0.8, label=labels[i])
    # The curves sweep the whole width as the exponent moves, so the legend goes above.
    ax.set(ylabel="fraction of walkers below", ylim=(0, 1.14), yticks=[0, 0.5, 1])
    _axes.row_legend(ax, loc="upper center")


def reflection() -> Figure:
    """A path that touches a level and falls back, with its reflected partner."""
    k = 3
    path = np.array([0, 1, 0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 2, 1, 2, 1, 0, 1])
    s = np.arange(len(path))
    after = s >= np.argmax(path == k)
    figure, ax = _style.subplots(height=2.8)
    ax.axhline(k, color=_style.THEORY, linewidth=1)
    for x, dashes, name in ((path, "-", "path"), (2 * k - path, "--", "partner")):
        shown = slice(None) if name == "path" else after
        ax.plot(s[shown], x[shown], dashes, color=_style.LAZY)
        ax.text(s[-1], x[-1], " " + name, va="center")
    ax.plot(s[after][0], k, "o", color=_style.THEORY)
    ax.set(xlabel="time s", ylabel="position X", xlim=(0, 20), xticks=[])
    ax.set_yticks([0, k], ["0", "k"])
    return figure


def bursts(seed: int = 1) -> Figure:
    """One walker at ``gamma = 0.4``, with a close-up of his longest active journey."""
    path = simulation.paths(Walker(0.4), 100_000, rng=seed)
    x, y = np.abs(path.x[0]), path.y[0]
    active = (piece for piece in journeys.cut(path.x[0]) if piece.kind == "active")
    longest = max(active, key=lambda piece: piece.duration)
    width = 4 * longest.duration + 10
    start = max(longest.start - width, 0)
    close = slice(start, longest.start + width)
    figure, axes = _style.subplots(2, height=5.6)
    for ax, part in zip(axes, (slice(None), close), strict=True):
        t = path.times[part]
        ax.plot(t / 1000, x[part], color=_style.LAZY, linewidth=0.9, label="lazy")
        # Each step that raises the record, as a segment of its own.
        ends = t[1:][np.diff(y[part]) > 0]
        times = np.column_stack([ends - 1, ends, ends]).ravel() / 1000
        heights = np.column_stack([y[ends] - 1, y[ends], ends * np.nan]).ravel()
        ax.plot(times, heights, color=_style.ACTIVE, linewidth=1.8, label="active")
        ax.set(xlabel="time t, in thousands", ylabel="distance |x|")
        ax.margins(x=0)
        ax.locator_params(axis="x", nbins=5)
    axes[0].axvspan(t[0] / 1000, t[-1] / 1000, color=_style.ACCENT, alpha=0.5, zorder=0)
    axes[0].set_title(_style.gamma_is(0.4))
    axes[1].set_title("The shaded strip, close up")
    _axes.row_legend(axes[0])
    return figure


def position(seed: int = 1) -> Figure:
    """The mean distance from home as a fraction of the mean record, at two times."""
    gammas, count = np.arange(-6, 7) / 8, 2000
    rng = _checks.generator(seed)
    ratios, errors = [], []
    for gamma in gammas:
        sample = simulation.sample(Walker(gamma), [100, 100_000], count, rng)
        x, y = np.abs(sample.x), sample.y
        ratios.append(x.mean(axis=0) / y.mean(axis=0))
        scatter = np.std(x - ratios[-1] * y, axis=0) / y.mean(axis=0)
        errors.append(2 * scatter / np.sqrt(count))
    figure, ax = _style.subplots(height=3.6)
    ax.hlines([0.5, 1], [-0.8, 0], [0, 0.8], color=_style.THEORY, label="t → ∞")
    ax.plot([0, 0], [0.5, 1], "o", color=_style.THEORY, mfc="white", ms=4)
    colours = [_style.colour(gamma) for gamma in gammas]
    for ratio, error, label, marker, faces in zip(
        np.transpose(ratios),
        np.transpose(errors),
        ("t = 100", "t = 100 000"),
        _style.MARKERS[:2],
        ("white", colours),
        strict=True,
    ):
        ax.vlines(gammas, ratio - error, ratio + error, colors=colours, linewidth=1)
        style = {"marker": marker, "facecolors": faces, "edgecolors": colours}
        ax.scatter(gammas, ratio, s=30, zorder=3, **style)
        face = "white" if faces == "white" else _style.THEORY
        ax.plot([], [], marker, color=_style.THEORY, mfc=face, label=label)
    ax.set(xlabel="γ", ylabel="⟨|x|⟩ / ⟨y⟩", xlim=(-0.8, 0.8), ylim=(0.45, 1.04))
    ax.legend(loc="upper left")
    return figure


def _label_end(ax: Any, x: float, y: float, gamma: float, colour: str) -> None:
    ax.text(x, y, " " + _style.gamma_is(gamma), color=colour, va="center")
