"""Write CSV that Excel opens properly, and read what Excel saves."""

import csv
import io
import json
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

__all__ = [
    "Sheet",
    "as_text",
    "encode",
    "name_key",
    "number",
    "read_sheet",
    "read_text",
]


@dataclass
class Sheet:
    """A file's rows, of which ``rows[header]`` names the columns."""

    rows: list[list[str]]
    header: int = 0
    delimiter: str = ","

    @property
    def columns(self) -> list[str]:
        return [name_key(cell) for cell in self.rows[self.header]]


def as_text(text: str) -> str:
    """Stop a spreadsheet from taking a name such as =1+1 for a formula."""
    text = re.sub(r"[\x00-\x1f]", " ", text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def name_key(text: str) -> str:
    """What is left of a name when a spreadsheet or a typist has been at it."""
    text = unicodedata.normalize("NFKC", text).replace("\ufeff", "").replace("’", "'")
    return " ".join(text.casefold().split()).lstrip("'").lstrip("0")


def number(value: float) -> str:
    return f"{round(value, 4):.10g}"


def encode(rows: list[list[str]], delimiter: str = ",") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    # Without the byte-order mark, Excel garbles accents.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def read_text(path: Path, fallback: str | None = None) -> tuple[str, str]:
    """A sheet's text, with any byte-order mark, and the encoding that it was in."""
    data = path.read_bytes()
    advice = 'save it as "CSV UTF-8"'
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path} is a workbook; {advice}")
    encoding = json.detect_encoding(data).removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if data.startswith(b"\xff") else "-be"
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        if fallback and encoding == "utf-8":
            return data.decode(fallback), fallback
        # The same byte is a different letter in each code page, so we do not guess.
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"{path}, line {line}, is not UTF-8; {advice}") from error


def read_sheet(path: Path, needed: set[str]) -> Sheet:
    """Read a table that has the ``needed`` columns, whatever separates them."""
    text = read_text(path)[0].removeprefix("\ufeff").rstrip("\x1a")
    for delimiter in ",;\t|":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            rows = list(reader)
        except csv.Error as error:
            raise ValueError(f"{path}, line {reader.line_num}: {error}") from error
        for index, row in enumerate(rows):
            if needed <= set(map(name_key, row)):
                return Sheet(rows, index, delimiter)
    raise ValueError(f"{path} needs a row of headings with {', '.join(sorted(needed))}")
