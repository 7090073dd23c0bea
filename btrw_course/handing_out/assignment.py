"""An assignment as the grader sees it: given cells, answers, tests and marks."""

import hashlib
import json
import re
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Literal

from nbformat import NotebookNode
from nbgrader import utils

from .course import support_files
from .handouts import blanked, read_source

__all__ = ["Assignment", "AssignmentPart", "digest", "functions", "load", "variables"]

Role = Literal["text", "given", "answer", "written", "test"]


@dataclass(frozen=True, eq=False)
class AssignmentPart:
    """One cell of the assignment, as the lecturer wrote it and as it is handed out."""

    name: str
    role: Role
    source: NotebookNode
    handout: NotebookNode
    points: float | None

    @property
    def question(self) -> str:
        return self.name.partition("_")[0]

    @property
    def about(self) -> str:
        """The first sentence of the handout's opening comment, below any heading."""
        source = re.sub(r"(?i)\A\s*#+ *tests? *\(.*marks?\)", "", self.handout.source)
        lines = takewhile(lambda line: line.startswith("#"), source.strip().split("\n"))
        text = " ".join(line.strip("# ") for line in lines)
        return re.split(r"(?:^|(?<=\.) )\d+ comparisons?\b|(?<=\.) [A-Z]", text)[
            0
        ].strip()


@dataclass(frozen=True)
class Assignment:
    name: str
    parts: list[AssignmentPart]
    files: dict[Path, bytes]

    def having(self, *roles: Role) -> list[AssignmentPart]:
        return [part for part in self.parts if part.role in roles]

    @property
    def points(self) -> dict[str, float]:
        """The marks available in each cell that carries any."""
        return {p.name: p.points for p in self.parts if p.points is not None}

    @property
    def questions(self) -> dict[str, list[str]]:
        """The cells whose marks make up each column of the gradebook."""
        questions: dict[str, list[str]] = {}
        for part in self.parts:
            if part.points is not None:
                questions.setdefault(part.question, []).append(part.name)
        return questions

    @property
    def by_hand(self) -> list[str]:
        return [p.name for p in self.parts if p.points is not None and p.role != "test"]

    @property
    def fingerprint(self) -> str:
        files = {str(k): hashlib.sha256(v).hexdigest() for k, v in self.files.items()}
        return digest([(p.name, p.source.source, p.points) for p in self.parts], files)


def load(source_notebook: Path) -> Assignment:
    """Read ``assignments/source/<name>/<name>.ipynb``."""
    source = read_source(source_notebook)
    handout = blanked(source, source_notebook)
    parts = []
    for cell, blank in zip(source.cells, handout.cells, strict=True):
        tags = cell.metadata.get("nbgrader", {})
        marked = utils.is_grade(cell) or utils.is_task(cell)
        points = float(tags["points"]) if marked else None
        name = tags.get("grade_id", cell.id)
        parts.append(AssignmentPart(name, _role(cell), cell, blank, points))
    return Assignment(source_notebook.stem, parts, support_files(source_notebook))


def _role(cell: NotebookNode) -> Role:
    if cell.cell_type != "code":
        return "written" if utils.is_solution(cell) else "text"
    if utils.is_solution(cell):
        return "answer"
    return "test" if utils.is_grade(cell) else "given"


# Patterns, not a parser: a cell with a syntax error or a magic must be recognised too.
def functions(code: str) -> set[str]:
    """The functions and classes that a cell defines at its top level."""
    return set(re.findall(r"^(?:def|class) +(\w+)", code, re.MULTILINE))


def variables(code: str) -> set[str]:
    """The names that a cell assigns to at its top level."""
    return set(re.findall(r"^(\w+) *=(?!=)", code, re.MULTILINE))


def digest(*things: object) -> str:
    """A fingerprint of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(things).encode()).hexdigest()
