"""A confined notebook has its folder and Python, and nothing else of the lecturer's."""

import json
import os
import socket
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from btrw_course.collecting.notebooks import Cell
from btrw_course.handing_out.assignment import load
from btrw_course.running import confinement
from btrw_course.running.results import Limits
from btrw_course.running.runner import Runner

LOOK = """\
import json, os, socket
def can(action):
    try: action()
    except (OSError, KeyError): return False
    return True
print(json.dumps([
    can(lambda: open("own.txt", "w")),
    can(lambda: __import__("btrw_helpers")),
    can(lambda: open({source!r})),
    can(lambda: open({grades!r}, "r+")),
    can(lambda: os.environ["LECTURERS_SECRET"]),
    can(lambda: socket.create_connection(("127.0.0.1", {port}), 60)),
]))
"""
needs_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="bubblewrap needs Linux"
)


def printed(course, code, **options):
    with Runner(load(course.source()), Limits(600, 2000), **options) as runner:
        return runner.mark([Cell(True, code)]).blocks[0].output, runner.unconfined


@needs_linux
@pytest.mark.parametrize("confine", [True, False])
def test_what_a_notebook_can_reach(course, tmp_path, monkeypatch, confine):
    monkeypatch.setenv("LECTURERS_SECRET", "1")
    (grades := tmp_path / "grades.csv").write_text("")
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        code = LOOK.format(source=str(course.source()), grades=str(grades), port=port)
        output, line = printed(course, code, confine=confine)
    assert json.loads(output) == [True, True] + [not confine] * 4, line
    assert bool(line) != confine


@needs_linux
@pytest.mark.parametrize("place", [".venv", "."])
def test_a_python_inside_the_clone_does_not_open_the_clone(own_course, place):
    """The clone is on ``sys.path`` too, as it is after ``pip install -e``."""
    home = own_course.root / place
    venv.create(home, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": home}))
    project = Path(confinement.__file__).parents[2]
    (packages / "editable.pth").write_text(f"{own_course.root}\n{project}\n")
    look = (
        f"import os, btrw_course; print(os.path.exists({str(own_course.source())!r}),"
        f" os.access({str(packages)!r}, os.W_OK), os.listdir({str(packages)!r}))"
    )
    (folder := own_course.root / "scratch").mkdir()
    launch = (
        "import os, sys; from btrw_course.running.confinement import confined\n"
        f"command, variables = confined({str(folder)!r})\n"
        f"os.execve(command[0], [*command, sys.executable, '-c', {look!r}], variables)"
    )
    seen = subprocess.check_output([home / "bin/python", "-c", launch], text=True)
    assert seen == "False False ['editable.pth']\n"


@needs_linux
def test_grading_goes_on_where_bubblewrap_is_forbidden(course, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert confinement.obstacle() == "bubblewrap is not installed"
    (tmp_path / "bwrap").write_text("#!/bin/sh\necho 'bwrap: not allowed' >&2; exit 1")
    os.chmod(tmp_path / "bwrap", 0o755)
    assert printed(course, "print(1 + 1)") == (
        "2",
        "Notebooks run unconfined, with your rights: "
        "bubblewrap does not work here (bwrap: not allowed).",
    )


@needs_linux
def test_a_set_up_cell_that_needs_the_lecturers_files_says_so(own_course, tmp_path):
    (tmp_path / "data.csv").write_text("")
    source, line = own_course.source(), f"open('{tmp_path}/data.csv')"
    source.write_text(source.read_text().replace("import math", line))
    with pytest.raises(
        RuntimeError, match=r"setup failed \(FileNotFound.*--unconfined"
    ):
        printed(own_course, "1")


def test_no_expected_value_and_no_event_loop_enters_the_students_process(course):
    """It notes every request that it gets. The hidden test expects 15838."""
    spy = (
        "import gc, pickle, sys\nheard, load = [], pickle.load\n"
        "pickle.load = lambda f: heard.append(load(f)) or heard[-1]\n"
        "def double(x):\n    return 2 * x"
    )
    tell = (
        "print([any(pickle.dumps(n, 2)[2:-1] + end in request[-1] for end in (b'\\x85',"
        " b'\\x86', b'\\x87') for request in heard if request[0] == 'call')"
        " for n in (7919, 15838)], 'zmq' in sys.modules)"
    )
    with Runner(load(course.source()), Limits(600, 2000)) as runner:
        result = runner.mark([Cell(True, spy, "q1"), Cell(True, tell)])
    assert result.scores["q1_b"] == 2
    assert "[True, False] False" in [block.output for block in result.blocks]
