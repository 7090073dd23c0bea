"""Stop where x and y may not be lengths on one flat map."""

import re
from collections.abc import Sequence

import numpy as np

from ..._checks import Floats, Integers
from . import columns
from .table import Table, is_blank

_UNIT = re.compile(
    r"[\W_]([kcmnuµμ]?m|px|pixels?|microns?|met(er|re)s?)\W*$", re.IGNORECASE
)
_UTM_ZONE = re.compile(r"0?(\d\d?)(?:\.0)?\s*([C-X]?)", re.IGNORECASE)
# A zone's eastings are in metres, and centred on this.
_MIDDLE = 500_000


def check_not_degrees(
    table: Table, positions: Floats, tracks: Sequence[Integers], dated: bool
) -> None:
    """GIS programs write longitude and latitude under the headings X and Y."""
    x, y = table.headings["x"], table.headings["y"]
    filmed = columns.plain(table.headings["time"]) == "frame"
    if {"x", "y"} & table.named or _UNIT.search(x) or filmed:
        return  # We are told that they are lengths, or they are a camera's.
    places = positions[:, :2]
    sizes = abs(places).max(axis=0)
    if sizes.max() > 360 or sizes.min() > 90 or not (places % 1).any():
        return
    # Lengths are often measured from the start, but 0°, 0° is far out at sea. A failed
    # fix may be put exactly there.
    from_origin = np.hypot(*places.T)
    if np.any((from_origin > 0) & (from_origin < 1)):
        return
    steps = np.concatenate([np.diff(places[rows], axis=0) for rows in tracks])
    lengths = np.hypot(*steps.T)
    # A degree is about 100 km. Without dates, we need smaller steps to suspect one.
    if lengths.any() and np.median(lengths[lengths > 0]) < (1 if dated else 0.1):
        raise ValueError(
            f"Are {x!r} and {y!r} degrees? If so, name the longitude and the latitude, "
            f"as in lon={x!r}, lat={y!r}. If they are lengths, say x={x!r}, y={y!r}."
        )


def check_one_zone(
    table: Table, positions: Floats, tracks: Sequence[Integers], one_home: bool
) -> None:
    """Each UTM zone is a map of its own, so a change of zone looks like a long leap."""
    if "zone" in table.named and "zone" not in table.cells:  # zone=False
        return
    if "zone" not in table.named and np.any(abs(positions[:, 0] - _MIDDLE) > 450_000):
        return  # These are no eastings, and a "zone" may be part of an arena.
    advice = (
        "Each UTM zone is a different map. Give degrees instead, with lon= and lat=, "
        "or put all the fixes on one map. If they are on one already, say zone=False."
    )
    if "zone" in table.cells:
        for rows in [np.concatenate(tracks)] if one_home else tracks:
            zones = sorted(z for z in set(table.cells["zone"][rows]) if not is_blank(z))
            if not _are_one_map(zones):
                who = "The tracks share one home, but lie" if one_home else "A track is"
                raise ValueError(
                    f"{who} in the zones {' and '.join(zones)} (column "
                    f"{table.headings['zone']!r}, from {table.place(rows[0])}). "
                    + advice
                )
    for rows in tracks:
        # The zones may be missing. But at a border the easting leaps to its mirror
        # image, and the northing stays.
        east, north = (positions[rows, :2] - [_MIDDLE, 0]).T
        leap = abs(np.diff(east))
        miss = np.hypot(east[1:] + east[:-1], np.diff(north))
        if (crossed := (leap > 100_000) & (miss < leap / 10)).any():
            step = int(crossed.argmax())
            raise ValueError(
                f"At {table.place(rows[step + 1])}, {table.headings['x']!r} leaps by "
                f"{leap[step]:,.0f}, as an easting does at a change of zone. {advice}"
            )


def _are_one_map(zones: Sequence[str]) -> bool:
    """32T and 32U are bands of one map. 32M and 32N are on two sides of the equator."""
    found = [match for zone in zones if (match := _UTM_ZONE.fullmatch(zone))]
    if len(found) < len(zones):
        return len(zones) == 1
    letters = {match[2].upper() for match in found} - {""}
    sides = {letter < "N" for letter in letters}
    numbers = {int(match[1]) for match in found}
    # N and S are bands too, but together they mean north and south.
    return len(numbers) <= 1 and len(sides) <= 1 and letters != {"N", "S"}
