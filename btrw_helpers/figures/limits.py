"""The figures of chapter 7. Two of chapter 9's can be had from here too."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import _checks, asymptotics, limits, simulation, transforms
from .._numbers import thousands
from ..model import Walker
from . import _axes, _series, _style
from .memory import forgetting, remembering

__all__ = [
    "approach",
    "crowds",
    "forgetting",
    "gluing",
    "joint_law",
    "jump",
    "record_tail",
    "remembering",
    "speed",
    "spread",
    "unfolding",
]


def crowds(seed: int = 1) -> Figure:
    """The records of five crowds of 300 walkers, each over its own mean."""
    gammas, count = (-1, 0, 0.25, 0.5, 1), 300
    rng = _checks.generator(seed)
    figure, ax = _style.subplots()
    for row, gamma in enumerate(gammas):
        y = simulation.sample(Walker(gamma), 10**6, count, rng).y[:, 0]
        heights = row + np.linspace(-0.3, 0.3, count)
        ax.plot(y / y.mean(), heights, ".", color=_style.colour(gamma), ms=3, alpha=0.7)
    ax.axvline(1, color=_style.THEORY, linewidth=0.8, zorder=1)
    ax.set_yticks(range(len(gammas)), [_style.gamma_is(gamma) for gamma in gammas])
    ax.set(xlabel="record / mean record", xlim=(0, None), title=_series.time_is(6))
    ax.invert_yaxis()
    return figure


def gluing() -> Figure:
    """A short path, and the fair walk that its lazy journeys make when joined."""
    runs, lazies = (4, 2, 0, 2, 1), ("-++", "+", "--+-+++", "-+-++", "--+-")
    figure, (whole, glued) = _style.subplots(
        2, height=5.2, sharex=True, height_ratios=[11, 7]
    )
    path, walk = [0], [0]

    def extend(ax: Any, points: list[int], steps: list[int], **style: Any) -> None:
        start = len(points) - 1
        points.extend(points[-1] + np.cumsum(steps, dtype=int))
        ax.plot(range(start, len(points)), points[start:], **style)

    for i, (run, lazy) in enumerate(zip(runs, lazies, strict=True)):
        steps = [1 if sign == "+" else -1 for sign in lazy]
        colour = _style.shades(_style.LAZY, 3)[1 + i % 2]
        extend(whole, path, [1] * run, color=_style.ACTIVE, lw=1.5)
        extend(whole, path, [-1], color=_style.NEUTRAL, lw=1)
        for ax, points in ((whole, path), (glued, walk)):
            extend(ax, points, steps, color=colour, lw=3)
            piece = points[-len(steps) - 1 :]
            middle = len(points) - 1 - len(steps) / 2 + (len(steps) == 1) / 2
            ax.text(middle, min(piece) - 0.2, i + 1, c=colour, ha="center", va="top")
    for ax, points, name in ((whole, path, "y"), (glued, walk, "S")):
        top = np.maximum.accumulate(points)
        flat = np.flatnonzero(np.diff(top) == 0)
        ax.hlines(top[flat], flat, flat + 1, _style.THEORY, linewidth=0.8, zorder=1)
        ax.text(len(top) - 0.3, top[-1], name, va="center")
        ax.locator_params(axis="y", integer=True, nbins=6)
    # With these limits and the height ratios, a step is as tall in both panels.
    whole.set(title="Keep only the thick steps", ylabel="position x", ylim=(-1, 10))
    glued.set(title="What is left", xlabel="steps", ylabel="X", ylim=(-2.4, 4.6))
    return figure


def unfolding(reflections: int) -> Figure:
    """A path that touches one wall, the other and the first, reflected up to twice."""
    if (reflections := _checks.whole(reflections, "reflections")) > 2:
        raise ValueError(f"reflections must be at most 2, got {reflections}")
    wall, legs = 4, ("+-++-+++", "--+---+--+----", "++-+++-+++-+++", "--+--")
    path = np.cumsum([0, *(1 if sign == "+" else -1 for sign in "".join(legs))])
    touches = np.cumsum([len(leg) for leg in legs[:3]])
    figure, ax = _style.subplots(height=4.2)
    _axes.freeze(figure)
    ax.axhspan(-wall, wall, color=_style.ENVELOPE, alpha=0.6, lw=0)
    for touch in touches[:reflections]:
        ax.plot(path, "--", color=_style.NEUTRAL, lw=1)
        ax.hlines(path[touch], touch, len(path) - 1, _style.THEORY, linewidth=0.8)
        path = np.append(path[:touch], 2 * path[touch] - path[touch:])
    ax.plot(path, color=_style.LAZY, lw=2.2)
    ax.plot(touches, path[touches], "o", color=_style.THEORY)
    for touch, name in zip(touches, "RLR", strict=True):
        ax.text(touch, path[touch] + 0.6, name, ha="center", va="bottom")
    ax.set_yticks(wall * np.arange(-1, 6), ["−a", "0", "a", "2a", "3a", "4a", "5a"])
    ax.set(xlabel="time", ylabel="position x", ylim=(-1.4 * wall, 5.7 * wall))
    ax.set_title(("The path", "Reflected at a", "Reflected again, at 3a")[reflections])
    return figure


def record_tail(gamma: float, t: float) -> Figure:
    """The exact tail of the record, beside its limit and the neutral limit."""
    law = limits.record_law(gamma, t)
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    u = np.linspace(0, 4, 200)
    ax.plot(u, law.sf(u * law.mean()), color=_style.THEORY, label="limit")
    neutral = limits.record_law(0, t).sf(u * law.mean())
    ax.plot(u, neutral, "--", color=_style.NEUTRAL, zorder=1, label="limit for γ = 0")
    y = np.unique(np.ceil(np.linspace(0.1, 3.9, 20) * law.mean()))
    exact = transforms.record_tail(Walker(gamma), t, y)
    ax.plot(y / law.mean(), exact, "o", color=_style.colour(gamma), label="exact")
    error = abs(exact - law.sf(y)).max()
    ax.set_title(f"{_style.gamma_is(gamma)},  {_late(t)}:  largest miss {error:.3f}")
    ax.set(xlabel="y / predicted mean", ylabel="P(record ≥ y)")
    ax.set(xlim=(0, 4), ylim=(-0.03, 1.05))
    ax.legend(loc="upper right")
    return figure


def speed(seed: int = 1) -> Figure:
    """At ``gamma = 1/2``: the law of ``y/t``, and its course for three walkers."""
    walker = Walker(0.5)
    figure, (tail, course) = _style.subplots(2, height=6)
    v = np.linspace(0, 1, 300)
    tail.plot(v, limits.record_law(0.5).sf(v), color=_style.THEORY, label="limit")
    for i, power in enumerate((2, 4, 12)):
        y = np.arange(2, 75, 6) * 10 ** (power - 2)
        exact = transforms.record_tail(walker, 10**power, y)
        tail.plot(
            y / 10**power,
            exact,
            label=_series.time_is(power),
            **_series.marks(i, _style.BOLD),
        )
    tail.set(
        xlabel="speed v", ylabel="P(y/t ≥ v)", xlim=(0, 1), title=_style.gamma_is(0.5)
    )
    tail.legend(loc="upper right")
    times = np.geomspace(100, 1e9, 300).astype(np.int64)
    speeds = simulation.sample(walker, times, 3, seed).y / times
    course.plot(times, speeds[1:].T, color=_style.NEUTRAL, linewidth=1)
    course.plot(times, speeds[0], color=_style.BOLD)
    _axes.decades(course, "x", 100, 1e9)
    course.set(xlabel="time t", ylabel="y / t", ylim=(0, 1), title="Three walkers")
    return figure


def approach() -> Figure:
    """How far the exact mean record is from its limit, with the predicted slopes."""
    figure, ax = _style.subplots(height=4.4)
    # The gap falls tenfold in this many decades of time.
    for gamma, decades, powers, marker in (
        (0, 2, range(2, 13, 2), "D"),
        (-0.5, 5, range(2, 28, 5), "^"),
        (0.25, 8, range(2, 43, 8), "o"),
        (0.45, 11, range(6, 62, 11), "s"),
        (-0.1, 21, range(4, 101, 16), "v"),
        (0.05, 40, range(4, 101, 16), "o"),
    ):
        times = np.array([float(10**power) for power in powers])
        limit = [limits.record_law(gamma, t).mean() for t in times]
        gap = abs(transforms.moments(Walker(gamma), times).y / limit - 1)
        colour = _style.colour(gamma)
        line = gap[-1] * (times[-1] / times) ** (1 / decades)
        ax.plot(powers, line, c=colour, lw=1)
        ax.plot(powers, gap, marker, color=colour)
        label = f"{_style.gamma_is(gamma)}\n−1/{decades}"
        place = {"ha": "center", "va": "top"}
        ax.text(powers[-1], gap[-1] / 1.5, label, color=colour, size=11, **place)
    _axes.decades(ax, "y", 2e-8, 2)
    ax.set_xticks(range(0, 101, 20), map(_axes.power_of_ten, range(0, 101, 20)))
    ax.set(xlabel="time t", ylabel="size of the gap in ⟨y⟩", xlim=(0, 112))
    return figure


def jump() -> Figure:
    """The factor of the mean record near ``gamma = 0``, and its limit."""
    figure, ax = _style.subplots(height=4)
    ring = {"color": _style.THEORY, "mfc": "white", "ms": 8}
    for side in (-1, 1):
        gammas = side * np.linspace(1e-9, 0.21, 50)
        factors = [limits.record_law(gamma).mean() for gamma in gammas]
        ax.plot(gammas, factors, color=_style.THEORY)
        ax.plot(0, factors[0], "o", **ring)
        name = "limit from above" if side > 0 else "limit from below"
        ax.text(-0.01, factors[0] - 0.02, name, ha="right", va="top")
    peak = limits.record_law(0).mean()
    ax.plot(0, peak, "o", color=_style.THEORY, mfc="none", ms=17)
    ax.text(0.02, peak, "limit at 0", va="center")
    gammas = np.array([-20, -15, -10, -5, -2.5, -1, 0, 1, 2.5, 5, 10, 15, 20]) / 100
    powers = (4, 20, 100)
    times = [10**power for power in powers]
    exact = np.array([transforms.moments(Walker(g), times).y for g in gammas])
    exact /= 10 ** np.outer(asymptotics.exponent(gammas), powers)
    for i, power in enumerate(powers):
        ax.plot(gammas, exact[:, i], ":", color=_style.NEUTRAL, linewidth=1)
        for gamma, factor in zip(gammas, exact[:, i], strict=True):
            label = _series.time_is(power) if gamma == 0 else None
            ax.plot(
                gamma, factor, label=label, **_series.marks(i, _style.colour(gamma))
            )
    ax.set_ylim(0.58, 1.31)
    ax.set(xlabel="γ", ylabel=r"$\mathrm{\langle y\rangle\ /\ t^\nu}$")
    ticks = np.arange(-2, 3) / 10
    ax.set_xticks(ticks, [_style.number(gamma) for gamma in ticks])
    _axes.row_legend(ax)
    return figure


def joint_law(gamma: float, t: int, seed: int = 1) -> Figure:
    """The position and the record of 300 walkers, in units of the predicted record."""
    walks = simulation.sample(Walker(gamma), t, 300, seed)
    unit = limits.record_law(gamma, t).mean()
    figure, ax = _style.subplots()
    _axes.freeze(figure)
    ax.fill([-5, 0, 5], [5, 0, 5], color=_style.ENVELOPE)
    ax.plot(walks.x / unit, walks.y / unit, ".", color=_style.colour(gamma), alpha=0.6)
    share = abs(walks.x) / walks.y
    error = share.std() / np.sqrt(share.size)
    ax.set_title(
        f"{_style.gamma_is(gamma)},  {_late(t)}:  "
        f"mean |x|/y = {share.mean():.2f} ± {error:.2f}"
    )
    ax.set(xlabel="x / predicted mean record", ylabel="y / predicted mean record")
    ax.set(xlim=(-4, 4), ylim=(0, 4), yticks=range(5))
    return figure


def spread() -> Figure:
    """How far the exact variance of a timorous record is above the predicted one."""
    figure, ax = _style.subplots(height=3.5)
    times = 10 ** np.arange(2, 13)
    for i, gamma in enumerate((-0.5, -1, -2)):
        exact = transforms.moments(Walker(gamma), times)
        limit = [limits.record_variance(gamma, t) for t in times.tolist()]
        gap = (exact.y2 - exact.y**2) / limit - 1
        ax.plot(
            times,
            gap,
            label=_style.gamma_is(gamma),
            **_series.marks(i, _style.TIMOROUS),
        )
    _axes.decades(ax, "x", 50, 2e12)
    _axes.decades(ax, "y", 3e-5, 0.3)
    ax.set(xlabel="time t", ylabel="Var y / prediction − 1")
    _axes.row_legend(ax)
    return figure


def _late(t: float) -> str:
    if t < 10**7:
        return f"t = {thousands(int(t))}"
    front, power = f"{t:.1e}".split("e")
    factor = "" if front == "1.0" else f"{front} × "
    return f"t = {factor}{_axes.power_of_ten(int(power))}"
