"""The record that both exact engines return."""

from dataclasses import dataclass

import numpy as np

from .._checks import Floats, Integers


@dataclass(frozen=True, repr=False, eq=False)
class Moments:
    """Four averages over all walkers. Each is an array with one entry per time.

    Attributes
    ----------
    times
        The times asked for, in their order.
    y, y2
        The mean of the record, and of its square.
    abs_x, x2
        The mean distance from home, and the mean squared displacement.
    """

    times: Integers
    y: Floats
    y2: Floats
    abs_x: Floats
    x2: Floats

    def __repr__(self) -> str:
        columns = (self.y, self.y2, self.abs_x, self.x2)
        count = len(self.times)
        shown = np.arange(count) if count <= 8 else np.r_[:3, count - 3 : count]
        rows = [
            f"{self.times[i]:>13}" + "".join(f"{c[i]:>13.6g}" for c in columns)
            for i in shown
        ]
        if count > 8:
            rows.insert(3, f"{'...':>13}")
        names = ("times", "y", "y2", "abs_x", "x2")
        return "\n".join(["".join(f"{name:>13}" for name in names), *rows])
