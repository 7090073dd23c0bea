"""What a student wrote for each question, apart from what the handout gave them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..collecting.matching import match
from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment, AssignmentPart, functions
from .passages import Passages, passages

__all__ = ["Answer", "Reader", "Slot", "Work"]

# Releasing takes these lines out, so only the source has them.
_MARKER = re.compile(r"^[ \t]*#+ *(?:BEGIN|END) SOLUTION\b", re.MULTILINE)
_FENCED = re.compile(r"^```(?:py\w*) *\n(.*?)(?:^```|\Z)", re.MULTILINE | re.DOTALL)
_PICTURE = re.compile(r"data:image/[\w+]+;base64,[\w+/=]+")
# The cell that carries the data in the site's copy. Colab does not keep its id.
_FILES = "def unpack(name, packed):"
# A pasted table of data must not hold up the class, or swamp the page.
_MAX_LENGTH = 40_000


class Slot(NamedTuple):
    """A question's code, or its prose. The two are compared separately."""

    question: str
    is_code: bool


@dataclass(frozen=True)
class Answer:
    text: str
    passages: Passages
    markers: list[tuple[int, int]]  # Where it has the source's solution markers.


Work = dict[Slot, Answer]


class Reader:
    """Divides notebooks into answers, and cuts each answer into passages."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        handout = [part.handout for part in assignment.parts]
        self._cells = {tuple(cell.source.split()) for cell in handout}
        code = (cell.source for cell in handout if cell.cell_type == "code")
        self._given = frozenset(functions("\n".join(code)))
        self._handout = {
            passage
            for cell in handout
            for is_code, text in _pieces(cell.source, cell.cell_type == "code")
            for passage in passages(text, is_code, self._given)
        }
        # A lecturer may mention the markers, say in a handout made by hand.
        self._has_markers = any(_MARKER.search(cell.source) for cell in handout)
        # A cell leads up to the next question that has marks.
        self._question: dict[AssignmentPart | None, str] = {}
        question = next(reversed(assignment.questions), "")
        for part in reversed(assignment.parts):
            question = question if part.points is None else part.question
            self._question[part] = question
        self._question[None] = question

    def model(self) -> Work:
        return self._work(
            [
                (self._question[part], part.role == "answer", part.source.source)
                for part in self.assignment.having("answer", "written")
            ]
        )

    def student(self, cells: list[Cell]) -> Work:
        """The answer cells, and any added code, which goes with the cell above it."""
        own, question = [], self._question[None]
        for cell, part in match(cells, self.assignment):
            question = self._question[part] if part else question
            is_answer = part.role in ("answer", "written") if part else cell.code
            is_ours = tuple(cell.source.split()) in self._cells or _FILES in cell.source
            if is_answer and not (is_ours or cell.as_issued):
                own.append((question, cell.code, cell.source))
        return self._work(own)

    def _work(self, cells: list[tuple[str, bool, str]]) -> Work:
        texts: dict[Slot, list[str]] = {}
        for question, code, source in cells:
            for is_code, text in _pieces(source, code):
                texts.setdefault(Slot(question, is_code), []).append(text.strip("\n"))
        return {
            slot: self._answer("\n\n".join(own), slot.is_code)
            for slot, own in texts.items()
        }

    def _answer(self, text: str, is_code: bool) -> Answer:
        if len(text) > _MAX_LENGTH:
            text = f"{text[:_MAX_LENGTH]}\n…"
        found = passages(text, is_code, self._given)
        own = {p: spans for p, spans in found.items() if p not in self._handout}
        markers = [] if self._has_markers else list(_MARKER.finditer(text))
        return Answer(text, own, [marker.span() for marker in markers])


def _pieces(source: str, is_code: bool) -> list[tuple[bool, str]]:
    """A cell's code and its prose. Code counts as code even in a written answer."""
    if is_code:
        return [(True, source)]
    pieces = _FENCED.split(_PICTURE.sub("picture", source))
    return [(i % 2 == 1, piece) for i, piece in enumerate(pieces) if piece.strip()]
