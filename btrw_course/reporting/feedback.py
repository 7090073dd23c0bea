"""A student's feedback: one HTML file, with no script, that needs no network."""

from html import escape
from pathlib import Path

from ..handing_out.assignment import Assignment, digest
from ..running.marking import Block, Result
from .gradebook import Row
from .markdown import clean, picture, render
from .marks import Mark
from .sheets import number
from .store import write

__all__ = ["head", "page", "show", "write_page"]

_SEAL = "<!-- btrw feedback, format 1: "
_STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; color: #222; background: #fff;
  max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
table { border-collapse: collapse; margin: 1rem 0 }
th, td { border-bottom: 1px solid #ccc; padding: .3rem .8rem; text-align: left;
  vertical-align: top }
.marks p { margin: 0 }
pre { font-size: .85rem; white-space: pre-wrap; margin: .5rem 0; padding: .6rem;
  background: #f4f4f4 }
pre.output { background: none; border-left: 3px solid #ccc }
@media screen { pre.output { max-height: 24rem; overflow-y: auto } }
img { max-width: 100% }
math { font-size: 1.1em }
math[display=block] { margin: .8rem 0; padding: .3rem 0; overflow: auto hidden }
menclose { border: 1px solid; padding: .2em }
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


def page(
    row: Row, result: Result | None, marks: dict[str, Mark], assignment: Assignment
) -> str:
    """The marks, the notes, then the notebook as it ran, with each test's verdict."""
    title = f"{assignment.name}: feedback for {row.student}"
    html = [head(title), f"<body><main><h1>{escape(title)}</h1>"]
    starts = _starts(result.blocks if result else [], assignment)
    html.append(_table(row, marks, assignment, set(starts.values())))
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


def _table(
    row: Row, marks: dict[str, Mark], assignment: Assignment, linked: set[str]
) -> str:
    lines = [["Question", "Mark", "Out of", "Comment"]]
    for question, parts in assignment.questions.items():
        most = number(sum(assignment.points[part] for part in parts))
        entries = [
            marks[name] for name in dict.fromkeys([question, *parts]) if name in marks
        ]
        comments = "".join(render(e.comment, {}) for e in entries)
        name = escape(question)
        link = f'<a href="#{name}">{name}</a>' if question in linked else name
        lines.append([link, row.marks[question], most, comments])
    label = "Total" if row.is_finished else "Total so far"
    lines.append([f"<b>{text}</b>" for text in (label, row.total, row.max, "")])
    tags = ["th"] + ["td"] * (len(lines) - 1)
    body = "\n".join(
        "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in line) + "</tr>"
        for tag, line in zip(tags, lines, strict=True)
    )
    return f'<table class="marks">{body}</table>'


def show(block: Block) -> str:
    """A cell of text or code, with what it gave here and what the student saw."""
    if block.kind == "text":
        return render(block.source, {})
    if block.kind == "prose":
        return (
            f'<div class="box written">{render(block.source, block.attachments)}</div>'
        )
    drawn = (picture(p, "A figure drawn by the cell above") for p in block.pictures)
    html = f"<pre>{escape(block.source)}</pre>{_output(block.output)}{''.join(drawn)}"
    printed = "".join(content for _, content in block.saved)
    if printed.split() in ([], block.output.split()):
        return html
    forms = {
        "text": _output,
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
        f"<summary>Test {escape(block.part)}: {number(score)} out of {number(most)}"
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
