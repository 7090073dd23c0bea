"""Stills of the live pieces, for paper. Each shows what a reader would go on to see."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from .. import asymptotics, journeys, limits, martingales, simulation, transforms
from ..model import Walker
from . import _axes, _style

__all__: list[str] = []

_THEORY: dict[str, Any] = {"color": _style.THEORY, "lw": 1.2}


def _crowd() -> Figure:
    """200 walkers, from timorous to bold."""
    figure, axes = _style.subplots(1, 3, height=3, sharey=True)
    t = np.arange(201)
    for ax, gamma in zip(axes, (-1, 0, 0.5), strict=True):
        x = simulation.paths(Walker(gamma), 200, n_walkers=200, rng=1).x
        lines = [np.column_stack([t, path]) for path in x]
        colour = _style.colour(gamma)
        ax.add_collection(LineCollection(lines, color=colour, lw=0.5, alpha=0.2))
        ax.plot(t, np.outer(np.sqrt(t), [2, -2]), "--", **_THEORY)
        ax.plot(t, x[0], color=_style.THEORY, lw=0.8)
        ax.set(title=_style.character(gamma), xlabel="time t", xlim=(0, 200))
    axes[0].set(ylabel="position x", ylim=(-100, 100))
    return figure


def _walker() -> Figure:
    """One path, with the steps that set records picked out."""
    walker, t = Walker(0.5), np.arange(61)
    walks = simulation.paths(walker, 60, rng=3)
    x, y = walks.x[0], walks.y[0]
    figure, ax = _style.subplots(height=3.4)
    _axes.shade_envelope(ax, x)
    steps = np.stack([np.column_stack([t, x])[:-1], np.column_stack([t, x])[1:]], 1)
    active = np.diff(y) > 0
    for chosen, colour, label in (
        (active, _style.ACTIVE, "new ground (active)"),
        (~active, _style.LAZY, "old ground (lazy)"),
    ):
        lines = list(steps[chosen])
        ax.add_collection(LineCollection(lines, color=colour, lw=2, label=label))
    frontier = (abs(x) == y) & (y > 0)
    ax.plot(t[frontier], x[frontier], "o", color=_style.THEORY, ms=3.5)
    last = t[frontier][-1]
    ax.annotate(
        f"outward with probability {walker.p(y[last]):.2f}",
        (last, x[last]),
        xytext=(8, -12),
        textcoords="offset points",
        fontsize=11,
    )
    ax.margins(y=0.12)
    ax.set(title=_style.character(0.5), xlabel="time t", ylabel="position x")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _journeys() -> Figure:
    """The lengths of one sample of journeys, and the running means of four."""
    y, count = 1000, 10_000
    fenced = Walker.from_rule(lambda record: record < y)
    m = journeys.cycles(fenced, range(count), n_walkers=4, rng=1).m
    figure, (heap, running) = _style.subplots(1, 2, height=3.2)
    edges = 2 ** np.arange(25)
    heap.stairs(np.histogram(m[0], edges)[0], edges, fill=True, color=_style.LAZY)
    shares = -np.diff(martingales.lazy_tail(edges - 1, y))
    heap.plot(edges[:-1] * 2**0.5, count * shares, label="exact", **_THEORY)
    heap.set(title=f"y = {y}", xlabel="length m", ylabel="journeys")
    _axes.decades(heap, "x", 1, edges[-1])
    _axes.decades(heap, "y", 0.5, count)
    heap.set_xticks(heap.get_xticks()[::2])
    sizes = np.arange(1, count + 1)
    means = m.cumsum(axis=1) / sizes
    running.plot(sizes, means[1:].T, color=_style.NEUTRAL, lw=0.7, alpha=0.6)
    running.plot(sizes, means[0], color=_style.LAZY, lw=2)
    running.axhline(martingales.lazy_mean(y), ls="--", label="true mean", **_THEORY)
    running.set(xlabel="journeys so far", ylabel="running mean")
    _axes.decades(running, "x", 1, count)
    _axes.decades(running, "y", 1, 60 * y)
    heap.legend()
    running.legend(loc="lower right")
    return figure


def _limit() -> Figure:
    """The scaled record, early and late, for a timorous walker and a bold one."""
    figure, axes = _style.subplots(2, 3, height=4.2, sharex="row", sharey="row")
    times = [100, 10**4, 10**6]
    for row, (gamma, right, top) in zip(
        axes, ((-1, 2.4, 8), (0.25, 3, 1.6)), strict=True
    ):
        law, nu = limits.record_law(gamma), asymptotics.exponent(gamma)
        records = simulation.sample(Walker(gamma), times, 4000, rng=1).y
        for ax, t, y in zip(row, times, records.T, strict=True):
            edges = np.arange(0.5, y.max() + t**nu, max(round(right * t**nu / 40), 1))
            density = np.histogram(y, edges, density=True)[0] * t**nu
            colour = _style.colour(gamma)
            ax.stairs(density, edges / t**nu, fill=True, color=colour, alpha=0.75)
            if gamma < 0:
                ax.axvline(law.mean(), **_THEORY)
                ax.set_title(f"t = {_axes.power_of_ten(round(np.log10(t)))}")
            else:
                x = np.linspace(0.005, right, 200)
                ax.plot(x, law.pdf(x), **_THEORY)
                ax.set_xlabel(r"$y/t^\nu$")
        row[0].set(xlim=(0, right), ylim=(0, top))
        row[0].set_ylabel(f"density, {_style.gamma_is(gamma)}")
    return figure


def _laboratory() -> Figure:
    """The experiment with which the laboratory opens."""
    walker, count, times = Walker(0.25), 1000, 100_000 >> np.arange(16, -1, -1)
    walks = simulation.sample(walker, times, count, rng=1)
    exact = transforms.moments(walker, times).y
    figure, whole = _style.subplots(height=5)
    whole.remove()
    panels = figure.subplot_mosaic("aabbcc;dddeee", height_ratios=(2, 3))
    rule, paths, records, moments, slopes = (panels[name] for name in "abcde")
    y = np.geomspace(1, 10**4)
    rule.plot(y, walker.p(y), color=_style.BOLD)
    rule.set(title="the rule p(y)", xlabel="record y", ylim=(0, 1))
    _axes.decades(rule, "x", 1, 10**4)
    rule.set_xticks(rule.get_xticks()[::2])
    t = np.linspace(0, times[-1], 301).round()
    paths.plot(t, simulation.sample(walker, t, 8, rng=2).x.T, c=_style.NEUTRAL, lw=0.7)
    paths.set(title="eight paths x(t)", xlabel="time t")
    paths.set_xticks([0, 10**5], ["0", _axes.power_of_ten(5)])
    records.hist(walks.y[:, -1], 25, color=_style.BOLD)
    records.set(title="walkers", xlabel="final record y")

    mean, spread = walks.y.mean(axis=0), np.sqrt((walks.x**2).mean(axis=0))
    marks: dict[str, Any] = {"fmt": "o", "color": _style.BOLD, "ms": 3.5}
    error = walks.y.std(axis=0) / count**0.5
    moments.errorbar(times, mean, error, label=r"$\langle y \rangle$", **marks)
    label = r"$\sqrt{\langle x^2 \rangle}$"
    moments.plot(times, spread, "o", c=_style.LAZY, mfc="none", label=label)
    moments.plot(times, exact, label="exact", **_THEORY)
    moments.legend()
    _axes.decades(moments, "y", 0.5, 10**4)
    span, middles = np.diff(np.log(times)), np.sqrt(times[1:] * times[:-1])
    error = np.diff(walks.y / mean).std(axis=0) / count**0.5 / span
    slopes.errorbar(middles, np.diff(np.log(mean)) / span, error, **marks)
    slopes.plot(middles, np.diff(np.log(exact)) / span, **_THEORY)
    slopes.set_ylim(0, 1)
    for ax, title in ((moments, "moments"), (slopes, "local exponent")):
        ax.set(title=title, xlabel="time t")
        _axes.decades(ax, "x", 1, 1.3 * times[-1])
    return figure
