"""Figures for chapter 10. All take data, which the chapter computes in plain view."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MultipleLocator
from numpy.typing import ArrayLike

from .. import asymptotics
from .._checks import Floats, Integers
from .._numbers import thousands
from ..tracks import RecordTest, Track
from . import _axes, _style

__all__ = [
    "copies",
    "decisions",
    "likelihood",
    "rivals",
    "shifted",
    "slopes",
    "territory",
    "track",
    "two_averages",
]


def track(x: Integers) -> Figure:
    """One track, in a colour that does not give away its γ."""
    figure, ax = _style.subplots(height=3.2)
    ax.plot(x, color=_style.THEORY, lw=0.6)
    ax.set(xlabel="time t", ylabel="position x", xlim=(0, len(x) - 1))
    ax.locator_params(axis="x", nbins=4)
    return figure


def _middles(times: ArrayLike) -> Floats:
    """Where a slope between neighbouring times belongs, on a logarithmic axis."""
    times = np.asarray(times, dtype=float)
    return np.sqrt(times[1:] * times[:-1])


def _bars(estimate: Floats, low: Floats, high: Floats) -> Floats:
    # A bootstrap interval from few walkers need not hold its own estimate.
    return np.maximum([estimate - low, high - estimate], 0)


def slopes(
    times: ArrayLike, interval: Floats, exact: Floats, gamma: float, walkers: int
) -> Figure:
    """Measured local exponents, against the exact ones and their limit.

    The rows of ``interval`` are the estimates, their lower ends and their upper ends.
    Like ``exact``, each has one entry for each pair of neighbouring ``times``.
    """
    middles, limit = _middles(times), asymptotics.exponent(gamma)
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    ax.axhline(limit, color=_style.NEUTRAL, ls="--", label="limit ν")
    colour = _style.colour(gamma)
    # An interval can be shorter than a marker, so it is a box far wider than one.
    below, above = _bars(*interval)
    boxes = ax.bar(
        middles / 1.3,
        below + above,
        width=middles * (1.3 - 1 / 1.3),
        bottom=interval[0] - below,
        align="edge",
        facecolor=(colour, 0.3),
        edgecolor=colour,
        lw=0.8,
    )
    boxes.set_label("measured")
    ax.plot(middles, exact, color=_style.THEORY, lw=1.2, label="exact")
    ax.plot(middles, interval[0], "o", color=colour, ms=3)
    # The noise is far smaller for a timorous walker. No sample moves the axes.
    room, tick = (0.05, 0.02) if gamma < 0 else (0.1, 0.05)
    ax.set_ylim(min(limit, *exact) - room, max(limit, *exact) + room)
    ax.set(xlabel="time t", ylabel="local exponent")
    ax.yaxis.set_major_locator(MultipleLocator(tick))
    _axes.decades(ax, "x", middles[0] / 2, middles[-1] * 2)
    ax.set_title(f"γ = {_style.number(gamma)}, N = {walkers}")
    _axes.row_legend(ax)
    return figure


def two_averages(
    lags: Integers, tracks: Floats, ensemble: Floats, gamma: float
) -> Figure:
    """Time averages (a row for each track) and the ensemble's, over the lag."""
    scaled, colour = tracks / lags, _style.colour(gamma)
    figure, ax = _style.subplots(height=4.0)
    _axes.freeze(figure)
    lines = [np.column_stack([lags, track]) for track in scaled]
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=0.5, alpha=0.5))
    ax.axhline(1, color=_style.THEORY, ls=":", lw=1, label="ordinary diffusion")
    ax.loglog(lags, ensemble / lags, color=_style.THEORY, label="ensemble, exact")
    error = scaled.std(axis=0, ddof=1) / np.sqrt(len(scaled))
    ax.errorbar(
        lags, scaled.mean(axis=0), error, fmt="o", color=colour, label="time average"
    )
    ax.set(xlabel="lag τ", ylabel="squared displacement / τ")
    ax.set_title(f"γ = {_style.number(gamma)}")
    _axes.decades(ax, "x", 0.8, 1.3 * lags[-1])
    _axes.decades(ax, "y", 0.01, 300)
    ax.legend(loc="upper left")
    return figure


def rivals(paths: Mapping[str, Integers]) -> Figure:
    """Five paths of each named walk, beside a histogram of where all of them end.

    The unit of length is the walk's final root mean square. The paths drawn end at the
    percentiles 0.3, 10, 50, 90 and 99.7.
    """
    figure, rows = _style.subplots(
        len(paths),
        2,
        height=2.0 * len(paths),
        sharex="col",
        sharey=True,
        width_ratios=(3, 1),
        squeeze=False,
        gridspec_kw={"wspace": 0.06},
    )
    colours = cycle((_style.BOLD, _style.THEORY, _style.ACCENT))
    for (name, x), (left, right) in zip(paths.items(), rows, strict=True):
        colour, ends = next(colours), x[:, -1]
        unit = np.sqrt(np.mean(ends**2))
        ranks = (np.array([0.003, 0.1, 0.5, 0.9, 0.997]) * len(ends)).astype(int)
        left.plot(x[ends.argsort(kind="stable")[ranks]].T / unit, color=colour, lw=1)
        left.set(title=name, ylabel="scaled position", ylim=(-5, 5))
        left.margins(x=0)
        # The ends share one parity, so a bin must be an even number of sites wide.
        width = 2 * max(round(unit / 6), 1)
        edges = (width * np.arange(-30, 31) + 0.5) / unit
        right.hist(ends / unit, edges, orientation="horizontal", color=colour)
    left.set(xlabel="time t", yticks=[-4, 0, 4])
    right.set_xlabel("walkers")
    _axes.decades(right, "x", 0.5, len(ends) / 3)
    return figure


def _mark_decisions(
    ax: Axes, points: Floats, distance: Floats, gaps: ArrayLike = False
) -> str:
    """Mark the points from which he steps at his record, and say how many go on."""
    at = (distance == np.maximum.accumulate(distance)) & (distance > 0)
    at, outward = at[:-1] & ~np.asarray(gaps), np.diff(distance) > 0
    for chosen, marker, colour, label in (
        (at & outward, "^", _style.ACTIVE, "goes on"),
        (at & ~outward, "o", _style.LAZY, "turns back"),
    ):
        ax.plot(*points[:-1][chosen].T, marker, color=colour, ms=6, label=label)
    _axes.row_legend(ax)
    return f"{np.sum(at & outward)} of {at.sum()} go on"


def _in_envelope(ax: Axes, x: Integers) -> str:
    _axes.shade_envelope(ax, x)
    ax.plot(x, color=_style.THEORY, lw=0.9)
    ax.set(xlabel="time t", ylabel="position x", xlim=(0, len(x) - 1))
    return _mark_decisions(
        ax, np.column_stack([np.arange(len(x)), x]), abs(x).astype(float)
    )


def decisions(x: Integers) -> Figure:
    """A track in its envelope, with a mark wherever he steps from the frontier."""
    figure, ax = _style.subplots(height=3.6)
    _in_envelope(ax, x)
    return figure


def shifted(x: Integers, cut: int, reach: float) -> Figure:
    """The decisions of a copy that was cut at step ``cut``, on axes of ``±reach``."""
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    count = _in_envelope(ax, x)
    if cut:
        ax.axvline(join := len(x) - 1 - cut, color=_style.NEUTRAL, ls=":", lw=1)
        ax.text(join, reach, "join ", color=_style.NEUTRAL, ha="right", va="top")
    ax.set(title=f"{'copy' if cut else 'track'}: {count}", ylim=(-reach, reach))
    return figure


def territory(animal: Track) -> Figure:
    """A map of a track in metres, inside its final record, with its decisions."""
    km = animal.positions / 1000
    distance = np.hypot(*km.T)
    figure, ax = _style.subplots(height=4.0)
    ax.add_patch(Circle((0, 0), distance.max(), color=_style.ENVELOPE, zorder=0))
    ax.plot(*km.T, color=_style.NEUTRAL, lw=0.3)
    _mark_decisions(ax, km, distance, animal.gaps)
    ax.plot(0, 0, "+", color=_style.THEORY, ms=14, mew=2, label="home")
    (left, bottom), (right, top) = km.min(axis=0) - 1, km.max(axis=0) + 1
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set(xlabel="km east of home", ylabel="km north of home")
    _axes.row_legend(ax)
    return figure


def copies(result: RecordTest) -> Figure:
    """The observed share of outward decisions, among those of the shifted copies."""
    figure, ax = _style.subplots(height=3.2)
    _axes.row_legend(result.plot(ax))
    return figure


def likelihood(
    trials: Floats, heights: Floats, gamma: float, count: int, t: int | None = None
) -> Figure:
    """The log-likelihood of ``count`` decisions, measured from its highest point.

    ``heights`` has its value at each trial exponent, and ``gamma`` is the true one.
    The title gives the track's length ``t``, which can grow while nothing else changes.
    """
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    ax.axvline(gamma, color=_style.NEUTRAL, ls="--", lw=1.2, label="true γ")
    ax.plot(trials, heights - heights.max(), color=_style.colour(gamma))
    ax.set(xlabel="trial value of γ", xlim=(trials[0], trials[-1]))
    ax.set(ylabel="log-likelihood, from its peak", ylim=(-8, 0.5))
    ax.xaxis.set_major_locator(MultipleLocator(0.5))
    ax.set_yticks([-8, -6, -4, -2, 0])
    length = "" if t is None else f" in {thousands(t)} steps"
    ax.set_title(f"{count} decisions{length}")
    _axes.row_legend(ax)
    return figure
