"""A Python process that answers requests, with all that it starts."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from typing import Any

import psutil

from .confinement import confined
from .results import REPLY

_MAX_REPLY_BYTES = 500_000_000
# Loading modules makes no garbage, so the collector waits until they are in.
_START = "import gc; gc.disable(); import {module} as m; m.{side}().serve({imports!r})"
_ENVIRONMENT = {
    "NBGRADER_EXECUTION": "autograde",
    "BTRW_PROGRESS": "0",
    "PYTHONUTF8": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    # A stray "%pip install" should not fetch packages into the lecturer's Python.
    "PIP_NO_INDEX": "1",
    # One core each, so that a student's time depends little on a neighbour's code.
    # numba is not limited, since it would then refuse a call to set_num_threads.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class Process:
    """``side`` is "Student" or "Tester". It begins by running the ``imports``.

    ``history`` has the requests to replay after a crash.
    """

    def __init__(self, side: str, imports: list[str], *, confine: bool) -> None:
        self.side, self.confine, self.alive = side, confine, False
        self._imports, self._is_warm = imports, False
        self.history: list[tuple[Any, ...]] = []
        self._family: set[psutil.Process] = set()
        self.folder = ""
        self._running = ExitStack()

    def start(self) -> None:
        """Begin with a process that has not been asked anything."""
        if not self._is_warm:
            self.warm_up()
        self._is_warm, self.alive = False, True

    def warm_up(self) -> None:
        """Launch Python now, so that its modules are loaded by the time of `start`."""
        self.close()
        scratch = tempfile.TemporaryDirectory(prefix="btrw", ignore_cleanup_errors=True)
        folder = self.folder = self._running.enter_context(scratch)
        command, inherited = (
            confined(folder) if self.confine else ([], dict(os.environ))
        )
        code = _START.format(
            module=f"{__package__}.{self.side.lower()}",
            side=self.side,
            imports=self._imports,
        )
        self._child = subprocess.Popen(
            [*command, sys.executable, "-P", "-c", code],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=folder,
            env=inherited | _ENVIRONMENT | {"TMPDIR": folder, "IPYTHONDIR": folder},
            start_new_session=True,
        )
        self._running.enter_context(suppress(OSError))  # Closing may flush a request.
        self._running.enter_context(self._child)
        self._running.callback(self.kill)
        self._family, self._is_warm = {psutil.Process(self._child.pid)}, True

    def ask(self, request: Any) -> bytes:
        """One line in reply, or nothing if the process has gone."""
        assert self._child.stdin and self._child.stdout
        with suppress(OSError):
            self._child.stdin.write(pickle.dumps(request))
            self._child.stdin.flush()
            replies = self._child.stdout
            while (line := replies.readline(_MAX_REPLY_BYTES)).endswith(b"\n"):
                if line.startswith(REPLY):
                    return line.removeprefix(REPLY)
        self.kill()
        return b""

    def exceeds(self, megabytes: float) -> bool:
        """Whether it and its children use more memory than this. The exact count, which
        takes shared pages once, is slow, so it only confirms the quick one."""
        return all(self._bytes(exact) > megabytes * 1e6 for exact in (False, True))

    def interrupt(self) -> None:
        for process in self._members():
            with suppress(psutil.Error, ValueError):  # Windows has no such signal.
                if process.name() != "bwrap":
                    process.send_signal(signal.SIGINT)

    def kill(self) -> None:
        self.alive = False
        for process in self._members():
            with suppress(psutil.Error):
                process.kill()
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._child.pid, signal.SIGKILL)

    def close(self) -> None:
        self._is_warm = False
        self._running.close()

    def _members(self) -> set[psutil.Process]:
        # Remembered, because a child is no longer ours once its parent dies.
        with suppress(psutil.Error):
            children = psutil.Process(self._child.pid).children(recursive=True)
            self._family = {p for p in (*self._family, *children) if p.is_running()}
        return self._family

    def _bytes(self, exact: bool) -> int:
        total = 0
        for process in self._members():
            size = 0
            with suppress(psutil.Error):  # macOS may give the first figure only.
                size = process.memory_info().rss
                if exact:
                    memory = process.memory_full_info()
                    size = getattr(memory, "pss", memory.uss)
            total += size
        return total
