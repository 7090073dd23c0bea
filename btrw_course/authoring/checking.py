"""``btrw check``: the model solution must get full marks, and the handout none."""

import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import btrw_helpers

from ..handing_out.assignment import Assignment, AssignmentPart, digest, load
from ..handing_out.course import tree
from ..handing_out.handouts import places
from ..handing_out.labels import headings
from ..running import results
from ..running.report import on_exposure
from ..running.results import Limits, Result
from ..running.runner import Runner, as_handed_in

__all__ = ["check"]


def check(source_notebook: Path, limits: Limits, *, again: bool) -> tuple[bool, str]:
    """Whether the assignment is sound, and a line on it, or on each of its faults."""
    name = source_notebook.stem
    try:
        assignment = load(source_notebook)
    except ValueError as error:
        return False, f"{name}: {error}"
    automatic = sum(part.points or 0 for part in assignment.having("test"))
    by_hand = sum(assignment.points.values()) - automatic
    verdict = (
        f"{name}: the model solution gets {automatic:g} of {automatic:g} and the "
        "handout 0"
    )
    if by_hand:
        verdict += f"; {by_hand:g} more are marked by hand"
    stamp = source_notebook.parents[2] / ".checked" / name
    conditions = _conditions(assignment, limits)
    with suppress(OSError):
        if not again and stamp.read_bytes() == conditions:
            return True, f"{verdict} (unchanged, so not run again)"
    where = places(source_notebook)
    faults = [*layout_faults(assignment)]
    try:
        with Runner(assignment, limits) as runner:
            model = runner.mark(as_handed_in(assignment, solved=True))
            blank = runner.mark(as_handed_in(assignment, solved=False))
    except RuntimeError as error:
        named = (p for p in assignment.parts if f" {p.name} " in str(error))
        faults.append((next(named, None), str(error)))
    else:
        faults += [*_model_faults(assignment, model), *_blank_faults(assignment, blank)]
        verdict = "\n".join([verdict, *on_exposure(model.exposed)])
    # A clone that cannot be written to is merely checked every time.
    with suppress(OSError):
        stamp.parent.mkdir(exist_ok=True)
        (stamp.parent / ".gitignore").write_text("*\n")
        stamp.write_bytes(b"" if faults else conditions)
    lines = [
        f"{name}, {where[part.source.id]}: {fault}" if part else f"{name}: {fault}"
        for part, fault in faults
    ]
    return not faults, "\n".join(lines) or verdict


Faults = Iterator[tuple[AssignmentPart | None, str]]


def _conditions(assignment: Assignment, limits: Limits) -> bytes:
    """A digest of all that the outcome of a check depends on."""
    code = [part.source.source for part in assignment.parts]
    helpers = Path(btrw_helpers.__file__).parent
    used = tree(helpers).values() if any("btrw_helpers" in c for c in code) else []
    return digest(
        assignment.fingerprint,
        [hashlib.sha256(data).hexdigest() for data in used],
        [metadata.version(name) for name in ("numpy", "scipy", "nbgrader")],
        [sys.version, btrw_helpers.__version__, results.REVISION, repr(limits)],
    ).encode()


def layout_faults(assignment: Assignment) -> Faults:
    """What the text promises a student must be what the cells carry."""
    total = sum(assignment.points.values())
    if not total:
        yield None, "nothing carries marks; begin a test cell like # Test (2 marks)"
    for part in assignment.having("text")[:1]:
        # A total stands as a sentence, as in "Goes with chapter 1. 50 marks."
        stated = re.search(r"(?:^|\. )\**([\d.]+) marks\.", part.handout.source, re.M)
        if stated and float(stated[1]) != total:
            yield part, f"it says {stated[1]} marks, but the questions carry {total:g}"
    for part in assignment.parts:
        for question, marks in headings(part.source):
            cells = {
                n: assignment.points[n] for n in assignment.questions.get(question, [])
            }
            carried = round(sum(cells.values()), 6)
            # nbgrader's toolbar may have given a question's cells other names.
            named = cells or question in {p.question for p in assignment.parts}
            plain = part.name == f"text-{question}"
            if marks not in (None, carried) and (named or plain):
                shares = ", ".join(f"{name} {n:g}" for name, n in cells.items())
                shares = shares or "none begins like # Test (2 marks)"
                yield (
                    part,
                    f"question {question[1:]} says {marks:g} marks, but its cells "
                    f"carry {carried:g} ({shares})",
                )
    marked = {p.question for p in assignment.parts if p.points is not None}
    for part in assignment.having("answer"):
        if re.fullmatch(r"q\d+", part.name) and part.name not in marked:
            yield part, "no test follows it; begin one like # Test (2 marks)"


def _blank_faults(assignment: Assignment, blank: Result) -> Faults:
    for test in assignment.having("test"):
        if marks := blank.scores[test.name]:
            yield (
                test,
                f"the blank handout gets {marks:g} here; the test must need something "
                "that is between BEGIN SOLUTION and END SOLUTION",
            )


def _model_faults(assignment: Assignment, model: Result) -> Faults:
    if model.held:
        yield None, f"the model solution would be held for review: {model.held}"
    shown = {block.part: block.output for block in model.blocks}
    troubled = " ".join(note for note in model.notes if " in " in note)
    for part in assignment.having("answer", "given"):
        if re.search(rf"(in|,) {re.escape(part.name)}(?![\w-])", troubled):
            output = shown.get(part.name, "")
            causes = re.findall(r".*(?:Error|carried on past|timed out).*", output)
            yield part, f"it does not run cleanly: {(causes or [troubled])[-1]}"
    for test in assignment.having("test"):
        marks = model.scores[test.name]
        if marks < (test.points or 0):
            cause = " ".join(model.failures.get(test.name, "a partial mark").split())
            if re.search(r"[,=] *\.\.\.\s*([,)]|$)", test.source.source, re.M):
                cause = "an expected value is still ..., for btrw renew to fill in"
            yield test, f"the model solution gets {marks:g} of {test.points:g}: {cause}"
