"""Time the live explorers. This runs in a notebook's kernel, after its last cell."""

import itertools
import json
import time
from collections.abc import Iterable

import numpy as np

from btrw_helpers.explorer._live import LiveExplorer

from .measure import peak_bytes


def describe(widgets: Iterable[object]) -> str:
    """The peak memory so far, and each explorer's update times, as JSON."""
    peak = peak_bytes()
    live = [widget for widget in widgets if isinstance(widget, LiveExplorer)]
    return json.dumps({"peak": peak, "explorers": list(map(_sweep, live))})


def _sweep(explorer: LiveExplorer) -> list[float]:
    """Visit a grid of settings that includes every corner. Opening was the warm-up."""
    controls = list(explorer.inputs.values())
    count = 12 if len(controls) == 1 else 4
    grids = [
        np.unique(np.linspace(0, len(c.options) - 1, count).round())
        .astype(int)
        .tolist()
        for c in controls
    ]
    seconds = []
    for setting in itertools.product(*grids):
        for control, index in zip(controls, setting, strict=True):
            if control.index != index:
                start = time.perf_counter()
                control.index = index
                seconds.append(time.perf_counter() - start)
                if explorer.error.value:
                    raise RuntimeError(explorer.error.value)
    return seconds
