"""The figures of chapter 3."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .. import _checks, journeys, martingales
from .._checks import Floats, Integers
from ..model import Walker
from . import _axes, _style

__all__ = ["audit", "durations", "lazy_law", "sample_means", "walls"]

_ROWS = 7  # times on the map of drifts
# Where each mean is followed from: position, time, and the look of its curve.
_STARTS = (
    (0, 0, _style.THEORY, "-"),
    (0, 6, _style.NEUTRAL, "--"),
    (6, 6, _style.ACCENT, "-."),
)
_AHEAD = 12


def durations(seed: int = 1) -> Figure:
    """The values of ``m`` in 500 lazy journeys at a record of 50."""
    y = 50
    m = _draw(y, 500, seed)
    figure, ax = _style.subplots(height=3.2)
    ax.vlines(np.arange(1, len(m) + 1), 0, m, color=_style.LAZY, linewidth=1.2)
    mean = martingales.lazy_mean(y)
    ax.axhline(mean, color=_style.THEORY, linewidth=1)
    arrow = {"arrowstyle": "->", "color": _style.THEORY}
    ax.annotate(f"mean {mean:.0f}", (25, mean), (8, 0.25 * m.max()), arrowprops=arrow)
    ax.set(xlabel="journey", ylabel="steps m", xlim=(0, 505), ylim=(0, None))
    ax.set_title(f"y = {y}: {np.sum(m == 1)} of these {len(m)} have m = 1")
    return figure


def walls() -> Figure:
    """Two lazy journeys at a record of 4, one to each wall."""
    y = 4
    figure, ax = _style.subplots(height=3.0)
    paths = ([3, 2, 3, 2, 3, 4], [3, 2, 1, 0, 1, 0, -1, -2, -1, -2, -3, -2, -3, -4])
    for path, name in zip(paths, ("near", "far"), strict=True):
        m, wall = len(path) - 1, path[-1]
        ax.axhline(wall, color=_style.THEORY, linewidth=2.5)
        ax.plot(path, "o-", color=_style.LAZY, markevery=[0, m], zorder=3)
        for s, text in ((0, f"{name} wall"), (m, f"m = {m}")):
            ax.text(s, 1.17 * wall, text, ha="center", va="center")
    ax.plot([-1, 0], [y, y - 1], ":", color=_style.LAZY)
    ax.set(xlabel="time s", ylabel="position X", xlim=(-1.6, 14.6), ylim=(-5.5, 5.5))
    ax.set_yticks([-y, 0, y - 1], ["−y", "0", "y − 1"])
    ax.set_title(f"y = {y}")
    return figure


def audit(candidate: Callable[[int, int], Any], name: str = "Your candidate") -> Figure:
    """Put a function of ``x`` and ``s`` to the test of a martingale, exactly.

    The upper panel gives its drift at every point of the first few steps. The lower
    one follows its mean onward from three of those points. ``name`` is its title.
    """
    figure, (lattice, ahead) = _style.subplots(2, height=6)
    _axes.freeze(figure, hspace=0.42)
    _drift_map(lattice, candidate, name)
    steps = np.arange(_AHEAD + 1)
    places, later = _reachable(_AHEAD)
    chances = np.concatenate([_binomial(n) for n in range(_AHEAD)])
    reach = 3e4
    for x, s, colour, dashes in _STARTS:
        # The change in the mean at each step is the mean of the drift.
        drifts = _drift(candidate, x + places, s + later)
        gain = np.cumsum([0, *np.bincount(later, chances * drifts)])
        reach = max(reach, 2 * np.abs(gain).max())
        # Solid beneath broken, so that all three show when they coincide.
        look: dict[str, Any] = {"color": colour, "ls": dashes, "lw": 2}
        ahead.plot(steps, gain, label=f"X({s}) = {x}", **look)
        box = Rectangle((x - 0.95, s - 0.46), 1.9, 0.92, fill=False, **look)
        lattice.add_patch(box)
    ahead.set_yscale("symlog", linthresh=1, linscale=0.7)
    ahead.minorticks_off()
    power = 2 * math.ceil(int(math.log10(reach)) / 4)
    ticks = [sign * 10.0**p for sign in (-1, 1) for p in (power, 2 * power)]
    labels = [_axes.power_of_ten(p) for p in (power, 2 * power)]
    ahead.set_yticks([*ticks, 0], [*("−" + text for text in labels), *labels, "0"])
    reach = max(reach, ticks[-1])
    ahead.set(xlabel="steps later", ylabel="change in the mean", ylim=(-reach, reach))
    ahead.set_xticks(steps[::4])
    _pin_labels(ahead, "From")
    ahead.legend(
        ncols=3,
        loc="lower right",
        bbox_to_anchor=(1.02, 1),
        borderaxespad=0,
        columnspacing=1,
        handletextpad=0.4,
    )
    return figure


def _drift_map(ax: Any, candidate: Callable[[int, int], Any], name: str) -> None:
    x, s = _reachable(_ROWS)
    drifts = _drift(candidate, x, s)
    for place, time, value in zip(x, s, drifts, strict=True):
        colour = _style.THEORY if value else _style.NEUTRAL
        text = _short(value)
        ax.text(place, time, text, color=colour, size=11, ha="center", va="center")
    for sign, colour in ((1, _style.ACCENT), (-1, _style.NEUTRAL)):
        here = np.sign(drifts) == sign
        ax.hlines(s[here], x[here] - 0.9, x[here] + 0.9, colour, lw=17, alpha=0.3)
    _pin_labels(ax, f"{name}: the drift at each point")
    ax.set_xticks(range(1 - _ROWS, _ROWS, 3))
    ax.set(xlabel="position X", ylabel="time s", yticks=range(0, _ROWS, 2))
    ax.set(xlim=(-_ROWS - 0.2, _ROWS + 0.2), ylim=(_ROWS - 0.4, -0.6))


def _reachable(times: int) -> Integers:
    """The positions and the times that a walk from 0 can reach, in order of time."""
    return np.array([(x, s) for s in range(times) for x in range(-s, s + 1, 2)]).T


def _pin_labels(ax: Any, title: str) -> None:
    """Place the title and the labels, which saves measuring every tick to find room."""
    ax.set_title(title, y=1)
    ax.xaxis.set_label_coords(0.5, -0.17)
    ax.yaxis.set_label_coords(-0.12, 0.5)


def _short(value: float) -> str:
    """A signed number in about five characters."""
    if not value:
        return "0"
    style = "+.0f" if 10 <= abs(value) < 1e4 else "+.2g"
    if not 0.1 <= abs(value) < 1e4:
        style = "+.0e"
    text = format(value, style).replace("e+", "e").replace("e0", "e")
    return text.replace("e-0", "e-").replace("-", "−")


def _drift(candidate: Callable[[int, int], Any], x: Any, s: Any) -> Floats:
    """The drift, with the rounding error of a candidate in floats set to zero."""
    drifts = martingales.drift(candidate, x, s)
    size = [
        max(abs(candidate(place + step, time + 1)) for step in (-1, 1))
        for place, time in np.transpose(np.broadcast_arrays(x, s)).tolist()
    ]
    return np.where(np.abs(drifts) > 1e-12 * np.array(size, dtype=float), drifts, 0)


def _binomial(n: int) -> Floats:
    return np.array([math.comb(n, j) / 2**n for j in range(n + 1)])


def lazy_law(y: int) -> Figure:
    """The tail of ``m(y)``, and the values of ``m`` that make up its mean."""
    y = _checks.whole(y, "y", minimum=2)
    top = 10**7
    m = np.unique(np.geomspace(1, top, 150).astype(int) | 1)
    figure, (tail, share) = _style.subplots(2, height=5.6, sharex=True)
    _axes.freeze(figure, hspace=0.25)
    tail.plot(m, np.sqrt(2 / (np.pi * m)), "--", color=_style.THEORY, label="√(2/(πs))")
    tail.plot(m, martingales.lazy_tail(m, y), color=_style.LAZY, lw=2.5, label="exact")
    _pin_labels(tail, f"y = {y}")
    tail.set_ylabel("tail P(m > s)")
    _axes.decades(tail, "y", 1e-4, 1)
    # One odd number takes up 2/m on an axis of log m, so areas are shares of the mean.
    density = math.log(10) * m**2 * martingales.lazy_pmf(m, y) / 2
    share.fill_between(
        m, density / martingales.lazy_mean(y), color=_style.LAZY, alpha=0.5
    )
    _pin_labels(share, "Where the mean comes from")
    share.set(xlabel="steps s", ylabel="share of ⟨m⟩", ylim=(0, 1.4), yticks=[])
    for ax in (tail, share):
        ax.axvline(float(y) ** 2, color=_style.THEORY, linestyle=":", label="s = y²")
    _axes.decades(share, "x", 1, top)
    _axes.row_legend(tail)
    return figure


def sample_means(seed: int = 1) -> Figure:
    """The running mean of ``m`` at a record of 1000, in six experiments."""
    y, runs, size = 1000, 6, 10**5
    counts = np.arange(1, size + 1)
    means = _draw(y, runs * size, seed).reshape(runs, size).cumsum(axis=1) / counts
    shown = np.unique(np.geomspace(1, size, 1500).astype(int)) - 1
    figure, ax = _style.subplots()
    for run in means[:-1]:
        ax.plot(counts[shown], run[shown], color=_style.LAZY, linewidth=1, alpha=0.4)
    dark = _style.shades(_style.LAZY, 2)[-1]
    ax.plot(counts[shown], means[-1, shown], color=dark, linewidth=2)
    mean = martingales.lazy_mean(y)
    ax.axhline(mean, color=_style.THEORY, linewidth=1.2)
    ax.text(size, 2.5 * mean, f"true mean, {mean:.0f}", ha="right")
    ax.axvline(y, color=_style.NEUTRAL, linestyle=":")
    ax.text(1.15 * y, 1.5, "N = y")
    _axes.decades(ax, "x", 1, size)
    _axes.decades(ax, "y", 0.8, 1e5)
    ax.set(xlabel="journeys averaged, N", ylabel="sample mean of m")
    ax.set_title(f"y = {y}")
    return figure


def _draw(y: int, count: int, seed: int) -> Floats:
    # This walker runs straight out to y, and so makes his first lazy journey there.
    fenced = Walker.from_rule(lambda record: record < y)
    return journeys.cycles(fenced, 0, count, rng=seed).m[:, 0]
