"""Exports, file names and encodings: who handed in what. No kernel is needed."""

import io
import json
import os
import zipfile

import nbformat
import pytest

from btrw_course.collecting import choosing, files
from btrw_course.collecting.choosing import choose
from btrw_course.collecting.files import in_folder, in_zip
from btrw_course.collecting.notebooks import read_cells
from btrw_course.collecting.students import by_student
from btrw_course.handing_out.assignment import load


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, getattr(content, "data", content))
    return stream.getvalue()


def students(files, **options):
    return by_student(in_zip(io.BytesIO(zipped(files, **options))), "tiny")


def chosen(course, files, **options):
    (theirs,) = students(files, **options).values()
    work = choose(theirs.files, load(course.source()), [load(course.source("other"))])
    return "\n".join(cell.source for cell in work.cells), "; ".join(work.notes)


BLACKBOARD = "Week 1_{}_attempt_2026-01-31-12-00-00"
LAYOUTS = [
    (["ann.ipynb", "Bo Li.ipynb.json", "cy.ipynb.txt", "di.pdf"], "ann|Bo Li|cy|di"),
    (["ann/tiny (1).ipynb", "bo/x/tiny.ipynb", "cy/"], "ann|bo|cy"),
    (["ann/tiny.ipynb", "ann/tiny (1).ipynb"], "ann"),
    (["ann/tiny/tiny.ipynb"], "ann"),
    (["Week 1/ann/tiny.ipynb"], "ann"),
    (["Week 1/ann.ipynb", "Week 1/bo.ipynb", "index.html"], "ann|bo"),
    (["submissions/ann.ipynb"], "ann"),
    (["ann.ipynb", "ann (1).ipynb", "ann - Copy.ipynb", "tiny_ann.ipynb"], "ann"),
    (["tiny.ipynb", "tiny (1).ipynb", "destiny.ipynb"], "destiny|tiny|tiny (1)"),
    (["assignment-tiny.ipynb", "ann_assignment-tiny.ipynb"], "ann|assignment-tiny"),
    (["ann.ipynb", "ann(1).ipynb", "Bo - tiny.ipynb"], "ann|ann(1)|Bo"),
    (
        ["Copia de tiny.ipynb", "Copia de tiny (1).ipynb"],
        "Copia de tiny|Copia de tiny (1)",
    ),
    (
        ["ann/.ipynb_checkpoints/a.ipynb", ".bo/tiny.ipynb", "cy/tiny.ipynb"],
        ".bo|ann|cy",
    ),
    (["Sent files/Ann/Tired/Version 1/tiny.ipynb"], "Ann"),
    (["Sent/Ann/Tired/Versión 1/a.ipynb", "Drafts/Bo/Tired/a.ipynb"], "Ann|Bo"),
    (["class/ann/Version 1/a.ipynb", "class/bo/Version 1/a.ipynb"], "ann|bo"),
    (["PHY_201_HW_2_aq101_attempt_2026-10-01-09-00-00_tiny.ipynb"], "aq101"),
    (["ann/git/hw/Version 1/a.ipynb", "bo/a.ipynb"], "ann|bo"),
    (["Default group_assignsubmission_file/tiny.ipynb"], "Default group"),
    (["s1.ipynb", "s2.ipynb", "007.ipynb", "J. Doe.ipynb"], "007|J. Doe|s1|s2"),
    (["Zoe\u0308/tiny.ipynb", "Zo\u00eb.pdf", "bo\\tiny.ipynb"], "bo|Zo\u00eb"),
    (
        [
            "ann.ipynb",
            "__MACOSX/._ann.ipynb",
            ".DS_Store",
            "Thumbs.db",
            ".ipynb_checkpoints/ann-checkpoint.ipynb",
        ],
        "ann",
    ),
    (
        [
            "Ann Lee_11_assignsubmission_file_/tiny.ipynb",
            "Ann Lee_11_assignsubmission_onlinetext_/onlinetext.html",
            "Ann Lee_12_assignsubmission_file_tiny.ipynb",
        ],
        "Ann Lee (11)|Ann Lee (12)",
    ),
    (
        ["leeann_1234_98765_tiny-1.ipynb", "libo_LATE_4321_98766_tiny.ipynb"],
        "leeann (1234)|libo (4321)",
    ),
    (
        ["phys_101_2026_ann.ipynb", "phys_101_2026_bo.ipynb"],
        "phys_101_2026_ann|phys_101_2026_bo",
    ),
    (
        [
            BLACKBOARD.format("a_lee") + ".txt",
            BLACKBOARD.format("a_lee") + "_tiny.ipynb",
            BLACKBOARD.format("b_lee") + "_tiny.ipynb",
        ],
        "a_lee|b_lee",
    ),
    (["123-456 - Ann Lee - Jan 5, 2026 1234 PM/tiny.ipynb"], "Ann Lee (123)"),
]


@pytest.mark.parametrize(("names", "expected"), LAYOUTS)
def test_students_are_told_apart(names, expected):
    assert list(students(dict.fromkeys(names, b""))) == expected.split("|")


def test_an_export_inside_a_zip():
    export = zipped({"ann.ipynb": b"", "bo/tiny.ipynb": b""})
    assert list(students({"Week 1.zip": export})) == ["ann", "bo"]


def test_names_from_zips_that_do_not_declare_utf8():
    for raw in ("Zoë".encode(), "Zoë".encode("cp850")):
        data = zipped({"Z" * len(raw) + ".ipynb": b""}).replace(b"Z" * len(raw), raw)
        assert list(by_student(in_zip(io.BytesIO(data)), "tiny")) == ["Zoë"]


def test_a_two_byte_code_page_keeps_its_students_apart():
    names = ["佐藤圭太", "佐藤圭子"]
    data = zipped({f"{stand_in * 8}/tiny.ipynb": b"" for stand_in in "XY"})
    for stand_in, name in zip((b"X", b"Y"), names, strict=True):
        data = data.replace(stand_in * 8, name.encode("cp932"))
    guessed = by_student(in_zip(io.BytesIO(data)), "tiny").values()
    assert ["--encoding" in student.notes[0] for student in guessed] == [True, True]
    assert set(by_student(in_zip(io.BytesIO(data), (), "cp932"), "tiny")) == set(names)


def test_a_tie_is_admitted(course):
    files = {
        zipfile.ZipInfo(f"ann/{name}.ipynb"): course.work(q3=name)
        for name in ("tiny", "tiny (1)")
    }
    assert "a tie: nothing shows which is the newer" in chosen(course, files)[1]


def test_folder_with_links_and_the_results_inside(course, tmp_path):
    course.hand_in(tmp_path, {"ann/tiny.ipynb": b"", "out/grades.csv": b""})
    (tmp_path / "ann" / "loop").symlink_to(tmp_path)
    (tmp_path / "bo.ipynb").symlink_to(tmp_path / "missing")
    os.mkfifo(tmp_path / "cy.ipynb")
    found = by_student(in_folder(tmp_path, skip=tmp_path / "out"), "tiny")
    assert list(found) == ["ann", "bo", "cy"]
    for name in ("bo", "cy"):
        assert (
            "cannot be read"
            in choose(found[name].files, load(course.source()), []).notes[0]
        )


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(course, encoding):
    work = course.work(q3="Lévy said\r\nso")
    cells, _ = read_cells(work.text.replace("\n", "\r\n").encode(encoding))
    assert cells == read_cells(course.work(q3="Lévy said\nso").data)[0]


@pytest.mark.parametrize("code", ["x = 2", "γ = 2"])
def test_a_byte_from_a_code_page_spoils_only_its_own_letter(course, code):
    work = course.work(q1=f"{code}  # Lévy")
    cells, notes = read_cells(work.data.replace("é".encode(), b"\xe9"))
    assert cells == read_cells(work.data.replace("é".encode(), "\ufffd".encode()))[0]
    assert "accents may be wrong" in notes[0]


def test_old_format_and_another_kernel(course):
    work = course.work()
    old = nbformat.convert(nbformat.reads(work.text, 4), 3)
    cells, notes = read_cells(nbformat.writes(old).encode())
    assert [c.source for c in cells if c.code] == [
        c.source for c in read_cells(work.data)[0] if c.code
    ]
    assert notes == ["converted from notebook format 3"]
    work["metadata"]["kernelspec"]["name"] = "conda-base-py"
    assert "conda-base-py" in read_cells(work.data)[1][0]


def test_every_failure_gets_a_row_with_its_cause(course, tmp_path):
    good = course.work().data
    failures = {
        "a.ipynb": (b"", "is empty"),
        "b.ipynb": (good[:500], "truncated"),
        "c.pdf": (b"%PDF-1.7", "PDF"),
        "d.ipynb": (b"%PDF-1.7\n\xff\xfe", "PDF"),
        "e.ipynb": (course.blank("other"), "wrong assignment: it looks like other"),
        "f.ipynb": (b'{"cells": [{"source": "hello"}]}', "wrong assignment"),
        "g.ipynb": (b"<!DOCTYPE html>", "web page"),
        "h.ipynb": (b'{"cells": 3}', "not a notebook"),
        "i.zip": (zipped({"tiny.ipynb": good})[:-30], "damaged"),
        "j.py": (b"def double(x): ...", "not a notebook"),
        "k/": (b"", "no notebook"),
        "l.ipynb": (json.dumps({"cells": [{}] * 1001}).encode(), "limit is 1000"),
        "m.zip": (zipped({"a.ipynb": good}, zipfile.ZIP_BZIP2), "compression"),
        "n.ipynb": (b'{"a":' * 10**5, "damaged"),
    }
    export = tmp_path / "export.zip"
    export.write_bytes(zipped({name: case[0] for name, case in failures.items()}))
    rows = course.grade(export, tmp_path / "out")
    assert (
        len(rows) == len(list((tmp_path / "out/feedback").iterdir())) == len(failures)
    )
    for name, (_, cause) in failures.items():
        assert cause in rows[name[0]]["notes"]
        assert rows[name[0]]["total"] == rows[name[0]]["q1"] == ""


def test_of_two_files_the_fuller_then_the_newer(course):
    def dated(name, year):
        return zipfile.ZipInfo(f"ann/{name}.ipynb", (year, 1, 1, 0, 0, 0))

    text, notes = chosen(
        course,
        {
            dated("tiny", 2020): course.work(q3="old"),
            dated("tiny (1)", 2021): course.work(q3="mended"),
            dated("tiny (2)", 2022): course.blank(),
        },
    )
    assert text.endswith("mended")
    assert "2 files from one student: graded tiny (1).ipynb (the last saved)" in notes


def test_a_whole_repository_in_nested_zips(course):
    repository = {
        "assignments/other/other.ipynb": course.blank("other"),
        "assignments/tiny/tiny.ipynb.txt": course.work(q3="mine"),
        "book/handouts/tiny.ipynb": course.blank(),
        "btrw_helpers/model.py": b"",
        "README.md": b"# Hello",
    }
    text, notes = chosen(course, {"ann.zip": zipped({"tiny.zip": zipped(repository)})})
    assert text.endswith("mine")
    assert notes == "read tiny.ipynb.txt as a notebook"


def test_zip_members_land_nowhere(course, tmp_path):
    names = ["../ann.ipynb", f"{tmp_path}/bo.ipynb", "cy/../../../cy.ipynb"]
    export = tmp_path / "deep" / "er" / "export.zip"
    course.hand_in(export.parent, {export.name: zipped(dict.fromkeys(names, b"x"))})
    rows = course.grade(export, export.parent / "out")
    assert len(rows) == 3
    assert all("outside the zip" in row["notes"] for row in rows.values())
    assert not list(tmp_path.rglob("*.ipynb"))


def test_size_limits(course, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10**6)
    monkeypatch.setattr(choosing, "MAX_STUDENT_BYTES", 2 * 10**6)
    monkeypatch.setattr(choosing, "MAX_STUDENT_FILES", 5)
    _, notes = chosen(course, {"ann.ipynb": b" " * (10**6 + 1)})
    assert "too large (1.1 MB; the limit is 1 MB)" in notes
    for count, size in ((3, 10**6), (6, 1)):
        many = {f"ann/{n}.ipynb": b" " * size for n in range(count)}
        assert "the limits are 5 files and 2 MB" in chosen(course, many)[1]
    data = course.work().data
    for _ in range(4):
        data = zipped({"tiny.zip": data})
    assert "inside 3 other zips" in chosen(course, {"ann/tiny.zip": data})[1]
