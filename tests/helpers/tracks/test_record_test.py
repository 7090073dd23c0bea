"""The record test counts what it says, and errs no more than it says."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import optimize, special, stats

from benchmarks import animals
from benchmarks import tracks as benchmark
from btrw_helpers import Walker, simulation, tracks
from btrw_helpers._engines.tracks import ranks, shifts


def plain_count(start, steps, gaps):
    """Trials and outward steps, one step at a time, in whole numbers."""
    x, record, trials, outward = np.array(start), 0, 0, 0
    for step, gap in zip(steps, gaps, strict=True):
        before = x @ x
        record, x = max(record, before), x + step
        if before == record > 0 and not gap:
            trials, outward = trials + 1, outward + (x @ x > before)
    return trials, outward


@pytest.mark.parametrize("start", [[0], [0, 0], [2, -1], [0, 1, 0]])
def test_the_copies_are_the_cyclic_shifts_and_gaps_go_with_their_steps(start):
    rng = np.random.default_rng(1)
    steps, gaps = rng.integers(-1, 3, (40, len(start))), rng.random(40) < 0.2
    # In tenths, a return to the record is equal to it only up to rounding.
    positions = np.cumsum(np.vstack([start, steps]) / 10, axis=0)
    positions[abs(positions) < 1e-9] = 0
    track = tracks.Track("a", np.arange(41.0), positions, gaps)
    found = tracks.record_test([track], rng, copies=999)
    counts = [
        plain_count(start, np.roll(steps, k, axis=0), np.roll(gaps, k))
        for k in range(40)
    ]
    assert (found.trials, found.share) == (counts[0][0], counts[0][1] / counts[0][0])
    assert set(found.shifted) == {outward / trials for trials, outward in counts}
    assert f"gaps, not counted: {gaps.sum()}" in str(found)


def test_a_missed_fix_sets_a_record_but_is_no_decision():
    y, on = tracks.decisions([[5, 6, np.nan, 9, 8, 9, 10]])
    assert (y.tolist(), on.tolist()) == ([4, 4], [False, True])
    assert tracks.decisions([[5, 6, 7]], home=3)[0].tolist() == [2, 3]


@pytest.mark.parametrize(
    ("share", "trials", "p"),
    [(-1, 100, 0.02), (0, 100, 0.04), (49, 100, 1), (97, 100, 0.06), (98, 25, 0.52)],
)
def test_the_p_value_is_two_sided_and_allows_for_ties_and_trials(share, trials, p):
    shares = np.array([share, *range(99)]) / 100
    rank = ranks.rank(shares[0], trials, shares[1:], np.full(99, 100))
    (low, high), found = ranks.judge(rank, rank)
    assert found == pytest.approx(p)
    assert (low - 1e-12 < shares[0] < high + 1e-12) == (p > 0.05)


@pytest.mark.parametrize(("share", "p"), [(-1, 0.11), (-7, 0.05), (200, 0.02)])
def test_a_low_share_must_stand_out_among_the_shifted_positions_too(share, p):
    steps, positions = (
        ranks.rank(share / 1000 + 0.5, 100, copies / 1000 + 0.5, np.full(99, 100))
        for copies in (np.arange(99), np.arange(99) * 1.0 - 10.5)
    )
    (low, high), found = ranks.judge(steps, positions)
    assert found == pytest.approx(p)
    assert (low < share / 1000 + 0.5 < high) == (p > 0.05)


def test_shifted_positions_begin_near_the_first_fix_and_skip_the_jump():
    rng = np.random.default_rng(3)
    x, gaps = rng.integers(-9, 10, (61, 2)) + 0.0, rng.random(60) < 0.2
    away = np.sum((x[:-1] - x[0]) ** 2, axis=1)
    expected = set()
    for cut in np.flatnonzero(away <= sorted(away)[5]):
        copy, skipped = np.roll(x, -cut, axis=0), np.roll(np.append(gaps, True), -cut)
        trials, outward = plain_count(copy[0], np.diff(copy, axis=0), skipped[:-1])
        expected.add((outward / trials, trials))
    found = shifts.shares([(x, gaps)], shifts.of_positions, 200, rng)
    assert set(zip(*found, strict=True)) == expected
    assert len(expected) > 2


@pytest.mark.parametrize("p", [0.05, 0.06])
def test_a_result_prints_its_verdict_and_plots_its_share(p):
    found = tracks.RecordTest(0.7, 500, np.arange(99) / 100, (0.1, 0.9), p, 0)
    assert "Of 500 steps from the record, 350 went outward" in str(found)
    assert ("no evidence" in " ".join(str(found).split())) == (p > 0.05)
    assert set(found.plot(Figure().subplots()).lines[0].get_xdata()) == {0.7}


@pytest.mark.parametrize(("gamma", "often"), [(0.4, "more"), (-1, "less")])
def test_a_rejection_says_which_way_and_its_plot_shows_the_usual_range(gamma, often):
    found = tracks.record_test(simulation.paths(Walker(gamma), 2000, 6, rng=1).x, rng=1)
    assert f"outward {often} often" in " ".join(str(found).split())
    band = found.plot(Figure().subplots()).patches[-1]
    assert band.get_bbox().intervalx == pytest.approx(found.usual)


def test_tracks_come_in_any_shape_and_a_seed_repeats():
    x = simulation.paths(Walker(0.25), 500, 4, rng=1).x
    plane = np.stack([x, 0 * x], axis=-1)
    for forms in ([x, list(x), x.tolist(), plane], [x[0], [x[0]], plane[0], plane[:1]]):
        first, *rest = (tracks.record_test(form, 2).shifted for form in forms)
        assert all(np.array_equal(first, other) for other in rest)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def alarms(walk, count, steps, repeats):
    return round(repeats * benchmark.rejected(walk, count, steps, repeats, copies=39))


def too_many(repeats, rate=0.05):
    """A count that this true rate reaches once in a thousand tries."""
    return stats.binom.isf(0.001, repeats, rate) + 1


@pytest.mark.slow
def test_walks_with_stationary_steps_are_seldom_rejected():
    walks = animals.STATIONARY_STEPS.values()
    assert sum(alarms(walk, 6, 500, 15) for walk in walks) < too_many(15 * len(walks))


# These have the most false alarms in the benchmark's table.
@pytest.mark.slow
@pytest.mark.parametrize("name", ["Lévy, β = 1.4", "Lévy, β = 5/3"])
def test_long_memories_raise_at_most_one_alarm_in_ten(name):
    found = alarms(animals.STATIONARY_STEPS[name], 6, 2000, 100)
    assert found < too_many(100, rate=0.1)


# Shifted steps alone, with no allowance for bias, reject these far too often.
@pytest.mark.parametrize(
    ("name", "count", "steps", "repeats"),
    [
        ("pulled in 5 steps, home at the den", 30, 500, 20),
        slow("pulled in 5 steps, tagged at the den", 300, 50, 5),
        slow("fenced, home at the den", 6, 500, 50),
        slow("gliding, tagged at the den", 100, 200, 8),
        slow("measured with an error of 3 steps", 1000, 20, 4),
    ],
)
def test_what_fools_shifted_steps_is_left_undecided(name, count, steps, repeats):
    walk = (animals.HOME_RANGES | animals.STATIONARY_STEPS)[name]
    found = list(benchmark.experiments(walk, count, steps, repeats, copies=39))
    assert sum(result.p_value <= 0.05 for result in found) < too_many(repeats)
    undecided = [result for result in found if result.undecided]
    assert len(undecided) > repeats / 5
    assert "cannot judge" in " ".join(str(undecided[0]).split())


@pytest.mark.parametrize(
    "name", ["γ = −0.2", slow("γ = −0.5"), slow("γ = 0.25"), slow("commuter")]
)
def test_our_walkers_and_the_commuter_are_rejected(name):
    walk = animals.OURS.get(name, animals.commuting)
    rate = benchmark.rejected(walk, 6, 2000, 30, copies=79)
    assert 30 * rate >= stats.binom.ppf(0.001, 30, 0.7)


@pytest.mark.parametrize("hurst", [0.3, 0.7])
def test_the_benchmarks_fractional_walk_has_its_exponent(hurst):
    x = animals.fractional(hurst, 400, 200, np.random.default_rng(1))[:, [1, 100], 0]
    scaled = np.mean(x**2, axis=0) / [1, 100 ** (2 * hurst)]
    assert scaled == pytest.approx(1, abs=4 * (2 / 400) ** 0.5)


def test_the_benchmarks_levy_walker_turns_as_often_at_first_as_later():
    x = animals.levy(5 / 3, 4000, 100, np.random.default_rng(1))[:, :, 0]
    turns = np.mean(np.diff(x, 2) != 0, axis=0)[[0, -1]]
    # A run ends once in zeta(beta) steps, and half of the ends are turns.
    assert turns == pytest.approx(0.5 / special.zeta(5 / 3), abs=4 * 0.0067)


def test_whole_paths_are_tracks_and_samples_are_not():
    walks = simulation.paths(Walker(-0.5), 500, 3, rng=1)
    assert tracks.estimate_gamma(walks) == tracks.estimate_gamma(walks.x)
    assert str(tracks.record_test(walks, 1)) == str(tracks.record_test(walks.x, 1))
    with pytest.raises(ValueError, match=r"only some times.*simulation\.paths"):
        tracks.estimate_gamma(simulation.sample(Walker(0), [10, 500], 3, rng=1))


def test_tracks_need_no_compiler():
    code = "import sys, btrw_helpers.tracks; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_track_goes_into_pandas_and_comes_back():
    (track,) = tracks.read({"id": ["a"] * 4, "t": [0, 1, 2, 9], "x": [5, 6, 8, 4]})
    frame = pd.DataFrame(track)
    assert frame.to_dict("list") == {
        "id": ["a"] * 4,
        "time": [0, 1, 2, 9],
        "x": [0, 1, 3, -1],
        "after_gap": [False, False, False, True],
    }
    assert repr(tracks.read(frame)) == repr([track])


def test_a_result_is_one_row_in_pandas():
    found = tracks.RecordTest(0.7, 500, np.arange(99) / 100, (0.1, 0.9), 0.3, 2, True)
    (row,) = pd.DataFrame(found).itertuples(index=False)
    assert row == (0.7, 500, 0.1, 0.9, 0.3, 2, True)
    assert (row.low, row.p_value, row.undecided) == (0.1, 0.3, True)


def test_gamma_is_at_the_peak_of_the_likelihood():
    walks = simulation.paths(Walker(-0.5), 3000, 5, rng=1)
    at = ((abs(walks.x) == walks.y) & (walks.y > 0))[:, :-1]
    y, on = walks.y[:, :-1][at], np.diff(walks.y)[at] == 1

    def fall(gamma):
        return -np.log(np.where(on, Walker(gamma).p(y), Walker(gamma).q(y))).sum()

    best, error = tracks.estimate_gamma(walks.x)
    assert best == pytest.approx(optimize.minimize_scalar(fall).x, abs=1e-6)
    assert fall(best + error) + fall(best - error) - 2 * fall(best) == pytest.approx(
        1, 0.01
    )
    assert abs(best + 0.5) < 4 * error


@pytest.mark.parametrize(
    "track",
    [[0, 1, 2, 1, 3], [0, 1, 1, 2, 1], [0, 1, 2, np.nan, 3, 2], np.eye(2)[[0, 1] * 4]],
)
def test_only_a_lattice_walk_has_a_gamma(track):
    with pytest.raises(ValueError, match="not a lattice walk"):
        tracks.estimate_gamma([track])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tracks.estimate_gamma([np.arange(9)]), "no peak"),
        (lambda: tracks.record_test([np.arange(9)]), "too few visits.* have 7.*ones.$"),
        (lambda: tracks.record_test([[0, 1, np.nan, 2, 3]]), "gaps, not counted: 1"),
        (lambda: tracks.record_test([np.zeros(99), [np.nan] * 9]), "too few visits"),
        (lambda: tracks.record_test([]), "empty"),
        (lambda: tracks.record_test("bats.csv"), "call read first"),
        (lambda: tracks.record_test([np.ones((2, 50))]), r"shape \(2, 50\)"),
        (lambda: tracks.record_test([[0, 1, 2, np.inf]]), "finite"),
        (lambda: tracks.record_test([np.arange(99)], copies=9), "at least 39"),
        (lambda: tracks.record_test(tracks.read({"t": [0], "x": [0]}), home=1), "read"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
