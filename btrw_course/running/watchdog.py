"""Stop a kernel that takes too long or grows too large, with all that it started."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from .results import TIMED_OUT, Limits

__all__ = ["TIMED_OUT", "Limits", "Watchdog"]

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0


class Watchdog:
    """Watches one kernel. ``verdict`` says why it stopped the last cell, if it did.

    nbgrader's own timeout only interrupts, which a bare ``except`` or a compiled loop
    ignores; every later cell would then time out behind it.
    """

    def __init__(self, pid: int, cancelled: threading.Event) -> None:
        self.kernel = psutil.Process(pid)
        self.family = {self.kernel}
        self.cancelled = cancelled
        self.verdict = ""
        self.killed = False

    @contextmanager
    def watching(self, limits: Limits) -> Iterator[None]:
        self.verdict = ""
        done = threading.Event()
        thread = threading.Thread(target=self._watch, args=(limits, done))
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def kill(self) -> None:
        self.killed = True
        self._count_family()
        for process in self.family:
            with suppress(psutil.Error):
                process.kill()

    def _watch(self, limits: Limits, done: threading.Event) -> None:
        deadline = time.monotonic() + limits.seconds
        while not self.killed and not done.wait(_POLL_SECONDS):
            late = time.monotonic() - deadline
            if self._megabytes() > limits.megabytes:
                self.verdict = f"ran out of memory (over {limits.megabytes:g} MB)"
                self.kill()
            elif self.cancelled.is_set() or late > _GRACE_SECONDS:
                self.verdict = f"{TIMED_OUT} (over {limits.seconds:g} s)"
                self.kill()
            elif late > 0 and not self.verdict:
                self.verdict = f"{TIMED_OUT} (over {limits.seconds:g} s)"
                # Windows has no such signal, so there the kernel is always killed.
                with suppress(psutil.Error, ValueError):
                    self.kernel.send_signal(signal.SIGINT)

    def _count_family(self) -> None:
        # Remembered, because a child is no longer the kernel's once its parent dies.
        with suppress(psutil.Error):
            self.family.update(self.kernel.children(recursive=True))

    def _megabytes(self) -> float:
        self._count_family()
        self.family = {process for process in self.family if process.is_running()}
        total = 0
        for process in self.family:
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 1e6
