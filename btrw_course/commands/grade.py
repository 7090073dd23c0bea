"""``btrw grade``."""

import argparse
import os
import signal
from datetime import datetime
from pathlib import Path

from . import SOURCE, Commands, positive

_GRADE = """\
Run the lecturer's tests on every submission. Writes DIR/grades.csv, a page for each
student in DIR/feedback and DIR/feedback.zip, and a page in DIR/marking for each written
question. Marks given by hand are kept in DIR/marks.csv. Run it again to resume, or to
take in new marks and late work. Student code runs with your rights.
Limits: 50 MB a file, 1000 cells a notebook, 200 MB and 2000 files a student.
"""


def _grade(arguments: argparse.Namespace) -> str:
    from ..grade import grade
    from ..reporting.roster import RosterOptions
    from ..running.watchdog import Limits

    columns = (arguments.id_column, arguments.grade_column)
    if not arguments.roster and (any(columns) or arguments.due):
        raise ValueError("--id-column, --grade-column and --due go with --roster")
    sheet = arguments.roster and RosterOptions(
        arguments.roster, *columns, arguments.encoding
    )

    # Being told to stop should save the work and end the kernels, as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return grade(
            arguments.name,
            arguments.submissions,
            arguments.out,
            source=arguments.source,
            limits=Limits(arguments.timeout, arguments.memory),
            jobs=arguments.jobs,
            force=arguments.force,
            encoding=arguments.encoding,
            roster=sheet,
            due=arguments.due,
        )
    finally:
        signal.signal(signal.SIGTERM, previous)


def _code_page(text: str) -> str:
    try:
        "".encode(text)
    except LookupError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an encoding") from None
    return text


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        message = f"{text!r} is not a time such as '2026-10-31 17:00'"
        raise argparse.ArgumentTypeError(message) from None
    return moment if ":" in text else moment.replace(hour=23, minute=59, second=59)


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
    for flag, unit, kind, default, meaning in (
        ("--timeout", "SECONDS", float, 30.0, "time limit for each cell"),
        ("--memory", "MB", float, 2000.0, "memory limit for each student"),
        ("--jobs", "N", int, min(_cores(), 4), "students to grade at once"),
    ):
        text = f"{meaning} (default: {default:g})"
        add(flag, metavar=unit, type=positive(kind), default=default, help=text)
    for flag, unit, parse, meaning in (
        ("--roster", "FILE", Path, "the platform's grade sheet, to be filled in"),
        ("--id-column", "HEADING", str, "its column that names the students"),
        ("--grade-column", "HEADING", str, "its column that takes the totals"),
        ("--due", "TIME", _moment, "report later work as late: '2026-10-31 17:00'"),
        ("--encoding", "NAME", _code_page, "for names that are not UTF-8: cp932, say"),
    ):
        add(flag, metavar=unit, type=parse, help=meaning)
    add(
        "--force",
        action="store_true",
        help="replace edited feedback pages, and set an edited grades.csv aside",
    )
