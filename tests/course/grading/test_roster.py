"""The marks land in the right cells of a grade sheet, or the sheet is refused."""

import csv
import io
import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from btrw_course.sheets.delimited import readings
from btrw_course.sheets.roster import Choices, SheetFile
from btrw_course.state.values import Person

PEOPLE = {
    "zoe": Person("Moodle 101", ["101", "zb7"], "Zoë Brandt"),
    "bo": Person("Moodle 102", ["102", "bm2"], "Bo Marsh"),
    "stranger": Person("Moodle 999", ["999"], "No One"),
}
TOTALS = {"zoe": "7.5", "bo": "12", "stranger": "1"}
# Each sheet has <…> where a total must go, and {…} round what must not come back.
SHEETS = {
    "moodle": (
        'Identifier,"Full name",Status,Grade,"Maximum grade","Last modified"\n'
        '"Participant 103","Cy Fenn","No submission",3.00,12.00,"Monday, 5 October"\n'
        '"Participant 101","Zoë Brandt",Submitted,<7.5>,12.00,-\n'
        '"Participant 102","Bo Marsh",Submitted,<12>,12.00,-\n'
    ),
    "german moodle, from excel": (
        "ID;Vollständiger Name;Bewertung;Bestwertung;Zuletzt geändert\n"
        "Teilnehmer/in102;Bo Marsh;<12>;12,00;-\n"
        "Teilnehmer/in103;Cy Fenn;;12,00;-\n"
        "Teilnehmer/in101;Zoë Brandt;<7,5>;12,00;-"
    ),
    "moodle's gradebook": (
        "First name,Last name,Assignment: tiny (Real),Assignment: other (Real)\n"
        "Cy,Fenn,-,-\nZoë,Brandt,{-}<7.5>,-\nBo,Marsh,{-}<12>,-\n"
    ),
    "canvas": (
        "Student,ID,SIS Login ID,Section{,Quiz (55)},Tiny (56){,Current Score}\n"
        ",,,{,},Manual Posting{,}\n"
        "    Points Possible,,,{,102.00},12.00{,(read only)}\n"
        '"Brandt, Zoë",101,x1,A{,102.00},{N/A}<7.5>{,80}\n'
        '"Marsh, Bo",102,x2,A{,3.00},EX{,70}\n'
        '"Fenn, Cy",103,x3,A{,},{,}\n"Student, Test",109,x9,A{,},{,}\n'
    ),
    "blackboard": (
        '"Last Name"\t"First Name"\t"Username"\t"HW [Total Pts: 12] |81"\n'
        '"Brandt"\t"Zoë"\t"zb7"\t"<7.5>"\n"Marsh"\t"Bo"\t"bm2"\t"<12>"\n'
        '"Fenn"\t"Cy"\t"cf3"\t""\n'
    ),
    "needs grading": (
        '"Last Name","Username","tiny [Total Pts: 12 Score] |711"'
        '{,"other [Total Pts: 12 Score] |712"}\n'
        '"Brandt","zb7","{Needs Grading}<7.5>"{,""}\n"Fenn","cf3",""{,""}\n'
    ),
    "brightspace, by name": (
        "OrgDefinedId,Last Name,First Name,HW Points Grade,End-of-Line Indicator\n"
        "#0071,Brandt,Zoë,<7.5>,#\n#0072,Marsh,Bo,<12>,#\n#0073,Fenn,Cy,,#\n"
    ),
    "gradescope": (
        "SID,Name,tiny,tiny - Max Points,tiny - Lateness (H:M:S)\n"
        "101,Zoë Brandt,<7.5>,100.0,00:00:00\n103,Cy Fenn,,100.0,00:00:00\n"
    ),
    "a title, and short rows": (
        "Week 2\n\nName,Number,Mark\nZoë Brandt,101<,7.5>\nBo,102,<12>\nCy Fenn,103\n\n"
    ),
    "the assignment's name in a title": (
        "Assignment:,tiny,Autumn\nName,Week 0,Grade\n"
        "Zoë Brandt,,<7.5>\nBo Marsh,,<12>\nCy Fenn,,\n"
    ),
    "a wide legend, and commas in the names": (
        "sep=;\nKey;A: absent;B: ill;C: late;D: gone\n\nName;Room;Grade\n"
        "Fenn, Cy;;\nBrandt, Zoë;;<7,5>\nMarsh, Bo;;<12>\n"
    ),
    "a word": "Name,tiny,Grade\nZoë Brandt,<7.5>,\nBo Marsh,ill,\nCy Fenn,,\n",
}
SAVED = [("utf-8", "", "\n"), ("utf-8", "\ufeff", "\r\n"), ("cp1252", "", "\r\n")]
SAVED += [("utf-16-le", "\ufeff", "\r\n"), ("utf-8", "", "\r")]


def read(folder, text, encoding="utf-8", people=PEOPLE, **choices):
    (folder / "sheet.csv").write_bytes(text.encode(encoding))
    return SheetFile.at(folder / "sheet.csv").roster("tiny", people, Choices(**choices))


@pytest.mark.parametrize("name", SHEETS)
def test_only_the_totals_change(tmp_path, name):
    for encoding, opening, ending in SAVED:
        text = opening + SHEETS[name].replace("\n", ending)
        roster = read(tmp_path, re.sub("<.*?>|[{}]", "", text), encoding)
        assert roster.filled(TOTALS).decode(encoding) == re.sub("{.*?}|[<>]", "", text)
        (missing,) = roster.missing()
        assert "Fenn" in missing


def offered(refusal):
    flag, choices = re.search(r"pass --(\S+) with one of (.*)", str(refusal)).groups()
    return flag.replace("-", "_"), re.findall('"(.*?)"', choices)


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("ID,A (1),B (2),Room\n101,,<5>,Hall\n", ["A (1)", "B (2)"]),
        ("ID,Grade\n101,{9}<5>\n", ["Grade"]),
        ("ID,Quiz (7)\n101,<5>\n", ["Quiz (7)"]),
        ("ID,Note,tiny - Max Points\n101,<5>,9\n", ["Note", "tiny - Max Points"]),
        ("ID,tiny,tiny\n101,,<5>\n", ["column B", "column C"]),
        ("101,,<5>\n", ["column B", "column C"]),
        ("Devoir,tiny,Automne\nÉlève,Semaine,Note\n101,,<5>\n", ["Semaine", "Note"]),
        ("C0;C1;C2;C3;C4\n\nCode;Type;Note;Bareme\n101;N;<5>;\n", ["Note", "Bareme"]),
        ("A,B,Grade\n101,102,<5>\n102,101,\n", ["A", "B"]),
    ],
)
def test_a_doubt_lists_the_candidates_and_the_flag_works(tmp_path, text, choices):
    before, after = re.sub("<.*?>|[{}]", "", text), re.sub("{.*?}|[<>]", "", text)
    with pytest.raises(ValueError) as refusal:
        read(tmp_path, before)
    flag, listed = offered(refusal.value)
    assert listed == choices
    filled = [read(tmp_path, before, **{flag: c}).filled({"zoe": "5"}) for c in choices]
    assert filled.count(after.encode()) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Grade\nSomeone Else,\n", "no column names the export's students"),
        ("", "no column names the export's students"),
        ("PK\x03\x04", "a workbook that cannot be read"),
        ("ID\n101\n", "no column for the marks"),
        ("ID,tiny,Quiz\n101,,\n\nID,Quiz,tiny\n102,,\n", "row 4 begins a second table"),
    ],
)
def test_what_no_flag_can_mend_is_named(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, text)


def test_namesakes_are_not_guessed_at(tmp_path):
    roster = read(tmp_path, "Name,Grade\nBo Marsh,\nBo Marsh,\nZoë Brandt,\n")
    assert list(roster.rows) == ["zoe"]


def test_a_number_that_agrees_by_chance_gives_nobody_a_mark(tmp_path):
    text = "No,Name,Grade\n1,Zoë Brandt,\n101,Bo Marsh,\n3,No One,\n"
    assert read(tmp_path, text).rows == {"zoe": 1, "bo": 2, "stranger": 3}


def test_an_id_in_a_folders_name_is_used(tmp_path):
    people = {"Quill, Ada(aq1)": Person(), "Marsh, Bo(bm2)": Person()}
    text = '"tiny","Points"\n""\n"Display ID","Last Name","grade"\n'
    roster = read(tmp_path, text + "bm2,Marsh,\naq1,Quill,\n", people=people)
    filled = roster.filled({"Quill, Ada(aq1)": "6"}).decode()
    assert filled == text + "bm2,Marsh,\naq1,Quill,6\n"


WORDS = st.sampled_from(
    ["", "", "tiny", "Grade", "Name", "Assignment:", "Autumn, 2026", "EX: excused", "7"]
)
OTHERS = ["Week 0", "Quiz (7)", "tiny - Max Points", "tiny resit (8)", "Comment", "3"]
MARKS = st.sampled_from(["", "", "-", "N/A", "Needs Grading", "4", "3.5", "EX", "ill"])


@st.composite
def sheets(draw):
    """Rows; the column for the marks; and the row of each student."""
    ours = draw(st.sampled_from(["tiny", "Tiny (56)", "Grade", "Note", "Punkte"]))
    key = draw(st.sampled_from(["Name", "ID", "Élève", "Código"]))
    others = draw(st.lists(st.sampled_from(OTHERS), max_size=4, unique=True))
    headings = draw(st.permutations([key, ours, *others]))
    legends = st.lists(st.lists(WORDS, max_size=9), max_size=3)
    # With "Name" over the names, a row just above the students would be the headings.
    between = [row for row in draw(legends)[:1] if "Name" not in row]
    rows, places = [*draw(legends), headings, *between], {}
    ids = {"zoe": "101", "bo": "102", "cy": "103"}
    names = {"zoe": "Brandt, Zoë", "bo": "Bo Marsh", "cy": "Cy Fenn"}
    called = draw(st.sampled_from([ids, names]))
    for student in draw(st.permutations(list(called))):
        places[student] = len(rows)
        rows.append([called[student] if h == key else draw(MARKS) for h in headings])
    return rows + draw(legends), headings.index(ours), places


@pytest.mark.slow
@settings(max_examples=400)
@given(sheet=sheets(), delimiter=st.sampled_from(",;\t"), saved=st.sampled_from(SAVED))
def test_the_marks_land_in_the_right_cells_or_nowhere(
    tmp_path_factory, sheet, delimiter, saved
):
    (rows, column, places), (encoding, opening, ending) = sheet, saved
    text, folder = io.StringIO(), tmp_path_factory.getbasetemp()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    expected = [list(row) for row in rows]
    for student, mark in {"zoe": "9", "bo": "12"}.items():
        if rows[places[student]][column] not in ("EX", "ill"):
            expected[places[student]][column] = mark

    assume(expected != rows)

    def outcomes(**choices):
        """The sheet that comes back; or, if it is refused, those of each advice."""
        try:
            roster = read(folder, opening + text.getvalue(), encoding, **choices)
        except ValueError as refusal:
            flag, listed = offered(refusal)
            assert flag not in choices
            return [out for c in listed for out in outcomes(**choices, **{flag: c})]
        data = roster.filled({"zoe": "9", "bo": "12"}).decode(encoding)[len(opening) :]
        return [list(csv.reader(io.StringIO(data, newline=""), delimiter=delimiter))]

    assert expected in outcomes()


@given(rows=st.lists(st.lists(st.text('a,;"\n '), min_size=2, max_size=4), max_size=4))
def test_the_reader_agrees_with_the_standard_librarys_writer(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    with path.open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    (table,) = (
        table for table in readings(path.read_bytes()) if table.delimiter == ","
    )
    assert table.rows == [[cell.strip() for cell in row] for row in rows]
    assert table.filled(0, {}) == path.read_bytes()
