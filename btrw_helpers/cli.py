"""The ``btrw`` command: release assignments, grade them, and copy out the book."""

import argparse
import math
import os
import shlex
import signal
import sys
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import NoReturn

from . import __version__

__all__ = ["main"]

_INSTALL = (
    'run pip install ".[classroom]" in a clone of the book, or add the same extra '
    "to the wheel or git address that you installed"
)
_SOURCE = (
    "a clone of the book (default: the one that you are in, or that was installed)"
)
_GRADE = """\
Run the lecturer's tests on every submission. Writes DIR/grades.csv, a page for each
student in DIR/feedback and DIR/feedback.zip, and a page in DIR/marking for each written
question. Marks given by hand are kept in DIR/marks.csv. Run it again to resume, or to
take in new marks and late work. Student code runs with your rights.
Limits: 50 MB a file, 1000 cells a notebook, 200 MB and 2000 files a student.
"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with the given arguments, and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        message = arguments.run(arguments)
    except ModuleNotFoundError as error:
        return _fail(f"{arguments.command} needs {error.name}: {_INSTALL}")
    except (ValueError, OSError) as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        _fail("interrupted; run the same command again to carry on")
        return 130
    encoding = sys.stdout.encoding or "utf-8"
    print(message.encode(encoding, errors="replace").decode(encoding))
    return 0


def _fail(message: str) -> int:
    print("btrw:", " ".join(message.splitlines()), file=sys.stderr)
    return 1


def _release(arguments: argparse.Namespace) -> str:
    from .classroom._handing_out.release import release

    return release(arguments.out, arguments.source, force=arguments.force)


def _grade(arguments: argparse.Namespace) -> str:
    from .classroom._grade import grade
    from .classroom._reporting.roster import RosterOptions
    from .classroom._running.watchdog import Limits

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


def _copy(arguments: argparse.Namespace) -> str:
    from ._copies.sources import copy_book, toolchain_advice

    copy_book(arguments.folder)
    folder = str(arguments.folder)
    # Double quotes are the kind that Windows understands too.
    quoted = folder if shlex.quote(folder) == folder else f'"{folder}"'
    lines = [
        f"Copied the book to {folder}.",
        f"To build the site:     jupyter-book build {quoted}",
        f"To open the notebooks: jupyter lab {quoted}",
        toolchain_advice(),
    ]
    return "\n".join(filter(None, lines))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _positive(kind: type[float] | type[int]) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if 0 < kind(text) < math.inf:
                return kind(text)
        except ValueError:
            pass
        wanted = "whole number" if kind is int else "number"
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive {wanted}")

    return parse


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


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="btrw", description="Teach from the book, or copy it out.")
    parser.add_argument("--version", action="version", version=f"btrw {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    about = "write a folder for the class: chapters and handouts, without solutions"
    release = commands.add_parser("release", help=about, description=about)
    release.set_defaults(run=_release)
    add = release.add_argument
    add("out", metavar="OUT", type=Path, help="the folder to write")
    add("--source", metavar="PATH", type=Path, help=_SOURCE)
    add("--force", action="store_true", help="overwrite files in OUT that differ")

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
    add("--source", metavar="PATH", type=Path, help=_SOURCE)
    for flag, unit, kind, default, meaning in (
        ("--timeout", "SECONDS", float, 30.0, "time limit for each cell"),
        ("--memory", "MB", float, 2000.0, "memory limit for each student"),
        ("--jobs", "N", int, min(_cores(), 4), "students to grade at once"),
    ):
        text = f"{meaning} (default: {default:g})"
        add(flag, metavar=unit, type=_positive(kind), default=default, help=text)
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

    about = "write out the book's sources, to build or to open in JupyterLab"
    copy = commands.add_parser("copy", help=about, description=about)
    copy.set_defaults(run=_copy)
    copy.add_argument("folder", metavar="DIR", type=Path, help="a new or empty folder")
    return parser


if __name__ == "__main__":
    sys.exit(main())
