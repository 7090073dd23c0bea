"""The long questions: their form, and their mathematics by other means.

Each formula is checked by listing paths, by solving a chain, or by a seeded simulation.
``says`` ties the formula that is checked to the words that are printed.
"""

import itertools
import re
from collections import Counter
from fractions import Fraction
from math import comb, cosh, exp, log, pi, prod, sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from btrw_course.edition import Edition
from btrw_course.problems import choosing, dec

ROOT = Path(__file__).parents[3]
LONG = {
    p.chapter: p for p in choosing.select(ROOT, [], [], final=True) if p.series == "F"
}
HALF = Fraction(1, 2)
every_question = pytest.mark.parametrize("chapter", LONG)


def whole(version):
    parts = (f"{part.question} {part.solution}" for part in version.parts)
    return " ".join([version.setting, *parts])


def says(chapter, *formulas):
    for formula in formulas:
        assert formula in whole(LONG[chapter].practice[0])


def numbers(chapter, pattern):
    """For each version, the numbers as a student reads them, and then the answer."""
    for version in LONG[chapter].practice:
        (part,) = (part for part in version.parts if part.answer is not None)
        text = re.sub(r"(\d) \\times 10\^\{(\d+)\}", r"\1e\2", part.question)
        found = re.search(pattern, text.replace(r"\,", "").replace("$", ""))
        read = [Fraction(number) for number in found.groups()]
        yield *(int(n) if n % 1 == 0 else n for n in read), float(part.answer)


def laws(state, moves):
    """The laws of a chain at the times 0, 1, ... ``moves`` lists (state, chance)."""
    law = {state: 1}
    for t in itertools.count():
        yield law
        new = Counter()
        for state, chance in law.items():
            for later, step in moves(state, t):
                if step:
                    new[later] += chance * step
        law = new


def law_at(t, state, moves):
    return next(itertools.islice(laws(state, moves), t, None))


def mean(law, f=lambda state: state):
    return sum(chance * f(state) for state, chance in law.items())


def paths(t):
    steps = np.array(list(itertools.product((1, -1), repeat=t)))
    return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))


def test_each_of_the_books_chapters_has_one():
    edition = Edition(ROOT)
    assert {n for n, page in edition.chapters.items() if page in edition.original} <= {
        *LONG
    }


@every_question
def test_a_question_goes_from_a_statement_to_proofs(chapter):
    version = LONG[chapter].practice[0]
    first, *rest = version.parts
    argued = [
        part.marks
        for part in rest
        if part.answer is None and re.search("[Pp]rove|[Ss]how|Deduce", part.question)
    ]
    assert version.marks == 25
    assert re.search("Define|State", first.question)
    assert sum(argued) >= 13
    assert rest[-1].answer is None and rest[-1].marks >= 5


@every_question
def test_a_question_stands_alone_and_its_scheme_places_every_mark(chapter):
    assert len(LONG[chapter].unseen(1, 8)) == 8
    for version in LONG[chapter].practice:
        text = whole(version)
        assert not re.search(r"Result|Exercise|[Cc]hapter|Fraction|\.\d{9}", text)
        assert not re.search(r"[\\{}^_*]", re.sub(r"\$\$.*?\$\$|\$[^$]*\$", "", text))
        for part in version.parts:
            assert part.solution.count("[1]") == part.marks
            assert part.answer is None or dec(part.answer) in part.solution


def test_1_a_coin_for_life():
    def weight(a, steps):
        return sum(prod((1 + u * step) / 2 for step in steps) for u in (a, -a)) / 2

    says(1, "t + a^2 t(t-1)", r"\frac a2 \cdot \frac{\rho^x - 1}{\rho^x + 1}")
    a, rho, t = Fraction(1, 3), Fraction(2), 6
    law = {s: weight(a, s) for s in itertools.product((1, -1), repeat=t)}
    assert mean(law, lambda steps: sum(steps) ** 2) == t + a**2 * t * (t - 1)
    for steps, chance in law.items():
        odds = rho ** sum(steps)
        assert weight(a, (*steps, 1)) / chance == HALF + a / 2 * (odds - 1) / (odds + 1)
    for a, t, x, answer in numbers(1, r"a = (\S+)\. .* x\((\d+)\) = (\d+)"):
        steps = [1] * x + [1, -1] * ((t - x) // 2)
        assert answer == pytest.approx(weight(a, [*steps, 1]) / weight(a, steps))

    says(1, r"\beta = (2\nu - 1)/(2 - 2\nu)")
    for nu in (0.7, 0.85):
        blocks = np.ceil(np.arange(1, 100_001) ** ((2 * nu - 1) / (2 - 2 * nu)))
        time, square = blocks.cumsum(), (blocks + blocks * (blocks - 1) / 4).cumsum()
        slope = log(square[-1] / square[9999]) / log(time[-1] / time[9999])
        assert slope / 2 == pytest.approx(nu, abs=0.002)


def test_2_odds_in_proportion():
    def tail(y, a, n):
        return np.cumprod((y + np.arange(n)) / (y + np.arange(n) + a))

    says(2, r"\frac{y(y + 1)}{(y + n)(y + n + 1)}", r"(1 + \beta)^{-a}", "y/(a - 1)")
    n = np.arange(1, 50)
    assert tail(7, 2, 49) == pytest.approx(7 * 8 / ((7 + n) * (8 + n)))
    assert tail(10**5, 0.7, 3 * 10**5)[-1] == pytest.approx(4**-0.7, rel=1e-4)
    for y, a in ((3, 2), (1, 2.5), (6, 4)):
        assert tail(y, a, 10**6).sum() == pytest.approx(y / (a - 1), rel=1e-4)
    for a, y, n, answer in numbers(2, r"a = (\d+).*record (\d+) has exactly (\d+)"):
        assert answer == pytest.approx(-np.diff(tail(y, a, n + 1))[-1])


def test_3_leaving_after_a_fall():
    def mean_time(d):
        stay = (np.eye(d, k=1) + np.eye(d, k=-1)) / 2
        stay[0, 0] = 0.5
        return np.linalg.solve(np.eye(d) - stay, np.ones(d))[0]

    for stake, fall, answer in numbers(3, r"bets (\d+) pounds.* is (\d+) pounds"):
        assert answer == pytest.approx(mean_time(fall // stake))

    says(3, "D^2 + D - s", "d(d + 1)", "c = d/(d + 1)", r"P(S(T) \ge k) = c^k")
    x = paths(10)
    fall = np.maximum.accumulate(x, axis=1) - x
    assert (fall**2 + fall).mean(axis=0).tolist() == list(range(11))

    def moves(state, t):
        x, peak = state
        steps = (0, 0) if peak - x == 2 else (1, -1)
        return [((x + step, max(peak, x + step)), 0.5) for step in steps]

    law = law_at(120, (0, 0), moves)
    assert mean(law, lambda state: state[1]) == pytest.approx(2)
    assert mean(law, lambda state: state[1] >= 5) == pytest.approx((2 / 3) ** 5)
    assert mean(law, lambda state: state[0] > 0) == pytest.approx((1 - 1 / 3) ** 3)


def test_4_a_walk_on_a_comb():
    says(4, r"P(X(s) \ge k) + P(X(s) > k)", r"W = Z' \sqrt{|Z|}", r"3\pi/2")
    x = paths(10)
    for k in (1, 2, 5):
        assert sum(x.max(axis=1) >= k) == sum(x[:, -1] >= k) + sum(x[:, -1] > k)

    def moves_made(t):
        """The exact law of N(t), from the hitting-time theorem."""
        k = np.arange(6 * int(sqrt(t)))
        return stats.binom.pmf((t + k + 1) // 2, t, 0.5)

    for t, answer in numbers(4, r"t = (\S+)\. "):
        median = np.searchsorted(moves_made(t).cumsum(), 0.5)
        assert answer == pytest.approx(median, rel=0.01)
    law = moves_made(10**8)
    n = np.arange(len(law))
    assert law @ n == pytest.approx(sqrt(2 / pi) * 10**4, rel=1e-3)
    # A fair walk of n steps has the fourth moment 3n² − 2n.
    assert law @ (3 * n**2 - 2 * n) / (law @ n) ** 2 == pytest.approx(
        1.5 * pi, rel=1e-3
    )


def test_5_citations():
    def walker(state, t):
        x, y = state
        out = Fraction(2, 7) if abs(x) == y > 0 else HALF
        sign = 1 if x >= 0 else -1
        ends = ((x + sign, out), (x - sign, 1 - out))
        return [((end, max(y, abs(end))), chance) for end, chance in ends]

    says(5, "q(1)^k", "(1 + a/t)", "a + a(1 - a)/(2t)", "1 - a^2/(s + a)^2")
    for t in range(2, 8):
        still = mean(law_at(t, (0, 0), walker), lambda state: state[1] == 1)
        assert still == Fraction(5, 7) ** (t // 2)

    def paper(a, t):
        def moves(n, done):
            return [(n + 1, a * n / (done + 1)), (n, 1 - a * n / (done + 1))]

        return law_at(t - 1, 1, moves)

    for a, answer in numbers(5, r"a = (\S+),"):
        assert answer == pytest.approx(paper(a, 4)[2])
    a, t = 0.7, 200
    now, later = paper(a, t), paper(a, t + 1)
    slope = log(mean(later) / mean(now)) / log((t + 1) / t)
    assert slope == pytest.approx(a + a * (1 - a) / (2 * t), abs=0.2 / t**2)
    rho = mean(now, lambda n: n * (n + 1)) / mean(now) ** 2
    assert rho == pytest.approx(2 * prod(1 - a**2 / (s + a) ** 2 for s in range(1, t)))


def test_6_the_time_to_visit_n_sites():
    def wait(n):
        def moves(state, t):
            left, right = state  # How many visited sites lie on each side of it.
            if left + right + 1 == n:
                return []
            ends = ((left + 1, max(right - 1, 0)), (max(left - 1, 0), right + 1))
            return [(end, 0.5) for end in ends]

        law = itertools.islice(laws((0, 0), moves), 500)
        return {t: mean(p, lambda s: sum(s) + 1 == n) for t, p in enumerate(law)}

    says(6, "n(n-1)/2", r"(n+1)\,n\,(n-1)(n-2)/12", r"\frac{\cosh(\theta/2)}")
    waits = {n: wait(n) for n in range(2, 9)}
    for n, law in waits.items():
        assert mean(law) == pytest.approx(n * (n - 1) / 2)
        variance = mean(law, lambda t: t**2) - mean(law) ** 2
        assert variance == pytest.approx((n + 1) * n * (n - 1) * (n - 2) / 12)
        formula = cosh(0.25) / (cosh((n - 1) / 4) * cosh(n / 4))
        assert mean(law, lambda t: cosh(0.5) ** -t) == pytest.approx(formula)
    for bell, n, answer in numbers(6, r"probability (\S+)\. .*visits (\d+)"):
        assert answer == pytest.approx(mean(waits[n], float(1 - bell).__pow__))


def test_7_found_at_its_peak():
    def moves(state, t):
        x, peak = state
        return [((end, max(peak, end)), HALF) for end in (x + 1, x - 1)]

    def at_peak(t):
        return {x: p for (x, peak), p in law_at(t, (0, 0), moves).items() if x == peak}

    says(7, "P(X = k) - P(X = k + 2)", r"\binom{2n}{n + j} \Big/ \binom{2n}{n}")
    for k, chance in at_peak(9).items():
        assert chance * 2**9 == comb(9, (9 + k) // 2) - comb(9, (11 + k) // 2)
    law = law_at(9, (0, 0), moves)
    for k in range(10):
        assert mean(law, lambda s, k=k: (s[1] == k) - (s[1] - s[0] == k)) == 0
    for t, least, answer in numbers(7, r"After (\d+).*at least (\d+)"):
        law = at_peak(t)
        high = sum(chance for x, chance in law.items() if x >= least)
        assert answer == pytest.approx(high / sum(law.values()))

    says(7, "e^{-w^2/2}")
    for w in (0.1, 1, 2):  # At time 2n = 10,000.
        limit = exp(-(w**2) / 2)
        ratio = comb(10_000, 5000 + round(50 * w)) / comb(10_000, 5000)
        assert ratio == pytest.approx(limit, rel=1e-3)
        assert limit > 2 * stats.norm.sf(w)


def test_8_a_bag_of_balls():
    def moves(state, t):
        x, y, black = state
        if y == 4:
            return []
        if x < y:
            return [((abs(x + step), y, black), 0.5) for step in (1, -1)]
        white = 1 / (black + 1)
        return [((y + 1,) * 3, white), ((y - 1, y, black - 1), 1 - white)]

    says(8, r"y + (y - 1)\,y\,(2y - 1)/6", r"\to 2/3", r"[9t/(2 \ln t)]^{1/3}")
    law = itertools.islice(laws((1, 1, 1), moves), 400)
    arrival = sum(t * mean(p, lambda s: s[1] == 4) for t, p in enumerate(law, 1))
    assert arrival == pytest.approx(4 + 3 * 4 * 7 / 6)
    for t, answer in numbers(8, r"after (\S+) steps"):
        y = np.arange(1, 20_000)
        record = np.searchsorted(np.cumsum(1 + (y - 1) ** 2), t)
        assert answer == pytest.approx(record, rel=0.01)

    # A/y³ is (2/3) ln y plus a term of order 1, so compare its medians at two records.
    rng, medians = np.random.default_rng(8), []
    for y in (50, 2000):
        j = np.arange(1, y)
        journeys = np.floor(j * (1 / rng.random((2000, y - 1)) - 1))
        medians.append(np.median(journeys @ (2 * j)) / y**3)
    # Each median has a standard error near 0.06.
    assert medians[1] - medians[0] == pytest.approx(2 / 3 * log(40), abs=0.35)


def test_9_a_tether():
    says(9, r"\omega = n\pi/(2Y)", r"\frac12 Y (1 - 1/Y)^\tau", "(1 + u)^{-3/2}")
    box = (np.eye(11, k=1) + np.eye(11, k=-1)) / 2
    box[0, 1] = box[-1, -2] = 1
    wave = np.sin(3 * pi / 10 * np.arange(-5, 6))
    assert box @ wave == pytest.approx(np.cos(3 * pi / 10) * wave)

    def follow(tether, t, lag):
        """⟨x²⟩ at time t, and C at each lag, by the forward equation."""
        x = np.arange(-150, 151)
        law, products = np.where(abs(x) == 1, 0.5, 0), []
        for s in range(1, t + lag + 1):
            law = law * x if s == t else law
            products += [law @ x] * (s >= t)
            right = np.clip((1 - x / tether(s)) / 2, 0, 1)
            law = np.roll(law * right, 1) + np.roll(law * (1 - right), -1)
        return np.array(products)

    assert follow(lambda s: 6, 200, 3) == pytest.approx(3 * (5 / 6) ** np.arange(4))
    for size, factor, answer in numbers(9, r"Y = (\d+).*< 1/(\d+)"):
        products = follow(lambda s, size=size: size, 1000, 250)
        assert answer == np.argmax(products / products[0] < 1 / factor)
    early, late = follow(lambda s: s, 300, 600), follow(lambda s: s, 900, 0)
    assert (early[0], late[0]) == pytest.approx((100, 300))
    assert early[-1] / sqrt(early[0] * late[0]) == pytest.approx(3**-1.5, rel=0.003)
    for t in (50, 901, 2501):
        square = follow(lambda s: np.ceil(sqrt(s)), t, 0)[0]
        assert abs(square - np.ceil(sqrt(t)) / 2) < 0.53


def test_10_watching_until_a_record():
    def moves(state, t):
        x, y, score, information = state
        if x < y:
            return [((abs(x + step), y, score, information), 0.5) for step in (1, -1)]
        p = y**0.6 / (1 + y**0.6)
        information += p * (1 - p) * log(y) ** 2
        return [
            ((y + 1, y + 1, score + (1 - p) * log(y), information), p),
            ((y - 1, y, score - p * log(y), information), 1 - p),
        ]

    law = law_at(9, (1, 1, 0, 0), moves)
    assert mean(law, lambda s: s[2]) == pytest.approx(0)
    assert mean(law, lambda s: s[2] ** 2) == pytest.approx(mean(law, lambda s: s[3]))

    says(10, "I = N^3/[k(N - k)]", "(k - 1)/(N - 1)", r"\langle N \rangle = k/p")
    for record, turns, answer in numbers(10, r"record (\d+),.* (\d+) times"):
        p = np.linspace(0.01, 0.99, 9801)
        likelihood = stats.nbinom.logpmf(turns, record - 1, p)
        curvature = -np.diff(likelihood, 2)[likelihood.argmax() - 1] / 1e-8
        assert answer == pytest.approx(curvature**-0.5, rel=1e-3)
    for k, p in ((2, 0.3), (5, 0.8)):
        n = np.arange(k, 500)
        law = stats.nbinom.pmf(n - k, k, p)
        assert (law @ n, law @ ((k - 1) / (n - 1))) == pytest.approx((k / p, p))
        assert law @ (k / n) > p + 0.01


def test_11_gates_at_the_squares():
    def transform(c, first, last, lam):
        """Of the delay at the gates first², ..., (last − 1)², a journey at a time."""
        theta, j = np.arccosh(exp(lam)), np.arange(first, last) ** 2.0
        journey = np.exp(-lam - theta) * (1 + np.exp(-2 * (j - 1) * theta))
        journey /= 1 + np.exp(-2 * j * theta)
        return np.prod(1 / (1 + c - c * journey))

    says(11, r"c\sqrt{2s}", "c^2/Z^2", "Z^2/(Z^2 + c^2)", "2^k$ gates")
    for c, s in ((0.4, 1), (1.5, 0.3)):
        limit = stats.levy(scale=c**2).expect(lambda w, s=s: exp(-s * w))
        assert transform(c, 1, 10**5, s / 1e10) == pytest.approx(limit, rel=0.01)
        assert transform(c, 2**16, 2**17, s / 4**16) == pytest.approx(limit, rel=0.001)
    for c, answer in numbers(11, r"c = (\S+)\. "):
        delay = stats.levy(scale=float(c) ** 2).median()
        assert answer == pytest.approx(1 / (1 + delay), rel=0.005)


def test_12_two_stores():
    says(12, r"Q_k = \max(k, S) - X", r"|k + X + \frac12| - \frac12")
    x = paths(10)
    for k in (0, 1, 3):
        stock = np.full(x.shape, k)
        for t, order in enumerate(np.diff(x).T):
            stock[:, t + 1] = np.maximum(stock[:, t] - order, 0)
        assert (stock == np.maximum(k, np.maximum.accumulate(x, axis=1)) - x).all()
        assert Counter(map(tuple, stock)) == Counter(map(tuple, abs(k + x + 0.5) - 0.5))
    for k, answer in numbers(12, r"k = (\d+)"):
        t = np.arange(k, 3 * k**2, 2)
        first_there = k / t * stats.binom.pmf((t + k) // 2, t, 0.5)
        median = t[np.searchsorted(first_there.cumsum(), 0.5)]
        assert answer == pytest.approx(median, rel=0.01)
