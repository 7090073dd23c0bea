"""How often the record test errs, and what a million fixes cost.

``python -m benchmarks.tracks [WORD ...]`` prints the tables of docs/performance.md,
or the rows whose names or titles hold one of the words.
"""

import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from btrw_helpers import tracks

from .animals import HOME_RANGES, OURS, SPECIAL_START, STATIONARY_STEPS, Walk
from .measure import ROOT, Row, duration, megabytes

GROUPS = {
    "Stationary steps": STATIONARY_STEPS,
    "A home range": HOME_RANGES,
    "Our walkers": OURS,
    "No memory, but a special start": SPECIAL_START,
}
# The tracks in an experiment, and the steps in a track.
SIZES = [(count, steps) for steps in (50, 500) for count in (1, 6, 30, 300)]
SIZES += [(6, 2000)]
# For each number of tracks: experiments, and copies. A large experiment costs most.
EFFORT = {1: (400, 79), 6: (200, 39), 30: (100, 39), 300: (40, 39)}


def experiments(
    walk: Walk, count: int, steps: int, repeats: int, copies: int, seed: int = 0
) -> Iterator[tracks.RecordTest]:
    """The result of each experiment that the test does not refuse as too small."""
    rng = np.random.default_rng([seed, count, steps])
    batch = max(300 // count, 1)  # It is quicker to simulate many animals at once.
    for first in range(0, repeats, batch):
        some = min(batch, repeats - first)
        for x in np.split(walk(some * count, steps, rng), some):
            home = np.zeros(x.shape[2])
            try:
                yield tracks.record_test(x, rng, copies=copies, home=home)
            except ValueError as error:
                if "too few visits" not in str(error):
                    raise


def rejected(
    walk: Walk, count: int, steps: int, repeats: int, copies: int, seed: int = 0
) -> float:
    """The share of experiments with p ≤ 0.05."""
    results = experiments(walk, count, steps, repeats, copies, seed)
    return sum(result.p_value <= 0.05 for result in results) / repeats


def cell(walk: Walk, count: int, steps: int, seed: int) -> str:
    """The percentage rejected and, if it is 10 or more, the percentage undecided."""
    repeats, copies = EFFORT[count]
    results = list(experiments(walk, count, steps, repeats, copies, seed))
    alarms = 100 * sum(result.p_value <= 0.05 for result in results) / repeats
    undecided = 100 * sum(result.undecided for result in results) / repeats
    aside = f" ({undecided:.0f})" if undecided >= 10 else ""
    mostly_refused = len(results) < repeats / 2
    return f"{alarms:.0f}{aside}{'†' if mostly_refused else ''}"


def print_tables(words: list[str]) -> None:
    for title, group in GROUPS.items():
        labels = {name: f"{title}: {name}" for name in group}
        names = [n for n in group if not words or any(w in labels[n] for w in words)]
        if names:
            sizes = " | ".join(f"{count} × {steps}" for count, steps in SIZES)
            print(f"\n| {title} | {sizes} |\n|---|{'--:|' * len(SIZES)}")
        for name in names:
            seed = zlib.crc32(labels[name].encode())  # A row can be run by itself.
            cells = " | ".join(cell(group[name], *size, seed) for size in SIZES)
            print(f"| {name} | {cells} |", flush=True)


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
    names = '"Tadarida teniotis 0","A study of the flights of free-tailed bats"'
    with path.open("w") as file:
        file.write(f"visible,{headings},study-name\n")
        for time, (lon, lat) in zip(times, places, strict=True):
            file.write(f"true,{time},{lon:.7f},{lat:.7f},{names}\n")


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


def rows(repeats: int = 400) -> Iterator[Row]:
    yield cost()
    rates = (
        f"{name}: {rejected(walk, 6, 2000, repeats, copies=399):.0%}"
        for name, walk in OURS.items()
    )
    yield (
        f"`record_test` rejects our walkers (5% level; {repeats} experiments, each of "
        "6 tracks of 2,000 steps)",
        "; ".join(rates),
        "70% or more",
    )


if __name__ == "__main__":
    print_tables(sys.argv[1:])
