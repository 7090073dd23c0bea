"""Read dates and clock times, however they are spelt, as seconds since 1970."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from ..._checks import Floats
from .. import work
from .table import Table

_CLOCK = re.compile(
    r"T?(?<![\d:])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?![\d:.,]\d|\d)"
    r"\s*(?:([ap])\.?m\.?)?\s*(Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
_ORNAMENT = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\b(at|of)\b",
    re.IGNORECASE,
)
_PACKED = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)(?:T?(\d\d)(\d\d)(\d\d)(Z?))?")
_CLEAR = (
    "%Y %m %d",
    "%Y%m%d",
    "%d %b %Y",
    "%b %d %Y",
    "%Y %b %d",
    "%d %b %y",
    "%b %d %y",
)
ORDERS = {
    "dmy": ("%d %m %Y", "%d %m %y"),
    "mdy": ("%m %d %Y", "%m %d %y"),
    "ymd": ("%y %m %d",),
}
_HOUR = 3600


def are_packed(table: Table) -> bool:
    """Whether the times only look like numbers, as 20240131 does."""
    cells = table.cells["time"]
    return all(_PACKED.fullmatch(cell) and _day(cell[:8], "ymd") for cell in cells)


def seconds(table: Table, order: str | None) -> Floats:
    """A long table has few days. So we cut off each clock time, and read a day once."""
    cells = table.cells["time"]
    days: dict[str, int] = {}  # the first row of each
    day_rows, clocks = np.empty(len(cells), np.int64), np.zeros(len(cells))
    zoned = np.zeros(len(cells), dtype=bool)
    dates = table.cells.get("date")
    with work.progress(len(cells), "Reading dates") as bar:
        for row, day in enumerate(cells):
            if ":" not in day and (packed := _PACKED.fullmatch(day)) and packed[2]:
                day = packed.expand(r"\1 \2:\3:\4\5")
            if clock := _CLOCK.search(day):
                clocks[row], zoned[row] = _since_midnight(clock)
                day = day[: clock.start()] + day[clock.end() :]
            if not day and dates is not None:
                day = _CLOCK.sub("", dates[row])
            day_rows[row] = days.setdefault(day, row)
            if row % 1000 == 999:
                bar.update(1000)
    if zoned.any() and not zoned.all():
        raise table.fault(
            "time", int(zoned.argmin()), "has no time zone, and others do."
        )
    if set(days) == {""}:
        # Over a longer span, a night that passes midnight would be sorted wrongly.
        if np.ptp(clocks) > 12 * _HOUR:
            raise table.fault("time", 0, "has no date. Name that column with date=.")
        return clocks
    midnights = np.zeros(len(cells))
    midnights[list(days.values())] = _midnights(table, days, order)
    return midnights[day_rows] + clocks


def _since_midnight(clock: re.Match[str]) -> tuple[float, bool]:
    """The seconds since midnight, in UTC if a zone is given, and whether one is."""
    hour, minute, second, half, utc, sign, zone_hours, zone_minutes = clock.groups()
    hours = int(hour)
    if half:
        hours = hours % 12 + (12 if half in "pP" else 0)
    total = _HOUR * hours + 60 * int(minute) + float((second or "0").replace(",", "."))
    if sign:
        total -= int(sign + "1") * (
            _HOUR * int(zone_hours) + 60 * int(zone_minutes or 0)
        )
    return total, bool(utc or sign)


def _midnights(table: Table, days: dict[str, int], order: str | None) -> list[float]:
    """The start of each day, in the one order of day, month and year that fits all."""
    role = "date" if "date" in table.cells else "time"
    readings: dict[str, list[float]] = {
        name: [] for name in ([order] if order else ORDERS)
    }
    for day, row in days.items():
        for name in list(readings):
            if date := _day(day, name):
                readings[name].append(date.timestamp())
            else:
                del readings[name]
        if not readings:
            what = (
                "is not a date in the order of the others. 2024-01-31 18:30:00 is safe."
            )
            raise table.fault(role, row, what)
    for row, *starts in zip(days.values(), *readings.values(), strict=True):
        if len(set(starts)) > 1:
            options = " or ".join(f"dates={name!r}" for name in readings)
            raise table.fault(
                role, row, f"can be read in more than one way. Say {options}."
            )
    return next(iter(readings.values()))


def _day(text: str, order: str) -> datetime | None:
    words = re.findall(r"\d+|[^\W\d]+", _ORNAMENT.sub("", text))
    short = " ".join(word if word.isdigit() else word[:3] for word in words)
    for form in (*_CLEAR, *ORDERS[order]):
        if form != "%Y%m%d" or len(short) == 8:
            with suppress(ValueError):
                return datetime.strptime(short, form).replace(tzinfo=UTC)
    return None
