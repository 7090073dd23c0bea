"""``grades.csv``: each student's marks, for the lecturer."""

from ..disk import unused, write
from ..handing_out.assignment import Assignment, digest
from ..sheets.cells import as_text, name_key
from ..sheets.delimited import encode, headed
from .final import Row
from .store import Store

__all__ = ["check_gradebook", "write_gradebook"]


def check_gradebook(store: Store) -> None:
    if _is_edited(store):
        raise ValueError(
            f"{store.out / 'grades.csv'} has been edited; marks go in marks.csv. "
            "Rename it, or pass --force to have it set aside, and run again"
        )


def write_gradebook(rows: list[Row], assignment: Assignment, store: Store) -> None:
    path = store.out / "grades.csv"
    table = [["student", *map(as_text, assignment.questions), "total", "max", "notes"]]
    for row in rows:
        cells = [*row.marks.values(), row.total, row.max]
        table.append([as_text(row.student), *cells, as_text(_notes(row))])
    if _is_edited(store):
        write(unused(path.with_stem("grades-edited")), path.read_bytes())
    # Both old and new are ours, whichever an interrupt leaves on the disk.
    store.gradebooks.append(_fingerprint(table))
    store.save()
    write(path, encode(table))
    store.gradebooks = store.gradebooks[-1:]
    store.save()


def _notes(row: Row) -> str:
    working = [
        f"{step.name.lower()} {step.mark}"
        + f" of {step.most}" * bool(step.most)
        + f" ({step.why})" * bool(step.why)
        for step in row.steps
    ]
    held = [f"held: {why}" for why in row.held]
    return " ".join("; ".join([*held, *row.private, *row.notes, *working]).splitlines())


def _is_edited(store: Store) -> bool:
    """Does the gradebook hold anything that we did not write? Saving it is no edit."""
    path = store.out / "grades.csv"
    try:
        return path.exists() and (
            _fingerprint(headed(path, {"student"})[0].rows) not in store.gradebooks
        )
    except ValueError:
        return True


def _fingerprint(rows: list[list[str]]) -> str:
    cells = ([name_key(cell).replace(",", ".") for cell in row] for row in rows)
    return digest([row for row in cells if any(row)])
