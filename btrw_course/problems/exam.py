"""Choose an exam's problems from a book, and draw their versions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

from ..copying import packaged_book
from ..edition import Edition
from . import bank
from .problem import Problem, Version

# How many papers are dealt at random, for the best to be kept.
_DEALS = 2000


@dataclass(frozen=True)
class Exam:
    """Each problem with its different versions, which may be fewer than ``count``."""

    title: str
    seed: int
    count: int
    versions: dict[Problem, list[Version]]

    @property
    def minutes(self) -> int:
        return sum(problem.minutes for problem in self.versions)

    @property
    def marks(self) -> int:
        return sum(versions[0].marks for versions in self.versions.values())

    def paper(self, number: int) -> list[tuple[Problem, Version]]:
        """The questions of one version of the exam, counted from 1."""
        return [(p, v[(number - 1) % len(v)]) for p, v in self.versions.items()]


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
    root: Path, chapters: Sequence[int], numbers: Sequence[str]
) -> list[Problem]:
    """The problems with these numbers, or of these chapters, or all the edition's."""
    files = _files(root)
    wanted = [int(number.partition(".")[0]) for number in numbers] or chapters or files
    if missing := sorted(set(wanted) - set(files)):
        raise ValueError(
            f"{root} has no problems for chapter {missing[0]}; "
            f"its chapters are {' '.join(map(str, files))}"
        )
    found = {p.number: p for n in sorted(set(wanted)) for p in bank.read(files[n])}
    if unknown := [number for number in numbers if number not in found]:
        raise ValueError(f"there is no problem {unknown[0]}; try {' '.join(found)}")
    if not found:
        raise ValueError(f"found no problems in {root / 'book' / 'problems'}")
    return [found[number] for number in dict.fromkeys(numbers or found)]


def _files(root: Path) -> dict[int, Path]:
    edition = Edition(root)
    files: dict[int, Path] = {}
    for path in sorted(root.glob("book/problems/*.py")):
        number = bank.chapter_of(path)
        if number is not None and edition.holds(path.name):
            if number in files:
                raise ValueError(
                    f"{files[number]} and {path.name} are both for chapter {number}: "
                    "keep one file"
                )
            files[number] = path
    return files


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
