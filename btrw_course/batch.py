"""Run whatever work has no result under the present tests."""

import sys
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass

from .collecting.choosing import Submission, choose
from .collecting.files import File
from .collecting.platforms import Student
from .handing_out.assignment import Assignment, digest
from .marks.settings import Settings
from .marks.store import Record, Store
from .running.results import REVISION, Limits, Result
from .running.runner import Runner
from .sheets.cells import number

__all__ = ["Batch", "Outcome"]


@dataclass(frozen=True)
class Outcome:
    """A student's record; why it does not count, and why it is not new, if either."""

    record: Record
    outdated: str = ""
    remark: str = ""


class Batch:
    """The export's work, and the work that earlier exports left in the folder."""

    def __init__(
        self,
        assignment: Assignment,
        others: list[Assignment],
        export: dict[str, Student],
        store: Store,
        confine: bool,
    ) -> None:
        self.assignment, self.others, self.export = assignment, others, export
        self.store, self.confine = store, confine
        self.conditions = self._conditions(store.settings)
        self.unconfined = ""
        # Whose work was run again with another outcome: "Ann (40, now 34)".
        self.changed: list[str] = []
        self._done: set[str] = set()
        self._stopping = threading.Event()

    def _conditions(self, settings: Settings) -> str:
        return digest(self.assignment.fingerprint, (settings.timeout, settings.memory))

    def run(self, jobs: int) -> None:
        settings = self.store.settings
        limits = Limits(settings.timeout, settings.memory)
        with Runner(self.assignment, limits, confine=self.confine) as runner:
            # Threads are enough, for the work is done in other processes.
            pool = ThreadPoolExecutor(jobs)
            try:
                senders = self.store.senders
                futures = [pool.submit(self._grade, s, runner) for s in senders]
                for done, future in enumerate(as_completed(futures), start=1):
                    line = f"[{done}/{len(senders)}] {future.result()}"
                    # A file's name could hold codes that a terminal would obey.
                    line = "".join(filter(str.isprintable, line))
                    print(line, file=sys.stderr, flush=True)
            finally:
                self._stopping.set()
                runner.cancel()
                pool.shutdown(cancel_futures=True)

    def outcome(self, sender: str) -> Outcome:
        record, outdated = self.store.record(sender), ""
        if sender not in self._done:
            why = outdated = "grading was interrupted"
            if sender not in self.export and record.conditions == self.conditions:
                outdated = ""
        elif sender not in self.export:
            why = "not in this export"
            # Only a folder of format 1 or 2 has results without the work.
            current = (self.conditions, self._conditions(Settings()))
            if record.result and record.conditions not in current:
                outdated = (
                    "the tests or limits have changed since this was run: "
                    "grade the export that has it"
                )
        else:
            return Outcome(record)
        kept = f"{'work' if record.cells else 'result'} kept from an earlier run"
        return Outcome(
            record, outdated, f"{kept if record.version else 'not graded'}: {why}"
        )

    def _grade(self, sender: str, runner: Runner) -> str:
        old = record = self.store.record(sender)
        try:
            if theirs := self.export.get(sender):
                record = Record(notes=list(theirs.notes))
                work = choose(theirs.files, self.assignment, self.others)
                self._note_attempt(sender, work)
                content = [(c.code, c.source, c.attachments) for c in work.cells]
                notes = work.notes + theirs.notes
                record = Record(digest(content), notes=notes, cells=work.cells)
            elif old.cells:
                notes = [
                    note for note in old.notes if not note.startswith("not graded")
                ]
                record = Record(old.version, notes=notes, cells=old.cells)
            if record.cells:
                record.conditions, record.confine = self.conditions, self.confine
                record.result, record.revision = self._result(record, old, runner)
        except Exception as error:
            if self._stopping.is_set():
                raise CancelledError from error
            # No submission may stop the batch. The next run tries this one again.
            record.notes.insert(0, f"not graded: {error or type(error).__name__}")
        if record != old:
            self.store.keep(sender, record)
        self._done.add(sender)
        if not record.result:
            return f"{sender}: {(record.notes or ['not graded'])[0]}"
        most = sum(test.points or 0 for test in self.assignment.having("test"))
        earned = sum(record.result.scores.values())
        before = sum(old.result.scores.values()) if old.result else earned
        if old.version == record.version and before != earned:
            self.changed.append(f"{sender} ({number(before)}, now {number(earned)})")
        return f"{sender}: {number(earned)} of {number(most)} from the tests"

    def _result(self, new: Record, old: Record, runner: Runner) -> tuple[Result, int]:
        """A result, stored or new, and the revision of the grader that gave it."""
        same = (new.version, new.conditions, new.confine)
        if not old.result or same != (old.version, old.conditions, old.confine):
            return self._mark(new, runner), REVISION
        if old.revision < REVISION:
            with suppress(Exception):  # The stored result stands until a run succeeds.
                result = self._mark(new, runner)
                if gain := sum(result.scores.values()) - sum(
                    old.result.scores.values()
                ):
                    result.notes.append(
                        f"{'gained' if gain > 0 else 'lost'} {number(abs(gain))} marks "
                        "from a mended grader"
                    )
                return result, REVISION
        return old.result, old.revision

    def _mark(self, record: Record, runner: Runner) -> Result:
        self.unconfined = runner.unconfined
        return runner.mark(record.cells)

    def _note_attempt(self, sender: str, work: Submission) -> None:
        files = self.export[sender].files
        file = work.file or max(files, key=lambda f: f.attempt, default=File(("",)))
        person = self.store.people[sender]
        person.graded = "/".join(file.parts) if work.file else ""
        person.sent = file.sent.isoformat(" ") if file.sent else ""
        person.late, person.prefix = file.late, file.prefix
        person.upload = next((f.name for f in files if f.prefix == file.prefix), "")
        if person.prefix and not person.prefix.endswith(("/", "_", " ")):
            person.prefix += "_"
