"""The benchmarks compare like with like. No test here is timed."""

from importlib import import_module

import numpy as np
import pytest

from benchmarks import baselines, engines
from benchmarks.__main__ import SECTIONS
from btrw_helpers import kolmogorov

each_walker = pytest.mark.parametrize("walker", engines.WALKERS, ids=repr)


@each_walker
@pytest.mark.parametrize("t", [1, 2, 101])
def test_the_exact_baseline_agrees_with_the_solver(walker, t):
    mean = pytest.approx(kolmogorov.solve(walker, t).y, rel=1e-12)
    assert baselines.triple_loop(walker.p(np.arange(t + 1)), t) == mean


@each_walker
def test_the_random_baseline_agrees_with_the_solver(walker):
    t, n = 100, 10_000
    law = kolmogorov.solve(walker, t)
    y = baselines.step_loop(walker.p(np.arange(t + 1)), t, n, np.random.default_rng(1))
    assert abs(y.mean() - law.y) < 4.5 * np.sqrt((law.y2 - law.y**2) / n)


@pytest.mark.parametrize("section", SECTIONS)
def test_each_section_still_finds_what_it_measures(section):
    assert callable(import_module(f"benchmarks.{section}").rows)
