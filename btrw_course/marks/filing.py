"""Take in what was typed in marks.csv, and look up the mark that a student has.

A mark belongs to the answer that its marker saw. Only a new mark, or one written as
"4 again", moves it to another answer. A changed comment does not, since a spreadsheet
changes comments unasked: it saves 4/5 as 04-May.
"""

from dataclasses import dataclass, replace

from ..handing_out.assignment import Assignment, digest
from ..state.answers import is_same
from ..state.values import EVERYONE, Claim, Entry, Mark, State
from .file import MarksFile, called

__all__ = [
    "Filed",
    "as_listed",
    "filed",
    "look_up",
    "new_mark",
    "personal",
    "take_typed",
    "undone",
]


@dataclass(frozen=True)
class Filed:
    """A holder's mark. It is *stale* if the answer has been replaced since."""

    holder: str
    mark: Mark
    is_stale: bool

    @property
    def is_current(self) -> bool:
        """Whether anyone has entered anything for the present answer."""
        return bool(self.mark.claims) and not self.is_stale

    @property
    def counts(self) -> bool:
        return self.is_current and not self.mark.is_disputed

    @property
    def token(self) -> str:
        return self.mark.token if self.is_current else ""

    @property
    def dispute(self) -> str:
        claims = self.mark.claims
        return " and ".join(f'"{c.entry.text}" in {c.source}' for c in claims)


def filed(state: State, holder: str, question: str) -> Filed:
    """The holder's own mark."""
    mark, shown = state.mark(holder, question), state.answer(holder, question)
    is_stale = bool(mark.answer and shown) and not is_same(mark.answer, shown)
    return Filed(holder, mark, is_stale)


def look_up(state: State, student: str, question: str) -> Filed:
    """A student's own mark for the present answer, or else their team's."""
    own = filed(state, student, question)
    team = filed(state, state.sender(student), question)
    return own if own.is_current or (own.mark.claims and not team.is_current) else team


def personal(
    state: State, student: str, kind: str, assignment: Assignment
) -> list[Filed]:
    """The rows of one kind, such as "extension", that apply to a student: their own,
    then their team's, then everyone's."""
    if kind in assignment.questions:  # The assignment has a question of that name.
        return []
    holders = dict.fromkeys([student, state.sender(student), EVERYONE])
    rows = (filed(state, holder, kind) for holder in holders)
    return [row for row in rows if row.mark.entry.mark]


def new_mark(claims: list[Claim], answer: str) -> Mark:
    claims = [claim for claim in claims if claim.entry]
    said = [(c.entry.text, c.entry.parts, c.source, c.draft) for c in claims]
    return Mark(claims, answer, token=f"t{digest(said)[:10]}")


def take_typed(state: State, file: MarksFile) -> tuple[State, int]:
    """The state with the changes made to marks.csv since the last run, and how many."""
    if not file.data:  # It will be written again, from the state.
        return as_listed(state, file), 0
    lines, _ = file.by_holder()
    listed = {
        (holder, question): entry
        for holder, own in state.seen.entries.items()
        for question, entry in own.items()
    }
    marks = {holder: dict(own) for holder, own in state.marks.items()}
    count = 0
    for key in dict.fromkeys([*lines, *listed]):
        line, before = lines.get(key), listed.get(key, Entry())
        entry, again = (line.entry, line.again) if line else (Entry(), False)
        if entry == before and not again:
            continue
        holder, question = key
        old = state.mark(holder, question)
        is_same_mark = (entry.mark, entry.parts) == (before.mark, before.parts)
        if is_same_mark and old.entry.mark and not again:
            mark = _with_comment(old, entry.comment)
        else:
            mark = new_mark([Claim(entry)], state.answer(holder, question))
        marks.setdefault(holder, {})[question] = mark
        count += 1
    return as_listed(replace(state, marks=marks), file), count


def undone(before: State, after: State) -> list[str]:
    """A remark on each mark that `take_typed` removed, or a page's that it changed.

    The lecturer may not have meant it: saving an old copy of marks.csv does just that.
    """
    lost = []
    for holder, own in before.marks.items():
        for question, old in own.items():
            was, now = old.entry.mark, after.mark(holder, question).entry.mark
            is_from_page = any(claim.draft for claim in old.claims)
            counted = was and filed(before, holder, question).counts
            if counted and now != was and (is_from_page or not now):
                lost.append(f"{called(holder)} ({question} had {was})")
    return [f"Changed or removed in marks.csv: {'; '.join(lost)}."] if lost else []


def _with_comment(mark: Mark, comment: str) -> Mark:
    first = replace(mark.claims[0], entry=replace(mark.entry, comment=comment))
    rivals = mark.claims[1:] if mark.is_disputed else []
    return replace(new_mark([first, *rivals], mark.answer), unsure=mark.unsure)


def as_listed(state: State, file: MarksFile) -> State:
    """The state, knowing that marks.csv now reads like this."""
    entries: dict[str, dict[str, Entry]] = {}
    for (holder, question), line in file.by_holder()[0].items():
        if line.entry:
            entries.setdefault(holder, {})[question] = line.entry
    return replace(state, seen=replace(state.seen, entries=entries))
