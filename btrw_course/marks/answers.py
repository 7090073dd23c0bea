"""The answer that a marker saw, and a fingerprint by which to know it again."""

from ..handing_out.assignment import Assignment, digest
from ..running.results import Block

__all__ = ["answers", "fingerprint", "fingerprints", "is_same"]


def answers(blocks: list[Block], assignment: Assignment) -> dict[str, list[Block]]:
    """For each question, and each cell with marks, what the student put under it."""
    names = [part.name for part in assignment.parts]
    under: dict[str, list[Block]] = {name: [] for name in assignment.points}
    owner = ""
    for block in blocks:
        if block.part in names:
            # Its own text, or code with no marks of its own, leads up to a question.
            later = assignment.parts[names.index(block.part) :]
            owner = next(
                (part.name for part in later if part.points is not None), owner
            )
        if owner and block.kind not in ("text", "test"):
            under[owner].append(block)
    whole = {
        question: [block for part in parts for block in under[part]]
        for question, parts in assignment.questions.items()
    }
    # A test cell judges its question's code, wherever that stands.
    tests = {p.name: whole[p.question] for p in assignment.having("test")}
    return whole | under | tests


def fingerprint(version: str, blocks: list[Block] | None = None) -> str:
    """Two halves: for the whole notebook, and for this answer if it is known."""
    answer = digest([(b.source, b.attachments) for b in blocks]) if blocks else ""
    return f"v{version[:12]}:{answer[:12]}"


def fingerprints(
    version: str, blocks: list[Block], assignment: Assignment
) -> dict[str, str]:
    found = answers(blocks, assignment)
    return {name: fingerprint(version, own) for name, own in found.items()}


def is_same(one: str, other: str) -> bool:
    """Is it the same answer? Either half will do.

    A student may mend another question and leave this one. And the same notebook may be
    cut into other blocks, once the assignment's wording or the grader has changed.
    """
    halves = zip(one.split(":"), other.split(":"), strict=False)
    return any(ours and ours == theirs for ours, theirs in halves)
