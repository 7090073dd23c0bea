"""The three engines, each beside what it should beat.

Every section takes its size as an argument, so that a test can run it small.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from btrw_helpers import Walker, kolmogorov, simulation, transforms
from btrw_helpers._engines.forward import kernel, schedule
from btrw_helpers._engines.generating.schedule import swept

from . import baselines
from .measure import best, duration, figures, megabytes, table

WALKERS = {"−1": Walker(-1), "0": Walker(0), "0.25": Walker(0.25), "0.5": Walker(0.5)}


def _race(slow: float, fast: float) -> list[str]:
    return [duration(slow), duration(fast), f"{figures(slow / fast)}×"]


def _by_turns(*calls: Callable[[], object], rounds: int, **options: Any) -> list[float]:
    """Each call's best time. Taking turns shares out a machine's slow spells."""
    times = [[best(c, patience=0, **options) for c in calls] for _ in range(rounds)]
    return list(np.min(times, axis=0))


def _sampling(walker: Walker, t: int, n: int, threads: int = 1) -> Callable[[], object]:
    simulation.sample(walker, t, 1)  # Compile, and make the tables.
    return partial(simulation.sample, walker, t, n, rng=0, threads=threads)


def _solving(walker: Walker, t: int) -> float:
    kolmogorov.moments(walker, 1)
    return best(partial(kolmogorov.moments, walker, t))


def solver(t: int = 3000) -> str:
    rows = []
    for gamma, walker in WALKERS.items():
        p = walker.p(np.arange(t + 1))
        baselines.triple_loop(p, 1)
        slow = best(partial(baselines.triple_loop, p, t))
        rows.append([gamma, *_race(slow, _solving(walker, t))])
    return table(
        f"`kolmogorov.moments` at t = {t:,}, and the paper's equations as a compiled "
        "triple loop. The target is 100×.",
        ["γ", "Triple loop", "Solver", "Ratio"],
        rows,
    )


def sampler(t: int = 10**6) -> str:
    rows = []
    for gamma, walker in WALKERS.items():
        p, rng = walker.p(np.arange(t + 1)), np.random.default_rng(0)
        baselines.step_loop(p, 1, 1, rng)
        plain = partial(baselines.step_loop, p, t, 20, rng)
        slow, fast = _by_turns(plain, _sampling(walker, t, 1000), rounds=30)
        rows.append([gamma, *_race(slow / 20, fast / 1000)])
    return table(
        f"Time for one walker to reach t = {t:,}: `simulation.sample`, and a compiled "
        "loop with one draw a step. The target is 50×.",
        ["γ", "Step loop", "Sampler", "Ratio"],
        rows,
    )


def inversion(t: int = 30_000) -> str:
    rows = []
    for gamma, walker in WALKERS.items():
        transforms.moments(walker, t)
        fast = best(partial(transforms.moments, walker, t))
        rows.append([gamma, *_race(_solving(walker, t), fast)])
    return table(
        f"`transforms.moments` and `kolmogorov.moments` at t = {t:,}. The target is "
        "20×, for γ ≥ 0.",
        ["γ", "Solver", "Transforms", "Ratio"],
        rows,
    )


def googol(t: int = 10**8) -> str:
    def sweep(walker: Walker, t: int) -> Callable[[], object]:
        return partial(swept, walker, np.array([t]), False, "the sweep", True)

    def engine(walker: Walker, t: float) -> Callable[[], object]:
        return partial(transforms.moments, walker, t)

    sweep(Walker(0), 10)()  # Compile.
    late, early, growth = [], [], []
    for gamma, walker in WALKERS.items():
        late.append([gamma, *_race(best(sweep(walker, t)), best(engine(walker, t)))])
        for size in (min(t, 30_000), min(t, 300_000)):
            times = _by_turns(sweep(walker, size), engine(walker, size), rounds=10)
            early.append([f"{gamma}, {size:,}", *_race(*times)])
        times = _by_turns(engine(walker, 1e100), engine(walker, 1e10), rounds=10)
        growth.append([gamma, *_race(*times)])
    return "\n\n".join(
        [
            table(
                f"`transforms.moments` at t = {t:,}, and the record-by-record sweep "
                "that custom rules get. The target is 1,000×, at γ = 0.5.",
                ["γ", "Sweep", "Transforms", "Ratio"],
                late,
            ),
            table(
                "The same at early times. Where the sweep is quicker it is used, so no "
                "ratio should be much under 1.",
                ["γ, t", "Sweep", "Transforms", "Ratio"],
                early,
            ),
            table(
                "`transforms.moments` at two late times. The target is at most 10×.",
                ["γ", "t = 10¹⁰⁰", "t = 10¹⁰", "Ratio"],
                growth,
            ),
        ]
    )


def alternatives(t: int = 1000) -> str:
    exact, drawn = [], []
    n, late = 2000, 10 * t
    for gamma, walker in WALKERS.items():
        slow = best(partial(baselines.sparse_matrix, walker, t))
        exact.append([gamma, *_race(slow, _solving(walker, t))])
        p, rng = walker.p(np.arange(late + 1)), np.random.default_rng(0)
        slow = best(partial(baselines.across_walkers, p, late, n, rng))
        drawn.append([gamma, *_race(slow, best(_sampling(walker, late, n)))])
    matrix = table(
        f"The exact law at t = {t:,}, by a `scipy.sparse` transition matrix.",
        ["γ", "Sparse matrix", "Solver", "Ratio"],
        exact,
    )
    arrays = table(
        f"{n:,} walkers to t = {late:,}, with NumPy moving them all at each step.",
        ["γ", "NumPy", "Sampler", "Ratio"],
        drawn,
    )
    return f"{matrix}\n\n{arrays}"


def cell_updates(walker: Walker, t: int) -> int:
    """The cells that the solver updates, counted by pausing it after every pass."""
    follow, count = kernel.follow, 0

    def counted(*arguments: Any) -> tuple[int, int, float]:
        nonlocal count
        result = follow(*arguments)
        count += kernel.LANES * result[0]
        return result

    with (
        mock.patch.object(schedule, "_BUDGET", 0),
        mock.patch.object(kernel, "follow", counted),
    ):
        kolmogorov.moments(walker, t)
    return count


def stencil(t: int = 3000) -> str:
    cells, passes = 1024, 20_000
    # Aligned as the solver's rows are, and in several places, for some are slower.
    places = [kernel.block(10**4).rows for _ in range(4)]
    for ones in places:
        ones[:] = 1
    calls = [partial(kolmogorov.moments, walker, t) for walker in WALKERS.values()]
    bare = [partial(baselines.bare_stencil, ones, cells, passes) for ones in places]
    times = _by_turns(*calls, *bare, rounds=30)
    limit = cells * passes / min(times[len(calls) :])
    rows = []
    for (gamma, walker), seconds in zip(WALKERS.items(), times, strict=False):
        count = cell_updates(walker, t)
        rate = count / seconds
        share = f"{rate / limit:.0%}"
        rows.append([gamma, figures(count / 1e6), figures(rate / 1e9), share])
    return table(
        f"The solver's cell updates at t = {t:,}; an update is two steps. Its inner "
        f"loop alone, on {cells} cells, makes {figures(limit / 1e9)} × 10⁹ a second.",
        ["γ", "Updates, 10⁶", "10⁹ a second", "Share of the limit"],
        rows,
    )


def threads(t: int = 10**6) -> str:
    rows, n = [], 10_000
    for gamma, walker in WALKERS.items():
        calls = (_sampling(walker, t, n, threads) for threads in (1, 2))
        one, two = _by_turns(*calls, rounds=8, clock=time.perf_counter)
        rows.append([gamma, *_race(one, two)])
    return table(
        f"Wall time of `simulation.sample`, for {n:,} walkers to t = {t:,}. The aim is "
        "1.7×.",
        ["γ", "One thread", "Two threads", "Ratio"],
        rows,
    )


_ALONE = """
from benchmarks.measure import best, peak_bytes
from btrw_helpers import Walker, kolmogorov, simulation, transforms
walker, t = {walker}, 10
{call}
t = {t}
print(best(lambda: {call}, patience=0), peak_bytes())
"""


def _alone(call: str, walker: Walker, t: int) -> str:
    """The time and the peak memory of one call, in a process of its own."""
    script = _ALONE.format(call=call, walker=walker, t=t)
    root = Path(__file__).parent.parent
    output = subprocess.check_output([sys.executable, "-c", script], cwd=root)
    seconds, nbytes = map(float, output.split())
    return f"{duration(seconds)}, {megabytes(nbytes)}"


def scale(factor: int = 10) -> str:
    usual = {
        "kolmogorov.solve(walker, t)": 3000,
        "simulation.sample(walker, t, 1000, 0, threads=1)": 10**6,
        "transforms.moments(walker, t)": 30_000,
    }
    rows = [
        [
            f"`{call.split('(')[0]}`",
            f"{t:,}",
            *(_alone(call, walker, t) for walker in WALKERS.values()),
        ]
        for call, size in usual.items()
        for t in (size, factor * size)
    ]
    return table(
        f"Time and peak memory at the usual size and at {factor} times it. Each is one "
        "call in a new process, Python and numba included. A sample is 1,000 walkers.",
        ["Engine", "t", *(f"γ = {gamma}" for gamma in WALKERS)],
        rows,
    )


SECTIONS: dict[str, Callable[[], str]] = {
    "solver": solver,
    "sampler": sampler,
    "transforms": inversion,
    "googol": googol,
    "alternatives": alternatives,
    "stencil": stencil,
    "threads": threads,
    "scale": scale,
}
