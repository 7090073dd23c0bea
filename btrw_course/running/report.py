"""Turn the cells' outcomes into marks, hints for the student and lecturer's notes."""

import math
import re

from ..collecting.notebooks import pictures, typeset
from ..handing_out.assignment import AssignmentPart
from .results import Block, Outcome, Result
from .versions import blame

Log = list[tuple[Block, Outcome]]
_TROUBLES = {"InputCalled": "input() was called", "MemoryError": "ran out of memory"}


def report(
    log: Log, outcomes: dict[AssignmentPart, Outcome], notes: list[str]
) -> Result:
    """``log`` has each cell in the order shown; ``outcomes``, each test's best try."""
    result = Result(
        notes=list(dict.fromkeys(notes)), blocks=[block for block, _ in log]
    )
    tests = {test.name: test for test in outcomes}
    troubles: dict[str, list[str]] = {}
    blamed: list[str] = []
    for block, outcome in log:
        if block.kind == "test":
            test = tests[block.part]
            outcome = outcomes[test]
            result.scores[test.name] = score(test, outcome)
            block.output = _hint(test, outcome)
            if outcome.patched:
                result.patching.append(test.name)
            if outcome.error:
                result.failures[test.name] = outcome.message
            elif (outcome.number or 0) < 0:
                doubt = f"the closing number, {outcome.number:g}, is no mark"
                result.notes.append(f"{doubt}, so all were given in {test.name}")
        else:
            cut = "[the rest of the output was cut]" if outcome.flooded else ""
            text = re.sub(r"\x1b\[[\d;]*m", "", outcome.text).rstrip()
            lines = (text, cut, *_passed_over(outcome), outcome.message)
            block.output = "\n".join(filter(None, lines))
            for data in outcome.shown:
                if drawn := pictures(data):
                    block.pictures += drawn
                elif text_to_typeset := typeset(data):
                    block.typeset += text_to_typeset
                elif html := data.get("text/html"):
                    block.html.append(html)
        blamed += filter(None, map(blame, outcome.messages))
        for trouble in filter(None, _troubles(outcome, block.kind == "test")):
            troubles.setdefault(trouble, []).append(block.part or "an added cell")
    for trouble, places in troubles.items():
        result.notes.append(f"{trouble} in {', '.join(dict.fromkeys(places))}")
    if why := "; ".join(dict.fromkeys(blamed)):
        # Hold the total only if a test failed on an answer that was not left blank.
        if any(o.error not in ("", "NotImplementedError") for o in outcomes.values()):
            result.held = why
        result.notes.insert(0, why)
    return result


def score(test: AssignmentPart, outcome: Outcome) -> float:
    """As in nbgrader, a test that ends with a number gives that many of its marks."""
    most, number = test.points or 0.0, outcome.number
    if outcome.error or math.isnan(number or 0):
        return 0.0
    return number if number is not None and 0 <= number <= most else most


def on_exposure(tests: list[str]) -> list[str]:
    """The lecturer's warning, if any test ran beside the student's code."""
    if not tests:
        return []
    return [
        f"A notebook could fool {', '.join(tests)}: such a test works only in the "
        "student's own process, so it runs there. See docs/running.md."
    ]


def _hint(test: AssignmentPart, outcome: Outcome) -> str:
    """What a student may be told: a hidden test's message would give it away."""
    before, hidden, _ = test.source.source.strip().partition("BEGIN HIDDEN TESTS")
    if outcome.stopped or not outcome.error:
        return outcome.message
    if hidden and not 0 < outcome.line <= before.count("\n"):
        return f"A hidden test failed ({outcome.error})."
    if outcome.line:
        return f"Line {outcome.line} of the test: {outcome.message}"
    return outcome.message


def _passed_over(outcome: Outcome) -> list[str]:
    return [f"carried on past `{k}` ({v})" for k, v in outcome.skipped.items()]


def _troubles(outcome: Outcome, is_test: bool) -> list[str]:
    """What the lecturer should hear of: anything but a plain wrong answer."""
    passed = [p for p in _passed_over(outcome) if "(NotImplementedError" not in p][:3]
    if outcome.stopped or outcome.error == "ModuleNotFoundError":
        return [*passed, outcome.message]
    is_wrong_answer = is_test and outcome.error == "AssertionError"
    if is_wrong_answer or outcome.error in ("", "NotImplementedError"):
        return (
            [*passed, "a flood of output was cut short"] if outcome.flooded else passed
        )
    return [*passed, _TROUBLES.get(outcome.error, outcome.error)]
