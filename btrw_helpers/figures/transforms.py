"""Figures for chapter 6: generating functions, their inversion, and very late times."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import asymptotics, transforms
from ..model import Walker
from . import _axes, _style
from .kolmogorov import _MOMENTS

__all__ = ["circle", "convergence", "corners", "gaps", "interrupted", "trillion"]


def trillion() -> Figure:
    """The law of the record for γ = −1, after 10¹² steps."""
    t = 10**12
    predicted = asymptotics.timorous_scale(-1, t)
    y = round(predicted) + np.arange(-260, 262)
    chances = -np.diff(transforms.record_tail(Walker(-1), t, y))
    figure, ax = _style.subplots(height=3.3)
    edges = y - 0.5
    ax.stairs(chances, edges, fill=True, color=_style.TIMOROUS, alpha=0.5)
    top = 1.08 * chances.max()
    for factor, dashes, label in (
        (0.98, ":", "−2%"),
        (1, "-", "chapter 4's prediction"),
        (1.02, ":", "+2%"),
    ):
        ax.vlines(factor * predicted, 0, top, color=_style.THEORY, ls=dashes, lw=1.2)
        ax.text(factor * predicted, top, label, ha="center", va="bottom")
    ax.set(xlabel="record y", ylabel="probability", title="γ = −1,  t = 10¹²")
    ax.set(xlim=edges[[0, -1]], ylim=(0, 1.13 * top))
    return figure


def interrupted(y: int) -> Figure:
    """u = 1 − zφ against the horizon 1/λ, where z = exp(−λ), with its two limits."""
    horizon = np.geomspace(1, 1e8, 161)
    figure, ax = _style.subplots(height=4.0)
    _axes.freeze(figure)
    z = np.exp(-1 / horizon)
    u = 1 - z * transforms.lazy_pgf(y, z)
    ax.plot(horizon, u, color=_style.LAZY, lw=5, alpha=0.5, label="exact")
    limits = (
        (np.sqrt(2 / horizon), "--", "one wall, √(2λ)"),
        (2 * y / horizon, ":", "mean journey, 2yλ"),
    )
    for values, dashes, label in limits:
        ax.plot(horizon, values, dashes, color=_style.THEORY, lw=1.5, label=label)
    for place, foot, label in ((2 * y, 1e-3, "2y"), (y**2, 3e-5, "y²")):
        ax.vlines(place, foot, 2, color=_style.NEUTRAL, lw=0.8)
        ax.text(place, foot / 1.5, label, color=_style.NEUTRAL, ha="right", va="top")
    _axes.decades(ax, "x", 1, 1e8)
    _axes.decades(ax, "y", 1e-8, 2)
    ax.set(xlabel="horizon 1/λ", ylabel="chance of the bell, u")
    ax.set_title(f"record y = {y}")
    ax.legend(loc="lower left")
    return figure


def circle(angles: ArrayLike, radius: float, values: ArrayLike) -> Figure:
    """Nodes on a circle in the complex plane, beside the size of a series there."""
    angles, sizes = np.asarray(angles), np.abs(values)
    sizes = sizes / sizes.max()
    figure, (plane, ax) = _style.subplots(1, 2, height=3.0, width_ratios=(1, 1.15))
    rim = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    plane.plot(rim.real, rim.imag, color=_style.NEUTRAL, lw=0.8)
    z = radius * np.exp(1j * angles)
    # Every node together would merge into a line.
    plane.scatter(z.real[::5], z.imag[::5], 8 + 70 * sizes[::5], _style.TIMOROUS, lw=0)
    plane.text(0.72, 0, "near\nz = 1", ha="right", va="center")
    plane.set(xlabel="Re z", ylabel="Im z", aspect="equal")
    plane.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    ax.plot(np.angle(z), sizes, "o", ms=2.5, color=_style.TIMOROUS)
    ax.set_xticks(np.pi * np.arange(-1, 2), ["−π", "0", "π"])
    ax.set(xlabel="angle of z", title="|A(z)| / largest", ylim=(0, 1.05))
    return figure


def convergence(
    partial: ArrayLike, averaged: ArrayLike, aliasing: float, *, title: str = ""
) -> Figure:
    """The relative error of an inversion, against the number of nodes used.

    Parameters
    ----------
    partial, averaged
        The errors of the partial sums and of their averages. Both end at the same
        number of nodes.
    aliasing
        The error that would remain with every node, drawn as a line.
    title
        Says which sum this is.
    """
    partial, averaged = np.abs(partial), np.abs(averaged)
    nodes = np.arange(1, len(partial) + 1)
    figure, ax = _style.subplots(height=4.2)
    _axes.freeze(figure)
    ax.plot(nodes, partial, "s", ms=3, color=_style.ACCENT, label="partial sums")
    late = nodes[-len(averaged) :]
    ax.plot(late, averaged, "o", ms=3.5, color=_style.TIMOROUS, label="averaged")
    ax.axhline(aliasing, color=_style.THEORY, lw=1.2, label="aliasing")
    _axes.decades(ax, "y", 1e-15, 1e8)
    ax.set(xlabel="nodes used", ylabel="relative error", title=title)
    ax.set_xlim(0, len(nodes) + 1)
    _axes.row_legend(ax, loc="upper right")
    return figure


def corners(gammas: ArrayLike, exponents: ArrayLike, power: int) -> Figure:
    """The paper's Fig. 1 at ``t = 10**power``, and the largest error at each γ.

    ``exponents`` has a row for each γ from −4 to 1, with the local exponents of ``y``,
    ``y2``, ``abs_x`` and ``x2``.
    """

    def place(gamma: ArrayLike) -> Any:
        # Smooth, so that the axis adds no corner of its own.
        return np.arcsinh(3 * np.subtract(gamma, 0.25))

    gammas, floor = np.asarray(gammas, dtype=float), 1e-10
    figure, (upper, lower) = _style.subplots(2, height=5.4)
    _axes.freeze(figure, hspace=0.1)
    smooth = np.union1d(np.linspace(-4, 1, 201), [0, 0.5])
    theory = {"color": _style.THEORY, "lw": 1.2, "label": "prediction"}
    upper.plot(place(smooth), asymptotics.exponent(smooth), **theory)
    columns = np.transpose(exponents)
    for column, (label, marker, colour, face) in zip(columns, _MOMENTS, strict=True):
        size, layer = (7, 2) if face == "none" else (4, 3)
        look = {"c": colour, "mfc": face, "ms": size, "zorder": layer}
        upper.plot(place(gammas), column, marker, label=label, **look)
    upper.set(ylabel="exponent ν", ylim=(0, 1.15), xticks=[], yticks=[0, 0.5, 1])
    upper.set_title(f"t = {_axes.power_of_ten(power)}")
    upper.legend(loc="upper left", ncols=2, columnspacing=0.5, handletextpad=0.3)

    errors = abs(columns - asymptotics.exponent(gammas)).max(axis=0)
    # Rounding takes over not far below the floor.
    x, heights, seen = place(gammas), np.log10(errors.clip(floor)), errors > floor
    lower.plot(x, heights, color=_style.NEUTRAL, lw=0.8)
    lower.scatter(
        x[seen], heights[seen], 25, [*map(_style.colour, gammas[seen])], zorder=3
    )
    lower.plot(x[~seen], heights[~seen], "v", color=_style.NEUTRAL, mfc="white")
    labels = [_axes.power_of_ten(power) for power in (-1, -4, -7, -10)]
    lower.set_yticks([-1, -4, -7, -10], [*labels[:-1], f"<{labels[-1]}"])
    ticks = [-4, -2, -1, -0.5, 0, 0.25, 0.5, 1]
    lower.set_xticks(place(ticks), [*map(_style.number, ticks)])
    lower.set(xlabel="γ", ylabel="largest error", ylim=(-10.6, 0))
    for ax in (upper, lower):
        ax.set_xlim(place(-4.7), place(1.15))
        for corner in (0, 0.5):
            ax.axvline(place(corner), color=_style.NEUTRAL, ls=":", lw=0.8, zorder=0)
    return figure


def gaps(times: ArrayLike, by_gamma: dict[float, ArrayLike]) -> Figure:
    """How far the local exponent is from ν, against time, for each γ in a mapping."""
    times = np.asarray(times, dtype=float)
    figure, ax = _style.subplots(height=4.2)
    for i, (gamma, gap) in enumerate(by_gamma.items()):
        size = np.abs(gap)
        ax.plot(
            times,
            size,
            marker=_style.MARKERS[i % len(_style.MARKERS)],
            color=_style.colour(gamma),
            mfc="white" if i % 2 else None,
            lw=0.7,
        )
        last = np.flatnonzero(np.isfinite(size))[-1]
        # The bold walkers' curves end side by side, so one label goes above.
        above = gamma > 0 and gamma == max(by_gamma)
        ax.annotate(
            f"γ = {_style.number(gamma)}",
            (times[last], size[last]),
            (-20, 11) if above else (8, 0),
            textcoords="offset points",
            color=_style.colour(gamma),
            va="center",
        )
    _axes.decades(ax, "x", times[0] / 2, 90 * times[-1])
    _axes.decades(ax, "y", 1e-6, 0.1)
    ax.set(xlabel="time t₁", ylabel="|local exponent − ν|")
    return figure
