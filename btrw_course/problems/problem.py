"""What a problem is, and which of its versions are fit to set."""

import inspect
import itertools
import math
import numbers
import re
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from random import Random
from typing import Any, TypeAlias

from ..edition import one_line
from . import texts
from .numbers import Number

PRACTICE_VERSIONS = 8
# Three significant figures are within 0.5%. The rest allows for rounding on the way.
_WITHIN = 0.01
# Canvas keeps four decimals of an answer, which is too few below this.
_SMALLEST = 0.01
# After so many draws in a row with nothing new, a problem is taken to have no more.
_FRUITLESS_DRAWS = 300


@dataclass
class Part:
    """One thing to find, or with no ``answer``, to show or explain.

    ``question`` and ``solution`` are Markdown, with formulas between dollars. In the
    solution, ``[2]`` follows a step that earns two marks. ``wrong`` pairs each usual
    wrong answer with a hint, in plain text.

    An answer must be within 1%. But a count must be ``exact``, and an integer of up to
    three figures is taken to be one.
    """

    question: str
    solution: str
    answer: Number | None = None
    wrong: Sequence[tuple[Number, str]] = ()
    exact: bool = False

    def __post_init__(self) -> None:
        self.question, self.solution = map(texts.tidy, (self.question, self.solution))
        if isinstance(self.answer, numbers.Integral):  # NumPy's are counts too.
            self.answer = int(self.answer)
            self.exact |= 0 < abs(self.answer) < 1000
        elif self.exact:
            raise ValueError(f"an exact answer must be an integer, got {self.answer!r}")
        if not self.marks:
            raise ValueError("the solution earns no marks: put [1] after each step")
        if self.answer is None and self.wrong:
            raise ValueError("there are wrong answers, but no answer")
        if isinstance(self.wrong, dict):
            raise ValueError("wrong must be a list of pairs: (number, hint)")
        for value in self.values:
            if isinstance(value, str) or not math.isfinite(value):
                raise ValueError(f"an answer must be a finite number, got {value!r}")
        for _, hint in self.wrong:
            if not hint.strip() or re.search(r"[$<>|\\\x00-\x1f]", hint):
                raise ValueError(
                    f"a hint is one line with no $, \\, <, > or |: {hint!r}"
                )

    @property
    def marks(self) -> int:
        return sum(texts.marks(self.solution))

    @property
    def values(self) -> list[Number]:
        """The answer, and then the wrong ones."""
        return [] if self.answer is None else [self.answer, *(v for v, _ in self.wrong)]

    @property
    def within(self) -> float:
        """The relative tolerance of the right answer."""
        return 0 if self.exact else _WITHIN

    @property
    def near(self) -> float:
        """Numbers that differ by less than this share are the same mistake."""
        if self.exact:
            return min(_WITHIN, 0.25 / abs(float(self.values[0])))
        return _WITHIN

    def fault(self) -> str:
        """Why these numbers could not be marked fairly, if they could not."""
        if self.answer is not None and abs(float(self.answer)) < _SMALLEST:
            return f"the answer is nearer to 0 than {_SMALLEST}"
        for a, b in itertools.combinations(map(float, self.values), 2):
            if abs(a - b) <= 1.5 * self.near * (abs(a) + abs(b)):
                return "two of its answers, right or wrong, are too close to tell apart"
        return ""


@dataclass(frozen=True)
class Version:
    """A problem with its numbers drawn: what all its parts share, and the parts."""

    setting: str
    parts: tuple[Part, ...]

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)

    @cached_property
    def key(self) -> tuple[str, ...]:
        """Versions count as different only if their answers are."""
        answers = [f"{float(p.values[0]):.3g}" for p in self.parts if p.values]
        return tuple(
            answers or [self.setting + "".join(p.question for p in self.parts)]
        )


Function: TypeAlias = Callable[[Random], Part | Sequence[str | Part] | None]


@dataclass(frozen=True)
class Problem:
    """A function that draws versions. The bank gives it its place in a chapter.

    The book's own problems have no ``series``. One that is ``on_request`` is set only
    if it or its chapter is named. So a new chapter changes no old seed's paper.
    """

    function: Function
    minutes: int
    chapter: int = 0
    place: int = 0
    series: str = ""
    on_request: bool = False

    @property
    def number(self) -> str:
        return f"{self.chapter}.{self.series}{self.place}"

    @cached_property
    def marks(self) -> int:
        return next(self._versions("practice")).marks

    @property
    def title(self) -> str:
        first_line = (inspect.getdoc(self.function) or "").partition("\n")[0]
        return one_line(first_line).rstrip(".")

    def draw(self, rng: Random) -> Version | None:
        """One draw, fair or not. A fault in the function is reported with its line."""
        try:
            drawn = self.function(rng)
        except Exception as error:
            raise located(error, self.function.__code__.co_filename) from error
        if drawn is None:
            return None
        items: list[Any] = list(drawn) if isinstance(drawn, list | tuple) else [drawn]
        setting = items.pop(0) if items and isinstance(items[0], str) else ""
        if not items or not all(isinstance(item, Part) for item in items):
            raise self._error("must return a Part, or a text and then its Parts")
        shown = partial(
            texts.with_pictures, folder=Path(self.function.__code__.co_filename).parent
        )
        try:
            parts = (
                replace(
                    part, question=shown(part.question), solution=shown(part.solution)
                )
                if "![" in part.question + part.solution
                else part
                for part in items
            )
            return Version(shown(texts.tidy(setting)), tuple(parts))
        except ValueError as error:
            raise self._error(f"cannot be set: {error}") from None

    @cached_property
    def practice(self) -> list[Version]:
        """The versions that the book shows. They are the same in every build."""
        return list(itertools.islice(self._versions("practice"), PRACTICE_VERSIONS))

    def unseen(self, seed: int, count: int) -> list[Version]:
        """Up to ``count`` different versions, none of which the book shows."""
        shown = [version.key for version in self.practice if not self.series]

        def unlike(version: Version, alike: Callable[[Iterable[bool]], bool]) -> bool:
            return not any(alike(map(str.__eq__, version.key, key)) for key in shown)

        # Share no part's answer with the book. If a part has too few, share not all.
        for alike in (any, all):
            fresh = (v for v in self._versions(f"exam {seed}") if unlike(v, alike))
            if found := list(itertools.islice(fresh, count)):
                return found
        raise self._error(
            f"has only {len(shown)} different answers, and the book's practice shows "
            "them all: draw from more numbers"
        )

    def _versions(self, purpose: str) -> Iterator[Version]:
        rng = Random(f"{purpose} {self.function.__name__}")
        seen: set[tuple[str, ...]] = set()
        faults: Counter[str] = Counter()
        shapes, fruitless = set(), 0
        while (fruitless := fruitless + 1) <= _FRUITLESS_DRAWS:
            before = rng.getstate()
            version = self.draw(rng)
            if version is None:
                faults["it returns None"] += 1
            elif fault := next(filter(None, map(Part.fault, version.parts)), ""):
                faults[fault] += 1
            elif version.key not in seen:
                rng.setstate(before)
                if self.draw(rng) != version:
                    raise self._error(
                        "gives other numbers from the same seed: draw them all from "
                        "rng, as in rng.randint(1, 6)"
                    )
                shapes.add(tuple((p.marks, p.answer is None) for p in version.parts))
                if len(shapes) > 1:
                    raise self._error("must have the same parts and marks every time")
                seen.add(version.key)
                fruitless = 0
                yield version
        if not seen:
            raise self._error(f"has no fair version: {faults.most_common(1)[0][0]}")

    def _error(self, fault: str) -> ValueError:
        code = self.function.__code__
        place = f"{code.co_filename}, line {code.co_firstlineno}"
        return ValueError(f"{place}: {code.co_name} {fault}")


def located(error: Exception, file: str) -> ValueError:
    """An error in a lecturer's file, as one line that says where."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == file]
    line = lines[-1] if lines else getattr(error, "lineno", None) or 1
    return ValueError(f"{file}, line {line}: {type(error).__name__}: {error}")


def problem(*, minutes: int) -> Callable[[Function], Problem]:
    """Make a problem of a function, whose docstring is its title.

    The function draws its numbers from a ``random.Random``. It returns a ``Part``, or a
    text and then several, or ``None`` to have the numbers drawn again.
    """
    if not isinstance(minutes, int) or minutes < 1:
        raise ValueError(f"minutes must be a positive whole number, got {minutes!r}")

    def declare(function: Function) -> Problem:
        if not inspect.getdoc(function):
            raise ValueError(f"{function.__name__} needs a docstring, for its title")
        return Problem(function, minutes)

    return declare
