"""Every inequality of chapter 11, against exact laws and on simulated paths."""

import math
from collections import Counter

import numpy as np
import pytest

from btrw_helpers import Walker, asymptotics, kolmogorov, simulation
from btrw_helpers.figures import proofs


def passage_law(gamma, y, last):
    """P(T_y = t) for t up to ``last``, from the chain of (|x|, record) alone."""
    states = [(x, top) for top in range(1, y) for x in range(top + 1)]
    step = np.zeros((len(states) + 1, len(states) + 1))
    for i, state in enumerate(states):
        for after, chance in successors(gamma, *state):
            step[i, states.index(after) if after[1] < y else -1] += chance
    law, arrivals = np.eye(len(step))[states.index((1, 1))], [0, 0]
    for _ in range(last - 1):
        law = law @ step
        arrivals.append(law[-1])
    return np.array(arrivals)


def successors(gamma, x, y):
    up = 1 / (1 + y**-gamma) if x == y else 1 if x == 0 else 0.5
    return [((x + 1, max(y, x + 1)), up), ((abs(x - 1), y), 1 - up)]


@pytest.mark.parametrize("gamma", [-1, 0, 0.5])
def test_the_product_is_the_delays_transform_and_lies_between_its_bounds(gamma):
    y, lam = 6, 0.05
    law = passage_law(gamma, y, 800)
    floor, product, ceiling = proofs._bounds(np.arange(1.0, y) ** -gamma, lam)
    assert product == pytest.approx(law @ np.exp(-lam * (np.arange(801) - y)))
    assert floor < product < ceiling


def test_chebyshevs_bound_uses_the_true_mean_and_variance():
    law, t = passage_law(-1, 5, 3000), np.arange(3001)
    mean = law @ t
    chance, bound = proofs._miss(-1, 5)
    assert bound == pytest.approx(4 * (law @ (t - mean) ** 2) / mean**2)
    assert chance == pytest.approx(law[abs(t / mean - 1) > 0.5].sum())


def test_the_ballistic_miss_is_the_chance_of_a_long_delay():
    assert proofs._miss(1, 8)[0] == pytest.approx(1 - passage_law(1, 8, 12).sum())


@pytest.mark.parametrize("gamma", [-2, -0.5, 0.75, 2])
@pytest.mark.parametrize("y", [4, 60])
def test_a_miss_is_rarer_than_its_bound(gamma, y):
    chance, bound = proofs._miss(gamma, y)
    assert 0 < chance < bound


@pytest.mark.parametrize("gamma", [-1, 0, 0.25, 0.5])
def test_the_tail_lies_under_the_product_and_that_under_the_final_bound(gamma):
    t = 200
    multiple, tail, bound = proofs._tail(gamma, t)
    records, chances = kolmogorov.solve(Walker(gamma), t).y_marginal()
    y = np.round(multiple * t ** asymptotics.exponent(gamma))
    exact = (records >= y[:, None]) @ chances
    assert tail == pytest.approx(exact, abs=1e-8)
    assert np.all(exact <= bound)
    assert np.all((bound <= np.exp(1 - np.sqrt(multiple) / 8))[multiple >= 4])


@pytest.mark.parametrize("gamma", [-5, -1, -0.1, 0, 0.25, 0.5])
@pytest.mark.parametrize("t", [1, 2, 30, 1000])
@pytest.mark.parametrize("K", [4, 100])
def test_many_terms_are_not_too_small(gamma, t, K):
    scale = t ** asymptotics.exponent(gamma)
    j = np.arange(1.0, math.ceil(K * scale))
    terms = proofs._terms(j**-gamma, 1 / t)[j >= scale]
    assert len(terms) >= K * scale / 2
    assert terms.min() >= 1 / (2 * math.sqrt(K) * scale)


def test_the_steps_from_inside_bound_the_depth():
    walks = simulation.paths(Walker(0.25), 300, 200, rng=1)
    depth = walks.y - abs(walks.x)
    fair = np.cumsum(np.diff(walks.x) * (depth[:, :-1] > 0), axis=1)
    largest = np.maximum.accumulate(abs(fair), axis=1)
    assert np.all(depth[:, 1:] <= 1 + 2 * largest)
    assert np.any(depth[:, 1:] > 1 + largest)  # The factor 2 is needed.


@pytest.mark.parametrize("n", [1, 2, 3])
def test_one_step_shrinks_the_wave(n):
    y = 7
    h = 1 - math.cos(n * math.pi / y)
    for x in range(y + 1):
        after = sum(
            chance * math.cos(n * math.pi * site / top)
            for (site, top), chance in successors(-1, x, y)
        )
        factor = 1 - h + (x == y) * h / (1 + y)
        assert after == pytest.approx(factor * math.cos(n * math.pi * x / y))


def test_the_fading_wave_is_that_of_the_rule():
    lags, wave, _ = proofs._fading(4)
    law, means = {(4, 4): 1.0}, []
    for _ in lags:
        means.append(sum(c * math.cos(math.pi * x / y) for (x, y), c in law.items()))
        old, law = law, Counter()
        for state, chance in old.items():
            for after, share in successors(-1, *state):
                law[after] += chance * share
    assert wave == pytest.approx(means)


def test_the_wave_lies_under_a_bound_that_sinks_as_the_record_grows():
    lowest = []
    for record in (2, 4, 16):
        _, wave, bound = proofs._fading(record)
        assert np.all(abs(wave) < bound)
        lowest.append(bound.min())
    assert lowest[0] > lowest[1] > 2 * lowest[2]


@pytest.mark.parametrize("gamma", [-5, -0.01])
@pytest.mark.parametrize(("n", "x0", "y0"), [(1, 0, 2), (2, 4, 4), (3, 2, 7)])
def test_every_wave_lies_under_its_bound_from_any_start(gamma, n, x0, y0):
    def h(y):
        return 1 - math.cos(n * math.pi / y)

    law = {(x0, y0): 1.0}
    for lag in range(30):
        wave = sum(c * math.cos(n * math.pi * x / y) for (x, y), c in law.items())
        growth = sum(c * (1 - h(y) / h(y0)) for (_, y), c in law.items())
        assert abs(wave) <= (1 - h(y0)) ** lag + growth + 1 / (1 + y0**-gamma)
        old, law = law, Counter()
        for state, chance in old.items():
            for after, share in successors(gamma, *state):
                law[after] += chance * share
