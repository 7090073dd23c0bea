"""``btrw grade``."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import TypeVar

from ..state.settings import Settings
from ..times import read_deadline, read_zone
from . import SOURCE, Commands, positive

_GRADE = """\
Run the lecturer's tests on every submission. Writes DIR/grades.csv, DIR/summary.html, a
page for each student in DIR/feedback and DIR/feedback.zip, and a page in DIR/marking
for each written question. Marks given by hand are kept in DIR/marks.csv. Run it again
to take in new marks or late work: DIR keeps the work, so name only a new export.
DIR/similar.csv lists answers that are much alike.
Limits: 50 MB a file, 1000 cells a notebook, 200 MB and 2000 files a student.
"""
_KEPT = """\
These hold for later runs, until you give them again. To undo --roster, --out-of, --due,
--timezone or --late-penalty, give it the value none.
"""

T = TypeVar("T")


def _grade(arguments: argparse.Namespace) -> str:
    with _loading():
        from ..grade import Request, grade
        from ..sheets.roster import Choices

    given = vars(arguments)
    request = Request(
        arguments.name,
        arguments.out,
        arguments.submissions,
        source=arguments.source,
        jobs=arguments.jobs,
        force=arguments.force,
        confine=not arguments.unconfined,
        rerun=arguments.rerun or [],
        settings={f.name: given[f.name] for f in fields(Settings) if f.name in given},
        roster=(given["roster"] or False) if "roster" in given else None,
        choices=Choices(*(given.get(field.name) for field in fields(Choices))),
    )
    # Being told to stop should end the notebooks, as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        report = grade(request, _show_progress)
    finally:
        signal.signal(signal.SIGTERM, previous)
    return "\n".join(map(_printable, str(report).split("\n")))


@contextmanager
def _loading() -> Iterator[None]:
    """Keep the garbage collector away from the modules, which are many and stay."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _show_progress(line: str) -> None:
    print(_printable(line), file=sys.stderr, flush=True)


def _printable(line: str) -> str:
    """A file's name could hold codes that a terminal would obey."""
    return "".join(sign if sign.isprintable() else " " for sign in line)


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
        when = read_deadline(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return when.isoformat(" ", "seconds" if when.second else "minutes")


def _zone(text: str) -> str:
    try:
        return read_zone(text).key
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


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
    submissions = add(
        "submissions",
        metavar="[SUBMISSIONS]",
        type=Path,
        help="a folder or a zip, with a notebook or a folder for each student",
    )
    # With nargs="?", Python 3.11 would not accept it after a flag.
    submissions.required = False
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
    add(
        "--rerun",
        metavar="STUDENT",
        action="append",
        help="run this student's notebook again, though nothing has changed",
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
        ("--timezone", "ZONE", _or_none(_zone), "that of your clock: Europe/London"),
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
        ("--encoding", "NAME", _code_page, "of names and sheets not in UTF-8: cp932"),
    ]
    for flag, unit, parse, meaning in flags:
        kept.add_argument(
            flag, metavar=unit, type=parse, default=argparse.SUPPRESS, help=meaning
        )
