"""How late a student's work was, from the export, the sheet and marks.csv."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from ..collecting.platforms import Person
from ..sheets.timing import Timing
from .entries import Entry

__all__ = ["Lateness", "lateness"]

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Lateness:
    """By how much, after any extension; or, in ``doubt``, why that cannot be known."""

    by: timedelta = timedelta(0)
    doubt: str = ""
    is_flagged: bool = False
    extension: str = ""

    @property
    def is_late(self) -> bool:
        return self.days > 0 or self.is_flagged

    @property
    def days(self) -> int:
        """The days begun."""
        return max(0, math.ceil(self.by / _DAY))

    def __str__(self) -> str:
        after = f" after an extension {self.extension}" * bool(self.extension)
        if self.days:
            return f"late by {_span(self.by)}{after}"
        if self.doubt:
            return "late, by an unknown time" * self.is_flagged
        return f"on time{after}" * bool(after)


def lateness(
    sender: Person, sheet: Timing, due: datetime | None, late: Entry, extension: Entry
) -> Lateness:
    """The lecturer's word counts first; then --due; then the platform's deadline."""
    sent = datetime.fromisoformat(sender.sent) if sender.sent else sheet.sent
    days = extension.value
    words = f"of {_span(days * _DAY)}" if days else ""
    if extension.until:
        words = f"to {extension.until:%Y-%m-%d %H:%M}"
        if sent and late.value is None:
            return Lateness(_after(sent, extension.until), extension=words)
    if late.value is not None:
        by = late.value * _DAY
    elif due and sent and not sheet.extended:
        by = _after(sent, due)
    elif sheet.late is not None:
        by = sheet.late
    else:
        doubt = _doubt(sender, sheet, sent, due)
        return Lateness(doubt=doubt, is_flagged=sender.late, extension=words)
    if extension.until and by > timedelta(0):
        if not due:
            doubt = "an extension to a date needs --due"
            return Lateness(doubt=doubt, is_flagged=True)
        by -= _after(extension.until, due)
    return Lateness(by - (days or 0) * _DAY, extension=words)


def _doubt(
    sender: Person, sheet: Timing, sent: datetime | None, due: datetime | None
) -> str:
    if sender.late:
        return "Canvas says that it is late, but not by how much"
    if sender.key.startswith("Canvas"):
        return ""
    if sheet.doubt:
        return sheet.doubt
    if sent:
        return "there is no --due to hold its time against"
    if sender.key.startswith("Moodle"):
        return "Moodle's export has no times, and no sheet gives this one"
    # With plain files and no deadline, only marks.csv can make anyone late.
    return (
        "neither the export nor the sheet gives its time" if due or sender.key else ""
    )


def _after(time: datetime, deadline: datetime) -> timedelta:
    """Unless both give their zone, they are on the same clock."""
    if time.tzinfo and deadline.tzinfo:
        return time - deadline
    return time.replace(tzinfo=None) - deadline.replace(tzinfo=None)


def _span(time: timedelta) -> str:
    """Its two largest units, as in "1 day 5 hours"."""
    minutes, seconds = divmod(math.ceil(time.total_seconds()), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    units = {"day": days, "hour": hours, "minute": minutes, "second": seconds}
    words = [f"{n} {unit}{'s' * (n > 1)}" if n else "" for unit, n in units.items()]
    while words and not words[0]:
        del words[0]
    # Otherwise "1 day" would seem to be too little for two days' penalty.
    over = "just over " * bool(days and not hours and (minutes or seconds))
    return over + " ".join(filter(None, words[:2]))
