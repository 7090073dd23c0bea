"""Take in the files that were saved from marking pages.

Besides the columns of marks.csv, a row has:

- ``assignment``;
- ``answer``, the fingerprint of the answer that the marker saw;
- ``replaces``, the token of the mark that the page showed;
- ``edit``, the draft's id and the number of this save, as in ``d3k9-2``. So a file may
  arrive twice, and files may arrive in any order.

A page of format 2 saved every row, with only ``replaces``. For a row that was changed,
that lists the entries which the marker had seen.
"""

import hashlib
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path

from ..handing_out.assignment import Assignment
from ..sheets.cells import figure, name_key
from ..sheets.delimited import headed
from ..state.answers import is_same
from ..state.values import Claim, Entry, Mark, State
from .file import Line, read_marks
from .filing import Filed, filed, new_mark

__all__ = ["TakenIn", "take_saved"]


@dataclass(frozen=True)
class TakenIn:
    """How many marks each saved file brought, and remarks for the lecturer."""

    counts: dict[Path, int]
    remarks: list[str]
    # How many were typed in marks.csv.
    typed: int = 0


@dataclass(frozen=True)
class _Change:
    claim: Claim
    answer: str
    # Whether the marker had seen the mark that is filed now.
    is_informed: bool


def take_saved(
    state: State, out: Path, assignment: Assignment
) -> tuple[State, TakenIn]:
    """The state with the marks from every saved file in the folder ``out``."""
    # Our own copies, which the changes go into one by one.
    marks = {holder: dict(own) for holder, own in state.marks.items()}
    taken = dict(state.taken)
    state = replace(state, marks=marks, taken=taken)
    counts, remarks = {}, []
    for path in sorted(out.glob("marks-*.csv"), key=_time_saved):
        data = path.read_bytes()
        if b"replaces" not in data.replace(b"\0", b"").lower():
            remarks.append(f"Left {path.name} alone: no marking page saved it.")
            continue
        _check_assignment(path, state.assignment)
        counts[path] = 0
        file = read_marks(path, state, assignment)
        is_old = "edit" not in file.columns
        if is_old:
            remarks.append(
                f"{path.name} is from an earlier btrw's page, which named no "
                f"assignment: it was taken to be for {state.assignment}."
            )
            key = hashlib.sha256(data).hexdigest()
            if key in taken:
                continue
            taken[key] = 1
        for line in file.lines:
            now = filed(state, line.holder, line.question)
            try:
                if is_old:
                    change = _old_change(line, now, state, path.name)
                else:
                    change = _change(line, now, taken, path.name)
            except (ValueError, TypeError, KeyError) as error:
                raise ValueError(
                    f"{path}, row {line.index + 1}, is not as the page saved it; "
                    "save the marks again"
                ) from error
            if not change:
                continue
            shown = state.answer(line.holder, line.question)
            is_outdated = change.answer and shown and not is_same(change.answer, shown)
            if is_outdated and now.is_current:
                remarks.append(
                    f'Passed over "{line.entry.text}" for {line.name} in {path.name}: '
                    f"it is for an earlier answer to {line.question}, and the present "
                    "one is marked."
                )
            else:
                marks.setdefault(line.holder, {})[line.question] = _merged(change, now)
                counts[path] += 1
    return state, TakenIn(counts, remarks)


def _time_saved(path: Path) -> tuple[list[str], str]:
    return re.findall(r"\d{14,}", path.name), path.name


def _check_assignment(path: Path, assignment: str) -> None:
    table, header = headed(path, {"student", "question", "mark", "replaces"})
    columns = list(map(name_key, table.rows[header]))
    for row in table.rows[header + 1 :]:
        other = dict(zip(columns, row, strict=False)).get("assignment")
        if other and name_key(other) not in (name_key(assignment), "assignment"):
            raise ValueError(
                f"{path} holds marks for {other}, not {assignment}; "
                f"move it to the folder for {other}"
            )


def _change(line: Line, now: Filed, taken: dict[str, int], file: str) -> _Change | None:
    """A row's change, which is noted in ``taken``; or None if it was taken before."""
    draft, save = line.cells["edit"].split("-")
    if int(save) <= taken.get(draft, 0):
        return None
    taken[draft] = int(save)
    is_informed = line.cells["replaces"] == now.token
    return _Change(Claim(line.entry, file, draft), line.cells["answer"], is_informed)


def _old_change(line: Line, now: Filed, state: State, file: str) -> _Change | None:
    """The same, for a row from a page of format 2."""
    pairs = json.loads(line.cells["replaces"] or "[]")
    seen = [Entry(figure(mark), comment) for mark, comment in pairs]
    entry = now.mark.entry
    is_informed = Entry(entry.value, " ".join(entry.comment.split())) in seen
    if not seen:  # The row was not touched, so only a new folder needs it.
        if not line.entry or line.question in state.marks.get(line.holder, {}):
            return None
    elif line.entry == seen[0] and (len(seen) == 1 or not is_informed):
        return None  # A digit was typed and deleted.
    first = state.first_answers
    answers = first.get(line.holder) or first.get(state.sender(line.holder), {})
    claim = Claim(line.entry, file, draft=file)
    return _Change(claim, answers.get(line.question, ""), is_informed)


def _merged(change: _Change, now: Filed) -> Mark:
    """A marker who saw the filed mark replaces it. One who did not is added beside it,
    and replaces only their own earlier claim."""
    if change.is_informed or not now.is_current:
        return new_mark([change.claim], change.answer)
    claims = {claim.draft: claim for claim in now.mark.claims}
    claims[change.claim.draft] = change.claim
    return new_mark(list(claims.values()), now.mark.answer)
