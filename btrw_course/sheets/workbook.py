"""Read an Excel workbook, and put marks into one of its worksheets.

openpyxl reads it. The marks go straight into the file's XML, because a workbook that
openpyxl saves has lost whatever it does not model: shapes, slicers, parts of charts.
"""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from xml.dom.minidom import Document, Element, parseString

from openpyxl import load_workbook
from openpyxl.cell import MergedCell
from openpyxl.utils import coordinate_to_tuple, get_column_letter

__all__ = ["Worksheet", "is_workbook", "worksheets"]

_BOOK = "xl/workbook.xml"
# The result that was last computed for a formula.
_CACHED = re.compile(
    rb"(</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)\s*<((?:\w+:)?v)>[^<]*</\2>"
)
# What the format puts before calcPr in a workbook.
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


@dataclass(frozen=True)
class Worksheet:
    name: str
    rows: list[list[str]]
    fixed: set[tuple[int, int]]
    workbook: bytes

    def is_fixed(self, row: int, column: int) -> bool:
        return (row, column) in self.fixed

    def filled(self, column: int, marks: dict[int, str]) -> bytes:
        old, data = zipfile.ZipFile(io.BytesIO(self.workbook)), io.BytesIO()
        book = parseString(old.read(_BOOK))
        part = _part(old, book, self.name)
        sheet = parseString(old.read(part))
        for row, mark in marks.items():
            _put(sheet, row + 1, column + 1, mark)
        _ask_for_calculation(book)
        changed = {_BOOK: book.toxml("utf-8"), part: sheet.toxml("utf-8")}
        with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as new:
            for name in old.namelist():
                content = changed.get(name) or old.read(name)
                if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                    # LibreOffice would go on showing a sum from before the marks.
                    content = _CACHED.sub(rb"\1", content)
                new.writestr(name, content)
        return data.getvalue()


def is_workbook(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def worksheets(path: Path) -> list[Worksheet]:
    """Those that are not hidden, with each formula's last result in its place."""
    data = path.read_bytes()
    try:
        with warnings.catch_warnings(action="ignore"):  # of what saving would lose
            values = load_workbook(io.BytesIO(data), data_only=True)
            formulas = load_workbook(io.BytesIO(data))
    except Exception as error:
        raise ValueError(
            f"{path} is a workbook that cannot be read: save it as .xlsx, with no "
            'password, or as "CSV UTF-8"'
        ) from error
    return [
        Worksheet(
            sheet.title,
            [list(map(_text, row)) for row in sheet.iter_rows(values_only=True)],
            {
                (r, c)
                for r, row in enumerate(formulas[sheet.title].iter_rows())
                for c, cell in enumerate(row)
                if cell.data_type == "f" or isinstance(cell, MergedCell)
            },
            data,
        )
        for sheet in values.worksheets
        if sheet.sheet_state == "visible"
    ]


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()


def _all(node: Document | Element, name: str) -> list[Element]:
    return node.getElementsByTagNameNS("*", name)


def _new(parent: Element, name: str) -> Element:
    assert parent.ownerDocument
    tag = f"{parent.prefix}:{name}" if parent.prefix else name
    return parent.ownerDocument.createElementNS(parent.namespaceURI, tag)


def _part(archive: zipfile.ZipFile, book: Document, name: str) -> str:
    """The member of the zip that holds a worksheet."""
    (entry,) = (s for s in _all(book, "sheet") if s.getAttribute("name") == name)
    link = next(value for key, value in entry.attributes.items() if key.endswith(":id"))
    links = _all(
        parseString(archive.read("xl/_rels/workbook.xml.rels")), "Relationship"
    )
    target = next(
        r.getAttribute("Target") for r in links if r.getAttribute("Id") == link
    )
    return posixpath.normpath(posixpath.join("/xl", target))[1:]


def _child(
    parent: Element,
    tag: str,
    place: int,
    address: Callable[[int], str],
    read: Callable[[str], int],
) -> Element:
    """The row or cell at a place, made if it is absent. An address is optional."""
    at, later = 0, None
    for child in _all(parent, tag):
        at = read(child.getAttribute("r")) if child.hasAttribute("r") else at + 1
        if at == place:
            return child
        if at > place:
            later = child
            break
    made = _new(parent, tag)
    made.setAttribute("r", address(place))
    parent.insertBefore(made, later)
    return made


def _put(sheet: Document, row: int, column: int, mark: str) -> None:
    line = _child(_all(sheet, "sheetData")[0], "row", row, str, int)
    cell = _child(
        line,
        "c",
        column,
        lambda place: f"{get_column_letter(place)}{row}",
        lambda address: coordinate_to_tuple(address)[1],
    )
    for old in list(cell.childNodes):
        cell.removeChild(old)
    cell.setAttribute("t", "n")
    cell.appendChild(_new(cell, "v")).appendChild(sheet.createTextNode(mark))
    if line.hasAttribute("spans"):  # A hint at which columns are in use.
        line.removeAttribute("spans")


def _ask_for_calculation(book: Document) -> None:
    if not _all(book, "calcPr"):
        root = _all(book, "workbook")[0]
        last = [e for e in root.childNodes if e.localName in _BEFORE_CALCULATION][-1]
        root.childNodes.insert(root.childNodes.index(last) + 1, _new(root, "calcPr"))
    _all(book, "calcPr")[0].setAttribute("fullCalcOnLoad", "1")
