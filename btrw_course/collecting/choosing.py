"""Choose, among one student's files, the notebook to grade."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..handing_out.assignment import Assignment, functions
from .files import File, Unreadable, unzip
from .matching import answered
from .notebooks import Cell, read_cells

__all__ = ["Submission", "choose"]

MAX_STUDENT_FILES = 2000
MAX_STUDENT_BYTES = 200_000_000
MAX_ZIP_DEPTH = 3

# Why one notebook was preferred, for each field of _Rank.
_REASONS = (
    "the most like the handout",
    "the latest that has answers",
    "the latest, by its name",
    "the fullest",
    "not a checkpoint",
    "the last saved",
)
_TIE = "a tie: nothing shows which is the newer, so check"


class _Rank(NamedTuple):
    """Of two notebooks, the one with the greater rank is graded."""

    is_like_handout: bool
    has_answers: bool
    attempt: tuple[int, ...]
    answers: int
    is_no_checkpoint: bool
    modified: tuple[int, ...]

    @property
    def kind(self) -> tuple[bool, bool]:
        """What tells real work from a blank handout or some other notebook."""
        return self.is_like_handout, self.has_answers


class _Notebook(NamedTuple):
    """A file that could be graded."""

    rank: _Rank
    file: File
    cells: list[Cell]
    notes: list[str]


@dataclass
class Submission:
    """The cells to grade; or none, if the notes say why nothing can be graded."""

    cells: list[Cell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    file: File | None = None
    has_answers: bool = False


class _WrongAssignment(Unreadable):
    pass


def choose(
    files: list[File], assignment: Assignment, others: list[Assignment]
) -> Submission:
    """The latest attempt that has answers. Within one attempt, the fullest notebook."""
    notes = []
    if any(file.outside for file in files):
        notes.append("its path pointed outside the zip")
    try:
        files, problems = _open_zips(files)
    except Unreadable as error:
        return Submission(notes=[f"not graded: the submission {error}"])
    notebooks = []
    elsewhere: list[tuple[File, str]] = []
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
            kept = elsewhere if isinstance(error, _WrongAssignment) else problems
            kept.append((file, f"{file.name} {error}"))
        else:
            count = answered(cells, assignment)
            is_real = not file.name.endswith("-checkpoint.ipynb")
            rank = _Rank(
                likeness > 0.5, count > 0, file.attempt, count, is_real, file.modified
            )
            notebooks.append(_Notebook(rank, file, cells, remarks))
    if not notebooks:
        problems = sorted(elsewhere + problems, key=lambda p: not _is_notebook(p[0]))
        causes = _few([text for _, text in problems]) or "no notebook in the folder"
        return Submission(notes=[f"not graded: {causes}", *notes])

    best, *rest = sorted(notebooks, key=lambda notebook: notebook.rank, reverse=True)
    rank, file = best.rank, best.file
    # A whole repository has blank handouts in it. Name those only if they are later.
    rest = [
        other
        for other in rest
        if other.rank.kind == rank.kind or other.file.attempt > file.attempt
    ]
    if rest:
        ranks = zip(rank, rest[0].rank, _REASONS, strict=True)
        reason = next((why for ours, theirs, why in ranks if ours != theirs), _TIE)
        notes.append(
            f"{len(rest) + 1} files from one student: graded {_path(file)} ({reason}) "
            f"and not {_few([_path(other.file) for other in rest])}"
        )
    elif not file.name.lower().endswith(".ipynb"):
        notes.append(f"read {file.name} as a notebook")
    # Mention what may be another version of the work, but no receipt or data file.
    ignored = [
        text
        for other, text in problems
        if _is_notebook(other)
        or (
            other.name.lower().endswith((".pdf", ".zip", ".py"))
            and (other.parts[:-1] == file.parts[:-1] or other.attempt > file.attempt)
        )
    ] + [text for other, text in elsewhere if other.attempt > file.attempt]
    if ignored:
        notes.append(f"graded {file.name}, and ignored other files: {_few(ignored)}")
    return Submission(best.cells, notes + best.notes, file, rank.has_answers)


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
        raise _WrongAssignment(f"is the wrong assignment: it looks like {nearest.name}")
    if likeness < 0.1:
        raise _WrongAssignment(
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
    # A platform's folder may hold the date.
    return "/".join(file.parts[0 if file.sent else 1 :]) or file.name


def _few(items: list[str]) -> str:
    more = [f"and {len(items) - 3} more"] if items[3:] else []
    return ", ".join(items[:3] + more)
