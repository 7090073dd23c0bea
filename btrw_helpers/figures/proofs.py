"""The figures of chapter 11: each shows an inequality beside the thing it bounds."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import _checks, asymptotics, simulation, transforms
from .._checks import Floats
from .._numbers import thousands
from ..model import Walker
from . import _axes, _style

__all__ = ["depth", "fading", "missing", "speeds", "squeeze", "tails"]

_BOUND: dict[str, Any] = {"color": _style.THEORY, "linestyle": "--", "linewidth": 1.3}


def speeds() -> Figure:
    """The exact mean speed of three walkers whose ``gamma`` is nearly 1/2."""
    times = 10 ** np.arange(1, 13)
    figure, ax = _style.subplots(height=3.3)
    looks = zip(_style.shades(_style.BOLD, 3), _style.MARKERS, strict=False)
    for gamma, (colour, marker) in zip((0.51, 0.5, 0.49), looks, strict=True):
        speed = transforms.moments(Walker(gamma), times).y / times
        ax.plot(times, speed, marker + "-", c=colour, label=_style.gamma_is(gamma))
    _axes.decades(ax, "x", times[0] / 2, times[-1] * 2)
    ax.set(xlabel="time t", ylabel="mean speed ⟨y⟩ / t", ylim=(0, 1))
    ax.legend(loc="upper right")
    return figure


def missing(gamma: float) -> Figure:
    """The chance that ``T_y`` misses its mark by a half, under the proof's bound.

    The mark is the mean for a timorous walker, and ``y`` for a ballistic one.
    """
    records = np.geomspace(4, 200 if gamma < 0 else 30_000, 10).round()
    chance, bound = np.transpose([_miss(gamma, int(y)) for y in records])
    figure, ax = _style.subplots(height=3.2)
    name = "Chebyshev's bound" if gamma < 0 else "Markov's bound"
    ax.plot(records, bound, label=name, **_BOUND)
    ax.plot(records, chance, "o", color=_style.colour(gamma), label="exact")
    _axes.decades(ax, "x", 3, 1.3 * records[-1])
    _axes.decades(ax, "y", 1e-5 if gamma < 0 else 1e-2, 10)
    ax.set(xlabel="record y", ylabel="chance of a miss", title=_style.gamma_is(gamma))
    ax.legend(loc="lower left")
    return figure


def _miss(gamma: float, y: int) -> tuple[float, float]:
    def reached_by(t: float) -> float:
        return float(transforms.record_tail(Walker(gamma), int(t), y))

    j = np.arange(1.0, y)
    r = j**-gamma
    if gamma >= 0:
        return 1 - reached_by(1.5 * y), r.sum() * np.sqrt(2 / y) / -np.expm1(-0.5)
    mean = y + 2 * j @ r
    variance = r @ (4 / 3 * j * (j - 1) * (2 * j - 1) + 4 * j**2 * (1 + r))
    chance = reached_by(np.ceil(mean / 2) - 1) + 1 - reached_by(1.5 * mean)
    return chance, 4 * variance / mean**2


def squeeze(y: int, gamma: float) -> Figure:
    """The sum of the terms as an area, and the product between its two bounds."""
    y = _checks.whole(y, "y", 2)
    j = np.arange(1.0, y)
    r = j**-gamma
    colour = _style.colour(gamma)
    figure, (upper, lower) = _style.subplots(2, height=5.8)
    _axes.freeze(figure, hspace=0.42)

    # A strip for each record; when there are many, a sample of their edges will do.
    edges = np.unique(np.geomspace(1, y - 1, 300).round().astype(int)) - 1
    share = np.r_[0, np.cumsum(r)[edges] / r.sum()]
    height = np.tanh(j[edges] * _theta(1 / r.sum() ** 2))
    upper.stairs(height, share, fill=True, color=colour, alpha=0.45)
    first = (y - 1) // 10  # the place of the first record that is at least y/10
    left, top = r[:first].sum() / r.sum(), np.tanh(j[first] * _theta(r.sum() ** -2))
    upper.plot([left, left, 1], [0, top, top], **_BOUND)
    upper.axhline(1, **_BOUND)
    upper.set(
        xlim=(0, 1), ylim=(0, 1.08), xticks=[0, 1], yticks=[0, 1], ylabel="tanh jθ"
    )
    upper.set_xlabel("share of R from the records up to j")
    upper.set_title(f"{_style.gamma_is(gamma)},  y = {thousands(y)}", y=1)

    s = np.linspace(0, 2, 11) ** 2
    floor, product, ceiling = np.transpose([_bounds(r, v / r.sum() ** 2) for v in s])
    lower.fill_between(s, floor, ceiling, color=_style.ENVELOPE)
    lower.plot(s, floor, label="bounds", **_BOUND)
    lower.plot(s, ceiling, **_BOUND)
    lower.plot(s, product, "o", color=colour, label="product")
    fine = np.linspace(0, 2, 60) ** 2
    lower.plot(fine, np.exp(-np.sqrt(2 * fine)), color=_style.THEORY, label="Lévy")
    lower.set(xlim=(0, 4.1), ylim=(0, 1.05), xticks=[0, 2, 4], yticks=[0, 1])
    lower.set(xlabel="s", ylabel="transform of D / R²")
    _axes.row_legend(lower, loc="upper right")
    return figure


def _theta(lam: float) -> float:
    return float(lam + np.log1p(np.sqrt(-np.expm1(-2 * lam))))


def _terms(r: Floats, lam: float) -> Floats:
    theta = _theta(lam)
    terms: Floats = r * np.tanh(theta) * np.tanh(np.arange(1, len(r) + 1) * theta)
    return terms


def _bounds(r: Floats, lam: float) -> Floats:
    """The product, with its lower bound before it and its upper bound after."""
    a = _terms(r, lam)
    return np.exp(-np.array([a.sum(), np.log1p(a).sum(), a.sum() / (1 + a.max())]))


def tails(t: int, gamma: float) -> Figure:
    """The exact tail of the scaled record, under two bounds."""
    multiple, exact, bound = _tail(gamma, t)
    figure, ax = _style.subplots(height=4)
    _axes.freeze(figure)
    K = np.geomspace(0.3, 3e4, 80)
    ax.plot(K, np.exp(1 - np.sqrt(K) / 8), color=_style.THEORY, label="final bound")
    ax.plot(multiple, bound, label="e × product", **_BOUND)
    ax.plot(multiple, exact, "o", color=_style.colour(gamma), ms=4, label="exact")
    _axes.decades(ax, "x", K[0], K[-1])
    _axes.decades(ax, "y", 1e-6, 10)
    ax.set(xlabel="scaled record K", ylabel="chance of reaching K")
    ax.set_title(f"{_style.gamma_is(gamma)},  t = {thousands(t)}")
    ax.legend(loc="lower center", bbox_to_anchor=(0.6, 0))
    return figure


@lru_cache(maxsize=32)
def _tail(gamma: float, t: int) -> tuple[Floats, Floats, Floats]:
    scale = t ** asymptotics.exponent(gamma)
    y = np.unique(np.ceil(scale * np.geomspace(0.3, 20, 36)).astype(int))
    a = _terms(np.arange(1.0, y[-1]) ** -gamma, 1 / t)
    bound = np.exp(1 - np.r_[0, np.cumsum(np.log1p(a))][y - 1])
    return y / scale, transforms.record_tail(Walker(gamma), t, y), bound


def depth(seed: int = 1) -> Figure:
    """One bold walker's record and depth, and the bound from his fair steps."""
    path = simulation.paths(Walker(0.4), 20_000, rng=seed)
    x, y = path.x[0], path.y[0]
    inside = np.abs(x[:-1]) < y[:-1]
    fair = np.r_[0, np.cumsum(np.diff(x) * inside)]
    t = path.times / 1000
    figure, ax = _style.subplots(height=3.4)
    ax.plot(t, y, color=_style.BOLD, label="record")
    ax.plot(t, 1 + 2 * np.maximum.accumulate(np.abs(fair)), label="bound", **_BOUND)
    ax.plot(t, y - np.abs(x), color=_style.LAZY, linewidth=0.9, label="depth")
    ax.set(xlabel="time t, in thousands", ylabel="distance", xlim=(0, 20))
    ax.set_yscale("symlog", linthresh=10, linscale=0.5)
    ax.set_yticks([0, 10, 100, 1000], ["0", "10", "100", "1000"])
    ax.set(ylim=(0, None), xticks=range(0, 21, 5))
    _axes.row_legend(ax)
    return figure


def fading(record: int) -> Figure:
    """The first wave's mean, from a start on the frontier at ``gamma = -1``."""
    record = _checks.whole(record, "record", 2)
    lag, wave, bound = _fading(record)
    figure, ax = _style.subplots(height=3.6)
    _axes.freeze(figure)
    ax.plot(lag / record**2, bound, label="bound", **_BOUND)
    ax.plot(lag / record**2, np.abs(wave), "o", color=_style.TIMOROUS, label="exact")
    ax.set(xlabel="lag τ / y₀²", ylabel="|mean of the wave|")
    ax.set(xlim=(0, 1.55), ylim=(-0.03, 1.3), xticks=[0, 0.5, 1, 1.5])
    ax.set_title(f"{_style.gamma_is(-1)},  y₀ = {record}")
    ax.legend(loc="upper right")
    return figure


@lru_cache(maxsize=64)
def _fading(record: int) -> tuple[Floats, Floats, Floats]:
    # The forward equation for (y, |x|). He sets about one more record in this time,
    # so sixteen rows hold all but a negligible part of the law.
    y = np.arange(record, record + 16)[:, None]
    x = np.arange(record + 17)
    up = np.where(x == y, Walker(-1).p(y), np.where(x == 0, 1, 0.5))
    rows = np.arange(15)
    law = np.zeros(up.shape)
    law[0, record] = 1
    h = 1 - np.cos(np.pi / y[:, 0])
    lags = np.unique(np.linspace(0, 1.5 * record**2, 25).round())
    wave, growth = [], []
    for steps in np.diff(lags, prepend=0).astype(int):
        for _ in range(steps):
            rising = law * up
            falling = law - rising
            law[:, 0], law[:, 1:] = 0, rising[:, :-1]
            law[:, :-1] += falling[:, 1:]
            law[rows + 1, record + rows + 1] += law[rows, record + rows + 1]
            law[rows, record + rows + 1] = 0
        wave.append(np.sum(law * np.cos(np.pi * x / y)))
        growth.append(law.sum(axis=1) @ (1 - h / h[0]))
    bound = (1 - h[0]) ** lags + np.array(growth) + Walker(-1).p(record)
    return lags, np.array(wave), bound
