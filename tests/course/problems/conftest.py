"""The command, run in an empty folder, and a small book for it to read."""

import textwrap

import pytest

from btrw_course.cli import main

IMPORTS = "from btrw_course.problems import Part, problem\n"


@pytest.fixture
def problems(capsys, monkeypatch, tmp_path):
    """Run ``btrw problems``, and give its status and what it said."""
    monkeypatch.chdir(tmp_path)

    def run(words, *more):
        try:
            status = main(["problems", *words.split(), *more])
        except SystemExit as stop:
            status = stop.code
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def own_book(tmp_path):
    """Make ``mine``, an edition of chapter 1 alone, with this source for problems."""

    def write(source):
        folder = tmp_path / "mine/book/problems"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "01-model.py").write_text(IMPORTS + textwrap.dedent(source), "utf-8")
        (folder / "02-journeys.py").write_text("raise SystemExit('it is left out')")
        (tmp_path / "mine/_toc.yml").write_text("root: book/01-model")
        (tmp_path / "mine/_config.yml").write_text("title: Walks <2> & $5")

    return write
