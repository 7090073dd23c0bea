"""Chapter 12's module and claims, against exact fractions and closed forms."""

import itertools
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from btrw_helpers import Walker, brownian, simulation
from btrw_helpers.figures import brownian as figures

RULES = {
    "timorous": lambda y: Fraction(1, 1 + y),
    "bold": lambda y: Fraction(y, 1 + y),
    "constant": lambda y: Fraction(1, 3),
    "uneven": lambda y: Fraction(1 + y % 3, 3),
}


def fair_paths(steps):
    signs = np.array(list(itertools.product((-1, 1), repeat=steps)))
    return np.cumsum(np.insert(signs, 0, 0, axis=1), axis=1)


def law_of(rows):
    return Counter(map(tuple, rows.tolist()))


def assert_share(happened, chance):
    error = np.sqrt(chance * (1 - chance) / len(happened))
    assert abs(happened.mean() - chance) < 4 * error


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_after_every_history_the_martingale_has_the_drift_and_variance_stated(rule):
    walker = Walker.from_rule(lambda y: float(rule(int(y))))
    for path in fair_paths(7).tolist():
        for history in (path, path[:-1]):  # Only an even time can find him at home.
            x, y = history[-1], max(map(abs, history))
            away = 1 if x > 0 else -1
            p = rule(y) if abs(x) == y else Fraction(1, 2)
            futures = [[*history, x + away], [*history, x - away]]
            changes = np.diff(brownian.decompose(walker, futures).martingale)[:, -1]
            chances = np.array([p, 1 - p], dtype=float)
            assert chances @ changes == pytest.approx(0, abs=1e-12)
            assert chances @ changes**2 == pytest.approx((1 - p) / p if x else 0)


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_the_mean_depth_is_the_odds_less_the_returns_in_exact_fractions(rule):
    law, returns = {(1, 1): Fraction(1)}, 0
    for _ in range(17):
        old, law = law, Counter()
        for (x, y), chance in old.items():
            returns += chance * (x == 0)
            out = 1 if x == 0 else rule(y) if x == y else Fraction(1, 2)
            law[x + 1, max(y, x + 1)] += chance * out
            law[abs(x - 1), y] += chance * (1 - out)
    depth = sum(chance * (y - x) for (x, y), chance in law.items())
    odds = sum(w * (1 / rule(j) - 1) for (_, y), w in law.items() for j in range(1, y))
    assert depth == odds - returns


@pytest.mark.parametrize("gamma", [-1, 0, 0.3, 2])
def test_the_summed_odds_are_the_lift_on_every_path(gamma):
    terms = brownian.decompose(Walker(gamma), fair_paths(10))
    depth, lift = brownian.reflect(-(terms.martingale + terms.returns))
    np.testing.assert_allclose(lift, terms.odds, atol=1e-12)
    np.testing.assert_allclose(depth, terms.depth, atol=1e-12)


def test_a_path_too_short_to_pass_a_record_has_no_terms():
    for path in ([0], [0, -1]):
        assert not np.any(brownian.decompose(Walker.from_rule(lambda y: 0), path))


def test_reflection_is_the_queue_tick_by_tick():
    changes = np.random.default_rng(1).normal(size=200)
    queue, expected = 0, [0]
    for change in changes:
        queue = max(queue + change, 0)
        expected.append(queue)
    found, _ = brownian.reflect(np.append(0, np.cumsum(changes)))
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_levys_identity_holds_path_for_path_with_the_mirror_at_minus_a_half():
    paths = fair_paths(10)
    assert law_of(brownian.reflect(-paths)[0]) == law_of(abs(paths + 0.5) - 0.5)


def test_a_folded_walk_has_the_law_of_one_that_the_walls_bounce_back():
    wall, steps = 2, 11
    for path, count in law_of(brownian.between_walls(fair_paths(steps), wall)).items():
        assert max(map(abs, path)) <= wall and set(abs(np.diff(path))) == {1}
        # A step from a wall is forced, so both tosses give it.
        assert count == 2 ** sum(abs(x) == wall for x in path[:-1])


def test_the_sample_has_the_joint_law_of_the_reflection_principle():
    position, maximum = brownian.sample([0, 0.5, 0.5, 4], 40_000, rng=1)
    assert not position[:, 0].any() and not maximum[:, 0].any()
    assert np.all(maximum >= position)
    assert np.all(position[:, 1] == position[:, 2])
    for a, b in [(1, 1), (1, -1), (3, 2)]:
        both = (maximum[:, 3] >= a) & (position[:, 3] <= b)
        assert_share(both, stats.norm.sf((2 * a - b) / 2))
    assert_share(maximum[:, 1] == maximum[:, 3], stats.arcsine.cdf(0.5 / 4))


def test_passage_times_have_levys_law_and_independent_changes():
    times = brownian.passage_times([0, 1, 3], 40_000, rng=1)
    assert not times[:, 0].any()
    assert_share(times[:, 2] < 20, stats.levy.cdf(20, scale=9))
    both = (times[:, 1] < 2) & (times[:, 2] - times[:, 1] < 5)
    assert_share(both, stats.levy.cdf(2) * stats.levy.cdf(5, scale=4))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: brownian.sample([2, 1], 5), "times must be in increasing order"),
        (lambda: brownian.sample(-1, 5), "times must be at least 0"),
        (lambda: brownian.sample([[1, 2]], 5), "one-dimensional"),
        (lambda: brownian.sample(1, 0), "n_paths must be at least 1"),
        (lambda: brownian.sample([1, 2], 10**9), "in batches"),
        (lambda: brownian.passage_times([1, np.nan], 5), "levels must be finite"),
        (lambda: brownian.reflect(3), "path must be a sequence"),
        (lambda: brownian.reflect([]), "path must be a sequence"),
        (lambda: brownian.between_walls([0, 1], 0), "wall must be positive"),
        (lambda: brownian.decompose(0.25, [0, 1]), "must be a Walker"),
        (lambda: brownian.decompose(Walker(0), [1, 2]), "start at 0"),
        (lambda: brownian.decompose(Walker(0), [0, 1, 3]), "at every step"),
        (
            lambda: brownian.decompose(Walker.from_rule(lambda y: y < 2), range(4)),
            "passes the record 2",
        ),
        (lambda: figures.zoom(10**7, 0.5), "n must be at most"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_each_zoom_shows_the_beginning_of_the_same_path():
    near, far = (figures.zoom(n, 0.5).axes[0].lines[-1].get_ydata() for n in (10, 1000))
    np.testing.assert_allclose(near * np.sqrt(10), far[:11] * np.sqrt(1000))


def test_a_bold_walkers_martingale_keeps_nearly_true_time():
    walker, t = Walker(0.25), 4000
    walks = simulation.paths(walker, t, 500, rng=1)
    squares = brownian.decompose(walker, walks.x).martingale[:, -1] ** 2
    x, y = abs(walks.x[:, 1:-1]), walks.y[:, 1:-1]
    clock = np.where(x == y, y**-0.25, x > 0).sum(axis=1)
    assert 0.9 * t < clock.mean() < t
    assert abs(np.mean(squares - clock)) < 4 * stats.sem(squares - clock)
