"""Choose, among one student's files, the notebook to grade."""

from dataclasses import dataclass, field

from .._handing_out.assignment import Assignment, functions
from .files import File, Unreadable, unzip
from .matching import answered
from .notebooks import Cell, read_cells

__all__ = ["Submission", "choose"]

MAX_STUDENT_FILES = 2000
MAX_STUDENT_BYTES = 200_000_000
MAX_ZIP_DEPTH = 3


@dataclass
class Submission:
    """The cells to grade; or none, if the notes say why nothing can be graded."""

    cells: list[Cell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def choose(
    files: list[File], assignment: Assignment, others: list[Assignment]
) -> Submission:
    """The fullest attempt at this assignment and, of equally full ones, the newest."""
    notes = ["its path pointed outside the zip"] * any(f.outside for f in files)
    try:
        files, problems = _open_zips(files)
    except Unreadable as error:
        return Submission(notes=[f"not graded: the submission {error}"])
    attempts = []
    for file in files:
        try:
            cells, remarks = (
                read_cells(file.read()) if _worth_reading(file) else ([], [])
            )
            if not cells:
                kind = "a PDF, " if file.name.lower().endswith(".pdf") else ""
                raise Unreadable(f"is {kind}not a notebook")
            likeness = _check_assignment(cells, assignment, others)
        except Unreadable as error:
            problems.append((file, f"{file.name} {error}"))
        else:
            rank = (likeness > 0.5, answered(cells, assignment), file.modified)
            attempts.append((rank, file, Submission(cells, remarks)))
    problems.sort(key=lambda problem: not _is_notebook(problem[0]))
    if not attempts:
        causes = _few([text for _, text in problems]) or "no notebook in the folder"
        return Submission(notes=[f"not graded: {causes}", *notes])

    _, file, best = max(attempts, key=lambda attempt: attempt[0])
    if len(attempts) > 1:
        rest = _few([_path(other) for _, other, _ in attempts if other is not file])
        notes.append(
            f"{len(attempts)} files from one student: graded {_path(file)} "
            f"(the fullest, then the newest) and not {rest}"
        )
    elif not file.name.lower().endswith(".ipynb"):
        notes.append(f"read {file.name} as a notebook")
    # A Blackboard receipt or a data file is no news, but a second version may be.
    ignored = [
        text
        for other, text in problems
        if _is_notebook(other) or other.name.lower().endswith((".pdf", ".zip", ".py"))
    ]
    if ignored:
        notes.append(f"graded {file.name}, and ignored other files: {_few(ignored)}")
    return Submission(best.cells, notes + best.notes)


def _open_zips(files: list[File]) -> tuple[list[File], list[tuple[File, str]]]:
    """The files with every zip replaced by its contents, and the zips that failed."""
    plain, problems = [], []
    pending = [(file, 0) for file in files if file.opener]
    count = size = 0
    while pending:
        file, depth = pending.pop(0)
        count += 1
        size += file.cost if file.is_zip or _worth_reading(file) else 0
        if count > MAX_STUDENT_FILES or size > MAX_STUDENT_BYTES:
            raise Unreadable(
                f"is too large (the limits are {MAX_STUDENT_FILES} files "
                f"and {MAX_STUDENT_BYTES / 1e6:g} MB)"
            )
        if not file.is_zip:
            plain.append(file)
        elif depth == MAX_ZIP_DEPTH:
            problems.append((file, f"{file.name} is inside {depth} other zips"))
        else:
            try:
                inner = [(member, depth + 1) for member in unzip(file) if member.opener]
                if not inner:
                    raise Unreadable("is an empty zip")
                pending = inner + pending
            except Unreadable as error:
                problems.append((file, f"{file.name} {error}"))
    return plain, problems


def _is_notebook(file: File) -> bool:
    return ".ipynb" in file.name.lower()


def _worth_reading(file: File) -> bool:
    renamed = file.name.lower().endswith((".json", ".txt")) or "." not in file.name
    return renamed or _is_notebook(file)


def _check_assignment(
    cells: list[Cell], assignment: Assignment, others: list[Assignment]
) -> float:
    """How like the assignment the cells are, unless they belong to something else."""
    likeness = _likeness(cells, assignment)
    nearest = max(others, key=lambda other: _likeness(cells, other), default=None)
    if nearest and _likeness(cells, nearest) > max(likeness, 0.5):
        raise Unreadable(f"is the wrong assignment: it looks like {nearest.name}")
    if likeness < 0.1:
        raise Unreadable(
            f"is the wrong assignment: it has nothing of {assignment.name}"
        )
    return likeness


def _likeness(cells: list[Cell], assignment: Assignment) -> float:
    """The share of the handout's lines that are there, plus that of its functions.

    Cell ids are no guide: every assignment has a q1.
    """
    theirs = "\n".join(cell.source for cell in cells)
    lines = _lines("\n".join(part.handout.source for part in assignment.parts))
    names = functions("\n".join(p.handout.source for p in assignment.having("answer")))
    shared_lines = len(lines & _lines(theirs)) / max(len(lines), 1)
    return shared_lines + len(names & functions(theirs)) / max(len(names), 1)


def _lines(text: str) -> set[str]:
    lines = {line.strip() for line in text.splitlines()}
    # Short lines, imports and the stub are common to all notebooks.
    common = ("import ", "from ", "raise NotImplementedError", "**Answer to")
    return {line for line in lines if len(line) > 20 and not line.startswith(common)}


def _path(file: File) -> str:
    return "/".join(file.parts[1:]) or file.name


def _few(items: list[str]) -> str:
    more = [f"and {len(items) - 3} more"] if items[3:] else []
    return ", ".join(items[:3] + more)
