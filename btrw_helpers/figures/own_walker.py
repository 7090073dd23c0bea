"""Figures for chapter 8. Most take data that the chapter computes.

``rivals``, ``slopes`` and ``two_averages`` are chapter 10's, and are offered here too.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike

from .. import asymptotics, simulation, transforms
from .._checks import Floats
from ..model import Walker
from . import _axes, _style
from .tracks import _bars, _middles, rivals, slopes, two_averages

__all__ = [
    "constant_rule",
    "exits",
    "plane",
    "plane_exponents",
    "rivals",
    "rule_and_path",
    "slopes",
    "two_averages",
]


def rule_and_path(walker: Walker, name: str, seed: int = 1) -> Figure:
    """A walker's rule, beside one of his paths in its envelope."""
    t, reach = 4000, 55
    walk = simulation.paths(walker, t, rng=seed)
    x, y = walk.x[0], walk.y[0]
    figure, (rule, path) = _style.subplots(1, 2, sharey=True, width_ratios=(1, 4))
    _axes.freeze(figure, wspace=0.15)
    sites = np.arange(-reach, reach + 1)
    sites = sites[sites != 0]
    p = walker.p(abs(sites))
    colours = [_style.colour(chance - 0.5) for chance in p]
    rule.barh(sites, p - 0.5, height=1, left=0.5, color=colours)
    rule.axvline(0.5, color=_style.NEUTRAL, lw=0.8)
    rule.set(xlabel="p at this record", ylabel="position x", xlim=(0, 1))
    rule.set_xticks([0, 0.5, 1], ["0", "½", "1"])
    path.hlines(sites[p < 0.1], 0, t, color=_style.TIMOROUS, lw=0.6, alpha=0.4)
    path.fill_between(walk.times, -y, y, color=_style.ENVELOPE)
    path.plot(walk.times, x, color=_style.THEORY, lw=0.6)
    path.set(xlabel="time t", xlim=(0, t), ylim=(-reach, reach), xticks=[0, t // 2, t])
    path.set_title(f"{name}: record {y[-1]}")
    return figure


def constant_rule(p: float) -> Figure:
    """The exact mean record for a constant ``p``, above its local exponent."""
    times = 2 ** np.arange(2, 15)
    figure, (upper, lower) = _style.subplots(2, height=4.8, sharex=True)
    _axes.freeze(figure)
    for chance, colour, style, label in (
        (0.5, _style.NEUTRAL, "--", "fair walk"),
        (p, _style.colour(p - 0.5), "-", f"p = {_style.number(p)}"),
    ):
        mean = _mean_record(chance, tuple(times))
        upper.plot(times, mean, style, color=colour, label=label)
        lower.plot(_middles(times), np.diff(np.log2(mean)), style, color=colour)
    upper.set_ylabel("mean record")
    upper.legend(loc="upper left")
    lower.axhline(0.5, color=_style.THEORY, ls=":", lw=1)
    lower.set(xlabel="time t", ylabel="local exponent")
    lower.set(ylim=(0.2, 0.9), yticks=[0.25, 0.5, 0.75])
    _axes.decades(upper, "y", 1, 2e3)
    _axes.decades(lower, "x", 3, 2e4)
    return figure


@lru_cache(maxsize=2)  # The fair walk is in every frame.
def _mean_record(p: float, times: tuple[int, ...]) -> Floats:
    return transforms.moments(Walker.from_rule(lambda y: np.full_like(y, p)), times).y


def plane(
    path: Floats, others: Floats, gamma: float, *, circle: bool = False
) -> Figure:
    """A path and the ends of others, each in units of its own final record.

    Both arrays have rows (x₁, x₂, record).
    """
    y = path[-1, 2]
    figure, ax = _style.subplots(height=5.0)
    _axes.freeze(figure)
    territory = Circle((0, 0), 1) if circle else Rectangle((-1, -1), 2, 2)
    territory.set(color=_style.ENVELOPE, zorder=0)
    ax.add_patch(territory)
    pieces = np.array_split(np.arange(len(path)), 12)
    lines = [path[piece[0] : piece[-1] + 2, :2] / y for piece in pieces]
    colours = _style.shades(_style.colour(gamma), len(lines))
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=0.6))
    ends = others[:, :2] / others[:, 2:]
    ax.plot(*ends.T, "o", color=_style.THEORY, mec="white", mew=0.6, ms=5.5)
    ax.plot(0, 0, "+", color=_style.THEORY, ms=14, mew=2)
    ax.set(xlim=(-1.06, 1.06), ylim=(-1.06, 1.06), aspect="equal")
    ax.set(xlabel="x₁ / y", ylabel="x₂ / y", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    ax.set_title(f"γ = {_style.number(gamma)},  record {y:.0f}")
    return figure


def plane_exponents(found: Mapping[tuple[str, float], ArrayLike]) -> Figure:
    """Exponents measured in the plane, against those of the walker on the line.

    ``found["square", gamma]`` and ``found["circle", gamma]`` hold (estimate, low, high)
    for the record and then for the lesser coordinate.
    """
    figure, axes = _style.subplots(1, 2, height=4.0, sharex=True, sharey=True)
    smooth = np.linspace(-2.1, 0.4, 101)
    looks = (("record", "o", _style.THEORY), ("lesser coordinate", "s", _style.ACCENT))
    for ax, shape in zip(axes, ("square", "circle"), strict=True):
        gammas = [gamma for name, gamma in found if name == shape]
        values = np.array([found[shape, gamma] for gamma in gammas])
        ax.axhline(0.5, color=_style.NEUTRAL, ls="--", lw=1)
        ax.plot(smooth, asymptotics.exponent(smooth), color=_style.THEORY, lw=1.2)
        for i, (label, marker, colour) in enumerate(looks):
            interval = values[:, i].T
            ax.errorbar(
                np.add(gammas, 0.07 * i),  # so that neither hides the other
                interval[0],
                _bars(*interval),
                fmt=marker,
                color=colour,
                mfc="none",  # so that a short interval shows through
                ms=5,
                mew=0.9,
                elinewidth=1,
                capsize=5,
                label=label,
                zorder=4 - i,
            )
        ax.set(title=shape, xlabel="γ", ylim=(0.18, 0.85))
    axes[0].set_ylabel("local exponent")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2
    )
    return figure


def exits(y: int) -> Figure:
    """The sites from which one step can break the record ``y``, for both shapes.

    A site is guarded if it is on the frontier, and unguarded if it is inside.
    """
    figure, axes = _style.subplots(1, 2, height=3.7)
    figure.set_layout_engine("none")
    sites = np.mgrid[-y : y + 1, -y : y + 1].reshape(2, -1).T
    steps = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
    size = min(7, 70 / y)
    for ax, shape in zip(axes, ("square", "circle"), strict=True):
        circle = shape == "circle"
        squared = np.sum if circle else np.max  # of the coordinates' squares
        here = squared(sites**2, axis=-1)
        beyond = squared((sites[:, None] + steps) ** 2, axis=-1) > y**2
        leaks = beyond & (here < y**2)[:, None]
        guarded, unguarded = sites[here == y**2], sites[leaks.any(axis=1)]
        territory = Circle((0, 0), y) if circle else Rectangle((-y, -y), 2 * y, 2 * y)
        territory.set(facecolor=_style.ENVELOPE, edgecolor=_style.NEUTRAL, zorder=0)
        ax.add_patch(territory)
        ax.plot(*sites[here < y**2].T, ".", color=_style.NEUTRAL, ms=size / 2, mew=0)
        site, step = np.nonzero(leaks)
        strokes = np.stack([sites[site], sites[site] + steps[step]], axis=1)
        ax.add_collection(LineCollection(list(strokes), colors=_style.BOLD, lw=1.2))
        ax.plot(*guarded.T, "s", color=_style.TIMOROUS, ms=size, mew=0)
        ax.plot(*unguarded.T, "o", color=_style.BOLD, ms=size, mew=0)
        ax.set(xlim=(-1.15 * y, 1.15 * y), ylim=(-1.15 * y, 1.15 * y), aspect="equal")
        ax.set_position((0.51 if circle else 0.01, 0.01, 0.48, 0.84))
        ax.set_axis_off()
        counts = f"{len(guarded)} guarded, {len(unguarded)} unguarded"
        ax.set_title(f"{shape}, record {y}\n{counts}", loc="center")
    return figure
