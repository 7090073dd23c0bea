"""The three engines, each beside what it should beat. A list follows WALKERS."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from btrw_helpers import Walker, kolmogorov, simulation, transforms

from . import baselines
from .measure import ROOT, Row, best, duration, figures, megabytes

WALKERS = [Walker(gamma) for gamma in (-1, 0, 0.25, 0.5)]
Call = Callable[[], object]


def _by_turns(*calls: Call, rounds: int, **options: Any) -> list[float]:
    """Each call's best time. Taking turns shares out a machine's slow spells."""
    times = [[best(c, patience=0, **options) for c in calls] for _ in range(rounds)]
    return list(np.min(times, axis=0))


def _times(seconds: Iterable[float]) -> str:
    return "; ".join(map(duration, seconds))


def _ratios(pairs: Iterable[list[float]]) -> str:
    return "; ".join(f"{figures(slow / fast)}×" for slow, fast in pairs)


def _sampling(walker: Walker, t: int, n: int, threads: int = 1) -> Call:
    simulation.sample(walker, t, 1)  # Compile, and make the tables.
    return partial(simulation.sample, walker, t, n, rng=0, threads=threads)


def _solver() -> Iterator[Row]:
    t, pairs = 3000, []
    for walker in WALKERS:
        p = walker.p(np.arange(t + 1))
        baselines.triple_loop(p, 1)  # Compile both.
        kolmogorov.moments(walker, t)
        plain = partial(baselines.triple_loop, p, t)
        pairs.append([best(plain), best(partial(kolmogorov.moments, walker, t))])
    yield f"`kolmogorov.moments` at t = {t:,}", _times(p[1] for p in pairs), ""
    yield "… against the paper's equations as a compiled loop", _ratios(pairs), "100×"


def _sampler() -> Iterator[Row]:
    t, pairs, threads = 10**6, [], []
    for walker in WALKERS:
        p, rng = walker.p(np.arange(t + 1)), np.random.default_rng(0)
        plain = partial(baselines.step_loop, p, t, 20, rng)
        slow, fast = _by_turns(plain, _sampling(walker, t, 1000), rounds=30)
        pairs.append([slow / 20, fast / 1000])
        calls = (_sampling(walker, t, 10_000, count) for count in (1, 2))
        threads.append(_by_turns(*calls, rounds=8, clock=time.perf_counter))
    yield "`simulation.sample`, each walker to t = 10⁶", _times(p[1] for p in pairs), ""
    yield "… against a compiled loop with one draw a step", _ratios(pairs), "50×"
    yield "… two threads against one, by the clock", _ratios(threads), "1.7×"


def _transforms() -> Iterator[Row]:
    t, pairs, late = 30_000, [], []
    for walker in WALKERS:
        calls = (
            partial(engine.moments, walker, t) for engine in (kolmogorov, transforms)
        )
        transforms.moments(walker, t)
        pairs.append(list(map(best, calls)))
        calls = (partial(transforms.moments, walker, time) for time in (1e100, 1e10))
        late.append(_by_turns(*calls, rounds=10))
    yield f"`transforms.moments` at t = {t:,}", _times(p[1] for p in pairs), ""
    yield "… against the solver", _ratios(pairs), "20×, for γ ≥ 0"
    yield "`transforms.moments` at t = 10¹⁰⁰", _times(p[0] for p in late), ""
    yield "… its cost over that of t = 10¹⁰", _ratios(late), "at most 10×"


_SOLVE = """
from benchmarks.measure import peak_bytes
from btrw_helpers import Walker, kolmogorov
kolmogorov.solve(Walker(0.5), 30_000)
print(peak_bytes())
"""


def rows() -> Iterator[Row]:
    yield from _solver()
    peak = subprocess.check_output([sys.executable, "-c", _SOLVE], cwd=ROOT)
    what = "`kolmogorov.solve` at γ = 0.5, t = 30,000: the process's peak memory"
    yield what, megabytes(float(peak)), "450 MB"
    yield from _sampler()
    yield from _transforms()
