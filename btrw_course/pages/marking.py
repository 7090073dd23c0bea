"""One page for each written question, on which the lecturer marks the whole class."""

import json
import re
import time
from collections.abc import Mapping
from html import escape
from itertools import takewhile
from pathlib import Path

from ..handing_out.assignment import Assignment, digest
from ..marks.filing import Filed, look_up
from ..marks.rubric import leading_up_to, rubric
from ..running.results import Block
from ..sheets.cells import number
from ..state.answers import answers
from ..state.values import EVERYONE, Attempt, Entry, State
from .feedback import show
from .frame import document
from .markdown import render

__all__ = ["marking_pages"]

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
/* The boxes stay in view beside a long answer, but only for the one being marked. */
article:focus-within form { position: sticky; bottom: 0 }
form { display: flex; flex-wrap: wrap; gap: .3rem 1rem;
  padding: .6rem 0; background: #fff }
form label:last-of-type { flex: 1 1 14rem; min-width: 0; display: flex;
  gap: .3rem; align-items: center }
input, button, select { font: inherit }
[name=mark], [name=part] { width: 2.8rem }
[name=mark] { font-weight: bold }
[name=comment] { flex: 1; width: 0 }
:invalid:not(form) { outline: 2px solid #c04f00 }
.outdated form { visibility: hidden }
.outdated #status { color: #8a3800; font-weight: bold }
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


def marking_pages(
    state: State, attempts: Mapping[str, Attempt], assignment: Assignment
) -> dict[str, str]:
    """The page for each written question. A team's answer is there once, and again for
    any member who has a mark of their own."""
    articles: dict[str, dict[str, str]] = {q: {} for q in assignment.by_hand}
    boxes = {question: _boxes(question, assignment) for question in articles}
    for sender, members in state.senders.items():
        result = attempts[sender].result
        work = answers(result.blocks if result else [], assignment)
        for question, own in articles.items():
            for filed in (look_up(state, member, question) for member in members):
                if filed.holder not in own:
                    own[filed.holder] = _article(
                        state, question, filed, work[question], boxes[question]
                    )
    return {q: _page(state, q, own, assignment) for q, own in articles.items()}


def _page(
    state: State, question: str, articles: dict[str, str], assignment: Assignment
) -> str:
    facts = {
        "folder": state.id,
        "assignment": assignment.name,
        "question": question,
        "taken": state.taken,
        "written": time.time_ns() // 1_000_000,
    }
    # An order that does not give the names away, and is the same in every run.
    ordered = (articles[holder] for holder in sorted(articles, key=digest))
    title = f"{assignment.name}: marking {question}"
    floor = state.mark(EVERYONE, question).entry.mark
    note = f" <strong>Everyone gets at least {floor}.</strong>" if floor else ""
    body = f"""\
<aside><section tabindex="0"><h1>{escape(title)}</h1>
{_guide(question, assignment)}</section></aside>
<main data-page="{escape(json.dumps(facts))}">
<header><button id="save">Save marks</button>
<label><input id="blind" type="checkbox"> Hide names</label>
<span id="status" role="status"></span>
<p>Enter moves to the next empty box. The student sees your comment, which may have a
formula between dollars. When you have saved, move the downloaded file to the folder
that has marks.csv, and run <code>btrw grade</code> again.{note}</p></header>
{"".join(ordered)}<datalist id="comments"></datalist></main>"""
    return document(title, body, _STYLE, _SCRIPT.read_text("utf-8"))


def _boxes(question: str, assignment: Assignment) -> str:
    """A box for each part of the rubric, and one for the whole mark."""

    def box(label: str, name: str, most: float) -> str:
        return (
            f'<label>{escape(label)} <input name="{name}" data-most="{number(most)}" '
            f'inputmode="decimal" autocomplete="off"> of {number(most)}</label>'
        )

    parts = [box(name, "part", most) for name, most in rubric(question, assignment)]
    return "\n".join([*parts, box("Mark", "mark", assignment.points[question])])


def _article(
    state: State, question: str, filed: Filed, blocks: list[Block], boxes: str
) -> str:
    counts = filed.counts and not filed.mark.unsure
    facts = {
        "student": filed.holder,
        # A platform's id outlasts a change of name.
        "key": state.people[filed.holder].key or filed.holder,
        "answer": state.answer(filed.holder, question),
        "entry": _for_script(filed.mark.entry if counts else Entry()),
        "token": filed.token,
        "drafts": [claim.draft for claim in filed.mark.claims],
    }
    work = "\n".join(map(show, blocks)) or "<p>There is no answer to show.</p>"
    name = escape(filed.holder)
    return f"""\
<article data-student="{name}" data-filed="{escape(json.dumps(facts))}">
<h2><span class="name">: {name}</span></h2>
{work}
<form><p class="filed">{"" if counts else _notice(filed)}</p>
<p class="draft" role="status"></p>
{boxes}
<label>Comment <input name="comment" list="comments" autocomplete="off"></label>
<button>Next</button></form></article>"""


def _for_script(entry: Entry) -> list[str]:
    """The mark, in parts if it has them, as in 2+3+4; and the comment."""
    return ["+".join(map(number, entry.parts)) or entry.mark, entry.comment]


def _notice(filed: Filed) -> str:
    """Why the boxes are empty though marks.csv is not, and a button for each entry."""
    if not filed.mark.claims:
        return ""
    html = "This work has changed since it was marked."
    if filed.is_current and filed.mark.is_disputed:
        html = "Two markers differ. Choose, or type another mark."
    for claim in filed.mark.claims:
        label = ": ".join(filter(None, [claim.entry.mark, claim.entry.comment]))
        value = json.dumps(_for_script(claim.entry))
        html += (
            f'<button type="button" value="{escape(value)}" '
            f'title="{escape(claim.source)}">Use “{escape(label)}”</button>'
        )
    return html


def _guide(question: str, assignment: Assignment) -> str:
    """The question with its rubric and marking notes, and then the model answer."""
    *before, answer = leading_up_to(question, assignment)
    later = assignment.parts[assignment.parts.index(answer) + 1 :]
    after = takewhile(lambda part: part.role not in ("text", "test"), later)
    html = []
    for part in [*before, answer, *after]:
        if part is answer:
            html.append('</section><section tabindex="0"><h2>Model answer</h2>')
        text = _MARKERS.sub("", part.source.source)
        is_code = part.source.cell_type == "code"
        html.append(f"<pre>{escape(text)}</pre>" if is_code else render(text, {}))
    return "\n".join(html)
