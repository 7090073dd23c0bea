"""Read times: a deadline, a cell of a grade sheet, or the date in a file's name.

A time is read whole or not at all. Many are written without a zone. Those stay as
written until they meet a deadline, when `on_clock` puts both on the same clock.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

__all__ = [
    "is_day_first",
    "on_clock",
    "possible_zones",
    "read_deadline",
    "read_duration",
    "read_time",
    "read_zone",
    "spell_duration",
]

_DATE = r"(\d{1,4})([./-]) ?(\d\d?)\2 ?(\d{1,4})"
_CLOCK = r"(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)? ?(?i:([ap])\.? ?m\.?)?"
_OFFSET = r"([+-])(\d\d?):?(\d\d)?"
# A zone ends the text, after a time of day. "CST" and the like have several meanings.
_ZONE = re.compile(
    rf"(.*\d[:.]\d\d.*?) ?(?:(?:UTC|GMT)?{_OFFSET}|(?<![A-Za-z])(?:Z|UTC|GMT))"
)
# A date with no month's name. dateparser must not get it: it would guess month first.
_IN_FIGURES = re.compile(r"^\d{1,4}([./-])\d\d?\1\d\d|\b\d\d?([./ -]) ?\d\d?\2 ?\d{4}")
_WEEKDAY = re.compile(r"^[^\W\d]+\.?, ")
_SECONDS = {
    "year": 365 * 86400,
    "day": 86400,
    "hour": 3600,
    "minute": 60,
    "second": 1,
}


def read_time(text: str, day_first: bool | None = None) -> datetime | None:
    """A date with a time of day, or None if any part of it is unclear.

    ``day_first`` says whether 01/11/2026 is in November, if that is known.

    >>> print(read_time("2026/10/31 4:30:00 PM GMT+1"))
    2026-10-31 16:30:00+01:00
    >>> print(read_time("Freitag, 18. Dezember 2026, 17:00"))
    2026-12-18 17:00:00
    >>> print(read_time("01/11/2026 9:00"), read_time("2026-10-31 1100"))
    None None
    """
    text = " ".join(text.split())
    try:
        text, zone = _split_zone(text)
        if _IN_FIGURES.search(text):
            time = _in_figures(_WEEKDAY.sub("", text), day_first)
        else:
            time = _in_words(text)[0]
    except (ValueError, OverflowError):
        return None
    return time.replace(tzinfo=zone)


def read_deadline(text: str) -> datetime:
    """A deadline that the lecturer typed. A day alone means the end of that day."""
    whole = text
    # An ISO day may be written 20261031, and may be joined to its time by T or _.
    if found := re.fullmatch(r"([\dW-]+)(?:[Tt_ ](.+))?", text.strip()):
        with suppress(ValueError):
            whole = f"{date.fromisoformat(found[1])} {found[2] or '23:59:59'}"
    time = read_time(whole)
    if time is None:
        raise ValueError(f"{text!r} is not a time such as '2026-10-31 17:00'")
    return time


def read_zone(name: str) -> ZoneInfo:
    """The time zone with a name such as Europe/London."""
    if name not in available_timezones():
        raise ValueError(f"{name!r} is not a time zone such as Europe/London")
    return ZoneInfo(name)


def is_day_first(cells: Iterable[str]) -> bool | None:
    """Whether a sheet puts the day before the month, if any of its dates shows that.

    13/10/2026 and 01.11.2026 are day first, and 10/13/2026 is month first.
    """
    answers = set()
    for cell in cells:
        if found := re.match(r"(\d\d?)([./-])(\d\d?)\2\d{2}", cell):
            first, separator, second = int(found[1]), found[2], int(found[3])
            if separator == "." or max(first, second) > 12:
                answers.add(second <= 12)
    return answers.pop() if len(answers) == 1 else None


def _split_zone(text: str) -> tuple[str, tzinfo | None]:
    found = _ZONE.fullmatch(text)
    if not found:
        return text, None
    rest, sign, hours, minutes = found.groups()
    offset = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
    return rest, timezone(-offset if sign == "-" else offset)


def _in_figures(text: str, day_first: bool | None) -> datetime:
    found = re.fullmatch(rf"{_DATE}(?:T|,? ){_CLOCK}", text)
    if not found:
        raise ValueError(text)
    first, separator, middle, last, hours, minutes, seconds, half = found.groups()
    if len(first) == 4:
        year, month, day = int(first), int(middle), int(last)
    elif len(last) == 4:
        year, month, day = int(last), int(middle), int(first)
        if separator == "." or max(month, day) > 12 or month == day:
            day_first = month <= 12
        if day_first is None:
            raise ValueError(text)
        if not day_first:
            month, day = day, month
    else:
        raise ValueError(text)
    hour = int(hours)
    if half:
        if not 1 <= hour <= 12:
            raise ValueError(text)
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return datetime(year, month, day, hour, int(minutes), int(seconds or 0))


@cache
def _in_words(text: str) -> tuple[datetime, str]:
    """A time whose month is named, in any language; and that language's code."""
    if not re.search(r"\d{4}", text) or not re.search(r"\d[:.h]\d\d", text):
        raise ValueError(text)
    from dateparser.date import DateDataParser  # Slow to import, and seldom needed.

    settings = {
        "PARSERS": ["absolute-time"],
        "STRICT_PARSING": True,
        "RETURN_TIME_AS_PERIOD": True,
    }
    read = DateDataParser(settings=settings).get_date_data(text)
    time = read.date_obj
    if time is None or read.period != "time" or time.tzinfo:
        raise ValueError(text)
    used = {*time.timetuple()[:6], time.hour % 12 or 12}
    if not used.issuperset(map(int, re.findall(r"\d+", text))):
        raise ValueError(text)
    return time, read.locale


def read_duration(text: str, beside: str = "") -> timedelta | None:
    """The length of time in a phrase, or None if a number's unit is not understood.

    The phrase is in English, or in the language of the date that stands ``beside`` it.

    >>> print(read_duration("1 Tag 3 Stunden zu spät", "Freitag, 1. Mai 2026, 17:00"))
    1 day, 3:00:00
    """
    amounts = re.findall(r"(\d+)\s*([^\W\d]*)", text)
    try:
        languages = [_in_words(" ".join(beside.split()))[1], "en"]
    except (ValueError, OverflowError):
        languages = ["en"]
    for language in languages:
        units = [_unit(int(count), word, language) for count, word in amounts]
        if units and all(units):
            pairs = zip(amounts, units, strict=True)
            return timedelta(seconds=sum(int(n) * _SECONDS[u] for (n, _), u in pairs))
    return None


def _unit(count: int, word: str, language: str) -> str:
    """The one unit that a word spells or abbreviates, or "" if there is not one."""
    from babel import Locale, UnknownLocaleError
    from babel.units import format_unit

    try:
        locale = Locale.parse(language, sep="-")
    except (UnknownLocaleError, ValueError):
        return ""
    word, units = word.casefold(), set()
    for unit in _SECONDS:
        for length in ("long", "short"):
            for number in (count, 1, 2, 5):  # Moodle has only one form of the plural.
                spelt = format_unit(number, f"duration-{unit}", length, locale=locale)
                name = re.sub(r"[\W\d]", "", spelt).casefold()
                # "mins" is "min" with an ending. A single letter would match anything.
                is_stem = len(name) > 2 or not name.isascii()
                if (word and name.startswith(word)) or (
                    is_stem and word.startswith(name)
                ):
                    units.add(unit)
    return units.pop() if len(units) == 1 else ""


def spell_duration(duration: timedelta) -> str:
    """A length of time, in its two largest units.

    >>> spell_duration(timedelta(hours=29, minutes=5))
    '1 day 5 hours'
    >>> spell_duration(timedelta(days=1, minutes=5))
    'just over 1 day'
    """
    minutes, seconds = divmod(round(duration.total_seconds()), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    counts = [(days, "day"), (hours, "hour"), (minutes, "minute"), (seconds, "second")]
    while counts and not counts[0][0]:
        del counts[0]
    words = [f"{n} {unit}{'s' if n > 1 else ''}" for n, unit in counts[:2] if n]
    if days and not hours and (minutes or seconds):
        words.insert(0, "just over")
    return " ".join(words)


def on_clock(time: datetime, zone: tzinfo) -> datetime:
    """The instant in this zone. A time without a zone is what that zone's clock showed.

    Two results for one zone subtract, and take days, as its clock does: 17:00 and two
    days is 17:00, even if the clocks go back in between.
    """
    return time.astimezone(zone) if time.tzinfo else time.replace(tzinfo=zone)


def possible_zones(times: Iterable[datetime]) -> list[tzinfo]:
    """The time zones whose clocks could have written these times.

    An offset such as +01:00 does not say when the clocks change, but a zone does. A
    time that contradicts those before it is ignored: a platform may write in UTC.
    """
    zones: list[tzinfo] = list(_all_zones())
    for time in times:
        if time.tzinfo:
            offset = time.utcoffset()
            fitting = [z for z in zones if time.astimezone(z).utcoffset() == offset]
            if len(zones) == len(_all_zones()):
                zones = [time.tzinfo]
            zones = fitting or zones
    return zones


@cache
def _all_zones() -> tuple[ZoneInfo, ...]:
    return tuple(map(ZoneInfo, sorted(available_timezones())))
