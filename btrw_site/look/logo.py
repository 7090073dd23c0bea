"""The logo is a real path of a bold walker, drawn when the book is built."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from sphinx.application import Sphinx
from sphinx.config import Config

from btrw_helpers import simulation
from btrw_helpers.figures import _style
from btrw_helpers.model import Walker

# The picture that a link to the site shows.
PREVIEW = "_static/preview.png"


def _draw(steps: int, size: tuple[float, float], weight: float) -> Figure:
    walk = simulation.paths(Walker(gamma=0.15), steps, rng=3)
    x, y, t = walk.x[0], walk.y[0], np.arange(steps + 1)
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    axes.set_axis_off()
    axes.fill_between(t, -y, y, color=_style.TIMOROUS, alpha=0.22, linewidth=0)
    axes.plot(t, x, color=_style.BOLD, linewidth=weight, solid_joinstyle="round")
    axes.plot(t[-1], x[-1], "o", color=_style.BOLD, markersize=4 * weight)
    return figure


def configure(app: Sphinx, config: Config) -> None:
    """Draw the logo and the icon."""
    folder = Path(app.doctreedir) / "logo"
    folder.mkdir(parents=True, exist_ok=True)
    wide = _draw(260, (3, 1.3), 1.5)
    for setting, name, figure in [
        ("html_logo", "logo.svg", wide),
        ("latex_logo", "logo.pdf", wide),
        ("html_favicon", "favicon.png", _draw(40, (0.64, 0.64), 2.5)),
    ]:
        figure.savefig(folder / name, transparent=True)
        config[setting] = str(folder / name)


def draw_preview(app: Sphinx, error: Exception | None) -> None:
    """Draw the picture that a shared link shows."""
    if not error and app.builder.format == "html":
        _draw(2000, (12, 6.3), 2.5).savefig(Path(app.outdir, PREVIEW), dpi=100)
