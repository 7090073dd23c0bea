"""Read an Excel workbook, and put marks into one of its worksheets.

openpyxl reads it. The marks go straight into the file's XML, because a workbook that
openpyxl saves has lost whatever it does not model: shapes, slicers, parts of charts.
"""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any
from xml.dom.minidom import Document, Element, parseString

from openpyxl import load_workbook
from openpyxl.utils import coordinate_to_tuple, get_column_letter
from openpyxl.worksheet.cell_range import CellRange

__all__ = ["Worksheet", "worksheets"]

_BOOK = "xl/workbook.xml"
_MAX_CELLS = 2_000_000
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# The result that was last computed for a formula.
_CACHED = re.compile(
    rb"(</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)\s*<((?:\w+:)?v)>[^<]*</\2>"
)
# What the format puts before calcPr in a workbook.
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


class _TooLarge(ValueError):
    pass


@dataclass(frozen=True)
class Worksheet:
    """A `Table`. ``fixed`` has the cells that a formula fills or a merge hides."""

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
        lines = _numbered(_all(sheet, "sheetData")[0], "row", int)
        for row, mark in marks.items():
            _put(lines[row + 1], row + 1, column + 1, mark)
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


def worksheets(data: bytes) -> list[Worksheet]:
    """The visible worksheets, with each formula's last result in its place."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of what saving would lose
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = load_workbook(io.BytesIO(data), read_only=True)
            return [
                _worksheet(sheet, formulas[sheet.title], data)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            ]
    except _TooLarge:
        raise
    except Exception as error:
        raise ValueError(
            "it is a workbook that cannot be read: save it as .xlsx, with no password, "
            'or as "CSV UTF-8"'
        ) from error


def _worksheet(values: Any, formulas: Any, data: bytes) -> Worksheet:
    texts = {place: _text(cell.value) for place, cell in _cells(values)}
    fixed, blocks = set(), []
    for place, cell in _cells(formulas):
        if cell.data_type == "f":
            fixed.add(place)
            if block := getattr(cell.value, "ref", ""):  # An array formula fills these.
                blocks.append(block)
    height = max((row + 1 for row, _ in [*texts, *fixed]), default=0)
    width = max((column + 1 for _, column in [*texts, *fixed]), default=0)
    if height * width > _MAX_CELLS:
        corner = f"{get_column_letter(width)}{height}"
        raise _TooLarge(
            f"the worksheet {values.title!r} reaches as far as {corner}; "
            "clear the stray cells, or hide that worksheet"
        )

    def places(block: str) -> list[tuple[int, int]]:
        cells = CellRange(block)
        rows = range(cells.min_row - 1, min(cells.max_row, height))
        return list(product(rows, range(cells.min_col - 1, min(cells.max_col, width))))

    archive = zipfile.ZipFile(io.BytesIO(data))
    xml = archive.read(_part(archive, parseString(archive.read(_BOOK)), values.title))
    for block in blocks:
        fixed.update(places(block))
    for merged in _MERGED.findall(xml):  # Only the first of merged cells is seen.
        fixed.update(places(merged.decode())[1:])
    rows = [[texts.get((r, c), "") for c in range(width)] for r in range(height)]
    return Worksheet(values.title, rows, fixed, data)


def _cells(sheet: Any) -> Iterator[tuple[tuple[int, int], Any]]:
    """The cells that have a value, each with its row and column, counted from 0."""
    # The size that a worksheet declares includes cells that are only formatted.
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        for cell in row:
            if cell.value is not None:
                yield (cell.row - 1, cell.column - 1), cell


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


def _numbered(
    parent: Element, tag: str, read: Callable[[str], int]
) -> dict[int, Element]:
    """A sheet's rows, or a row's cells, by number. One with no address follows on."""
    found, number = {}, 0
    for child in _all(parent, tag):
        number = (
            read(child.getAttribute("r")) if child.hasAttribute("r") else number + 1
        )
        found[number] = child
    return found


def _put(line: Element, row: int, column: int, mark: str) -> None:
    cells = _numbered(line, "c", lambda address: coordinate_to_tuple(address)[1])
    cell = cells.get(column)
    if cell is None:
        cell = _new(line, "c")
        cell.setAttribute("r", f"{get_column_letter(column)}{row}")
        line.insertBefore(cell, next((cells[n] for n in cells if n > column), None))
    for old in list(cell.childNodes):
        cell.removeChild(old)
    cell.setAttribute("t", "n")
    assert line.ownerDocument
    cell.appendChild(_new(cell, "v")).appendChild(
        line.ownerDocument.createTextNode(mark)
    )
    if line.hasAttribute("spans"):  # A hint at which columns are in use.
        line.removeAttribute("spans")


def _ask_for_calculation(book: Document) -> None:
    if not _all(book, "calcPr"):
        root = _all(book, "workbook")[0]
        last = [e for e in root.childNodes if e.localName in _BEFORE_CALCULATION][-1]
        root.childNodes.insert(root.childNodes.index(last) + 1, _new(root, "calcPr"))
    _all(book, "calcPr")[0].setAttribute("fullCalcOnLoad", "1")
