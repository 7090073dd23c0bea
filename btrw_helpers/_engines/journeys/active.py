"""Active journeys of any length, summed or drawn without walking them.

Both jobs use the hazard ``-log p(y)``. Its sum along a journey is ``-log pi(n|y)``.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import integrate, special

from ..._checks import Floats, Integers
from ...model import Walker
from .. import work
from ..reach import within_reach

# This many terms are added one by one. Beyond them the paper's rule is smooth enough
# to integrate, and a walker who is not bold has a chance below 2**-2048, which is 0.
_HEAD = 2048
_CHUNK = 2**16  # A rule written for scalars takes a tenth of a second over these.
_UNDERFLOW = 746.0  # exp(-746) is 0.
_FARTHEST = 10**6


def _hazard(walker: Walker, y: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore", under="ignore"):
        if walker.gamma is None:
            return -np.log(walker.p(y))
        return np.log1p(y**-walker.gamma)


def hazards(walker: Walker, n: Floats, y: Integers, force: bool) -> Floats:
    """``-log pi(n|y)`` for each pair of ``n`` and ``y``."""
    order = np.argsort(y, kind="stable")
    records, firsts = np.unique(y[order], return_index=True)
    total = np.empty(len(n))
    with work.progress(len(records), "records") as bar:
        for record, group in zip(records, np.split(order, firsts[1:]), strict=False):
            total[group] = _hazards_from(walker, n[group], float(record), force)
            bar.update()
    return total


def _hazards_from(walker: Walker, n: Floats, y: float, force: bool) -> Floats:
    walker = within_reach(walker, first=y)
    head = np.cumsum(np.r_[0, _hazard(walker, y + np.arange(min(n.max(), _HEAD)))])
    total = head[np.minimum(n, _HEAD).astype(int)]
    far = n > _HEAD
    if far.any() and head[-1] < _UNDERFLOW:
        rest = partial(_add_up, force=force) if walker.gamma is None else _integrate
        total[far] += rest(walker, n[far] - _HEAD, y + _HEAD)
    return total


def _add_up(walker: Walker, n: Floats, y: float, force: bool) -> Floats:
    """The sum of ``n`` hazards from ``y``, for a rule of which nothing is known."""
    longest = int(n.max())
    work.refuse_if_large(
        f"Multiplying n = {longest + _HEAD} values of your rule",
        seconds=1e-6 * longest,
        nbytes=0,
        instead="Use a smaller n.",
        force=force,
    )
    total, so_far = np.full(len(n), np.inf), 0.0
    with work.progress(longest, "steps") as bar:
        for done in range(0, longest, _CHUNK):
            records = np.add(y, np.arange(done, min(done + _CHUNK, longest)))
            sums = so_far + np.cumsum(_hazard(walker, records))
            here = (n > done) & (n <= done + _CHUNK)
            total[here], so_far = sums[n[here].astype(int) - done - 1], sums[-1]
            bar.update(len(records))
            if so_far > _UNDERFLOW:
                break
    return total


def _integrate(walker: Walker, n: Floats, y: float) -> Floats:
    """The same sum for a bold walker and a large ``y``, by Euler and Maclaurin."""
    gamma, low, endless = walker.gamma, y - 0.5, np.isinf(n)
    assert gamma is not None
    n = np.where(endless, 0, n)
    span = np.log1p(n / low)

    def integrand(u: Floats, span: Floats) -> Floats:
        record = low * np.exp(np.outer(span, u))
        return span[:, None] * record * _hazard(walker, record)

    blocks = np.array_split(span, 1 + len(span) // _HEAD)
    total = np.concatenate(
        [integrate.fixed_quad(integrand, 0, 1, (block,), n=48)[0] for block in blocks]
    )
    # The midpoint rule's correction: the hazard has slope -gamma q(y) / y.
    total += gamma * (walker.q(low + n) / (low + n) - walker.q(low) / low) / 24
    total[endless] = np.inf
    if gamma > 1:
        # Expand the logarithm. Each power of y**-gamma sums to a Hurwitz zeta
        # function, which scipy cannot evaluate where it has long since underflowed.
        j = np.arange(1, 7)
        powers = special.zeta(j * min(gamma, 200), y)
        total[endless] = -np.sum((-1.0) ** j * np.nan_to_num(powers) / j)
    return total


def sampler(
    walker: Walker, horizon: int | None, generator: np.random.Generator
) -> Callable[[Floats], Floats]:
    """A function from the records where journeys begin to those where they end."""
    if walker.gamma is not None and walker.gamma > 0:
        draw: Callable[[Floats], Floats] = partial(_thin, walker.gamma, generator)
    else:
        draw = _Table(within_reach(walker, horizon or np.inf), horizon, generator).draw

    def run_out(y: Floats) -> Floats:
        reached, present = y.copy(), y < np.inf
        reached[present] = draw(y[present])
        return np.where(reached > (horizon or np.inf), np.inf, reached)

    return run_out


def _thin(gamma: float, generator: np.random.Generator, y: Floats) -> Floats:
    """Leap ahead as if q stayed as it is, then turn back with chance q(new) / q(old).

    A bold walker's q only falls, so this misses no turn and is exact.
    """
    y, going = y.copy(), np.arange(len(y))
    with np.errstate(all="ignore"):  # He who never turns back overflows to infinity.
        while going.size:
            odds = y[going] ** -gamma
            leap = np.floor(generator.standard_exponential(going.size) / np.log1p(odds))
            y[going] = reached = y[going] + leap
            chance = (1 + 1 / odds) / (1 + reached**gamma)
            going = going[(generator.random(going.size) >= chance) & (reached < np.inf)]
            y[going] += 1
    return y


class _Table:
    """A journey ends where its summed hazard first exceeds an exponential number."""

    def __init__(
        self, walker: Walker, horizon: int | None, generator: np.random.Generator
    ) -> None:
        self._walker, self._horizon, self._generator = walker, horizon, generator
        self._sums = np.zeros(2)  # Entry y is the sum of the hazards at 1 to y - 1.

    def draw(self, y: Floats) -> Floats:
        goal = self._sums[y.astype(int)] + self._generator.standard_exponential(len(y))
        self._extend(goal.max(initial=0))
        return np.searchsorted(self._sums, goal, side="right") - 1.0

    def _extend(self, goal: float) -> None:
        pieces, top = [self._sums], len(self._sums) - 1
        while pieces[-1][-1] <= goal and top <= (self._horizon or np.inf):
            if top > _FARTHEST and self._walker.gamma is None and not self._horizon:
                raise ValueError(
                    f"a walker passed y = {_FARTHEST}, and your rule may never turn "
                    "him back. Pass horizon=..., the record beyond which he counts "
                    "as gone for ever."
                )
            records = np.arange(top, top + min(top, _CHUNK), dtype=float)
            pieces.append(pieces[-1][-1] + np.cumsum(_hazard(self._walker, records)))
            top += len(records)
        if len(pieces) > 1:
            self._sums = np.concatenate(pieces)
