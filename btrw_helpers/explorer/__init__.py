"""Show a figure, with or without controls, wherever the book is read.

In Jupyter an explorer is a live widget. On the static site it switches between
frames drawn when the book was built. In the PDF it is a still with a caption. The
book's Sphinx extension tells the kernel which is wanted.
"""

import inspect
from collections.abc import Callable
from functools import partial

from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from .. import _picture
from . import _fold, _frames, _saved
from ._live import LiveExplorer
from .controls import Choice, Control, Slider

__all__ = ["Choice", "Slider", "explorer", "fold", "show"]


def explorer(
    function: Callable[..., Figure],
    /,
    *,
    caption: str = "",
    alt: str = "",
    **controls: object,
) -> None:
    """Display a figure together with controls for its arguments.

    Parameters
    ----------
    function
        Returns a matplotlib figure. If it has an argument ``seed``, the live explorer
        gets a button that draws a new sample.
    caption
        The point of the figure, in Markdown, with maths between dollar signs.
    alt
        What the figure looks like, for a reader who cannot see it.
    **controls
        A :class:`Slider` or a :class:`Choice` for each argument that should move.
        The static site takes one or two, and at most 400 frames. Any other value,
        such as ``t=1000``, is passed to the function as it is.

    Examples
    --------
    >>> from btrw_helpers.figures import model
    >>> explorer(model.bundle, gamma=Slider(-1, 1, 0.25))
    Explorer: run this cell to use it.
    """
    if isinstance(function, Figure):
        raise TypeError(
            "function must be a function, got a figure: write explorer(draw, ...), "
            "not explorer(draw(...), ...)"
        )
    if not callable(function):
        raise TypeError(f"function must be a function, got {function!r}")
    moving = {name: v for name, v in controls.items() if isinstance(v, Control)}
    fixed = {name: v for name, v in controls.items() if name not in moving}
    if not moving:
        raise TypeError(
            f"explorer needs a control: {' or '.join(fixed) or 'an argument'} must be "
            "a Slider or a Choice, such as Slider(-1, 1, 0.25)"
        )
    function = partial(function, **fixed)
    alt = alt or caption or f"A figure that changes with {' and '.join(moving)}."
    if (medium := _picture.medium()) != "live":
        seed = inspect.signature(function).parameters.get("seed")
        if seed and seed.default is seed.empty and "seed" not in moving:
            function = partial(function, seed=0)
        _hand_to_book(_frames.prerender(function, moving, medium, caption, alt))
    else:
        live = LiveExplorer(function, moving, alt)
        display(live)
        _saved.stand_in("the controls", _frames.encode(live.image.value), alt)
        _display_caption(caption)


def show(figure: Figure, /, *, caption: str = "", alt: str = "") -> None:
    """Display a figure that has no controls, and close it.

    ``caption`` and ``alt`` are as in :func:`explorer`.
    """
    if not isinstance(figure, Figure):
        raise TypeError(f"figure must be a matplotlib Figure, got {figure!r}")
    alt = alt or caption or "A figure."
    medium = _picture.medium()
    width = round(105 * figure.get_figwidth())
    picture = _frames.encode(_frames.png(figure, medium))
    if medium != "live":
        _hand_to_book(_picture.still(picture, caption, alt))
    else:
        display(
            {"image/png": picture, "text/plain": "Figure: run this cell to draw it."},
            metadata={"image/png": {"width": width, "alt": alt}},
            raw=True,
        )
        _display_caption(caption)


def fold() -> None:
    """Put all that the rest of this cell prints and draws into a shut fold.

    A solution's cell begins with this, so that running every cell gives nothing away.
    """
    if (shell := get_ipython()) and _picture.medium() == "live":
        _fold.rest_of_cell(shell)


def _hand_to_book(picture: _picture.Picture) -> None:
    display({_picture.MIME_TYPE: picture}, raw=True)


def _display_caption(caption: str) -> None:
    if caption:
        display({"text/markdown": caption}, raw=True)
