"""A student whose name changes, with the export or the release, keeps their marks."""

import zipfile
from pathlib import Path

import pytest

RELEASE = Path(__file__).parents[2] / "promises/release-1.0.0.zip"


@pytest.fixture
def stored(tmp_path, quick):
    """A class with a student from each platform, graded and marked by release 1.0.0."""
    zipfile.ZipFile(RELEASE).extractall(tmp_path)
    return tmp_path / "grades"


def test_a_released_folder_opens_whole_under_the_new_names(course, stored):
    out = stored / "out"
    entered = (out / "marks.csv").read_bytes()
    edited = out / "feedback/201_aq101.html"
    edited.write_bytes(edited.read_bytes().replace(b"<hr>", b"See me."))
    blind = stored / "in/Participant_101_assignsubmission_file"
    blind.rename(blind.with_name("Di Ash_101_assignsubmission_file"))
    for _ in range(2):
        rows = course.grade(stored / "in", out, "--timeout", "30")
        assert {name: (row["q3"], row["total"]) for name, row in rows.items()} == {
            "Di Ash (101)": ("1", "8"),
            "anon (aB3xZ)": ("2", "9"),
            "team_blue (4104)": ("3", "10"),
            "Ada Quill (aq101)": ("4", "11"),
            "Bo Marsh (77)": ("5", "12"),
            "Cy Fenn (5101)": ("2.5", "9.5"),  # An unused import had cost 4 marks.
            "submission_metadata.yml": ("", ""),
        }
        assert not [row for row in rows.values() if "changed since" in row["notes"]]
    assert "gained 4 marks" in rows["Cy Fenn (5101)"]["notes"]
    assert (out / "marks.csv").read_bytes() == entered
    assert b"See me." in (out / "feedback/Ada Quill (aq101).html").read_bytes()
    assert "given to Participant" in (out / "feedback/Di Ash (101).html").read_text(
        "utf-8"
    )


def test_two_rows_that_were_one_student_keep_both_marks_in_view(course, stored):
    with (stored / "out/marks.csv").open("a") as sheet:
        sheet.write("anon_aB3xZ_900002_plot,q3,5,4,\n")
    for path in (stored / "in").glob("5101*/*"):
        path.unlink()
    row = course.grade(stored / "in", stored / "out", "--timeout", "30")["anon (aB3xZ)"]
    assert row["q3"] == "4" and "the higher counts" in row["notes"]


def test_a_later_export_finds_the_student_by_id(course, tmp_path):
    for export, name in enumerate(["Participant", "Ann Lee", "Ann Roy"]):
        files = {f"{export}/{name}_7_assignsubmission_file/a.pdf": b"%PDF"}
        if export == 1:
            files["out/marks.csv"] = b"student,question,mark\nParticipant (7),q3,4\n"
        course.hand_in(tmp_path, files)
        rows = course.grade(tmp_path / str(export), tmp_path / "out")
    assert [(name, row["q3"]) for name, row in rows.items()] == [("Ann Roy (7)", "4")]
    assert [p.name for p in tmp_path.glob("out/feedback/*")] == ["Ann Roy (7).html"]


def test_format_2_opens_whole(course, tmp_path, quick, monkeypatch):
    """The same class, once renamed. format-2.zip must never be made anew."""
    zipfile.ZipFile(Path(__file__).with_name("format-2.zip")).extractall(tmp_path)
    monkeypatch.delattr(quick, "mark")  # so that nothing can be graded afresh
    before = course.grades(tmp_path / "out")
    assert before["Bo Marsh (77)"]["total"] == "12"
    assert course.grade(tmp_path / "in", tmp_path / "out", "--timeout", "30") == before
