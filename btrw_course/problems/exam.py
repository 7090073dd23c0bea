"""An exam: its problems, the versions of each, and how many a student must answer."""

from dataclasses import dataclass

from .problem import Problem, Version


@dataclass(frozen=True)
class Exam:
    """Each problem with its different versions, which may be fewer than ``count``.

    A final says how many questions ``to_answer``, and may have a ``time_allowed``.
    """

    title: str
    seed: int
    count: int
    versions: dict[Problem, list[Version]]
    to_answer: int | None = None
    time_allowed: int | None = None

    @property
    def has_choice(self) -> bool:
        return self.to_answer not in (None, len(self.versions))

    @property
    def minutes_needed(self) -> int:
        """Enough for a student who chooses the longest questions."""
        lengths = sorted((problem.minutes for problem in self.versions), reverse=True)
        return sum(lengths[: self.to_answer])

    @property
    def minutes(self) -> int:
        return self.time_allowed or self.minutes_needed

    @property
    def marks(self) -> int:
        return sum(
            [found[0].marks for found in self.versions.values()][: self.to_answer]
        )

    def paper(self, number: int) -> list[tuple[Problem, Version]]:
        """The questions of one version of the exam, counted from 1."""
        return [(p, v[(number - 1) % len(v)]) for p, v in self.versions.items()]
