"""Sort a table's rows into tracks, and turn degrees into metres."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _checks
from ..._checks import Floats, Integers
from . import columns, dates, names, units, values
from .table import Table

EARTH_RADIUS = 6_371_008.8  # the mean, in metres


def split(
    table: Table, home: Any, decimal: str | None, order: str | None, drop_clashes: bool
) -> Iterator[tuple[str, Floats, Floats, int]]:
    """Each track's name, times, positions from home, and number of rows left out."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if order not in (None, *dates.ORDERS):
        raise ValueError(f"dates must be 'dmy', 'mdy' or 'ymd', got {order!r}")
    axes = [role for role in columns.AXES if role in table.cells]
    names.settle(table)
    rows_of = Counter(table.cells["id"])
    _keep_fixes(table, axes)
    dated = not values.is_number(table.cells["time"][0]) or dates.are_packed(table)
    times, positions = _read(table, axes, dated, decimal, order)

    tracks = _rows_of_tracks(table, times)
    names.warn_of_spellings(table, list(tracks))
    if isinstance(home, Mapping):
        home = {str(name): place for name, place in home.items()}
        if missing := [name for name in tracks if name not in home]:
            raise ValueError(f"home has no entry for the track {missing[0]!r}")
    # The rest is read, and takes memory.
    table.cells = {r: table.cells[r] for r in ("time", "zone") if r in table.cells}
    if "y" in axes:
        one_home = home is not None and not isinstance(home, Mapping)
        units.check_not_degrees(table, positions, list(tracks.values()), dated)
        units.check_one_zone(table, positions, list(tracks.values()), one_home)
    for name, rows in tracks.items():
        if "lon" in axes:
            rows = rows[~_failed(positions[rows])]
        rows = _one_at_a_time(table, rows, times, positions, drop_clashes)
        if len(rows):
            place = home[name] if isinstance(home, Mapping) else home
            origin = positions[rows[0]] if place is None else point(place, len(axes))
            move = _project if "lon" in axes else np.subtract
            moved = move(positions[rows], origin)
            if dated and "lon" in axes:
                names.warn_of_leaps(name, times[rows], moved)
            yield name, times[rows], moved, rows_of[name] - len(rows)


def _rows_of_tracks(table: Table, times: Floats) -> dict[str, Integers]:
    """Each track's rows in order of time, with the tracks in order of name."""
    number = {name: i for i, name in enumerate(dict.fromkeys(table.cells["id"]))}
    owners = np.fromiter((number[name] for name in table.cells["id"]), np.int64)
    ordered = np.lexsort((times, owners))
    names.check_not_row_numbers(table, owners[ordered], times[ordered])
    rows = np.split(ordered, np.flatnonzero(np.diff(owners[ordered])) + 1)
    return {name: rows[number[name]] for name in sorted(number, key=names.natural)}


def point(home: Any, dimensions: int) -> Floats:
    place = np.atleast_1d(_checks.reals(home, "home"))
    if place.shape != (dimensions,):
        raise ValueError(f"home must have {dimensions} coordinates, got {home!r}")
    return place


def _keep_fixes(table: Table, axes: list[str]) -> None:
    """Leave out the rows that are flagged, or lack a position, a time or a name."""
    table.keep(~np.any([table.blank(axis) for axis in axes], axis=0))
    flagged, vouched = np.zeros((2, len(table.lines)), dtype=bool)
    for role in [role for role in table.cells if role.startswith("flag ")]:
        name = columns.plain(table.headings[role])
        if name == "manuallymarkedvalid":
            vouched |= values.says(table, role, True)
        else:
            flagged |= values.says(table, role, name != "visible")
        del table.cells[role]
    table.keep(vouched | ~flagged)
    nameless = np.fromiter(map(names.is_missing, table.cells["id"]), bool)
    lost = table.blank("time") | nameless
    if lost.any():
        warnings.warn(
            f"Rows with a position but no time or no id were left out: {lost.sum():,}, "
            f"from {table.place(int(lost.argmax()))}.",
            stacklevel=4,
        )
        table.keep(~lost)
    if not len(table.lines):
        raise ValueError(
            "No fix was found. A fix is a row with a position, a time and, if there is "
            "such a column, an id. It must not be flagged as an outlier."
        )


def _read(
    table: Table, axes: list[str], dated: bool, decimal: str | None, order: str | None
) -> tuple[Floats, Floats]:
    if not dated and len(set(table.cells.get("date", ()))) > 1:
        what = "is no clock time. If it needs no date, say date=False."
        raise table.fault("time", 0, what)
    mark = decimal or values.decimal_mark(table, axes if dated else [*axes, "time"])
    times = (
        dates.seconds(table, order) if dated else values.numbers(table, "time", mark)
    )
    positions = np.column_stack([values.numbers(table, axis, mark) for axis in axes])
    if "lon" in axes:
        for axis, degrees, limit in zip(axes, positions.T, (360, 90), strict=False):
            if (beyond := abs(degrees) > limit).any():
                what = f"is beyond ±{limit}°. Name lengths with x= and y=."
                raise table.fault(axis, int(beyond.argmax()), what)
    return times, positions


def _failed(degrees: Floats) -> NDArray[np.bool_]:
    """A receiver with no fix may write 0, 0. We believe it only of a track nearby."""
    zero = ~degrees[:, :2].any(axis=1)
    return zero & (abs(degrees[~zero, :2]).max(axis=1).min(initial=np.inf) > 1)


def _one_at_a_time(
    table: Table, rows: Any, times: Floats, positions: Floats, drop_clashes: bool
) -> Any:
    """One track's sorted rows, without the repeats."""
    repeat = np.diff(times[rows], prepend=-np.inf) == 0
    later = np.flatnonzero(repeat)
    clashes = later[(positions[rows[later]] != positions[rows[later - 1]]).any(axis=1)]
    if len(clashes) and not drop_clashes:
        first, second = rows[clashes[0] - 1], rows[clashes[0]]
        raise table.fault(
            "time",
            second,
            f"is also the time of {table.place(first)}, in the same track but at "
            "another place. If they are two tracks, name the column that says so with "
            "id=. To leave out all such rows, say drop_clashes=True.",
        )
    return rows[~repeat & ~np.isin(times[rows], times[rows[clashes]])]


def _project(degrees: Floats, home: Floats) -> Floats:
    """Metres east and north of home, on the azimuthal equidistant map of a sphere.

    It keeps every distance from home, and knows nothing of the date line.
    """
    if abs(home[1]) > 90 or abs(home[0]) > 360:
        raise ValueError(f"home must be (longitude, latitude), got {home.tolist()}")
    lon, lat = np.radians(degrees[:, 0] - home[0]), np.radians(degrees[:, 1])
    home_lat = np.radians(home[1])
    # The fix as a unit vector, in the frame of someone who stands at home.
    turned = 2 * np.cos(lat) * np.sin(lon / 2) ** 2
    east = np.cos(lat) * np.sin(lon)
    north = np.sin(lat - home_lat) + np.sin(home_lat) * turned
    up = np.cos(lat - home_lat) - np.cos(home_lat) * turned
    distance = EARTH_RADIUS * np.arctan2(np.hypot(east, north), up)
    bearing = np.arctan2(east, north)
    heights = (degrees[:, 2:] - home[2:]).T
    return np.column_stack(
        [distance * np.sin(bearing), distance * np.cos(bearing), *heights]
    )
