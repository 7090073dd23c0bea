"""Drive the two processes for one notebook, keep them within the limits, and restart
one that dies."""

import base64
import json
import secrets
import threading
import time
from concurrent.futures import CancelledError
from dataclasses import dataclass, replace
from typing import Any

from ..handing_out.assignment import Assignment
from .process import Process
from .results import TIMED_OUT, Limits, Outcome, Step
from .script import definitions

_POLL_SECONDS, _GRACE_SECONDS, _SETUP_SECONDS = 0.1, 2.0, 120.0
# A call between the processes takes time that is not the student's. It is given back,
# up to a multiple of the limit, so that an endless loop of calls still ends.
_CALL_SECONDS, _MAX_STRETCH = 0.002, 10
_DIED = "the kernel died"


@dataclass
class Session:
    """The student's process and the tests', for one pass through a notebook."""

    student: Process
    tester: Process
    assignment: Assignment
    limits: Limits
    cancelled: threading.Event
    together: bool = False  # Run the tests in the student's process.

    def begin(self) -> None:
        """Start afresh, with the same files and seed in both processes."""
        start = ("begin", self.assignment.files, secrets.randbits(32))
        if self.student.alive:
            self.student.close()
        self.student.history, self.tester.history = [start], [start]
        for request in [("finish",), *self.tester.history]:
            if self.tester.alive:
                self._execute(self.tester, request, patient=True)

    def run(self, code: str, *, given: bool = False, patient: bool = False) -> Outcome:
        """Run a cell in the student's process."""
        method = "give" if given else "run"
        self._revive(self.student)
        outcome = self._execute(self.student, (method, code), patient)
        # If a cell had to be stopped, only its definitions are safe to run again.
        kept = definitions(code) if outcome.stopped else code
        self.student.history.append((method, kept))
        return outcome

    def test(self, step: Step, *, patient: bool = False) -> Outcome:
        """Run a lecturer's cell for the tests."""
        self._revive(self.student)
        if self.together and step.is_test:
            return self._execute(self.student, ("execute", step.code), patient)
        self._revive(self.tester)
        outcome = self._execute(self.tester, ("run", step), patient)
        if step.is_test or outcome.stopped:
            step = replace(step, code=definitions(step.code))
        self.tester.history.append(("run", step))
        return outcome

    def _revive(self, process: Process) -> None:
        """Start a process if it is not running, and replay what it had been asked. A
        request that kills it again is dropped."""
        while not process.alive:
            process.start()
            for index, request in enumerate(process.history):
                outcome = self._execute(process, request, patient=True)
                if not process.alive:
                    if index == 0:
                        raise RuntimeError(f"Python did not start: {outcome.message}")
                    del process.history[index]
                    break

    def _execute(self, process: Process, request: Any, patient: bool) -> Outcome:
        """Send one request. A ``patient`` one is the lecturer's, and gets longer."""
        seconds = max(self.limits.seconds, _SETUP_SECONDS if patient else 0)
        self._verdict, self._calls, self._busy = "", 0, process
        done = threading.Event()
        watchdog = threading.Thread(target=self._watch, args=(seconds, done))
        watchdog.start()
        try:
            line = process.ask(request)
            while process is self.tester and line.startswith(b"?"):
                line = self._relay(base64.b64decode(line[1:]))
        finally:
            done.set()
            watchdog.join()
        if self.cancelled.is_set():
            raise CancelledError
        try:
            outcome = Outcome(**json.loads(line))
        except (ValueError, TypeError, RecursionError):
            process.kill()
            outcome, self._verdict = Outcome(), self._verdict or _DIED
        if self._verdict:
            outcome.stopped, outcome.error = True, "Stopped"
            outcome.message = self._verdict
        return outcome

    def _relay(self, call: bytes) -> bytes:
        """Pass a test's call to the student, and the reply back, both unread."""
        self._calls, self._busy = self._calls + 1, self.student
        reply = b"" if self._verdict else self.student.ask(("call", call))
        if not reply:
            self._verdict = self._verdict or _DIED
        self._busy = self.tester
        return self.tester.ask(reply)

    def _watch(self, seconds: float, done: threading.Event) -> None:
        """Interrupt what runs too long. Kill what ignores that, or grows too large."""
        start, most = time.monotonic(), self.limits.megabytes
        while not done.wait(_POLL_SECONDS):
            allowed = min(seconds + self._calls * _CALL_SECONDS, seconds * _MAX_STRETCH)
            late = time.monotonic() - start - allowed
            for process in (self.student, self.tester):
                if process.alive and process.exceeds(most):
                    self._verdict = f"ran out of memory (over {most:g} MB)"
                    process.kill()
            if late > 0 and not self._verdict:
                self._verdict = f"{TIMED_OUT} (over {seconds:g} s)"
                self.student.interrupt()
            if late > _GRACE_SECONDS or self.cancelled.is_set():
                self._busy.kill()
