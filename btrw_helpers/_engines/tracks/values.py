"""Read a table's cells as numbers, or as yes and no."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._checks import Floats
from .table import Table

# A number as it is written with each decimal mark. The other mark may group thousands.
_NUMBER = {
    mark: re.compile(
        rf"[-+−]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{other}'’\s]\d{{3}})+)"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {
    mark: str.maketrans(f"{mark}−", ".-", f"{other}'’ \xa0\u2009\u202f")
    for mark, other in (".,", ",.")
}
_YES, _NO = (
    {"true", "t", "yes", "y", "1", "1.0", "x"},
    {"false", "f", "no", "n", "0", "0.0"},
)


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def decimal_mark(table: Table, roles: Sequence[str]) -> str:
    """The mark that some cell proves. 1,234 proves nothing, but 1,23 does."""
    doubt = None
    for role in roles:
        for row, cell in enumerate(table.cells[role]):
            if "." in cell or "," in cell:
                fits = [mark for mark in _NUMBER if _NUMBER[mark].fullmatch(cell)]
                if len(fits) == 1:
                    return fits[0]
                if fits:
                    doubt = doubt or (role, row, "," if "," in cell else ".")
    # Semicolons go with decimal commas, and other separators with points.
    usual = "," if table.separator == ";" else "."
    if doubt and doubt[2] != usual:
        raise table.fault(
            *doubt[:2], "can be read in two ways. Say decimal='.' or decimal=','."
        )
    return usual


def numbers(table: Table, role: str, mark: str) -> Floats:
    cells = table.cells[role]
    try:
        found = cells.astype(float) if mark == "." else None
    except ValueError:
        found = None
    if found is None:
        found = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if not _NUMBER[mark].fullmatch(cell):
                break
            found[row] = float(cell.translate(_PLAIN[mark]))
    if not (finite := np.isfinite(found)).all():
        what = f"is not a number like 12{mark}5. Mend it, or leave it blank."
        raise table.fault(role, int(finite.argmin()), what)
    return found


def says(table: Table, role: str, answer: bool) -> NDArray[np.bool_]:
    """The rows in which a column of flags gives this answer. A blank gives neither."""
    cells, blank = table.cells[role], table.blank(role)
    found = np.zeros(len(cells), dtype=bool)
    for word in dict.fromkeys(cells[~blank]):
        if word.lower() not in _YES | _NO:
            row = int((cells == word).argmax())
            raise table.fault(role, row, "must be true, false or blank.")
        if (word.lower() in _YES) == answer:
            found |= cells == word
    return found
