from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from btrw_helpers import Walker, kolmogorov, simulation, transforms
from btrw_helpers._engines.simulation import hops, schedule

# With under a hundred such tests, a right sampler fails one for about 1 seed in 1000.
LEVEL = 1e-5

WALKERS = {
    **{f"gamma={gamma}": Walker(gamma) for gamma in (-3, -1, 0, 0.25, 0.5, 1.5)},
    # Both leave the bounds on q far apart, one for a timorous band and one for a bold.
    "erratic": Walker.from_rule(lambda y: np.where(y % 3 == 0, 0.2, 0.95)),
    "erratic and bold": Walker.from_rule(lambda y: 1 - y % 3 / 10),
}
each_walker = pytest.mark.parametrize("walker", WALKERS.values(), ids=WALKERS)


def slices(chances, count):
    """Group neighbouring outcomes into ``count`` slices of about equal probability."""
    middle = (chances.cumsum() - chances / 2) / chances.sum()
    return np.minimum((middle * count).astype(int), count - 1)


def joint_fit(law, x, y):
    """The p-value of chi-squared, on a grid of slices of y and of x / y."""
    assert (law.prob(x, y) > 0).all()
    records, chances = law.y_marginal()
    row_of = np.zeros(records[-1] + 1, int)
    row_of[records] = slices(chances, 20)

    def box(x, y):
        # A bold walker is near the frontier, so the boxes follow the log of the depth.
        depth = np.log2(1 + y - abs(x)).astype(int)
        return (row_of[y] * 16 + depth) * 2 + (x > 0)

    expected = np.zeros(20 * 16 * 2)
    for record in records[chances > 1e-12]:
        places = np.arange(-record, record + 1)
        weights = len(x) * law.prob(places, record)
        expected += np.bincount(box(places, record), weights, len(expected))
    observed = np.bincount(box(x, y), minlength=len(expected))
    # Boxes with few walkers join the fullest.
    merged = np.where(expected < 10, expected.argmax(), np.arange(len(expected)))
    used = np.unique(merged)
    observed, expected = (np.bincount(merged, n)[used] for n in (observed, expected))
    return stats.chisquare(observed, expected).pvalue


@each_walker
def test_paths_fit_the_joint_law(walker):
    walks = simulation.paths(walker, 61, 30_000, rng=1)
    for t in (2, 61):
        law = kolmogorov.solve(walker, t)
        assert joint_fit(law, walks.x[:, t], walks.y[:, t]) > LEVEL


@each_walker
def test_samples_fit_the_joint_law_at_every_time(walker):
    walks = simulation.sample(walker, [1, 4, 41, 42, 300, 1200], 50_000, rng=2)
    for t, x, y in zip(walks.times, walks.x.T, walks.y.T, strict=True):
        assert joint_fit(kolmogorov.solve(walker, t), x, y) > LEVEL


def test_the_fit_can_tell_neighbouring_walkers_apart():
    walks = simulation.sample(Walker(0.26), 1200, 50_000, rng=2)
    law = kolmogorov.solve(Walker(0.25), 1200)
    assert joint_fit(law, walks.x[:, 0], walks.y[:, 0]) < LEVEL


def test_the_widest_hops_fit_the_joint_law():
    # He runs to about 300 and stays, with room and time for hops of radius 256.
    walker = Walker.from_rule(lambda y: np.where(y < 300, 1, 0.002))
    t = 150_000
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hops, "widest", lambda t: 256)
        walks = simulation.sample(walker, t, 20_000, rng=3)
    assert joint_fit(kolmogorov.solve(walker, t), walks.x[:, 0], walks.y[:, 0]) > LEVEL


@pytest.mark.parametrize(("gamma", "t"), [(-1, 1e6), (0, 1e7), (0.25, 1e6), (0.5, 1e5)])
def test_late_means_match_the_generating_function(gamma, t):
    walks = simulation.sample(Walker(gamma), t, 2000, rng=4)
    exact = transforms.moments(Walker(gamma), t)
    for values, mean in [(walks.y, exact.y), (walks.x**2, exact.x2), (walks.x, 0)]:
        assert abs(values.mean() - mean) < 4.5 * stats.sem(values)


def test_each_hop_is_a_stopped_fair_walk():
    """Optional stopping of x, x² - t and exp(ax) / cosh(a)^t, for every table."""
    first, keep, duration, shift = hops.tables(256)
    for start, stop in pairwise(first):
        chance = np.c_[keep[start:stop], 1 - keep[start:stop]].ravel() / (stop - start)
        t, x = (a[2 * start : 2 * stop].astype(float) for a in (duration, shift))
        a = 1 / abs(x).max()
        assert chance.min() >= 0
        assert not ((t + x) % 2).any()
        assert chance @ x == pytest.approx(0, abs=1e-8)
        assert chance @ x**2 == pytest.approx(chance @ t, rel=1e-9)
        assert chance @ (np.exp(a * x) / np.cosh(a) ** t) == pytest.approx(1, rel=1e-9)


@each_walker
def test_a_sample_at_every_time_is_a_path(walker):
    for walks in (
        simulation.sample(walker, range(301), 50, rng=5),
        simulation.paths(walker, 300, 50, rng=5),
    ):
        assert not walks.x[:, 0].any()
        assert (abs(np.diff(walks.x)) == 1).all()
        assert_array_equal(walks.y, np.maximum.accumulate(abs(walks.x), axis=1))


@each_walker
def test_a_sample_at_two_times_has_the_two_time_law_of_paths(walker):
    def outcomes(x, y):
        """Whether he changed side, whether his record grew, and how far he moved."""
        far = np.log2(1 + abs(x[:, 1] - x[:, 0])).astype(int)
        kind = 4 * far + 2 * (x[:, 0] * x[:, 1] > 0) + (y[:, 1] > y[:, 0])
        return np.bincount(kind, minlength=32)

    whole = simulation.paths(walker, 130, 20_000, rng=6)
    leapt = simulation.sample(walker, [60, 130], 20_000, rng=7)
    assert (np.diff(leapt.y) >= 0).all()
    table = np.array(
        [
            outcomes(whole.x[:, [60, 130]], whole.y[:, [60, 130]]),
            outcomes(leapt.x, leapt.y),
        ]
    )
    assert stats.chi2_contingency(table[:, table.sum(axis=0) > 20]).pvalue > LEVEL


def test_late_increments_of_a_fair_walker_are_independent_and_so_are_walkers():
    n = 20_000
    x = simulation.sample(Walker(0), [1e4, 2e4, 3e4], n, rng=8).x
    moves = np.diff(x, prepend=0) / 100
    moves = np.c_[moves, np.roll(moves, 1, axis=0)]
    assert_allclose(moves.T @ moves / n, np.eye(6), atol=4.5 * np.sqrt(2 / n))


@pytest.mark.parametrize("gamma", [-1, 0.25, 0.5])
def test_the_formula_in_the_kernel_agrees_with_a_table_of_the_rule(gamma):
    by_formula, by_table = (
        simulation.sample(walker, 10_000, 500, rng=12).x
        for walker in (Walker(gamma), Walker.from_rule(Walker(gamma).p))
    )
    assert_array_equal(by_formula, by_table)


def test_times_keep_their_order_and_repeats():
    mixed = simulation.sample(Walker(0.25), [50, 0, 7, 50], 20, rng=9)
    plain = simulation.sample(Walker(0.25), [0, 7, 50], 20, rng=9)
    assert mixed.times.tolist() == [50, 0, 7, 50]
    assert_array_equal(mixed.x, plain.x[:, [2, 0, 1, 2]])
    assert_array_equal(mixed.y, plain.y[:, [2, 0, 1, 2]])
    assert simulation.sample(Walker(0), [], 3).x.shape == (3, 0)
    assert simulation.paths(Walker(0), 0, 2).x.tolist() == [[0], [0]]


@each_walker
def test_threads_and_pauses_do_not_change_the_result(walker, monkeypatch):
    def run(threads):
        leapt = simulation.sample(walker, [9, 5000], 23, rng=10, threads=threads)
        whole = simulation.paths(walker, 500, 3, rng=10)
        return np.concatenate([leapt.x, leapt.y, whole.x, whole.y], axis=None)

    alone = run(1)
    monkeypatch.setattr(schedule, "_BRIEF", 0)
    for threads, budget in [(2, 10**6), (1, 50), (5, 2000), (40, 10**6)]:
        monkeypatch.setattr(schedule, "_BUDGET", budget)
        assert_array_equal(run(threads), alone)


@pytest.mark.parametrize("simulate", [simulation.paths, simulation.sample])
def test_a_seed_repeats_and_a_generator_moves_on(simulate):
    generator = np.random.default_rng(11)
    first, second = (simulate(Walker(0), 100, 30, generator).x for _ in range(2))
    assert_array_equal(simulate(Walker(0), 100, 30, 11).x, first)
    assert (first != second).any()
    assert (simulate(Walker(0), 100, 30).x != simulate(Walker(0), 100, 30).x).any()
