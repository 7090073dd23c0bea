"""Journeys against exact fractions, closed forms and step-by-step walks."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from btrw_helpers import Walker, journeys, simulation
from btrw_helpers.figures import journeys as figures

paths = st.lists(st.sampled_from([-1, 1]), max_size=80).map(
    lambda steps: np.cumsum([0, *steps])
)
walkers = st.one_of(
    st.floats(-3, 3).map(Walker),
    st.lists(st.sampled_from([0, 0.3, 0.5, 0.9, 1]), min_size=1, max_size=4).map(
        lambda ps: Walker.from_rule(lambda y: ps[int(y) % len(ps)])
    ),
)


def assert_frequency(hits, probability):
    error = np.sqrt(probability * (1 - probability) / len(hits))
    assert np.all(np.abs(hits.mean(axis=0) - probability) <= 4.5 * error)


def as_a_rule(gamma):
    return Walker.from_rule(lambda y: y**gamma / (1 + y**gamma))


@given(paths)
def test_journeys_rebuild_their_path(x):
    assert np.array_equal(journeys.join(journeys.cut(x)), x)


@given(walkers, st.integers(0, 300), st.integers(0, 100))
def test_journeys_rebuild_a_path_of_any_walker(walker, t, seed):
    x = simulation.paths(walker, t, rng=seed).x[0]
    assert np.array_equal(journeys.join(journeys.cut(x)), x)


def test_every_short_path_is_cut_as_the_definitions_say():
    for steps in itertools.product([-1, 1], repeat=9):
        x = np.cumsum([0, *steps])
        first, *rest = journeys.cut(x)
        assert (first.kind, first.duration) == ("first", 1)
        assert [j.finished for j in rest] == [True] * (len(rest) - 1) + [False]
        t, k, M = 1, 0, 0
        for journey, kind in zip(rest, itertools.cycle(["active", "lazy"])):
            assert (journey.kind, journey.start) == (kind, t)
            assert t == journey.y + k + M
            y, distance = journey.y, np.abs(x[t : t + journey.duration + 1])
            assert distance[0] == y == np.abs(x[: t + 1]).max()
            if kind == "active":
                assert distance.tolist() == list(range(y, y + len(distance)))
            else:
                assert np.all(distance[1:-1] < y)
                assert (distance[-1] == y) == journey.finished
                k, M = k + 1, M + journey.duration - 1
            t += journey.duration
        assert t == 9


@pytest.mark.parametrize("x", [[], [1, 2], [0, 2], [0, 0], [[0, 1]], [0, 0.5], 0, "01"])
def test_cut_refuses_what_is_not_a_path(x):
    with pytest.raises((ValueError, TypeError), match=r"^x must"):
        journeys.cut(x)


@pytest.mark.parametrize("pieces", [3, [0, 1], None])
def test_join_refuses_what_is_not_journeys(pieces):
    with pytest.raises(TypeError, match="journeys"):
        journeys.join(pieces)


@pytest.mark.parametrize("gamma", [-2, -1, 0, 1, 2])
def test_tail_matches_exact_fractions(gamma):
    exact = [
        [
            float(math.prod(1 / (1 + Fraction(j) ** -gamma) for j in range(y, y + n)))
            for n in range(12)
        ]
        for y in (7, 1, 7, 30)
    ]
    tail = journeys.active_tail(Walker(gamma), range(12), [[7], [1], [7], [30]])
    np.testing.assert_allclose(tail, exact, rtol=1e-13)


@pytest.mark.parametrize("gamma", [0.05, 0.3, 0.5, 0.99, 1.01, 2, 7])
@pytest.mark.parametrize("y", [1, 5000, 10**9])
def test_long_journeys_match_the_plain_product(gamma, y):
    n = [2047, 2048, 2049, 3000, 2048 + 2**16, 2049 + 2**16, 200_000]
    terms = np.log1p(np.arange(y, y + n[-1], dtype=float) ** -gamma)
    plain = np.exp([-math.fsum(terms[:count]) for count in n])
    for walker in (Walker(gamma), as_a_rule(gamma)):
        tail = journeys.active_tail(walker, n, y)
        np.testing.assert_allclose(tail, plain, rtol=1e-9, atol=1e-300)


def test_tail_at_gamma_one_telescopes_for_any_length():
    n, y = 10 ** np.arange(19), 10 ** np.arange(0, 19, 3)[:, None]
    tail = journeys.active_tail(Walker(1), n, y)
    np.testing.assert_allclose(tail, y / (y + n), rtol=1e-11)


def test_chance_of_never_turning_back():
    y = np.array([1, 2, 10, 40])
    at_two = special.gamma(y) ** 2 / np.abs(special.gamma(y + 1j)) ** 2
    tail = journeys.active_tail(Walker(2), np.inf, y)
    np.testing.assert_allclose(tail, 1 / at_two, rtol=1e-11)
    for gamma in (-1, 0, 0.5, 1):
        assert journeys.active_tail(Walker(gamma), np.inf, 10**15) == 0
    # From 10**18 on, the hazards at gamma = 1.5 sum to 2e-9.
    far, endless = journeys.active_tail(Walker(1.5), [1e18, np.inf], 3)
    assert far / endless - 1 == pytest.approx(2e-9, rel=1e-3)


@pytest.mark.parametrize("size", [1000, 1e300])
def test_tail_at_extreme_gamma(size):
    n = [0, 1, 2, 10**6, np.inf]
    assert journeys.active_tail(Walker(size), n, 1).tolist() == [1] + [0.5] * 4
    assert journeys.active_tail(Walker(size), n, 10**12).tolist() == [1] * 5
    timorous = journeys.active_tail(Walker(-size), n, 1)
    np.testing.assert_allclose(timorous, [1, 0.5, 0, 0, 0], atol=1e-300)


def test_tail_with_certain_steps():
    walker = Walker.from_rule(lambda y: 0 if y == 4 else 1)
    assert journeys.active_tail(walker, [3, 4, 1e15], 1).tolist() == [1, 0, 0]
    assert journeys.active_tail(walker, 5000, 5) == 1
    assert journeys.active_tail(walker, [], 5).shape == (0,)


@pytest.mark.parametrize(
    ("walker", "n", "y", "message"),
    [
        (0.5, 1, 1, "walker must"),
        (Walker(0), -1, 1, "n must"),
        (Walker(0), 1.5, 1, "n must"),
        (Walker(0), np.nan, 1, "n must"),
        (Walker(0), -np.inf, 1, "n must"),
        (Walker(0), "1", 1, "n must"),
        (Walker(0), 1, 0, "y must"),
        (Walker(0), [1, 2], [1, 2, 3], "n and y must"),
        (Walker(1), np.ones((10**5, 1)), range(1, 10**5), "force=True"),
        (as_a_rule(2), np.inf, 1, "n must be finite"),
        (as_a_rule(2), 1e12, 1, "force=True"),
    ],
)
def test_tail_names_the_bad_argument(walker, n, y, message):
    with pytest.raises((ValueError, TypeError), match=message):
        journeys.active_tail(walker, n, y)


@given(walkers, st.integers(0, 100))
def test_cycles_obey_the_recurrences(walker, seed):
    c = journeys.cycles(walker, range(8), 20, rng=seed, horizon=10**4)
    assert np.array_equal(c.t[:, 0], c.y[:, 0])
    assert np.array_equal(c.y[:, 1:], (c.y + c.n)[:, :-1])
    assert np.array_equal(c.t[:, 1:], (c.t + 1 + c.m + c.n)[:, :-1])
    assert np.all(c.m[np.isfinite(c.m)] % 2 == 1)
    assert np.all(c.n >= 0)


@pytest.mark.parametrize("gamma", [-1, 0, 0.25, 0.75, 1, 2])
def test_sampled_active_journeys_follow_the_tail(gamma):
    walker, n = Walker(gamma), np.array([1, 2, 3, 5, 10, 100, np.inf])
    c = journeys.cycles(walker, [0, 2], 100_000, rng=1)
    assert_frequency(c.y[:, :1] - 1 >= n, journeys.active_tail(walker, n, 1))
    assert_frequency(c.n[c.y == 3][:, None] >= n, journeys.active_tail(walker, n, 3))


@pytest.mark.parametrize("y", [1, 2, 3, 8, 25])
def test_sampled_lazy_journeys_follow_the_diffusion_equation(y):
    fenced = Walker.from_rule(lambda record: record < y)
    c = journeys.cycles(fenced, range(4), 50_000, rng=2)
    assert np.all(c.y == y)
    inside, tail = np.eye(2 * y - 1)[0], []
    for _ in range(3 * y * y):
        inside = np.convolve(inside, [0.5, 0, 0.5])[1:-1]
        tail.append(inside.sum())
    s = np.unique(np.geomspace(1, len(tail), 12).astype(int))
    assert_frequency(c.m.reshape(-1, 1) > s, np.array(tail)[s - 1])


def test_lazy_journeys_at_a_huge_record_follow_the_one_sided_law():
    c = journeys.cycles(Walker(0.9), range(400, 500), 1000, rng=3)
    assert c.y.min() > 1e12
    s = np.array([1, 3, 11, 101, 10_001])
    assert_frequency(c.m.reshape(-1, 1) > s, stats.binom.pmf((s + 1) // 2, s + 1, 0.5))


@pytest.mark.parametrize("walker", [Walker(-1), Walker(0.4), as_a_rule(0.4)])
def test_cycles_match_paths_cut_into_journeys(walker):
    k, t, count = 3, 60, 4000
    cut = []
    for x in simulation.paths(walker, t, count, rng=4).x:
        lazy = [j for j in journeys.cut(x) if j.kind == "lazy"]
        cut.append((lazy[k].start, lazy[k].y) if len(lazy) > k else (t, 0))
    c = journeys.cycles(walker, k, count, rng=5)
    drawn = np.where(c.t < t, np.hstack([c.t, c.y]), (t, 0))
    assert np.all(stats.ks_2samp(cut, drawn, method="asymp").pvalue > 1e-4)


def test_cycles_keep_the_order_asked_for_and_one_history():
    every = journeys.cycles(Walker(0.3), range(10), 5, rng=6)
    some = journeys.cycles(Walker(0.3), [7, 0, 7.0, 2], np.int32(5), rng=6)
    for name in ("y", "t", "m", "n", "M"):
        assert np.array_equal(
            getattr(some, name), getattr(every, name)[:, [7, 0, 7, 2]]
        )
    assert journeys.cycles(Walker(0.3), [], 5).t.shape == (5, 0)


@pytest.mark.parametrize("gamma", [1, 1.001, 2, 1000, 1e300])
def test_walkers_who_outrun_the_floats_are_infinite(gamma):
    c = journeys.cycles(Walker(gamma), range(1000), 30, rng=7)
    for values in (c.y, c.t, c.m, c.n, c.M):
        assert not np.isnan(values).any()
        assert np.all(values[:, -1] == np.inf)


def test_the_most_timorous_walker_stops_at_two():
    assert np.all(journeys.cycles(Walker(-1000), 100, 50, rng=8).y == 2)


def test_a_rule_that_never_turns_back_needs_a_horizon():
    walker = Walker.from_rule(np.ones_like)
    with pytest.raises(ValueError, match="horizon"):
        journeys.cycles(walker, 3)
    assert np.all(journeys.cycles(walker, [0, 3], 2, horizon=100).t == np.inf)


@pytest.mark.parametrize("fence", [7, 8, 9])
def test_a_walker_may_stand_on_the_horizon(fence):
    walker = Walker.from_rule(lambda y: y < fence)
    assert journeys.cycles(walker, 2, horizon=fence).y == fence
    assert journeys.cycles(walker, 2, horizon=fence - 1).y == np.inf


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"walker": 1}, "walker must"),
        ({"k": -1}, "k must"),
        ({"k": 2.5}, "k must"),
        ({"n_walkers": 0}, "n_walkers must"),
        ({"rng": "a"}, "rng must"),
        ({"horizon": 0}, "horizon must"),
        ({"k": 1e12}, "force=True"),
        ({"n_walkers": 1e10}, "force=True"),
        ({"walker": as_a_rule(2), "horizon": 1e12}, "force=True"),
    ],
)
def test_cycles_name_the_bad_argument(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        journeys.cycles(**{"walker": Walker(0), "k": 3, **options})


@pytest.mark.parametrize("gamma", [0.25, 0.5, 1])
@pytest.mark.parametrize("y", [1, 10, 10**6])
def test_the_drawn_tail_lies_between_the_drawn_bounds(gamma, y):
    ax = figures.collapse(gamma, y).axes[0]
    corners = ax.collections[0].get_paths()[0].vertices
    for beta, tail in ax.lines[0].get_xydata():
        bounds = corners[corners[:, 0] == beta, 1]
        assert bounds.min() - 1e-12 <= tail <= bounds.max() + 1e-12


@pytest.mark.parametrize("gamma", [-1, 0.5, 1])
def test_the_coloured_path_counts_the_steps_that_break_a_record(gamma):
    record = simulation.paths(Walker(gamma), 100, rng=3).y[0, -1]
    title = figures.coloured(gamma, seed=3).axes[0].get_title("right")
    assert title.startswith(f"{record - 1} active step")


def unfinished_share(gamma, t):
    """<a> / <T> at a geometric time T of mean t, from the generating function of m."""
    z, theta = t / (1 + t), np.arcsinh(np.sqrt(2 * t + 1) / t)
    # Early records one by one, and later ones in narrow bins.
    edges = np.unique(np.geomspace(1, 50 * t, 40_000).round())
    y, width = (edges[:-1] + edges[1:] - 1) / 2, np.diff(edges)
    r, inner, outer = y**-gamma, np.tanh(theta), np.tanh(y * theta)
    u = inner * outer  # 1 - <z**(1 + m)>
    slope = ((1 - inner**2) * outer + inner * y * (1 - outer**2)) / inner  # -z du/dz
    loss = width * (np.log1p(r * u) + np.log1p(1 / t))
    reached = np.exp(-(np.cumsum(loss) - loss * (1 - 1 / width) / 2 - loss / width))
    ages = u - slope / t  # the mean sum of a z**a over a journey, times (1 - z)**2 / z
    return np.sum(width * z * reached * r / (1 + r * u) * ages)


@pytest.mark.parametrize("gamma", [-1, 0.25])
def test_the_age_of_the_unfinished_journey_matches_its_generating_function(gamma):
    t, count, rng = 100, 5000, np.random.default_rng(1)
    sample = journeys.cycles(Walker(gamma), range(250), count, rng)
    age = rng.geometric(1 / (1 + t), (count, 1)) - 1 - sample.t
    assert np.all(age[:, -1] < 0)
    share = np.sum(age, axis=1, where=(age > 0) & (age <= sample.m)) / t
    error = share.std() / np.sqrt(count)
    assert abs(share.mean() - unfinished_share(gamma, t)) < 4 * error


def test_the_bold_walkers_unfinished_journey_tends_to_half_his_life():
    early, late = (1 / 2 - unfinished_share(0.25, t) for t in (1e16, 1e24))
    assert 0 < late < 1e-3
    assert late / early == pytest.approx(1e8 ** (-1 / 8), rel=0.02)


def test_the_drawn_ages_of_an_arcsine_sample_lie_on_the_drawn_law():
    shares = np.sin(np.pi / 2 * np.linspace(0, 1, 2001)[:, None]) ** 2
    ax = figures.ages([10], shares).axes[0]
    f, tail = ax.lines[0].get_data()
    curve = ax.lines[-1].get_xydata()[::-1]
    assert np.allclose(tail.astype(float), np.interp(list(f), *curve.T), atol=2e-3)
    with pytest.raises(ValueError, match="2 columns"):
        figures.ages([10, 100], shares)
