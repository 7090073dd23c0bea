"""The platform's grade sheet goes back with one column filled in, and no more."""

import zipfile

import pytest

from btrw_course.reporting.roster import Roster, RosterOptions
from btrw_course.reporting.store import Person
from btrw_helpers.cli import main

PEOPLE = {
    "zoe": Person("Moodle 101", ["101", "zb7"], "Zoë Brandt"),
    "bo": Person("Moodle 102", ["102", "bm2"], "Bo Marsh"),
    "stranger": Person("Moodle 999", ["999"], "No One"),
}
# Each sheet, with <…> where a total must go, and its encoding.
SHEETS = {
    "moodle": (
        '\ufeffIdentifier,"Full name",Status,Grade,"Maximum grade","Last modified"\n'
        '"Participant 101","Zoë Brandt",Submitted,<7.5>,12.00,"Monday, 5 October"\n'
        '"Participant 102","Bo Marsh",Submitted,<12>,12.00,-\n'
        '"Participant 103","Cy Fenn","No submission",,12.00,-\n',
        "utf-8",
    ),
    "german moodle, from excel": (
        "ID;Vollständiger Name;Bewertung;Bestwertung;Zuletzt geändert\r\n"
        "Teilnehmer/in102;Bo Marsh;<12>;12,00;-\r\n"
        "Teilnehmer/in103;Cy Fenn;;12,00;-\r\n"
        "Teilnehmer/in101;Zoë Brandt;<7,5>;12,00;-",
        "cp1252",
    ),
    "canvas": (
        "Student,ID,SIS Login ID,Section,Quiz (55),Tiny (56),Current Score\r\n"
        "    Points Possible,,,,102.00,12.00,(read only)\r\n"
        '"Brandt, Zoë",101,x1,A,102.00,<7.5>,80\r\n'
        '"Marsh, Bo",102,x2,A,3.00,<12>,70\r\n'
        '"Fenn, Cy",103,x3,A,,,\r\n',
        "utf-8",
    ),
    "blackboard": (
        '\ufeff"Last Name"\t"First Name"\t"Username"\t"HW [Total Pts: 12] |81"\r\n'
        '"Brandt"\t"Zoë"\t"zb7"\t"<7.5>"\r\n"Marsh"\t"Bo"\t"bm2"\t"<12>"\r\n'
        '"Fenn"\t"Cy"\t"cf3"\t""\r\n',
        "utf-16-le",
    ),
    "brightspace, by name": (
        "OrgDefinedId,Last Name,First Name,HW Points Grade,End-of-Line Indicator\r\n"
        "#0071,Brandt,Zoë,<7.5>,#\r\n#0072,Marsh,Bo,<12>,#\r\n#0073,Fenn,Cy,,#\r\n",
        "utf-8",
    ),
    "a title, and short rows": (
        "Week 2\n\nName,Number,Mark\n"
        "Zoë Brandt,101<,7.5>\nBo,102,<12>\nCy Fenn,103\n\n",
        "utf-8",
    ),
}


def blank(text):
    return "".join(part.rpartition(">")[2] for part in text.split("<"))


def read(folder, text, encoding="utf-8", people=PEOPLE, **options):
    (folder / "sheet.csv").write_bytes(text.encode(encoding))
    return Roster(RosterOptions(folder / "sheet.csv", **options), "tiny", people)


@pytest.mark.parametrize("name", SHEETS)
def test_only_the_totals_change(tmp_path, name):
    text, encoding = SHEETS[name]
    roster = read(tmp_path, blank(text), encoding)
    filled = roster.filled({"zoe": "7.5", "bo": "12", "stranger": "1"})
    assert filled == text.replace("<", "").replace(">", "").encode(encoding)
    (missing,) = roster.missing()
    assert "Fenn" in missing


@pytest.mark.parametrize(
    ("text", "asked", "answer"),
    [
        ("ID,A (1),B (2)\n101,,\n", '--grade-column with one of "A (1)", "B (2)"', "B"),
        ("ID,Last week (1)\n101,9\n", "--grade-column", "Last week"),
        ("A,B,Grade\n101,102,\n102,101,\n", '--id-column with one of "A", "B"', "A"),
        ("Name,Grade\nSomeone Else,\n", "no column names the export's students", None),
        ("PK\x03\x04", "is a workbook", None),
        ("", "no row of headings", None),
    ],
)
def test_a_doubt_asks_for_an_option(tmp_path, text, asked, answer):
    with pytest.raises(ValueError) as refusal:
        read(tmp_path, text)
    assert asked in str(refusal.value)
    if answer:
        option = "grade_column" if "grade" in asked else "id_column"
        filled = read(tmp_path, text, **{option: answer}).filled({"zoe": "5"})
        assert filled.split(b"\n")[1].endswith(b",5")


def test_namesakes_are_not_guessed_at(tmp_path):
    roster = read(tmp_path, "Name,Grade\nBo Marsh,\nBo Marsh,\nZoë Brandt,\n")
    assert list(roster.rows) == ["zoe"]


def test_a_number_that_agrees_by_chance_gives_nobody_a_mark(tmp_path):
    team = {"red": Person("Moodle 7", ["7"], "Team Red")}
    text = "ID,Group,Grade\nParticipant 7,Team Blue,\nParticipant 8,Team Red,\n"
    assert read(tmp_path, text, people=team, id_column="ID").rows == {}
    text = "No,Name,Grade\n1,Zoë Brandt,\n101,Bo Marsh,\n3,No One,\n"
    assert read(tmp_path, text).rows == {"zoe": 0, "bo": 1, "stranger": 2}


def test_from_an_export_to_what_the_platform_takes_back(course, tmp_path, capsys):
    files = {
        "in/leeann_LATE_4101_900001_tiny.ipynb": course.work(),
        "in/libo_4102_900002_tiny.pdf": b"%PDF",
        "in/new_4109_900003_tiny.pdf": b"%PDF",
        "sheet.csv": b"Student,ID,tiny (5)\nPoints Possible,,10\n"
        b"Ann,4101,\nBo,4102,\nCy,4103,\n",
    }
    course.hand_in(tmp_path, files)
    out = tmp_path / "out"
    command = course.command(tmp_path / "in", out, "--roster", tmp_path / "sheet.csv")
    assert main(command) == 0
    assert (out / "import.csv").read_bytes() == files["sheet.csv"]  # q3 awaits its mark
    (out / "marks.csv").write_text("student,question,mark\nleeann (4101),q3,4.5\n")
    capsys.readouterr()
    assert main(command) == 0
    assert (out / "import.csv").read_bytes() == files["sheet.csv"].replace(
        b"4101,", b"4101,11.5"
    )
    said = capsys.readouterr().out
    for line in (
        "no work): Cy 4103.",
        "sheet): new (4109).",
        "Late: leeann",
        "out of 10",
    ):
        assert line in said
    report = (out / "roster-report.csv").read_text("utf-8-sig")
    assert "leeann (4101),late,leeann_LATE_4101_900001_tiny.ipynb" in report
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        assert b"11.5" in archive.read("leeann_LATE_4101_900001_feedback.html")
        assert len(archive.namelist()) == 3


def test_a_date_in_the_name_is_held_against_the_deadline(course, tmp_path, capsys):
    ann, bo = "1-7 - Ann Lee - Oct 8, 2026 530 PM/", "2-7 - Bo Li - Oct 8, 2026 930 AM/"
    files = {f"in/{folder}a.pdf": b"%PDF" for folder in (ann, bo)}
    course.hand_in(tmp_path, files | {"s.csv": b"Name,Grade\nAnn Lee,\nBo Li,\n"})
    options = ("--roster", tmp_path / "s.csv", "--due", "2026-10-08 17:00")
    course.grade(tmp_path / "in", tmp_path / "out", *options)
    assert "Late: Ann Lee (1)." in capsys.readouterr().out
    names = zipfile.ZipFile(tmp_path / "out/feedback.zip").namelist()
    assert names == [f"{ann}feedback.html", f"{bo}feedback.html"]
