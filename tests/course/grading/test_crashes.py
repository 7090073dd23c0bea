"""A run that is killed, or fills the disk, at any write changes no total."""

import errno
import os
import shutil
import sqlite3
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

AWAITING = "awaiting marks"


class Killed(BaseException):
    pass


@contextmanager
def failing_after(writes, error=Killed):
    """Let so many writes succeed. Every later one fails, so no clean-up can help.

    The list that is yielded gets an item if any did fail.
    """
    counter, failed = count(), []

    def guarded(function, is_write=lambda *_: True):
        def call(*arguments, **options):
            if is_write(*arguments) and next(counter) >= writes:
                failed.append(True)
                raise error
            return function(*arguments, **options)

        return call

    class Connection(sqlite3.Connection):
        execute = guarded(
            sqlite3.Connection.execute,
            lambda _, sql, *__: sql.startswith(("REPLACE", "DELETE", "COMMIT")),
        )

    connect = sqlite3.connect
    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        patch.setattr(Path, "write_bytes", guarded(Path.write_bytes))
        patch.setattr(os, "replace", guarded(os.replace))
        patch.setattr(os, "unlink", guarded(os.unlink, os.path.exists))
        patch.setattr(
            sqlite3, "connect", lambda *a, **k: connect(*a, **k, factory=Connection)
        )
        yield failed


def results(desk):
    return {name: (row["q3"], row["total"]) for name, row in desk.grade().items()}


def restore(desk, copy):
    shutil.rmtree(desk.out)
    shutil.copytree(copy, desk.out)


def sweep(desk, step, error=Killed):
    """Stop the next run at its first write, then at a later one, and so on."""
    copy = shutil.copytree(desk.out, desk.folder / "copy")
    for writes in count(0, step):
        restore(desk, copy)
        with failing_after(writes, error) as failed:
            desk.run()
        if not failed:
            assert writes > 15
            return
        yield


@pytest.mark.parametrize(
    ("step", "error"),
    [
        (9, Killed),
        pytest.param(1, Killed, marks=pytest.mark.slow),
        pytest.param(2, OSError(errno.ENOSPC, "Full"), marks=pytest.mark.slow),
    ],
)
def test_a_mark_never_passes_to_the_answer_that_replaced_it(desk, course, step, error):
    desk.hand_in({f"{s}.ipynb": course.work(q3="One.") for s in ("ann", "bo", "cy")})
    desk.grade()
    desk.save(desk.shown("cy"), "3", edit="db-1")
    desk.save(desk.shown("ann"), "4")
    desk.enter("bo,q3,5,2,")
    desk.hand_in({"ann.ipynb": course.work(q3="Two.")}, "again")
    for _ in sweep(desk, step, error):
        again, desk.work = desk.work, None
        # The run has either happened or not.
        assert results(desk)["ann"] in (("4", "11"), (AWAITING, "7"))
        desk.work = again
        assert results(desk) == {
            "ann": (AWAITING, "7"),
            "bo": ("2", "9"),
            "cy": ("3", "10"),
        }


@pytest.mark.slow
def test_a_folder_of_format_3_survives_a_kill_while_it_is_converted(own_desk):
    desk = own_desk.unpack("format-3-class.zip")
    before = desk.course.grades(desk.out)
    for _ in sweep(desk, 3):
        assert desk.grade() == before


STUDENTS = st.sampled_from(["ann", "bo"])
# Each step is what happens next, to whom, and the write at which the run is killed.
STEPS = st.tuples(
    st.sampled_from(["resubmit", "type", "save", "adjust"]),
    STUDENTS,
    st.integers(0, 40),
)


def on_the_page(desk, student):
    """The marker's rule: "Version 3" earns 3 marks, and nothing else does."""
    page = BeautifulSoup((desk.out / "marking/q3.html").read_bytes(), "html.parser")
    return page.find(attrs={"data-student": student}).select_one(".written").text[-2]


def act(desk, number, action, student):
    if action == "resubmit":
        work = desk.course.work(q3=f"Version {number}")
        desk.hand_in({f"{student}.ipynb": work}, f"export{number}")
    elif action == "type":
        desk.enter(f"{student},q3,5,{on_the_page(desk, student)},")
    elif action == "save":
        desk.save(desk.shown(student), on_the_page(desk, student), edit=f"d{number}-1")
    else:
        desk.enter(f"{student},adjustment,,-{number},Why")


def begin(desk):
    desk.hand_in(
        {f"{s}.ipynb": desk.course.work(q3="Version 0") for s in ("ann", "bo")}
    )
    desk.grade()
    return desk


@pytest.mark.parametrize("examples", [2, pytest.param(12, marks=pytest.mark.slow)])
def test_a_killed_run_and_its_repeat_are_one_run(new_desk, examples):
    @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
    @given(st.lists(STEPS, min_size=2, max_size=5))
    def check(steps):
        lucky, unlucky = begin(new_desk()), begin(new_desk())
        for number, (action, student, writes) in enumerate(steps, start=1):
            for desk in (lucky, unlucky):
                act(desk, number, action, student)
            with failing_after(writes):
                unlucky.run()
            assert results(unlucky) == results(lucky)

    check()


@pytest.mark.slow
def test_marking_on_after_a_kill_puts_no_mark_on_the_wrong_answer(new_desk):
    @settings(max_examples=25, suppress_health_check=list(HealthCheck))
    @given(st.lists(STEPS, min_size=3, max_size=5))
    def check(steps):
        desk = begin(new_desk())
        for number, (action, student, writes) in enumerate(steps, start=1):
            act(desk, number, action, student)
            with failing_after(writes):
                desk.run()
        for student, (mark, _) in results(desk).items():
            assert mark in (AWAITING, on_the_page(desk, student))

    check()
