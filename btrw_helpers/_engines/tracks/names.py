"""Give each track a name of its own, and notice names that cannot be right."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._checks import Floats, Integers
from . import columns
from .table import Table, is_blank

# No animal takes a step that is both this long and this fast.
_FAR = 500_000  # metres
_FAST = 200  # metres a second


def settle(table: Table) -> None:
    """Make the id of each row the name of its track."""
    ids = table.cells.setdefault("id", np.full(len(table.lines), "track", object))
    # pandas writes the particle 12 as 12.0, if its column has a blank.
    whole = {name: name[:-2] for name in set(ids) if re.fullmatch(r"\d+\.0", name)}
    if whole:
        ids[:] = [whole.get(name, name) for name in ids]
    if (studies := table.cells.pop("study", None)) is None:
        return
    # Two studies may each have an animal called 1.
    studies_of = defaultdict(set)
    for name, study in set(zip(ids, studies, strict=True)):
        if not is_missing(name) and not is_blank(study):
            studies_of[name].add(study)
    for name in [name for name, found in studies_of.items() if len(found) > 1]:
        rows = np.flatnonzero(ids == name)
        full = {study: f"{name} ({study})" for study in set(studies[rows])}
        ids[rows] = [full[study] for study in studies[rows]]


def is_missing(name: str) -> bool:
    """An animal may be called Nat, so only these spellings leave it without a name."""
    return name in {"", "NA", "nan", "<NA>", "None"}


def natural(name: str) -> tuple[list[Any], str]:
    """A key that puts "bat 2" before "bat 10"."""
    parts = re.split(r"(\d+)", name)
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name


def check_not_row_numbers(table: Table, owners: Integers, times: Floats) -> None:
    """Refuse a column "id" that only numbers the rows, so that no track has a step.

    ``owners`` has each fix's track. It and ``times`` are sorted by track, then time.
    """
    same_track = np.diff(owners) == 0
    any_step = np.any(same_track & (np.diff(times) > 0))
    if not any_step and not same_track.all() and "id" not in table.named:
        raise ValueError(
            f"No two fixes have the same {table.headings.get('id', 'id')!r}. Which "
            "column tells the tracks apart? Name it with id=, or say id=False if the "
            f"table is all one track. {columns.listing(table.every_heading)}."
        )


def warn_of_leaps(name: str, seconds: Floats, metres: Floats) -> None:
    """Two animals with one id look like one that leaps from place to place."""
    lengths = np.hypot(*np.diff(metres[:, :2], axis=0).T)
    leaps = (lengths > _FAR) & (lengths > _FAST * np.diff(seconds))
    if leaps.any():
        warnings.warn(
            f"The track {name!r} leaps {lengths[leaps][0] / 1000:,.0f} km, faster than "
            "any animal. If it is two animals, name the column that tells them apart, "
            "with id= or study=. If a fix is wrong, leave it out: it can set a record. "
            f"Such leaps: {leaps.sum():,}.",
            stacklevel=4,
        )


def warn_of_spellings(table: Table, names: Sequence[str]) -> None:
    """Warn of ids such as "Bat 1" and "bat1", and of any that may be badly decoded."""
    spellings = defaultdict(list)
    for name in names:
        letters = "".join(unicodedata.normalize("NFKC", name).casefold().split())
        spellings[tuple(natural(letters)[0])].append(name)
    if alike := [found for found in spellings.values() if len(found) > 1]:
        warnings.warn(
            f"The ids {' and '.join(map(ascii, alike[0]))} look alike, but are read as "
            "different tracks. If they are one, spell it one way. Sets of such ids: "
            f"{len(alike):,}.",
            stacklevel=4,
        )
    if table.guessed_encoding and (odd := [n for n in names if not n.isascii()]):
        warnings.warn(
            f"The file is not in UTF-8, and was read as {table.guessed_encoding}. If "
            f"the id {odd[0]!r} is misspelt, name the right one, as in "
            "encoding='cp1250'.",
            stacklevel=4,
        )
