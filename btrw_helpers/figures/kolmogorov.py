"""Figures for chapter 5: the exact law of (x, y), and the paper's two figures."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .. import asymptotics, kolmogorov, simulation
from .._checks import Floats
from .._numbers import thousands
from ..model import Walker
from . import _axes, _style

__all__ = [
    "against_sample",
    "exponent_errors",
    "figure_1",
    "figure_2",
    "moves",
    "spreading",
    "two_laws",
]

# The pictures of the law are framed to hold it up to this time.
_LAST = 400

# Label, marker, edge and face of each moment, in the order y, y2, abs_x, x2.
_MOMENTS = (
    ("⟨y⟩", "o", _style.THEORY, _style.THEORY),
    ("⟨y²⟩", "s", _style.NEUTRAL, "none"),
    ("⟨|x|⟩", "^", _style.ACCENT, _style.ACCENT),
    ("⟨x²⟩", "D", _style.ACCENT, "none"),
)

# Label and marker of the curves of Fig. 2, in the order of the paper's caption.
_RESIDUALS = (("spread", "s"), ("mean", "o"), ("growth rate", "^"))


@lru_cache(maxsize=8)
def _law(gamma: float, t: int) -> "kolmogorov.Law":
    return kolmogorov.solve(Walker(gamma), t)


def _reach(law: "kolmogorov.Law") -> int:
    """A record that all but one walker in 300 have yet to pass."""
    records, chances = law.y_marginal()
    return int(records[np.searchsorted(np.cumsum(chances), 0.997)]) + 2


def _heat_map(ax: Axes, gamma: float, t: int, top: int) -> None:
    # Only x with the parity of t is occupied, so each cell is drawn two sites wide.
    edge = top + (top + t) % 2
    chances = _law(gamma, t).prob(
        np.arange(-edge, edge + 1, 2), np.arange(top + 1)[:, None]
    )
    ax.imshow(
        chances / chances.max(),
        extent=(-edge - 1, edge + 1, -0.5, top + 0.5),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        cmap=_style.ramp(_style.colour(gamma)),
        norm=PowerNorm(0.5, 0, 1),
    )
    ax.plot([-top, 0, top], [top, 0, top], color=_style.THEORY, lw=0.7, ls=":")
    ax.set(xlim=(-top, top), ylim=(-0.5, top))
    ax.yaxis.set_major_locator(MaxNLocator(4, integer=True))


def two_laws() -> Figure:
    """The law of (x, y) after 400 steps, for a timorous and for a bold walker."""
    figure, axes = _style.subplots(1, 2, height=3.1)
    for ax, name, gamma in zip(axes, ("timorous", "bold"), (-1, 0.25), strict=True):
        # In proportion to the mean record, so that the widths can be compared.
        _heat_map(ax, gamma, _LAST, round(3.5 * _law(gamma, _LAST).y))
        ax.set(xlabel="position x", title=f"{name}, γ = {_style.number(gamma)}")
    axes[0].set_ylabel("record y")
    return figure


def moves() -> Figure:
    """The states with x ≥ 0 and y ≤ 4, and the steps that lead between them."""
    figure, ax = _style.subplots(height=4.2)

    def arrow(x: int, y: int, dx: int, dy: int, label: str, colour: str) -> None:
        style = {
            "arrowstyle": "-|>",
            "color": colour,
            "linewidth": 1.4,
            "shrinkA": 7,
            "shrinkB": 7,
            "connectionstyle": f"arc3,rad={0 if dy else 0.25}",
        }
        ax.annotate("", (x + dx, y + dy), (x, y), arrowprops=style)
        at = (x + 0.8, y + 0.4) if dy else (x + dx / 2, y + 0.33)
        ax.text(*at, label, ha="center", va="center")

    for y in range(5):
        ax.plot(range(y), [y] * y, "o", color=_style.NEUTRAL, mfc="white", ms=9)
        ax.plot(y, y, "o", color=_style.THEORY, ms=9)
        arrow(y, y, 1, 1, f"p({y})" if y else "", _style.ACTIVE)
        for x in range(y):
            arrow(x, y, 1, 0, "", _style.LAZY)
            arrow(x + 1, y, -1, 0, f"q({y})" if x + 1 == y else "", _style.LAZY)
    ax.set(xlim=(-0.3, 5.1), ylim=(-0.3, 5), xticks=range(6), yticks=range(5))
    ax.set(xlabel="position x", ylabel="record y")
    return figure


def spreading(t: int, gamma: float) -> Figure:
    """The law of (x, y) at time ``t``, above the law of x alone."""
    figure, (joint, alone) = _style.subplots(
        2, height=4.8, sharex=True, height_ratios=(3, 1)
    )
    _axes.freeze(figure, hspace=0.12)
    _heat_map(joint, gamma, t, _reach(_law(gamma, max(t, _LAST))))
    joint.set_ylabel("record y")
    joint.set_title(f"γ = {_style.number(gamma)},  t = {t}", y=1)
    joint.locator_params(axis="x", nbins=4)
    x = np.arange(-t, t + 1, 2)
    values, chances = _law(gamma, t).x_marginal()
    heights = np.interp(x, values, chances, left=0, right=0)
    edges = np.append(x - 1, t + 1)
    alone.stairs(heights / heights.max(), edges, fill=True, color=_style.colour(gamma))
    alone.set(xlabel="position x", ylabel="P(x) / peak", ylim=(0, 1.05), yticks=[0, 1])
    return figure


def figure_1(
    gammas: ArrayLike, exponents: ArrayLike, *, title: str = "", gap: float = 0.06
) -> Figure:
    """The paper's Fig. 1, with the distance from the prediction drawn beneath it.

    Parameters
    ----------
    gammas
        The walkers, with γ from −4 to 1/2.
    exponents
        A row for each γ, holding the estimates of ν from the moments ``y``, ``y2``,
        ``abs_x`` and ``x2``, in that order.
    title
        Says how the estimates were made.
    gap
        The lower panels run from ``-gap`` to ``gap``.
    """
    gammas = np.asarray(gammas, dtype=float)
    exponent = asymptotics.exponent
    figure, upper = _style.subplots(height=5.8)
    grid = figure.add_gridspec(2, 2, height_ratios=(3, 2))
    upper.set_subplotspec(grid[0, :])
    lower = figure.add_subplot(grid[1, 0]), figure.add_subplot(grid[1, 1])
    _axes.freeze(figure, hspace=0.3, wspace=0.1)
    smooth = np.union1d(np.linspace(gammas.min(), gammas.max(), 180), gammas)
    upper.plot(smooth, exponent(smooth), color=_style.THEORY, label="prediction")
    for column, look in zip(np.transpose(exponents), _looks(), strict=True):
        upper.plot(gammas, column, linestyle="", **look)
    upper.set(xlabel="γ", ylabel="exponent ν", ylim=(0, 1.05), title=title)
    upper.legend(loc="upper left")
    _errors(*lower, gammas, exponents, gap)
    return figure


def exponent_errors(
    gammas: ArrayLike, exponents: ArrayLike, *, title: str, largest: float
) -> Figure:
    """The lower panels of :func:`figure_1` alone, for errors up to ``largest``."""
    figure, (left, right) = _style.subplots(1, 2, height=3.8)
    _axes.freeze(figure, wspace=0.1)
    _errors(left, right, np.asarray(gammas, dtype=float), exponents, largest)
    left.set_title(title, y=1)
    right.legend(loc="upper right", ncols=2, columnspacing=0.6, handlelength=1)
    return figure


def _looks() -> list[dict[str, Any]]:
    return [
        {"label": label, "marker": marker, "c": colour, "mfc": face, "mew": 1.1}
        | ({"ms": 7, "zorder": 2} if face == "none" else {"ms": 4, "zorder": 3})
        for label, marker, colour, face in _MOMENTS
    ]


def _errors(
    left: Axes, right: Axes, gammas: Floats, exponents: ArrayLike, largest: float
) -> None:
    # The bold values of γ span a ninth of the range, so they get a panel to themselves.
    errors = np.transpose(exponents) - asymptotics.exponent(gammas)
    for ax, side in ((left, gammas <= 0), (right, gammas >= 0)):
        ax.axhline(0, color=_style.THEORY, zorder=1)
        for row, look in zip(errors, _looks(), strict=True):
            ax.plot(gammas[side], row[side], linewidth=0.8, **look)
        ax.set_ylim(-largest, largest)
        ax.xaxis.set_major_formatter(lambda value, _: _style.number(value))
    left.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5]))
    left.yaxis.set_major_locator(MaxNLocator(5, symmetric=True, steps=[1, 2, 5]))
    left.set(xlabel="γ, timorous", ylabel="estimate − ν")
    right.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2.5, 5]))
    right.set(xlabel="γ, bold", yticks=[])
    for level in left.get_yticks():
        if 0 < abs(level) <= largest:
            for ax in (left, right):
                ax.axhline(level, color=_style.ENVELOPE, linewidth=0.8, zorder=0)


def figure_2(times: ArrayLike, residuals: ArrayLike, *, title: str = "") -> Figure:
    """The paper's Fig. 2, with a power law fitted to the last decade of each curve.

    Parameters
    ----------
    times
        Increasing times.
    residuals
        Three rows, in the order of the paper's caption: √⟨y²⟩/⟨y⟩ − 1, the relative
        error of the predicted mean, and that of the predicted growth rate. Each has a
        value for each time.
    title
        Says which walker this is.
    """
    times = np.asarray(times, dtype=float)
    late = times >= min(times[-1] / 10, times[-2])
    figure, ax = _style.subplots(height=4.2)
    rows = np.asarray(residuals, dtype=float)
    colours = _style.shades(_style.TIMOROUS, len(_RESIDUALS))
    curves = zip(rows, _RESIDUALS, colours, strict=True)
    # The legend lists the curves as they lie, from the top down.
    for row, (name, marker), colour in sorted(curves, key=lambda curve: -curve[0][-1]):
        slope, level = np.polyfit(np.log(times[late]), np.log(row[late]), 1)
        label = f"{name}: slope {slope:.3f}".replace("-", "−")
        ax.loglog(times, np.exp(level) * times**slope, color=colour, lw=1)
        ax.loglog(times, row, marker, color=colour, label=label)
    ax.set(xlabel="time t", ylabel="residual", title=title)
    if times[-1] <= 100 * times[0]:  # Too short a range for whole decades to label it.
        ticks = np.geomspace(times[0], times[-1], 3)
        ax.set_xticks(ticks, [thousands(round(tick)) for tick in ticks])
        ax.xaxis.minorticks_off()
    ax.legend(loc="lower left")
    return figure


def against_sample(n_walkers: int, gamma: float, seed: int = 1) -> Figure:
    """A histogram of simulated records at t = 100 on the exact law, and its errors."""
    t = 100
    law = _law(gamma, t)
    top = _reach(law)
    y = np.arange(top + 1)
    exact = law.prob(np.arange(-t, t + 1), y[:, None]).sum(axis=1)
    records = simulation.sample(Walker(gamma), t, n_walkers, rng=seed).y[:, 0]
    seen = np.bincount(records, minlength=t + 1)[y] / n_walkers
    error = np.sqrt(exact * (1 - exact) / n_walkers)

    figure, (upper, lower) = _style.subplots(
        2, height=4.8, sharex=True, height_ratios=(2, 1)
    )
    _axes.freeze(figure, hspace=0.12)
    colour = _style.colour(gamma)
    upper.plot(y, exact, color=_style.THEORY, lw=1.2, label="forward equation")
    upper.errorbar(y, seen, error, fmt="o", ms=3.5, lw=1, c=colour, label="simulation")
    upper.set(ylabel="P(y)", ylim=(0, 1.8 * exact.max()), xlim=(0, top + 0.5))
    count = thousands(n_walkers)
    upper.set_title(f"γ = {_style.number(gamma)},  t = {t},  {count} walkers", y=1)
    upper.legend(loc="upper right")
    # With fewer than five walkers expected, the error is far from Gaussian.
    common = exact * n_walkers >= 5
    lower.axhspan(-2, 2, color=_style.ENVELOPE)
    lower.plot(y[common], (seen - exact)[common] / error[common], "o", ms=3.5, c=colour)
    lower.set(xlabel="record y", ylabel="miss / error bar", ylim=(-4.5, 4.5))
    lower.set_yticks([-2, 0, 2])
    upper.locator_params(nbins=3)
    return figure
