"""An explorer as ipywidgets, for a reader who has a kernel."""

import html
import inspect
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure
from traitlets import Unicode

from . import _frames
from .controls import Choice, Control


class _Picture(widgets.Image):
    """An image whose tooltip serves as its alt text."""

    # Given a tooltip and no description, JupyterLab fails to draw a widget at all.
    description = Unicode("").tag(sync=True)


class LiveExplorer(widgets.VBox):
    """Controls above one image. Swapping the image's bytes does not flicker."""

    def __init__(
        self, function: Callable[..., Figure], controls: Mapping[str, Control], alt: str
    ) -> None:
        self._function = function
        self._controls = controls
        self._seed = None if "seed" in controls else _default_seed(function)
        self.inputs: dict[str, Any] = {}
        rows = [self._row(name, control) for name, control in controls.items()]
        if self._seed is not None:
            self.redraw = widgets.Button(description="Redraw", tooltip="A new sample")
            self.redraw.on_click(self._reseed)
            rows.append(self.redraw)
        # A function that fails at once stops the cell, and with it the tests.
        self.image = _Picture(value=self._draw(), format="png", tooltip=alt)
        self.image.layout = {"width": "100%", "max_width": "640px"}
        self.error = widgets.HTML()
        super().__init__([*rows, self.error, self.image])
        self.add_class("btrw-live")

    def _row(self, name: str, control: Control) -> Any:
        kind = (
            widgets.Dropdown if isinstance(control, Choice) else widgets.SelectionSlider
        )
        widget = self.inputs[name] = kind(
            options=[control.text(value) for value in control.fine],
            index=control.fine.index(control.value),
            description=control.title(name),
            style={"description_width": "initial"},
            layout={"width": "100%", "max_width": "520px"},
        )
        widget.observe(self._update, "index")
        if not control.play:
            return widget
        last = len(control.fine) - 1
        play = widgets.Play(widget.index, max=last, interval=250, show_repeat=False)
        widgets.jslink((widget, "index"), (play, "value"))
        return widgets.HBox([widget, play])

    def _draw(self) -> bytes:
        values = {
            name: control.fine[self.inputs[name].index]
            for name, control in self._controls.items()
        }
        if self._seed is not None:
            values["seed"] = self._seed
        return _frames.draw(self._function, values, "live")

    def _update(self, _change: object = None) -> None:
        try:
            self.image.value = self._draw()
        except Exception as error:  # Left alone, it would go to a log nobody reads.
            message = html.escape(f"{type(error).__name__}: {error}")
            self.error.value = (
                f'<div role="alert" class="alert alert-danger">{message}<br>'
                "The picture below is the last one that worked.</div>"
            )
        else:
            self.error.value = ""

    def _reseed(self, _button: object) -> None:
        assert self._seed is not None
        self._seed += 1
        self._update()

    def __repr__(self) -> str:
        return "Explorer: run this cell to use it."


def _default_seed(function: Callable[..., Figure]) -> int | None:
    """Where the seeds start, or None if the function takes no seed."""
    parameter = inspect.signature(function).parameters.get("seed")
    if parameter is None:
        return None
    return parameter.default if isinstance(parameter.default, int) else 0
