"""Take the columns that we need, as text, from a file or a data frame."""

import csv
import os
import re
import reprlib
import sys
from collections.abc import Iterator, Mapping, Sequence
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
_BLOCK = 4096  # bytes
# These columns repeat a few words, so their rows share one Python string for each.
_LABELS = ("id", "study", "zone")
_AS_A_FRAME = (
    "Load it into a DataFrame with a row for each fix, and pass that to read. Chapter "
    "10 shows how for GPX and DeepLabCut, under 'Your own tracks'."
)
_BLANKS = ("", "na", "n/a", "#n/a", "nan", "nat", "<na>", "null", "none", "-", "\\n")


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


@dataclass
class Table:
    """The cells and the heading for each role, and where each row stood."""

    cells: dict[str, Texts]
    headings: dict[str, str]
    lines: Integers
    every_heading: list[str]
    named: set[str]  # the roles that the caller settled
    separator: str = ""  # none in a data frame
    guessed_encoding: str = ""  # only if it may be wrong

    def keep(self, rows: NDArray[np.bool_]) -> None:
        if not rows.all():
            self.lines = self.lines[rows]
            for role in self.cells:
                self.cells[role] = self.cells[role][rows]

    def blank(self, role: str) -> NDArray[np.bool_]:
        cells = self.cells[role]
        found = np.zeros(len(cells), dtype=bool)
        for word in set(cells[np.strings.str_len(cells) <= max(map(len, _BLANKS))]):
            if is_blank(word):
                found |= cells == word
        return found

    def place(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"

    def fault(self, role: str, row: int, what: str) -> ValueError:
        cell = reprlib.repr(self.cells[role][row])
        place = self.place(row).capitalize()
        return ValueError(f"{place}, column {self.headings[role]!r}: {cell} {what}")


def load(
    source: Any, named: Mapping[str, Any], encoding: str | None, force: bool
) -> Table:
    if isinstance(source, str | os.PathLike):
        table = _from_file(Path(source).expanduser(), named, encoding, force)
    elif isinstance(source, Mapping) or hasattr(source, "columns"):
        table = _from_frame(source, named, force)
    else:
        raise TypeError(
            "source must be a file's path, a DataFrame or a dict of columns, got "
            f"{reprlib.repr(source)}. Arrays of positions go straight to record_test."
        )
    _drop_subheadings(table)
    return table


def _drop_subheadings(table: Table) -> None:
    """Drop the rows of names or units that may follow the headings.

    Such a row has no digit in its time or its position.
    """
    roles = [role for role in ("time", *columns.AXES) if role in table.cells]
    fixes = np.ones(len(table.lines), dtype=bool)
    for row in range(len(fixes)):
        cells = [table.cells[role][row] for role in roles]
        if re.search(r"\d", "".join(cells)):
            break
        fixes[row] = all(map(is_blank, cells))  # A blank row is left out, and counted.
    table.keep(fixes)


def _limit(size: int, limit: int, unit: str, force: bool) -> None:
    if size > limit and not force:
        raise ValueError(
            f"The table has more than {limit:,} {unit}. Take fewer animals, or a "
            "shorter time. To insist, pass force=True."
        )


def _from_frame(frame: Any, named: Mapping[str, Any], force: bool) -> Table:
    if getattr(getattr(frame, "columns", None), "nlevels", 1) > 1:
        raise ValueError(
            "The DataFrame has several rows of headings. Choose one part of it, such "
            "as frame['nose']. Chapter 10 shows how, under 'Your own tracks'."
        )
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
        if role in _LABELS:
            cells[role] = np.fromiter(map(sys.intern, cells[role]), object)
    lengths = {headings[role]: len(cells[role]) for role in cells}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"The columns must be equally long, got {lengths}.")
    return Table(cells, headings, np.arange(len(cells["time"])), list(keys), {*named})


def _from_file(
    path: Path, named: Mapping[str, Any], given: str | None, force: bool
) -> Table:
    _limit(path.stat().st_size, MAX_BYTES, "bytes", force)
    encoding = _encoding(path) if given is None else given
    length = _count_lines(path, encoding)
    _limit(length - _TITLE_LINES, MAX_ROWS, "rows", force)
    with path.open(encoding=encoding) as text, work.progress(length, "Reading") as bar:
        top = [text.readline(100_000).lstrip("\ufeff") for _ in range(_TITLE_LINES)]
        above, separator, names = _find_headings(top, named)
        try:
            headings = columns.choose(names, named)
        except ValueError:
            _refuse_other_formats(path, top)
            raise
        labels = {headings[role] for role in _LABELS if role in headings}
        wanted = [i for i, name in enumerate(names) if name in headings.values()]
        found = {
            i: np.full(length, "", object if names[i] in labels else TEXT)
            for i in wanted
        }
        lines, count = np.empty(length, np.int64), 0
        text.seek(0)
        rows = _rows(text, above, separator, names)
        while chunk := list(islice(rows, _CHUNK)):
            some = slice(count, count := count + len(chunk))
            lines[some] = [line for line, _ in chunk]
            for i, column in found.items():
                words = [row[i].strip() for _, row in chunk]
                column[some] = (
                    [*map(sys.intern, words)] if names[i] in labels else words
                )
            bar.update(len(chunk))
    for i in wanted:
        # trackpy writes its frames twice, which is harmless.
        if (first := names.index(names[i])) != i and (found[i] != found[first]).any():
            _refuse_other_formats(path, top)
            raise ValueError(f"Two columns are headed {names[i]!r}: rename one.")
    cells = {role: found[names.index(h)][:count] for role, h in headings.items()}
    guess = "" if given or encoding.startswith("utf") else encoding
    return Table(cells, headings, lines[:count], names, {*named}, separator, guess)


def _encoding(path: Path) -> str:
    from bs4 import UnicodeDammit  # It is slow to import, and few readers need it.

    # Only blocks that are not ASCII can show the encoding. To keep the rest as well
    # would fill the memory.
    with path.open("rb") as raw:
        blocks = iter(lambda: raw.read(_BLOCK), b"")
        telling = b"".join(block for block in blocks if not block.isascii())
    # Given no bytes at all, the library logs a complaint.
    decoded = UnicodeDammit(telling or b" ", user_encodings=["utf-8", "windows-1252"])
    return str(decoded.original_encoding)


def _count_lines(path: Path, encoding: str) -> int:
    try:
        with path.open(encoding=encoding) as text:
            if "\0" not in text.read(1000):
                text.seek(0)
                return sum(1 for _ in text)
    except (LookupError, TypeError):
        raise ValueError(
            f"encoding must be a name such as 'utf-8' or 'cp1250', got {encoding!r}"
        ) from None
    except UnicodeError:
        pass
    raise ValueError(
        f"{path.name} is not a table of plain text in {encoding}. Unpack an archive, "
        "and save a workbook as CSV. If it is text, name its encoding with encoding=."
    )


def _refuse_other_formats(path: Path, top: Sequence[str]) -> None:
    """If a file that cannot be read is of a kind that we know, say what to do."""
    start = "".join(top).lstrip(' \n"')
    kinds = {
        "<": "XML, as GPX and KML files are",
        "{": "JSON",
        "scorer": "DeepLabCut's table, with columns for each body part",
    }
    for opening, kind in kinds.items():
        if start.startswith(opening):
            raise ValueError(f"{path.name} is {kind}. {_AS_A_FRAME}") from None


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
