"""A student's feedback: one HTML file, with no script, that needs no network."""

from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from ..disk import write
from ..handing_out.assignment import Assignment, digest
from ..marks.final import Row
from ..running.results import Block, Result
from ..sheets.cells import number
from .markdown import as_typed, clean, picture, render

__all__ = ["head", "page", "show", "table", "title", "verdict", "write_page"]

_SEAL = "<!-- btrw feedback, format 1: "
_STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; color: #222; background: #fff;
  max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
table { border-collapse: collapse; margin: 1rem 0 }
table:not(.marks) { display: block; overflow-x: auto }
.box, article > p { overflow-x: auto }
th, td { border-bottom: 1px solid #ccc; padding: .3rem .8rem; text-align: left;
  vertical-align: top }
.marks { width: 100% }
.marks p { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere }
.marks th { white-space: nowrap }
.marks :is(th, td):last-child { width: 60% }
.marks .lost { color: #8a3800; font-size: .9rem }
.marks .total { font-weight: bold; border-top: 2px solid #222 }
@media (max-width: 30rem) { th, td { padding: .3rem } }
pre { font-size: .85rem; white-space: pre-wrap; margin: .5rem 0; padding: .6rem;
  background: #f4f4f4 }
pre.output { background: none; border-left: 3px solid #ccc }
@media screen { pre.output { max-height: 24rem; overflow-y: auto } }
img { max-width: 100% }
math { font-size: 1.1em }
math[display=block] { margin: .8rem 0; padding: .3rem 0; overflow: auto hidden }
menclose[notation*=box] { border: 1px solid; padding: .2em }
menclose[notation*=strike] { --line: transparent calc(50% - 1px), currentColor 50%,
  transparent calc(50% + 1px); background: var(--up, none), var(--down, none) }
menclose[notation*=updiagonal] { --up: linear-gradient(to top left, var(--line)) }
menclose[notation*=downdiagonal] { --down: linear-gradient(to top right, var(--line)) }
mtd { padding: .25em .2em }
mtd[columnalign=left] { text-align: -webkit-left }
mtd[columnalign=right] { text-align: -webkit-right }
.box { border-left: 4px solid; margin: .7rem 0; padding: .2rem .8rem }
.box p { margin: .3rem 0 }
.passed { border-color: #007a58; background: #eef8f4 }
.failed { border-color: #c04f00; background: #fdf2ea }
.written { border-color: #0072b2; background: #eff6fb }
"""


def head(title: str, style: str = "", policy: str = "") -> str:
    """The top of a page. Its policy stops the browser from fetching anything."""
    return f"""\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'{policy}">
<style>{_STYLE}{style}</style>
<title>{escape(title)}</title></head>"""


@dataclass(frozen=True)
class Line:
    """A line of the table of marks, in plain text."""

    name: str
    mark: str
    most: str
    comments: list[str] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    is_total: bool = False


def title(row: Row, assignment: Assignment) -> str:
    return f"{assignment.name}: feedback for {row.student}"


def table(row: Row, result: Result | None, assignment: Assignment) -> list[Line]:
    """Each question, with what was lost on it; then how the total was reached."""
    lines, points = [], assignment.points
    for question, parts in assignment.questions.items():
        entries = {n: row.entries[n] for n in (question, *parts) if n in row.entries}
        by_hand = {name for name, entry in entries.items() if entry.value is not None}
        lost = [
            verdict(part, result, assignment)
            for part in parts
            if result and result.scores.get(part, points[part]) < points[part]
            if row.marks[question] and not by_hand & {question, part}
        ]
        most = number(sum(points[part] for part in parts))
        comments = [entry.comment for entry in entries.values() if entry.comment]
        lines.append(Line(question, row.marks[question], most, comments, lost))
    lines += [Line(s.name, s.mark, s.most, [s.why] * bool(s.why)) for s in row.steps]
    name = "Total so far" if row.total and not row.is_finished else "Total"
    return [*lines, Line(name, row.total or "not yet known", row.max, is_total=True)]


def verdict(test: str, result: Result, assignment: Assignment) -> str:
    """A test's mark and, if any was lost, what the test was about."""
    score = result.scores[test]
    most = assignment.points.get(test, score)
    about = next((part.about for part in assignment.parts if part.name == test), "")
    text = f"Test {test}: {number(score)} out of {number(most)}"
    if score < most and not about:
        about = (
            "The checks that the handout shows." if _is_open(test, assignment) else ""
        )
    return f"{text}. {about}" if about and score < most else text


def _is_open(test: str, assignment: Assignment) -> bool:
    tests = (part for part in assignment.parts if part.name == test)
    return any("BEGIN HIDDEN TESTS" not in part.source.source for part in tests)


def page(row: Row, result: Result | None, assignment: Assignment) -> str:
    """The marks, the notes, then the notebook as it ran, with each test's verdict."""
    name = title(row, assignment)
    html = [head(name), f"<body><main><h1>{escape(name)}</h1>"]
    starts = _starts(result.blocks if result else [], assignment)
    html.append(_table(table(row, result, assignment), set(starts.values())))
    if row.notes:
        items = "".join(f"<li>{escape(note)}</li>" for note in row.notes)
        html.append(f"<h2>Notes</h2><ul>{items}</ul>")
    if result:
        html.append("<hr>")
        for index, block in enumerate(result.blocks):
            if index in starts:
                html.append(f'<div id="{escape(starts[index])}"></div>')
            html.append(_block(block, result, assignment))
    return "\n".join([*html, "</main></body></html>\n"])


def _starts(blocks: list[Block], assignment: Assignment) -> dict[int, str]:
    """The block at which the work on each question begins, for the table's links."""
    starts = {}
    for question, parts in assignment.questions.items():
        own = [i for i, block in enumerate(blocks) if block.part in (question, *parts)]
        if own:
            starts[own[0]] = question
    return starts


def _table(lines: list[Line], linked: set[str]) -> str:
    html = ["<tr><th>Question</th><th>Mark</th><th>Out of</th><th>Comment</th></tr>"]
    for line in lines:
        name = escape(line.name)
        said = [f'<p class="lost">{escape(text)}</p>' for text in line.lost]
        said += [f"<p>{as_typed(text)}</p>" for text in line.comments]
        link = f'<a href="#{name}">{name}</a>' if line.name in linked else name
        cells = (link, line.mark, line.most, "".join(said))
        html.append('<tr class="total">' if line.is_total else "<tr>")
        html[-1] += "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
    return "\n".join(['<table class="marks">', *html, "</table>"])


def show(block: Block) -> str:
    """A cell of text or code, with what it gave here and what the student saw."""
    if block.kind == "text":
        return render(block.source, {})
    if block.kind == "prose":
        return (
            f'<div class="box written">{render(block.source, block.attachments)}</div>'
        )
    drawn = (picture(p, "A figure drawn by the cell above") for p in block.pictures)
    typeset = (render(text, {}) for text in block.typeset)
    source = f"<pre>{escape(block.source)}</pre>"
    if block.source.startswith("# @title"):  # A handout's packed data, say.
        source = f"<details><summary>A folded cell</summary>{source}</details>"
    html = "".join([source, _output(block.output), *typeset, *drawn])
    printed = "".join(content for _, content in block.saved)
    if printed.split() in ([], "".join([block.output, *block.typeset]).split()):
        return html
    forms = {
        "text": _output,
        "markdown": lambda content: render(content, {}),
        "html": lambda content: clean(content, {}),
        "picture": lambda content: picture(content, "A figure in the student's file"),
    }
    saved = "".join(forms[kind](content) for kind, content in block.saved)
    return (
        f'{html}<details class="box"{" open" * (not block.pictures)}><summary>Output '
        f"saved in the student's file, not from this run</summary>{saved}</details>"
    )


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


def write_page(path: Path, html: str, *, force: bool) -> bool:
    """Write a page, unless the lecturer has edited the one that is there."""
    if path.exists() and not force:
        old, _, seal = path.read_text("utf-8", "replace").rpartition(_SEAL)
        if seal.strip() != f"{digest(old)} -->":
            return False
    html = html.encode(errors="replace").decode().replace("\r", "")
    write(path, f"{html}{_SEAL}{digest(html)} -->\n".encode())
    return True
