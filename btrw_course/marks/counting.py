"""Choose the attempt that counts for each sender, with notes on the others."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..handing_out.assignment import Assignment
from ..state.attempts import in_order, latest_work
from ..state.values import Attempt, State

__all__ = ["Counted", "counted_attempts"]

_NO_WORK = Attempt(notes=["not graded: this folder has no work of theirs"])


@dataclass(frozen=True)
class Counted:
    """The attempt that counts for a sender. ``index`` is None if they have none."""

    sender: str
    index: int | None
    # Notes for the student, and for the lecturer alone.
    notes: list[str] = field(default_factory=list)
    private: list[str] = field(default_factory=list)
    # Whether this run's export has another attempt of theirs, which does not count.
    is_passed_over: bool = False
    # Whether this run's export brought it, in the place of earlier work.
    is_replacement: bool = False

    def attempt(self, state: State) -> Attempt:
        return (
            _NO_WORK if self.index is None else state.attempts[self.sender][self.index]
        )


def counted_attempts(
    state: State, before: State, exported: Mapping[str, int], assignment: Assignment
) -> dict[str, Counted]:
    """The latest attempt with answers counts, unless marks.csv chooses another.

    ``before`` is the state before this run, and ``exported`` has the index of each
    attempt that is in this run's export.
    """
    names = state.names
    was_latest = {names.get(s, s): latest_work(a) for s, a in before.attempts.items()}
    counted = {}
    for sender, members in state.senders.items():
        attempts = state.attempts.get(sender, [])
        if not attempts:
            counted[sender] = Counted(sender, None)
            continue
        index = latest = latest_work(attempts)
        notes, private = [], []
        rows = (
            state.mark(holder, "attempt").entry.value for holder in (sender, *members)
        )
        chosen = next(filter(None, rows), None)
        if chosen and "attempt" not in assignment.questions:
            index = int(chosen) - 1
            private.append(
                f"attempt {index + 1} of {len(attempts)} counts, by marks.csv"
            )
        else:
            notes = _on_later_attempt(attempts, index)
            if attempts[1:]:
                private.append(f"attempt {index + 1} of {len(attempts)} counts")
        is_passed_over = exported.get(sender, index) != index
        if is_passed_over:
            private.append(
                f"attempt {exported[sender] + 1}, in this export, was passed over"
            )
        elif exported and sender not in exported:
            kept = "work" if attempts[index].cells else "result"
            private.append(f"{kept} kept from an earlier run: not in this export")
        is_replacement = index == latest and was_latest.get(sender, index) != index
        counted[sender] = Counted(
            sender, index, notes, private, is_passed_over, is_replacement
        )
    return counted


def _on_later_attempt(attempts: list[Attempt], index: int) -> list[str]:
    """A note, if the very latest attempt is not the one that counts."""
    last = in_order(attempts)[-1]
    if last == index or attempts[last].has_answers:
        return []
    why = f"{attempts[last].upload} has no answers"
    if not attempts[last].version:
        why = "; ".join(attempts[last].notes).removeprefix("not graded: ")
    return [f"graded an earlier attempt, since in the latest {why}"]
