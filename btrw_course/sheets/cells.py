"""Read and write the text of one cell, allowing for what spreadsheets do to it."""

import re
import unicodedata
from typing import Protocol

__all__ = [
    "Table",
    "as_text",
    "figure",
    "from_text",
    "is_empty",
    "is_excusal",
    "is_words",
    "is_workbook",
    "name_key",
    "number",
]

_NOT_TEXT = r"'*\s*(?:[=+@-]|\d\d?/\d\d?$)"
_FIGURE = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
# What platforms put where there is no mark yet.
_PLACEHOLDER = re.compile(
    r"[-–—]*|n/?a|(needs grading|in progress)( ?\(.*\))?|not (yet )?graded|ungraded"
    r"|muted|manual posting.*|\(read only\)"
)


class Table(Protocol):
    """A worksheet, or one reading of a CSV file. Rows and columns count from 0."""

    @property
    def name(self) -> str:
        """A worksheet's name. A CSV file has none."""

    @property
    def rows(self) -> list[list[str]]: ...

    def is_fixed(self, row: int, column: int) -> bool:
        """Would writing here spoil a formula, or go unseen?"""

    def filled(self, column: int, marks: dict[int, str]) -> bytes:
        """The whole file, with these marks in these rows of one column."""


def is_workbook(data: bytes) -> bool:
    """Whether a file is one of Excel's own, new or old, whatever it is called."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def as_text(text: str) -> str:
    """Stop a spreadsheet from taking "- 3 for (b)" for a formula, or 4/5 for a date."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text)
    return "'" + text if re.match(_NOT_TEXT, text) else text


def from_text(cell: str) -> str:
    """Undo ``as_text``."""
    return re.sub(rf"^'(?={_NOT_TEXT})", "", cell)


def name_key(text: str) -> str:
    """A form for comparing names, which ignores case, spacing and leading zeros."""
    text = unicodedata.normalize("NFKC", text).replace("\ufeff", "").replace("’", "'")
    return " ".join(text.casefold().split()).lstrip("'").lstrip("0")


def number(value: float) -> str:
    """A mark as it is written: to four places at most, and never as -0."""
    return f"{round(value, 4) + 0:.10g}"


def figure(cell: str) -> float | None:
    """The number in a cell, with either decimal sign."""
    text = unicodedata.normalize("NFKC", from_text(cell)).replace("−", "-")
    return float(text.replace(",", ".")) + 0 if _FIGURE.fullmatch(text) else None


def is_empty(cell: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(from_text(cell).casefold()))


def is_excusal(cell: str) -> bool:
    return cell.casefold() in ("ex", "excused", "exempt")


def is_words(cell: str) -> bool:
    """Whether a cell has something other than a mark, an excusal or a blank."""
    return not (is_empty(cell) or is_excusal(cell) or figure(cell) is not None)
