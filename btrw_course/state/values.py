"""The state of a grade folder. A stage that changes it returns a changed copy.

Two words are used throughout. A *sender* hands work in: a team, or a student who is in
none. A *holder* has a mark: a student, a team, or `EVERYONE`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from ..collecting.notebooks import Cell
from ..running.results import Result
from .settings import Settings

__all__ = [
    "EVERYONE",
    "Attempt",
    "Claim",
    "Entry",
    "KeptSheet",
    "LastSeen",
    "Mark",
    "Person",
    "Run",
    "State",
    "Timing",
]

EVERYONE = "*"


@dataclass(frozen=True)
class Person:
    """A student or a team."""

    # The platform and its id for them, such as "Moodle 82". It outlasts a new name.
    key: str = ""
    # What a grade sheet may call them.
    numbers: list[str] = field(default_factory=list)
    full_name: str = ""
    # Their file's name in feedback/, and its names before they were renamed.
    page: str = ""
    former_pages: list[str] = field(default_factory=list)
    # The name of the student's team, if they have one.
    team: str = ""
    # A team's members, as far as they are known. None for a student.
    members: list[str] | None = None

    @property
    def platform(self) -> str:
        """Such as "Moodle"; or "" if they are known only by a file's name."""
        return self.key.partition(" ")[0]


@dataclass(frozen=True)
class Run:
    """The result of running an attempt, and what it was run with."""

    result: Result
    conditions: str  # A digest of the tests and the limits.
    confine: bool
    revision: int  # The grader's: see running/results.py.


@dataclass(frozen=True)
class Timing:
    """What a student's row in a grade sheet says about when the work came."""

    # When the work came, and the student's own deadline, in ISO format.
    sent: str = ""
    due: str = ""
    # The platform's verdict by its own deadline, and by how many seconds if it says.
    verdict: Literal["", "on time", "late"] = ""
    seconds: int | None = None
    extended: bool = False
    # Moodle's word for the submission, as written, and what that word means.
    status: str = ""
    kind: Literal["", "submitted", "draft", "other"] = ""
    # Why the row cannot be understood, if it cannot.
    doubt: str = ""

    @property
    def is_guessed(self) -> bool:
        """Whether the status counts as "submitted" only because most rows have it."""
        return self.kind == "submitted" and not self.status.startswith("Submitted")


@dataclass(frozen=True)
class Attempt:
    """What one sender had handed in when an export was made."""

    # A digest of the notebook's cells. Empty if the notes say why there is no notebook.
    version: str = ""
    cells: list[Cell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    has_answers: bool = False
    # The notebook's path in the export, and the name of the file that was uploaded,
    # which may be a zip with the notebook inside.
    path: str = ""
    upload: str = ""
    # How a feedback file's name must begin, for the platform to deliver it.
    prefix: str = ""
    # What the export says: the time in ISO format, and Canvas's LATE.
    sent: str = ""
    flagged_late: bool = False
    # A date or serial number that puts a sender's attempts in order, if the names in
    # the export have one. Moodle's have none, but its zip has the time of each upload.
    order: list[int] = field(default_factory=list)
    uploaded: list[int] = field(default_factory=list)
    # Set if an earlier release had this work, replaced it, and did not keep it.
    was_replaced: bool = False
    # What the grade sheets have said about this attempt, for each student who sent it.
    timings: Mapping[str, Timing] = field(default_factory=dict)
    run: Run | None = None
    # Why the last try at running it failed, if it did.
    failure: str = ""

    @property
    def result(self) -> Result | None:
        return self.run.result if self.run else None


@dataclass(frozen=True)
class Entry:
    """A mark and its comment, as a marker gave them."""

    value: float | None = None
    comment: str = ""
    # In place of a value, an extension may have a new deadline, in ISO format.
    until: str = ""
    # The marks for the parts of the rubric, if they were given. They add up to value.
    parts: list[float] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.value is not None or bool(self.comment or self.until)

    @property
    def mark(self) -> str:
        return self.until if self.value is None else f"{self.value:.10g}"

    @property
    def text(self) -> str:
        return f"{self.mark} {self.comment}".strip()


@dataclass(frozen=True)
class Claim:
    """One marker's entry, the file that brought it, and its draft's id on the page."""

    entry: Entry
    source: str = "marks.csv"
    draft: str = ""


@dataclass(frozen=True)
class Mark:
    """What the markers have given one holder for one question."""

    claims: list[Claim] = field(default_factory=list)
    # The fingerprint of the answer that they saw: see answers.py.
    answer: str = ""
    # Changes whenever the claims do. A marking page sends it back with each change, to
    # show whether its marker knew of these claims.
    token: str = ""
    # Set for a mark from format 1 or 2, if the notebook had changed after the marking.
    unsure: bool = False

    @property
    def is_disputed(self) -> bool:
        return len({claim.entry.mark for claim in self.claims} - {""}) > 1

    @property
    def entry(self) -> Entry:
        """The agreed mark, with every comment. In a dispute, the first entry."""
        entries = [claim.entry for claim in self.claims]
        if len(entries) < 2 or self.is_disputed:
            return entries[0] if entries else Entry()
        marked = next((entry for entry in entries if entry.mark), entries[0])
        comments = dict.fromkeys(entry.comment for entry in entries if entry.comment)
        parts = {tuple(entry.parts) for entry in entries if entry.parts}
        agreed = list(parts.pop()) if len(parts) == 1 else []
        return replace(marked, comment="\n".join(comments), parts=agreed)


@dataclass(frozen=True)
class KeptSheet:
    """The grade sheet that was last given with --roster."""

    suffix: str
    data: bytes
    # The lecturer's --id-column, --grade-column and --worksheet. They also hold for a
    # later sheet that has the same headings.
    choices: Mapping[str, str] = field(default_factory=dict)
    headings: list[str] = field(default_factory=list)
    # The digests of the sheets that it replaced.
    replaced: list[str] = field(default_factory=list)
    # By sender, a version of their work that format 3 knew to be newer than the sheet.
    predates: Mapping[str, str] = field(default_factory=dict)
    # False if it comes from format 3, which did not store its times with the attempts.
    has_been_read: bool = True


@dataclass(frozen=True)
class LastSeen:
    """What the files in the folder show the lecturer, by name and then by question.

    A row of marks.csv that differs from ``entries`` has been typed since the last run.
    It was typed about the answer in ``answers``, whatever the next export brings.
    """

    entries: Mapping[str, Mapping[str, Entry]] = field(default_factory=dict)
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class State:
    """Everything that is remembered about one assignment and one class."""

    assignment: str
    # A browser keeps this folder's drafts under this id, wherever the folder is moved.
    id: str
    settings: Settings = field(default_factory=Settings)
    people: Mapping[str, Person] = field(default_factory=dict)
    # For each name that somebody used to have, their present one.
    aliases: Mapping[str, str] = field(default_factory=dict)
    # Each sender's attempts, in the order in which they reached this folder.
    attempts: Mapping[str, list[Attempt]] = field(default_factory=dict)
    # By holder, and then by question.
    marks: Mapping[str, Mapping[str, Mark]] = field(default_factory=dict)
    seen: LastSeen = field(default_factory=LastSeen)
    # The answers on the first marking pages. Format 2's pages did not name the answer.
    first_answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # For each draft on a marking page, the number of its last save that was taken in.
    taken: Mapping[str, int] = field(default_factory=dict)
    sheet: KeptSheet | None = None
    # Digests of the grades.csv files that we wrote, to tell if one has been edited.
    gradebooks: list[str] = field(default_factory=list)

    @property
    def names(self) -> dict[str, str]:
        """For every name, past or present, the present one."""
        return {**self.aliases, **{name: name for name in self.people}}

    @property
    def students(self) -> list[str]:
        """Who gets a final mark: everyone but the teams whose members are known."""
        names = (name for name, person in self.people.items() if not person.members)
        return sorted(names, key=str.casefold)

    @property
    def senders(self) -> dict[str, list[str]]:
        """Each sender, with the students who get the marks for that work."""
        senders: dict[str, list[str]] = {}
        for student in self.students:
            senders.setdefault(self.sender(student), []).append(student)
        return {name: senders[name] for name in sorted(senders, key=str.casefold)}

    def sender(self, holder: str) -> str:
        """The holder's team, or the holder if there is none."""
        person = self.people.get(holder)
        return person.team if person and person.team else holder

    def mark(self, holder: str, question: str) -> Mark:
        return self.marks.get(holder, {}).get(question, Mark())

    def answer(self, holder: str, question: str) -> str:
        """The fingerprint of the answer that the pages show, or "" if none."""
        shown = self.seen.answers
        return shown.get(self.sender(holder), shown.get(holder, {})).get(question, "")
