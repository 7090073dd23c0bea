"""What a cell holds, after a spreadsheet or a typist has been at it."""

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
    "name_key",
    "number",
]

_FORMULA = r"'*\s*[=+@-]"
_FIGURE = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
# What platforms put where there is no mark yet.
_PLACEHOLDER = re.compile(
    r"[-–—]*|n/?a|(needs grading|in progress)( ?\(.*\))?|not (yet )?graded|ungraded"
    r"|muted|manual posting.*|\(read only\)"
)


class Table(Protocol):
    """A worksheet, or one reading of a CSV file. Rows and columns count from 0."""

    @property
    def rows(self) -> list[list[str]]: ...

    def is_fixed(self, row: int, column: int) -> bool:
        """Would writing here spoil a formula, or go unseen?"""

    def filled(self, column: int, marks: dict[int, str]) -> bytes:
        """The whole file, with these marks in these rows of one column."""


def as_text(text: str) -> str:
    """Stop a spreadsheet from taking =1+1, or "- 3 for (b)", for a formula."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text)
    return "'" + text if re.match(_FORMULA, text) else text


def from_text(cell: str) -> str:
    """Undo ``as_text``."""
    return re.sub(rf"^'(?={_FORMULA})", "", cell)


def name_key(text: str) -> str:
    """What is left of a name whatever its case, its spaces and its leading zeros."""
    text = unicodedata.normalize("NFKC", text).replace("\ufeff", "").replace("’", "'")
    return " ".join(text.casefold().split()).lstrip("'").lstrip("0")


def number(value: float) -> str:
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
    """Is it anything but what a column of marks ordinarily holds?"""
    return not (is_empty(cell) or is_excusal(cell) or figure(cell) is not None)
