"""A table gives the same tracks however it was saved, or says what it needs."""

import math
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from btrw_helpers import tracks
from btrw_helpers._engines.tracks import table

START = datetime(2024, 1, 31, 23, 59, tzinfo=UTC)
# Two animals. The first misses a fix, and both pass midnight and the month's end.
FIXES = [
    ("bat 2", 0, 1200.5, -3.25),
    ("bat 2", 30, 1201.5, -3.0),
    ("bat 2", 60, 1199.0, -1.25),
    ("bat 2", 120, 990.25, 0.75),
    ("bat 10", 30, 0.5, 0.5),
    ("bat 10", 90, 1.5, 2.5),
]


def rows(separator=",", date="%Y-%m-%d %H:%M:%S", number=str):
    return [
        separator.join(
            [name, f"{START + timedelta(0, s):{date}}", number(x), number(y)]
        )
        for name, s, x, y in FIXES
    ]


def text(lines=None, headings="id,time,x,y"):
    return "\n".join([headings, *(rows() if lines is None else lines)]) + "\n"


def german(x):
    return f"{x:,}".translate(str.maketrans(".,", ",."))


def assert_right(found):
    first, second = found
    assert (first.name, second.name) == ("bat 2", "bat 10")
    assert (first.times - START.timestamp()).tolist() == [0, 30, 60, 120]
    assert first.positions.tolist() == [[0, 0], [1, 0.25], [-1.5, 2], [-210.25, 4]]
    assert first.gaps.tolist() == [False, False, True]
    assert second.positions.tolist() == [[0, 0], [1, 2]]


SAVED = {
    "clean": text(),
    "unsorted": text([rows()[i] for i in (5, 3, 0, 4, 2, 1)]),
    "joined to itself": text() + text(),
    "blanks": text(["", *rows(), ",,,", "bat 2,2024-02-01 00:00:30,NA,", "The end"]),
    "title": "Bats: id, time and x y\n\n# id,time,x,y as below\n" + text(),
    "commented headings": "# " + text(),
    "units": text(headings="Track ID,Time (UTC),X [m],Y [m]"),
    "tabs": text(rows("\t"), "id\ttime\tx\ty"),
    "semicolons": "sep=;\n" + text(rows(";", number=german), "id;time;x;y"),
    "quoted commas": text(rows(number=lambda x: f'"{german(x)}"')),
    "thousands": text(rows(number=lambda x: f'"{x:,}"')),
    "windows": text().replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": text().replace("\n", "\r"),
    "utf-16": text().encode("utf-16"),
    "cp1252": text(headings="id,time,x (µm),y (µm)").encode("cp1252"),
    "a row of units": text(["name,UTC,m,m", *rows()]),
    "two columns": text(rows(date="%d.%m.%Y,%H:%M:%S"), "id,Date,Time,x,y"),
    **{
        date: text(rows(date=date))
        for date in (
            "%Y-%m-%dT%H:%M:%S.000Z",
            "%d/%m/%Y %H:%M:%S",
            "%m/%d/%Y %I:%M:%S %p",
            '"%A, %B %d, %Y %H:%M:%S"',
            "%d-%b-%y %H:%M:%S",
            "%Y%m%d%H%M%S",
            "%a %b %d %H:%M:%S UTC %Y",
        )
    },
}


@pytest.mark.parametrize("how", SAVED)
def test_the_same_tracks_however_saved(read, how):
    assert_right(read(SAVED[how]))


def test_a_change_of_zone_is_no_gap(read):
    times = ["01:30:00+01:00", "03:00:00+02:00", "03:30:00+0200", "21:30:00-04:30"]
    days = [31, 31, 31, 30]
    lines = [f"2024-03-{d} {t},1" for d, t in zip(days, times, strict=True)]
    assert np.diff(read(text(lines, "time,x"))[0].times).tolist() == [1800] * 3


def test_trackpy_writes_y_first_and_the_frame_twice(read):
    lines = ["0,5,1,9,0,3.0", "1,7,2,9,1,3", "3,8,4,9,3,3", "4,8,4,9,4,3"]
    (track,) = read(text(lines, "frame,y,x,mass,frame,particle"))
    assert track.positions.tolist() == [[0, 0], [1, 2], [3, 3], [3, 3]]
    assert (track.name, track.gaps.tolist()) == ("3", [False, True, False])


@pytest.mark.parametrize("d", [1, 2, 3])
def test_what_numpy_saves(tmp_path, d):
    data = np.column_stack([np.arange(5), np.random.default_rng(d).normal(size=(5, d))])
    np.savetxt(tmp_path / "a.txt", data, header=" ".join("txyz"[: d + 1]))
    (track,) = tracks.read(tmp_path / "a.txt")
    assert np.array_equal(track.positions, data[:, 1:] - data[0, 1:])


MOVEBANK = text(
    [
        "true,2024-01-01 00:00:00.000,179.9,60,,7,Nat",
        "false,2024-01-01 01:00:00.000,10,10,,7,Nat",
        "true,2024-01-01 02:00:00.000,10,10,true,7,Nat",
        "true,2024-01-01 03:00:00.000,,,,7,Nat",
        "true,2024-01-01 04:00:00.000,0,0,,7,Nat",
        "true,2024-01-01 05:00:00.000,-179.9,60,,8,Nat",
        "true,2024-01-01 06:00:00.000,-100,-20,,8,Nat",
    ],
    "visible,timestamp,location-long,location-lat,manually-marked-outlier,"
    "tag-local-identifier,individual-local-identifier",
)


def haversine(a, b):
    (lon1, lat1), (lon2, lat2) = np.radians([a, b])
    h = math.sin((lat2 - lat1) / 2) ** 2
    h += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6_371_008.8 * math.asin(h**0.5)


@pytest.mark.parametrize("home", [None, (170, 89.5), {"Nat": (-100, -20)}])
@pytest.mark.filterwarnings("ignore:The track .* leaps")
def test_degrees_become_distances_from_home_across_the_date_line(read, home):
    (track,) = read(MOVEBANK, home=home)
    places = [(179.9, 60), (-179.9, 60), (-100, -20)]
    origin = home["Nat"] if isinstance(home, dict) else home or places[0]
    distances = [haversine(origin, place) for place in places]
    assert np.hypot(*track.positions.T) == pytest.approx(distances, rel=1e-9)
    assert (track.name, track.left_out) == ("Nat", 4)


@pytest.mark.filterwarnings("ignore:The track .* leaps")
def test_east_is_east_and_the_gaps_are_reported(read):
    (track,) = read(MOVEBANK, gap=3600)
    assert track.positions[1] == pytest.approx([11_120, 17], abs=1)
    assert "gaps: 1, rows left out: 4" in repr(track)


class Frame:
    """As much of a DataFrame as ``read`` may rely on."""

    def __init__(self, **columns):
        self._columns, self.columns = columns, list(columns)

    def __getitem__(self, name):
        return self._columns[name]


@pytest.mark.parametrize("kind", [dict, Frame])
def test_a_frame_needs_no_pandas(kind):
    names, seconds, x, y = zip(*FIXES, ("bat 2", 90, np.nan, 1), strict=True)
    times = np.datetime64("2024-01-31T23:59", "ns") + np.array(seconds, "m8[s]")
    assert_right(tracks.read(kind(id=np.array(names, object), time=times, x=x, y=y)))


@pytest.mark.parametrize(
    ("content", "doubt", "answer", "times", "x"),
    [
        ("t,x\n01/02/2024,0\n01/03/2024,1", "dates='mdy'", {"dates": "mdy"}, 86400, 1),
        ("t,x\n01/02/24,0\n02/02/24,1", "dates='dmy'", {"dates": "dmy"}, 86400, 1),
        ("t;x\n0;987\n1;1.012", "Line 3.*decimal=", {"decimal": ","}, 1, 25),
        ('t,x\n0,987\n1,"1,012"', "Line 3.*decimal=", {"decimal": "."}, 1, 25),
        ("frame,t,x\n0,0,0\n1,5,1", "time='frame' or time='t'", {"time": "t"}, 5, 1),
        ("bird,t,x\na,0,0\na,1,1\nb,2,9", "id=.*'bird'", {"id": "Bird"}, 1, 1),
        ("t,x,speed\n0,0,3\n1,1,4", "id=False", {"id": False}, 1, 1),
        ("t,E\n0,0\n1,1", "x=.*'E'", {"x": "E"}, 1, 1),
        ("t,x\n0,0\n1,5\n1,6\n2,1", "Line 4.*line 3", {"drop_clashes": True}, 2, 1),
        (
            "on,t,x\n2024-01-01,23:00,0\n2024-01-02,01:00,1",
            "id=",
            {"date": "on"},
            7200,
            1,
        ),
    ],
)
def test_a_doubt_names_what_settles_it(read, content, doubt, answer, times, x):
    with pytest.raises(ValueError, match=doubt):
        read(content)
    track = read(content, **answer)[0]
    assert np.diff(track.times).tolist() == [times]
    assert track.positions.tolist() == [[0], [x]]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no headings"),
        ("t,x\n", {}, "No fix was found. A fix is a row with"),
        ("t,x\n0,1\n1,about 2", {}, "Line 3, column 'x': 'about 2'"),
        ("t,x\n0,inf", {}, "not a number"),
        ("t,x\n0,1,5", {}, "Line 2 has 3 cells"),
        ('t,x\n0,"1\n1,2\n', {}, "Line 2 has a stray quot"),
        ("t,x\n23:00,1\n01:00,2", {}, "has no date"),
        ("t,x\n24:01.0,1", {}, "not a date"),
        ("t,x\n13/01/2024,1\n01/13/2024,2", {}, "Line 3.*not a date"),
        ("t,x\n2024-01-01 01:00Z,1\n2024-01-01 02:00,2", {}, "no time zone"),
        ("t,x,x\n0,1,2", {}, "Two columns"),
        ("t,x,outlier\n0,1,maybe", {}, "true, false or blank"),
        ("t,lon,lat\n0,10,4000", {}, "beyond ±90"),
        ("t,x\n0,1", {"time": "when"}, "'when' is not a column"),
        ("t,x\n0,1", {"home": (1, 2)}, "home must have 1"),
        ("t,x\n0,1", {"gap": 0}, "gap must be positive"),
        ("t,x\n0,é".encode("cp1252"), {"encoding": "utf-8"}, "in utf-8.*encoding="),
        ("t,x\n0,1".encode("utf-16-le"), {}, "encoding="),
        ("t,x\n0,1", {"encoding": "Polish"}, "encoding must be a name.*'Polish'"),
        (b"PK\x03\x04\x14\0\0\0", {}, "save a workbook as CSV"),
    ],
)
def test_bad_input_names_its_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_a_fix_that_belongs_to_nobody_is_not_lost_in_silence(read):
    with pytest.warns(UserWarning, match="1, from line 8"):
        assert_right(read(text([*rows(), ",2024-02-01 00:00:30,1,1"])))


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_BYTES"])
def test_a_large_file_is_refused_unless_forced(read, monkeypatch, limit):
    monkeypatch.setattr(table, limit, 100)
    long = text([f"{t},1" for t in range(1200)], "t,x")
    with pytest.raises(ValueError, match=r"more than 100 .*force=True"):
        read(long)
    assert read(long, force=True)[0].times.tolist() == list(range(1200))


def test_the_buffalo_is_sorted_and_carries_its_licence():
    (track,) = tracks.read(tracks.BUFFALO)
    lines = sorted(tracks.BUFFALO.read_text().splitlines()[1:])
    places = np.array([line.split(",")[2:] for line in lines], dtype=float)
    assert np.array_equal(track.positions, places - places[0])
    assert "Scott Forrest" in tracks.BUFFALO.with_name("LICENSE-buffalo").read_text()
