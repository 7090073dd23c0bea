"""Clocks, memory and tables, for every section."""

import math
import os
import platform
import re
import resource
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# What was measured, the figure, and the aim if there is one.
Row = tuple[str, str, str]


def best(
    call: Callable[[], object],
    patience: float = 0.5,
    clock: Callable[[], float] = time.process_time,
) -> float:
    """The seconds of the fastest run, among as many as start within ``patience``."""
    runs: list[float] = []
    while not runs or sum(runs) < patience:
        start = clock()
        call()
        runs.append(clock() - start)
    return min(runs)


def peak_bytes() -> int:
    """The most memory that this process has held."""
    # On Linux, getrusage also counts what the parent held when it started us.
    if peak := _field("/proc/self/status", "VmHWM"):
        return 1024 * int(peak.split()[0])
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def hardware() -> str:
    """The machine and the software, in a sentence."""
    processor = _field("/proc/cpuinfo", "model name") or platform.machine()
    flags = (_field("/proc/cpuinfo", "flags") or "").split()
    vectors = ""
    if "avx512f" in flags:
        vectors = " with AVX-512"
    elif "avx2" in flags:
        vectors = " with AVX2"
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "numba", "scipy"))
    return (
        f"Hardware: {processor}{vectors}, {os.cpu_count()} cores, "
        f"{memory / 1e9:.0f} GB. {platform.system()}, "
        f"Python {platform.python_version()}, {packages}."
    )


def _field(path: str, name: str) -> str | None:
    text = Path(path).read_text() if Path(path).exists() else ""
    found = re.search(rf"^{name}\s*:\s*(.*)$", text, re.MULTILINE)
    return found[1] if found else None


def figures(value: float) -> str:
    """Three significant figures, with no exponent."""
    value = float(f"{value:.3g}")
    return f"{value:,.{max(2 - math.floor(math.log10(value or 1)), 0)}f}"


def duration(seconds: float) -> str:
    """A time, in a unit that suits it."""
    for unit, length in (("s", 1), ("ms", 1e-3)):
        if seconds >= length:
            return f"{figures(seconds / length)} {unit}"
    return f"{figures(seconds / 1e-6)} µs"


def megabytes(nbytes: float) -> str:
    return f"{nbytes / 1e6:.0f} MB"
