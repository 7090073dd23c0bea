"""What goes back to the platform: its grade sheet, filled in, and a zip of feedback."""

import io
import zipfile
from datetime import datetime
from pathlib import Path

from .gradebook import Row
from .roster import Roster
from .sheets import as_text, encode
from .store import Person, Store, write

__all__ = ["write_feedback_zip", "write_roster"]


def write_feedback_zip(out: Path, store: Store) -> None:
    """A platform tells whose a page is by the start of its name, so that is kept."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for student, page in store.pages.items():
            prefix = store.people.get(student, Person()).prefix
            name = f"{prefix}feedback.html" if prefix else f"{page}.html"
            if (path := store.feedback(student)).exists():
                archive.writestr(name, path.read_bytes())
    write(out / "feedback.zip", data.getvalue())


def write_roster(
    out: Path, roster: Roster, rows: list[Row], store: Store, due: datetime | None
) -> list[str]:
    """Write the sheet and a report on it, and return the report's summary."""
    totals = {row.student: row.total for row in rows if row.is_finished}
    target = out / f"import{roster.path.suffix or '.csv'}"
    write(target, roster.filled(totals))
    report = [[name, "missing", "", ""] for name in roster.missing()]
    for row in rows:
        person = store.people.get(row.student, Person())
        overdue = due and person.sent and datetime.fromisoformat(person.sent) > due
        states = {
            "unknown": row.student not in roster.rows,
            "late": person.late or overdue or roster.is_late(row.student),
            "unfinished": not row.is_finished,
        }
        status = ", ".join(state for state, holds in states.items() if holds)
        report.append([row.student, status, person.graded, person.sent])
    table = [["student", "status", "attempt graded", "handed in"], *report]
    write(out / "roster-report.csv", encode([list(map(as_text, row)) for row in table]))

    by = " and ".join(repr(roster.headings[i]) for i in roster.id_columns)
    lines = [
        f"Wrote {target}, with {len(totals.keys() & roster.rows.keys())} totals under "
        f"{roster.headings[roster.column]!r}, matched by {by}."
    ]
    if roster.maximum() not in ("", rows[0].max):
        lines.append(
            f"The sheet says that it is out of {roster.maximum()}, and these "
            f"totals are out of {rows[0].max}: change the platform's maximum first."
        )
    for state, meaning in {
        "missing": "Missing (in the sheet, with no work)",
        "unknown": "Unknown (with work, but no row of their own in the sheet)",
        "late": "Late",
        "unfinished": "Unfinished, so not filled in",
    }.items():
        if names := [line[0] for line in report if state in line[1]]:
            more = f" and {len(names) - 10} more" if names[10:] else ""
            lines.append(f"{meaning}: {'; '.join(names[:10])}{more}.")
    return [*lines, f"{out / 'roster-report.csv'} says which attempt counted."]
