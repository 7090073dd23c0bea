"""Recognise which cell of the handout each of a student's cells began as."""

import re
from collections import Counter
from dataclasses import replace

from ..handing_out.assignment import Assignment, AssignmentPart, functions, variables
from .notebooks import Cell

__all__ = ["Match", "absent", "answered", "changes", "match", "reused", "untouched"]

Match = tuple[Cell, AssignmentPart | None]


def match(cells: list[Cell], assignment: Assignment) -> list[Match]:
    """Each cell that is not blank, with its original, or None if the student added it.

    Metadata is lost and copied too easily to be trusted alone. What a cell defines
    comes first; then its text, its nbgrader id, its notebook id and its first line.
    """
    wanted = {part: _wanted(part, assignment) for part in assignment.having("answer")}
    by_text = _unique({part: part.handout.source.split() for part in assignment.parts})
    by_line = _unique({p: _first_line(p.handout.source) for p in assignment.parts})
    by_name = {part.name: part for part in assignment.parts}
    by_id = {part.handout.id: part for part in assignment.parts}

    def defined_by(cell: Cell) -> list[AssignmentPart]:
        """The answers whose functions or variables this cell defines."""
        own_functions, own_variables = functions(cell.source), variables(cell.source)
        return [
            answer
            for answer, (its_functions, its_variables) in wanted.items()
            if its_functions & own_functions or its_variables & own_variables
        ]

    in_code = {part for cell in cells if cell.code for part in defined_by(cell)}
    matches: list[Match] = []
    for cell in cells:
        if not cell.source.strip():
            continue
        same = by_text.get(tuple(cell.source.split()))
        part = (
            same
            or by_name.get(cell.grade_id)
            or by_id.get(cell.id)
            or by_line.get(tuple(_first_line(cell.source)))
        )
        answers = [] if same else defined_by(cell)
        if not cell.code and part in answers and part not in in_code:
            # One keystroke turns an answer into Markdown.
            cell = replace(cell, code=True)
        elif cell.code and answers and part not in answers:
            part = answers[0]
        elif cell.code and part and part.role in ("text", "written"):
            if _is_python(cell.source) and not same:
                part = None
            else:
                cell = replace(cell, code=False)
        elif not cell.code and part and part.handout.cell_type == "code":
            part = None
        # Prose in a new cell under a written question is that question's answer.
        above = next((p for _, p in reversed(matches) if p), None)
        if not cell.code and not part and above:
            index = assignment.parts.index(above)
            end = index + 2 if above.role == "text" else index + 1
            following = assignment.parts[index:end]
            part = next((p for p in following if p.role == "written"), None)
        matches.append((cell, part))
    return matches


def reused(matches: list[Match]) -> set[int]:
    """The positions of added cells that define an answer's function again, further
    down. A copy of the answer's own cell is not among them."""
    found: set[int] = set()
    for answer in {part for _, part in matches if part and part.role == "answer"}:
        tries = {
            position: cell
            for position, (cell, part) in enumerate(matches)
            if part is answer and not untouched(cell, part)
        }
        copies = [
            position
            for position, cell in tries.items()
            if cell.grade_id == answer.name
            or cell.id == answer.handout.id
            or _first_line(cell.source) == _first_line(answer.handout.source)
        ]
        main = max(copies, default=min(tries, default=0))
        found |= {position for position in tries if position > main}
    return found


def _wanted(
    answer: AssignmentPart, assignment: Assignment
) -> tuple[set[str], set[str]]:
    """The functions, or else the variables, that the tests ask of an answer."""
    tests = " ".join(test.source.source for test in assignment.having("test"))
    used = set(re.findall(r"\w+", tests))
    names = functions(answer.source.source) & used
    return names, set() if names else variables(answer.source.source) & used


def _unique(
    words: dict[AssignmentPart, list[str]],
) -> dict[tuple[str, ...], AssignmentPart]:
    counts = Counter(map(tuple, words.values()))
    return {tuple(w): part for part, w in words.items() if counts[tuple(w)] == 1}


def _first_line(text: str) -> list[str]:
    return text.strip().partition("\n")[0].split()


def _is_python(text: str) -> bool:
    return bool(functions(text) or variables(text) or re.search("^import ", text, re.M))


def untouched(cell: Cell, part: AssignmentPart | None) -> bool:
    """Whether a cell is as it was handed out. A given cell from an older handout counts
    as changed, so that it is run: the answers may need its helpers."""
    return part is not None and (
        cell.source.split() == part.handout.source.split()
        or (cell.as_issued and part.role != "given")
    )


def _written_in(matches: list[Match]) -> list[AssignmentPart]:
    """The answers that the student has written in, once for each copy."""
    return [
        part
        for cell, part in matches
        if part and part.role in ("answer", "written") and not untouched(cell, part)
    ]


def answered(cells: list[Cell], assignment: Assignment) -> int:
    """How many answer cells the student has written in."""
    return len(set(_written_in(match(cells, assignment))))


def absent(matches: list[Match], assignment: Assignment) -> list[str]:
    """The questions of which a notebook has nothing: no text, no answer and no test."""
    found = {part for _, part in matches if part}
    present = {part.name.removeprefix("text-").partition("_")[0] for part in found}
    return [question for question in assignment.questions if question not in present]


def changes(matches: list[Match], assignment: Assignment) -> list[str]:
    """Notes on how the notebook departs from a handout that was simply filled in."""
    later = reused(matches)
    again = [part for i, (_, part) in enumerate(matches) if part and i in later]
    matches = [pair for position, pair in enumerate(matches) if position not in later]
    parts = [part for _, part in matches if part]
    copies = Counter(_written_in(matches))
    edited = {p for cell, p in matches if not (cell.as_issued or untouched(cell, p))}
    code = "\n".join(cell.source for cell, _ in matches if cell.code)
    # Two answers may have been merged into one cell.
    merged = {
        part
        for part in assignment.having("answer")
        if part not in parts and _wanted(part, assignment)[0] & functions(code)
    }
    # The lecturer may have added a question since, so its absence is nobody's fault.
    unseen = absent(matches, assignment)
    asked = [part for part in assignment.parts if part.question not in unseen]
    lecturers = [part for part in asked if part.role in ("test", "given")]
    lists = {
        "no answer found in the cell for": [
            part
            for part in asked
            if part.role in ("answer", "written")
            if part not in copies and part not in merged
        ],
        "copied answer, so the last copy was graded": [
            part for part in assignment.having("answer") if copies[part] > 1
        ],
        "defined again later, so the better version was graded": [
            *dict.fromkeys(again)
        ],
        "differs from the lecturer's version, which was used": [
            part for part in lecturers if part in edited
        ],
        # A wholly hidden test is handed out as an empty cell, which matches nothing.
        "not in the notebook, so the lecturer's version was used": [
            part
            for part in lecturers
            if part not in parts and part.handout.source.strip()
        ],
    }
    notes = [
        f"{label}: {', '.join(part.name for part in found)}"
        for label, found in lists.items()
        if found
    ]
    if unseen:
        notes.append(f"not in this copy of the assignment: {', '.join(unseen)}")
    order = [assignment.parts.index(part) for part in dict.fromkeys(parts)]
    if order != sorted(order):
        notes.append("cells were reordered")
    if any(
        part and part.role == "answer" and not cell.grade_id for cell, part in matches
    ):
        notes.append("answers without metadata were recognised by their content")
    return notes
