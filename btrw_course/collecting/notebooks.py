"""Read the cells out of a student's file, however it was saved."""

import base64
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import nbformat
from nbgrader.utils import compute_checksum

from .files import Unreadable

__all__ = ["Cell", "pictures", "read_cells", "typeset"]

MAX_CELLS = 1000
_MAX_OUTPUTS, _MAX_TEXT, _MAX_HTML = 30, 10_000, 2_000_000

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a zip or an Office document",
    b"<": "a web page",
    b"{\\rtf": "rich text",
}


@dataclass(frozen=True)
class Cell:
    """A cell of a student's notebook.

    ``saved`` has the outputs that were in the file, which are shown and earn nothing.
    Each is a kind ("text", "html", "markdown" or "picture") and its content.
    """

    code: bool
    source: str
    grade_id: str = ""
    id: str = ""
    attachments: dict[str, str] = field(default_factory=dict)
    saved: list[list[str]] = field(default_factory=list)
    as_issued: bool = False  # Unchanged since its handout, which may be an older one.


def read_cells(data: bytes) -> tuple[list[Cell], list[str]]:
    """A notebook's cells, and notes on anything unusual in how it was saved."""
    # As json.loads reads bytes, except that a stray one spoils only itself.
    text = data.decode(json.detect_encoding(data), errors="replace")
    notes = []
    if text.count("\ufffd") > data.count("\ufffd".encode()):
        notes.append("not all UTF-8, so some accents may be wrong")
    if not text.strip("\0 \t\r\n"):
        raise Unreadable("is empty")
    for start, kind in _OTHER_FORMATS.items():
        if text.lstrip().startswith(start.decode()):
            raise Unreadable(f"is {kind}, not a notebook")
    if not text.lstrip().startswith("{"):
        raise Unreadable("is not a notebook")
    try:
        # An editor may have left a line break inside a string, or ^Z at the end.
        content = json.loads(text.strip().rstrip("\0\x1a"), strict=False)
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"is truncated or damaged ({error})") from error
    try:
        if "worksheets" in content:
            notes.append(f"converted from notebook format {content['nbformat']}")
            content = nbformat.convert(nbformat.reader.reads(json.dumps(content)), 4)
        cells = [_cell(cell) for cell in content["cells"]]
    except Exception as error:
        raise Unreadable("is JSON, but not a notebook of format 4 or older") from error
    if not cells:
        raise Unreadable("is an empty notebook")
    if len(cells) > MAX_CELLS:
        raise Unreadable(f"has {len(cells)} cells (the limit is {MAX_CELLS})")
    kernel = _lookup(content, "metadata", "kernelspec", "name")
    if kernel not in ("", "python3"):
        notes.append(f"run with the course's Python, not the kernel {kernel[:40]!r}")
    return cells, notes


def _cell(cell: dict[str, Any]) -> Cell:
    source = "".join(cell.get("source") or "")
    # Half of a surrogate pair is valid JSON, but cannot be sent to a kernel.
    source = re.sub(r"\r\n?", "\n", source.encode(errors="replace").decode())
    attachments = cell.get("attachments") or {}
    return Cell(
        code=cell.get("cell_type") not in ("markdown", "raw"),
        source=source,
        grade_id=_lookup(cell, "metadata", "nbgrader", "grade_id"),
        id=_lookup(cell, "id"),
        attachments={
            name: uri for name in attachments for uri in pictures(attachments[name])
        },
        saved=_saved(cell.get("outputs")),
        as_issued=_matches_its_checksum(cell | {"source": source}),
    )


def _matches_its_checksum(cell: dict[str, Any]) -> bool:
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        checksum = cell["metadata"]["nbgrader"]["checksum"]
        return bool(compute_checksum(nbformat.from_dict(cell)) == checksum)
    return False


def _saved(outputs: Any) -> list[list[str]]:
    saved = []
    for output in outputs[:_MAX_OUTPUTS] if isinstance(outputs, list) else []:
        # A damaged output must not cost the notebook its marks.
        with suppress(AttributeError, TypeError):
            data = output.get("data") or {}
            text = output.get("text") or data.get("text/plain") or output.get("evalue")
            html = "".join(data.get("text/html", ""))
            if found := pictures(data):
                saved.append(["picture", found[0]])
            elif found := typeset(data):
                saved.append(["markdown", found[0]])
            elif html and len(html) < _MAX_HTML:
                saved.append(["html", html])
            elif text:
                saved.append(["text", "".join(text)[:_MAX_TEXT]])
    return saved


def _lookup(content: Any, *keys: str) -> str:
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return content if isinstance(content, str) else ""


def pictures(bundle: dict[str, Any]) -> list[str]:
    """The first picture in an output or an attachment, if any, as a data address."""
    for kind in ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml"):
        if kind in bundle:
            content = "".join(bundle[kind])
            if "<" in content:  # An output's SVG is text. In an <img> it runs nothing.
                content = base64.b64encode(content.encode(errors="replace")).decode()
            return [f"data:{kind};base64," + re.sub(r"[^A-Za-z0-9+/=]", "", content)]
    return []


def typeset(bundle: dict[str, Any]) -> list[str]:
    """An output's Markdown or TeX, if it has any, as Markdown."""
    text = "".join(bundle.get("text/markdown") or bundle.get("text/latex") or "")
    return [text[:_MAX_TEXT]] if text.strip() else []
