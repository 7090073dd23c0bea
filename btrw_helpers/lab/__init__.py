"""Simulations that run in the reader's browser, with fresh random numbers each time.

Each function displays one piece. It is live on the site and in a notebook alike, and
needs no kernel once it is there. The PDF, and a viewer with no widgets, get a still.

Each takes a ``caption`` and an ``alt``, as :func:`~btrw_helpers.explorer.explorer`
does, and has its own for when they are left out.
"""

import math
from typing import Any

import numpy as np

from .. import asymptotics, limits, martingales
from ..figures import lab as _stills
from ._display import present as _present

__all__ = ["crowd", "journeys", "laboratory", "limit", "walker"]


def crowd(*, caption: str | None = None, alt: str | None = None) -> None:
    """A crowd that walks as you watch, with a slider for γ.

    Examples
    --------
    >>> crowd(caption="")
    Simulation: run this cell to use it.
    """
    if caption is None:
        caption = (
            "Two hundred walkers, with one picked out. At any one time, about 95% of "
            "ordinary walkers would lie between the dashed curves."
        )
    alt = alt or (
        "A bundle of paths leaving home, which widens from a thin band to two straight "
        "rays as gamma grows."
    )
    options = {"gamma": 0.5, "walkers": 200, "t": 200}
    _present("crowd", options, _stills._crowd, caption, alt)


def walker(*, caption: str | None = None, alt: str | None = None) -> None:
    """One walker, a step at a time, and the coin that he is about to toss."""
    if caption is None:
        caption = (
            "One walker, and the coin for his next step. The shaded band reaches to "
            "his record $y$ on both sides. Dots mark the times when he stands on its "
            "edge, and the steps that widen it have their own colour."
        )
    alt = alt or (
        "A zigzag path inside a shaded band, which widens whenever the path pushes on "
        "its edge."
    )
    _present("walker", {"gamma": 0.5}, _stills._walker, caption, alt)


def journeys(*, caption: str | None = None, alt: str | None = None) -> None:
    """Lazy journeys pile into a histogram, beside their running mean."""
    if caption is None:
        caption = (
            "Lazy journeys at one record $y$: their lengths, in bins that double, and "
            "the mean of those so far. Thin curves are earlier experiments."
        )
    alt = alt or (
        "A falling histogram of lengths, and a saw-toothed running mean beside a level "
        "line at its true value. All axes are logarithmic."
    )
    options = {"laws": [_lazy_law(y) for y in (10, 100, 1000)], "most": 100_000}
    _present("journeys", options, _stills._journeys, caption, alt)


def limit(*, caption: str | None = None, alt: str | None = None) -> None:
    r"""The histogram of :math:`y/t^\nu` as time runs, beside its limit law."""
    if caption is None:
        caption = (
            r"The records of 4000 walkers, each divided by $t^\nu$, and the density of "
            "the limit law. An upright line stands for a law with only one value."
        )
    alt = alt or "A histogram of scaled records that changes with time, and a curve."
    # Each γ, with the right and top ends of axes that suit it at every time.
    views = [(-1, 2.4, 8), (0, 3.5, 1.2), (0.25, 3, 1.6), (0.5, 1, 6)]
    laws = [_limit_law(*view) for view in views]
    options = {"laws": laws, "chosen": 2, "walkers": 4000}
    _present("limit", options, _stills._limit, caption, alt)


def laboratory(*, caption: str | None = None, alt: str | None = None) -> None:
    """Type a rule p(y), and measure its walkers beside their exact mean record."""
    if caption is None:
        caption = (
            "A rule and its walkers. Markers are measurements, with bars of one "
            "standard error, and the lines through them are exact."
        )
    alt = alt or (
        "Five plots: the rule, some paths, a histogram of the record, two moments "
        "against time, and the local exponent."
    )
    _present("laboratory", {}, _stills._laboratory, caption, alt)


def _lazy_law(y: int) -> dict[str, Any]:
    """The exact share of journeys with m from 1, 2, 4, ... up to the next of these."""
    edges = 2 ** np.arange(math.ceil(math.log2(16 * y * y)) + 1)
    shares = -np.diff(martingales.lazy_tail(edges - 1, y))
    return {"y": y, "mean": martingales.lazy_mean(y), "shares": shares.tolist()}


def _limit_law(gamma: float, right: float, top: float) -> dict[str, Any]:
    law = limits.record_law(gamma)
    if gamma < 0:
        x, density = np.full(2, law.mean()), np.array([0, top])
    else:
        x = right * np.linspace(0.02, 0.999, 120) ** 2
        density = law.pdf(x)
    return {
        "gamma": gamma,
        "nu": asymptotics.exponent(gamma),
        "mean": law.mean(),
        "right": right,
        "top": top,
        "x": x.round(4).tolist(),
        "density": density.round(4).tolist(),
    }
