"""Marks entered by hand, second runs, interrupts, and results from earlier releases."""

import json
import signal
import subprocess
import sys
import time

import psutil
import pytest

from btrw_helpers.cli import main

HEAD = "student,question,max,mark,comment\r\n"


@pytest.fixture
def stored(own_desk):
    """A class that format 1 graded: the course, the submissions and the results."""
    return own_desk.unpack("format-1.zip")


def marks(row):
    return [row[column] for column in ("q1", "q2", "q3", "total")]


def test_format_1_opens_whole(stored, quick, monkeypatch):
    monkeypatch.delattr(quick, "mark")  # so that nothing can be graded afresh
    before, entered = stored.course.grades(stored.out), stored.marks.read_bytes()
    for page in stored.out.glob("feedback/Zo*"):
        page.unlink()
    rows = stored.grade()
    assert {name: marks(row) for name, row in rows.items()} == {
        "007": ["1", "4", "awaiting marks", "5"],
        "'=1+1": ["", "", "", ""],
        "gone": ["3", "4", "5", "12"],
        "Zoë Müller": ["3", "4", "3.5", "10.5"],
    }
    assert rows == before
    assert stored.marks.read_bytes() == entered
    page = (stored.out / "feedback" / "Zoë Müller.html").read_text("utf-8")
    for text in ("Très bien", "return x + x", "printed 42", "data:image/png"):
        assert text in page


def test_a_format_1_submission_earns_the_same_marks_afresh(stored, tmp_path):
    rows = stored.course.grade(stored.work, tmp_path / "fresh")
    assert [row["total"] for row in rows.values()] == ["5", "", "7"]


@pytest.mark.parametrize("name", ["class.json", "students/007.json"])
def test_a_later_format_is_refused(stored, name):
    (stored.out / "state" / name).write_text(json.dumps({"format": 5}))
    assert "has format 5, and this btrw reads up to 4" in stored.refused()


def test_a_damaged_result_is_graded_again(stored):
    (stored.out / "state/students/007.json").write_text('{"form')
    assert stored.grade()["007"]["total"] == "5"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEAD + "Zoë Müller,q3,5,2.5,\r\n7,q3,5,0,\r\n", "utf-8-sig"),
        (HEAD + "Zoë Müller,q3,5,2.5,\r\n7,q3,5,0,\r\n", "cp1252"),
        (HEAD + "Zoë Müller,q3,5,2.5E+00,\r7,q3,5,0,\r", "utf-8"),
        ("sep=;\nStudent;Question;Mark\nZoë Müller;q3;2,5\n007;Q3;0\n;;\n", "utf-8"),
        (
            "Week 1\n\nmark\tstudent\tquestion\n2.50\tzoë müller \tq3\n0\t7\tq3",
            "utf-16",
        ),
    ],
)
def test_marks_as_a_spreadsheet_saves_them(stored, text, encoding):
    stored.marks.write_bytes(text.encode(encoding))
    for _ in range(2):
        rows = stored.grade()
        assert marks(rows["Zoë Müller"]) == ["3", "4", "2.5", "9.5"]
        assert marks(rows["007"]) == ["1", "4", "0", "5"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("007,q3,5,6,", "row 2: the mark '6' is not a number from 0 to 5"),
        ("007,q3,5,3-Apr,", "not a number"),
        ("007,q3,5,nan,", "not a number"),
        ("007,q3,5,2,5,", "too many cells"),
        ("Zoe Muller,q3,5,2,", "is it 'Zoë Müller'?"),
        ("007,q9,5,2,", "no question 'q9'"),
        ("gnoe,q3,5,2,", "is it 'gone'?"),
        ("007,q3,5,2,\n007,q3,5,3,", "row 3: 007 has a second entry"),
        ('007,q3,5,2,"good\ngone,q3,5,3,7"', "does not close it"),
    ],
)
def test_a_doubtful_mark_is_refused_by_row(stored, rows, cause):
    stored.marks.write_bytes((HEAD + rows).encode("cp1252"))
    assert cause in stored.refused()


def test_hand_marks_outlive_late_work_and_new_versions(stored):
    work = (stored.work / "Zoë Müller.ipynb").read_bytes().replace(b"x**2", b"9")
    stored.course.hand_in(stored.work, {"Zoë Müller.ipynb": work, "late.pdf": b"%PDF"})
    rows = stored.grade()
    assert marks(rows["Zoë Müller"]) == ["3", "1", "3.5", "7.5"]
    # Her answer to q3 is as it was.
    assert rows["Zoë Müller"]["notes"] == "attempt 2 of 2 counts"
    text = stored.marks.read_text("utf-8-sig")
    assert text.endswith("late,q3,5,,\n")
    text = text + "late,q1,,2,\n007,q1_b,,1.5,\n"
    stored.marks.write_text(text, "utf-8")
    rows = stored.grade()
    assert marks(rows["late"]) == ["2", "", "", ""]
    assert rows["007"]["q1"] == "2.5"
    assert "mark set by hand: q1_b" in rows["007"]["notes"]


def test_a_mended_test_is_run_again(stored):
    source = stored.course.source()
    source.write_text(source.read_text().replace("15838", "4"))
    rows = stored.grade()
    assert [rows[name]["q1"] for name in ("007", "Zoë Müller")] == ["3", "1"]
    assert rows["Zoë Müller"]["q3"] == "3.5"


def test_the_lecturers_edits_are_not_overwritten(stored):
    page, grades = stored.out / "feedback" / "007.html", stored.out / "grades.csv"
    page.write_bytes(page.read_bytes().replace(b"<hr>", b"See me."))
    assert "feedback page was edited" in stored.grade()["007"]["notes"]
    assert b"See me." in page.read_bytes()
    edited = grades.read_bytes().replace(b"awaiting marks,", b"4,")
    grades.write_bytes(edited)
    assert "marks go in marks.csv" in stored.refused()
    stored.grade("--force")
    assert (stored.out / "grades-edited-1.csv").read_bytes() == edited


@pytest.mark.parametrize("name", ["grades.csv", "marks.csv"])
def test_somebody_elses_file_is_not_overwritten(course, tmp_path, name):
    course.hand_in(tmp_path, {"in/a.pdf": b"%PDF", f"out/{name}": b"mine"})
    assert main(course.command(tmp_path / "in", tmp_path / "out")) == 1
    assert (tmp_path / "out" / name).read_bytes() == b"mine"


def test_one_folder_holds_one_assignment(stored, capsys):
    command = stored.course.command(stored.work, stored.out)
    assert main(["grade", "other", *command[2:]]) == 1
    assert "holds the grades for tiny" in capsys.readouterr().err


SIGN_IN = """\
import os, pathlib, time
folder = pathlib.Path({folder!r})
(folder / f"{name}.{{os.getpid()}}").touch()
while {waits} and not (folder / "go").exists():
    time.sleep(0.1)
"""


@pytest.mark.parametrize(
    "stop", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.slow)]
)
@pytest.mark.slow
def test_a_run_keeps_others_out_and_is_resumed(course, tmp_path, capsys, stop):
    files = {
        f"{name}.ipynb": course.work().add(
            "q1", SIGN_IN.format(folder=str(tmp_path), name=name, waits=name == "b")
        )
        for name in "abc"
    }
    work, out = course.hand_in(tmp_path / "in", files), tmp_path / "out"
    options = ("--jobs", "1", "--unconfined")  # so that they can sign in
    # A test run in the background inherits an order to ignore Ctrl-C.
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from btrw_helpers.cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, *course.command(work, out, *options)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert "[1/3] a: 7 of 7 from the tests\n" in process.stderr
        while not (signed := list(tmp_path.glob("b.*"))):
            assert process.poll() is None
            time.sleep(0.1)
        assert main(course.command(work, out, "--force")) == 1
        assert "another btrw grade is at work" in capsys.readouterr().err
        process.send_signal(stop)
        process.wait()
    if stop == signal.SIGINT:
        assert process.returncode == 130
        assert not psutil.pid_exists(int(signed[0].suffix[1:]))
    assert not (out / "grades.csv").exists()  # Nobody takes half a class for all of it.
    (tmp_path / "go").touch()
    rows = course.grade(work, out, *options)
    assert [row["total"] for row in rows.values()] == ["7", "7", "7"]
    assert [len(list(tmp_path.glob(f"{name}.*"))) for name in "abc"] == [1, 2, 1]
