"""The pins install from wheels on every ordinary machine, and make has a way out."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tools import pins

ROOT = Path(__file__).parents[3]


def resolve(machine, lines):
    python, platform = machine
    where = ("--python-version", python, "--python-platform", platform)
    return pins.resolve("-", *where, given="\n".join(lines))


@pytest.mark.install
def test_the_pins_are_whole_and_have_wheels_on_every_machine():
    lines = pins.pinned("requirements.txt", "requirements-dev.txt")
    with ThreadPoolExecutor(5) as pool:
        answers = list(pool.map(lambda m: resolve(m, lines), pins.MACHINES))
    for machine, answer in zip(pins.MACHINES, answers, strict=True):
        assert len(answer) > 100, machine
        assert set(answer) <= {line.partition(" ;")[0] for line in lines}, machine


@pytest.mark.install
@pytest.mark.parametrize(
    ("machine", "pin"),
    [
        (("3.11.0", "x86_64-manylinux_2_28"), "soupsieve==4.1.5"),
        (("3.12", "x86_64-apple-darwin"), "numba==0.68.1"),
    ],
)
def test_the_resolver_sees_a_pin_that_cannot_serve(machine, pin):
    with pytest.raises(ValueError, match=pin):
        resolve(machine, [pin])


def test_a_reader_gets_no_developers_tool():
    names = {pin.partition("==")[0] for pin in pins.pinned("requirements.txt")}
    assert {"jupyter-book", "jupyterlab", "nbval"} <= names
    assert not names & {"playwright", "mypy", "ruff", "nbgrader", "hypothesis"}


def test_binder_has_the_books_versions():
    assert (ROOT / "binder/requirements.txt").read_text() == pins.for_binder()


def test_make_falls_back_to_the_ranges_and_says_so(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    for name in ("requirements.txt", "pyproject.toml", "btrw_helpers/__init__.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    # A Python whose pip can serve no pins.
    python = tmp_path / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text(
        '#!/bin/sh\necho "$@" >> calls\ncase "$*" in *" -r "*) exit 1;; esac'
    )
    python.chmod(0o755)
    command = ["make", ".venv/.reader", f"PYTHON={python}"]
    output = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert "The pins in requirements.txt do not serve this machine" in output
    assert (tmp_path / "calls").read_text().endswith("-e .[book]\n")
