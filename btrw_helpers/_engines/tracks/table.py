"""Take the columns that we need, as text, from a file or a data frame."""

import codecs
import csv
import os
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Integers
from .. import work
from . import columns

# NumPy's own strings take a third of the memory of Python's.
TEXT: Any = np.dtypes.StringDType()
Texts = NDArray[Any]

MAX_BYTES = 500_000_000
MAX_ROWS = 3_000_000
_TITLE_LINES = 100
_CHUNK = 500
_BLANKS = ("", "na", "n/a", "#n/a", "nan", "nat", "<na>", "null", "none", "-", "\\n")


@dataclass
class Table:
    """The cells and the heading for each role, and where each row stood."""

    cells: dict[str, Texts]
    headings: dict[str, str]
    lines: Integers
    separator: str = ""  # none in a data frame

    def keep(self, rows: NDArray[np.bool_]) -> None:
        if not rows.all():
            self.lines = self.lines[rows]
            for role in self.cells:
                self.cells[role] = self.cells[role][rows]

    def blank(self, role: str) -> NDArray[np.bool_]:
        cells = self.cells[role]
        found = np.zeros(len(cells), dtype=bool)
        for word in set(cells[np.strings.str_len(cells) <= max(map(len, _BLANKS))]):
            if word.lower() in _BLANKS:
                found |= cells == word
        return found

    def place(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"

    def fault(self, role: str, row: int, what: str) -> ValueError:
        cell = reprlib.repr(self.cells[role][row])
        place = self.place(row).capitalize()
        return ValueError(f"{place}, column {self.headings[role]!r}: {cell} {what}")


def load(source: Any, named: Mapping[str, Any], force: bool) -> Table:
    if isinstance(source, str | os.PathLike):
        return _from_file(Path(source).expanduser(), named, force)
    if isinstance(source, Mapping) or hasattr(source, "columns"):
        return _from_frame(source, named, force)
    raise TypeError(
        "source must be a file's path, a DataFrame or a dict of columns, got "
        f"{reprlib.repr(source)}. Arrays of positions go straight to record_test."
    )


def _limit(size: int, limit: int, unit: str, force: bool) -> None:
    if size > limit and not force:
        raise ValueError(
            f"The table has more than {limit:,} {unit}. Take fewer animals, or a "
            "shorter time. To insist, pass force=True."
        )


def _from_frame(frame: Any, named: Mapping[str, Any], force: bool) -> Table:
    index = {*getattr(getattr(frame, "index", None), "names", ())} - {None}
    if index and not index & set(frame.columns):
        frame = frame.reset_index()
    keys = {str(key): key for key in getattr(frame, "columns", frame)}
    headings = columns.choose(list(keys), named)
    cells: dict[str, Texts] = {}
    for role, heading in headings.items():
        values = np.asarray(frame[keys[heading]])
        if values.ndim != 1:
            raise ValueError(f"{heading!r} must be one column, with one entry a row.")
        _limit(len(values), MAX_ROWS, "rows", force)
        if values.dtype.kind == "m":
            values = values / np.timedelta64(1, "s")
        cells[role] = np.strings.strip(values.astype(TEXT))
    lengths = {headings[role]: len(cells[role]) for role in cells}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"The columns must be equally long, got {lengths}.")
    return Table(cells, headings, np.arange(len(cells["time"])))


def _from_file(path: Path, named: Mapping[str, Any], force: bool) -> Table:
    _limit(path.stat().st_size, MAX_BYTES, "bytes", force)
    encoding, length = _survey(path)
    _limit(length - _TITLE_LINES, MAX_ROWS, "rows", force)
    with path.open(encoding=encoding) as text, work.progress(length, "Reading") as bar:
        top = [text.readline(100_000) for _ in range(_TITLE_LINES)]
        above, separator, names = _find_headings(top, named)
        headings = columns.choose(names, named)
        wanted = [i for i, name in enumerate(names) if name in headings.values()]
        found = {i: np.empty(length, TEXT) for i in wanted}
        lines, count = np.empty(length, np.int64), 0
        text.seek(0)
        rows = _rows(text, above, separator, names)
        while chunk := list(islice(rows, _CHUNK)):
            some = slice(count, count := count + len(chunk))
            lines[some] = [line for line, _ in chunk]
            for i, column in found.items():
                column[some] = [row[i].strip() for _, row in chunk]
            bar.update(len(chunk))
    for i in wanted:
        # trackpy writes its frames twice, which is harmless.
        if (first := names.index(names[i])) != i and (found[i] != found[first]).any():
            raise ValueError(f"Two columns are headed {names[i]!r}: rename one.")
    cells = {role: found[names.index(h)][:count] for role, h in headings.items()}
    return Table(cells, headings, lines[:count], separator)


def _survey(path: Path) -> tuple[str, int]:
    """The file's encoding, and its number of lines."""
    with path.open("rb") as raw:
        start = raw.read(1000)
    wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if wide or b"\0" not in start:
        for encoding in ["utf-16"] if wide else ["utf-8-sig", "cp1252", "latin-1"]:
            with suppress(UnicodeError), path.open(encoding=encoding) as text:
                return encoding, sum(1 for _ in text)
    raise ValueError(
        f"{path.name} is not a table in plain text. Unpack an archive, and save a "
        "workbook as CSV."
    )


def _find_headings(
    top: Sequence[str], named: Mapping[str, Any]
) -> tuple[int, str, list[str]]:
    """The headings are the line that, cut at some separator, has most that we know."""
    options = []
    for above, line in enumerate(top):
        for separator in ",;\t| ":
            cells: list[str] = next(
                _reader([line.lstrip("#").strip("\n")], separator), []
            )
            known = columns.familiar(cells, named)
            # Spaces cut up a title too, so they come last, and a comment yields.
            rank = (known > 1 and separator != " ", known, not line.startswith("#"))
            options.append(((*rank, len(cells) > 1, -above), above, separator, cells))
    _, above, separator, cells = max(options, key=lambda option: option[0])
    if not any(cells):
        raise ValueError("The file has no headings. It needs some, as in id,time,x,y.")
    return above, separator, [cell.strip() for cell in cells]


def _reader(lines: Any, separator: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(
    text: Iterator[str], above: int, separator: str, names: list[str]
) -> Iterator[tuple[int, list[str]]]:
    """Each row below the headings, as long as they are, with its line's number."""
    lines = islice(text, above + 1, None)
    reader, width = _reader(lines, separator, strict=True), len(names)
    end = above + 1
    try:
        for row in reader:
            line, end = end + 1, above + 1 + reader.line_num
            # Files that were joined end to end repeat their headings.
            if not row or row[1:] == names[1:]:
                continue
            if len(row) != width:
                if row[0].startswith("#"):
                    continue
                if "".join(row[width:]).strip():
                    raise ValueError(
                        f"Line {line} has {len(row)} cells, under {width} headings. "
                        f"Put quotes round any cell that holds {separator!r}."
                    )
                row += [""] * (width - len(row))
            yield line, row
    except csv.Error as error:
        raise ValueError(
            f"Line {end + 1} has a stray quotation mark: {error}."
        ) from None
