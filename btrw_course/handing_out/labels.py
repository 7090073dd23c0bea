"""Give a lecturer's plain cells the metadata that nbgrader needs.

What a cell says decides what it is (docs/assignments.md), since editors lose and copy
metadata. A notebook that was labelled with nbgrader's own toolbar is left as it is.
"""

import ast
import re
from collections import Counter
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import Any

from nbformat import NotebookNode, from_dict

__all__ = ["DERIVED", "headings", "is_oral", "label", "public"]

# Set in a cell's metadata when its labels came from its text, and so prove nothing.
DERIVED = "btrw_labelled"

_NUMBER = r"(\d+[a-z]?)\b"
_HEADING = re.compile(rf"^#+ *\**Question +{_NUMBER}(.*)", re.I | re.M)
_ANSWER = re.compile(rf"(?:# *Question|\W*Answer to question) +{_NUMBER}", re.I)
_TEST = re.compile(r"#+ *(?:(?:hidden|visible) +)?tests?\b", re.I)
# Points count only in brackets, lest "a curve of 10 points" carry ten marks.
_MARKS = re.compile(
    r"(?<![\w.,/-])(\d+(?:[.,]\d+)?) *(?:marks?\b|points?(?=[)\]]))", re.I
)
_ORAL = re.compile(r"^(?:#+ *|\*\*)Oral questions?\b", re.I | re.M)
_SECRET = re.compile(
    r"^[^\n]*BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME).*?END \1[^\n]*", re.S | re.M
)
_PASSED = 'print("Passed.")'
_PARTLY = 'print("Passed so far. Hidden tests follow at marking.")'


def is_oral(cell: NotebookNode) -> bool:
    """Is this the cell of questions to ask a student in person?"""
    text = re.sub(r"\A\s*=+ BEGIN MARK SCHEME =+", "", _spaced(cell))
    return cell.cell_type != "code" and bool(_ORAL.match(text.lstrip()))


def headings(cell: NotebookNode) -> list[tuple[str, float | None]]:
    """The questions that a cell begins, and the marks that their headings state."""
    text = "" if cell.cell_type == "code" or is_oral(cell) else public(cell)
    found = _HEADING.findall(re.sub(r"```.*?```", "", text, flags=re.S))
    return [(f"q{number.lower()}", _marks(rest)) for number, rest in found]


def label(cells: list[NotebookNode]) -> None:
    """Label the cells in place. An error begins with the number of its cell."""
    for number, cell in enumerate(cells, start=1):
        if is_oral(cell) and public(cell).strip():
            text = re.sub(r"(?m)^.*(BEGIN|END) MARK SCHEME.*\n?", "", cell.source)
            cell.source = (
                f"=== BEGIN MARK SCHEME ===\n{text.strip()}\n=== END MARK SCHEME ==="
            )
        elif cell.cell_type != "code" and _ORAL.search(public(cell)):
            raise ValueError(f"cell {number}: oral questions need a cell of their own")
    if not _is_labelled(cells):
        labeller = _Labeller(cells)
        for number, cell in enumerate(cells, start=1):
            labeller.read(cell, f"cell {number}")
        labeller.share_out_marks()
    _mend_ids(cells)


def _is_labelled(cells: list[NotebookNode]) -> bool:
    """Does nbgrader's metadata account for every cell, with no sign of plain ones?"""
    names = [_tags(cell)["grade_id"] for cell in cells if _tags(cell).get("grade_id")]
    return 0 < len(names) == len(set(names)) and not any(
        DERIVED in cell.metadata
        or _test_marks(cell) not in (None, _tags(cell).get("points"))
        or _written_marks(cell) not in (None, _tags(cell).get("points"))
        or ("BEGIN SOLUTION" in cell.source and not _tags(cell).get("solution"))
        or ("BEGIN HIDDEN TESTS" in cell.source and not _tags(cell).get("grade"))
        or _tags(cell).get("cell_type", cell.cell_type) != cell.cell_type
        for cell in cells
    )


@dataclass
class _Question:
    name: str
    stated: float | None = None
    answers: int = 0
    tests: int = 0
    carried: float = 0
    # Written answers that state no marks: each cell, its place, and its older marks.
    unmarked: list[tuple[NotebookNode, str, float | None]] = field(default_factory=list)


class _Labeller:
    def __init__(self, cells: list[NotebookNode]) -> None:
        self.headed = {name for cell in cells for name, _ in headings(cell)}
        answers = [_tags(cell) for cell in cells if "BEGIN SOLUTION" in cell.source]
        self.answers = {
            tags.get("grade_id") for tags in answers if tags.get("solution")
        }
        self.questions: list[_Question] = []
        self.names: Counter[str] = Counter()

    def read(self, cell: NotebookNode, where: str) -> None:
        cell.source = cell.source.replace("\r\n", "\n")
        # Older metadata speaks only for a cell whose text says nothing.
        older = {} if DERIVED in cell.metadata else _tags(cell)
        for name, stated in headings(cell):
            if any(question.name == name for question in self.questions):
                raise ValueError(f"{where}: there is a question {name[1:]} already")
            self.questions.append(_Question(name, stated))
        has_solution = "BEGIN SOLUTION" in cell.source
        if older.get("grade_id") in self.answers and not has_solution:
            older = {}  # A copy of an answer, with something else typed over it.
        is_test = older.get("grade") and not older.get("solution")
        if is_oral(cell) or not cell.source.strip():
            cell.metadata.pop("nbgrader", None)
        elif (marks := _test_marks(cell)) is not None:
            if has_solution:
                raise ValueError(f"{where}: an answer and its tests need a cell each")
            self._test(cell, where, marks)
            _say_passed(cell)
        elif has_solution:
            self._answer(cell, where, older)
        elif _ANSWER.fullmatch(_first_line(cell).rstrip("*.: ")) and not headings(cell):
            if not older.get("solution"):
                raise ValueError(
                    f"{where}: put the model answer between the lines "
                    "### BEGIN SOLUTION and ### END SOLUTION"
                )
            self._answer(cell, where, older)
        elif is_test and cell.cell_type == "code" and self._answered():
            self._test(cell, where, older.get("points", 0))
            del cell.metadata[DERIVED]
        elif "BEGIN HIDDEN TESTS" in cell.source:
            raise ValueError(
                f"{where}: tests go in a code cell whose first line is like "
                "# Test (2 marks)"
            )
        elif (older.get("solution") or older.get("task")) and not headings(cell):
            self._keep(cell, where, older)
        else:
            self._given(cell)

    def _answered(self) -> bool:
        return bool(self.questions and self.questions[-1].answers)

    def _test(self, cell: NotebookNode, where: str, marks: float) -> None:
        if not self._answered():
            raise ValueError(f"{where}: a test must follow its question's answer cell")
        question = self.questions[-1]
        turns, place = divmod(question.tests, len(ascii_lowercase))
        name = f"{question.name}_{ascii_lowercase[place] * (turns + 1)}"
        self._set(cell, name, solution=False, points=marks)
        question.tests += 1
        question.carried += marks

    def _answer(self, cell: NotebookNode, where: str, older: dict[str, Any]) -> None:
        own = None if headings(cell) else _ANSWER.match(_first_line(cell))
        name = f"q{own[1].lower()}" if own else None
        if name and not (self.questions and self.questions[-1].name == name):
            if name in self.headed | {question.name for question in self.questions}:
                raise ValueError(
                    f"{where}: its first line says question {name[1:]}, which is "
                    "elsewhere; give it the number of its own question"
                )
            self.questions.append(_Question(name))
        if not self.questions:
            raise ValueError(
                f"{where}: an answer needs a heading above it, like "
                "## Question 1. Title (5 marks)"
            )
        question, is_code = self.questions[-1], cell.cell_type == "code"
        question.answers += 1
        part = f"_part{question.answers}" if question.answers > 1 else ""
        name = question.name + part
        older = older if older.get("grade_id") == name else {}
        marks = older.get("points") if older.get("grade") else None
        if not (own or older or headings(cell) or cell.source.startswith("%%")):
            # By this line an answer is known when a student's editor has lost the rest.
            title = question.name[1:] + part.replace("_part", ", part ")
            opening = "# Question {}\n" if is_code else "**Answer to question {}**\n\n"
            cell.source = opening.format(title) + cell.source
        if not is_code:
            stated = _written_marks(cell)
            if stated is None:
                question.unmarked.append((cell, where, marks))
            marks = stated or 0
        self._set(cell, name, solution=True, points=marks)
        question.carried += marks or 0
        if older and ((is_code and marks) or "BEGIN SOLUTION" not in cell.source):
            del cell.metadata[DERIVED]

    def _keep(self, cell: NotebookNode, where: str, older: dict[str, Any]) -> None:
        """An answer or a task that only nbgrader's toolbar has declared."""
        name = older.get("grade_id", "")
        if self.names[name]:
            raise ValueError(
                f"{where} is a copy of the answer {name}: give it the lines "
                "### BEGIN SOLUTION and ### END SOLUTION, or type it in a new cell"
            )
        self.names[name] += 1
        if not (self.questions and self.questions[-1].name == name.partition("_")[0]):
            self.questions.append(_Question(name.partition("_")[0]))
        self.questions[-1].answers += 1
        self.questions[-1].carried += older.get("points", 0)

    def _given(self, cell: NotebookNode) -> None:
        place = self.questions[-1].name if self.questions else ""
        if cell.cell_type == "code":
            self._set(cell, f"given-{place}" if place else "setup", solution=False)
        else:
            self._set(cell, f"text-{place or 'title'}", solution=False)

    def _set(
        self, cell: NotebookNode, name: str, solution: bool, points: float | None = None
    ) -> None:
        self.names[name] += 1
        tags: dict[str, Any] = {
            "grade": points is not None,
            "grade_id": f"{name}-{self.names[name]}" if self.names[name] > 1 else name,
            "locked": not solution,
            "schema_version": 3,
            "solution": solution,
            "task": False,
        }
        if points is not None:
            tags["points"] = points
        # A cell copied from a handout could not be edited.
        cell.metadata.pop("editable", None)
        cell.metadata.pop("deletable", None)
        cell.metadata.update({"nbgrader": from_dict(tags), DERIVED: True})

    def share_out_marks(self) -> None:
        """A written answer carries what its heading states, less the other cells'."""
        for question in self.questions:
            rest = _whole((question.stated or 0) - question.carried)
            for cell, where, older in question.unmarked:
                if rest > 0 and len(question.unmarked) == 1:
                    cell.metadata.nbgrader.points = rest
                elif older is not None:
                    cell.metadata.nbgrader.points = older
                    cell.metadata.pop(DERIVED, None)
                else:
                    raise ValueError(
                        f"{where}: no heading gives this answer its marks; begin it "
                        f"like **Answer to question {question.name[1:]}** (5 marks)"
                    )


def _say_passed(cell: NotebookNode) -> None:
    """End a test with a line that tells the student so, if any of it is visible."""
    lines = [s for s in cell.source.split("\n") if s.strip() not in (_PASSED, _PARTLY)]
    cell.source = "\n".join(lines).rstrip()
    try:
        visible = bool(ast.parse(public(cell)).body)
    except SyntaxError:
        visible = True
    if visible:
        cell.source += "\n" + (_PARTLY if "BEGIN HIDDEN" in cell.source else _PASSED)


def _mend_ids(cells: list[NotebookNode]) -> None:
    """Give each cell an id of its own, and the same one at every reading."""
    counts = Counter(cell.get("id") for cell in cells)
    taken = {name for name, count in counts.items() if name and count == 1}
    for number, cell in enumerate(cells):
        if cell.get("id") not in taken or counts[cell.id] > 1:
            name = _tags(cell).get("grade_id", "")[:50]
            # A released handout has these numbers wherever its source had no ids.
            if not name or not ("id" in cell or DERIVED in cell.metadata):
                name = f"cell-{number}"
            while name in taken:
                name += "-2"
            cell.id = name
            taken.add(name)


def _tags(cell: NotebookNode) -> dict[str, Any]:
    return dict(cell.metadata.get("nbgrader") or {})


def _spaced(cell: NotebookNode) -> str:
    """The text, without the no-break spaces that pasting brings."""
    return str(cell.source).replace("\xa0", " ")


def public(cell: NotebookNode) -> str:
    """The text, less its solutions, hidden tests and mark schemes."""
    return _SECRET.sub("", _spaced(cell))


def _first_line(cell: NotebookNode) -> str:
    return _spaced(cell).strip().partition("\n")[0].strip()


def _test_marks(cell: NotebookNode) -> float | None:
    is_test = cell.cell_type == "code" and _TEST.match(_first_line(cell))
    return _marks(_first_line(cell)) if is_test else None


def _written_marks(cell: NotebookNode) -> float | None:
    is_written = cell.cell_type != "code" and not headings(cell)
    line = _first_line(cell)
    return _marks(line) if is_written and _ANSWER.match(line) else None


def _marks(line: str) -> float | None:
    found = _MARKS.findall(line)
    return _whole(float(found[-1].replace(",", "."))) if found else None


def _whole(marks: float) -> float:
    return int(marks) if marks == int(marks) else round(marks, 6)
