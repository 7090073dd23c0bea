"""A student's feedback: one HTML file, with no script, that needs no network."""

from dataclasses import dataclass, field
from functools import lru_cache
from html import escape

from ..handing_out.assignment import Assignment
from ..marks.final import Grade
from ..marks.rubric import rubric
from ..running.results import Block, Result
from ..sheets.cells import number
from ..state.values import Entry
from .frame import document
from .markdown import as_typed, clean, picture, render

__all__ = ["page", "show", "table", "title", "verdict"]

_STYLE = """
.marks { width: 100% }
.marks p { margin: 0; white-space: pre-wrap; overflow: auto hidden;
  overflow-wrap: anywhere }
.marks th { white-space: nowrap }
.marks :is(th, td):last-child { width: 60%; max-width: 0 }
.marks .lost { color: #8a3800; font-size: .9rem }
.marks .parts { color: #555; font-size: .9rem }
.marks .total p { font-weight: normal }
.marks .total { font-weight: bold; border-top: 2px solid #222 }
/* On a phone, the comment goes under its mark. */
@media (max-width: 34rem) {
  .marks, .marks tbody { display: block }
  .marks tr { display: grid; grid-template-columns: 3fr 4fr 2fr;
    border-bottom: 1px solid #ccc }
  .marks :is(th, td) { border: none; min-width: 0 }
  .marks td:last-child { grid-column: 1 / -1; width: auto; max-width: none;
    padding-top: 0 }
  .marks th:last-child, .marks td:last-child:empty { display: none }
}
"""


@dataclass(frozen=True)
class TableRow:
    """A row of the table of marks, in plain text."""

    name: str
    mark: str
    most: str
    comments: list[str] = field(default_factory=list)
    # The tests that lost marks, and the mark for each part of a rubric.
    lost: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    is_total: bool = False


def title(grade: Grade, assignment: Assignment) -> str:
    return f"{assignment.name}: feedback for {grade.student}"


def table(
    grade: Grade, result: Result | None, assignment: Assignment
) -> list[TableRow]:
    """Each question, with what was lost on it; then how the total was reached."""
    rows, points = [], assignment.points
    for question, cells in assignment.questions.items():
        entries = {
            n: grade.entries[n] for n in (question, *cells) if n in grade.entries
        }
        by_hand = {name for name, entry in entries.items() if entry.value is not None}
        lost = [
            verdict(test, result, assignment)
            for test in cells
            if result and result.scores.get(test, points[test]) < points[test]
            if grade.marks[question] and not by_hand & {question, test}
        ]
        if lost and result and all(map(result.is_blank, cells)):
            lost = ["Not answered, or it uses an answer that was left blank."]
        most = number(sum(points[cell] for cell in cells))
        comments = [entry.comment for entry in entries.values() if entry.comment]
        parts = [p for n, e in entries.items() for p in _parts(n, e, assignment)]
        rows.append(
            TableRow(question, grade.marks[question], most, comments, lost, parts)
        )
    for line in grade.working:
        rows.append(
            TableRow(line.name, line.mark, line.most, [line.why] if line.why else [])
        )
    name = "Total so far" if grade.total and not grade.is_finished else "Total"
    why = [hold.for_student for hold in grade.held]
    total = TableRow(
        name, grade.total or "not yet known", grade.max, why, is_total=True
    )
    return [*rows, total]


def _parts(question: str, entry: Entry, assignment: Assignment) -> list[str]:
    parts = rubric(question, assignment) if entry.parts else []
    if len(parts) != len(entry.parts):
        return []
    return [
        f"{name}: {number(mark)} out of {number(most)}"
        for (name, most), mark in zip(parts, entry.parts, strict=True)
    ]


def verdict(test: str, result: Result, assignment: Assignment) -> str:
    """A test's mark and, if any marks were lost, what the test was about."""
    score = result.scores[test]
    most = assignment.points.get(test, score)
    about = next((part.about for part in assignment.parts if part.name == test), "")
    text = f"Test {test}: {number(score)} out of {number(most)}"
    if not about and _is_open(test, assignment):
        about = "The checks that the handout shows."
    return f"{text}. {about}" if about and score < most else text


def _is_open(test: str, assignment: Assignment) -> bool:
    """Whether the handout shows all of a test."""
    tests = (part for part in assignment.parts if part.name == test)
    return any("BEGIN HIDDEN TESTS" not in part.source.source for part in tests)


def page(grade: Grade, result: Result | None, assignment: Assignment) -> str:
    """The marks, the notes, then the notebook as it ran, with each test's verdict."""
    name = title(grade, assignment)
    starts = _starts(result.blocks if result else [], assignment)
    html = [f"<main><h1>{escape(name)}</h1>"]
    html.append(_table(table(grade, result, assignment), set(starts.values())))
    if grade.notes:
        items = "".join(f"<li>{escape(note)}</li>" for note in grade.notes)
        html.append(f"<h2>Notes</h2><ul>{items}</ul>")
    if result:
        html.append("<hr>")
        for index, block in enumerate(result.blocks):
            if index in starts:
                html.append(f'<div id="{escape(starts[index])}"></div>')
            html.append(_block(block, result, assignment))
    return document(name, "\n".join([*html, "</main>"]), _STYLE)


def _starts(blocks: list[Block], assignment: Assignment) -> dict[int, str]:
    """The block at which the work on each question begins, for the table's links."""
    starts = {}
    for question, parts in assignment.questions.items():
        own = [i for i, block in enumerate(blocks) if block.part in (question, *parts)]
        if own:
            starts[own[0]] = question
    return starts


def _table(lines: list[TableRow], linked: set[str]) -> str:
    html = ["<tr><th>Question</th><th>Mark</th><th>Out of</th><th>Comment</th></tr>"]
    for line in lines:
        name = escape(line.name)
        said = [f'<p class="lost">{escape(text)}</p>' for text in line.lost]
        said += [f'<p class="parts">{escape(text)}</p>' for text in line.parts]
        said += [f"<p>{as_typed(text)}</p>" for text in line.comments]
        link = f'<a href="#{name}">{name}</a>' if line.name in linked else name
        cells = (link, line.mark, line.most, "".join(said))
        html.append('<tr class="total">' if line.is_total else "<tr>")
        html[-1] += "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
    return "\n".join(['<table class="marks">', *html, "</table>"])


def show(block: Block) -> str:
    """A cell of text or code, with what it gave here and what the student saw."""
    if block.kind == "text":
        return _lecturers_text(block.source)
    if block.kind == "prose":
        return (
            f'<div class="box written">{render(block.source, block.attachments)}</div>'
        )
    drawn = (picture(p, "A figure drawn by the cell above") for p in block.pictures)
    typeset = (render(text, {}) for text in block.typeset)
    source = f"<pre>{escape(block.source)}</pre>"
    if block.source.startswith("# @title"):  # A handout's packed data, say.
        source = f"<details><summary>A folded cell</summary>{source}</details>"
    tables = (clean(content, {}) for content in block.html)
    shown = "".join(f'<div class="text">{part}</div>' for part in (*typeset, *tables))
    html = "".join([source, _output(block.output), shown, *drawn])
    # What was saved in the student's file is shown too, if it is not what we got.
    theirs = "".join(content for _, content in block.saved)
    ours = "".join([block.output, *block.typeset, *block.html])
    if theirs.split() in ([], ours.split()):
        return html
    forms = {
        "text": _output,
        "markdown": lambda content: render(content, {}),
        "html": lambda content: clean(content, {}),
        "picture": lambda content: picture(content, "A figure in the student's file"),
    }
    saved = "".join(forms[kind](content) for kind, content in block.saved)
    state = "" if block.pictures else " open"
    return (
        f'{html}<details class="box"{state}><summary>Output '
        f"saved in the student's file, not from this run</summary>{saved}</details>"
    )


@lru_cache(256)
def _lecturers_text(source: str) -> str:
    """The same text is on every student's page, so it is rendered once."""
    return f'<div class="text">{render(source, {})}</div>'


def _output(text: str) -> str:
    return f'<pre class="output">{escape(text)}</pre>' if text else ""


def _block(block: Block, result: Result, assignment: Assignment) -> str:
    if block.kind != "test":
        return show(block)
    code, output = f"<pre>{escape(block.source)}</pre>", _output(block.output)
    score = result.scores[block.part]
    most = assignment.points.get(block.part, score)
    return (
        f'<div class="box {"passed" if score == most else "failed"}"><details>'
        f"<summary>{escape(verdict(block.part, result, assignment))}"
        f"</summary>{code}</details>{output}</div>"
    )
