"""Price a simulation, share its walkers among threads, and feed the kernels."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np

from ..._checks import Floats, Integers
from ...model import Walker
from .. import jit, work
from ..reach import for_steps
from . import cost, hops, kernels

# Moves, by all threads, between two looks at the progress: about a tenth of a second.
_BUDGET = 4_000_000 // jit.SLOWDOWN


# Starting threads takes longer than a job of this many seconds gains from them.
_BRIEF = 2e-3


# The square of anything larger overflows a 64-bit integer, with no warning.
_FARTHEST = math.isqrt(2**63 - 1)


def paths(
    walker: Walker, t: int, n_walkers: int, generator: np.random.Generator, force: bool
) -> tuple[Integers, Integers]:
    """x and y at every time up to ``t``."""
    work.refuse_if_large(
        "These paths",
        seconds=1e-8 * n_walkers * t * jit.SLOWDOWN,
        nbytes=(16.0 * n_walkers + 8) * (t + 1) + 8.0 * n_walkers,
        instead="simulation.sample stores only the times that you ask for.",
        force=force,
    )
    walker = for_steps(walker, t)
    return _run(
        kernels.step,
        lambda top: (_table(walker, min(2 * top + 32, t + 1)),),
        (n_walkers, t + 1),
        t,
        generator,
        threads=1,
    )


def sample(
    walker: Walker,
    times: Integers,
    n_walkers: int,
    generator: np.random.Generator,
    threads: int | None,
    force: bool,
) -> tuple[Integers, Integers]:
    """x and y at the given times."""
    threads = threads or numba.config.NUMBA_NUM_THREADS
    t = int(times.max(initial=1))
    walker, radius = for_steps(walker, t), hops.widest(t)
    record, seconds = cost.typical_walker(walker, t, radius, len(times))
    seconds *= n_walkers * jit.SLOWDOWN

    def refuse_if_large(top: float) -> None:
        """Refuse if the cost is too great for walkers who get as far as ``top``."""
        top = min(top, t)
        table = 0 if walker.gamma is not None else 8.0 * min(2 * top, t)
        work.refuse_if_large(
            "This sample",
            seconds=seconds,
            nbytes=(24.0 * n_walkers + 48) * len(times) + 8.0 * n_walkers + table,
            instead="Ask for fewer walkers, or for fewer or earlier times. For "
            "averages, transforms.moments is exact and needs no walkers.",
            force=force,
        )
        if top > _FARTHEST and not force:
            raise ValueError(
                f"By t = {t:.3g} a walker may be more than {_FARTHEST:.3g} from home, "
                "where x**2 overflows a 64-bit integer. To insist, pass force=True, "
                "and write x**2.0."
            )

    def tables(top: int) -> tuple[Any, ...]:
        refuse_if_large(top)
        known = t if walker.gamma is not None else min(2 * top + 32, t)
        return _bands(walker, known, t), distinct, hops.tables(radius)

    # The boldest of many walkers can go 30 times as far as a typical one.
    refuse_if_large(30 * record if t > _FARTHEST else record)
    distinct, order = np.unique(times, return_inverse=True)
    shape = n_walkers, len(distinct)
    x, y = _run(
        kernels.leap, tables, shape, t, generator, threads if seconds > _BRIEF else 1
    )
    refuse_if_large(y.max(initial=0) if t > _FARTHEST else 0)
    x = x[:, order]  # One at a time, so that the first is freed before the second.
    return x, y[:, order]


def _table(walker: Walker, size: int) -> Floats:
    """q(y) for ``0 <= y < size``, in batches that need little memory beside it."""
    table = np.empty(size)
    for first in range(0, size, 2**16):
        batch = table[first : first + 2**16]
        batch[:] = walker.q(np.arange(first, first + len(batch)))
    return table


def _bands(walker: Walker, top: int, t: int) -> kernels.Bands:
    """Bands for the records up to ``top``, each a sixteenth wider than the last.

    Their edges do not depend on ``top``, or the result would depend on the threads.
    """
    ends = [0]
    while ends[-1] <= top:
        ends.append(min(ends[-1] + 1 + ends[-1] // 16, t + 1))
    edges = np.array(ends)
    if walker.gamma is None:
        table = _table(walker, ends[-1])
        low = np.minimum.reduceat(table, edges[:-1])
        high = np.maximum.reduceat(table, edges[:-1])
    else:  # The paper's rule is monotonic, so the ends of a band bound it.
        table = np.empty(0)
        low, high = np.sort(walker.q([edges[:-1], edges[1:] - 1]), axis=0)
    scale = 1 / np.log1p(-high.clip(1e-300, 0.5))
    return kernels.Bands(edges, low, high, scale, table, walker.gamma or 0.0)


def _run(
    kernel: Callable[..., None],
    tables: Callable[[int], tuple[Any, ...]],
    shape: tuple[int, int],
    t: int,
    generator: np.random.Generator,
    threads: int,
) -> tuple[Integers, Integers]:
    """Share the walkers among threads, and call the kernel until all have reached t.

    ``tables(top)`` gives the kernel's last arguments, good for records up to ``top``.
    """
    states = generator.integers(2**64, size=shape[0], dtype=np.uint64)
    x, y = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    threads = min(threads, shape[0])
    cursors = np.zeros((threads, 5), np.int64)
    parts = (np.array_split(a, threads) for a in (states, x, y))
    shares = list(zip(cursors, *parts, strict=True))

    def advance(share: tuple[Any, ...]) -> None:
        with np.errstate(over="ignore"):  # The random numbers are meant to wrap round.
            kernel(*share, _BUDGET // threads + 1, *known)

    top, known = 0, tables(0)
    with (
        ThreadPoolExecutor(threads) as pool,
        work.progress(shape[0], "walking") as bar,
    ):
        while shares and x.size:
            if (farthest := int(cursors[:, kernels.RECORD].max())) > 2 * top:
                known = ()  # The old table goes before the new one is made.
                top, known = farthest, tables(farthest)
            list((pool.map if threads > 1 else map)(advance, shares))
            shares = [s for s in shares if s[0][kernels.WALKER] < len(s[1])]
            done = cursors[:, kernels.WALKER] + cursors[:, kernels.TIME] / max(t, 1)
            bar.update(done.sum() - bar.n)
    return x, y
