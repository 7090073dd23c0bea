"""Set aside the answers that need no work, and share the rest between two methods.

The sweep takes any rule, record by record. The smooth product takes the paper's rule at
a cost that hardly depends on the time, so it gets whatever it would do sooner.
"""

import numpy as np

from ..._checks import LARGEST, Floats, Integers, Wholes
from ...model import Walker
from ..reach import for_steps, within_reach
from . import late, refinement

# Measured: a sweep takes 0.6 µs a record, and one smooth product about 15 ms.
_SHORT_SWEEP = 30_000


def record_tail(walker: Walker, t: int, records: Wholes, force: bool) -> Floats:
    """P(y(t) >= y), in the shape of ``records``."""
    what = "transforms.record_tail"
    refinement.refuse_if_large(what, records.size, 0, force)
    if t > LARGEST:
        records = records.astype(object)
    tail = np.array(records <= t, dtype=np.float64)
    open_question = np.asarray((records > 1) & (records <= t))
    asked, order = np.unique(records[open_question], return_inverse=True)
    if not asked.size:
        return tail
    if walker.gamma is not None and _smooth_is_sooner(walker.gamma, t, asked):
        found = late.tails(walker.gamma, t, asked, what, force)
    else:
        lags, found = t - asked[::-1].astype(np.int64), np.empty(len(asked))
        problem = refinement.Tails(within_reach(walker, int(asked[-1]) - 1), t)
        refinement.solve(problem, lags, found[::-1, None], what, force)
    tail[open_question] = np.clip(found[order], 0, 1)
    return tail


def _smooth_is_sooner(gamma: float, t: int, records: Wholes) -> bool:
    if t > LARGEST or late.spike(gamma, t):
        return True
    swept = min(late.reach(gamma, float(t)), records[-1])
    # A rough balance of costs. Either method gives the same answer.
    return bool(swept > _SHORT_SWEEP / 5 + 10 * np.searchsorted(records, swept))


def averages(walker: Walker, times: Wholes, rate: bool, force: bool) -> Floats:
    """A row for each time: the four moments, or else the last step of <y>."""
    what = "transforms.record_rate" if rate else "transforms.moments"
    # Merely to sort a huge list of times would keep the refusal waiting.
    refinement.refuse_if_large(what, len(times), 0, force)
    if walker.gamma is None:
        return swept(walker, times, rate, what, force)
    floats = times.astype(np.float64)
    far = (late.reach(walker.gamma, floats) > _SHORT_SWEEP) | (floats >= LARGEST)
    found = np.empty((len(times), 1 if rate else 4))
    if far.any():
        asked, order = np.unique(times[far], return_inverse=True)
        found[far] = late.averages(walker.gamma, asked, rate, what, force)[order]
    if not far.all():
        found[~far] = swept(walker, times[~far].astype(np.int64), rate, what, force)
    return found


def swept(
    walker: Walker, times: Integers, rate: bool, what: str, force: bool
) -> Floats:
    """The same averages, record by record."""
    # These are the answers for a walker who has yet to turn back.
    running = times[:, None].astype(np.float64) ** ([0] if rate else [1, 2, 1, 2])
    t = int(times.max(initial=0))
    walker = for_steps(walker, t)
    start = _first_turn(walker, t)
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
    while y < min(t, 2**21):  # Any such record will do, so the search may stop.
        records = np.arange(y, y + min(y, 2**16))
        if (turns := records[walker.q(records) > 0]).size:
            return int(turns[0])
        y += len(records)
    return y
