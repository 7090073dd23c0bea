"""A time is read whole or refused, and an extension ends at the same time of day."""

from datetime import datetime, timedelta

import pytest

from btrw_course.times import read_deadline, read_duration, read_time

PENALTY = ("--late-penalty", 10)


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("2026-10-31", "2026-10-31 23:59:59"),
        ("20261031", "2026-10-31 23:59:59"),
        ("2026-10-31_17:00", "2026-10-31 17:00"),
        ("2026-10-31 11.00", "2026-10-31 11:00"),
        ("2026-10-31T11:00Z", "2026-10-31 11:00+00:00"),
        ("2026-10-31 17:00-05:00", "2026-10-31 17:00-05:00"),
        ("2026-10-31 17:00 +0530", "2026-10-31 17:00+05:30"),
        ("2026/10/31 4:30:00 PM GMT+1", "2026-10-31 16:30+01:00"),
        ("2026/10/31 12:05 AM UTC-8", "2026-10-31 00:05-08:00"),
        ("10/31/2026 5:00 pm", "2026-10-31 17:00"),
        ("01. 11. 2026 17:00", "2026-11-01 17:00"),
        ("Sun, 01.11.2026, 17:00", "2026-11-01 17:00"),
        ("31 October 2026, 17:00", "2026-10-31 17:00"),
        ("Saturday, 31 October 2026, 12:00 AM", "2026-10-31 00:00"),
        ("Samstag, 31. Oktober 2026, 17:00", "2026-10-31 17:00"),
        ("samedi 31 octobre 2026, 17:00", "2026-10-31 17:00"),
    ],
)
def test_a_whole_time_is_read(text, time):
    assert read_deadline(text).isoformat() == datetime.fromisoformat(time).isoformat()


@pytest.mark.parametrize(
    "text",
    [
        *("2026-10-31 1100", "2026-10-31 11", "2026-10-31 noon", "2026-10-31 25:00"),
        *("2026-10-31 17:00 CST", "2026-10-31 13:00 PM", "2026-02-30 17:00"),
        *("01/11/2026 9:00", "31/10/26 9:00", "31 October 17:00", "October 2026 17:00"),
        *("31 October 2026", "31 October 2026 17:00 EST", "tomorrow", "17:00", ""),
        *("Mon, 01/11/2026 9:00", "17:00 01/11/2026", "01 11 2026 17:00"),
    ],
)
def test_a_time_that_is_partly_understood_is_refused(text):
    assert read_time(text) is None
    with pytest.raises(ValueError, match="is not a time such as"):
        read_deadline(text)


@pytest.mark.parametrize(
    ("text", "duration"),
    [
        ("5 mins 2 secs late", timedelta(minutes=5, seconds=2)),
        ("1 year 2 days late", timedelta(days=367)),
        ("1 day 3 fortnights late", None),
    ],
)
def test_a_duration_is_read_whole_or_not_at_all(text, duration):
    assert read_duration(text) == duration


def test_an_offset_in_a_sheet_has_its_ordinary_sign(desk, course):
    desk.hand_in({"ann.ipynb": course.work()})
    roster = desk.sheet("Name,Submitted,Grade\nann,2026/10/31 4:30:00 PM GMT+1,\n")
    desk.grade(*roster, "--due", "2026-10-31 17:00+01:00", *PENALTY)
    assert desk.rows["ann"]["total"] == "7"
    desk.grade("--due", "2026-10-31 17:00+02:00")
    assert "Late: ann, by 30 minutes." in desk.said


def gradescope(desk, sent):
    metadata = f"submission_1:\n  :created_at: {sent}\n  :submitters:\n  - :name: Ann\n"
    files = {"submission_metadata.yml": f"{metadata}    :sid: '7'\n".encode()}
    desk.hand_in(files | {"submission_1/a.ipynb": desk.course.work()})


@pytest.mark.parametrize(("sent", "total"), [("21:30", "7"), ("22:30", "5.8")])
def test_an_extension_is_on_the_deadlines_clock(desk, sent, total):
    gradescope(desk, f"2026-11-03 {sent}:00.000000000 Z")
    desk.enter("Ann,extension,,2026-11-03 17:00,")
    totals = desk.column("total", "--due", "2026-11-02 17:00-05:00", *PENALTY)
    assert totals == {"Ann (7)": total}


@pytest.mark.parametrize(
    ("sent", "options", "total"),
    [
        ("16:30:00 -05:00", ("--due", "2026-10-31 17:00-04:00"), "7"),
        ("17:30:00 -05:00", ("--due", "2026-10-31 17:00-04:00"), "5.8"),
        (
            "21:30:00 Z",
            ("--due", "2026-10-31 17:00", "--timezone", "America/Toronto"),
            "7",
        ),
        # This is on time in New York, and late in Caracas.
        ("21:30:00 Z", ("--due", "2026-10-31 17:00-04:00"), ""),
    ],
)
def test_an_extension_across_the_change_of_clocks(desk, sent, options, total):
    gradescope(desk, f"2026-11-02 {sent}")
    desk.enter("Ann,extension,,2,")
    assert desk.column("total", *options, *PENALTY) == {"Ann (7)": total}
    assert ("pass --timezone)" in desk.said) == (not total)
