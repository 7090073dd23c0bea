"""How often the record test errs, and what a million fixes cost."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import signal

from btrw_helpers import Walker, simulation, tracks
from btrw_helpers._checks import Floats

from .measure import ROOT, Row, duration, megabytes

TRACKS, STEPS = 6, 2000
Walk = Callable[[Generator], Floats]


def _summed(steps: Floats) -> Floats:
    return np.insert(steps.cumsum(axis=0), 0, 0, axis=0)


def repeating(chance: float, rng: Generator) -> Floats:
    return _summed(np.where(rng.random(STEPS) < chance, 1.0, -1.0).cumprod())


def turning(rng: Generator) -> Floats:
    heading = rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.6, STEPS).cumsum()
    return _summed(np.column_stack([np.cos(heading), np.sin(heading)]))


def gappy(rng: Generator) -> Floats:
    x = turning(rng)
    x[np.repeat(rng.random(STEPS // 10 + 1) < 0.2, 10)[: STEPS + 1]] = np.nan
    return x


def drifting(rng: Generator) -> Floats:
    return _summed(rng.normal([0.1, 0], 1, (STEPS, 2)))


def pulled_home(rng: Generator) -> Floats:
    kicks = np.insert(rng.normal(size=(STEPS, 2)), 0, 0, axis=0)
    return signal.lfilter([1], [1, -0.98], kicks, axis=0)


def levy(beta: float, rng: Generator) -> Floats:
    runs = np.minimum((1 - rng.random(STEPS)) ** (-1 / beta), STEPS).astype(int)
    return _summed(np.repeat(rng.choice([-1.0, 1.0], STEPS), runs)[:STEPS])


def fractional(hurst: float, rng: Generator) -> Floats:
    """Exact, by setting the steps' covariance in a circulant matrix."""
    k, power = np.arange(STEPS + 1.0), 2 * hurst
    covariance = ((k + 1) ** power - 2 * k**power + abs(k - 1) ** power) / 2
    spectrum = np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    noise = np.fft.rfft(rng.normal(size=2 * STEPS))
    return _summed(np.fft.irfft(np.sqrt(spectrum) * noise)[:STEPS])


def commuting(rng: Generator) -> Floats:
    steps = rng.normal(size=(STEPS, 2))
    steps[:100, 0] += 1
    return _summed(steps)


def ours(gamma: float, rng: Generator) -> Floats:
    return simulation.paths(Walker(gamma), STEPS, rng=rng).x[0].astype(float)


WITHOUT_MEMORY: dict[str, Walk] = {
    "fair": partial(repeating, 0.5),
    "line, repeats his step with chance 0.8": partial(repeating, 0.8),
    "plane, turning angles of spread 0.6": turning,
    "the same, with a fifth of the fixes lost": gappy,
    "plane, drift 0.1 a step": drifting,
    "plane, pulled home by 2% a step": pulled_home,
    "Lévy walk, β = 5/3": partial(levy, 5 / 3),
    "Lévy walk, β = 1.4": partial(levy, 1.4),
    "fractional Brownian, H = 0.7": partial(fractional, 0.7),
    "fractional Brownian, H = 0.3": partial(fractional, 0.3),
}
OURS: dict[str, Walk] = {
    "γ = 0.25": partial(ours, 0.25),
    "γ = −0.2": partial(ours, -0.2),
    "γ = −0.5": partial(ours, -0.5),
}
COMMUTER: dict[str, Walk] = {"commutes for 100 steps, then diffuses": commuting}


def rejected(walk: Walk, experiments: int, copies: int = 399) -> tuple[float, float]:
    """The shares of experiments that the coin and the shifted copies reject at 5%."""
    rng, coin, shifted = np.random.default_rng(1), 0, 0
    for _ in range(experiments):
        found = tracks.record_test(
            [walk(rng) for _ in range(TRACKS)], rng, copies=copies
        )
        coin += abs(2 * found.share - 1) * found.trials**0.5 > 1.96
        shifted += found.p_value <= 0.05
    return coin / experiments, shifted / experiments


_TIMED = """
import sys, time
from benchmarks.measure import peak_bytes
from btrw_helpers import tracks
start = time.process_time()
found = tracks.read(sys.argv[1])
middle = time.process_time()
tracks.record_test(found, rng=1)
print(middle - start, time.process_time() - middle, peak_bytes())
"""


def _write_export(path: Path, fixes: int) -> None:
    times = np.datetime64("2024-01-01T00:00:00.000") + 30_000 * np.arange(fixes)
    places = 40 + np.random.default_rng(1).normal(0, 1e-4, (fixes, 2)).cumsum(axis=0)
    headings = "timestamp,location-long,location-lat,individual-local-identifier"
    with path.open("w") as file:
        file.write(f"visible,{headings}\n")
        for time, (lon, lat) in zip(times, places, strict=True):
            file.write(f'true,{time},{lon:.7f},{lat:.7f},"Tadarida teniotis 0"\n')


def cost(fixes: int = 1_000_000) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        _write_export(path := Path(folder, "export.csv"), fixes)
        output = subprocess.check_output([sys.executable, "-c", _TIMED, path], cwd=ROOT)
    read, test, peak = map(float, output.split())
    return (
        f"{fixes:,} fixes in Movebank's columns: `read`, `record_test`, peak memory",
        f"{duration(read)}, {duration(test)}, {megabytes(peak)}",
        "seconds, and 450 MB",
    )


def rows(experiments: int = 400) -> Iterator[Row]:
    yield cost()
    for walks, what, aim in (
        (WITHOUT_MEMORY, "walks with stationary steps", "about 10% or less"),
        (OURS, "our walkers", "70% or more"),
        (COMMUTER, "a walk with no memory, but a special start", ""),
    ):
        rates = (
            f"{name}: {rejected(walk, experiments)[1]:.1%}"
            for name, walk in walks.items()
        )
        yield (
            f"`record_test` rejects {what} (5% level; {experiments} experiments, "
            f"each of {TRACKS} tracks of {STEPS:,} steps)",
            "; ".join(rates),
            aim,
        )
