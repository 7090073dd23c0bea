"""Price work on journeys, and draw them a cycle at a time."""

import math

import numpy as np

from ..._checks import Floats, Integers
from ...model import Walker
from .. import work
from . import active


def active_tail(
    walker: Walker,
    lengths: Floats,
    records: Integers,
    shape: tuple[int, ...],
    force: bool,
) -> Floats:
    """pi(n|y), flattened, for lengths and records that broadcast to ``shape``."""
    work.refuse_if_large(
        f"A table of shape {shape} over n and y",
        seconds=(4e-3 if walker.gamma is None else 3e-4) * len(np.unique(records)),
        nbytes=64.0 * math.prod(shape),
        instead="Ask for fewer values.",
        force=force,
    )
    lengths = np.broadcast_to(lengths, shape).ravel()
    records = np.broadcast_to(records, shape).ravel()
    return np.exp(-active.hazards(walker, lengths, records, force))


def cycles(
    walker: Walker,
    wanted: Integers,
    n_walkers: int,
    generator: np.random.Generator,
    horizon: int | None,
    force: bool,
) -> Floats:
    """y, m, n and M, each with a row for each walker and a column for each cycle."""
    count = int(wanted.max(initial=-1)) + 1
    table = (horizon or 0) if walker.gamma is None else 0
    work.refuse_if_large(
        f"Sampling {count} cycles of {n_walkers} walkers",
        seconds=count * (1e-4 + 1.5e-7 * n_walkers) + 2e-6 * table,
        nbytes=8.0 * (n_walkers * (9 * len(wanted) + 16) + 2 * table),
        instead="Use a smaller k, n_walkers or horizon, or report fewer cycles.",
        force=force,
    )
    run_out = active.sampler(walker, horizon, generator)
    stored, column = np.unique(wanted, return_inverse=True)
    rows = np.empty((4, len(stored), n_walkers))
    y, M, row = run_out(np.ones(n_walkers)), np.zeros(n_walkers), 0
    # Infinities stand for walkers who have gone, so they are no cause for a warning.
    with work.progress(count, "cycles") as bar, np.errstate(all="ignore"):
        for cycle in range(count):
            m, reached = _draw_lazy(y, generator), run_out(y)
            if cycle == stored[row]:
                rows[:, row] = y, m, np.where(y < np.inf, reached - y, np.inf), M
                row += 1
            y, M = reached, np.where(reached < np.inf, M + m, np.inf)
            bar.update()
        if not np.array_equal(stored, wanted):  # Otherwise spare the copy.
            rows = rows[:, column]
        return rows.transpose(0, 2, 1)


def _draw_lazy(y: Floats, generator: np.random.Generator) -> Floats:
    """One ``m`` for each record, in a time that does not depend on the record.

    For odd ``s``, ``P(m = s)`` is the mean of ``sin(a)**2 * cos(a)**(s - 1)`` over the
    ``y`` angles ``a = pi (j + 1/2) / y``. So pick an angle, then a geometric number.
    """
    # The angles pair off about pi/2, and the small ones keep more digits.
    angle = (np.floor(generator.random(len(y)) * y / 2) + 0.5) / y * np.pi
    rate = -np.log1p(-(np.sin(angle) ** 2))
    pairs = np.floor(generator.standard_exponential(len(y)) / rate)
    return np.where(y < np.inf, 1 + 2 * pairs, np.inf)
