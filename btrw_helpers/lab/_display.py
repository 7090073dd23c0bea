"""Hand a piece to whoever is reading: a notebook, or the book's Sphinx extension."""

import json
from collections.abc import Callable
from html import escape
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure

from .. import _picture
from ..explorer import _frames, _saved

# Marks a piece on a page. main.js looks for it too.
ATTRIBUTE = "data-btrw-piece"


def present(
    piece: str,
    options: dict[str, Any],
    still: Callable[[], Figure],
    caption: str,
    alt: str,
) -> None:
    """Display the piece that main.js knows by this name."""
    for name, text in (("caption", caption), ("alt", alt)):
        if not isinstance(text, str):
            raise TypeError(f"{name} must be a string, got {text!r}")
    options = {**options, "alt": alt}
    medium = _picture.medium()
    picture = _frames.encode(_frames.png(still(), medium))
    if medium == "live":
        from ._widget import Piece  # A build has no use for anywidget.

        display(Piece(piece, options, picture))
        _saved.stand_in("the simulation", picture, alt)
        if caption:
            display({"text/markdown": caption}, raw=True)
        return
    # An alt that said "{still}" must not be taken for the place of the picture.
    data = escape(json.dumps(options, separators=(",", ":"))).replace("{", "&#123;")
    output = _picture.still(picture, caption, alt)
    output["piece"] = piece
    output["body"] = f'<div {ATTRIBUTE}="{piece}" data-options="{data}">{{still}}</div>'
    display({_picture.MIME_TYPE: output}, raw=True)
