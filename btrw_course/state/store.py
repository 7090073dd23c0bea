"""Read and write a grade folder's state. No other module touches ``state/``.

The state is in an SQLite database, and a run changes it in one transaction. So a run
that is killed has either happened or not. docs/maintaining/grade-folder.md has
the format.

marks.csv cannot be in that transaction, since the lecturer edits it. Its new contents
wait in a *pending* file, which `Store.finish` moves into place once the pages are
written. If the next run finds that file still there, it knows that the lecturer has
been looking at the files from before, and compares marks.csv with those.
"""

import base64
import json
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import disk
from ..collecting.notebooks import Cell
from ..handing_out.assignment import Assignment
from ..running.results import Result
from . import older
from .settings import Settings
from .values import (
    Attempt,
    Claim,
    Entry,
    KeptSheet,
    LastSeen,
    Mark,
    Person,
    Run,
    State,
    Timing,
)

__all__ = ["FORMAT", "Store"]

FORMAT = 4
_TABLES = (
    "class (id INTEGER PRIMARY KEY, json TEXT)",
    "attempts (sender TEXT, number INTEGER, json TEXT, PRIMARY KEY (sender, number))",
    "progress (key TEXT PRIMARY KEY, json TEXT)",
)


class Store:
    """The state of the grade folder ``out``. Call `load`, `save` and `finish`."""

    def __init__(self, out: Path) -> None:
        self._out, self._folder = out, out / "state"
        self._database = self._folder / "class.sqlite"
        # What the database holds, and how many runs have saved to it.
        self._saved: State | None = None
        self._runs = 0

    def load(self, assignment: Assignment) -> State:
        """The stored state, or that of a new folder. Nothing is written."""
        older.refuse_later_formats(self._folder, FORMAT)
        state = self._saved = self._read()
        state = state or older.read(self._folder, assignment, FORMAT)
        state = state or State(assignment.name, secrets.token_hex(8))
        if state.assignment != assignment.name:
            raise ValueError(
                f"{self._out} holds the grades for {state.assignment}; "
                f"give {assignment.name} a folder of its own"
            )
        return state

    def save(
        self, state: State, seen_before: LastSeen, marks_csv: bytes | None
    ) -> None:
        """Store a run's state, all at once. ``marks_csv`` is None if it is to stay."""
        self._runs += 1
        disk.write(self._pending, marks_csv or b"")
        facts = vars(replace(state, attempts={}))
        facts |= {"runs": self._runs, "seen_before": seen_before}
        saved = self._saved.attempts if self._saved else {}
        with self._transaction() as database:
            database.execute("REPLACE INTO class VALUES (1, ?)", [_json(facts)])
            for sender in saved.keys() - state.attempts.keys():  # They were renamed.
                database.execute("DELETE FROM attempts WHERE sender = ?", [sender])
            for sender, attempts in state.attempts.items():
                for number, attempt in enumerate(attempts):
                    if [attempt] != saved.get(sender, [])[number : number + 1]:
                        row = [sender, number, _json(attempt)]
                        database.execute("REPLACE INTO attempts VALUES (?, ?, ?)", row)
            database.execute("DELETE FROM progress")
        self._saved = state

    def finish(self, taken_in: list[Path]) -> None:
        """Put the new marks.csv in place, and put away the files that were taken in."""
        if self._pending.stat().st_size:
            disk.move(self._pending, self._out / "marks.csv")
        for path in self._folder.glob("pending-marks-*"):
            path.unlink()
        for path in taken_in:
            place = self._folder / "taken-in" / path.name
            disk.move(path, disk.unused(place) if place.exists() else place)
        self._retire_older_files()

    def keep_progress(self, key: str, run: Run) -> None:
        """Keep a result, so that an interrupted run can resume. It changes no mark."""
        with self._transaction() as database:
            database.execute("REPLACE INTO progress VALUES (?, ?)", [key, _json(run)])

    def progress(self) -> dict[str, Run]:
        """The results that an interrupted run left."""
        rows = self._select("key, json FROM progress")
        return {key: _run(json.loads(text)) for key, text in rows}

    @property
    def _pending(self) -> Path:
        return self._folder / f"pending-marks-{self._runs}"

    def _read(self) -> State | None:
        rows = self._select("json FROM class")
        if not rows:
            return None
        facts = json.loads(rows[0][0])
        self._runs, seen_before = facts.pop("runs"), facts.pop("seen_before")
        if self._pending.exists():
            facts["seen"] = seen_before
        for sender, text in self._select("sender, json FROM attempts ORDER BY number"):
            facts["attempts"].setdefault(sender, []).append(_attempt(json.loads(text)))
        return _state(facts)

    def _select(self, query: str) -> list[Any]:
        if not self._database.exists():
            return []
        try:
            with closing(sqlite3.connect(self._database)) as database:
                (version,) = database.execute("PRAGMA user_version").fetchone()
                older.check_format(self._database, version, FORMAT)
                return database.execute(f"SELECT {query}").fetchall() if version else []
        except sqlite3.Error as error:
            raise ValueError(
                f"{self._database} cannot be read ({error}); restore it, or delete its "
                "folder to grade afresh (marks.csv is kept)"
            ) from error

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        self._folder.mkdir(exist_ok=True)
        try:
            with closing(sqlite3.connect(self._database, isolation_level=None)) as base:
                base.execute("BEGIN IMMEDIATE")
                base.execute(f"PRAGMA user_version = {FORMAT}")
                for table in _TABLES:
                    base.execute(f"CREATE TABLE IF NOT EXISTS {table}")
                yield base
                base.execute("COMMIT")
        except sqlite3.Error as error:
            raise ValueError(f"cannot write {self._database}: {error}") from error

    def _retire_older_files(self) -> None:
        """Move an older format's files aside, and leave a class.json that an older
        btrw will refuse: it would otherwise take this for a new folder."""
        marker, aside = self._folder / "class.json", self._folder / "before-format-4"
        content = f"{json.dumps({'format': FORMAT})}\n".encode()
        if not marker.exists():
            disk.write(marker, content)
        elif marker.read_bytes() != content:
            disk.write(aside / marker.name, marker.read_bytes())
            disk.write(marker, content)
        for path in [*self._folder.glob("students"), *self._folder.glob("sheet.*")]:
            disk.move(path, aside / path.name)


def _json(value: object) -> str:
    def plain(item: object) -> object:
        return (
            base64.b64encode(item).decode() if isinstance(item, bytes) else vars(item)
        )

    return json.dumps(value, default=plain)


def _state(facts: dict[str, Any]) -> State:
    sheet = facts["sheet"]
    entries = {
        holder: {question: Entry(**entry) for question, entry in own.items()}
        for holder, own in facts["seen"]["entries"].items()
    }
    built: dict[str, Any] = {
        "settings": Settings(**facts["settings"]),
        "people": {name: Person(**person) for name, person in facts["people"].items()},
        "marks": {
            holder: {question: _mark(mark) for question, mark in own.items()}
            for holder, own in facts["marks"].items()
        },
        "seen": LastSeen(entries, facts["seen"]["answers"]),
        "sheet": sheet
        and KeptSheet(**sheet | {"data": base64.b64decode(sheet["data"])}),
    }
    return State(**facts | built)


def _mark(facts: dict[str, Any]) -> Mark:
    claims = [Claim(**c | {"entry": Entry(**c["entry"])}) for c in facts["claims"]]
    return replace(Mark(**facts), claims=claims)


def _attempt(facts: dict[str, Any]) -> Attempt:
    built: dict[str, Any] = {
        "cells": [Cell(**cell) for cell in facts["cells"]],
        "timings": {name: Timing(**said) for name, said in facts["timings"].items()},
        "run": facts["run"] and _run(facts["run"]),
    }
    return Attempt(**facts | built)


def _run(facts: dict[str, Any]) -> Run:
    return replace(Run(**facts), result=Result.from_json(facts["result"]))
