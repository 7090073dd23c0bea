"""A coarse look at a rule, from which an engine estimates its cost.

The estimates are for one core of a recent processor. They serve to tell minutes from
hours, and are good to a factor of about three.
"""

from collections.abc import Iterator

import numpy as np

from .._checks import Floats
from ..model import Walker


def survey(walker: Walker, t: int) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
    """Records up to ``t``, how many records each stands for, and p and q there.

    They come in batches, so that a rule is not asked about records far out of reach.
    """
    first = 1
    while first <= t:
        stop = min(2 * first + 32, t + 1)
        edges = np.unique(np.linspace(first, stop, 129 if first < 256 else 33).round())
        y = edges[:-1]
        yield y, np.diff(edges), *walker._both(y)
        first = stop
