"""``btrw grade``."""

import argparse
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from ..marks.settings import Settings, moment
from . import SOURCE, Commands, positive

_GRADE = """\
Run the lecturer's tests on every submission. Writes DIR/grades.csv, a page for each
student in DIR/feedback and DIR/feedback.zip, and a page in DIR/marking for each written
question. Marks given by hand are kept in DIR/marks.csv. Run it again to resume, or to
take in new marks and late work. DIR/similar.csv lists answers that are much alike.
Limits: 50 MB a file, 1000 cells a notebook, 200 MB and 2000 files a student.
"""
_KEPT = """\
These hold for later runs, until you give them again. To undo --roster, --out-of, --due
or --late-penalty, give it the value none.
"""
_SETTINGS = ("timeout", "memory", "encoding", "out_of", "late_penalty", "due")

T = TypeVar("T")


def _grade(arguments: argparse.Namespace) -> str:
    from ..grade import grade
    from ..sheets.roster import Choices

    given = vars(arguments)
    # Being told to stop should save the work and end the notebooks, as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return grade(
            arguments.name,
            arguments.submissions,
            arguments.out,
            source=arguments.source,
            jobs=arguments.jobs,
            force=arguments.force,
            confine=not arguments.unconfined,
            settings={key: given[key] for key in _SETTINGS if key in given},
            roster=(given["roster"] or False) if "roster" in given else None,
            choices=Choices(
                *map(given.get, ("id_column", "grade_column", "worksheet"))
            ),
        )
    finally:
        signal.signal(signal.SIGTERM, previous)


def _or_none(parse: Callable[[str], T]) -> Callable[[str], T | None]:
    return lambda text: None if text.lower() == "none" else parse(text)


def _code_page(text: str) -> str:
    try:
        "".encode(text)
    except LookupError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an encoding") from None
    return text


def _deadline(text: str) -> str:
    try:
        when = moment(text)
    except ValueError:
        message = f"{text!r} is not a time such as '2026-10-31 17:00'"
        raise argparse.ArgumentTypeError(message) from None
    return when.isoformat(" ", "seconds" if when.second else "minutes")


def _percentage(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (share := float(text.removesuffix("%"))) <= 100:
            return share
    raise argparse.ArgumentTypeError(f"{text!r} is not a percentage from 0 to 100")


def _cores() -> int:
    # In a container the machine has more cores than we may use.
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def add_to(commands: Commands) -> None:
    """Declare the command."""
    about = "grade a class's submissions, and write feedback"
    grade = commands.add_parser("grade", help=about, description=_GRADE)
    grade.set_defaults(run=_grade)
    add = grade.add_argument
    add("name", metavar="NAME", help="the assignment, such as 01-model")
    add(
        "submissions",
        metavar="SUBMISSIONS",
        type=Path,
        help="a folder or a zip, with a notebook or a folder for each student",
    )
    add("--out", metavar="DIR", type=Path, required=True, help="the folder for results")
    add("--source", metavar="PATH", type=Path, help=SOURCE)
    jobs = min(_cores(), 4)
    text = f"students to grade at once (default: {jobs})"
    add("--jobs", metavar="N", type=positive(int), default=jobs, help=text)
    add(
        "--unconfined",
        action="store_true",
        help="let notebooks see your files and the network, even where bubblewrap "
        "could confine them",
    )
    add(
        "--force",
        action="store_true",
        help="replace edited feedback pages, and set an edited grades.csv aside",
    )
    kept = grade.add_argument_group("settings that are kept with DIR", _KEPT)
    amount, usual = positive(float), Settings()
    flags: list[tuple[str, str, Callable[[str], object], str]] = [
        (
            "--roster",
            "FILE",
            _or_none(Path),
            "the grade sheet to fill in: CSV or .xlsx",
        ),
        ("--id-column", "HEADING", str, "its column that names the students"),
        ("--grade-column", "HEADING", str, "its column that takes the totals"),
        ("--worksheet", "NAME", str, "its worksheet, if several list the students"),
        ("--out-of", "MARKS", _or_none(amount), "scale the totals to this maximum"),
        ("--due", "TIME", _or_none(_deadline), "the deadline: '2026-10-31 17:00'"),
        (
            "--late-penalty",
            "PERCENT",
            _or_none(_percentage),
            "of the maximum, taken off for each day begun",
        ),
        (
            "--timeout",
            "SECONDS",
            amount,
            f"time limit for each cell (at first {usual.timeout:g})",
        ),
        (
            "--memory",
            "MB",
            amount,
            f"memory limit for each student (at first {usual.memory:g})",
        ),
        ("--encoding", "NAME", _code_page, "for names that are not UTF-8: cp932, say"),
    ]
    for flag, unit, parse, meaning in flags:
        kept.add_argument(
            flag, metavar=unit, type=parse, default=argparse.SUPPRESS, help=meaning
        )
