"""Refuse work that is too large, and show the progress of work that is long."""

import io
import os
import sys
from typing import Any

from tqdm import tqdm

# Binder guarantees 450 MB and allows 2 GB. It ends a session after ten idle minutes.
MAX_BYTES = 1e9
MAX_SECONDS = 600.0


def refuse_if_large(
    what: str, *, seconds: float, nbytes: float, instead: str, force: bool
) -> None:
    """Raise ValueError if the estimated cost of ``what`` is over a limit."""
    if force:
        return
    costs = []
    if nbytes > MAX_BYTES:
        size = _rounded(nbytes / 1e9)
        costs.append(f"need about {size} GB (the limit is {MAX_BYTES / 1e9:g} GB)")
    if seconds > MAX_SECONDS:
        costs.append(
            f"take about {_duration(seconds)} (the limit is {_duration(MAX_SECONDS)})"
        )
    if costs:
        raise ValueError(
            f"{what} would {' and '.join(costs)}. {instead} To insist, pass force=True."
        )


def _rounded(value: float) -> str:
    """Three digits, written as 16,000 and not as 1.6e+04."""
    return f"{float(f'{value:.3g}'):,.9g}"


def _duration(seconds: float) -> str:
    for unit, length in (("years", 3.156e7), ("days", 86400), ("hours", 3600)):
        if seconds >= 2 * length:
            return f"{_rounded(seconds / length)} {unit}"
    return f"{seconds / 60:.0f} minutes"


class _CellLine(io.StringIO):
    """A line under a notebook's cell. On stderr, a bar would leave an empty red box."""

    handle: Any = None

    def write(self, text: str) -> int:
        from IPython.display import display

        line = text.strip()
        if line and not self.handle:
            # nbval compares what is first displayed, and passes over the updates.
            self.handle = display({}, raw=True, display_id=True)
        if text and self.handle:
            self.handle.update({"text/plain": line} if line else {}, raw=True)
        return len(text)


def progress(total: float, label: str) -> "tqdm[Any]":
    """A bar that appears after two seconds, in a notebook or a terminal.

    ``BTRW_PROGRESS=0`` turns it off, and ``BTRW_PROGRESS=1`` sends it to a log too.
    """
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    watched = in_notebook or bool(sys.stderr and sys.stderr.isatty())
    wanted = {"0": False, "1": True}.get(os.environ.get("BTRW_PROGRESS", ""), watched)
    return tqdm(
        total=total,
        desc=label,
        file=_CellLine() if in_notebook else None,
        delay=2,
        leave=False,
        disable=not wanted,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
    )
