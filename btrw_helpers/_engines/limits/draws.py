"""Draw from a law by its quantiles, a block at a time."""

from collections.abc import Callable

import numpy as np

from ..._checks import Floats
from .. import work

_BLOCK = 100_000  # draws between two chances to interrupt


def quantiles(
    ppf: Callable[[Floats], Floats],
    count: int,
    generator: np.random.Generator,
    force: bool,
) -> Floats:
    """So many independent values of the law that has this quantile function."""
    work.refuse_if_large(
        f"A sample of size {count}",
        seconds=1e-6 * count,
        nbytes=8 * count,
        instead="Draw it in parts.",
        force=force,
    )
    values = np.empty(count)
    with work.progress(count, "drawing") as bar:
        for start in range(0, count, _BLOCK):
            block = values[start : start + _BLOCK]
            # random() can return 0, whose quantile may be infinite.
            block[:] = ppf(np.maximum(generator.random(block.size), 2.0**-54))
            bar.update(block.size)
    return values
