"""The parts of a written question, from the table in its text."""

import re

from ..handing_out.assignment import Assignment, AssignmentPart

__all__ = ["leading_up_to", "rubric"]

# A row that begins with the part's name and ends with its marks.
_ROW = re.compile(
    r"^ *\| *([^|\n]+?) *\|(?:.*\|)? *(\d+(?:\.\d+)?) *\| *$", re.MULTILINE
)


def leading_up_to(question: str, assignment: Assignment) -> list[AssignmentPart]:
    """The cells between a question's own cell and the last one that carries marks."""
    parts: list[AssignmentPart] = []
    for part in assignment.parts:
        if part.name == question:
            return [*parts, part]
        parts = [*parts, part] if part.points is None else []
    return []


def rubric(question: str, assignment: Assignment) -> list[tuple[str, float]]:
    """Each part's name and marks; or none, unless they add up to the question's."""
    cells = leading_up_to(question, assignment)
    text = "\n".join(p.source.source for p in cells if p.role == "text")
    parts = [(name.strip("*"), float(marks)) for name, marks in _ROW.findall(text)]
    total = round(sum(marks for _, marks in parts), 4)
    return parts if parts[1:] and total == assignment.points.get(question) else []
