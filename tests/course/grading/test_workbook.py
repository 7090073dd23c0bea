"""A workbook comes back with the marks in it, and otherwise as it was."""

import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openpyxl.worksheet.formula import ArrayFormula

from btrw_course.sheets.workbook import worksheets


@pytest.fixture
def book(desk, course):
    desk.hand_in(
        {f"{name}.ipynb": course.work() for name in ("007", "=bo", "cy", "di")}
    )
    desk.enter("007,q3,5,4.5,", "'=bo,q3,5,1,", "cy,q3,5,2,", "di,q3,5,3,")
    book = Workbook()
    book.active.title = "Read me"
    book.active["A1"] = "=SUM(Marks!C4:C7)"
    marks = book.create_sheet("Marks")
    for row in (
        ["Physics 2"],
        [],
        ["Name", "Quiz", "tiny", "Sum"],
        ["007", 3, None, "=B4+C4"],
        ["=bo", 4, "-", "=B5+C5"],
        ["cy", 5, "=B6"],
        ["di"],
    ):
        marks.append(row)
    marks["A5"].data_type = "s"
    marks["C5"].font = Font(bold=True)
    marks.merge_cells("A1:D1")
    chart = BarChart()
    chart.add_data(Reference(marks, 3, 4, 3, 7))
    marks.add_chart(chart)
    return book


def cells(path):
    return {
        (sheet.title, cell.coordinate): (cell.value, cell.data_type, cell.font.b)
        for sheet in load_workbook(path)
        for row in sheet.iter_rows()
        for cell in row
    }


def test_only_the_marks_change(desk, book):
    before, after = desk.folder / "class.xlsx", desk.out / "import.xlsx"
    book.save(before)
    desk.grade(*desk.sheet("Name,Grade\ncy,\n"))
    desk.grade("--roster", before)
    assert cells(after) == cells(before) | {
        ("Marks", "C4"): (11.5, "n", False),
        ("Marks", "C5"): (8, "n", True),
        ("Marks", "C7"): (10, "n", False),
    }
    assert "cy [a formula" in desk.said and not (desk.out / "import.csv").exists()
    old, new = zipfile.ZipFile(before), zipfile.ZipFile(after)
    assert new.namelist() == old.namelist()
    changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed <= {
        "xl/workbook.xml",
        *(f"xl/worksheets/sheet{n}.xml" for n in "12"),
    }


def test_of_two_worksheets_one_must_be_meant(desk, book):
    path = desk.folder / "class.xlsx"
    other = book.create_sheet("Attendance", 0)
    for row in (["Name", "Grade"], ["007"], ["di"]):
        other.append(row)
    book.save(path)
    desk.grade("--roster", path)
    assert load_workbook(desk.out / "import.xlsx")["Marks"]["C7"].value == 10
    other["B1"] = book["Marks"]["C3"] = "Mark"
    book.save(path)
    assert '--worksheet with one of "Attendance", "Marks"' in desk.refused(
        "--roster", path
    )
    desk.grade("--roster", path, "--worksheet", "attendance")
    assert load_workbook(desk.out / "import.xlsx")["Attendance"]["B3"].value == 10
    desk.grade("--worksheet", "Marks")  # The other's column is no guide to this one's.
    assert load_workbook(desk.out / "import.xlsx")["Marks"]["C7"].value == 10


def test_an_array_formula_is_kept(desk, book):
    book["Marks"]["C4"] = ArrayFormula("C4:C5", "=B4:B5")
    book["Marks"]["C5"] = 4
    book.save(desk.folder / "class.xlsx")
    desk.grade("--roster", desk.folder / "class.xlsx")
    marks = load_workbook(desk.out / "import.xlsx")["Marks"]
    assert (marks["C4"].value.ref, marks["C5"].value) == ("C4:C5", 4)
    assert marks["C7"].value == 10 and "=bo [a formula" in desk.said


def test_a_format_in_the_last_row_costs_nothing(desk, book):
    path = desk.folder / "class.xlsx"
    book["Marks"].cell(1048576, 4).font = Font(bold=True)
    book.save(path)
    assert [len(sheet.rows) for sheet in worksheets(path.read_bytes())] == [1, 7]
    desk.grade("--roster", path)
    assert load_workbook(desk.out / "import.xlsx")["Marks"]["C7"].value == 10
