"""The simulators and the forward equation, given bad input or a bad environment."""

import os
import shutil
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import btrw_helpers
from btrw_helpers import Walker, kolmogorov, simulation
from btrw_helpers._engines import work
from btrw_helpers._engines.kolmogorov import kernel
from btrw_helpers._engines.simulation import cost, kernels, schedule

FAIR, TIMOROUS, BOLD = Walker(0), Walker(-1), Walker(0.5)
NEVER, ALWAYS = Walker.from_rule(lambda y: 0 * y), Walker.from_rule(lambda y: y > 0)

ENGINES = {
    "paths": lambda w, t, **more: simulation.paths(w, t, 3, rng=0, **more),
    "sample": lambda w, t, **more: simulation.sample(w, t, 3, rng=0, **more),
    "solve": kolmogorov.solve,
    "moments": kolmogorov.moments,
}
each_engine = pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)


class Started(Exception):
    """The work was admitted."""


@pytest.fixture
def no_work(monkeypatch):
    """Stop each engine just before it allocates anything large."""

    def stop(*_, **__):
        raise Started

    monkeypatch.setattr(schedule, "_run", stop)
    monkeypatch.setattr(kernel, "block", stop)


# Input


@each_engine
@pytest.mark.parametrize("t", [np.int8(127), np.uint64(127), 127.0, np.array(127)])
def test_any_whole_number_is_a_time(engine, t):
    assert_array_equal(engine(BOLD, t).y, engine(BOLD, 127).y)


@pytest.mark.parametrize("name", ["sample", "moments"])
@pytest.mark.parametrize(
    "times", [range(50, 251, 100), (50.0, 150, 2.5e2), np.uint8([50, 150, 250])]
)
def test_any_sequence_is_a_list_of_times(name, times):
    engine = ENGINES[name]
    assert_array_equal(engine(BOLD, times).y, engine(BOLD, [50, 150, 250]).y)


@each_engine
@pytest.mark.parametrize("t", [-1, 2.5, np.nan, np.inf, 10**30, "9", None, True, [[1]]])
def test_a_bad_time_is_named(engine, t):
    with pytest.raises((TypeError, ValueError), match=r"^(t|times) must"):
        engine(FAIR, t)


@each_engine
def test_a_bad_walker_or_rule_is_named(engine):
    with pytest.raises(TypeError, match=r"^walker must be a Walker"):
        engine(0.25, 10)
    with pytest.raises(ValueError, match=r"^rule must .* p\(11\) = 1.1"):
        engine(Walker.from_rule(lambda y: y / 10), 100)


@pytest.mark.parametrize(
    "bad", [{"n_walkers": 0}, {"n_walkers": 1.5}, {"rng": "a"}, {"threads": 0}]
)
def test_a_bad_option_is_named(bad):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(bad))} must"):
        simulation.sample(FAIR, 10, **{"n_walkers": 1, **bad})


@each_engine
def test_a_rule_is_not_asked_about_records_beyond_t(engine):
    table = [1] * 101
    assert np.max(engine(Walker.from_rule(lambda y: table[y]), 100).y) == 100


@each_engine
@pytest.mark.parametrize(("walker", "record"), [(NEVER, 1), (ALWAYS, 999)])
def test_rules_that_are_certain(engine, walker, record):
    y = np.atleast_2d(engine(walker, 999).y)
    assert_allclose(y[:, -1], record, rtol=1e-13)


def test_extreme_gamma_gives_the_limit():
    """p(1) is 1/2 whatever gamma is. Beyond that, p is 0 or 1."""
    t = 1001
    assert kolmogorov.solve(Walker(-1000), t).y == pytest.approx(2, rel=1e-12)
    # He loses two steps for each failure at y = 1, and fails once on average.
    assert kolmogorov.solve(Walker(1000), t).y == pytest.approx(t - 2, rel=1e-12)
    for simulate in simulation.paths, simulation.sample:
        assert (simulate(Walker(-1000), t, 2000, rng=1).y[:, -1] == 2).all()
        lost = t - simulate(Walker(1000), t, 2000, rng=1).y[:, -1]
        assert abs(lost.mean() - 2) < 4.5 * np.sqrt(8 / 2000)


# Limits


@pytest.mark.parametrize(
    ("engine", "arguments", "cost", "instead"),
    [
        (simulation.paths, (FAIR, 1e10), "GB", "simulation.sample"),
        (simulation.paths, (FAIR, 1e5, 1e5), "GB", "simulation.sample"),
        (simulation.sample, (FAIR, 1, 1e10), "GB", "transforms.moments"),
        (simulation.sample, (TIMOROUS, 1e12, 1e4), "hours", "transforms.moments"),
        (simulation.sample, (NEVER, 1e12, 1), "hours", "transforms.moments"),
        (simulation.sample, (FAIR, 1e18, 1), "days", "transforms.moments"),
        (simulation.sample, (ALWAYS, 1e9, 1), "GB", "transforms.moments"),
        (kolmogorov.solve, (FAIR, 1e9), "years", "transforms.moments"),
        (kolmogorov.solve, (NEVER, 1e10), "GB", "transforms.moments"),
        (kolmogorov.solve, (Walker(1000), 2**62), "years", "simulation.sample"),
        (kolmogorov.moments, (BOLD, 1e6), "hours", "transforms.moments"),
        (kolmogorov.moments, (TIMOROUS, [1, 1e9]), "hours", "transforms.moments"),
    ],
)
def test_huge_work_is_refused_unless_forced(engine, arguments, cost, instead, no_work):
    with pytest.raises(ValueError, match=rf"about \S+ {cost}.*{instead}.*force=True"):
        engine(*arguments)
    with pytest.raises(Started):
        engine(*arguments, force=True)


@pytest.mark.parametrize(
    ("engine", "arguments"),
    [
        (simulation.paths, (FAIR, 1e7)),
        (simulation.sample, (FAIR, 1e12, 10)),
        (simulation.sample, (BOLD, 1e9, 1e4)),
        (simulation.sample, (TIMOROUS, 1e6, 1e6)),
        (simulation.sample, (Walker.from_rule(lambda y: 0.9), 1e10, 100)),
        (kolmogorov.solve, (BOLD, 1e5)),
        (kolmogorov.solve, (ALWAYS, 1e6)),
        (kolmogorov.moments, (TIMOROUS, 1e7)),
        (kolmogorov.moments, (Walker.from_rule(lambda y: 0.5 * (y < 50)), 1e8)),
    ],
)
def test_work_of_a_few_minutes_at_most_is_admitted(engine, arguments, no_work):
    with pytest.raises(Started):
        engine(*arguments)


def test_an_estimate_is_written_in_plain_figures():
    with pytest.raises(ValueError, match=r"about 16,000 GB .* about 2\.78 hours"):
        simulation.paths(FAIR, 1e6, 1e6)


def test_a_square_never_overflows_unless_forced():
    t = 3_037_000_499
    x = simulation.sample(Walker(2), t, 20, rng=0).x.ravel()
    assert abs(x).max() == t
    assert (x**2).tolist() == [n**2 for n in x.tolist()]
    with pytest.raises(ValueError, match=r"x\*\*2 overflows.*force=True"):
        simulation.sample(Walker(2), t + 1, 20, rng=0)
    assert simulation.sample(Walker(3), 2**62, 20, rng=0, force=True).y.max() == 2**62
    assert simulation.paths(FAIR, 5).x.dtype == np.int64


def test_a_walker_who_outruns_the_estimate_is_still_caught(monkeypatch):
    monkeypatch.setattr(cost, "typical_walker", lambda *_: (1.0, 0.0))
    with pytest.raises(ValueError, match=r"x\*\*2 overflows"):
        simulation.sample(Walker(3), 1e10, 1, rng=0)
    monkeypatch.setattr(work, "MAX_BYTES", 1e6)
    with pytest.raises(ValueError, match="GB"):
        simulation.sample(ALWAYS, 1e9, 1, rng=0)


def peak_bytes(call):
    call()  # Compile, and make the tables that all calls share.
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_the_memory_of_sample_does_not_grow_with_t():
    for t in 1e4, 1e9:
        assert peak_bytes(lambda t=t: simulation.sample(BOLD, t, 10, rng=0)) < 200_000


def test_the_solver_stores_only_the_cells_that_matter():
    t = 3000
    assert peak_bytes(lambda: kolmogorov.solve(BOLD, t)) < 8 * 5 * t**1.5
    assert peak_bytes(lambda: kolmogorov.moments(BOLD, t)) < 200 * t


# Progress and interrupts


@pytest.fixture
def bars(monkeypatch):
    """Draw each bar at once and at every update."""
    tqdm = work.tqdm
    eager = {"delay": 0, "mininterval": 0, "miniters": 0}
    monkeypatch.setattr(work, "tqdm", lambda **given: tqdm(**given | eager))
    monkeypatch.setattr(schedule, "_BUDGET", 50)
    monkeypatch.delenv("BTRW_PROGRESS", raising=False)


def as_in_a_notebook(monkeypatch):
    """Return the list of what the cell's one line shows, update by update."""
    lines = []
    handle = SimpleNamespace(
        update=lambda data, raw: lines.append(data.get("text/plain", ""))
    )
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=True))
    monkeypatch.setattr("IPython.display.display", lambda *_, **__: handle)
    return lines


@each_engine
@pytest.mark.parametrize("where", ["notebook", "terminal"])
def test_progress_climbs_to_the_end(engine, where, bars, monkeypatch, capsys):
    if where == "notebook":
        lines = as_in_a_notebook(monkeypatch)
    else:
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    engine(BOLD, 1000)
    if where == "notebook":
        assert capsys.readouterr() == ("", "") and lines[-1] == ""
    else:
        lines = capsys.readouterr().err.split("\r")
    shown = [int(line.split("%")[0].split()[-1]) for line in lines if "%" in line]
    assert shown == sorted(shown)
    assert len(set(shown)) > 4
    assert 95 <= shown[-1] <= 100


@each_engine
def test_no_bar_in_a_log_or_in_the_books_build(engine, bars, monkeypatch, capsys):
    engine(BOLD, 100)
    lines = as_in_a_notebook(monkeypatch)
    monkeypatch.setenv("BTRW_PROGRESS", "0")
    engine(BOLD, 100)
    assert capsys.readouterr() == ("", "") and lines == []


@pytest.mark.parametrize(
    ("module", "name", "call"),
    [
        (kernels, "step", lambda: simulation.paths(NEVER, 5e6, 4)),
        (kernels, "leap", lambda: simulation.sample(NEVER, 1e9, 1)),
        (kernels, "leap", lambda: simulation.sample(FAIR, 1e9, 1e4, threads=2)),
        (kernel, "follow", lambda: kolmogorov.solve(NEVER, 1e7)),
    ],
)
def test_an_interrupt_stops_the_work_after_one_call(module, name, call, monkeypatch):
    real, calls = getattr(module, name), []

    def interrupted(*arguments):
        calls.append(None)
        first = len(calls) == 1
        result = real(*arguments)
        if first:
            signal.raise_signal(signal.SIGINT)
        if name == "follow":  # It was asked for a small part of the work,
            assert arguments[5] < len(arguments[3]) / 10
        else:  # or it came back with most of its walkers still to move.
            assert arguments[0][kernels.WALKER] < len(arguments[1]) / 2
        return result

    monkeypatch.setattr(module, name, interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(calls) <= 2


# Environments

SCRIPT = """
from btrw_helpers import Walker, kolmogorov, simulation
for w in map(Walker, (-1000, -1, 0.5, 1000)):
    print(simulation.paths(w, 30, 2, rng=1).x.tolist())
    print(simulation.sample(w, [7, 2000], 5, rng=1).x.tolist())
    print(round(kolmogorov.solve(w, 60).x2, 8))
"""


def run(script, folder, **variables):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script],
        cwd=folder,
        env=inherited | variables,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.fixture
def expected(capsys):
    exec(SCRIPT, {})
    return capsys.readouterr().out


def test_the_interpreter_gives_the_same_numbers(expected, tmp_path):
    assert run(SCRIPT, tmp_path, NUMBA_DISABLE_JIT="1") == expected


@pytest.mark.slow
def test_with_nowhere_to_keep_compiled_code(expected, tmp_path):
    # Permissions do not stop root, but nobody can make a folder where a file is.
    package = shutil.copytree(
        Path(btrw_helpers.__file__).parent,
        tmp_path / "btrw_helpers",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for folder in [package, *package.rglob("*/")]:
        (folder / "__pycache__").touch()
    blocked = package / "__pycache__"
    script = SCRIPT + "from btrw_helpers._engines.simulation import kernels\n"
    script += "print(kernels.leap.stats.cache_path)"
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(blocked))
    assert run(script, tmp_path, **homes) == expected + "None\n"


@pytest.mark.slow
def test_a_second_start_compiles_nothing(tmp_path):
    script = f"""
from numba.core import event
with event.install_recorder("numba:compile") as compiled:
    exec({SCRIPT!r})
print(len(compiled.buffer))
"""
    cache = str(tmp_path / "cache")
    first, second = (run(script, tmp_path, NUMBA_CACHE_DIR=cache) for _ in range(2))
    assert int(first.split()[-1]) > 0
    assert int(second.split()[-1]) == 0
