"""The section "Practice" that ends a chapter, in the chapters' own Markdown."""

from html import escape
from pathlib import Path
from typing import Any

from . import bank, markup
from .problem import Part, Problem, Version

_TAG = "btrw-practice"
_OPENING = (
    f"## Practice\n\nThese are for pencil and calculator. {markup.PRECISION} In a "
    "solution, **[1]** follows a step that would earn one mark in an exam."
)


def _fold(summary: str, text: str, attributes: str = "") -> str:
    return (
        f"<details{attributes}>\n<summary>{summary}</summary>\n\n{text}\n\n</details>"
    )


def _box(part: Part) -> str:
    """The attributes by which a quick check takes an answer."""
    if part.answer is None:
        return ""
    if part.exact:  # With no tolerance, the box takes that whole number alone.
        data = {"answer": str(part.answer)}
    else:
        data = {"answer": f"{float(part.answer):.9g}", "within": f"{part.within:.3g}"}
    if part.wrong:
        data["hints"] = " | ".join(f"{float(v):.9g}: {hint}" for v, hint in part.wrong)
    return "".join(f' data-{name}="{escape(value)}"' for name, value in data.items())


def body(problem: Problem, version: Version, *, printed: bool = False) -> str:
    """All of a problem but its heading. On paper, where nothing folds, no solution."""
    marks = markup.counted(version.marks, "mark")
    blocks = [f"{marks}, about {markup.counted(problem.minutes, 'minute')}."]
    blocks.append(version.setting)
    for letter, part in markup.lettered(version):
        blocks.append(markup.asked(letter, part))
        if not printed:
            blocks.append(_fold("Worked solution", markup.solved(part), _box(part)))
    return "\n\n".join(filter(None, blocks))


def _section(problems: list[Problem], printed: bool) -> str:
    blocks = [_OPENING]
    for problem in problems:
        blocks.append(f"### Problem {problem.number}. {problem.title}")
        blocks.append(body(problem, problem.practice[0], printed=printed))
    if printed:
        blocks.append("## Solutions to the practice problems")
        for problem in problems:
            parts = markup.lettered(problem.practice[0])
            text = "\n\n".join(letter + markup.solved(part) for letter, part in parts)
            blocks.append(_fold(f"Problem {problem.number}", text))
    return "\n\n".join(blocks)


def add_practice(notebook: Any, chapter: Path, *, printed: bool = False) -> None:
    """End the notebook of the chapter at this path with its practice, as it now is."""
    import nbformat

    cells = [c for c in notebook.cells if _TAG not in c.metadata.get("tags", [])]
    if problems := bank.beside(chapter):
        text = _section(problems, printed)
        cells.append(nbformat.v4.new_markdown_cell(text, id=_TAG))
        cells[-1].metadata.tags = [_TAG]
        if notebook.nbformat_minor < 5:  # Such a notebook's cells may have no id.
            del cells[-1]["id"]
    notebook.cells = cells
