"""Axes that hold still in an explorer, and that are quick to draw."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._checks import Integers
from .._numbers import raised
from . import _style


def freeze(figure: Figure, **spacing: float) -> None:
    """Fix the margins, so that no change of label can move the axes."""
    width, height = figure.get_size_inches()
    figure.set_layout_engine("none")
    figure.subplotpars.update(
        left=0.95 / width,
        right=1 - 0.25 / width,
        bottom=0.7 / height,
        top=1 - 0.4 / height,
        **spacing,
    )
    for ax in figure.axes:
        if (cell := ax.get_subplotspec()) is not None:
            ax.set_subplotspec(cell)  # This moves it inside the new margins.


def row_legend(ax: Any, **place: Any) -> None:
    """A legend in one row, by default above the axes, where no curve can reach it."""
    place = place or {"loc": "lower right", "bbox_to_anchor": (1.02, 1)}
    ax.legend(
        ncols=4,
        borderaxespad=0,
        columnspacing=0.7,
        handlelength=1.1,
        handletextpad=0.3,
        **place,
    )


def decades(ax: Any, which: str, low: float, high: float) -> None:
    """Make the x or y axis logarithmic, with plain-text labels and no minor ticks."""
    ax.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    powers = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
    powers = powers[:: math.ceil(len(powers) / 8)]
    axis = getattr(ax, f"{which}axis")
    axis.set_ticks([10.0**p for p in powers], [power_of_ten(p) for p in powers])
    axis.minorticks_off()


def power_of_ten(power: int) -> str:
    """A label such as 10⁻³."""
    return {0: "1", 1: "10"}.get(power, "10" + raised(power))


def shade_envelope(ax: Axes, x: Integers) -> None:
    """Shade the band between -y and y behind a path."""
    y = np.maximum.accumulate(np.abs(x))
    ax.fill_between(np.arange(len(x)), -y, y, color=_style.ENVELOPE, lw=0)
