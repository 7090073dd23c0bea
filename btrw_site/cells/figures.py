"""Matplotlib in the page: a backend whose ``show`` hands the figures over as PNGs."""

import base64
import contextlib
import io
from collections.abc import Callable, Iterator

import matplotlib as mpl
from matplotlib import pyplot
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg

from btrw_helpers.figures import _style

_DOTS_PER_INCH = 160
_receivers: list[Callable[[str, str], object]] = []


class _Manager(FigureManagerBase):
    def show(self) -> None:
        """Send this figure, and close it."""
        picture = io.BytesIO()
        self.canvas.figure.savefig(picture, format="png", dpi=_DOTS_PER_INCH)
        pyplot.close(self.canvas.figure)
        _receivers[-1]("figure", base64.b64encode(picture.getvalue()).decode())


class FigureCanvas(FigureCanvasAgg):
    """What Matplotlib looks for in a backend."""

    manager_class = _Manager


@contextlib.contextmanager
def sent_to(send: Callable[[str, str], object]) -> Iterator[None]:
    """Draw in the book's style. As in a notebook, what is open at the end is shown."""
    pyplot.switch_backend(f"module://{__name__}")
    _receivers.append(send)
    try:
        with mpl.rc_context():
            _style.apply()
            yield
            pyplot.show()
    finally:
        pyplot.close("all")
        _receivers.pop()
