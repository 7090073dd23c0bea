"""Tie each entry of marks.csv to the answer that it was given for."""

from collections import Counter
from dataclasses import dataclass

from ..handing_out.assignment import Assignment, digest
from .answers import is_same
from .entries import Entry, MarksFile
from .store import Stamp, Store

__all__ = ["Filed", "Ledger"]


@dataclass(frozen=True)
class Filed:
    """An entry, whose it is, and whether its answer has since been replaced."""

    holder: str
    entry: Entry
    stamp: Stamp
    is_stale: bool

    @property
    def counts(self) -> bool:
        return bool(self.entry) and not self.is_stale and not self.stamp.rivals

    @property
    def token(self) -> str:
        """A page hands this back with a change, to show what its marker knew of."""
        if self.is_stale or not (self.entry or self.stamp.rivals):
            return ""
        return f"t{digest(self.stamp.entry, self.stamp.rivals)[:10]}"

    @property
    def dispute(self) -> str:
        claims = [[self.stamp.entry, self.stamp.source], *self.stamp.rivals.values()]
        return " and ".join(
            f'"{entry.strip() or "no mark"}" in {source}' for entry, source in claims
        )


class Ledger:
    """The marks by hand. ``sources`` counts those that are new in this run, by file."""

    def __init__(self, store: Store, assignment: Assignment) -> None:
        self.store, self.assignment = store, assignment
        self.sources: Counter[str] = Counter()
        self.read()

    def read(self) -> None:
        """What was typed since the last run is for the answers that it showed."""
        path = self.store.out / "marks.csv"
        self.file = MarksFile(path, self.assignment, self.store.names)
        self.entries = self.file.entries()
        for holder, own in self.entries.items():
            stamps = self.store.stamps.setdefault(holder, {})
            for question in own.keys() | stamps.keys():
                text = own.get(question, Entry()).text
                if text != stamps.get(question, Stamp("", "")).entry:
                    stamps[question] = Stamp(text, self.shown(holder, question))
                    self.sources[path.name] += 1

    def shown(self, holder: str, question: str) -> str:
        sender, shown = self.store.sender(holder), self.store.shown
        return shown.get(sender, shown.get(holder, {})).get(question, "")

    def show(self, sender: str, answers: dict[str, str]) -> None:
        """Note the answers that the new pages show."""
        self.store.shown[sender] = answers
        self.store.first.setdefault(sender, answers)
        for holder, stamps in self.store.stamps.items():
            if self.store.sender(holder) == sender:
                for question in stamps.keys() & answers.keys():
                    # A mark from before any page is for the first answer that comes.
                    stamp, answer = stamps[question], answers[question]
                    if not stamp.answer or is_same(stamp.answer, answer):
                        stamp.answer = answer

    def own(self, holder: str, question: str) -> Filed:
        entry = self.entries[holder].get(question, Entry())
        stamp = self.store.stamps[holder].get(question, Stamp("", ""))
        shown = self.shown(holder, question)
        known = stamp.answer and shown
        return Filed(
            holder, entry, stamp, bool(known) and not is_same(stamp.answer, shown)
        )

    def filed(self, student: str, question: str) -> Filed:
        """A student's own entry for the present answer, or else their team's."""
        own, team = (
            self.own(h, question) for h in (student, self.store.sender(student))
        )
        return own if own.token or (own.entry and not team.token) else team

    def personal(self, student: str, kind: str) -> Entry:
        """An extension, say, unless the assignment has a question of that name."""
        is_question = kind in self.assignment.questions
        return Entry() if is_question else self.filed(student, kind).entry

    def put(self, holder: str, question: str, entry: Entry, stamp: Stamp) -> None:
        old = self.entries[holder].get(question, Entry())
        if entry != old:
            self.entries[holder][question] = self.file.put(holder, question, entry, old)
        self.store.stamps[holder][question] = stamp
