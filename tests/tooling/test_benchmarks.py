"""The benchmarks compare like with like, and print tables. No test here is timed."""

import nbformat
import numpy as np
import pytest
from nbclient.exceptions import CellExecutionError

from benchmarks import __main__ as command
from benchmarks import baselines, engines, measure, notebooks
from btrw_helpers import Walker, kolmogorov

each_walker = pytest.mark.parametrize("walker", engines.WALKERS.values(), ids=repr)


def body(markdown):
    """The cells of each row that is not a header."""
    lines = [line for line in markdown.splitlines() if line.startswith("|")]
    rules = {i for i, line in enumerate(lines) if "---" in line}
    return [
        line[2:-2].split(" | ")
        for i, line in enumerate(lines)
        if not rules & {i, i + 1}
    ]


@each_walker
@pytest.mark.parametrize("t", [1, 2, 101])
def test_exact_baselines_agree_with_the_solver(walker, t):
    mean = pytest.approx(kolmogorov.solve(walker, t).y, rel=1e-12)
    assert baselines.triple_loop(walker.p(np.arange(t + 1)), t) == mean
    assert baselines.sparse_matrix(walker, t) == mean


@each_walker
@pytest.mark.parametrize("simulate", [baselines.step_loop, baselines.across_walkers])
def test_random_baselines_agree_with_the_solver(walker, simulate):
    t, n = 100, 10_000
    law = kolmogorov.solve(walker, t)
    y = simulate(walker.p(np.arange(t + 1)), t, n, np.random.default_rng(1))
    assert abs(y.mean() - law.y) < 4.5 * np.sqrt((law.y2 - law.y**2) / n)


def test_the_bare_stencil_takes_two_fair_steps_a_pass():
    rows = np.zeros((2, 56))
    rows[0, 24] = 16
    baselines.bare_stencil(rows, 40, 2)
    assert rows[0, ::8].tolist() == [0, 1, 4, 6, 4, 1, 0]


def test_cell_updates_are_counted():
    # One block, 100 passes. Records 1 to 8 need 5 cells; three passes use fewer.
    fenced = Walker.from_rule(lambda y: 0.5 * (y < 8))
    assert engines.cell_updates(fenced, 200) == 8 * (2 + 3 + 4 + 5 * 97)


def test_best_keeps_the_fastest_run_within_its_patience():
    clock = iter([0, 3, 3, 4, 4, 6, 6, 6.5]).__next__
    assert measure.best(lambda: None, patience=5, clock=clock) == 1


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(1234.5, "1,230 s"), (0.09996, "100 ms"), (0.0123, "12.3 ms"), (5e-6, "5.00 µs")],
)
def test_durations_have_three_figures(seconds, text):
    assert measure.duration(seconds) == text


@pytest.mark.parametrize("name", [name for name in engines.SECTIONS if name != "scale"])
def test_each_section_has_a_row_for_each_gamma(name, monkeypatch):
    monkeypatch.setattr(engines, "best", lambda call, **_: (call(), 2.0)[1])
    rows = body(engines.SECTIONS[name](40))
    assert [row[0] for row in rows[-4:]] == ["−1", "0", "0.25", "0.5"]
    assert {len(row) for row in rows} == {4}
    if name == "sampler":  # Equal times, for 20 walkers and for 1000.
        assert rows[0][1:] == ["100 ms", "2.00 ms", "50.0×"]


def test_memory_is_that_of_the_call_alone():
    held = np.ones(50_000_000)  # Ours must not count.
    result = engines._alone("b'x' * t", Walker(0), 100_000_000)
    assert 100 < int(result.split()[-2]) < held.nbytes / 1e6


def test_the_command_prints_the_sections_asked_for(monkeypatch, capsys):
    monkeypatch.setitem(command.SECTIONS, "threads", lambda: "a table")
    command.main(["threads"])
    assert (
        capsys.readouterr().out == f"{measure.hardware()}\n\n### threads\n\na table\n"
    )
    with pytest.raises(SystemExit):
        command.main(["threads", "solvr"])
    assert "no section 'solvr'" in capsys.readouterr().err


def notebook(folder, stop):
    cell = f"""
from matplotlib.figure import Figure
from btrw_helpers.explorer import Slider, explorer
def blank(n):
    assert n <= 2
    return Figure((1, 1))
explorer(blank, n=Slider(0, {stop}, 1))
"""
    path = folder / "tiny.ipynb"
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)]), path
    )
    return path


def test_explorers_are_found_by_running_the_notebook(tmp_path):
    (chapter,) = body(notebooks.report([notebook(tmp_path, stop=2)]))
    assert chapter[0] == "tiny"
    assert chapter[-1].endswith("s, `blank(n)`")


def test_an_explorer_that_fails_is_not_timed(tmp_path):
    with pytest.raises(CellExecutionError, match=r"blank\(n\).*AssertionError"):
        notebooks.report([notebook(tmp_path, stop=3)])
