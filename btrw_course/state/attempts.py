"""Add an export's attempts to those already known, and work out which one counts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..collecting.choosing import Submission, choose
from ..collecting.files import File
from ..collecting.platforms import Sender, position
from ..handing_out.assignment import Assignment, digest
from .answers import fingerprint, is_same
from .values import Attempt, State

__all__ = ["add_attempts", "in_order", "latest_work", "read_attempt"]


def read_attempt(
    sender: Sender, assignment: Assignment, others: list[Assignment]
) -> Attempt:
    """A sender's best notebook in an export, or else the reason that there is none."""
    try:
        work = choose(sender.files, assignment, others)
    except Exception as error:  # No submission may stop the others from being graded.
        work = Submission(notes=[f"not graded: {str(error) or type(error).__name__}"])
    file = work.file or max(sender.files, key=lambda f: f.attempt, default=File(("",)))
    prefix = file.prefix
    if prefix and not prefix.endswith(("/", "_", " ")):
        prefix += "_"
    content = [(cell.code, cell.source, cell.attachments) for cell in work.cells]
    # The files as they were uploaded. The dates inside a student's zip are their own.
    uploads = [f for f in sender.files if f.prefix == file.prefix]
    dates = []
    if sender.key.startswith("Moodle"):
        dates = [list(f.modified) for f in uploads if f.zipped and f.opener]
    return Attempt(
        version=digest(content) if content else "",
        cells=work.cells,
        notes=work.notes + sender.notes,
        has_answers=work.has_answers,
        path="/".join(file.parts) if work.file else "",
        upload=uploads[0].name if uploads else "",
        prefix=prefix,
        sent=file.sent.isoformat(" ") if file.sent else "",
        flagged_late=file.late,
        order=position(file),
        uploaded=max(dates, default=[]),
    )


def add_attempts(
    state: State, export: Mapping[str, Attempt]
) -> tuple[State, dict[str, int]]:
    """The state with an export's attempts in it, and the index of each in its list.

    An attempt that is there already keeps its place, so work that has been replaced
    does not become the latest when its export is given again.
    """
    attempts, places = dict(state.attempts), {}
    for sender, new in export.items():
        own = list(attempts.get(sender, []))
        place = next((i for i, old in enumerate(own) if _is_repeat(old, new)), len(own))
        if place == len(own):
            own.append(replace(new, was_replaced=_was_shown(state, sender, new)))
        else:
            old = own[place]
            # A student may upload an earlier notebook again, in place of a later one.
            uploaded = max(old.uploaded, new.uploaded)
            if old.order and not new.order:  # A copy, without the platform's name.
                new = old
            own[place] = replace(
                new,
                uploaded=uploaded,
                was_replaced=old.was_replaced,
                timings=old.timings,
                run=old.run,
            )
        attempts[sender], places[sender] = own, place
    return replace(state, attempts=attempts), places


def _was_shown(state: State, sender: str, attempt: Attempt) -> bool:
    """Whether a marking page has shown this notebook before."""
    if not attempt.version:
        return False
    shown = [mark.answer for mark in state.marks.get(sender, {}).values()]
    shown += state.first_answers.get(sender, {}).values()
    return any(is_same(answer, fingerprint(attempt.version)) for answer in shown)


def _is_repeat(old: Attempt, new: Attempt) -> bool:
    if old.order and new.order and old.order != new.order:
        return False
    return old.version == new.version


def in_order(attempts: Sequence[Attempt]) -> list[int]:
    """The indices of a sender's attempts, from the earliest to the latest.

    The platform's dates decide, if every attempt has one. Otherwise all that we know is
    the order in which they reached this folder.
    """
    indices = range(len(attempts))
    if all(attempt.order for attempt in attempts):
        return sorted(indices, key=lambda i: attempts[i].order)
    if all(attempt.uploaded for attempt in attempts):
        return sorted(indices, key=lambda i: attempts[i].uploaded)
    return sorted(indices, key=lambda i: not attempts[i].was_replaced)


def latest_work(attempts: Sequence[Attempt]) -> int:
    """The index of the latest attempt with answers; failing that, of the latest
    notebook; failing that, of the latest attempt."""

    def quality(attempt: Attempt) -> tuple[bool, bool]:
        return attempt.has_answers, bool(attempt.version)

    best = max(map(quality, attempts))
    indices = [i for i, attempt in enumerate(attempts) if quality(attempt) == best]
    return indices[in_order([attempts[i] for i in indices])[-1]]
