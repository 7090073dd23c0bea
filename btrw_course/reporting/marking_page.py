"""One page for each written question, on which the lecturer marks the whole class."""

import base64
import hashlib
import re
from html import escape
from pathlib import Path

from ..handing_out.assignment import Assignment, Part, digest
from ..running.marking import Block
from .feedback import head, show
from .gradebook import Row
from .markdown import render
from .marks import Mark
from .sheets import number

__all__ = ["answers", "marking_page"]

_SCRIPT = Path(__file__).with_name("marking.js")
_MARKERS = re.compile(r"^.*(BEGIN|END) (SOLUTION|MARK SCHEME).*$", re.MULTILINE)
_STYLE = """
body { max-width: none; margin: 0; padding: 0; display: grid;
  grid-template-columns: 2fr 3fr }
aside { position: sticky; top: 0; height: 100vh; display: grid; font-size: .85rem;
  grid-template-rows: 1fr 1fr; background: #f6f4ee }
aside section { overflow: auto; padding: 0 1rem; border-bottom: 2px solid #ccc }
h1, h2 { margin: .6rem 0; font-size: 1.1rem }
main { min-width: 0; padding: 0 1rem 60vh }
header { position: sticky; top: 0; z-index: 1; padding: .6rem 0; background: #fff;
  border-bottom: 1px solid #ccc; display: flex; flex-wrap: wrap; gap: .3rem 1rem }
header p { margin: 0; flex-basis: 100%; font-size: .85rem }
article { scroll-margin-top: 7rem; padding: 0 .8rem; border-bottom: 2px solid #ccc }
article:focus-within { box-shadow: -4px 0 #0072b2 }
form { position: sticky; bottom: 0; display: flex; gap: 1rem; padding: .6rem 0;
  background: #fff }
form label:last-of-type { flex: 1; display: flex; gap: .3rem; align-items: center }
input, button, select { font: inherit }
[name=mark] { width: 3.5rem }
[name=comment] { flex: 1; min-width: 0 }
:invalid:not(form) { outline: 2px solid #c04f00 }
body:has(#blind:checked) .name { display: none }
"""


def answers(blocks: list[Block], assignment: Assignment) -> dict[str, list[Block]]:
    """For each question marked by hand, all that the student put under it."""
    names = [part.name for part in assignment.parts]
    found: dict[str, list[Block]] = {name: [] for name in assignment.by_hand}
    owner = ""
    for block in blocks:
        if block.part in names:
            # Its own text, or code with no marks of its own, leads up to a question.
            later = assignment.parts[names.index(block.part) :]
            owner = next(
                (part.name for part in later if part.points is not None), owner
            )
        if owner in found and block.kind != "text":
            found[owner].append(block)
    return found


def _guide(part: Part, assignment: Assignment) -> str:
    """The question with its rubric and marking notes, and the model answer."""
    before = assignment.parts[: assignment.parts.index(part)]
    start = max(
        (i + 1 for i, p in enumerate(before) if p.points is not None), default=0
    )
    after = assignment.parts[len(before) + 1 :]
    ending = next(
        (i for i, p in enumerate(after) if p.role in ("text", "test")), len(after)
    )
    html = []
    for other in [*before[start:], part, *after[:ending]]:
        text = _MARKERS.sub("", other.source.source)
        is_code = other.source.cell_type == "code"
        html += ['</section><section tabindex="0"><h2>Model answer</h2>'] * (
            other is part
        )
        html.append(f"<pre>{escape(text)}</pre>" if is_code else render(text, {}))
    return "\n".join(html)


def _article(count: int, row: Row, blocks: list[Block], mark: Mark, most: str) -> str:
    value = "" if mark.value is None else number(mark.value)
    work = "\n".join(map(show, blocks)) or "<p>There is no answer to show.</p>"
    changed = any("changed since it was marked" in note for note in row.notes)
    return f"""\
<article data-student="{escape(row.student)}">
<h2>Answer {count}<span class="name">: {escape(row.student)}</span></h2>
{"<p><b>This work has changed since it was marked.</b></p>" * changed}{work}
<form><label>Mark <input name="mark" value="{value}" inputmode="decimal"
 autocomplete="off"> out of {most}</label>
<label>Comment <input name="comment" list="comments" autocomplete="off"
 value="{escape(" ".join(mark.comment.split()))}"></label>
<button>Next</button></form></article>"""


def marking_page(
    question: str, assignment: Assignment, work: list[tuple[Row, list[Block], Mark]]
) -> str:
    """The page. ``work`` has each student's row, answer and mark so far."""
    part = next(part for part in assignment.parts if part.name == question)
    most, script = number(assignment.points[question]), _SCRIPT.read_text("utf-8")
    # The browser runs this one script, whatever a student's text may have slipped in.
    seal = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # An order that does not give the names away, and stays the same from run to run.
    work = sorted(work, key=lambda entry: digest(entry[0].student))
    articles = (_article(count, *entry, most) for count, entry in enumerate(work, 1))
    title = f"{assignment.name}: marking {question}"
    return f"""\
{head(title, _STYLE, f"; script-src 'sha256-{seal}'")}
<body data-question="{escape(question)}" data-most="{most}">
<aside><section tabindex="0"><h1>{escape(title)}</h1>
{_guide(part, assignment)}</section></aside>
<main><header><button id="save">Save marks</button>
<label><input id="blind" type="checkbox"> Hide names</label>
<span id="status" role="status"></span>
<p>Enter moves to the next unmarked answer. A comment box offers the comments so far.
Put the file that you save beside marks.csv, and run <code>btrw grade</code> again.</p>
</header>
{"".join(articles)}<datalist id="comments"></datalist></main>
<script>{script}</script></body></html>
"""
