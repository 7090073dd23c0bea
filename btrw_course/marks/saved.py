"""Take into marks.csv the files that were saved from marking pages.

A row has the assignment, the student, the question and the ``answer`` that the marker
saw. ``replaces`` shows which entry they knew of, and ``edit`` numbers the saves of one
draft, so files may come twice, or in any order. A page of format 2 saved every row, and
only ``replaces``: a list of the entries that a changed one knew of.
"""

import json
import re
from dataclasses import dataclass, replace
from pathlib import Path

from ..disk import unused, write
from ..sheets.cells import figure, name_key
from ..sheets.delimited import headed
from .answers import is_same
from .entries import Entry, MarksFile
from .ledger import Filed, Ledger
from .store import Stamp

__all__ = ["put_away", "take_in"]


@dataclass(frozen=True)
class _Change:
    entry: Entry
    answer: str
    draft: str
    # Did the marker know of what is filed now? Did they begin from an empty box?
    is_informed: bool
    was_blank: bool


def take_in(ledger: Ledger) -> tuple[list[Path], list[str]]:
    """The files whose marks are now in the ledger, and remarks. Nothing is written."""
    taken, remarks = [], []
    found = ledger.store.out.glob("marks-*.csv")
    for path in sorted(found, key=lambda p: (re.findall(r"\d{14,}", p.name), p.name)):
        if b"replaces" in path.read_bytes().replace(b"\0", b"").lower():
            remarks += _take(path, ledger)
            taken.append(path)
        else:
            remarks.append(f"Left {path.name} alone: no marking page saved it.")
    return taken, remarks


def put_away(paths: list[Path]) -> None:
    for path in paths:
        place = path.parent / "state" / "taken-in" / path.name
        write(unused(place) if place.exists() else place, path.read_bytes())
        path.unlink()


def _take(path: Path, ledger: Ledger) -> list[str]:
    store, remarks = ledger.store, []
    _check_assignment(path, store.assignment)
    file = MarksFile(path, ledger.assignment, store.names)
    is_old = "edit" not in file.columns
    ledger.sources[path.name] += 0
    for name, question, entry in file.each():
        filed = ledger.own(store.names[name], question)
        try:
            change = (_old_change if is_old else _change)(
                entry, question, filed, ledger
            )
        except (ValueError, TypeError, KeyError) as error:
            raise ValueError(
                f"{path}, row {entry.index + 1}, is not as the page saved it; "
                "save the marks again"
            ) from error
        if not change:
            continue
        shown = ledger.shown(filed.holder, question)
        if (
            filed.token
            and change.answer
            and shown
            and not is_same(change.answer, shown)
        ):
            remarks.append(
                f'Passed over "{entry.text.strip()}" for {name} in {path.name}: it is '
                f"for an earlier answer to {question}, and the present one is marked."
            )
        else:
            merged, stamp = _merge(change, filed, path.name)
            ledger.put(filed.holder, question, merged, stamp)
            ledger.sources[path.name] += 1
    if is_old:
        remarks.append(
            f"{path.name} is from an earlier btrw's page, which named no assignment: "
            f"it was taken to be for {store.assignment}."
        )
    return remarks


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


def _change(
    entry: Entry, question: str, filed: Filed, ledger: Ledger
) -> _Change | None:
    draft, count = entry.cells["edit"].split("-")
    if int(count) <= ledger.store.taken.get(draft, 0):
        return None
    ledger.store.taken[draft] = int(count)
    known = entry.cells["replaces"]
    return _Change(entry, entry.cells["answer"], draft, known == filed.token, not known)


def _old_change(
    entry: Entry, question: str, filed: Filed, ledger: Ledger
) -> _Change | None:
    known = [
        Entry(figure(m), c) for m, c in json.loads(entry.cells["replaces"] or "[]")
    ]
    is_informed = (
        Entry(filed.entry.value, " ".join(filed.entry.comment.split())) in known
    )
    if not known:  # The row was not touched. It is news only to a new folder.
        if not entry or question in ledger.store.stamps[filed.holder]:
            return None
    elif entry == known[0] and (len(known) == 1 or not is_informed):
        return None  # A digit was typed and deleted.
    # Such a page was written before this folder's first answers were noted.
    first = ledger.store.first
    answers = first.get(filed.holder) or first.get(
        ledger.store.sender(filed.holder), {}
    )
    was_blank = not known or not known[0]
    return _Change(entry, answers.get(question, ""), "", is_informed, was_blank)


def _merge(change: _Change, filed: Filed, source: str) -> tuple[Entry, Stamp]:
    """The entry to file. If two markers differ, both are kept and neither counts."""
    new, old = change.entry, filed.entry
    stamp = Stamp(new.text, change.answer, source, change.draft)
    if change.is_informed or not filed.token:
        return new, stamp
    rivals = dict(filed.stamp.rivals)
    if change.draft and change.draft == filed.stamp.draft:  # Their own second thoughts.
        rivals = {draft: r for draft, r in rivals.items() if r[0] != new.text}
        return new, replace(stamp, rivals=rivals)
    rivals.pop(change.draft, None)
    if change.was_blank:  # One may have given the mark, and the other a comment.
        value = old.value if new.value is None else new.value
        new = Entry(value, new.comment or old.comment)
        if old.value in (None, new.value) and old.comment in ("", new.comment):
            return new, replace(filed.stamp, entry=new.text, rivals=rivals)
    if new != old:
        rivals[change.draft or source] = [change.entry.text, source]
    return old, replace(filed.stamp, rivals=rivals)
