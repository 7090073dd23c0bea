"""Scale, lateness, adjustments and teams: one number, in every file."""

import io
import zipfile

import nbformat
import pytest

MOODLE = (
    'Identifier,"Full name",Status,Grade,"Maximum Grade","Last modified (submission)"\n'
)
ANN = "Ann Lee (301)"


def everywhere(desk, student, row=1):
    """The final mark, which must be the same in the gradebook, sheet and page."""
    total = desk.rows[student]["total"]
    assert desk.table(student)[-1][1] == (total or "not yet known")
    heading, *lines = (line.split(",") for line in desk.imported().splitlines())
    assert lines[row - 1][heading.index("Grade")] == total
    return total


@pytest.fixture
def moodle(desk, course):
    """Ann earns 11 of 12. The function gives a worksheet that has her status."""
    desk.hand_in({"Ann Lee_301_assignsubmission_file/a.ipynb": course.work()})
    desk.enter(f"{ANN},q3,5,4,")
    return lambda status, sent="-": desk.sheet(
        f'{MOODLE}"Participant 301","Ann Lee",{status},,100.00,"{sent}"\n'
    )


def test_the_settings_stay_until_they_are_changed(desk, moodle, quick):
    desk.grade(*moodle("Submitted for grading - 1 day 5 hours late -  - "))
    assert everywhere(desk, ANN) == "11"
    assert "Late: Ann Lee (301), by 1 day 5 hours." in desk.said
    assert "the sheet is out of 100, and these totals are out of 12" in desk.said
    desk.enter(f"{ANN},adjustment,,+1,Found a *slip*")
    desk.grade("--out-of", 100, "--late-penalty", 10, "--timeout", 99)
    (desk.folder / "sheet.csv").unlink()
    desk.grade()
    assert everywhere(desk, ANN) == "80" and "Warning" not in desk.said
    assert [line[:3] for line in desk.table(ANN)[3:]] == [
        ["Questions", "11", "12"],
        ["Lateness", "−2.4", ""],
        ["Adjustment", "+1", ""],
        ["Scaled", "80", "100"],
        ["Total", "80", "100"],
    ]
    assert "Found a *slip*" in desk.page(ANN).text
    assert quick.runs == 2
    for options, total in (
        (("--late-penalty", 0), "100"),
        (("--out-of", 20, "--late-penalty", "5%"), "18"),
        (("--out-of", "none", "--late-penalty", "none"), "12"),
    ):
        desk.grade(*options)
        assert everywhere(desk, ANN) == total
    desk.grade("--roster", "none")
    assert not list(desk.out.glob("import*"))


SUNDAY = "Sunday, 1 November 2026, 5:30 PM"
DUE = ("--due", "2026-10-31 17:00")


@pytest.mark.parametrize(
    ("status", "sent", "options", "row", "total"),
    [
        ("Submitted for grading -  - ", "-", (), "", "11"),
        ("Submitted - 5 mins 2 secs late -  - Graded", "-", (), "", "9.8"),
        # Moodle leaves out the minutes that follow a whole day.
        ("Submitted - 1 day late", "-", (), "", "8.6"),
        ("Submitted - 23 hours 59 mins late", "-", (), "", "9.8"),
        ("Submitted - 30 days 2 hours late", "-", (), "", "0"),
        ("Submitted - 30 days late", "-", (), "adjustment,,2,Ill", "2"),
        ("Submitted", "-", (), "adjustment,,5,Superb", "12"),
        ("Submitted", "-", (), "adjustment,,−0.5,No name", "10.5"),
        ("Submitted - 1 day 5 hours late", "-", (), "extension,,1,", "9.8"),
        ("Submitted - 1 day 5 hours late", "-", (), "extension,,2,", "11"),
        ("Submitted - 1 day 5 hours late", "-", DUE, "extension,,2026-11-01,", "11"),
        ("Submitted - 1 day 5 hours late", "-", (), "extension,,2026-11-01,", ""),
        # Moodle and --due disagree, and there may be an override that we cannot see.
        ("Submitted", SUNDAY, DUE, "", ""),
        ("Submitted", SUNDAY, DUE, "extension,,2026-11-01 17:00,", "9.8"),
        ("Submitted - 1 day late", SUNDAY, DUE, "", "8.6"),
        ("Submitted - 1 day late", SUNDAY, DUE, "extension,,2026-11-01 17:00,", "9.8"),
        ("Submitted - Extension granted until: 3 November", SUNDAY, DUE, "", "11"),
        ("Abgegeben - 1 Tag 5 Stunden später", "-", (), "", ""),
        ("Abgegeben - 1 Tag 5 Stunden später", "-", (), "late,,2,", "8.6"),
        ("No submission", "-", (), "", ""),
    ],
)
def test_a_tenth_for_each_day_begun(desk, moodle, status, sent, options, row, total):
    if row:
        desk.enter(f"{ANN},{row}")
    desk.grade(*moodle(status, sent), "--late-penalty", 10, *options)
    assert everywhere(desk, ANN) == total
    assert ("the lateness is not known" in desk.said) == (not total)


def test_a_sheet_knows_nothing_of_later_work(desk, course, moodle):
    assert desk.column("total", "--late-penalty", 10) == {ANN: ""}
    assert "Moodle's export has no times" in desk.said
    assert desk.column("total", *moodle("Submitted")) == {ANN: "11"}
    work = course.work().add("q1", "# more")
    desk.hand_in({"Ann Lee_301_assignsubmission_file/a.ipynb": work})
    assert desk.column("total", *moodle("Submitted")) == {ANN: ""}
    assert desk.column("total", *moodle("Submitted - 1 hour late")) == {ANN: "9.8"}


def test_an_extension_may_come_before_the_work(desk, course):
    desk.hand_in({"1-7 - Ann Lee - Oct 30, 2026 530 PM/a.ipynb": course.work()})
    desk.enter("Bo Li,extension,,3,")
    desk.grade(*DUE, "--late-penalty", 10)
    assert "no work under that name: 'Bo Li'." in desk.said
    desk.hand_in({"2-7 - Bo Li - Nov 3, 2026 930 AM/a.ipynb": course.work()}, "late")
    assert desk.column("total") == {"Ann Lee (1)": "7", "Bo Li (2)": "7"}
    assert "on time after an extension of 3 days" in desk.page("Bo Li (2)").text
    assert "this export" not in desk.page("Ann Lee (1)").text


def test_the_time_in_a_name_needs_no_sheet(desk, course):
    times = {"a": "10-31-17-00-00", "b": "10-31-17-00-01", "c": "11-01-17-00-01"}
    desk.hand_in(
        {f"HW_{s}_attempt_2026-{t}_x.ipynb": course.work() for s, t in times.items()}
    )
    assert set(desk.column("total", "--late-penalty", 25).values()) == {""}
    assert desk.column("total", *DUE) == {"a": "7", "b": "4", "c": "1"}
    assert "Late: b, by 1 second; c, by just over 1 day." in desk.said


@pytest.mark.parametrize(
    ("cell", "total"),
    [
        ("2026-11-01 09:00", "5.8"),
        ("13/10/2026 9:00", "7"),
        ("01/11/2026 9:00", ""),
        ("01.11.2026 9:00", "5.8"),
        ("01/11/2026 9:00,\nbo,10/13/2026 9:00", "7"),
    ],
)
def test_a_time_in_any_sheet_unless_it_is_ambiguous(desk, course, cell, total):
    desk.hand_in({"ann.ipynb": course.work()})
    roster = desk.sheet(f"Name,Submitted,Grade\nann,{cell},\n")
    assert desk.column("total", *roster, *DUE, "--late-penalty", 10) == {"ann": total}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("adjustment,,2,", "needs its reason"),
        ("adjustment,,20,Why", "from -12 to 12"),
        ("extension,,01/11/2026,", "or a time such as"),
        ("extension,,46330,", "not a number of days"),
        ("late,,-1,", "not a number of days"),
        ("extention,,1,", "is it 'extension'?"),
    ],
)
def test_a_doubtful_row_is_refused(desk, moodle, row, cause):
    desk.enter(f"{ANN},{row}")
    assert cause in desk.refused()


def test_there_and_back_with_canvas(desk, course):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("tiny.ipynb", course.work().data)
    desk.hand_in(
        {
            "leeann_LATE_4101_9001_tiny.ipynb": course.work(),
            "libo_4102_9002_tiny.zip": packed.getvalue(),
            "new_4109_9003_tiny.pdf": b"%PDF",
        }
    )
    roster = desk.sheet(
        "Student,ID,Section,Quiz (4),tiny (5)\nPoints Possible,,,9,12\n"
        'Ann,4101,A,3,\nBo,4102,A,,EX\nCy,4103,A,,\n"Student, Test",4999,A,,\n'
    )
    desk.enter("leeann (4101),q3,5,4.5,Use y**2 | $x^2$", "libo (4102),q3,5,1,")
    assert desk.column("total", *roster, "--late-penalty", 10)["leeann (4101)"] == ""
    assert "Canvas says that it is late, but not by how much" in desk.said
    desk.enter("leeann (4101),late,,0.5,")
    desk.grade()
    assert desk.imported() == (
        "Student,ID,Section,tiny (5)\nPoints Possible,,,12\n"
        'Ann,4101,A,10.3\nBo,4102,A,EX\nCy,4103,A,\n"Student, Test",4999,A,\n'
    )
    for line in ("no work): Cy 4103.", "sheet): new (4109).", "were: libo (4102) [EX]"):
        assert line in desk.said
    report = (desk.out / "roster-report.csv").read_text("utf-8-sig")
    assert "leeann (4101),late,leeann_LATE_4101_9001_tiny.ipynb" in report

    # Canvas gives each file the name of the one that the student sent.
    notebook, packed = desk.returned().values()
    assert next(iter(desk.returned())).startswith("leeann_LATE_4101_9001_")
    notebook = nbformat.reads(notebook.decode(), 4)
    nbformat.validate(notebook)
    assert "| **Total** | **10.3** | **12** |" in notebook.cells[0].source
    assert "y&#42;&#42;2 &#124; $x^2$" in notebook.cells[0].source
    assert "return x + x" in str(notebook) and "7919" not in str(notebook)
    assert zipfile.ZipFile(io.BytesIO(packed)).namelist() == ["feedback.html"]
    assert "send it from feedback/: new (4109)." in desk.said


def test_the_column_is_remembered_for_a_sheet_with_the_same_headings(desk, course):
    desk.hand_in({"ann.ipynb": course.work()})
    desk.enter("ann,q3,5,4,")
    desk.grade(*desk.sheet("Name,A,B\nann,,\n"), "--grade-column", "B")
    desk.grade(*desk.sheet("Name,A,B\nann,,3\n"))
    assert desk.imported() == "Name,A,B\nann,,11\n"
    assert "is replaced: ann [3]" in desk.said
    assert "--grade-column" in desk.refused(*desk.sheet("Name,B,A\nann,,\n"))


@pytest.mark.parametrize(
    ("headings", "word", "options"),
    [
        ("Identifier,Full name,Status,Group,Grade,Max,Changed", "Participant ", ()),
        (
            "Identifier,Name,Status,Group,Grade,Max,Changed",
            "Participant ",
            ("--id-column", "Group"),
        ),
        ("ID,Name,Status,Gruppe,Bewertung,Bestwertung,Geändert", "Teilnehmer/in", ()),
    ],
)
def test_a_moodle_teams_mark_reaches_each_member(
    desk, course, quick, headings, word, options
):
    teams = ("Team Red_71", "Team Blue_72")
    desk.hand_in(
        {f"{t}_assignsubmission_file/a.ipynb": course.work(q3=t) for t in teams}
    )
    desk.grade()  # at first with no sheet, so with no sign that they are teams
    desk.enter("Team Red (71),q3,5,4,Well done.", "Team Blue (72),q3,5,1,")
    # Di's own id is the other team's.
    people = {
        "301,Ada Quill": "Team Red",
        "302,Bo_Marsh": "Team Red",
        "71,Di Ash": "Team_Blue",
        "304,Ed Roy": "Idle",
    }
    lines = [f"{word}{who},Submitted,{team},,12.00,-" for who, team in people.items()]
    desk.grade(*desk.sheet("\n".join([headings, *lines])), *options)
    desk.enter("Bo_Marsh (302),adjustment,,-3,Away", "Team Red (71),adjustment,,1,Neat")
    assert desk.column("total") == {
        "Ada Quill (301)": "12",
        "Bo_Marsh (302)": "9",
        "Di Ash (71)": "8",
    }
    assert [line.split(",")[4] for line in desk.imported().split("\n")[1:]] == [
        "12",
        "9",
        "8",
        "",
    ]
    assert {name: b"Well done." in page for name, page in desk.returned().items()} == {
        "Team Red_71_assignsubmission_file/feedback.html": True,
        "Team Blue_72_assignsubmission_file/feedback.html": False,
    }
    shared = desk.returned()["Team Red_71_assignsubmission_file/feedback.html"]
    assert b"Neat" in shared and b"Away" not in shared and b"Marsh" not in shared
    assert "Away" in desk.page("Bo_Marsh (302)").text
    assert quick.runs == 2


def test_a_gradescope_team_is_marked_once(desk, course):
    def export(number):
        metadata = (
            f"submission_{number}:\n  :created_at: 2026-10-31 10:30:00.000 -07:00\n"
            "  :submitters:\n  - :name: Cy Fenn\n    :sid: A103\n"
            "  - :name: Ada Quill\n    :sid: A101\n"
        )
        files = {"submission_metadata.yml": metadata.encode()}
        desk.hand_in(
            files | {f"submission_{number}/a.ipynb": course.work()}, str(number)
        )

    export(91)
    desk.grade(*desk.sheet("SID,Grade\nA101,\nA103,\n"), *DUE, "--late-penalty", 10)
    assert "on the export's clock, UTC-0700" in desk.said
    desk.save(desk.shown("Ada Quill (A101) + Cy Fenn (A103)"), "4")
    export(92)  # the same work, sent again
    desk.grade()
    assert desk.imported() == "SID,Grade\nA101,11\nA103,11\n"
    assert list(desk.returned()) == ["Ada Quill (A101).html", "Cy Fenn (A103).html"]
    desk.grade("--due", "2026-10-31 17:00+00:00")
    assert desk.imported() == "SID,Grade\nA101,9.8\nA103,9.8\n"


def test_brightspace_gets_its_own_folders_back(desk):
    folder = "1-7 - Ann Lee - Oct 8, 2026 530 PM/"
    desk.hand_in({f"{folder}a.pdf": b"%PDF"})
    desk.grade("--due", "2026-10-08 17:00")
    assert "Late: Ann Lee (1), by 30 minutes." in desk.said
    assert list(desk.returned()) == [f"{folder}feedback.html"]


def test_a_row_for_everyone_makes_up_for_a_faulty_question(desk, course):
    wrong = course.work(q2="def square(x):\n    return 9")
    desk.hand_in({"ann.ipynb": course.work(), "bo.ipynb": wrong})
    desk.enter("ann,q3,5,4,", "bo,q3,5,1,", "Everyone,q2_b,,3,The test was wrong.")
    assert desk.column("total") == {"ann": "11", "bo": "8"}
    assert desk.table("bo")[1] == ["q2", "4", "4", "The test was wrong."]
    desk.enter("everyone,q3,,2,", "everyone,adjustment,,0.5,The hub was down.")
    assert desk.column("total") == {"ann": "11.5", "bo": "9.5"}  # Nobody loses by it.
    desk.hand_in({"cy.ipynb": wrong}, "late")
    assert desk.column("q2")["cy"] == "4" and desk.rows["cy"]["q3"] == "awaiting marks"
    desk.enter("everyone,q3,,5,")
    assert set(desk.column("total").values()) == {"12"}
    desk.enter("Everyone,q2_b,,,", "everyone,q3,,,", "everyone,adjustment,,,")
    assert desk.column("total") == {"ann": "11", "bo": "5", "cy": "4"}


def test_a_row_that_was_sorted_above_the_headings_counts(desk, course):
    desk.hand_in({"ann.ipynb": course.work()})
    desk.enter("ann,q3,5,4,")
    desk.marks.write_text("ann,adjustment,,-3,Copied\n" + desk.marks.read_text())
    assert desk.column("total") == {"ann": "8"}
