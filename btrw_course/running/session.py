"""Run cells one at a time with nbgrader's executor, and outlive a dead kernel."""

import ast
import logging
import os
import re
import subprocess
import tempfile
import threading
from concurrent.futures import CancelledError
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbgrader.preprocessors import Execute

from ..collecting.notebooks import pictures
from . import kernel, leniency
from .watchdog import Limits, Watchdog

__all__ = ["Outcome", "Session", "definitions"]

_ENVIRONMENT = {
    "NBGRADER_EXECUTION": "autograde",
    "BTRW_PROGRESS": "0",
    "PYTHONUTF8": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    # A stray "%pip install" should not fetch packages into the lecturer's Python.
    "PIP_NO_INDEX": "1",
    # One core each, so that no student's time depends on a neighbour's code.
    "NUMBA_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
_QUIET = logging.Logger(__name__, level=logging.CRITICAL)
_COLOURS = re.compile(r"\x1b\[[\d;]*m")


@dataclass
class Outcome:
    """What running a cell gave. ``verdict`` holds the outputs that nbgrader scores."""

    text: str = ""
    pictures: list[str] = field(default_factory=list)
    verdict: list[NotebookNode] = field(default_factory=list)
    error: str = ""
    message: str = ""
    line: int = 0
    stopped: bool = False
    flooded: bool = False
    # Each statement that failed and was passed over: its text, error and message.
    skipped: list[list[str]] = field(default_factory=list)

    @property
    def errors(self) -> list[str]:
        return [error for _, error, _ in self.skipped] + [self.error] * bool(self.error)


class Session:
    """One student's kernel, in a scratch folder that holds the assignment's files."""

    def __init__(
        self, files: dict[Path, bytes], limits: Limits, cancelled: threading.Event
    ) -> None:
        self.files, self.limits, self.cancelled = files, limits, cancelled
        self._history: list[tuple[str, float]] = []
        self._running = ExitStack()
        self._alive = False

    def __enter__(self) -> Self:
        self._scratch = tempfile.TemporaryDirectory("", "btrw", None, True)
        self._folder = Path(self._scratch.name)
        (self._folder / "work").mkdir()
        for path, data in self.files.items():
            (self._folder / "work" / path).parent.mkdir(parents=True, exist_ok=True)
            (self._folder / "work" / path).write_bytes(data)
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()
        self._scratch.cleanup()

    def run(
        self, code: str, *, seconds: float | None = None, is_test: bool = False
    ) -> Outcome:
        """Run a cell, in a new kernel brought up to date if the last one has gone."""
        while not self._alive:
            self._start()
            for index, (earlier, limit) in enumerate(self._history):
                self._execute(earlier, limit)
                if not self._alive:
                    del self._history[index]
                    break
        seconds = seconds or self.limits.seconds
        outcome = self._execute(code, seconds)
        # Of a test only what it defines matters later; of a runaway, only that is safe.
        brief = is_test or outcome.stopped
        kept = definitions(code) + leniency.MARK if brief else code
        self._history.append((kept, seconds))
        return outcome

    def forget(self) -> None:
        """Run the next cell in a new kernel, in which nothing has been run."""
        self._history, self._alive = [], False

    def _start(self) -> None:
        self._running.close()
        # With no folders to search, "python3" is the Python that runs this program.
        specs = KernelSpecManager(kernel_dirs=[])
        manager = AsyncKernelManager(kernel_spec_manager=specs, log=_QUIET)
        manager.connection_file = str(self._folder / "kernel.json")
        # Kernels that start together can race for a port, but not for a socket file.
        if os.name == "posix" and len(os.fsencode(self._folder)) < 90:
            manager.transport, manager.ip = "ipc", str(self._folder / "ipc")
        self._executor = Execute(
            timeout=None,
            iopub_timeout=10**6,
            startup_timeout=180,
            store_widget_state=False,
            shutdown_kernel="immediate",
            extra_arguments=[
                f"--ext={kernel.__name__}",
                "--InteractiveShell.cache_size=0",
            ],
            log=_QUIET,
        )
        # With no handler, an Output widget lets what it holds through as plain output.
        self._executor.comm_open_handlers = {}
        self._executor.km, self._executor.nb = manager, new_notebook()
        self._running.enter_context(
            self._executor.setup_kernel(
                cleanup_kc=True,
                cwd=str(self._folder / "work"),
                env=os.environ | _ENVIRONMENT | {"IPYTHONDIR": str(self._folder)},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        )
        provisioner: Any = manager.provisioner
        # The whole process group, even if the kernel itself has already died.
        self._running.callback(run_sync(provisioner.kill))
        self._watchdog = Watchdog(provisioner.pid, self.cancelled)
        self._running.callback(self._watchdog.kill)
        self._alive = True

    def _execute(self, code: str, seconds: float) -> Outcome:
        cell = new_code_cell(code)
        self._executor.nb.cells = [cell]
        with self._watchdog.watching(Limits(seconds, self.limits.megabytes)):
            try:
                self._executor.execute_cell(cell, 0)
                outcome = _summarise(cell.outputs)
            except Exception:  # The kernel died, or sent what no notebook could hold.
                self._alive, outcome = False, Outcome()
        if self.cancelled.is_set():
            raise CancelledError
        self._alive &= not self._watchdog.killed
        if self._watchdog.verdict or not self._alive:
            outcome.stopped, outcome.error = True, "Stopped"
            outcome.message = self._watchdog.verdict or "the kernel died"
            outcome.verdict = [new_output("error", ename="", evalue="", traceback=[])]
        return outcome


def _summarise(outputs: list[NotebookNode]) -> Outcome:
    outcome = Outcome()
    for output in outputs:
        if output.output_type == "stream":
            # nbgrader would give nothing for a test during which a warning appeared.
            outcome.text += output.text
        elif output.output_type == "error":
            outcome.verdict.insert(0, output)
            outcome.error = output.ename[:60]
            outcome.message = f"{outcome.error}: {output.evalue[:1000]}".rstrip(": ")
            trace = _COLOURS.sub("", "\n".join(output.traceback))
            line = re.search(r"^ *Cell In ?\[\d+\], line (\d+)", trace, re.MULTILINE)
            outcome.line = int(line[1]) if line else 0
        elif leniency.REPORT in output.data:
            outcome.skipped.append(output.data[leniency.REPORT])
        elif found := pictures(output.data):
            outcome.pictures += found
        else:
            outcome.verdict += (
                [output] if output.output_type == "execute_result" else []
            )
            text = output.data.get("text/html") if _is_opaque(output) else None
            outcome.text += (text or output.data.get("text/plain", "")) + "\n"
    outcome.flooded = kernel.CUT in outcome.text
    if len(outcome.text) > 2 * kernel.MAX_CHARACTERS:
        outcome.text = outcome.text[: kernel.MAX_CHARACTERS] + kernel.CUT
    outcome.text = _COLOURS.sub("", outcome.text).rstrip()
    return outcome


def _is_opaque(output: NotebookNode) -> bool:
    return bool(output.data.get("text/plain", "").startswith("<IPython."))


def definitions(code: str) -> str:
    """A cell's imports, functions, classes and plain constants, without the rest."""
    try:
        statements = ast.parse(re.sub(r"(?m)^[%!].*", "", code)).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ""
    kinds = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef)
    return "\n".join(
        ast.unparse(statement)
        for statement in statements
        if isinstance(statement, kinds)
        or (isinstance(statement, ast.Assign) and _is_constant(statement.value))
    )


def _is_constant(value: ast.expr) -> bool:
    simple = (ast.Constant, ast.Tuple, ast.List, ast.UnaryOp, ast.USub, ast.Load)
    return isinstance(value, ast.Lambda) or all(
        isinstance(node, simple) for node in ast.walk(value)
    )
