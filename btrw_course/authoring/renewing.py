"""``btrw renew``: make the tests expect what the model solution now gives."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

from .. import disk
from ..handing_out import rule
from ..handing_out.assignment import Assignment, functions, load
from ..handing_out.handouts import labelled, places
from ..handing_out.offering import last_handout

__all__ = ["renew"]

_ENVIRONMENT = {"MPLBACKEND": "Agg", "BTRW_PROGRESS": "0", "PYTHONUTF8": "1"}


def renew(source_notebook: Path, seconds: float, *, write: bool) -> list[str]:
    """Rewrite the source's expected values and labels, and say which values changed."""
    before = source_notebook.read_bytes()
    assignment, where = load(source_notebook), places(source_notebook)
    report = _record(assignment, seconds)
    if "error" in report:
        place = where[assignment.parts[report["cell"]].source.id]
        raise ValueError(f"{place}: {report['error']}")
    notebook = labelled(source_notebook)
    cells = {cell.id: cell for cell in notebook.cells}
    lines: list[str] = []
    for index, part in enumerate(assignment.parts):
        cell = cells[part.source.id]
        changes = [change for change in report["changes"] if change["cell"] == index]
        changes.sort(key=lambda change: change["start"])
        lines += _describe(changes, cell.source, where[cell.id])
        for change in reversed(changes):
            start, end = change["start"], change["end"]
            cell.source = cell.source[:start] + change["new"] + cell.source[end:]
    lines += _doubts(source_notebook, assignment, report["changes"])
    text = nbformat.writes(notebook) + "\n"
    if write and json.loads(text) != json.loads(before):
        if source_notebook.read_bytes() != before:
            raise ValueError("it was saved again meanwhile; run btrw renew once more")
        disk.write(source_notebook, text.encode())
    return lines


def _record(assignment: Assignment, seconds: float) -> dict[str, Any]:
    cells = [{"role": p.role, "source": p.source.source} for p in assignment.parts]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        job, out, work = (Path(scratch, name) for name in ("job", "out", "work"))
        work.mkdir()
        for path, data in assignment.files.items():
            disk.write(work / path, data)
        job.write_text(json.dumps({"cells": cells, "seconds": seconds}), "utf-8")
        run = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.recording", job, out],
            cwd=work,
            env=os.environ | _ENVIRONMENT | {"IPYTHONDIR": scratch},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        if not out.exists():
            last = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ValueError(f"the model solution ended Python: {last or 'no message'}")
        return dict(json.loads(out.read_text("utf-8")))


def _doubts(source_notebook: Path, assignment: Assignment, changes: Any) -> list[str]:
    """What cannot follow a new rule: the text, and a formula worked out on paper."""
    parts = assignment.parts
    olds = [parts[c["cell"]].source.source[c["start"] : c["end"]] for c in changes]
    # Filling in a blank is no sign of a new rule.
    has_new_values = any(old.strip() and "..." not in old for old in olds)
    has_new_rule = (
        bool(rule.changed(source_notebook))
        if last_handout(source_notebook)
        else has_new_values
    )
    lines = []
    if has_new_values:
        lines.append("Only values are renewed. Do the questions and hints still hold?")
    followed = {name for change in changes for name in change.get("of", [])}
    unmoved = [
        f"  {name}, in {part.question}"
        for part in assignment.having("answer")
        for name in sorted(functions(part.handout.source) - followed)
    ]
    if has_new_rule and unmoved:
        lines.append(
            "No expected value changed for these. If one depends on the rule, "
            "mend its model answer:"
        )
        lines += unmoved
    return lines


def _describe(changes: list[dict[str, Any]], source: str, place: str) -> Iterator[str]:
    hinted = set()
    for change in changes:
        above, old = source[: change["start"]], source[change["start"] : change["end"]]
        if "hint" not in change:
            yield f"{place}: its code prints something new, so reread the answer"
            yield from (f"  - {line}" for line in old.splitlines())
            yield from (f"  + {line}" for line in change["new"].splitlines())
            continue
        hidden = above.count("BEGIN HIDDEN TESTS") > above.count("END HIDDEN TESTS")
        notes = ["hidden"] if hidden else []
        if "samples" in change:
            notes.append(f"estimated from {change['samples']:,} samples")
        line = above.count("\n") + 1
        note = f" ({'; '.join(notes)})" if notes else ""
        yield f"{place}, line {line}: {' '.join(old.split())} -> {change['new']}{note}"
        if change["hint"] and old != "..." and change["hint"] not in hinted:
            hinted.add(change["hint"])
            yield f'  is its hint still true? "{change["hint"]}"'
