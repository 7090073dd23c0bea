"""How late a student's work was.

The lecturer's ``late`` row in marks.csv decides first. Next is the platform's verdict,
since only the platform knows its extensions and overrides. Failing both, the time of
sending is compared with --due. An extension in marks.csv is then taken off.
"""

import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo

from ..state.settings import Settings
from ..state.values import Attempt, Entry, Timing
from ..times import on_clock, possible_zones, read_zone, spell_duration

__all__ = ["Lateness", "lateness"]

_NONE, _DAY = timedelta(0), timedelta(days=1)
# Moodle rounds lateness down to the hour, and a change of clocks can add another.
_ROUNDING = timedelta(hours=2)


@dataclass(frozen=True)
class Lateness:
    """How late, after any extension. ``doubt`` says why we cannot tell, if so."""

    by: timedelta = _NONE
    doubt: str = ""
    # Whether the work is known to be late, though not by how much.
    is_flagged: bool = False
    # The extension in words: "of 2 days".
    extension: str = ""
    # Whether the platform's verdict was believed where --due gives another.
    overrules_due: bool = False

    @property
    def is_late(self) -> bool:
        return self.days > 0 or self.is_flagged

    @property
    def days(self) -> int:
        """Each day or part of a day counts: 25 hours is two days."""
        return _days(self.by)

    def __str__(self) -> str:
        after = f" after an extension {self.extension}" if self.extension else ""
        if self.days:
            return f"late by {spell_duration(self.by)}{after}"
        if self.doubt:
            return "late, by an unknown time" if self.is_flagged else ""
        return f"on time{after}" if after else ""


@dataclass(frozen=True)
class _Times:
    """What is known of one hand-in. A time may still lack its zone."""

    sent: datetime | None
    due: datetime | None
    zone: tzinfo | None  # From --timezone.

    def after(self, deadline: datetime | None) -> timedelta | None:
        """How long after a deadline the work came, if both are known."""
        if not (self.sent and deadline):
            return None
        zone = self.zone or deadline.tzinfo or self.sent.tzinfo or UTC
        return on_clock(self.sent, zone) - on_clock(deadline, zone)


def lateness(
    platform: str,
    attempt: Attempt,
    sheet: Timing,
    settings: Settings,
    late: Entry,
    extension: Entry,
) -> Lateness:
    """``late`` and ``extension`` are the student's rows in marks.csv, if any."""
    times = _Times(
        sent=_time(attempt.sent or sheet.sent),
        due=_time(settings.due),
        zone=read_zone(settings.timezone) if settings.timezone else None,
    )
    if late.value is not None:
        found = Lateness(late.value * _DAY)
        times = replace(times, sent=None)
    elif sheet.verdict:
        found = _by_verdict(sheet, times)
    else:
        found = _by_deadline(platform, attempt, sheet, times)
    if not extension.mark:
        return found
    if sheet.due and not sheet.extended:
        times = replace(times, due=_time(sheet.due))
    return _extended(found, extension, times, is_reopened=sheet.kind == "other")


def _time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def _days(by: timedelta) -> int:
    return max(0, math.ceil(by / _DAY))


def _by_verdict(sheet: Timing, times: _Times) -> Lateness:
    """Believe the platform, unless it may simply have no deadline."""
    by_due = times.after(times.due)
    has_own_deadline = sheet.extended or bool(sheet.due)
    if sheet.verdict == "on time":
        is_late_by_due = by_due is not None and by_due > _NONE
        if is_late_by_due and not has_own_deadline:
            return Lateness(
                doubt="it is late by --due, but not by the platform's deadline; mend "
                "whichever is wrong, or pass --due none"
            )
        return Lateness(overrules_due=is_late_by_due)
    if sheet.kind == "other":
        return Lateness(
            doubt=f"the sheet says {sheet.status!r}, so its time may not be the work's"
        )
    if sheet.seconds is not None:
        by = timedelta(seconds=sheet.seconds)
        return Lateness(by, overrules_due=_differs(by, by_due))
    # The words for days and hours were not understood, so work it out from the times.
    measured = None if sheet.extended else times.after(_time(sheet.due) or times.due)
    if measured and measured > _NONE:
        return Lateness(measured)
    doubt = "the sheet says that it is late, in words that btrw cannot read"
    return Lateness(doubt=doubt, is_flagged=True)


def _differs(by: timedelta, other: timedelta | None) -> bool:
    return other is not None and _days(by) != _days(other)


def _by_deadline(
    platform: str, attempt: Attempt, sheet: Timing, times: _Times
) -> Lateness:
    """The lateness where the sheet gives no verdict."""
    by = times.after(times.due)
    if attempt.flagged_late and not (by and by > _NONE):
        doubt = "Canvas says that it is late, but not by how much"
        return Lateness(doubt=doubt, is_flagged=True)
    if platform == "Canvas" and not attempt.flagged_late:
        return _by_verdict(Timing(verdict="on time"), times)
    if by is not None:
        return Lateness(by)
    if times.sent:
        return Lateness(doubt="there is no --due to compare its time with")
    if sheet.doubt:
        return Lateness(doubt=sheet.doubt)
    if platform == "Moodle":
        return Lateness(
            doubt="Moodle's export has no times, and no sheet gives this one"
        )
    if platform or times.due:
        return Lateness(doubt="neither the export nor the sheet gives its time")
    return Lateness()  # With plain files and no deadline, nothing is late.


def _extended(
    found: Lateness, extension: Entry, times: _Times, *, is_reopened: bool
) -> Lateness:
    """Take off an extension: a number of days, or a new deadline."""
    until, days = _time(extension.until), (extension.value or 0) * _DAY
    if until:
        found = replace(found, extension=f"to {until:%Y-%m-%d %H:%M}")
    elif days:
        found = replace(found, extension=f"of {spell_duration(days)}")
    if found.by <= _NONE and not (found.doubt and until and times.sent):
        return found
    if is_reopened and found.doubt:
        return found
    if not times.sent:
        if until and not times.due:
            return Lateness(doubt="an extension to a date needs --due", is_flagged=True)
        if until:
            days = replace(times, sent=until).after(times.due) or _NONE
        return replace(found, by=found.by - days)

    # The extension ends at a time of day, which depends on when the clocks change. If
    # the zone was not given, every zone that fits the times must give the same answer.
    known = [time for time in (times.due, times.sent) if time]
    zones = [times.zone] if times.zone else possible_zones(known)
    by_due = times.after(times.due)
    is_by_due = by_due is not None and abs(by_due - found.by) < _ROUNDING
    results = set()
    for zone in zones:
        sent = on_clock(times.sent, zone)
        if until:
            end = on_clock(until, zone)
        elif times.due and is_by_due:
            end = on_clock(times.due, zone) + days
        else:  # The platform has a deadline that we were not told.
            end = on_clock(sent.astimezone(UTC) - found.by, zone) + days
        results.add(sent - end)
    if len(set(map(_days, results))) > 1:
        return Lateness(
            doubt="the clocks may have changed during the extension; pass --timezone"
        )
    return replace(found, by=min(results), doubt="", is_flagged=False)
