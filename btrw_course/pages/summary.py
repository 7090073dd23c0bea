"""``summary.html``: how the class did, and which slips were common."""

import math
import statistics
from collections.abc import Mapping
from html import escape

from ..handing_out.assignment import Assignment, AssignmentPart
from ..marks.final import Grade
from ..marks.rubric import rubric
from ..running.results import Result
from ..sheets.cells import figure, number
from ..state.values import Attempt
from .frame import document

__all__ = ["slips", "summary_page"]

_BANDS, _MAX_SLIPS, _MAX_MESSAGE = 10, 5, 400
_STYLE = """
table.marks { width: 100%; font-variant-numeric: tabular-nums }
.marks :is(th, td):not(:last-child) { white-space: nowrap; width: 1% }
.bar { height: .9rem; margin-top: .3rem; background: #e6e6e6; min-width: 4rem }
.bar div { height: 100%; background: #0072b2; print-color-adjust: exact }
h3 { margin: 1.4rem 0 0; font-size: 1rem }
h3 + p { margin: 0; color: #555 }
summary code { white-space: pre-wrap; overflow-wrap: anywhere; font-size: .85rem }
"""


def slips(attempts: Mapping[str, Attempt]) -> dict[str, dict[str, list[str]]]:
    """For each test, its error messages, commonest first, with who got each.

    A check's message has the value that it was given, so the same message means the
    same wrong value. An answer that was left blank is no slip.
    """
    found: dict[str, dict[str, list[str]]] = {}
    for sender, attempt in attempts.items():
        result = attempt.result or Result()
        for test, message in result.failures.items():
            if not result.is_blank(test):
                message = message.removeprefix("AssertionError: ")
                found.setdefault(test, {}).setdefault(message, []).append(sender)
    return {
        test: dict(sorted(own.items(), key=lambda item: -len(item[1])))
        for test, own in found.items()
    }


def summary_page(
    grades: list[Grade], attempts: Mapping[str, Attempt], assignment: Assignment
) -> str:
    title = f"{assignment.name}: how the class did"
    body = f"""\
<main><h1>{escape(title)}</h1>
<p>This page names students and quotes hidden tests, so keep it to yourself.</p>
<h2>Totals</h2>
{_totals(grades)}
<h2>Errors and wrong values</h2>
{_slips(attempts, assignment)}
<h2>Questions</h2>
{_questions(grades, assignment)}
<h2>Tests</h2>
{_tests(attempts, assignment)}</main>"""
    return document(title, body, _STYLE)


def _table(headings: list[str], rows: list[tuple[list[str], float]]) -> str:
    """Each row has its cells, and the length of its bar, from 0 to 1."""
    html = ["<tr>", *(f"<th>{heading}</th>" for heading in headings), "<td></td></tr>"]
    for cells, share in rows:
        html += ["\n<tr>", *(f"<td>{escape(cell)}</td>" for cell in cells)]
        bar = f'<div class="bar"><div style="width: {share:.1%}"></div></div>'
        html.append(f"<td>{bar}</td></tr>")
    return f'<table class="marks">{"".join(html)}</table>'


def _totals(grades: list[Grade]) -> str:
    totals = sorted(float(grade.total) for grade in grades if grade.total)
    if not totals:
        return "<p>Nobody has a total yet.</p>"
    most = float(grades[0].max)
    text = (
        f"{len(totals)} of {len(grades)} students have a total, out of {number(most)}. "
        f"The median is {_short(statistics.median(totals))}, the mean is "
        f"{_short(statistics.mean(totals))}, and they range from {number(totals[0])} "
        f"to {number(totals[-1])}."
    )
    if waiting := sum(bool(g.total) and not g.is_finished for g in grades):
        text += f" Marking is unfinished for {waiting} of them, so these may change."
    counts = [0] * _BANDS
    for total in totals:
        band = math.floor(round(total * _BANDS / (most or 1), 9))
        counts[min(band, _BANDS - 1)] += 1
    rows = []
    for band in reversed(range(_BANDS)):
        low, high = (_short(most * edge / _BANDS) for edge in (band, band + 1))
        label = f"{low} to {high}" if band == _BANDS - 1 else f"{low} to under {high}"
        rows.append(([label, str(counts[band])], counts[band] / max(counts)))
    return f"<p>{text}</p>{_table(['Total', 'Students'], rows)}"


def _short(value: float) -> str:
    return number(round(value, 2))


def _questions(grades: list[Grade], assignment: Assignment) -> str:
    """The mean mark for each question, and for each part of a rubric."""

    def row(name: str, marks: list[float], most: float) -> tuple[list[str], float]:
        mean = statistics.mean(marks) if marks else 0
        text = f"{_short(mean)} of {number(most)}" if marks else "no marks yet"
        return [name, str(len(marks)), text], mean / (most or 1)

    rows, points = [], assignment.points
    for question, cells in assignment.questions.items():
        given = (figure(grade.marks[question]) for grade in grades)
        marks = [mark for mark in given if mark is not None]
        rows.append(row(question, marks, sum(points[cell] for cell in cells)))
        for cell in filter(assignment.by_hand.__contains__, cells):
            parts = rubric(cell, assignment)
            entries = [g.entries[cell] for g in grades if cell in g.entries]
            in_parts = [e.parts for e in entries if len(e.parts) == len(parts)]
            for place, (name, most) in enumerate(parts if in_parts else []):
                rows.append(row(f"{cell} {name}", [p[place] for p in in_parts], most))
    return _table(["Question", "Marked", "Mean"], rows)


def _tests(attempts: Mapping[str, Attempt], assignment: Assignment) -> str:
    results = [attempt.result for attempt in attempts.values() if attempt.result]
    if not results:
        return "<p>No notebook has been run.</p>"
    rows = []
    for test in assignment.having("test"):
        passed = sum(r.scores.get(test.name, 0) >= (test.points or 0) for r in results)
        blank = sum(result.is_blank(test.name) for result in results)
        share = passed / len(results)
        cells = [test.name, f"{passed} of {len(results)} ({share:.0%})", str(blank)]
        rows.append((cells, share))
    note = "<p>These are before any mark by hand. A team counts once.</p>"
    return note + _table(["Test", "Passed", "Blank"], rows)


def _slips(attempts: Mapping[str, Attempt], assignment: Assignment) -> str:
    """The tests with the most widely shared slip come first."""
    found = slips(attempts)
    tests = [test for test in assignment.having("test") if test.name in found]
    tests.sort(key=lambda test: -max(map(len, found[test.name].values())))
    size = sum(bool(attempt.result) for attempt in attempts.values())
    html = [_slips_in(test, found[test.name], size) for test in tests]
    if not html:
        return "<p>No answer failed a test.</p>"
    note = (
        "<p>Test q1_a is the first test of question 1. Click on an error to see who "
        "made it. A team counts once, and a blank answer is no error.</p>"
    )
    return "\n".join([note, *html])


def _slips_in(test: AssignmentPart, messages: dict[str, list[str]], size: int) -> str:
    boxes = [
        f'<details class="box failed"><summary><strong>{len(names)} of {size}</strong> '
        f"<code>{escape(message[:_MAX_MESSAGE])}</code></summary>"
        f"<p>{escape('; '.join(names))}</p></details>"
        for message, names in messages.items()
    ]
    if rest := boxes[_MAX_SLIPS:]:
        folded = (
            f"<details><summary>{len(rest)} more</summary>{''.join(rest)}</details>"
        )
        boxes[_MAX_SLIPS:] = [folded]
    return f"<h3>{escape(test.name)}</h3><p>{escape(test.about)}</p>{''.join(boxes)}"
