"""Find the answer to each question, and recognise it again by a fingerprint."""

from collections.abc import Mapping
from dataclasses import replace

from ..handing_out.assignment import Assignment, digest
from ..running.results import Block
from .values import Attempt, State

__all__ = ["answers", "fingerprint", "fingerprints", "is_same", "showing"]


def answers(blocks: list[Block], assignment: Assignment) -> dict[str, list[Block]]:
    """The student's work for each question, and for each cell that carries marks.

    An added cell goes with the question above it. Code that was added just above a
    written question goes with that question too, since its answer may quote the code.
    """
    # A question's text, and code without marks, lead up to the next cell with marks.
    leads_to, following = {}, ""
    for part in reversed(assignment.parts):
        if part.points is not None:
            following = part.name
        leads_to[part.name] = following
    by_hand = assignment.by_hand
    work: dict[str, list[Block]] = {name: [] for name in assignment.points}
    owner = ""
    just_above: list[Block] = []
    for block in blocks:
        if block.part in leads_to:
            previous, owner = owner, leads_to[block.part] or owner
            if owner != previous and owner in by_hand:
                work[owner] += just_above
            just_above = []
        elif block.kind == "code":
            just_above.append(block)
        if owner and block.kind not in ("text", "test"):
            work[owner].append(block)
    whole = {
        question: [block for part in parts for block in work[part]]
        for question, parts in assignment.questions.items()
    }
    # A test judges all of its question's code, wherever that stands.
    tests = {test.name: whole[test.question] for test in assignment.having("test")}
    return whole | work | tests


def fingerprint(version: str, blocks: list[Block] | None = None) -> str:
    """Two digests with a colon between: of the whole notebook, and of one answer."""
    answer = digest([(b.source, b.attachments) for b in blocks]) if blocks else ""
    return f"v{version[:12]}:{answer[:12]}"


def fingerprints(attempt: Attempt, assignment: Assignment) -> dict[str, str]:
    """The fingerprint of each answer in an attempt.

    A ``late`` row in marks.csv is about the whole notebook, so it gets one too.
    """
    found = answers(attempt.result.blocks if attempt.result else [], assignment)
    found = {"late": []} | found
    return {name: fingerprint(attempt.version, work) for name, work in found.items()}


def is_same(one: str, other: str) -> bool:
    """Whether two fingerprints are of the same answer. Either digest may show it.

    A student may mend another question and leave this answer alone. And one notebook
    may be divided differently, once the assignment's wording or the grader has changed.
    """
    halves = zip(one.split(":"), other.split(":"), strict=False)
    return any(ours and ours == theirs for ours, theirs in halves)


def showing(
    state: State, attempts: Mapping[str, Attempt], assignment: Assignment
) -> State:
    """The state once the pages show these attempts, one for each sender.

    A mark that was entered before anything came is tied to the first thing that does.
    That may be a PDF or a damaged file, whose marks a later notebook must not inherit.
    """
    shown = {
        sender: fingerprints(attempt, assignment)
        for sender, attempt in attempts.items()
        if attempt.version or sender not in state.seen.answers
    }
    marks = {holder: dict(own) for holder, own in state.marks.items()}
    for holder, own in marks.items():
        for question, answer in shown.get(state.sender(holder), {}).items():
            mark = own.get(question)
            if mark and (not mark.answer or is_same(mark.answer, answer)):
                own[question] = replace(mark, answer=answer)
    return replace(
        state,
        marks=marks,
        seen=replace(state.seen, answers={**state.seen.answers, **shown}),
        first_answers={**shown, **state.first_answers},
    )
