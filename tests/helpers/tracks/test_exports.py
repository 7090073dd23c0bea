"""What other programs export is read rightly, or stops with the argument to give."""

import io
import re
import unicodedata
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from btrw_helpers import tracks

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CHAPTER = Path(__file__).parents[3] / "book" / "10-tracks.ipynb"
# A thousandth of a degree of latitude, in metres.
NORTH = 6_371_008.8 * np.pi / 180_000


def distances(found):
    return {t.name: np.linalg.norm(t.positions, axis=1).tolist() for t in found}


def utm(*fixes, headings="id,t,easting,northing,zone"):
    rows = [f"{name},{t},{x},6100000,{zone}" for t, (name, x, zone) in enumerate(fixes)]
    return "\n".join([headings, *rows])


@pytest.mark.parametrize(
    "zones",
    [("32N", "33N"), ("32", "33"), ("36M", "36N"), ("36N", "36S"), (32632, 32633)],
)
def test_a_change_of_zone_is_refused_by_name(read, zones):
    content = utm(("a", 690_000, zones[0]), ("a", 690_300, zones[1]))
    with pytest.raises(ValueError, match="{} and {}.*lon=.*zone=False".format(*zones)):
        read(content)
    assert distances(read(content, zone=False)) == {"a": [0, 300]}


@pytest.mark.parametrize("zones", [("32T", "32U"), ("32N", "32 n"), ("32N", "")])
def test_two_names_for_one_map_are_no_change(read, zones):
    content = utm(("a", 690_000, zones[0]), ("a", 690_300, zones[1]))
    assert distances(read(content)) == {"a": [0, 300]}


def test_animals_may_live_in_different_zones_unless_they_share_a_home(read):
    content = utm(("a", 690_000, 32), ("a", 690_300, 32), ("b", 310_000, 33))
    assert distances(read(content)) == {"a": [0, 300], "b": [0]}
    with pytest.raises(ValueError, match=r"share one home.*32 and 33"):
        read(content, home=(690_000, 6_100_000))


@pytest.mark.parametrize("last", ["note", "zone"])
def test_a_change_of_zone_shows_even_if_no_zone_is_given(read, last):
    fixes = [("a", x, "") for x in (690_000, 691_000, 309_500)]
    content = utm(*fixes, headings=f"id,t,x,y,{last}")
    with pytest.raises(ValueError, match=r"line 4, 'x' leaps by 381,500.*zone=False"):
        read(content)
    assert distances(read(content, zone=False)) == {"a": [0, 1000, 380_500]}


def test_the_zones_of_an_arena_are_no_maps(read):
    content = "id,t,x,y,zone\nrat,0,10,10,1\nrat,1,13,14,2"
    assert distances(read(content)) == {"rat": [0, 5]}


def gis(time="2025-03-01 08:0{}:00"):
    rows = [
        f"-3.2,{55.9 + step / 1000:.3f},{3 * bird + step},{bird},{time.format(step)}"
        for bird in range(2)
        for step in range(3)
    ]
    return "\n".join(["X,Y,id,bird,t", *rows]) + "\n"


@pytest.mark.parametrize("content", [gis(), gis("{}"), gis() + gis()])
def test_row_numbers_are_no_ids_and_degrees_are_no_lengths(read, content):
    with pytest.raises(ValueError, match=r"same 'id'.*id=.*'bird'"):
        read(content)
    with pytest.raises(ValueError, match=r"lon='X', lat='Y'.*x='X', y='Y'"):
        read(content, id="bird")
    for named, unit in (
        ({"lon": "X", "lat": "Y"}, NORTH),
        ({"x": "X", "y": "Y"}, 1e-3),
    ):
        found = distances(read(content, id="bird", **named))
        assert found == dict.fromkeys("01", pytest.approx([0, unit, 2 * unit]))


@pytest.mark.parametrize(
    "content",
    [
        "t,x (m),y (m)\n0,20.5,30\n1,20.55,30",
        "t,x_um,y_um\n0,20.5,30\n1,20.55,30",
        "frame,x,y\n0,20.5,30\n1,20.55,30",
        "t,x,y\n2025-01-01,0.5,0\n2025-01-02,0.55,0",
        "t,x,y\n2025-01-01,120.5,130\n2025-01-02,120.55,130",
    ],
)
def test_plain_lengths_raise_no_question(read, content):
    assert distances(read(content)) == {"track": pytest.approx([0, 0.05])}


def test_a_longitude_cannot_be_named_as_a_length(read):
    with pytest.raises(ValueError, match=r"degrees\. Name them with lon= and lat="):
        read("t,Longitude,Latitude\n0,1,2", x="Longitude", y="Latitude")


STUDIES = (
    "id,t,x,study-name\n7,0,0,Owls\n7,2,1,Owls\n7,1,500,Elk\n7,3,502,Elk\n8,0,0,Elk"
)


def test_two_studies_may_use_one_id(read):
    apart = {"7 (Elk)": [0, 2], "7 (Owls)": [0, 1], "8": [0]}
    assert distances(read(STUDIES)) == apart
    assert distances(tracks.read(pd.read_csv(io.StringIO(STUDIES)))) == apart
    assert distances(read(STUDIES.replace("study-name", "site"), study="site")) == apart
    assert distances(read(STUDIES, study=False)) == {"7": [0, 500, 1, 502], "8": [0]}


def test_two_animals_with_one_id_and_no_study_leap_too_fast(read):
    content = "id,time,lon,lat\n7,2025-01-01 10:00,5,50\n7,2025-01-0{} 11:00,5,40"
    with pytest.warns(UserWarning, match=r"'7' leaps 1,112 km.*id= or study="):
        read(content.format(1))
    # A bird can do it in a day.
    assert distances(read(content.format(2))) == {"7": pytest.approx([0, 1e4 * NORTH])}


@pytest.mark.parametrize(
    "names",
    [
        ("Leo", "leo"),
        ("Zoë", unicodedata.normalize("NFD", "Zoë")),
        ("bat 1", "bat1"),
        ("007", "7"),
    ],
)
def test_ids_that_look_alike_get_a_warning(read, names):
    rows = [f"{name},{t},{t}" for name in names for t in range(2)]
    with pytest.warns(UserWarning, match="look alike"):
        assert {t.name for t in read("\n".join(["id,t,x", *rows]))} == set(names)


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16-le", "utf-8-sig", "utf-16"])
def test_an_encoding_can_be_named(read, encoding):
    content = "id,t,x\nŻubr,0,0\nŻubr,1,1".encode(encoding)
    assert distances(read(content, encoding=encoding)) == {"Żubr": [0, 1]}


def test_a_guessed_encoding_is_owned_up_to_however_late_it_matters(read):
    content = "id,t,x\n" + "".join(f"a,{t},0\n" for t in range(2000)) + "Zoë,0,0"
    assert read(content)[0].name == "Zoë"
    with pytest.warns(UserWarning, match=r"windows-1252.*'Zoë'.*encoding="):
        assert read(content.encode("cp1252"))[0].name == "Zoë"


TRACKMATE = """\
LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME,MEAN_CH1
Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame,Mean intensity ch1
Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame,Mean ch1
,,,(quality),(micron),(micron),(micron),(sec),,(counts)
ID21,21,0,4.5,23.5,14.5,0.0,0.2,1,80
ID20,20,0,4.5,20.5,10.5,0.0,0.0,0,80
ID22,22,1,4.5,7.0,7.5,0.0,0.0,0,80
ID23,23,1,4.5,7.0,9.5,0.0,0.2,1,80
"""


@pytest.mark.parametrize("named", [{}, {"time": "POSITION_T"}, {"id": "Track ID"}])
def test_trackmate_has_four_rows_of_headings(read, named):
    frame = pd.read_csv(io.StringIO(TRACKMATE))
    for found in (read(TRACKMATE, **named), tracks.read(frame, **named)):
        assert distances(found) == {"0": [0, 5], "1": [0, 2]}
        assert [track.left_out for track in found] == [0, 0]


GPX = """\
<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>
<trkpt lat="47.000" lon="8.5"><ele>410</ele><time>2025-06-01T09:00:00Z</time></trkpt>
<trkpt lat="47.001" lon="8.5"><ele>415</ele><time>2025-06-01T09:01:00Z</time></trkpt>
</trkseg></trk></gpx>
"""
DEEPLABCUT = """\
scorer,net,net,net,net,net,net
bodyparts,nose,nose,nose,tail,tail,tail
coords,x,y,likelihood,x,y,likelihood
0,10.5,20.5,0.99,1,1,0.99
1,300.0,2.0,0.01,2,1,0.99
2,13.5,24.5,0.98,3,1,0.99
"""


@pytest.mark.parametrize(
    ("name", "content", "right"),
    [("walk.gpx", GPX, [0, NORTH]), ("mouse.csv", DEEPLABCUT, [0, 5])],
)
def test_other_formats_are_sent_to_a_recipe_that_works(
    tmp_path, monkeypatch, name, content, right
):
    monkeypatch.chdir(tmp_path)
    Path(name).write_text(content)
    with pytest.raises(ValueError, match=r"DataFrame.*'Your own tracks'"):
        tracks.read(name)
    text = "\n".join(cell.source for cell in nbformat.read(CHAPTER, 4).cells)
    section = text.partition("### Your own tracks")[2]
    (recipe,) = (
        c for c in re.findall(r"```python\n(.*?)```", section, re.S) if name in c
    )
    names = {"tracks": tracks}
    exec(recipe, names)
    assert distances(names["animals"]) == {"track": pytest.approx(right)}


def test_a_frame_with_rows_of_headings_is_refused():
    with pytest.raises(ValueError, match="several rows of headings"):
        tracks.read(pd.read_csv(io.StringIO(DEEPLABCUT), header=[1, 2]))
