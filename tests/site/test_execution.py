"""A notebook runs again exactly when its outputs could have changed."""

from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from btrw_site import digests, execution


@pytest.fixture
def runs(tmp_path):
    """Fill a notebook from the cache, and say whether it had to be run."""
    (tmp_path / "book").mkdir()
    (tmp_path / "package/__pycache__").mkdir(parents=True)

    def fill(prose="Words.", code="1", succeeds=True):
        notebook = new_notebook(cells=[new_markdown_cell(prose), new_code_cell(code)])
        ran = []

        def execute():
            notebook.cells[1].outputs = [
                new_output("stream", text=t) for t in (code, "\n")
            ]
            ran.append(True)
            return succeeds

        around = digests.inside(tmp_path / "package"), digests.installed()
        path = tmp_path / "book/one.ipynb"
        execution.fill(tmp_path / "cache", *around, notebook, path, execute)
        if succeeds:  # A line that came in two parts is whole.
            assert [out.text for out in notebook.cells[1].outputs] == [f"{code}\n"]
        return bool(ran)

    assert fill()
    return fill


def test_prose_and_bytecode_change_nothing(runs, tmp_path):
    for name in ("package/__pycache__/model.pyc", "book/two.ipynb", "book/three.md"):
        (tmp_path / name).write_text("new")
    assert not runs(prose="Other words.")


def test_new_code_runs_once(runs):
    assert [runs(code="2"), runs(code="2")] == [True, False]


@pytest.mark.parametrize("file", ["package/model.py", "package/a.js", "book/data.csv"])
def test_a_file_that_is_added_changed_or_removed_counts(runs, tmp_path, file):
    for text in ("a", "b"):
        (tmp_path / file).write_text(text)
        assert runs()
    (tmp_path / file).unlink()
    assert runs()


def test_an_installed_version_counts(runs, monkeypatch):
    for version in ("2.0", "2.1"):
        installed = [SimpleNamespace(name="numpy", version=version)]
        monkeypatch.setattr(digests.metadata, "distributions", installed.copy)
        assert [runs(), runs()] == [True, False]


def test_a_library_counts_when_it_is_removed_but_not_when_it_is_added(
    runs, monkeypatch
):
    """`make test` adds its tools to what `make book` installed."""
    installed = list(digests.metadata.distributions())
    monkeypatch.setattr(digests.metadata, "distributions", installed.copy)
    installed.append(SimpleNamespace(name="a-new-tool", version="1.0"))
    assert not runs()
    installed[:] = [library for library in installed if library.name != "numpy"]
    assert runs()


def test_neither_a_failure_nor_a_damaged_file_is_trusted(runs, tmp_path):
    assert runs(code="2", succeeds=False) and runs(code="2")
    next((tmp_path / "cache").iterdir()).write_text('{"key": ')
    assert runs(code="2")
