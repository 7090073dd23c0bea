"""The controls of an explorer, and the values that each one offers."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _checks
from .._numbers import thousands

# A live slider has this many positions for each one on the static site.
_FINER = 5
_MAX_POSITIONS = 10_000
_SYMBOLS = {"gamma": "γ", "nu": "ν", "alpha": "α", "beta": "β", "theta": "θ"}


class Control:
    """What sliders and choices have in common."""

    coarse: list[Any]
    fine: list[Any]
    value: Any
    label: str | None
    play = False
    stills: tuple[Any, ...] = ()

    def title(self, name: str) -> str:
        """The label, or failing that the name of the argument that it sets."""
        return self.label or _SYMBOLS.get(name, name.replace("_", " "))

    def text(self, value: Any) -> str:
        """A value as the reader sees it."""
        if isinstance(value, int):
            text = thousands(value)
        elif abs(value - float(text := f"{value:.6g}")) > 1e-10:
            fraction = Fraction(value).limit_denominator(120)
            text = str(fraction) if abs(value - fraction) < 1e-10 else text
        return text.replace("-", "−")

    def setting(self, name: str, value: Any) -> str:
        """Such as "γ = 1/6", to stand under a still."""
        text = self.text(value)
        return text if "=" in text else f"{self.title(name)} = {text}"


class Slider(Control):
    """A number from ``start`` to ``stop``, both included.

    Parameters
    ----------
    start, stop, step
        The static site has a frame at every ``step``; a live slider is five times
        finer. If all three are integers, so is every value.
    value
        Where the slider starts: one of the steps. The default is ``start``.
    label
        Plain text beside the slider. The default is the argument's name.
    play
        Add a button that runs through the values.
    stills
        Two or three of the steps, at which the PDF prints the figure.

    Examples
    --------
    >>> Slider(-1, 1, 0.5, value=0)
    Slider(5 values from −1 to 1)
    """

    def __init__(
        self,
        start: float,
        stop: float,
        step: float,
        *,
        value: float | None = None,
        label: str | None = None,
        play: bool = False,
        stills: Iterable[float] = (),
    ) -> None:
        span = _checks.real(stop, "stop") - _checks.real(start, "start")
        if span <= 0:
            raise ValueError(
                f"stop must be greater than start, got start={start}, stop={stop}"
            )
        if _checks.real(step, "step") <= 0 or span < step:
            raise ValueError(
                "step must be positive and at most stop - start, "
                f"got start={start}, stop={stop}, step={step}"
            )
        count = int(span / step + 1e-9)
        if count > _MAX_POSITIONS:
            raise ValueError(f"step={step} gives over {_MAX_POSITIONS} positions")
        grid = start + step * np.arange(count * _FINER + 1) / _FINER
        integers = all(isinstance(v, int | np.integer) for v in (start, stop, step))
        values = [round(v) if integers else round(v, 12) + 0.0 for v in grid.tolist()]
        self._set(values, value, label, play, stills)

    @classmethod
    def log(
        cls,
        start: float,
        stop: float,
        count: int,
        *,
        value: float | None = None,
        label: str | None = None,
        play: bool = False,
        stills: Iterable[float] = (),
    ) -> "Slider":
        """``count`` numbers, evenly spaced in the logarithm, to two digits.

        If both ends are whole numbers, so is every value.

        Examples
        --------
        >>> Slider.log(10, 1000, 5, value=32)
        Slider(5 values from 10 to 1000)
        >>> Slider.log(0.001, 1, 4, value=0.01)
        Slider(4 values from 0.001 to 1)
        """
        if _checks.real(start, "start") <= 0:
            raise ValueError(f"start must be positive, got {start}")
        if _checks.real(stop, "stop") <= start:
            raise ValueError(
                f"stop must be greater than start, got start={start}, stop={stop}"
            )
        kind = round if start == int(start) and stop == int(stop) else float
        start, stop = kind(start), kind(stop)
        count = _checks.whole(count, "count", 2)
        if count > _MAX_POSITIONS:
            raise ValueError(f"count must be at most {_MAX_POSITIONS}, got {count}")
        grid = np.geomspace(float(start), float(stop), (count - 1) * _FINER + 1)[1:-1]
        inner = [min(max(kind(float(f"{v:.2g}")), start), stop) for v in grid]
        slider = cls.__new__(cls)
        slider._set([start, *inner, stop], value, label, play, stills)
        return slider

    def _set(
        self,
        grid: list[Any],
        value: float | None,
        label: str | None,
        play: bool,
        stills: Iterable[float],
    ) -> None:
        self.fine, self.coarse = sorted(set(grid)), sorted(set(grid[::_FINER]))
        self.value = grid[0] if value is None else self._step(value, "value")
        self.stills = tuple(self._step(still, "a still") for still in stills)
        self.label, self.play = label, play

    def _step(self, value: float, name: str) -> Any:
        wanted = _checks.real(value, name)
        nearest = min(self.coarse, key=lambda v: abs(v - wanted))
        if abs(nearest - wanted) > 1e-9 * max(1, abs(wanted)):
            raise ValueError(
                f"{name} must be one of the slider's steps, got {value}; "
                f"the nearest is {nearest}"
            )
        return nearest

    def __repr__(self) -> str:
        first, last = self.text(self.coarse[0]), self.text(self.coarse[-1])
        return f"Slider({len(self.coarse)} values from {first} to {last})"


class Choice(Control):
    """One of a few options.

    Parameters
    ----------
    options
        The values, or a dictionary from the text shown to the value passed.
    value
        The value chosen at first. The default is the first option.
    label
        Plain text beside the menu. The default is the argument's name.
    stills
        Two or three of the values, at which the PDF prints the figure.

    Examples
    --------
    >>> Choice({"timorous": -1, "bold": 0.25})
    Choice(timorous, bold)
    """

    def __init__(
        self,
        options: Mapping[str, Any] | Iterable[Any],
        *,
        value: Any = None,
        label: str | None = None,
        stills: Iterable[Any] = (),
    ) -> None:
        if isinstance(options, str) or not isinstance(options, Iterable):
            raise TypeError(f"options must be a list or a dictionary, got {options!r}")
        if not isinstance(options, Mapping):
            options = {
                str(o).replace("-", "−") if isinstance(o, int | float) else str(o): o
                for o in options
            }
        self._texts = [str(text) for text in options]
        self.coarse = self.fine = list(options.values())
        if len(self.coarse) < 2:
            raise ValueError(f"options must offer two or more, got {self._texts}")
        if value is not None and value not in self.coarse:
            raise ValueError(f"value must be one of the options, got {value!r}")
        self.value = self.coarse[0] if value is None else value
        self.label, self.stills = label, tuple(stills)
        if strays := [still for still in self.stills if still not in self.coarse]:
            raise ValueError(f"a still must be one of the options, got {strays[0]!r}")

    def text(self, value: Any) -> str:
        """The option's name."""
        return self._texts[self.coarse.index(value)]

    def __repr__(self) -> str:
        return f"Choice({', '.join(self._texts)})"
