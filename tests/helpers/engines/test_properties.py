"""What must hold for any walker at any time."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from btrw_helpers import Walker, journeys, kolmogorov, simulation, transforms


class Cycle:
    """A rule that repeats a list of values, and prints them if a test fails."""

    def __init__(self, values):
        self.values, self.__name__ = values, f"Cycle({values})"

    def __call__(self, y):
        return self.values[(y - 1) % len(self.values)]


chances = st.sampled_from([0, 1]) | st.floats(0, 1)
gammas = st.floats(-4, 3) | st.sampled_from([-1000, -50, 0, 0.5, 1, 50, 1000])
walkers = gammas.map(Walker) | st.lists(chances, min_size=1, max_size=12).map(
    lambda values: Walker.from_rule(Cycle(values))
)
steps = st.integers(0, 200)
seeds = st.integers(0, 2**32)
NEVER, ALWAYS = Walker.from_rule(Cycle([0])), Walker.from_rule(Cycle([1]))


@given(walkers, steps)
@example(NEVER, 50)
@example(ALWAYS, 51)
def test_the_law_is_a_symmetric_law_on_the_wedge(walker, t):
    law = kolmogorov.solve(walker, t)
    x, y = np.meshgrid(np.arange(-t - 2, t + 3), np.arange(t + 3))
    prob = law.prob(x, y)
    assert prob.min() >= 0
    assert prob.sum() == pytest.approx(1, abs=1e-12)
    assert_array_equal(prob, prob[:, ::-1])
    assert not prob[((x + t) % 2 == 1) | (abs(x) > y) | (y > t)].any()
    means = [(prob * f).sum() for f in (y, y**2, abs(x), x**2)]
    assert_allclose([law.y, law.y2, law.abs_x, law.x2], means, 1e-12, atol=1e-15)


@given(walkers, st.lists(st.integers(0, 20_000), min_size=1, max_size=5), seeds)
@example(NEVER, [1, 2, 1001], 0)
@example(ALWAYS, [1, 2, 1001], 0)
def test_samples_could_have_come_from_one_path(walker, times, seed):
    walks = simulation.sample(walker, [0, *sorted(times)], 20, seed)
    t, x, y = walks.times, walks.x, walks.y
    assert ((abs(x) <= y) & (y <= t) & ((x + t) % 2 == 0)).all()
    assert (np.diff(y) >= 0).all()
    assert (abs(np.diff(x)) <= np.diff(t)).all()
    # To raise his record he must go out to the new one and come back.
    detour = 2 * y[:, 1:] - abs(x[:, 1:] + x[:, :-1])
    assert (detour <= np.diff(t))[np.diff(y) > 0].all()


@given(walkers, steps, seeds)
@example(NEVER, 50, 0)
@example(ALWAYS, 51, 0)
def test_paths_obey_certain_rules_and_are_rebuilt_from_their_journeys(walker, t, seed):
    walks = simulation.paths(walker, t, rng=seed)
    x, y = walks.x[0], walks.y[0]
    assert_array_equal(y, np.maximum.accumulate(abs(x)))
    assert_array_equal(journeys.join(journeys.cut(x)), x)
    at_frontier, outward = (abs(x) == y)[:-1], np.diff(y) == 1
    assert (walker.p(y[:-1][outward]) > 0).all()
    assert (walker.q(y[:-1][at_frontier & ~outward]) > 0).all()


@given(walkers, steps, seeds)
@example(NEVER, 50, 0)
@example(ALWAYS, 51, 0)
def test_the_three_engines_agree(walker, t, seed):
    forward = kolmogorov.moments(walker, t)
    inverted = transforms.moments(walker, t)
    for name in ("y", "y2", "abs_x", "x2"):
        assert_allclose(getattr(inverted, name), getattr(forward, name), 1e-6, 1e-6)

    n = 4000
    walks = simulation.sample(walker, t, n, seed)
    law = kolmogorov.solve(walker, t)
    assert (law.prob(walks.x, walks.y) > 0).all()
    # The Dvoretzky-Kiefer-Wolfowitz inequality: a wider gap has probability below 1e-7.
    gap = np.sqrt(np.log(2e7) / (2 * n))
    for drawn, (values, prob) in (
        (walks.x, law.x_marginal()),
        (walks.y, law.y_marginal()),
    ):
        assert_allclose((drawn <= values).mean(axis=0), prob.cumsum(), rtol=0, atol=gap)
