"""Whole classes, generated in each platform's shape: one row each, the last attempt."""

import io
import zipfile
from datetime import datetime

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from btrw_course.collecting.choosing import choose
from btrw_course.collecting.files import in_zip
from btrw_course.collecting.students import by_student
from btrw_course.handing_out.assignment import load

NAMES = [
    "Ann Lee",
    ". Ravi",
    "林 小雨",
    "team_blue",
    "O'Neil-Roy",
    "Zoë",
    "Group 2",
    "Final",
]
FILES = [
    "tiny.ipynb",
    "assignment-tiny (1).ipynb",
    "tiny-checkpoint.ipynb",
    "a_b - c.ipynb",
]
MOMENTS = st.datetimes(datetime(2026, 1, 1), datetime(2027, 3, 1)).map(
    lambda moment: moment.replace(second=0, microsecond=0)
)
CLASSES = st.dictionaries(
    st.integers(100, 99_999),
    st.tuples(
        st.sampled_from(NAMES),
        st.sampled_from(FILES),
        st.lists(MOMENTS, min_size=1, max_size=3, unique=True).map(sorted),
    ),
    min_size=1,
    max_size=5,
)


def brightspace(when):
    return f"{when:%b} {when.day}, {when.year} {when.hour % 12 or 12}{when:%M %p}"


# The path of a file, and whether the platform's export holds earlier attempts.
SHAPES = {
    "moodle": ("{name}_{id}_assignsubmission_file/{file}", False),
    "old moodle": ("{name}_{id}_assignsubmission_file_/{file}", False),
    "flat moodle": ("{name}_{id}_assignsubmission_file_{file}", False),
    "canvas": ("{squeezed}_{id}_9{id}_{file}", False),
    "late canvas": ("{squeezed}_LATE_{id}_9{id}_{file}", False),
    "anonymous canvas": ("anon_{id:x>5}_9{id}_{file}", False),
    "blackboard": ("PHY_2_HW_u_{id}_attempt_{when:%Y-%m-%d-%H-%M-%S}_{file}", True),
    "brightspace": ("{id}-77 - {name} - {brightspace}/{file}", True),
    "flat brightspace": ("{id}-77 - Team 4 - {name} - {brightspace} - {file}", True),
    "teams": ("Work/Submitted files/{name} {id}/Tired/Version {version}/{file}", True),
    "gradescope": ("assignment_5_export/submission_9{id}/{file}", False),
}


@pytest.fixture(scope="module")
def assignment(course):
    return load(course.source())


@pytest.fixture(scope="module")
def notebook(course):
    return course.work(q3="WHOSE").text


@pytest.mark.parametrize("shape", SHAPES)
@given(people=CLASSES)
def test_everyone_has_one_row_with_their_last_attempt(
    assignment, notebook, shape, people
):
    path, keeps_attempts = SHAPES[shape]
    files = {}
    for number, (name, file, moments) in people.items():
        for version, when in list(enumerate(moments, 9))[0 if keeps_attempts else -1 :]:
            facts = {"id": number, "name": name, "file": file, "when": when}
            facts |= {"squeezed": name.lower().replace(" ", ""), "version": version}
            place = path.format(**facts, brightspace=brightspace(when))
            files[place] = notebook.replace("WHOSE", f"{number} {when}")
        if shape == "teams":
            files[f"Work/Working files/{name} {number}/Tired/{file}"] = notebook
    if shape == "gradescope":
        files["assignment_5_export/submission_metadata.yml"] = yaml.dump(
            {
                f"submission_9{number}": {
                    ":submitters": [{":name": name, ":sid": number}]
                }
                for number, (name, _, _) in people.items()
            }
        )
    export = io.BytesIO()
    with zipfile.ZipFile(export, "w") as archive:
        for place, text in files.items():
            archive.writestr(zipfile.ZipInfo(place), text)  # all stamped alike

    students = by_student(in_zip(export), "tiny")
    graded = {
        n: choose(s.files, assignment, []).cells[-1].source for n, s in students.items()
    }
    assert sorted(graded.values()) == sorted(
        f"{n} {p[2][-1]}" for n, p in people.items()
    )
    assert all(text.split()[0] in name for name, text in graded.items())
