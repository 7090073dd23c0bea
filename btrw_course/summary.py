"""What a run of ``btrw grade`` says when it has finished: what is left to do."""

from collections import Counter
from datetime import datetime

from .marks.final import AWAITING, Row
from .marks.ledger import Ledger
from .marks.store import Store
from .running.report import on_exposure
from .running.results import TIMED_OUT

__all__ = ["few", "on_marks", "on_tests", "on_totals"]


def few(names: list[str]) -> str:
    more = f" and {len(names) - 10} more" if names[10:] else ""
    return "; ".join(names[:10]) + more


def on_marks(ledger: Ledger) -> list[str]:
    """How many marks came in, and from where; and those that do not count."""
    counts = [
        f"{n} mark{'s' * (n != 1)} from {source}"
        for source, n in ledger.sources.items()
    ]
    lines = [f"Took in {', '.join(counts) or 'no new marks'}."]
    store, stale = ledger.store, []
    for holder in sorted({*store.students, *store.senders}, key=str.casefold):
        for question in store.stamps[holder]:
            filed = ledger.filed(holder, question)
            if filed.holder != holder:
                continue
            if filed.token and filed.stamp.rivals:
                lines.append(
                    f"Two marks for {question} of {holder}: {filed.dispute}. Neither "
                    "counts until you choose, on the new marking page."
                )
            elif filed.is_stale and filed.entry.value is not None:
                stale.append(f"{holder} ({question} had {filed.entry.mark})")
    if waiting := list(ledger.file.waiting.values()):
        lines.append(f"Has an extension, but no work under that name: {few(waiting)}.")
    if stale:
        lines.append(
            f"Answer replaced since it was marked, so mark again: {few(stale)}."
        )
    return lines


def on_tests(store: Store, name: str) -> list[str]:
    """The tests to doubt: those that a notebook could fool, and any that several
    students tried and none passed."""
    results = list(filter(None, (store.record(s).result for s in store.senders)))
    tried = Counter(
        test
        for result in results
        for test, cause in result.failures.items()
        if not cause.startswith("NotImplementedError")
    )
    passed = {test for r in results for test, marks in r.scores.items() if marks}
    unpassed = sorted(t for t, count in tried.items() if count > 1 and t not in passed)
    line = f"Nobody passed {few(unpassed)}. To test the tests, run btrw check {name}."
    exposed = sorted({test for result in results for test in result.exposed})
    return [line] * bool(unpassed) + on_exposure(exposed)


def on_totals(rows: list[Row], store: Store) -> list[str]:
    settings, lines = store.settings, []

    def tell(those: list[Row], what: str) -> None:
        lines.extend([f"{len(those)} of {len(rows)} {what}."] * bool(those))

    if flags := settings.in_force():
        lines.append(f"Kept with this folder: {' '.join(flags)}.")
    failed = [row for row in rows if "" in row.marks.values() and not row.held]
    tell(failed, "could not be graded: see the notes")
    tell(
        [row for row in rows if any(n.startswith(TIMED_OUT) for n in row.notes)],
        f"{TIMED_OUT} in a cell: if this computer was busy, run again with a longer "
        "--timeout",
    )
    tell(
        [row for row in rows if AWAITING in row.marks.values()],
        f"are {AWAITING}: use the pages in {store.out / 'marking'}, or marks.csv, and "
        "run this command again",
    )
    for why in Counter(why for row in rows for why in row.held):
        names = [row.student for row in rows if why in row.held]
        lines.append(f"Held, with no total ({why}): {few(names)}.")
    if any(row.late.doubt for row in rows if row.held) and settings.late_penalty:
        lines.append(
            "Where no newer sheet or --due can tell, add a row to marks.csv with late "
            "as its question, and the days late (0 if on time) as its mark."
        )
    return lines + _on_lateness(rows, store)


def _on_lateness(rows: list[Row], store: Store) -> list[str]:
    settings = store.settings
    late = [f"{row.student}, {row.late}" for row in rows if row.late.is_late]
    lines = [f"Late: {few([text.replace(', late', ',') for text in late])}."] * bool(
        late
    )
    unknown = sum(bool(row.late.doubt) and not row.late.is_late for row in rows)
    if settings.late_penalty and not late and not unknown:
        lines.append("Nothing in the export, the sheet or marks.csv makes anyone late.")
    if settings.due and not settings.late_penalty and unknown:
        lines.append(f"{unknown} of {len(rows)} have no time to hold against --due.")
    times = [datetime.fromisoformat(p.sent) for p in store.people.values() if p.sent]
    zones = sorted({f"UTC{time:%z}" for time in times if time.tzinfo})
    if zones and settings.due and not datetime.fromisoformat(settings.due).tzinfo:
        lines.append(
            f"--due was read on the export's clock, {' or '.join(zones)}. If yours "
            "differs, end --due with its offset, such as +01:00."
        )
    return lines
