"""Choose an exam's problems.

``select`` finds those that may be set, and ``without`` leaves some out. Then
``lasting`` picks a paper of a given length from them, or ``spread`` picks a final.

A seed must give the same paper in every release. So neither the order of the problems
nor the use that is made of the random numbers may change.
"""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from random import Random

from ..copying import packaged_book
from ..edition import Edition
from ..text import decode
from . import bank
from .problem import Problem

# How many papers are dealt at random, for the best to be kept.
_DEALS = 2000
# A question's heading in a mark scheme, as every release has written it.
_ASKED = re.compile(r"Question \d+\. (.*?) \(problem ((\d+)\.[FS]?\d+)\)")


def find_book(source: Path | None) -> Path:
    """The book at ``source``, or round the working folder, or inside the package."""
    usual = [Path.cwd(), *Path.cwd().parents, packaged_book()]
    for root in [source] if source else usual:
        if (root / "book" / "problems").is_dir():
            return root
    raise ValueError(
        f"{source or 'this folder'} has no book/problems; "
        "give --source a clone or a copy of the book"
    )


def select(
    root: Path, chapters: Sequence[int], numbers: Sequence[str], *, final: bool = False
) -> list[Problem]:
    """The problems with these numbers, or of these chapters, or all the edition's.

    Of a chapter, a final takes the long questions, and any other paper the rest.
    """
    files = _files(root)
    wanted = [_chapter(number) for number in numbers] or chapters or files
    if missing := sorted(set(wanted) - set(files)):
        raise ValueError(
            f"{root} has no problems for chapter {missing[0]}; "
            f"its chapters are {' '.join(map(str, files))}"
        )
    found = {
        problem.number: problem
        for chapter in sorted(set(wanted))
        for series, file in files[chapter].items()
        # Of the book's long questions, an ordinary paper needs none.
        if final or numbers or series != bank.FINAL
        for problem in bank.read(file, series)
    }
    if unknown := [number for number in numbers if number not in found]:
        raise ValueError(f"there is no problem {unknown[0]}; try {' '.join(found)}")
    if numbers:
        return [found[number] for number in dict.fromkeys(numbers)]
    if suitable := [
        problem for problem in found.values() if _is_long(problem) == final
    ]:
        return suitable
    if final:
        raise ValueError(
            f"found no long questions in {root / 'exams' / 'final'}. They are in no "
            "download or installed copy: give --source a clone of the book's repository"
        )
    raise ValueError(f"found no problems in {root / 'book' / 'problems'}")


def _chapter(number: str) -> int:
    return int(number.partition(".")[0])


def _is_long(problem: Problem) -> bool:
    """Is it for a final? One that the book shows never is."""
    if problem.series == bank.SECRET:
        return problem.marks >= bank.LONG
    return problem.series == bank.FINAL


def _files(root: Path) -> dict[int, dict[str, Path]]:
    """For each chapter of the edition, its file in each series."""
    edition = Edition(root)
    files: dict[int, dict[str, Path]] = {}
    for series, folder in bank.FOLDERS.items():
        for path in sorted(root.glob(f"{folder}/[!.]*.py")):
            number = bank.chapter_of(path)
            if number is None and series:
                raise ValueError(
                    f"{path} belongs to no chapter: name it as its chapter is named, "
                    "as in 03-martingales.py"
                )
            if number is None or not edition.holds(path.name):
                continue
            first = files.setdefault(number, {}).setdefault(series, path)
            if first != path:
                raise ValueError(
                    f"{first} and {path.name} are both for chapter {number}: "
                    "keep one file"
                )
    return dict(sorted(files.items()))


def asked_in(folder: Path, problems: list[Problem]) -> list[Problem]:
    """Those of the problems that the exam in this folder asked.

    A problem is known by its number, and also by its title, in case it has moved.
    """
    schemes = [*folder.glob("schemes/scheme-*.md")] or folder.glob("schemes/*.html")
    texts = (decode(path.read_bytes()).text for path in schemes)
    headings = {heading for text in texts for heading in _ASKED.findall(text)}
    if not headings:
        raise ValueError(
            f"cannot tell what {folder} asked: --after needs the folder of an earlier "
            "exam, with its schemes/ inside. Or list its problems after --exclude"
        )
    numbers = {number for _, number, _ in headings}
    titles = {(int(chapter), title) for title, _, chapter in headings}
    return [
        p for p in problems if p.number in numbers or (p.chapter, p.title) in titles
    ]


def without(
    root: Path, problems: list[Problem], after: Sequence[Path], numbers: Sequence[str]
) -> list[Problem]:
    """The problems, less those with these numbers, and those of the exams ``after``."""
    if numbers:
        select(root, [], numbers)  # A mistyped number must not pass for an exclusion.
    asked = {problem for folder in after for problem in asked_in(folder, problems)}
    return [p for p in problems if p not in asked and p.number not in numbers]


def lasting(problems: list[Problem], minutes: int, seed: int) -> list[Problem]:
    """A paper of this length or just under, spread over the chapters."""
    lengths = [problem.minutes for problem in problems]
    if not min(lengths) <= minutes <= sum(lengths):
        raise ValueError(
            f"these problems make papers of {min(lengths)} to {sum(lengths)} minutes, "
            f"not {minutes}; change --minutes, or choose other chapters"
        )
    long = {problem for problem in problems if len(problem.practice[0].parts) > 1}
    rng = Random(f"paper {seed}")

    def deal() -> list[Problem]:
        chosen, left = [], minutes
        for problem in sorted(problems, key=lambda _: rng.random()):
            if problem.minutes <= left:
                chosen.append(problem)
                left -= problem.minutes
        return chosen

    def merit(paper: list[Problem]) -> tuple[int, bool, int, int]:
        shares: Counter[int] = Counter()
        for problem in paper:
            shares[problem.chapter] += problem.minutes
        in_parts = not long.isdisjoint(paper)
        return shares.total(), in_parts, len(shares), -max(shares.values())

    best = max((deal() for _ in range(_DEALS)), key=merit)
    return sorted(best, key=lambda p: (p in long, problems.index(p)))


def spread(problems: list[Problem], count: int, seed: int) -> list[Problem]:
    """Cut the list into ``count`` stretches, and draw one problem from each."""
    rng = Random(f"final {seed}")
    cuts = [len(problems) * n // count for n in range(count + 1)]
    return [rng.choice(problems[cuts[n] : cuts[n + 1]]) for n in range(count)]
