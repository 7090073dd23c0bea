"""Tell from a table's headings which column holds what."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

# The usual headings, as ``plain`` spells them. A later group serves only if the
# earlier ones are absent: Movebank names the animal, and also the tag that it wore.
_USUAL = {
    "id": (
        "individuallocalidentifier",
        "id particle particleid track trackid trajectory animal animalid individual "
        "individualid walker name",
        "taglocalidentifier tag tagid",
    ),
    "time": ("timestamp time t frame datetime step",),
    "date": ("date day",),
    "study": ("studyname", "studyid", "study"),
    "zone": ("utmzone", "zone", "epsg", "crs"),
    "lon": ("locationlong longitude long lon lng",),
    "lat": ("locationlat latitude lat",),
    **{a: (f"{a} position{a} pos{a} {a}pos {a}position {a}m {a}um",) for a in "xyz"},
}
_USUAL["x"] += ("easting",)
_USUAL["y"] += ("northing",)
_KNOWN = set(" ".join(group for groups in _USUAL.values() for group in groups).split())
AXES = ("lon", "lat", "x", "y", "z")
_DEGREES = {*_USUAL["lon"][0].split(), *_USUAL["lat"][0].split()}


def plain(heading: str) -> str:
    """A heading without its case, punctuation or unit: "Pos. X (m)" is "posx"."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", heading.casefold())


def familiar(cells: Sequence[str], named: Mapping[str, Any]) -> int:
    """How many of these cells are headings that we know, or were given."""
    given = {plain(name) for name in named.values() if isinstance(name, str)}
    return len({plain(cell) for cell in cells} & (_KNOWN | given) - {""})


def is_trackmate(headings: Sequence[str]) -> bool:
    """In TrackMate's table of spots, ID numbers the rows, and TRACK_ID the tracks."""
    return {"ID", "TRACK_ID", "POSITION_X"} <= set(headings)


def listing(headings: Sequence[str]) -> str:
    return "The columns are " + ", ".join(repr(h) for h in headings if h)


def choose(headings: Sequence[str], named: Mapping[str, Any]) -> dict[str, str]:
    """The heading for each role. ``named`` holds those that the caller chose."""
    listed, chosen = listing(headings), {}
    if is_trackmate(headings):
        named = {"id": "TRACK_ID", **named}
    for role, name in named.items():
        if role not in _USUAL:
            raise TypeError(
                f"read has no {role}=. The columns to name are {', '.join(_USUAL)}."
            )
        if name is not False:
            alike = [h for h in headings if plain(h) == plain(str(name))]
            if str(name) not in headings and len(set(alike)) != 1:
                raise ValueError(f"{role}={name!r} is not a column. {listed}.")
            chosen[role] = str(name) if str(name) in headings else alike[0]

    lengths = [chosen[role] for role in "xy" if role in chosen]
    if len(lengths) == 2 and all(_says_degrees(heading) for heading in lengths):
        raise ValueError(
            f"x= and y= are for lengths, but {lengths[0]!r} and {lengths[1]!r} are "
            "degrees. Name them with lon= and lat=."
        )

    def find(role: str) -> None:
        if role in named:
            return
        free = [h for h in dict.fromkeys(headings) if h not in chosen.values()]
        for group in _USUAL[role]:
            found = [h for h in free if plain(h) in group.split()]
            if len(found) > 1:
                options = " or ".join(f"{role}={h!r}" for h in found)
                raise ValueError(f"Which column is the {role}? Say {options}.")
            if found:
                chosen[role] = found[0]
                return

    for role in ("id", "time", "date", "study"):
        find(role)
    if not chosen.keys() & {"x", "y"}:
        find("lon")
        find("lat")
    if not chosen.keys() & set(AXES):
        for role in "xyz":
            find(role)
    if "x" in chosen:
        find("zone")
    if "time" not in chosen and "date" in chosen:
        chosen["time"] = chosen.pop("date")

    axes = " ".join(role for role in AXES if role in chosen)
    if axes not in {"lon lat", "lon lat z", "x", "x y", "x y z", "x z"}:
        raise ValueError(
            "Which columns hold the position? Name them with x= (and y=, z=) for "
            f"lengths, or with lon= and lat= for degrees. {listed}."
        )
    if "time" not in chosen:
        raise ValueError(f"Which column is the time? Name it with time=. {listed}.")
    chosen |= {f"flag {h}": h for h in headings if _is_flag(plain(h))}
    spare = {h for h in headings if plain(h) and h not in chosen.values()}
    if "id" not in {*chosen, *named} and any(plain(h) not in _KNOWN for h in spare):
        raise ValueError(
            "Which column tells the tracks apart? Name it with id=, or say id=False "
            f"if the table is all one track. {listed}."
        )
    return chosen


def _says_degrees(heading: str) -> bool:
    """True of "Longitude", and not of "Longitude (m)"."""
    return re.sub(r"[\W_]|deg(rees)?", "", heading.casefold()) in _DEGREES


def _is_flag(name: str) -> bool:
    return name in {"visible", "manuallymarkedvalid"} or name.endswith("outlier")
