"""A student's feedback as a notebook, for a platform that will name it like one."""

import base64
import json
import re
from typing import Any

from ..edition import KERNEL
from ..handing_out.assignment import Assignment
from ..marks.final import Grade
from ..rendering.markdown import split
from ..running.results import Block, Result
from ..text import decode
from .feedback import table, title, verdict
from .markdown import clean

__all__ = ["notebook", "wrapped"]

Json = dict[str, Any]


def notebook(grade: Grade, result: Result | None, assignment: Assignment) -> bytes:
    """As on the page: the marks, the notes, and the work with each verdict."""
    lines = [f"# {_literal(title(grade, assignment))}", ""]
    lines += ["| Question | Mark | Out of | Comment |", "|:--|:--|:--|:--|"]
    for line in table(grade, result, assignment):
        said = [*map(_literal, line.lost + line.parts), *map(_comment, line.comments)]
        cells = [*map(_literal, (line.name, line.mark, line.most)), "<br>".join(said)]
        cells = [f"**{cell}**" if cell and line.is_total else cell for cell in cells]
        lines.append(f"| {' | '.join(cells)} |")
    lines += ["", *(f"- {_literal(note)}" for note in grade.notes)]
    made = [_markdown("\n".join(lines))]
    if result:
        made += [_cell(block, result, assignment) for block in result.blocks]
    return _file(made)


def wrapped(html: bytes) -> bytes:
    """A page that the lecturer has edited, as the output of a notebook's one cell."""
    page = _display({"text/html": decode(html).text})
    return _file([_code("# Your feedback is below.", [page])])


def _cell(block: Block, result: Result, assignment: Assignment) -> Json:
    if block.kind == "test":
        hint = "".join(f"\n>     {line}" for line in block.output.splitlines())
        return _markdown(
            f"> **{_literal(verdict(block.part, result, assignment))}**\n>{hint}"
        )
    if block.kind != "code":
        pictures = {name: _bundle(uri) for name, uri in block.attachments.items()}
        return _markdown(block.source) | {"attachments": pictures}
    outputs: list[Json] = []
    if block.output:
        outputs.append(
            {"output_type": "stream", "name": "stdout", "text": block.output}
        )
    bundles = [{"text/markdown": text} for text in block.typeset]
    bundles += [{"text/html": clean(html, {})} for html in block.html]
    bundles += map(_bundle, block.pictures)
    return _code(block.source, [*outputs, *map(_display, bundles)])


def _bundle(address: str) -> Json:
    kind, _, content = address.removeprefix("data:").partition(";base64,")
    if kind == "image/svg+xml":  # A notebook keeps this kind as text.
        return {kind: decode(base64.b64decode(content + "==")).text}
    return {kind: content}


def _literal(text: str) -> str:
    """Markdown that reads as the text was typed. MathJax leaves a span's $ alone."""
    text = re.sub(r"[\\`*_\[\]<>|&~#]", lambda sign: f"&#{ord(sign[0])};", text)
    return text.replace("$", "<span>&#36;</span>").replace("\n", "<br>")


def _comment(text: str) -> str:
    """A marker's comment, for a table's cell. A bar in a formula would end the cell."""
    pieces = (
        _literal(piece)
        if isinstance(piece, str)
        else f"${' '.join(piece.tex.split())}$".replace(r"\|", r"\Vert ").replace(
            "|", r"\vert "
        )
        for piece in split(text)
    )
    return "".join(pieces)


def _markdown(source: str) -> Json:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def _code(source: str, outputs: list[Json]) -> Json:
    code = {"cell_type": "code", "execution_count": None, "outputs": outputs}
    return _markdown(source) | code


def _display(data: Json) -> Json:
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _file(cells: list[Json]) -> bytes:
    kernel = dict(KERNEL)
    content = {"cells": cells, "metadata": {"kernelspec": kernel}}
    return json.dumps(content | {"nbformat": 4, "nbformat_minor": 4}, indent=1).encode()
