"""Every engine takes the rules that people write, or says what is wrong with them."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from btrw_helpers import Walker, journeys, kolmogorov, simulation, transforms

ENGINES = {
    "solve": lambda walker, t: kolmogorov.solve(walker, t).y_marginal()[1],
    "forward moments": lambda walker, t: kolmogorov.moments(walker, t).x2,
    "moments": lambda walker, t: transforms.moments(walker, t).x2,
    "rate": lambda walker, t: transforms.record_rate(walker, t - 1),
    "tail": lambda walker, t: transforms.record_tail(walker, t, range(t + 2)),
    "paths": lambda walker, t: simulation.paths(walker, t, 20, rng=1).x,
    "sample": lambda walker, t: simulation.sample(walker, t, 20, rng=1).x,
    "active": lambda walker, t: journeys.active_tail(walker, range(t), 2),
    "cycles": lambda walker, t: journeys.cycles(walker, t, 20, rng=1, horizon=t).y,
}
every_engine = pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)
TABLE = [None, *(0.5 * (1 - y / 20) for y in range(1, 21))]


def fading(y):
    return 0.5 * (1 - y / 20)


@every_engine
@pytest.mark.parametrize(
    "rule",
    [fading, TABLE.__getitem__, lambda y: fading(y) if y <= 20 else None],
    ids=["negative", "table", "none"],
)
def test_a_rule_may_fail_beyond_a_wall(engine, rule):
    mended = Walker.from_rule(lambda y: np.maximum(fading(y), 0))
    assert_allclose(
        engine(Walker.from_rule(rule), 900), engine(mended, 900), atol=1e-12
    )


@every_engine
def test_a_table_need_not_go_beyond_the_last_step(engine):
    table = [0.99] * 601
    whole = Walker.from_rule(lambda y: 0.99)
    found = engine(Walker.from_rule(table.__getitem__), 600)
    assert_allclose(found, engine(whole, 600), atol=1e-12)


@pytest.mark.parametrize("name", sorted(ENGINES.keys() - {"active", "cycles"}))
@pytest.mark.parametrize("t", [2, 33, 100])
def test_t_steps_ask_for_no_record_beyond_t_minus_one(name, t):
    engine, whole = ENGINES[name], Walker.from_rule(lambda y: 0.99)
    table = Walker.from_rule(([0.99] * t).__getitem__)
    assert_allclose(engine(table, t), engine(whole, t), atol=1e-12)
    with pytest.raises(ValueError, match=f"rule failed at y = {t}"):
        engine(table, t + 1)


@every_engine
@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (([0.9] * 20).__getitem__, "rule failed at y = 20: IndexError"),
        (lambda y: np.where(y == 7, -1, 0.9 * (y < 20)), r"p\(7\) = -1"),
    ],
)
def test_a_failure_within_reach_is_named(engine, rule, message):
    with pytest.raises(ValueError, match=message):
        engine(Walker.from_rule(rule), 200)


def test_a_distant_wall_is_found_without_visiting_every_record():
    def rule(y):
        return np.where(y < 1e9, 1, 1e9 - y)

    # The forecast samples the rule far beyond the wall, and then finds the work long.
    with pytest.raises(ValueError, match="would take about"):
        transforms.moments(Walker.from_rule(rule), 10**12)
    with pytest.raises(ValueError, match=r"probability in \[0, 1\]"):
        transforms.moments(Walker.from_rule(lambda y: rule(y + 0.5) / 1.001), 10**18)


def test_a_journey_that_starts_beyond_a_wall_is_judged_there():
    with pytest.raises(ValueError, match=r"p\(25\)"):
        journeys.active_tail(Walker.from_rule(fading), 3, 25)


@pytest.mark.parametrize(
    "rule",
    [
        lambda y, rng: rng.uniform(0.2, 0.8),
        lambda y, rng: rng.uniform(0.2, 0.8, np.shape(y)),
        lambda y, rng: rng.random() < 0.5,
        lambda y, rng: np.random.default_rng(0).random(np.shape(y)),
        lambda y, rng: y / np.max(y),
    ],
)
def test_a_rule_that_is_no_function_of_y_is_refused(rule):
    rng = np.random.default_rng(1)
    with pytest.raises(ValueError, match=r"(?s)function of y alone.*table = rng"):
        Walker.from_rule(lambda y: rule(y, rng))


@every_engine
def test_a_rule_that_turns_random_later_is_refused(engine):
    rng = np.random.default_rng(1)
    walker = Walker.from_rule(lambda y: 0.999 if y < 50 else rng.uniform(0.2, 0.8))
    with pytest.raises(ValueError, match="function of y alone"):
        engine(walker, 200)


def test_the_law_sums_to_one_even_if_the_rule_slips_through():
    calls = itertools.count(1)  # It changes its mind only after every second question.
    fickle = [False]

    def rule(y):
        return np.full_like(y, 0.2 if fickle[0] and next(calls) % 4 in (1, 2) else 0.8)

    walker = Walker.from_rule(rule)
    fickle[0] = True
    assert kolmogorov.solve(walker, 200).y_marginal()[1].sum() == pytest.approx(
        1, 1e-12
    )


def test_the_table_that_the_refusal_suggests_works():
    with pytest.raises(ValueError) as refusal:
        Walker.from_rule(lambda y, rng=np.random.default_rng(1): rng.random())  # noqa: B008
    names = {"np": np, "Walker": Walker, "rng": np.random.default_rng(1)}
    for line in str(refusal.value).splitlines()[1:]:
        exec(line.strip(), names)
    walker = names["walker"]
    assert_array_equal(walker.p([1, 5]), names["table"][[1, 5]])
    law = kolmogorov.solve(walker, 200)
    assert transforms.moments(walker, 200).y[0] == pytest.approx(law.y, rel=1e-10)


@pytest.mark.parametrize(
    ("period", "p", "t"),
    [(9, 0.9995, 8001), (5, 0.9998, 1698), (7, 0.99985, 1644), (4, 0.9998, 1912)],
)
@pytest.mark.slow
def test_a_faint_ripple_does_not_break_the_promise(period, p, t):
    walker = Walker.from_rule(lambda y: np.where(y % period == 0, p, 1.0))
    times = t + 2 * np.arange(period)
    exact, found = kolmogorov.moments(walker, times), transforms.moments(walker, times)
    for name in ("y", "y2", "abs_x", "x2"):
        assert_allclose(getattr(found, name), getattr(exact, name), rtol=1e-7)
