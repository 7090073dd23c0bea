"""Turn a figure function into pictures: one now, or every frame for the site."""

import base64
import io
import itertools
import math
import sys
from collections.abc import Callable, Mapping
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ._controls import Choice, Control

# The output that a kernel hands to the book's Sphinx extension.
MIME_TYPE = "application/vnd.btrw.picture+json"
MEDIUM_VARIABLE = "BTRW_MEDIUM"
MAX_FRAMES = 400
DOTS_PER_INCH = {"live": 130, "site": 170, "print": 220}


def png(figure: Figure, medium: str) -> bytes:
    """The figure as an opaque PNG. The figure is closed."""
    try:
        figure.set_dpi(DOTS_PER_INCH[medium])
        figure.patch.set_alpha(1)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        size = canvas.get_width_height(physical=True)
        image = Image.frombuffer("RGBA", size, canvas.buffer_rgba()).convert("RGB")
    finally:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure)
    if medium == "site":  # A palette cuts the download to a third.
        image = image.quantize(
            256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
        )
    buffer = io.BytesIO()
    image.save(buffer, "png", compress_level=1 if medium == "live" else 6)
    return buffer.getvalue()


def draw(
    function: Callable[..., Figure], values: Mapping[str, Any], medium: str
) -> bytes:
    """Call a figure function, and close whatever it opened, even if it fails."""
    before = _open_figures()
    try:
        figure = function(**values)
        if not isinstance(figure, Figure):
            raise TypeError(
                "function must return a matplotlib Figure (end it with `return fig`), "
                f"got {type(figure).__name__}"
            )
        return png(figure, medium)
    finally:
        for number in _open_figures() - before:
            sys.modules["matplotlib.pyplot"].close(number)


def _open_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def encode(picture: bytes) -> str:
    """A picture as text, to travel inside a notebook's output."""
    return base64.b64encode(picture).decode("ascii")


def prerender(
    function: Callable[..., Figure], controls: Mapping[str, Control], medium: str
) -> dict[str, Any]:
    """An explorer's frames and controls. Print needs only the opening frame."""
    if len(controls) > 2:
        raise ValueError(
            f"the static site takes at most two controls, got {list(controls)}"
        )
    grids = [c.coarse if medium == "site" else [c.value] for c in controls.values()]
    count = math.prod(map(len, grids))
    if count > MAX_FRAMES:
        raise ValueError(
            f"{list(controls)} need {count} frames and the limit is {MAX_FRAMES}; "
            "use a larger step"
        )
    return {
        "frames": [
            encode(draw(function, dict(zip(controls, values, strict=True)), medium))
            for values in itertools.product(*grids)
        ],
        "controls": [
            {
                "kind": "choice" if isinstance(control, Choice) else "slider",
                "label": control.title(name),
                "texts": [control.text(value) for value in grid],
                "index": grid.index(control.value),
                "play": control.play,
            }
            for (name, control), grid in zip(controls.items(), grids, strict=True)
        ],
    }
