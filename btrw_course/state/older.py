"""Read the state that earlier releases kept: formats 1, 2 and 3.

``class.json`` had the class and the marks, and ``students/PAGE.json`` had one student's
latest result. Only format 3 kept the notebook itself, and tied a mark to one answer.
tests/course/grading has a zip of each format, as its release wrote it.
"""

import json
import re
import secrets
from contextlib import suppress
from dataclasses import fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ..collecting.notebooks import Cell
from ..collecting.platforms import position_of_path
from ..disk import on_disk
from ..handing_out.assignment import Assignment, digest
from ..running.results import Result
from .answers import fingerprint, fingerprints, showing
from .settings import Settings
from .values import Attempt, Claim, Entry, KeptSheet, LastSeen, Mark, Person, Run, State

__all__ = ["check_format", "read", "refuse_later_formats"]

Json = dict[str, Any]


def check_format(path: Path, found: int, newest: int) -> None:
    if found > newest:
        raise ValueError(
            f"{path} has format {found}, and this btrw reads up to {newest}; "
            "upgrade btrw-helpers"
        )


def refuse_later_formats(folder: Path, newest: int) -> None:
    """Stop before anything that a later release stored can be written over."""
    for path in [folder / "class.json", *folder.glob("students/*.json")]:
        check_format(path, _json(path).get("format", 0), newest)


def read(folder: Path, assignment: Assignment, newest: int) -> State | None:
    """The state in an older folder, or None if there is no such state."""
    path = folder / "class.json"
    if not path.exists():
        return None
    old = _json(path)
    if old.get("format", newest) == newest:
        raise ValueError(
            f"the state in {folder} is damaged; restore it, or delete that folder to "
            "grade afresh (marks.csv is kept)"
        )
    people, attempts = {}, {}
    for name, page in old.get("pages", {}).items():
        person = old.get("people", {}).get(name, {})
        people[name] = Person(**_fields_of(Person, person), page=page)
        if record := _json(folder / "students" / on_disk(f"{page}.json")):
            with suppress(KeyError, TypeError):  # It is graded again from its export.
                attempts[name] = _attempt(record, person)
    if old["format"] < 3:
        old |= _tied_to_answers(old, attempts, assignment)
    marks = {
        holder: {question: _mark(stamp) for question, stamp in own.items()}
        for holder, own in old.get("stamps", {}).items()
    }
    entries = {
        holder: {question: _entry(stamp["entry"]) for question, stamp in own.items()}
        for holder, own in old.get("stamps", {}).items()
    }
    settings = old.get("settings", {})
    state = State(
        assignment=old.get("assignment", assignment.name),
        id=old.get("id") or secrets.token_hex(8),
        settings=Settings(**_fields_of(Settings, settings)),
        people=people,
        aliases=old.get("aliases", {}),
        attempts={name: [attempt] for name, attempt in attempts.items()},
        marks=marks,
        seen=LastSeen(entries, old.get("shown", {})),
        first_answers=old.get("first", {}),
        taken=old.get("taken", {}),
        sheet=_sheet(folder, settings, attempts),
        gradebooks=old.get("gradebooks", []),
    )
    # An answer may take in more cells than it did, so renew the fingerprints.
    shown = {
        name: attempt
        for name, attempt in attempts.items()
        if not attempt.version
        or any(
            answer.startswith(fingerprint(attempt.version))
            for answer in state.seen.answers.get(name, {}).values()
        )
    }
    return showing(state, shown, assignment)


def _json(path: Path) -> Json:
    """A file's contents, or nothing if it is missing or damaged."""
    with suppress(FileNotFoundError, ValueError, KeyError, TypeError):
        content = json.loads(path.read_bytes())
        if isinstance(content["format"], int):
            return dict(content)
    return {}


def _fields_of(kind: type, facts: Json) -> Json:
    return {f.name: facts[f.name] for f in fields(kind) if f.name in facts}


def _attempt(record: Json, person: Json) -> Attempt:
    sent, path = person.get("sent", ""), person.get("graded", "")
    attempt = Attempt(
        version=record["version"],
        cells=[Cell(**cell) for cell in record.get("cells", [])],
        notes=record["notes"],
        has_answers=bool(record["version"]),
        path=path,
        upload=person.get("upload", ""),
        prefix=person.get("prefix", ""),
        sent=sent,
        flagged_late=person.get("late", False),
        order=position_of_path(path, datetime.fromisoformat(sent) if sent else None),
    )
    if not record["result"]:
        if not attempt.cells:  # Format 1 gave a version even to a PDF.
            return replace(attempt, version="", has_answers=False)
        # It could not be run. The next run tries again, and gives its own reason.
        notes = [note for note in attempt.notes if not note.startswith("not graded")]
        return replace(attempt, notes=notes)
    run = Run(
        Result.from_json(record["result"]),
        record["conditions"],
        confine=record.get("confine", True),
        revision=record.get("revision", 1),
    )
    return replace(attempt, run=run)


def _tied_to_answers(
    old: Json, attempts: dict[str, Attempt], assignment: Assignment
) -> Json:
    """Format 3's record of the marks, made from that of format 1 or 2.

    Those had the version of the notebook that the pages showed, in ``seen``, and the
    version that each mark was given for, in ``marked``. A mark for an earlier version
    counted, with a note. It still does, since we cannot tell if its answer changed.
    """
    shown, stamps = {}, {}
    for student, version in old.get("seen", {}).items():
        whole = fingerprint(version)
        stored = fingerprints(attempts.get(student, Attempt()), assignment)
        shown[student] = {
            question: answer if answer.startswith(whole) else whole
            for question, answer in stored.items()
        }
        marked = old.get("marked", {}).get(student, {})
        stamps[student] = {
            question: {
                "entry": entry,
                "answer": shown[student].get(question, whole),
                "unsure": given_for != version,
            }
            for question, (entry, given_for) in marked.items()
        }
    return {"shown": shown, "first": shown, "stamps": stamps}


def _mark(stamp: Json) -> Mark:
    rivals = stamp.get("rivals", {})
    source, draft = stamp.get("source", "marks.csv"), stamp.get("draft", "")
    claims = [Claim(_entry(stamp["entry"]), source, draft)]
    claims += [Claim(_entry(text), file, key) for key, (text, file) in rivals.items()]
    # The token that format 3's pages have, so that a file saved from one still fits.
    token = f"t{digest(stamp['entry'], rivals)[:10]}"
    claims = [claim for claim in claims if claim.entry]
    return Mark(claims, stamp["answer"], token, stamp.get("unsure", False))


def _entry(text: str) -> Entry:
    """An entry that was stored as its mark, a space and its comment."""
    if found := re.fullmatch(r"(?s)(\d{4}-\d\d-\d\d \S+) ?(.*)", text):
        return Entry(None, found[2], until=found[1])
    mark, _, comment = text.partition(" ")
    return Entry(float(mark) if mark else None, comment)


def _sheet(folder: Path, old: Json, attempts: dict[str, Attempt]) -> KeptSheet | None:
    path = folder / (old.get("sheet") or "no sheet")
    if not path.is_file():
        return None
    # ``listed`` has the version of each sender's work when the sheet was given.
    newer = {
        sender: attempts[sender].version
        for sender, version in old.get("listed", {}).items()
        if sender in attempts and attempts[sender].version != version
    }
    choices, headings = old.get("choices", {}), old.get("headings", [])
    return KeptSheet(
        path.suffix,
        path.read_bytes(),
        choices,
        headings,
        predates=newer,
        has_been_read=False,
    )
