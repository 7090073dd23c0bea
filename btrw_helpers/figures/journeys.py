"""Figures for chapter 2: paths cut into journeys, and the law of the active ones."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .. import _checks, journeys, simulation
from .._checks import Integers
from .._numbers import thousands
from ..model import Walker
from . import _axes, _style

__all__ = ["ages", "anatomy", "clocks", "collapse", "coloured", "tails"]

_COLOURS = {"first": _style.NEUTRAL, "lazy": _style.LAZY, "active": _style.ACTIVE}


_RING: dict[str, Any] = {
    "marker": "o",
    "color": _style.ACTIVE,
    "mfc": "white",
    "mew": 1.5,
    "lw": 0,
}
_TAIL = "chance of n or more, π(n | y)"


def _paint(ax: Axes, pieces: list[journeys.Journey], height: Integers) -> None:
    """Draw each journey in its colour, and a ring for each that has no steps."""
    for piece in pieces:
        t = piece.start + np.arange(piece.duration + 1)
        colour = _COLOURS[piece.kind]
        if piece.duration:
            ax.plot(t, height[t], color=colour, lw=1.5 if piece.kind == "lazy" else 3.2)
        elif piece.finished:
            ax.plot(t, height[t], zorder=3, **_RING)


def _key(ax: Axes, more: dict[str, Line2D] | None = None) -> None:
    """A legend above the axes."""
    entries = {
        "lazy": Line2D([], [], color=_style.LAZY, lw=1.5),
        **(more or {}),
        "active": Line2D([], [], color=_style.ACTIVE, lw=3.2),
        "active, with no steps": Line2D([], [], **_RING),
    }
    ax.legend(
        entries.values(),
        entries.keys(),
        ncols=len(entries),
        handlelength=1.2,
        handletextpad=0.4,
        columnspacing=0.9,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        borderaxespad=0,
        borderpad=0.2,
    )


def coloured(gamma: float, seed: int = 10) -> Figure:
    """One walker's distance from home over 100 steps, coloured by journeys."""
    t, top = 100, 44
    walk = simulation.paths(Walker(gamma), t, rng=seed)
    pieces = journeys.cut(walk.x[0])
    figure, ax = _style.subplots(height=4.2)
    _axes.freeze(figure)
    ax.set_position((0.13, 0.14, 0.84, 0.69))
    ax.fill_between(walk.times, walk.y[0], color=_style.ENVELOPE, lw=0)
    _paint(ax, pieces, np.abs(walk.x[0]))
    # The strip goes on telling the story when a bold walker has left the picture.
    ax.broken_barh(
        [(piece.start, piece.duration) for piece in pieces],
        (-3.8, 2.4),
        facecolors=[_COLOURS[piece.kind] for piece in pieces],
        edgecolor="white",
        lw=0.6,
    )
    _key(ax)
    ax.set(xlim=(0, t), ylim=(-4.4, top), xlabel="time t", yticks=range(0, top + 1, 10))
    ax.set_ylabel("distance from home |x|")
    active = sum(piece.duration for piece in pieces if piece.kind == "active")
    tally = f"{active} active step{'' if active == 1 else 's'} of {t}"
    ax.set_title(_style.character(gamma), y=1.1)
    ax.set_title(tally, loc="right", color=_style.ACTIVE, y=1.1)
    return figure


def anatomy(x: ArrayLike) -> Figure:
    """A short path, with the length of each journey and the start of each cycle."""
    pieces = journeys.cut(x)
    path = journeys.join(pieces)
    top = np.abs(path).max()
    figure, ax = _style.subplots(height=4)
    _axes.shade_envelope(ax, path)
    _paint(ax, pieces, path)
    # Each cycle's labels stand in one column, between its two lines.
    edges = [0, *(piece.start for piece in pieces[2::2]), len(path) - 1]
    ax.vlines(edges[1:-1], -top - 0.5, top + 3.9, color=_style.NEUTRAL, lw=0.7)
    middles = np.convolve(edges, [0.5, 0.5], "valid")
    for k, middle in enumerate(middles, -1):
        ax.text(
            middle, top + 3, f"k = {k}" if k >= 0 else "start", ha="center", size=11
        )
    inward: dict[str, Any] = {"color": _style.LAZY, "ls": ":", "lw": 2}
    for i, piece in enumerate(pieces[1:], 1):
        lazy = piece.kind == "lazy"
        if lazy:
            t = piece.start + np.arange(2)
            ax.plot(t, path[t], color=_style.ENVELOPE, lw=2.2, solid_capstyle="butt")
            ax.plot(t, path[t], **inward)
        length = piece.duration - lazy if piece.finished else "?"
        ax.text(
            middles[i // 2],
            top + (1.85 if lazy else 0.7),
            f"{'m' if lazy else 'n'} = {length}",
            color=_COLOURS[piece.kind],
            ha="center",
            size=11,
        )
    _key(ax, {"its inward step": Line2D([], [], **inward)})
    ax.set(xlim=(-0.3, len(path) - 0.7), ylim=(-top - 0.5, top + 4.1))
    ax.set(xlabel="time t", ylabel="position x")
    ax.set(xticks=range(0, len(path), 2), yticks=range(-top, top + 1))
    return figure


def tails(gamma: float) -> Figure:
    """The exact ``pi(n|y)`` against ``n``, from three records."""
    n = np.unique(np.geomspace(1, 1e5, 200).round())
    records = [3, 30, 300]
    curves = journeys.active_tail(Walker(gamma), n, np.c_[records])
    figure, ax = _style.subplots(height=3.8)
    _axes.freeze(figure)
    shades = _style.shades(_style.ACTIVE, len(records) + 1)[1:]
    for y, curve, shade, style in zip(
        records, np.asarray(curves), shades, ("-", "--", "-."), strict=True
    ):
        ax.plot(n, curve, style, color=shade, lw=2, label=f"y = {y}")
    _axes.decades(ax, "x", 1, 1e5)
    ax.set(ylim=(-0.02, 1.17), yticks=[0, 0.5, 1])
    ax.set(xlabel="number of steps n", ylabel=_TAIL, title=_style.character(gamma))
    ax.legend(loc="upper right", ncols=3, borderaxespad=0)
    return figure


def collapse(gamma: float, y: int) -> Figure:
    """``pi(n|y)`` against ``n / y**gamma``, between its bounds, for a bold walker."""
    walker, y = Walker(gamma), _checks.whole(y, "y", minimum=1)
    if not 0 < gamma <= 2:
        raise ValueError(f"gamma must be above 0 and at most 2, got {gamma}")
    scale = y**gamma
    n = np.arange(0, np.floor(5 * scale) + 1, np.ceil(scale / 5))
    figure, ax = _style.subplots(height=3.8)
    _axes.freeze(figure)
    low, high = walker.p(y) ** n, walker.p(y + n) ** n
    band = {"color": _style.ACTIVE, "alpha": 0.2, "lw": 0}
    ax.fill_between(n / scale, low, high, label="between the bounds", **band)
    exact = journeys.active_tail(walker, n, y)
    ax.plot(n / scale, exact, "o", color=_style.ACTIVE, label="exact")
    beta = np.linspace(0, 5, 100)
    ax.plot(beta, np.exp(-beta), color=_style.THEORY, label="exp(−β)")
    ax.set(xlim=(-0.1, 5.1), ylim=(0, 1.17), yticks=[0, 0.5, 1])
    ax.set(xlabel=r"$\beta = n\,/\,y^\gamma$", ylabel=_TAIL)
    ax.set_title(f"γ = {_style.number(gamma)},  y = {thousands(y)}")
    ax.legend(loc="upper right", ncols=3, borderaxespad=0, handlelength=1.2)
    return figure


def clocks(sample: journeys.Cycles) -> Figure:
    """The record and the time against the cycle number, for a few walkers."""
    figure, axes = _style.subplots(2, height=5, sharex=True)
    for ax, values, colour, label, title in (
        (axes[0], sample.y, _style.ACTIVE, "record y(k)", "The record"),
        (axes[1], sample.t, _style.LAZY, "time t(k)", "The time"),
    ):
        ax.set_prop_cycle(color=_style.shades(colour, len(values)))
        ax.plot(sample.k, values.T, lw=1.3)
        ax.set(ylabel=label, title=title)
    _axes.decades(axes[1], "y", 1, 3 * sample.t.max())
    axes[1].set_xlabel("cycle number k")
    return figure


def ages(times: ArrayLike, shares: ArrayLike) -> Figure:
    """The tail of ``a / t``, the unfinished journey's share, beside the arcsine law.

    ``shares`` has a row for each walker, and a column for each of the ``times``.
    """
    times, shares = _checks.times(times), _checks.reals(shares, "shares", 0)
    if shares.ndim != 2 or shares.shape[1] != len(times) or not shares.size:
        raise ValueError(
            f"shares must have a row for each walker and {len(times)} columns, "
            f"got shape {shares.shape}"
        )
    figure, ax = _style.subplots()
    f = np.linspace(0.05, 0.95, 10)
    shades = _style.shades(_style.LAZY, len(times))
    for i, (t, column) in enumerate(zip(times, shares.T, strict=True)):
        tail = np.mean(column[:, None] > f, axis=0)
        error = np.sqrt(tail * (1 - tail) / len(column))
        marker, label = _style.MARKERS[i % len(_style.MARKERS)], f"t = {thousands(t)}"
        ax.errorbar(f, tail, error, fmt=marker, color=shades[i], label=label)
    tail = np.linspace(0, 1, 101)
    curve = np.cos(np.pi * tail / 2) ** 2
    ax.plot(curve, tail, color=_style.THEORY, label="the arcsine law")
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="share f", ylabel="chance that a/t > f")
    ax.legend(loc="upper right")
    return figure
