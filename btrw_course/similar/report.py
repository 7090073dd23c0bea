"""``similar.csv`` and ``similar.html``, which are for the lecturer alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from itertools import groupby
from operator import itemgetter

from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment
from ..pages.frame import document
from ..sheets.cells import as_text
from ..state.values import Attempt
from .pairs import Pair, find_pairs, shared_spans
from .passages import ignored
from .work import Answer, Reader, Slot, Work

__all__ = ["Similar", "compare"]

_MODEL = "model answer"
_MARKERS = "has the solution markers of the source, which no handout has"
# A hundred copies of one notebook are 4,950 pairs, too many for a page.
_MAX_SHOWN = 100
_STYLE = """
body { max-width: 75rem }
body > p { max-width: 45rem }
section { margin-top: 2.5rem; border-top: 2px solid #222 }
h2, h4, td { overflow-wrap: anywhere }
h2 { font-size: 1.2rem } h3 { font-size: 1rem; margin: 1.2rem 0 0 }
h4 { margin: .3rem 0 0; font-size: .85rem; font-weight: normal }
.two { display: grid; grid-template: auto auto / repeat(2, minmax(0, 1fr));
  grid-auto-flow: column; column-gap: .8rem }
.two pre { margin: .2rem 0; font-size: .8rem; overflow-wrap: anywhere }
.two .prose { font: .9rem/1.5 system-ui, sans-serif }
mark { background: #ffe9a8; color: inherit }
"""


@dataclass(frozen=True)
class Similar:
    """The rows of similar.csv, with its headings, and the text of similar.html."""

    table: list[list[str]]
    page: str


def compare(attempts: Mapping[str, Attempt], assignment: Assignment) -> Similar:
    """Compare each sender's attempt with all the others, and with the model answer."""
    reader = Reader(assignment)
    works = [reader.model(), *(reader.student(_cells(a)) for a in attempts.values())]
    names, pairs = [_MODEL, *attempts], find_pairs(works)
    order = list(assignment.questions)
    rows = [
        [
            names[pair.student],
            names[pair.other],
            " ".join(q for q in order if any(q == s.question for s in pair.shares)),
            f"{pair.shared:.0%}",
            _MARKERS if pair.has_markers else "",
        ]
        for pair in pairs
    ]
    table = [["student", "other", "questions", "shared", "notes"], *rows]
    page = _page(assignment, pairs, rows, works)
    return Similar([list(map(as_text, row)) for row in table], page)


def _cells(attempt: Attempt) -> list[Cell]:
    # A folder of format 1 or 2 has the work only as the feedback showed it.
    blocks = attempt.result.blocks if attempt.result else []
    return attempt.cells or [
        Cell(block.kind in ("code", "test"), block.source, block.part)
        for block in blocks
    ]


def _page(
    assignment: Assignment, pairs: list[Pair], rows: list[list[str]], works: list[Work]
) -> str:
    index: list[str] = []
    sections: list[str] = []
    seen: set[int] = set()
    order = list(assignment.questions)
    for number, (pair, row) in enumerate(zip(pairs, rows, strict=True), start=1):
        both = {pair.student, pair.other}
        if number > _MAX_SHOWN and pair.other and both <= seen:
            continue
        seen |= both
        student, other, questions, shared, note = map(escape, row)
        index.append(
            f'<tr><td><a href="#pair-{number}">{student}</a></td><td>{other}</td>'
            f"<td>{questions}</td><td>{shared}</td></tr>"
        )
        slots = sorted(
            pair.shares, key=lambda slot: (order.index(slot.question), slot.is_code)
        )
        sections.append(
            f'<section id="pair-{number}"><h2>{student} and {other}</h2>'
            + (f"<p>This notebook {note}.</p>" if note else "")
            + "".join(_side_by_side(pair, s, [student, other], works) for s in slots)
            + "</section>"
        )
    found = "<p>No two answers are alike enough to list.</p>"
    if pairs:
        found = (
            "<table><tr><th>Student</th><th>Other</th><th>Questions</th>"
            f"<th>Shared</th></tr>{''.join(index)}</table>"
        )
    if left := len(pairs) - len(index):
        found += f"<p>similar.csv has {left} more pairs among these students.</p>"
    title = f"{assignment.name}: answers that are much alike"
    body = f"""\
<h1>{escape(title)}</h1>
<p><strong>These are grounds for a conversation, and no proof of copying.</strong>
Students may have worked together as you allowed, followed one hint, or had the same
idea. Nothing here says who wrote first, and no mark has changed. Read the two, and then
ask each student to explain their own.</p>
<p>What the two have in common is <mark>highlighted</mark>, whatever the variables are
called. The share is of the shorter answer, less the handout's text. This page can hold
model answers and other students' work, so keep it to yourself.</p>
{found}
{"".join(sections)}"""
    return document(title, body, _STYLE)


def _side_by_side(pair: Pair, slot: Slot, names: list[str], works: list[Work]) -> str:
    answers = works[pair.student][slot], works[pair.other][slot]
    kind = "code" if slot.is_code else "prose"
    sides = "".join(
        f'<h4>{name}</h4><pre class="{kind}">'
        f"{_highlighted(answer, spans, slot.is_code)}</pre>"
        for name, answer, spans in zip(
            names, answers, shared_spans(*answers), strict=True
        )
    )
    heading = f"{escape(slot.question)}, {kind}: {pair.shares[slot]:.0%} shared"
    return f'<h3>{heading}</h3><div class="two">{sides}</div>'


def _highlighted(answer: Answer, spans: list[tuple[int, int]], is_code: bool) -> str:
    lit = [False] * len(answer.text)
    comments = ignored(answer.text) if is_code else []
    for layer, value in ((spans, True), (comments, False), (answer.markers, True)):
        for start, end in layer:
            lit[start:end] = [value] * (end - start)
    html = []
    for is_lit, run in groupby(zip(lit, answer.text, strict=True), itemgetter(0)):
        text = escape("".join(map(itemgetter(1), run)))
        html.append(f"<mark>{text}</mark>" if is_lit and text.strip() else text)
    return "".join(html)
