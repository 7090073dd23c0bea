"""Turn a figure function into pictures: one now, or every frame for the site."""

import base64
import io
import itertools
import math
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .._picture import Picture
from .controls import Choice, Control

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
        image = Image.frombuffer("RGBA", size, canvas.buffer_rgba())
    finally:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure)
    image = _with_palette(image) if medium == "site" else image.convert("RGB")
    buffer = io.BytesIO()
    image.save(buffer, "png", compress_level=1 if medium == "live" else 6)
    return buffer.getvalue()


def _with_palette(image: Image.Image) -> Image.Image:
    """In 256 colours, which cuts the download to a third.

    Pillow is shown each colour once. It would take three times as long over the pixels.
    """
    pixels = np.frombuffer(image.tobytes(), np.uint32)
    runs = np.flatnonzero(np.r_[True, pixels[1:] != pixels[:-1]])
    colours, which = np.unique(pixels[runs], return_inverse=True)
    strip = Image.frombytes("RGBA", (len(colours), 1), colours.tobytes()).convert("RGB")
    strip = strip.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    entries = np.repeat(np.asarray(strip)[0, which], np.diff(runs, append=len(pixels)))
    image = Image.frombytes("P", image.size, entries.tobytes())
    image.putpalette(strip.getpalette() or [])
    return image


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
    function: Callable[..., Figure],
    controls: Mapping[str, Control],
    medium: str,
    caption: str,
    alt: str,
) -> Picture:
    """An explorer's frames and controls, or for print its stills and their titles."""
    if len(controls) > 2:
        raise ValueError(
            f"the static site takes at most two controls, got {list(controls)}"
        )
    count = math.prod(len(control.coarse) for control in controls.values())
    if count > MAX_FRAMES and medium == "site":
        raise ValueError(
            f"{list(controls)} need {count} frames and the limit is {MAX_FRAMES}; "
            "use a larger step"
        )
    every = itertools.product(*(control.coarse for control in controls.values()))
    settings = [
        dict(zip(controls, values, strict=True))
        for values in (every if medium == "site" else _stills(list(controls.values())))
    ]
    return {
        "frames": [encode(draw(function, values, medium)) for values in settings],
        "titles": [
            ", ".join(
                control.setting(name, values[name])
                for name, control in controls.items()
            )
            for values in settings
        ],
        "controls": [
            {
                "kind": "choice" if isinstance(control, Choice) else "slider",
                "label": control.title(name),
                "texts": [control.text(value) for value in control.coarse],
                "index": control.coarse.index(control.value),
                "play": control.play,
            }
            for name, control in controls.items()
        ],
        "caption": caption,
        "alt": alt,
    }


def _stills(controls: list[Control]) -> list[tuple[Any, ...]]:
    """The settings for paper. With none named, the first control goes end to end."""
    named = [control.stills for control in controls]
    if not any(named):
        named[0] = (controls[0].coarse[0], controls[0].coarse[-1])
    count = max(map(len, named))
    columns = [
        [*stills, *[stills[-1] if stills else control.value] * (count - len(stills))]
        for control, stills in zip(controls, named, strict=True)
    ]
    return list(zip(*columns, strict=True))
