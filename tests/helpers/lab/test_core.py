"""The model exists twice. These hold the browser's copy to the package's."""

import re

import numpy as np
import pytest
from scipy import stats

from benchmarks import lab as benchmark
from btrw_helpers import Walker, kolmogorov, martingales, transforms
from btrw_helpers.lab import _sources

RULES = {
    "1 / (1 + y)": Walker(-1),
    "0.5": Walker(0),
    "y**0.25 / (1 + y**0.25)": Walker(0.25),
    "y**0.5 / (1 + y**0.5)": Walker(0.5),
    "y**2 / (1 + y**2)": Walker(2),
    "1 if y < 7 else 0": Walker.from_rule(lambda y: y < 7),
    "0.02 if y % 10 == 0 else 0.9": Walker.from_rule(
        lambda y: np.where(y % 10 == 0, 0.02, 0.9)
    ),
}
# Each gives (x, y) at the last of `times`, for 20 000 walkers.
WALKS = {
    "hops": """([rule, times]) => {
        const coin = new Coin(1);
        const hazard = finish(hazardOf(readRule(rule, 0), times.at(-1)));
        return Array.from({ length: 20000 }, () => {
            const walker = new Walker(hazard, coin);
            for (const t of times) walker.advance(t);
            return `${walker.x} ${walker.y}`;
        }).join(" ");
    }""",
    "steps": """([rule, times]) => {
        const coin = new Coin(1), p = readRule(rule, 0);
        return Array.from({ length: 20000 }, () => {
            const tosses = Array(times.at(-1)).fill().map(() => coin.uniform());
            const { x, y } = pathOf(p, tosses);
            return `${x.at(-1)} ${y.at(-1)}`;
        }).join(" ");
    }""",
}


def fit(counts, probabilities):
    """The p-value of Pearson's test, with the rare outcomes pooled."""
    expected = probabilities * counts.sum()
    assert counts[expected == 0].sum() == 0
    common = expected >= 10
    seen = np.append(counts[common], counts[~common].sum())
    wanted = np.append(expected[common], max(expected[~common].sum(), 1e-9))
    return stats.chi2.sf(((seen - wanted) ** 2 / wanted).sum(), common.sum())


def joint_fit(core, method, rule, walker, times):
    t = times[-1]
    x, y = np.array(core(WALKS[method], [rule, times]).split(), int).reshape(-1, 2).T
    counts = np.zeros((2 * t + 1, t + 1))
    np.add.at(counts, (x + t, y), 1)
    law = kolmogorov.solve(walker, t)
    return fit(counts, law.prob(np.arange(-t, t + 1)[:, None], np.arange(t + 1)))


@pytest.mark.parametrize(
    ("rule", "method", "times"),
    [
        *((rule, "hops", [0, 1, 3, 3, 12]) for rule in RULES),
        *(
            pytest.param(rule, "hops", [90, 301], marks=pytest.mark.slow)
            for rule in RULES
        ),
        *((rule, "steps", [21]) for rule in list(RULES)[::3]),
        ("1 if y < 7 else 0", "hops", [1]),
    ],
    ids=str,
)
def test_the_joint_law_is_the_solvers(core, rule, method, times):
    assert joint_fit(core, method, rule, RULES[rule], times) > 1e-4


def test_lazy_journeys_have_the_law_that_is_drawn_beside_them(core, options):
    for law in options["journeys"]["laws"][:2]:
        m = core(
            """y => {
                const coin = new Coin(2);
                return Array(50000).fill().map(() => lazyJourney(y, coin)).join(" ");
            }""",
            law["y"],
        )
        m, shares = np.array(m.split(), int), np.array(law["shares"])
        assert shares.sum() == pytest.approx(1)
        assert (
            fit(np.bincount(np.log2(m).astype(int), None, len(shares)), shares) > 1e-4
        )
        error = np.sqrt(martingales.lazy_variance(law["y"]) / len(m))
        assert abs(m.mean() - law["mean"]) < 4 * error


def test_neighbouring_seeds_are_unrelated(core):
    first = core("() => Array.from({ length: 4000 }, (_, i) => new Coin(i).uniform())")
    assert stats.kstest(first, "uniform").pvalue > 1e-4
    assert abs(np.corrcoef(first[1:], first[:-1])[0, 1]) < 4 / np.sqrt(4000)


def exact(core, rule, times):
    script = """([rule, times]) => {
        const hazard = finish(hazardOf(readRule(rule, 0), times.at(-1)));
        return times.map((t) => finish(meanRecord(hazard, t)));
    }"""
    return np.array(core(script, [rule, times]))


@pytest.mark.parametrize("rule", RULES)
def test_the_exact_curve_is_that_of_transforms(core, rule):
    times = [1, 2, 3, 8, 95, 96, 97, 98, 1001, 50_000]
    wanted = transforms.moments(RULES[rule], times).y
    assert exact(core, rule, times) == pytest.approx(wanted, rel=1e-5)


@pytest.mark.slow
def test_the_exact_curve_keeps_its_digits_at_the_latest_time(core):
    wanted = transforms.moments(Walker(-1), 10**7).y
    assert exact(core, "1 / (1 + y)", [10**7]) == pytest.approx(wanted, rel=1e-6)


def test_at_a_kink_the_exact_curve_is_right_or_absent(core):
    times = [250, 499, 500, 501, 520, 1000]
    assert exact(core, "y < 500", times) == pytest.approx(np.minimum(times, 500), 1e-5)
    assert np.isnan(exact(core, "y < 599990", [600_000])).all()


RUN = """settings => {
    const run = new Experiment({ gamma: 0, ...settings });
    finish(run.run());
    return { csv: run.csv(), records: run.records, exponents: run.exponents() };
}"""


@pytest.mark.parametrize("rule", list(RULES)[::3])
def test_every_column_of_the_csv_agrees_with_transforms(core, rule):
    run = core(RUN, {"rule": rule, "walkers": 400, "t": 150_000, "seed": 1})
    table = np.genfromtxt(run["csv"].splitlines(), delimiter=",", names=True)
    assert table["t"][-1] == 150_000 and table["t"][0] == 1
    wanted = transforms.moments(RULES[rule], table["t"])
    for name in ("y", "y2", "abs_x", "x2"):
        miss = abs(table[name] - getattr(wanted, name))
        assert np.all(miss <= 4.5 * table[f"{name}_error"] + 1e-9), name
    assert table["y_exact"] == pytest.approx(wanted.y, rel=2e-5)
    span = np.diff(np.log(table["t"]))
    for name, y in (("exponent", table["y"]), ("exponent_exact", wanted.y)):
        assert np.isnan(table[name][0])
        assert table[name][1:] == pytest.approx(np.diff(np.log(y)) / span, abs=3e-5)
    errors = [slope["error"] for slope in run["exponents"]]
    assert table["exponent_error"][1:] == pytest.approx(errors, abs=1e-6)
    assert table["y"][-1] == pytest.approx(np.mean(run["records"]))
    assert table["y_error"][-1] == pytest.approx(stats.sem(run["records"]), rel=1e-5)


def test_the_graph_of_a_rule_has_every_fence(core):
    script = """() => {
        const rule = "0.02 if y % 10 == 0 else 0.9";
        const run = new Experiment({ rule, gamma: 0, walkers: 2, t: 50000, seed: 1 });
        finish(run.run());
        return run.outline;
    }"""
    y, p = map(np.array, core(script).values())
    assert p == pytest.approx(np.where(y % 10, 0.9, 0.02)) and np.all(np.diff(y) > 0)
    fences = y[y % 10 == 0]
    assert set(range(10, 5000, 10)) <= set(fences)
    # Farther out, no gap is as wide as a pixel.
    assert np.diff(np.log(fences[fences > 4000])).max() < np.log(50000) / 2000


@pytest.mark.parametrize(
    ("chance", "texts"),
    [
        (0.5, ["0.50", "50%"]),
        (0.995, ["0.995", "99.5%"]),
        (0.999, ["0.999", "99.9%"]),
        (0.99996, ["0.99996", "99.996%"]),
        (0.004, ["0.004", "0.4%"]),
        (1, ["1.00", "100%"]),
    ],
)
def test_only_a_certainty_reads_as_one(core, chance, texts):
    assert core("p => [chanceText(p), percentText(p)]", chance) == texts


def test_the_error_of_the_local_exponent_is_its_spread_from_seed_to_seed(core):
    script = f"""() => Array.from({{ length: 300 }}, (_, seed) =>
        ({RUN})({{ rule: "0.7", walkers: 200, t: 64, seed }}).exponents.at(-1))"""
    last = core(script)
    scores = [(one["value"] - one["exact"]) / one["error"] for one in last]
    assert np.std(scores) == pytest.approx(1, abs=4 / np.sqrt(600))
    before, after = kolmogorov.moments(Walker.from_rule(lambda y: 0.7), [32, 64]).y
    assert last[0]["exact"] == pytest.approx(np.log2(after / before))


def test_the_benchmarks_two_walkers_are_the_same_walker(core):
    core(f"() => {{ {benchmark.SCRIPT} }}")
    law = kolmogorov.solve(Walker(0.25), 100)
    for name in ("plainLoop", "simulate"):
        # The plain loop draws on Math.random, which has no seed of its own.
        y = core(
            f"""() => {{
                const coin = new Coin(3);
                Math.random = () => coin.uniform();
                return {name}([0.25, 100, 5000]);
            }}"""
        )
        assert abs(np.mean(y) - law.y) < 4 * stats.sem(y)


def test_the_modules_can_be_joined():
    text = _sources.module().replace("export default", "")
    assert not re.search(r"^(import|export)\b", text, re.MULTILINE)
    names = re.findall(r"^(?:const|let|class|function\*?) (\w+)", text, re.MULTILINE)
    assert len(set(names)) == len(names) > 40
