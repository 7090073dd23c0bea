"""The record that both exact engines return."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats


@dataclass(frozen=True, repr=False, eq=False)
class Moments:
    """Four averages over all walkers. Each is an array with one entry per time.

    Attributes
    ----------
    times
        The times asked for, in their order. They are floats if any is beyond ``2**62``.
    y, y2
        The mean of the record, and of its square.
    abs_x, x2
        The mean distance from home, and the mean squared displacement.
    """

    times: NDArray[Any]
    y: Floats
    y2: Floats
    abs_x: Floats
    x2: Floats

    def __repr__(self) -> str:
        columns = (self.y, self.y2, self.abs_x, self.x2)
        count = len(self.times)
        shown = np.arange(count) if count <= 8 else np.r_[:3, count - 3 : count]
        style = ">13.6g" if self.times.dtype.kind == "f" else ">13"
        rows = [
            f"{self.times[i]:{style}}" + "".join(f"{c[i]:>13.6g}" for c in columns)
            for i in shown
        ]
        if count > 8:
            rows.insert(3, f"{'...':>13}")
        names = ("times", "y", "y2", "abs_x", "x2")
        return "\n".join(["".join(f"{name:>13}" for name in names), *rows])
