"""Read, from each student's row of a grade sheet, when the work came."""

import re
from collections.abc import Mapping
from datetime import datetime

from ..state.values import Timing
from ..times import is_day_first, read_time
from .cells import name_key
from .rows import Grid

__all__ = ["OLDER", "read_timings", "stamp"]

OLDER = "the sheet is older than the work"
_SENT = re.compile(
    r"last modified \(submission\)|handed in|submitted( at| on)?|date submitted"
    r"|submission (time|date)"
)


def read_timings(
    headings: list[str], rows: Mapping[str, list[str]], title: str, grid: Grid
) -> dict[str, Timing]:
    """The timings in any sheet but Moodle's. ``title`` is the marks' heading."""
    day_first = is_day_first(cell for row in grid for cell in row)
    # Gradescope's sheet may have these columns for each of several assignments.
    keys = [name_key(text).removeprefix(f"{name_key(title)} - ") for text in headings]
    timings = {
        student: _timing(dict(zip(keys, row, strict=True)), day_first)
        for student, row in rows.items()
    }
    return {student: said for student, said in timings.items() if said != Timing()}


def _timing(cells: dict[str, str], day_first: bool | None) -> Timing:
    sent = doubt = ""
    for heading, cell in cells.items():
        if _SENT.fullmatch(heading) and re.search(r"\d", cell):
            sent = stamp(read_time(cell, day_first))
            doubt = "" if sent else f"the sheet's {cell!r} is not a clear date and time"
    if late := re.fullmatch(r"(\d+):(\d\d):(\d\d)", cells.get("lateness (h:m:s)", "")):
        seconds = int(late[1]) * 3600 + int(late[2]) * 60 + int(late[3])
        return Timing(sent, verdict="late" if seconds else "on time", seconds=seconds)
    return Timing(sent, doubt=doubt)


def stamp(time: datetime | None) -> str:
    return time.isoformat(" ") if time else ""
