"""Read CSV however it was saved, and write CSV that Excel opens properly.

Each field is kept as it was written, so that a sheet can go back byte for byte but for
its marks. The standard library's reader forgets the quoting.
"""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from ..text import decode
from .cells import is_workbook, name_key

__all__ = ["Delimited", "encode", "headed", "readings"]

_ADVICE = 'save it as "CSV UTF-8"'


@dataclass(frozen=True)
class Delimited:
    """A `Table` split by one delimiter. Each line has its raw fields and its end."""

    lines: list[tuple[list[str], str]]
    delimiter: str
    encoding: str
    byte_order_mark: bytes
    name: str = ""

    @cached_property
    def rows(self) -> list[list[str]]:
        return [list(map(_value, fields)) for fields, _ in self.lines]

    def is_fixed(self, row: int, column: int) -> bool:
        return False

    def without(self, columns: set[int]) -> Self:
        lines = [
            ([field for i, field in enumerate(fields) if i not in columns], end)
            for fields, end in self.lines
        ]
        return replace(self, lines=lines)

    def decimal(self, mark: str) -> str:
        """A number, with the decimal sign that the file uses."""
        signs = {
            found[1]
            for row in self.rows
            for cell in row
            if (found := re.fullmatch(r"\d+([.,])(\d\d?|\d{4,})", cell))
        }
        comma = signs == {","} or (self.delimiter == ";" and signs != {"."})
        return mark.replace(".", ",") if comma else mark

    def filled(self, column: int, marks: dict[int, str]) -> bytes:
        text, sign = [], self.decimal(".")
        for row, (fields, end) in enumerate(self.lines):
            if row in marks:
                # A spreadsheet may leave out the empty fields at the end of a row.
                fields = fields + [""] * (column + 1 - len(fields))
                mark = marks[row].replace(".", sign)
                quoted = self.delimiter in mark or fields[column].startswith('"')
                fields[column] = f'"{mark}"' if quoted else mark
            text += [self.delimiter.join(fields), end]
        return self.byte_order_mark + "".join(text).encode(self.encoding)


def readings(data: bytes, encoding: str | None = None) -> list[Delimited]:
    """The file, split by each delimiter that people use: the most regular first."""
    if is_workbook(data):
        raise ValueError(f"it is a workbook; {_ADVICE}")
    text, encoding = decode(data, encoding)
    body = text.encode(encoding, errors="replace")
    if "\0" in text or not data.endswith(body):
        raise ValueError(f"it cannot be read as text; {_ADVICE}")
    found = [
        Delimited(_split(text, delimiter), delimiter, encoding, data.removesuffix(body))
        for delimiter in "\t;,|"
    ]
    return sorted(found, key=_regularity, reverse=True)


def headed(
    path: Path, needed: set[str], encoding: str | None = None
) -> tuple[Delimited, int]:
    """Read a file that has the ``needed`` headings. Also return their row."""
    try:
        found = readings(path.read_bytes(), encoding)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    for reading in found:
        for index, row in enumerate(reading.rows):
            if needed <= set(map(name_key, row)):
                return reading, index
    raise ValueError(f"{path} needs a row of headings with {', '.join(sorted(needed))}")


def encode(rows: list[list[str]], delimiter: str = ",") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    # Without the byte-order mark, Excel garbles accents.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _split(text: str, delimiter: str) -> list[tuple[list[str], str]]:
    # Some editors end a file with ^Z.
    pattern = (
        rf'( *"(?:[^"]|"")*+" *|[^{delimiter}\r\n]*?)'
        rf"([{delimiter}]|\r\n?|\n|\x1a?\Z)"
    )
    lines, fields = [], []
    for field, end in re.findall(pattern, text):
        fields.append(field)
        if end != delimiter:
            if end or fields != [""]:
                lines.append((fields, end))
            fields = []
    return lines


def _value(field: str) -> str:
    text = field.strip()
    if re.fullmatch(r'"(?:[^"]|"")*+"', text):
        text = text[1:-1].replace('""', '"').replace("\r\n", "\n").strip()
    return text


def _regularity(reading: Delimited) -> tuple[int, int]:
    """How many lines have the commonest width, and that width."""
    widths = Counter(len(fields) for fields, _ in reading.lines if fields[1:])
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
