"""Figures for chapter 1: the rule, one walker, and a crowd of them."""

from collections.abc import Mapping

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import _checks, asymptotics, simulation
from .._checks import Integers
from ..model import Walker
from . import _axes, _style

__all__ = ["bundle", "envelope", "exponents", "growth", "histories", "rule", "ways_out"]

_NIGHT, _STARLIGHT = "#0B1020", "#E8EAF0"
# The book's three colours, from dim to bright. The timorous bundle is so crowded that
# its brightest must stay blue, or it would hide the white walker.
_GLOW = {
    _style.TIMOROUS: ["#0F5A92", _style.TIMOROUS, "#2B93D1", "#56B4E9"],
    _style.NEUTRAL: ["#585C68", "#8A8C94", "#CFD0D4", "#FFFFFF"],
    _style.BOLD: ["#A8400C", "#F07F10", "#FFC247", "#FFFBE6"],
}


def _decisions(x: Integers) -> Integers:
    """The times at which a path from home is on its frontier."""
    return np.flatnonzero(np.abs(x) == np.maximum.accumulate(np.abs(x)))[1:]


def bundle(gamma: float, seed: int = 1, *, night: bool = True) -> Figure:
    """200 walkers leave home. The more of them share a step, the stronger its colour.

    The first walker is drawn on top, so that the eye can follow one path. They glow
    on a night sky, unless ``night`` is false, which gives the book's usual ground.
    """
    t, colour = 200, _style.colour(gamma)
    x = simulation.paths(Walker(gamma), t, n_walkers=200, rng=seed).x
    ground, ink = (_NIGHT, _STARLIGHT) if night else ("white", _style.THEORY)
    shades = _GLOW[colour] if night else _style.ramp(colour)(np.array([0.3, 0.55]))
    glow = LinearSegmentedColormap.from_list("glow", shades)
    figure, ax = _style.subplots(height=4.2)
    _axes.freeze(figure)

    # Count the walkers on each edge of the lattice, and draw each edge once.
    shape = (t, 2 * t + 1, 2)
    edges = np.ravel_multi_index((np.arange(t), x[:, :-1] + t, np.diff(x) > 0), shape)
    edges, crowd = np.unique(edges, return_counts=True)
    s, site, up = np.unravel_index(edges, shape)
    gap = np.full(len(s), np.nan)
    times = np.column_stack([s, s + 1, gap])
    places = np.column_stack([site, site + 2 * up - 1, gap]) - t
    levels = np.digitize(crowd, [2, 3, 4, 6, 10, 18, 32])
    for level in np.unique(levels):
        ax.plot(
            times[levels == level].ravel(),
            places[levels == level].ravel(),
            color=glow(level / 7),
            lw=0.65 + 0.1 * level,
            solid_capstyle="butt",
        )

    ax.plot(x[0], color=ground, lw=2.6)
    ax.plot(x[0], color="white" if night else ink, lw=1.2)

    reach = np.linspace(-2, 2, 101) * np.sqrt(t)
    ax.plot(reach**2 / 4, reach, "--", color=ink, lw=1.1)
    ax.set(xlim=(-2, t + 4), ylim=(-100, 100), facecolor=ground)
    ax.set(xticks=range(0, t + 1, 50), yticks=range(-100, 101, 50))
    ax.set_xlabel("time t", color=ink)
    ax.set_ylabel("position x", color=ink, labelpad=0)
    tint = glow(0.35 if gamma > 0 else 0.9) if night else colour
    ax.set_title(_style.character(gamma), color=tint, size=15, weight="bold", y=1.01)
    ax.set_title("dashed: ±2√t", loc="right", color=ink, size=11, y=1.01)
    ax.tick_params(colors=ink, length=0, pad=6)
    ax.spines[:].set_visible(False)
    figure.set_facecolor(ground)
    return figure


def ways_out(seed: int = 1) -> Figure:
    """An ordinary walk, a walk with long steps, and a walk with a long memory."""
    rng, shape = _checks.generator(seed), (5, 2000)
    signs = rng.choice([-1, 1], (2, *shape))
    lengths = 1 + rng.pareto(1.3, shape)
    remembering = simulation.paths(Walker(0.4), shape[1], shape[0], rng)
    panels = {
        "A fair coin": (signs[0], _style.NEUTRAL),
        "Long steps: a Lévy flight": (signs[1] * lengths, _style.ACCENT),
        "Long memory: our bold walker": (np.diff(remembering.x), _style.BOLD),
    }
    figure, axes = _style.subplots(3, height=5.6, sharex=True)
    for ax, (title, (steps, colour)) in zip(axes, panels.items(), strict=True):
        ax.set_prop_cycle(color=_style.shades(colour, shape[0] + 2)[2:])
        ax.plot(np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1).T, lw=1)
        ax.set(title=title, ylabel="position x")
    axes[-1].set(xlabel="time t", xlim=(0, shape[1]))
    return figure


def rule() -> Figure:
    """The chance of each step for a walker whose record is 3, and p against y."""
    figure, (line, ax) = _style.subplots(2, height=4.8, height_ratios=[1, 1.7])
    line.axvspan(-3, 3, color=_style.ENVELOPE, lw=0)
    for x, left, right in ((-3, "p", "q"), (0, "½", "½"), (3, "q", "p")):
        line.plot(x, 0, "o", ms=10, color=_style.THEORY, mfc=None if x else "white")
        for step, chance in ((-1, left), (1, right)):
            arrow = {"arrowstyle": "->", "connectionstyle": f"arc3,rad={-0.6 * step}"}
            line.annotate("", (x + step, 0), (x, 0), arrowprops=arrow | {"shrinkA": 6})
            line.text(x + step / 2, 0.5, chance, ha="center", size=14)
    for x, place in ((-3, "frontier"), (0, "inside"), (3, "frontier")):
        line.text(x, -0.55, place, ha="center")
    line.set(xlim=(-4.4, 4.4), ylim=(-0.75, 1), xticks=range(-4, 5), yticks=[])
    line.set(xlabel="position x", title="When the record is y = 3")
    line.spines["left"].set_visible(False)

    y = np.arange(1, 31)
    for gamma, style in ((1, "-"), (0.25, "--"), (0, "-"), (-0.25, "--"), (-1, "-")):
        p, colour = Walker(gamma).p(y), _style.colour(gamma)
        ax.plot(y, p, style, color=colour)
        ax.text(30.5, p[-1], f"γ = {_style.number(gamma)}", color=colour, va="center")
    ax.set(xlim=(0, 37), ylim=(-0.03, 1.03), xticks=[1, 10, 20, 30], yticks=[0, 0.5, 1])
    ax.set(xlabel="record y", ylabel="p(y)")
    return figure


def envelope(t: int, gamma: float = 0.25, seed: int = 1, *, last: int = 64) -> Figure:
    """The first ``t`` of one walker's ``last`` steps, and the odds on his next one."""
    walker, colour = Walker(gamma), _style.colour(gamma)
    t, last = _checks.whole(t, "t"), _checks.whole(last, "last", minimum=1)
    if t > last:
        raise ValueError(f"t must be at most {last}, got {t}")
    walk = simulation.paths(walker, last, rng=seed)
    x, y = walk.x[0, : t + 1], walk.y[0, : t + 1]
    figure, ax = _style.subplots(height=3.8)
    _axes.freeze(figure)
    _axes.shade_envelope(ax, x)
    ax.plot([0, t], [0, 0], ":", color=_style.NEUTRAL, lw=0.8)
    ax.plot(x, color=colour)
    decisions = _decisions(x)
    ax.plot(decisions, x[decisions], "o", ms=3.8, color=_style.THEORY)
    ax.plot([t, t], [-y[t], y[t]], "_-", color=_style.THEORY, lw=0.8, ms=10)
    ax.plot(t, x[t], "o", ms=11, color=colour, mec="white")
    if t:
        ax.text(t + last / 40, y[t], "+y", va="center")
        ax.text(t + last / 40, -y[t], "−y", va="center")
    top = 1.1 * walk.y.max() + 1
    ax.set(xlim=(-last / 32, 1.1 * last), ylim=(-top, top))
    ax.set_xticks(range(0, last + 1, 10 * (1 + last // 100)))
    ax.set(xlabel="time t", ylabel="position x")
    ax.yaxis.get_major_locator().set_params(integer=True, nbins=6)
    ax.set_title(f"t = {t},  x = {_style.number(x[t])},  y = {y[t]}", y=1)
    if t in decisions:
        odds = f"next step: {walker.p(y[t]):.0%} outward"
        ax.set_title(odds, loc="right", color=colour, weight="bold", y=1)
    else:
        ax.set_title("next step: fair", loc="right", color=_style.NEUTRAL, y=1)
    return figure


def histories(gamma: float, first: ArrayLike, second: ArrayLike) -> Figure:
    """Two paths from home, each with the chances of its next step."""
    walker, colour = Walker(gamma), _style.colour(gamma)
    figure, axes = _style.subplots(1, 2, height=3.4, sharex=True, sharey=True)
    for ax, name, path in zip(axes, ("first", "second"), (first, second), strict=True):
        x = _checks.wholes(path, name, minimum=-np.inf)
        t, y = len(x) - 1, np.abs(x).max()
        up = walker.p(y) if x[t] == y else walker.q(y) if x[t] == -y else 0.5
        _axes.shade_envelope(ax, x)
        ax.plot(x, "o-", color=colour, mfc="white")
        decisions = _decisions(x)
        ax.plot(decisions, x[decisions], "o", color=_style.THEORY)
        for step, chance in ((1, up), (-1, 1 - up)):
            arrow = {"arrowstyle": "->", "lw": 1.5}
            ax.annotate("", (t + 1, x[t] + step), (t, x[t]), arrowprops=arrow)
            ax.text(t + 1.1, x[t] + step, f"{chance:.2f}", va="center")
        ax.set(xlim=(-0.4, t + 2.7), xticks=range(0, t + 1, 2), xlabel="time t")
        ax.set_title(f"x = {_style.number(x[t])}, record y = {y}")
    axes[0].set_ylabel("position x")
    return figure


def growth(samples: Mapping[float, simulation.Walks]) -> Figure:
    """The root-mean-square position against time, for a sample at each ``gamma``.

    Each line is fitted to the last three times.
    """
    figure, ax = _style.subplots(height=4.2)
    for i, (gamma, walks) in enumerate(samples.items()):
        squares = walks.x.astype(float) ** 2
        spread = np.sqrt(squares.mean(axis=0))
        error = squares.std(axis=0) / np.sqrt(len(squares)) / (2 * spread)
        marker, colour = _style.MARKERS[i % len(_style.MARKERS)], _style.colour(gamma)
        ax.errorbar(walks.times, spread, error, fmt=marker, color=colour)
        late = np.log(walks.times[-3:])
        fit = np.polynomial.Polynomial.fit(late, np.log(spread[-3:]), 1)
        ax.plot(walks.times, np.exp(fit(np.log(walks.times))), color=colour, lw=0.9)
        label, end = f"  γ = {_style.number(gamma)}", walks.times[-1]
        ax.text(end, spread[-1], label, color=colour, va="center")
    _axes.decades(ax, "x", walks.times[0] / 1.5, walks.times[-1])
    _axes.decades(ax, "y", 1, 2 * walks.times[-1])
    ax.set(xlabel="time t", ylabel=r"spread $\sqrt{\langle x^2\rangle}$")
    ax.set_xlim(right=14 * walks.times[-1])  # room for the labels, with no tick in it
    return figure


def exponents(measured: Mapping[float, tuple[float, float]]) -> Figure:
    """Measured exponents, each with its standard error, on the paper's curve."""
    figure, ax = _style.subplots(height=3.8)
    low, high = min(measured) - 0.15, max(measured) + 0.15
    for left, right, name, colour, alpha in (
        (low, 0, "sub-diffusive", _style.TIMOROUS, 0.08),
        (0, 0.5, "super-\ndiffusive", _style.BOLD, 0.08),
        (0.5, high, "ballistic", _style.BOLD, 0.2),
    ):
        ax.axvspan(left, right, color=colour, alpha=alpha, lw=0)
        ax.text((left + right) / 2, 0.1, name, ha="center", va="center", size=11)
    curve = np.union1d(np.linspace(low, high, 200), [0, 0.5])
    theory = [asymptotics.exponent(gamma) for gamma in curve]
    ax.plot(curve, theory, color=_style.THEORY, label="the paper")
    for gamma, (nu, error) in measured.items():
        ax.errorbar(gamma, nu, error, fmt="o", ms=7, color=_style.colour(gamma))
    ax.plot([], [], "o", ms=7, color=_style.NEUTRAL, label="measured")
    ax.set(xlim=(low, high), ylim=(0, 1.1), yticks=np.linspace(0, 1, 5))
    ax.set(xlabel="γ", ylabel="exponent ν")
    ax.legend(loc="upper left")
    return figure
