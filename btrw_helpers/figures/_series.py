"""Markers and labels for up to three series of one colour."""

from typing import Any

from . import _axes, _style


def marks(i: int, base: str) -> dict[str, Any]:
    """The marker and the shade of series ``i``."""
    shades = _style.shades(base, 3)
    edge = shades[max(i, 1)]  # The palest markers need a darker edge on a phone.
    return {"marker": _style.MARKERS[i], "color": shades[i], "mec": edge, "ls": ""}


def time_is(power: int) -> str:
    """A label such as "t = 10⁶"."""
    return f"t = {_axes.power_of_ten(power)}"
