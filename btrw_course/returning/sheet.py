"""The grade sheet of a folder: kept from run to run, filled in, and reported on."""

from dataclasses import asdict
from pathlib import Path

from ..disk import write
from ..marks.final import Row
from ..marks.store import Store
from ..sheets.cells import as_text, figure, is_excusal, number
from ..sheets.delimited import encode
from ..sheets.roster import Choices, Roster, SheetFile
from ..sheets.timing import Timing
from ..summary import few

__all__ = ["GradeSheet", "forget"]


class GradeSheet:
    """The sheet that was given, or else the folder's copy of the last one."""

    def __init__(self, given: Path | None, choices: Choices, store: Store) -> None:
        self.store, self.given, settings = store, given, store.settings
        kept = store.folder / settings.sheet if settings.sheet else None
        path = given or kept
        assert path
        self.file = SheetFile(path, settings.encoding)
        self.is_new = not (
            kept and kept.exists() and kept.read_bytes() == self.file.data
        )
        senders = {s: p for s, p in store.people.items() if not p.team}
        for team, members in self.file.teams(senders).items():
            store.form_team(team, members)
        self.roster = self._read(choices)
        self.suffix = self.file.suffix

    def _read(self, choices: Choices) -> Roster:
        """What was said of the last sheet holds for one that has the same headings."""
        store, settings = self.store, self.store.settings
        people = {s: store.people[s] for s in store.students}
        people = {s: p for s, p in people.items() if p.members is None}
        said = {flag: value for flag, value in asdict(choices).items() if value}
        both = settings.choices | said
        try:
            roster = self.file.roster(store.assignment, people, Choices(**both))
            is_same = not self.is_new and not choices.worksheet
            if both == said or is_same or roster.headings == settings.headings:
                said = both
        except ValueError:
            if both == said:
                raise
        if said != both:
            roster = self.file.roster(store.assignment, people, Choices(**said))
        # A second pass's sheet has the first pass's marks in that column.
        settings.choices = said | {"grade_column": roster.letter}
        settings.headings = roster.headings
        return roster

    def keep(self) -> None:
        settings, name = self.store.settings, f"sheet{self.suffix}"
        if self.is_new:
            write(self.store.folder / name, self.file.data)
            if settings.sheet not in (None, name):
                forget(self.store)
            settings.sheet, settings.listed = name, {}

    def timing(self, student: str, version: str) -> Timing:
        said = self.roster.timing(student) or Timing()
        if version and said != Timing():
            listed = self.store.settings.listed
            if listed.setdefault(self.store.sender(student), version) != version:
                return Timing(doubt="the sheet is older than the work")
        return said

    def annotate(self, row: Row) -> None:
        if is_excusal(kept := self.roster.kept(row.student)):
            row.notes.append(
                f"excused in the grade sheet ({kept}), so this mark is not entered"
            )
        elif kept:
            row.private.append(f"not entered in the grade sheet, whose cell has {kept}")

    def write(self, rows: list[Row]) -> list[str]:
        """Write the sheet and a report on it, and return the report's summary."""
        roster, out = self.roster, self.store.out
        totals = {row.student: row.total for row in rows if row.is_finished}
        target = out / f"import{self.suffix}"
        write(target, roster.filled(totals))
        states = {row.student: self._states(row) for row in rows}
        self._report(states)

        def those(state: str, with_cell: bool = False) -> list[str]:
            return [
                f"{s} [{roster.kept(s) or roster.cell(s)}]" if with_cell else s
                for s in states
                if state in states[s]
            ]

        entered = sum(s in roster.rows and not roster.kept(s) for s in totals)
        by = " and ".join(repr(roster.heading(i)) for i in roster.id_columns)
        lines = [
            f"Wrote {target}, with {entered} total{'s' * (entered != 1)} under "
            f"{roster.heading(roster.column)!r}, matched by {by}"
            + ", from the sheet that was given earlier" * (not self.given)
            + "."
        ]
        if gone := len(roster.left_out()):
            lines.append(
                f"It leaves out {gone} other column{'s' * (gone > 1)}, so that "
                "importing it undoes no marks there."
            )
        if (most := roster.maximum()) and number(most) != rows[0].max:
            lines.append(
                f"Warning: the sheet is out of {number(most)}, and these totals are "
                f"out of {rows[0].max}. Pass --out-of {number(most)}, or change the "
                "platform's maximum."
            )
        for meaning, names in {
            "Missing (in the sheet, with no work)": roster.missing(),
            "Unknown (with work, but no row of their own in the sheet)": those(
                "unknown"
            ),
            "Excused, so left as they were": those("excused", True),
            "Left as they were, since the cell is no mark": those("kept", True),
            "Another mark was in the sheet, and is replaced": those("replaced", True),
            "Unfinished, so not filled in": those("unfinished"),
            "Unfinished, and the sheet still has an older mark": those(
                "older mark", True
            ),
        }.items():
            lines += [f"{meaning}: {few(names)}."] * bool(names)
        return [*lines, f"{out / 'roster-report.csv'} says which attempt counted."]

    def _states(self, row: Row) -> list[str]:
        is_listed, kept = row.student in self.roster.rows, self.roster.kept(row.student)
        old = figure(self.roster.cell(row.student)) if is_listed and not kept else None
        states = {
            "unknown": not is_listed,
            "late": row.late.is_late,
            "excused": is_excusal(kept),
            "kept": kept and not is_excusal(kept),
            "replaced": row.is_finished and old not in (None, figure(row.total)),
            "unfinished": not row.is_finished and not kept,
            "older mark": not row.is_finished and old is not None,
        }
        return [state for state, holds in states.items() if holds]

    def _report(self, states: dict[str, list[str]]) -> None:
        table = [["student", "status", "attempt graded", "handed in"]]
        table += [[name, "missing", "", ""] for name in self.roster.missing()]
        for student, own in states.items():
            sender = self.store.people[self.store.sender(student)]
            sent = sender.sent or (self.roster.timing(student) or Timing()).sent or ""
            table.append([student, ", ".join(own), sender.graded, str(sent)])
        data = encode([list(map(as_text, row)) for row in table])
        write(self.store.out / "roster-report.csv", data)


def forget(store: Store) -> None:
    """Remove the folder's sheet, and what was made from it, lest that be uploaded."""
    if name := store.settings.sheet:
        made = store.out / f"import{Path(name).suffix}"
        for path in (store.folder / name, made, store.out / "roster-report.csv"):
            path.unlink(missing_ok=True)
        store.settings.sheet = None
