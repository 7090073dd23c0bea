"""What a student's row of a grade sheet says of when the work came."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from dateutil import parser

from .cells import name_key

__all__ = ["Timing", "is_day_first", "read_timing"]

_SENT = re.compile(
    r"last modified \(submission\)|handed in|submitted( at| on)?|date submitted"
    r"|submission (time|date)"
)
_SECONDS = {"year": 365 * 86400, "day": 86400, "hour": 3600, "min": 60, "sec": 1}
_SPAN = rf"(\d+) ({'|'.join(_SECONDS)})s? "


@dataclass(frozen=True)
class Timing:
    sent: datetime | None = None
    # By the platform's own deadline, which may be an extended one. Zero is on time.
    late: timedelta | None = None
    extended: bool = False
    # Why the row cannot settle it.
    doubt: str = ""


def read_timing(
    headings: list[str],
    row: list[str],
    title: str,
    status: str | None,
    day_first: bool | None,
) -> Timing:
    """``title`` heads the marks; ``status`` is given for a Moodle worksheet."""
    sent, late, doubt = None, None, ""
    for heading, cell in zip(headings, row, strict=True):
        # Gradescope's sheet may have these columns for each of several assignments.
        key = name_key(heading).removeprefix(f"{name_key(title)} - ")
        if _SENT.fullmatch(key) and re.search(r"\d", cell):
            sent = _moment(cell, day_first)
            doubt = "" if sent else f"the sheet's {cell!r} is not a clear date and time"
        elif key == "lateness (h:m:s)" and re.fullmatch(r"\d+:\d\d:\d\d", cell):
            hours, minutes, seconds = map(int, cell.split(":"))
            late = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if status is None:
        return Timing(sent, late, doubt=doubt)
    extended = "Extension granted" in status
    if found := re.search(rf"(?:{_SPAN})+late\b", status):
        spans = re.findall(_SPAN, found[0])
        seconds = sum(int(count) * _SECONDS[unit] for count, unit in spans)
        # Moodle gives two units and drops the rest: "1 day" is up to an hour more.
        return Timing(sent, timedelta(seconds=seconds + (seconds >= 3600)), extended)
    if status.startswith("No submission"):
        return Timing(doubt="the sheet is older than the work")
    if re.search(r"\d", status) and not extended:
        return Timing(
            sent, doubt=f"the sheet's {status.rstrip('- ')!r} is not in English"
        )
    return Timing(sent, timedelta(0), extended)


def is_day_first(grid: list[list[str]]) -> bool | None:
    """Is 01/11/2026 in November? A 13 elsewhere may tell, and dots always say so."""
    dates = (re.match(r"(\d\d?)([./-])(\d\d?)\2\d{2}", c) for row in grid for c in row)
    ways = {
        int(date[3]) <= 12
        for date in filter(None, dates)
        if date[2] == "." or max(int(date[1]), int(date[3])) > 12
    }
    return ways.pop() if len(ways) == 1 else None


def _moment(cell: str, day_first: bool | None) -> datetime | None:
    """A date and a time, unless the day and the month could be taken either way."""
    if ":" not in cell or not re.search(r"\d{4}", cell):
        return None
    ways = [True, False] if day_first is None else [day_first]
    try:
        if re.match(r"\d{4}", cell):
            return parser.parse(cell)
        readings = {parser.parse(cell, dayfirst=way) for way in ways}
    except (ValueError, OverflowError):
        return None
    return readings.pop() if len(readings) == 1 else None
