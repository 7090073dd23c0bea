"""The ``btrw`` command's help, its errors and ``btrw copy``."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from btrw_course import copying
from btrw_course.collecting import choosing, files, notebooks
from btrw_helpers import __version__
from btrw_helpers.cli import main

ROOT = Path(__file__).parents[2]
GRADE = ["grade", "01-model", "in", "--out", "out"]


@pytest.fixture
def btrw(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def without_the_extra(folder, *arguments):
    """Run the command in a Python where the classroom's libraries cannot be found."""
    script = (
        "import sys; sys.modules.update(nbformat=None, nbgrader=None); "
        "from btrw_helpers.cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_version(btrw):
    assert btrw("--version") == (0, f"btrw {__version__}\n", "")


def test_help_needs_no_extra(tmp_path):
    result = without_the_extra(tmp_path, "--help")
    assert result.returncode == 0
    offered = result.stdout.partition("{")[2].partition("}")[0].split(",")
    assert {"release", "grade", "problems", "copy"} <= set(offered)


@pytest.mark.parametrize("arguments", [GRADE, ["release", "out"]])
def test_a_missing_extra_is_named(tmp_path, arguments):
    result = without_the_extra(tmp_path, *arguments)
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    assert "[classroom]" in line
    assert not list(tmp_path.iterdir())


def test_help_and_guide_state_the_limits_in_force(btrw):
    guide = (ROOT / "docs" / "grading.md").read_text("utf-8")
    for text in (btrw("grade", "--help")[1], guide):
        for limit in (
            f"{files.MAX_FILE_BYTES // 10**6} MB",
            f"{notebooks.MAX_CELLS} cells",
            f"{choosing.MAX_STUDENT_BYTES // 10**6} MB",
            f"{choosing.MAX_STUDENT_FILES} files",
        ):
            assert limit in " ".join(text.split())


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ([], 2, "required"),
        (["mark"], 2, "invalid choice"),
        (GRADE[:3], 2, "--out"),
        ([*GRADE, "--timeout", "0"], 2, "not a positive number"),
        ([*GRADE, "--timeout", "nan"], 2, "not a positive number"),
        ([*GRADE, "--jobs", "1.5"], 2, "not a positive whole number"),
        (["grade", "model", "in", "--out", "out"], 1, "try 01-model, 02-journeys"),
        (GRADE, 1, "in does not exist"),
        ([*GRADE, "--source", "."], 1, "holds no assignments"),
        (["release", "out", "--source", "nowhere"], 1, "holds no assignments"),
    ],
)
def test_a_mistake_gets_one_line(btrw, tmp_path, arguments, status, cause):
    got, out, error = btrw(*arguments)
    assert (got, out, error.count("\n")) == (status, "", 1)
    assert cause in error
    assert not list(tmp_path.iterdir())


def test_copy_says_what_to_do_next(btrw, tmp_path):
    status, out, _ = btrw("copy", "my book")
    assert status == 0
    assert [shlex.split(line.partition(":")[2]) for line in out.splitlines()[1:]] == [
        ["jupyter-book", "build", "my book"],
        ["jupyter", "lab", "my book"],
    ]
    assert (tmp_path / "my book" / "_toc.yml").exists()
    status, _, error = btrw("copy", "my book")
    assert status == 1
    assert "not an empty folder" in error


def test_copy_names_a_missing_toolchain(btrw, monkeypatch):
    monkeypatch.setattr(copying.metadata, "distributions", lambda name: [])
    assert "[book]" in btrw("copy", "book")[1]
