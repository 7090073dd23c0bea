"""Set aside the answers that need no work, and hand the rest to the inversion."""

import numpy as np

from ..._checks import Floats, Integers
from ...model import Walker
from . import refinement


def record_tail(walker: Walker, t: int, records: Integers, force: bool) -> Floats:
    """P(y(t) >= y), in the shape of ``records``."""
    what = "transforms.record_tail"
    refinement.admit(what, records.size, 0, force)
    tail = np.array(records <= t, dtype=np.float64)
    open_question = (records > 1) & (records <= t)
    lags, order = np.unique(t - records[open_question], return_inverse=True)
    found = np.empty((len(lags), 1))
    problem = refinement.Tails(walker, t)
    refinement.solve(problem, lags, found, what, force)
    tail[open_question] = np.clip(found[order, 0], 0, 1)
    return tail


def averages(walker: Walker, times: Integers, rate: bool, force: bool) -> Floats:
    """A row for each time: the four moments, or else the last step of <y>."""
    what = "transforms.record_rate" if rate else "transforms.moments"
    # Merely to sort a huge list of times would keep the refusal waiting.
    refinement.admit(what, len(times), 0, force)
    # These are the answers for a walker who has yet to turn back.
    running = times[:, None].astype(np.float64) ** ([0] if rate else [1, 2, 1, 2])
    start = _first_turn(walker, int(times.max(initial=0)))
    later = times > start
    lags, order = np.unique(times[later] - start, return_inverse=True)
    found = np.empty((len(lags), running.shape[1]))
    refinement.solve(refinement.Averages(walker, start, rate), lags, found, what, force)
    running[later] = found[order]
    return running


def _first_turn(walker: Walker, t: int) -> int:
    """A record that he is sure to reach with no step back: the last, if it is near.

    Starting the clock there removes the kink that such a run leaves in the moments.
    """
    y = 1
    while y < min(t, 2**21):
        records = np.arange(y, y + min(y, 2**16))
        if (turns := records[walker.q(records) > 0]).size:
            return int(turns[0])
        y += len(records)
    return y
