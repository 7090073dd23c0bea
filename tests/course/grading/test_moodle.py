"""Moodle's worksheets and feedback, laid out as Moodle 4.5 writes and reads them."""

import csv
import io

import pytest

DUE = ("--due", "2026-12-18 17:00")
PENALTY = ("--late-penalty", 10)
# For each language: the word before an id, the status of work that was submitted, the
# words for 27 hours late and for an extension, and a time in December.
LANGUAGES = {
    "en": (
        "Participant ",
        "Submitted for grading",
        "1 day 3 hours late",
        "Extension granted until: ",
        "{day} December 2026, {hour12}:00 PM",
    ),
    "de": (
        "Teilnehmer/in",
        "Zur Bewertung abgegeben",
        "1 Tag 3 Stunden zu spät",
        "Verlängertes Abgabeende bis: ",
        "{day}. Dezember 2026, {hour}:00",
    ),
    "fr": (
        "Participant ",
        "Remis pour évaluation",
        "1 jour 3 heures en retard",
        "Prolongation accordée jusqu’au : ",
        "{day} décembre 2026, {hour}:00",
    ),
    "es": (
        "Participante",
        "Enviado para calificar",
        "1 día 3 horas después",
        "Ampliación de plazo hasta: ",
        "{day} de diciembre de 2026, {hour}:00",
    ),
    "ru": (
        "Участник",
        "Ответы для оценки",
        "1 дн. 3 час. опоздание",
        "Продлено до: ",
        "{day} декабря 2026, {hour}:00",
    ),
    "ja": (
        "参加者",
        "評定のために提出済み",
        "1 日 3 時間 遅く提出",
        "延長期限: ",
        "2026年 12月 {day}日 {hour}:00",
    ),
}


def when(day, hour, language="en"):
    return LANGUAGES[language][4].format(day=day, hour=hour, hour12=hour - 12)


def worksheet(desk, rows, language="en", between=()):
    """Each row is an id, a name, a status, the time of sending, and then any cells
    under the headings that come ``between`` the status and the grade."""
    headings = ["Identifier", "Full name", "Status", *between, "Grade", "Maximum grade"]
    headings += ["Grade can be changed", "Last modified (submission)", "Last (grade)"]
    if language != "en":  # The reader must go by their order.
        headings = [
            f"Überschrift {letter}" for letter in "abcdefghijk"[: len(headings)]
        ]
    table = [headings]
    for number, name, status, sent, *more in rows:
        who = f"{LANGUAGES[language][0]}{number}"
        table.append([who, name, f"{status} -  - ", *more, "", "12.00", "Y", sent, "-"])
    text = io.StringIO()
    csv.writer(text).writerows(table)
    return desk.sheet(text.getvalue())


def folder(name, number=""):
    return f"{name}_{number}_assignsubmission_file/".replace("__", "_")


@pytest.mark.parametrize(
    "language",
    ["en", "de", *(pytest.param(x, marks=pytest.mark.slow) for x in [*LANGUAGES][2:])],
)
@pytest.mark.parametrize("options", [(), DUE])
def test_lateness_extensions_and_overrides(desk, course, language, options):
    _, submitted, late, extended, _ = LANGUAGES[language]

    def row(number, name, status, sent, due=18):
        times = when(*sent, language), "", when(due, 17, language), ""
        return number, name, " - ".join([submitted, *status]), *times

    rows = [
        row(1, "Prompt", [], (18, 15)),
        row(2, "Late", [late], (19, 20)),
        row(3, "Extended", [extended + when(21, 17, language)], (20, 17)),
        row(4, "Overridden", [], (20, 17), due=21),
    ]
    desk.hand_in({f"{folder(r[1], r[0])}a.ipynb": course.work() for r in rows})
    roster = worksheet(desk, rows, language, ["Opens", "Due date", "Cut-off date"])
    desk.grade(*roster, *options)
    assert "Late: Late (2), by 1 day 3 hours." in desk.said
    assert desk.column("total", *PENALTY) == {
        "Extended (3)": "7",
        "Late (2)": "4.6",
        "Overridden (4)": "7",
        "Prompt (1)": "7",
    }


def test_a_reopened_attempt_keeps_its_mark_and_a_draft_gets_a_note(desk, course):
    names = {1: "Draft", 2: "Reopened", 3: "Resent"}
    files = {f"{folder(n, i)}a.ipynb": course.work() for i, n in names.items()}
    desk.hand_in_zip(files, "first", 18)
    submitted, early, late = "Submitted for grading", when(18, 15), when(19, 20)
    draft = (1, "Draft", "Draft (not submitted)", early)
    first = [draft, (2, "Reopened", submitted, early), (3, "Resent", submitted, early)]
    assert set(desk.column("total", *worksheet(desk, first), *PENALTY).values()) == {
        "7"
    }
    assert "never submitted" in desk.rows["Draft (1)"]["notes"]
    assert "but is graded: Draft (1)." in desk.said

    better = course.work().add("q1", "# Better.")
    desk.hand_in_zip({f"{folder('Resent', 3)}a.ipynb": better}, "second", 19)
    second = [
        draft,
        (2, "Reopened", "Reopened - 1 day 3 hours late", late),
        (3, "Resent", f"{submitted} - 1 day 3 hours late", late),
    ]
    totals = {"Draft (1)": "7", "Reopened (2)": "7", "Resent (3)": "4.6"}
    assert desk.column("total", *worksheet(desk, second)) == totals
    assert "export any new work: Reopened (2)." in desk.said

    desk.work = desk.folder / "first.zip"  # The first command, typed again.
    assert desk.column("total", *worksheet(desk, first)) == totals
    assert "an earlier run had a newer sheet" in desk.said


def test_a_reopening_is_no_lateness_even_with_no_earlier_sheet(desk, course):
    desk.hand_in({f"{folder('Bo', 2)}a.ipynb": course.work()})
    roster = worksheet(desk, [(2, "Bo", "Reopened - 6 days late", when(24, 17))])
    assert desk.column("total", *roster, *PENALTY) == {"Bo (2)": ""}
    assert "checking when the work was handed in" in desk.table("Bo (2)")[-1][3]


def test_a_teams_feedback_reaches_that_team_alone(desk, course):
    groups = {"Team Red": 1, "Équipe_Bleue": 2, "Default group": ""}
    desk.hand_in(
        {
            f"{folder(name.replace('_', ' '), number)}a.ipynb": course.work(q3=name)
            for name, number in groups.items()
        }
    )
    # Each of the first two has the id of the other's team.
    members = [(2, "Ada", "Team Red"), (1, "Bo", "Équipe_Bleue"), (3, "Cy", "Team Red")]
    members += [(4, "Di", "Default group"), (5, "Ed", "Default group")]
    rows = [(i, name, "Submitted", when(18, 15), team) for i, name, team in members]
    desk.grade(*worksheet(desk, rows, between=["Group"]))
    desk.enter("Cy (3),adjustment,,-2,Cy did nothing.")
    assert (
        desk.column("total")["Cy (3)"] == "5" and desk.rows["Ada (2)"]["total"] == "7"
    )
    # Moodle takes the number after the first underscore for a group's id.
    delivered = {int(name.split("_")[1]): p for name, p in desk.returned().items()}
    assert delivered.keys() == {1, 2}
    for name, number in list(groups.items())[:2]:
        page = delivered[number].decode()
        assert [team for team in groups if f"<p>{team}</p>" in page] == [name]
        assert "Cy" not in page.partition("<body>")[2].partition("<hr>")[0]
    assert "default group; send it from feedback/: Di (4); Ed (5)." in desk.said


def test_a_file_with_no_id_is_not_sent_to_the_platform(desk, course):
    desk.hand_in(
        {f"{folder('Ann', 1)}a.ipynb": course.work(), "Bo_1_x.ipynb": course.work()}
    )
    desk.grade()
    assert list(desk.returned()) == [f"{folder('Ann', 1)}feedback.html"]
    assert "no id that the platform knows; send it from feedback/: Bo_1_x." in desk.said


def test_the_sheet_that_format_3_kept_is_about_the_work_that_it_kept(own_desk):
    desk = own_desk.unpack("format-3-class.zip")
    new = desk.course.work().add("q1", "# Sent after that sheet.")
    desk.hand_in({f"{folder('Ann Lee', 1)}a.ipynb": new}, "later")
    assert "the sheet is older than the work" in desk.grade()["Ann Lee (1)"]["notes"]


def test_a_mark_from_format_3_stands_after_a_reopening(own_desk):
    desk = own_desk.unpack("format-3-class.zip")
    before = desk.course.grades(desk.out)["Ed Roy (6)"]["total"]
    roster = worksheet(desk, [(6, "Ed Roy", "Reopened - 6 days late", when(24, 17))])
    assert desk.column("total", *roster)["Ed Roy (6)"] == before == "13.33"


def test_a_penalty_that_rests_on_a_foreign_status_says_so(desk, course):
    """If the whole class was reopened, nothing tells that word from "submitted"."""
    desk.hand_in({f"{folder('Bo', 2)}a.ipynb": course.work()})
    row = 2, "Bo", "Erneut geöffnet - 1 Tag 3 Stunden zu spät", when(19, 20, "de")
    notes = desk.column("notes", *worksheet(desk, [row], "de"), *PENALTY)["Bo (2)"]
    assert "'Erneut geöffnet' was taken to mean submitted" in notes
    assert "taken to mean" not in desk.page("Bo (2)").text
