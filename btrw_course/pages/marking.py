"""One page for each written question, on which the lecturer marks the whole class."""

import base64
import hashlib
import json
import re
from html import escape
from pathlib import Path

from ..disk import on_disk, write
from ..handing_out.assignment import Assignment, Part, digest
from ..marks.answers import answers
from ..marks.ledger import Filed, Ledger
from ..marks.store import Record
from ..running.results import Block
from ..sheets.cells import number
from .feedback import head, show
from .markdown import render

__all__ = ["MarkingPages"]

_SCRIPT = Path(__file__).with_name("marking.js")
_MARKERS = re.compile(r"^.*(BEGIN|END) (SOLUTION|MARK SCHEME).*$", re.MULTILINE)
_STYLE = """
body { max-width: none; margin: 0; padding: 0; display: grid;
  grid-template-columns: minmax(0, 2fr) minmax(0, 3fr) }
aside { position: sticky; top: 0; height: 100vh; display: grid; font-size: .85rem;
  grid-template: 1fr 1fr / minmax(0, 1fr); background: #f6f4ee }
aside section { overflow: auto; padding: 0 1rem; border-bottom: 2px solid #ccc }
h1, h2 { margin: .6rem 0; font-size: 1.1rem }
main { min-width: 0; padding: 0 1rem 60vh }
header { position: sticky; top: 0; z-index: 1; padding: .6rem 0; background: #fff;
  border-bottom: 1px solid #ccc; display: flex; flex-wrap: wrap; gap: .3rem 1rem }
header p { margin: 0; flex-basis: 100%; font-size: .85rem }
article { scroll-margin-top: 7rem; padding: 0 .8rem; border-bottom: 2px solid #ccc }
article { counter-increment: answer }
article > h2:first-child::before { content: "Answer " counter(answer) }
article:focus-within { box-shadow: -4px 0 #0072b2 }
form { position: sticky; bottom: 0; display: flex; flex-wrap: wrap; gap: .3rem 1rem;
  padding: .6rem 0; background: #fff }
form label:last-of-type { flex: 1 1 14rem; min-width: 0; display: flex;
  gap: .3rem; align-items: center }
input, button, select { font: inherit }
[name=mark] { width: 3.5rem }
[name=comment] { flex: 1; width: 0 }
:invalid:not(form) { outline: 2px solid #c04f00 }
body:has(#blind:checked) .name { display: none }
.filed, .draft { flex-basis: 100%; margin: 0; padding: .3rem .6rem; font-size: .9rem;
  border-left: 4px solid #c04f00; background: #fdf2ea }
:is(.filed, .draft):empty { display: none }
:is(.filed, .draft) button { margin: .1rem 0 .1rem .5rem; max-width: 95% }
@media (max-width: 56rem) {
  body { display: block }
  aside { z-index: 2; height: 35vh; grid-template: 100% / repeat(2, minmax(0, 1fr)) }
  header { top: 35vh }
  aside :is(h1, h2) { font-size: .9rem }
  header p { display: none }
  article { scroll-margin-top: calc(35vh + 3.2rem) }
}
"""


class MarkingPages:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.assignment = ledger, ledger.assignment
        self.articles: dict[str, dict[str, str]] = {
            question: {} for question in self.assignment.by_hand
        }

    def add(self, members: list[str], record: Record) -> None:
        """A team's answer is there once, and again for a member with their own mark."""
        found = answers(record.result.blocks if record.result else [], self.assignment)
        for question, articles in self.articles.items():
            for filed in (self.ledger.filed(member, question) for member in members):
                articles[filed.holder] = self._article(question, filed, found[question])

    def _article(self, question: str, filed: Filed, blocks: list[Block]) -> str:
        counts = filed.counts and not filed.stamp.unsure
        facts = {
            "student": filed.holder,
            # A platform's id outlasts a change of name.
            "key": self.ledger.store.people[filed.holder].key or filed.holder,
            "answer": self.ledger.shown(filed.holder, question),
            "entry": [filed.entry.mark, filed.entry.comment] if counts else ["", ""],
            "token": filed.token,
            "draft": filed.stamp.draft,
        }
        work = "\n".join(map(show, blocks)) or "<p>There is no answer to show.</p>"
        name, most = escape(filed.holder), number(self.assignment.points[question])
        return f"""\
<article data-student="{name}" data-filed="{escape(json.dumps(facts))}">
<h2><span class="name">: {name}</span></h2>
{work}
<form><p class="filed">{"" if counts else _notice(filed)}</p>
<p class="draft" role="status"></p>
<label>Mark <input name="mark" inputmode="decimal" autocomplete="off">
out of {most}</label>
<label>Comment <input name="comment" list="comments" autocomplete="off"></label>
<button>Next</button></form></article>"""

    def save(self) -> None:
        for question in self.articles:
            path = self.ledger.store.out / "marking" / on_disk(f"{question}.html")
            write(path, self._page(question).encode(errors="replace"))

    def _page(self, question: str) -> str:
        assignment, store = self.assignment, self.ledger.store
        part = next(part for part in assignment.parts if part.name == question)
        script = _SCRIPT.read_text("utf-8")
        # The browser runs this one script, whatever a student may have slipped in.
        seal = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        # An order that does not give the names away, and is the same in every run.
        order = sorted(self.articles[question], key=digest)
        articles = (self.articles[question][holder] for holder in order)
        facts = {
            "folder": store.id,
            "assignment": assignment.name,
            "question": question,
            "most": assignment.points[question],
            "taken": store.taken,
        }
        title = f"{assignment.name}: marking {question}"
        return f"""\
{head(title, _STYLE, f"; script-src 'sha256-{seal}'")}
<body data-page="{escape(json.dumps(facts))}">
<aside><section tabindex="0"><h1>{escape(title)}</h1>
{_guide(part, assignment)}</section></aside>
<main><header><button id="save">Save marks</button>
<label><input id="blind" type="checkbox"> Hide names</label>
<span id="status" role="status"></span>
<p>Enter moves to the next unmarked answer. A comment arrives as you type it, with $…$
typeset. Put the file that you save beside marks.csv, and run <code>btrw grade</code>
again.</p></header>
{"".join(articles)}<datalist id="comments"></datalist></main>
<script>{script}</script></body></html>
"""


def _notice(filed: Filed) -> str:
    """Why the boxes are empty though marks.csv is not, and a button for each entry."""
    if not (filed.entry or filed.token):
        return ""
    words, claims = (
        "This work has changed since it was marked.",
        [[filed.stamp.entry, ""]],
    )
    if filed.token and filed.stamp.rivals:
        words = "Two markers differ. Choose, or type another mark."
        claims = [[filed.stamp.entry, filed.stamp.source], *filed.stamp.rivals.values()]
    for text, source in claims:
        entry = text.partition(" ")[::2]
        label = ": ".join(filter(None, entry)) or "no mark"
        words += (
            f'<button type="button" value="{escape(json.dumps(entry))}" '
            f'title="{escape(source)}">Use “{escape(label)}”</button>'
        )
    return words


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
