"""Bring ``class.json`` of format 1 or 2 up to format 3.

Those formats tied a mark to the whole notebook, not to one answer. They kept, in
``seen``, the version that the pages showed and, in ``marked``, each mark's version.
"""

from collections.abc import Callable
from typing import Any

from .answers import fingerprint

__all__ = ["migrate"]


def migrate(
    old: dict[str, Any], stored_answers: Callable[[str], dict[str, str]]
) -> dict[str, Any]:
    """``stored_answers`` gives the fingerprints of the work in a student's result."""
    shown, stamps = {}, {}
    for student, version in old.get("seen", {}).items():
        whole = fingerprint(version)
        shown[student] = {
            question: answer if answer.startswith(whole) else whole
            for question, answer in stored_answers(student).items()
        }
        # A mark for an earlier notebook counted, with a note. Whether its own answer
        # had changed was not kept, so it goes on counting, with that note.
        stamps[student] = {
            question: {
                "entry": entry,
                "answer": shown[student].get(question, whole),
                "unsure": marked != version,
            }
            for question, (entry, marked) in old.get("marked", {})
            .get(student, {})
            .items()
        }
    first = {student: dict(answers) for student, answers in shown.items()}
    return old | {"shown": shown, "first": first, "stamps": stamps}
