"""``btrw problems``."""

import argparse
import re
import secrets
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from . import SOURCE, Commands, positive

if TYPE_CHECKING:
    from ..problems.exam import Exam
    from ..problems.problem import Problem

MAX_VERSIONS = 500
_CHOICES = (
    *("chapters", "problems", "final", "after", "exclude"),
    *("minutes", "versions", "seed", "title", "source"),
)


class _Choice(NamedTuple):
    """Answer so many questions, out of so many."""

    answer: int
    out_of: int


def _reprint(arguments: argparse.Namespace) -> str:
    from ..problems.folder import reprint

    if given := [name for name in _CHOICES if getattr(arguments, name) is not None]:
        raise ValueError(f"--reprint takes only Markdown files, and not --{given[0]}")
    return "\n".join(f"Wrote {page}." for page in reprint(arguments.reprint))


def _candidates(
    arguments: argparse.Namespace, root: Path
) -> tuple[list["Problem"], list[str]]:
    """The problems that the options allow, and notes on those that were left out."""
    from ..problems import choosing

    chapters, numbers = arguments.chapters or [], arguments.problems or []
    found = choosing.select(root, chapters, numbers, final=bool(arguments.final))
    notes = []
    if not (chapters or numbers):
        for chapter in sorted({p.chapter for p in found if p.on_request}):
            notes.append(
                f"Chapter {chapter}'s practice problems are set only if you name it "
                "in --chapters."
            )
        found = [problem for problem in found if not problem.on_request]
    after, excluded = arguments.after or [], arguments.exclude or []
    kept = choosing.without(root, found, after, excluded)
    if dropped := " ".join(p.number for p in found if p not in kept):
        if numbers:
            raise ValueError(
                f"--problems asks for {dropped}, which --after or --exclude leaves out"
            )
        if not kept:
            raise ValueError("--after and --exclude leave no problems: add a chapter")
        notes.append(f"Left out: {dropped}")
    elif after:
        notes.append("Left out nothing: the earlier exam drew on other problems.")
    return kept, notes


def _final(
    problems: list["Problem"], choice: _Choice, seed: int, *, named: bool
) -> list["Problem"]:
    from ..problems.choosing import spread

    have = len(problems)
    if have < choice.out_of or (named and have > choice.out_of):
        raise ValueError(
            f"the final is to offer {choice.out_of} long questions, but your choice "
            f"has {have}: {' '.join(p.number for p in problems)}. Choose others, or "
            f"write --final {max(have - 1, 1)}/{have} to have them answer "
            f"{max(have - 1, 1)} of the {have}"
        )
    first = problems[0]
    unequal = [problem for problem in problems if problem.marks != first.marks]
    if unequal and choice.answer < choice.out_of:
        raise ValueError(
            f"a choice needs questions of equal marks, but {first.number} has "
            f"{first.marks} and {unequal[0].number} has {unequal[0].marks}; change "
            "its marks, or leave one out"
        )
    return spread(problems, choice.out_of, seed)


def _report(exam: "Exam", out: Path, notes: list[str]) -> str:
    from ..problems import quizzes
    from ..problems.markup import counted

    choice = f"answer {exam.to_answer} of {len(exam.versions)}, "
    lines = [
        f"Wrote {counted(exam.count, 'version')} to {out}: "
        f"{choice if exam.has_choice else ''}"
        f"{counted(exam.marks, 'mark')}, {counted(exam.minutes, 'minute')}.",
        f"Problems: {' '.join(problem.number for problem in exam.versions)}",
        *notes,
        f"The seed is {exam.seed}. Keep it secret: with it, anyone can "
        "make these files.",
        "Print the pages in sheets/ for the class, and those in schemes/ for marking.",
    ]
    if in_quiz := len(quizzes.numerical(exam)):
        lines.append(
            f"moodle.xml and qti.zip hold the {counted(in_quiz, 'problem')} with one "
            "number for an answer."
        )
    elif not exam.to_answer:
        lines.append(
            "There is no quiz, since none of these problems asks for just one number."
        )
    if exam.minutes < exam.minutes_needed:
        lines.append(f"The questions were written for {exam.minutes_needed} minutes.")
    if few := [len(v) for v in exam.versions.values() if len(v) < exam.count]:
        lines.append(
            f"Numbers recur in {counted(len(few), 'problem')}, "
            f"first in version {min(few) + 1}."
        )
    return "\n".join(lines)


def _problems(arguments: argparse.Namespace) -> str:
    if arguments.reprint:
        return _reprint(arguments)
    from ..edition import Edition, one_line
    from ..problems import choosing, folder
    from ..problems.exam import Exam

    count, out, final = arguments.versions or 1, arguments.out, arguments.final
    if count > MAX_VERSIONS:
        raise ValueError(f"--versions can be at most {MAX_VERSIONS}, got {count}")
    if out.resolve() in map(Path.resolve, arguments.after or []):
        raise ValueError(f"{out} holds the earlier exam; give --out a new folder")
    seed = secrets.randbelow(10**12) if arguments.seed is None else arguments.seed
    root = choosing.find_book(arguments.source)
    problems, notes = _candidates(arguments, root)
    rules = {}
    if final:
        problems = _final(problems, final, seed, named=bool(arguments.problems))
        rules = {"to_answer": final.answer, "time_allowed": arguments.minutes}
    elif arguments.minutes:
        problems = choosing.lasting(problems, arguments.minutes, seed)
    title = one_line(arguments.title or "") or Edition(root).title or "Problems"
    exam = Exam(
        title, seed, count, {p: p.unseen(seed, count) for p in problems}, **rules
    )
    folder.write(exam, out, force=arguments.force)
    if out.resolve().is_relative_to((root / "book").resolve()):
        notes.append(f"Move {out} before you build: a site publishes what is in book/.")
    return _report(exam, out, notes)


def _number(text: str) -> str:
    if not (found := re.fullmatch(r"([0-9]+)\.([FS]?)([0-9]+)", text.upper())):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number such as 3.2 or 3.F1"
        )
    return f"{int(found[1])}.{found[2]}{int(found[3])}"


def _choice(text: str) -> _Choice:
    found = re.fullmatch(r"([0-9]+)/([0-9]+)", text)
    if not found or not 0 < int(found[1]) <= int(found[2]):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a choice such as 3/4, for three questions out of four"
        )
    return _Choice(int(found[1]), int(found[2]))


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
    which("--chapters", metavar="N", type=whole, nargs="+", help="such as 3 7")
    which("--problems", metavar="N.M", type=_number, nargs="+", help="such as 3.2 7.6")
    add(
        "--final",
        metavar="K/N",
        type=_choice,
        nargs="?",
        const=_Choice(3, 4),
        help="set N long questions, of which students answer K (default: 3/4)",
    )
    for flag, name, kind, purpose in (
        ("--after", "DIR", Path, "leave out what these earlier exams asked"),
        ("--exclude", "N.M", _number, "leave out these problems"),
    ):
        add(flag, metavar=name, type=kind, nargs="+", action="extend", help=purpose)
    length = "pick a paper of this length; in a final, the time allowed"
    add("--minutes", metavar="N", type=whole, help=length)
    add("--versions", metavar="N", type=whole, help=f"1 (default) to {MAX_VERSIONS}")
    add("--seed", metavar="N", type=int, help="default: draw one, and say which")
    add("--title", metavar="TEXT", help="default: the book's")
    add("--source", metavar="PATH", type=Path, help=SOURCE)
    add("--force", action="store_true", help="replace another exam's files in DIR")
