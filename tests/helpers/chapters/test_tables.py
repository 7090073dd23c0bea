"""Results as a student's own project uses them: in pandas, and at many times."""

import itertools
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from btrw_helpers import Walker, journeys, kolmogorov, simulation, transforms


@pytest.mark.parametrize("engine", [kolmogorov, transforms])
def test_moments_have_a_row_for_each_time(engine):
    frame = pd.DataFrame(engine.moments(Walker(0), [30, 10]))
    assert list(frame) == ["times", "y", "y2", "abs_x", "x2"]
    assert frame.times.tolist() == [30, 10]
    assert frame.x2.tolist() == pytest.approx([30, 10])


@pytest.mark.parametrize("t", [0, 1, 6, 7])
def test_a_law_has_a_row_for_each_state(t):
    paths = [np.cumsum([0, *steps]) for steps in itertools.product([-1, 1], repeat=t)]
    counts = Counter((path[-1], abs(path).max()) for path in paths)
    frame = pd.DataFrame(kolmogorov.solve(Walker(0), t))
    assert len(frame) == len(counts)
    assert dict(frame.set_index(["x", "y"]).prob * 2**t) == counts


def test_walks_and_cycles_have_a_row_for_each_walker_at_each_step():
    walks = simulation.sample(Walker(0), [50, 8], n_walkers=3, rng=1)
    frame = pd.DataFrame(walks)
    assert frame.equals(pd.DataFrame(walks.to_dict()))
    wide = frame.pivot(index="walker", columns="times", values="x")
    assert (wide[[50, 8]] == walks.x).all(axis=None)

    cycles = journeys.cycles(Walker(0), [0, 4], n_walkers=3, rng=1)
    frame = pd.DataFrame(cycles)
    assert frame.walker.tolist() == [0, 0, 1, 1, 2, 2]
    assert (frame.t == frame.y + frame.k + frame.M).all()


def test_the_records_tail_takes_many_times():
    walker, times, records = Walker(-0.5), [40, 7, 40, 0], np.arange(1, 6)
    exact = [
        [law.prob[law.y >= y].sum() for y in records]
        for law in (pd.DataFrame(kolmogorov.solve(walker, t)) for t in times)
    ]
    tails = transforms.record_tail(walker, times, records)
    np.testing.assert_allclose(tails, exact, atol=1e-9)
    assert transforms.record_tail(walker, times, 3).shape == (4,)


def test_a_rule_that_wants_more_than_the_record_is_sent_to_chapter_8():
    with pytest.raises(ValueError, match=r"only the record y.*\(y, t\).*chapter 8"):
        Walker.from_rule(lambda y, t: 0.5)
    assert Walker.from_rule(lambda y, c=0.25: c).p(3) == 0.25
