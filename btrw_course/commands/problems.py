"""``btrw problems``."""

import argparse
import re
import secrets
from pathlib import Path

from . import SOURCE, Commands, positive

MAX_VERSIONS = 500
_CHOICES = ("chapters", "problems", "minutes", "versions", "seed", "title", "source")


def _reprint(arguments: argparse.Namespace) -> str:
    from ..problems.folder import reprint

    if given := [name for name in _CHOICES if getattr(arguments, name) is not None]:
        raise ValueError(f"--reprint takes only Markdown files, and not --{given[0]}")
    return "\n".join(f"Wrote {page}." for page in reprint(arguments.reprint))


def _problems(arguments: argparse.Namespace) -> str:
    if arguments.reprint:
        return _reprint(arguments)
    from ..edition import Edition, one_line
    from ..problems import folder, quizzes
    from ..problems.exam import Exam, find_book, lasting, select
    from ..problems.markup import counted

    count, out = arguments.versions or 1, arguments.out
    if count > MAX_VERSIONS:
        raise ValueError(f"--versions can be at most {MAX_VERSIONS}, got {count}")
    seed = secrets.randbelow(10**12) if arguments.seed is None else arguments.seed
    root = find_book(arguments.source)
    problems = select(root, arguments.chapters or [], arguments.problems or [])
    if arguments.minutes:
        problems = lasting(problems, arguments.minutes, seed)
    title = one_line(arguments.title or "") or Edition(root).title or "Problems"
    exam = Exam(title, seed, count, {p: p.unseen(seed, count) for p in problems})
    folder.write(exam, out, force=arguments.force)

    in_quiz = len(quizzes.numerical(exam))
    lines = [
        f"Wrote {counted(count, 'version')} to {out}: {counted(exam.marks, 'mark')}, "
        f"{counted(exam.minutes, 'minute')}.",
        f"Problems: {' '.join(problem.number for problem in problems)}",
        f"The seed is {seed}. Keep it secret: with it, anyone can make these files.",
        "Print the pages in sheets/ for the class, and those in schemes/ for marking.",
        f"moodle.xml and qti.zip hold the {counted(in_quiz, 'problem')} with one "
        "number for an answer."
        if in_quiz
        else "There is no quiz, since none of these problems asks for just one number.",
    ]
    if few := [len(found) for found in exam.versions.values() if len(found) < count]:
        lines.append(
            f"Numbers recur in {counted(len(few), 'problem')}, "
            f"first in version {min(few) + 1}."
        )
    return "\n".join(lines)


def _number(text: str) -> str:
    if not re.fullmatch(r"[0-9]+\.[0-9]+", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 3.2")
    return ".".join(str(int(part)) for part in text.split("."))


def add_to(commands: Commands) -> None:
    """Declare the command."""
    about = "write an exam with fresh numbers: sheets, mark schemes and a quiz"
    parser = commands.add_parser("problems", help=about, description=about)
    parser.set_defaults(run=_problems)
    add, whole = parser.add_argument, positive(int)
    job = parser.add_mutually_exclusive_group(required=True).add_argument
    job("--out", metavar="DIR", type=Path, help="the folder to write")
    again = "make the page beside each of these Markdown files anew, after an edit"
    job("--reprint", metavar="FILE", type=Path, nargs="+", help=again)
    which = parser.add_mutually_exclusive_group().add_argument
    which("--chapters", metavar="N", type=whole, nargs="+", help="default: all")
    which("--problems", metavar="N.M", type=_number, nargs="+", help="such as 3.2 7.6")
    add("--minutes", metavar="N", type=whole, help="pick a paper of this length")
    add("--versions", metavar="N", type=whole, help=f"1 (default) to {MAX_VERSIONS}")
    add("--seed", metavar="N", type=int, help="default: draw one, and say which")
    add("--title", metavar="TEXT", help="default: the book's")
    add("--source", metavar="PATH", type=Path, help=SOURCE)
    add("--force", action="store_true", help="replace another exam's files in DIR")
