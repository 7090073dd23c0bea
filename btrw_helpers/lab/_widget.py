"""A piece as a widget. The kernel sends it once, and the browser does the rest."""

from typing import Any

from anywidget import AnyWidget
from traitlets import Dict, Unicode

from . import _sources


class Piece(AnyWidget):
    """The site's own code, with a still for viewers that draw no widgets."""

    _esm = _sources.module()
    _css = _sources.style()
    piece = Unicode().tag(sync=True)
    options = Dict().tag(sync=True)

    # ipywidgets 7 displays through this method, which would leave out the still.
    _ipython_display_ = None

    def __init__(self, piece: str, options: dict[str, Any], still: str) -> None:
        super().__init__(piece=piece, options=options)
        self._still = still
        self.add_class("btrw-widget")

    def __repr__(self) -> str:
        return "Simulation: run this cell to use it."

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        image = {"width": 630, "alt": self.options["alt"]}
        return {**data, "image/png": self._still}, {**metadata, "image/png": image}
