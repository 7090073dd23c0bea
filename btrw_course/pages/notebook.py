"""A student's feedback as a notebook, for a platform that will name it like one."""

import base64
import json
import re
from typing import Any

from btrw_site.copies.notebooks import KERNEL

from ..handing_out.assignment import Assignment
from ..marks.final import Row
from ..running.results import Block, Result
from .feedback import table, title, verdict
from .markdown import FORMULA

__all__ = ["notebook", "wrapped"]

Json = dict[str, Any]


def notebook(row: Row, result: Result | None, assignment: Assignment) -> bytes:
    """As on the page: the marks, the notes, and the work with each verdict."""
    lines = [f"# {_literal(title(row, assignment))}", ""]
    lines += ["| Question | Mark | Out of | Comment |", "|:--|:--|:--|:--|"]
    for line in table(row, result, assignment):
        said = [*map(_literal, line.lost), *map(_comment, line.comments)]
        cells = [*map(_literal, (line.name, line.mark, line.most)), "<br>".join(said)]
        cells = [f"**{cell}**" if cell and line.is_total else cell for cell in cells]
        lines.append(f"| {' | '.join(cells)} |")
    lines += ["", *(f"- {_literal(note)}" for note in row.notes)]
    made = [_markdown("\n".join(lines))]
    if result:
        made += [_cell(block, result, assignment) for block in result.blocks]
    return _file(made)


def wrapped(html: bytes) -> bytes:
    """A page that the lecturer has edited, as the output of a notebook's one cell."""
    page = _display({"text/html": html.decode(errors="replace")})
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
    outputs = [{"output_type": "stream", "name": "stdout", "text": block.output}]
    bundles = [{"text/markdown": text} for text in block.typeset]
    bundles += map(_bundle, block.pictures)
    return _code(block.source, [*outputs * bool(block.output), *map(_display, bundles)])


def _bundle(address: str) -> Json:
    kind, _, content = address.removeprefix("data:").partition(";base64,")
    if kind == "image/svg+xml":  # A notebook keeps this kind as text.
        return {kind: base64.b64decode(content + "==").decode(errors="replace")}
    return {kind: content}


def _literal(text: str) -> str:
    """Markdown that reads as the text was typed. MathJax leaves a span's $ alone."""
    text = re.sub(r"[\\`*_\[\]<>|&~#]", lambda sign: f"&#{ord(sign[0])};", text)
    return text.replace("$", "<span>&#36;</span>").replace("\n", "<br>")


def _comment(text: str) -> str:
    parts = FORMULA.split(text)
    parts[::2] = map(_literal, parts[::2])
    # A bar would end the table's cell.
    parts[1::2] = (
        f"${tex.strip('$')}$".replace(r"\|", r"\Vert ").replace("|", r"\vert ")
        for tex in parts[1::2]
    )
    return "".join(parts)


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
