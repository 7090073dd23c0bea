"""Each problem's answers, found by another method than its solution's.

A function here has its problem's name. It takes the numbers that the problem drew, in
order, and returns the answer to each numerical part. Where the problem asks for an
estimate, it works from the exact model, and ``rough`` says how near that must come.
"""

import itertools
import math
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.polynomial import Polynomial
from scipy import integrate, optimize, signal, stats

from btrw_helpers import Walker, asymptotics, journeys, limits, martingales


def rough(tolerance):
    def mark(function):
        function.tolerance = tolerance
        return function

    return mark


def number(text):
    return float(Fraction(text))


@cache
def paper(gamma):
    return cache(Walker(number(gamma)).p)


def table(first, *chances):
    return lambda y: dict(enumerate(map(float, chances), first)).get(y, 0.5)


def moves(p, x, y):
    """The rule itself: each next state, with its chance."""
    right = 0.5 if abs(x) < y or y == 0 else p(y) if x > 0 else 1 - p(y)
    return {(n, max(y, abs(n))): w for n, w in ((x + 1, right), (x - 1, 1 - right))}


def evolve(p, law, steps):
    for _ in range(steps):
        old, law = law, Counter()
        for state, chance in old.items():
            for after, weight in moves(p, *state).items():
                law[after] += chance * weight
    return law


def chance_of(p, y, path):
    chance = 1
    for x, after in itertools.pairwise(path):
        chance *= moves(p, x, y)[after, max(y, abs(after))]
        y = max(y, abs(after))
    return chance


def line(size, up, down):
    """A chain on a line, which is stopped beyond its ends."""
    return np.eye(size, k=1) * up + np.eye(size, k=-1) * down


def visits(chain, z=1):
    return np.linalg.inv(np.eye(len(chain)) - z * chain)


def envelope(p, y):
    """The walker at one record, from -y to y, until he breaks it."""
    chain = line(2 * y + 1, 0.5, 0.5)
    chain[0, 1] = chain[-1, -2] = 1 - p
    return chain


def mean_wait(p, y):
    return visits(envelope(p, y))[-1].sum()


def failures(p):
    return stats.nbinom.mean(1, float(p))


def root(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-12)


def record_at(t, time_at):
    """The record at which the mean times, added one by one, reach t."""
    return np.searchsorted(np.cumsum(time_at(np.arange(1.0, 3e5))), t) + 1


# Chapter 1


def three_steps(gamma, y, steps):
    return chance_of(paper(gamma), y, np.cumsum([y, *steps]))


def later_spread(gamma, spread, factor):
    early, late = (limits.position_law(number(gamma), t).std() for t in (1, factor))
    return 100 * spread * late / early


def measured_gamma(_, growth):
    return root(lambda g: 100 ** (2 * asymptotics.exponent(g)) - growth, -20, 0.5)


def stiff_polymer(links, length, c):
    return length**2 * (np.eye(links) + line(links, c / 100, c / 100)).sum()


def longest_flight(a, root, flights):
    return stats.binom.sf(0, flights, stats.pareto.sf(root**2, float(a)))


def push_of_the_frontier(y, p, later):
    laws = (evolve(table(y, p / 10, later / 10), {(y, y): 1}, n) for n in (1, 2))
    return [sum(w * x**2 for (x, _), w in law.items()) - y**2 for law in laws]


# Chapter 2


def keeping_time(y, *drawn):
    steps = [1] * y
    for m, n in zip(drawn[:3], drawn[3:], strict=True):
        steps += [-1, *[-1, 1] * (m // 2), 1, *[1] * n]
    pieces = journeys.cut(np.cumsum([0, *steps]))
    assert [p.duration - 1 for p in pieces if p.kind == "lazy"] == list(drawn[:3])
    return len(steps)


def active_journey(gamma, y, n):
    return chance_of(paper(gamma), y, [*range(y, y + n + 1), y + n - 1])


@rough(0.009)
def long_dash(root, scale, n):
    return Walker(1 / root).p((100 * scale) ** root + np.arange(50 * n)).prod()


def high_jump(*tenths):
    return sum(
        (*cleared, 0).index(0)
        * math.prod(
            p / 10 if c else 1 - p / 10 for p, c in zip(tenths, cleared, strict=True)
        )
        for cleared in itertools.product([0, 1], repeat=4)
    )


def resent_packet(*chances):
    laws = [float(p) * float(1 - p) ** np.arange(400) for p in chances]
    law = np.convolve(np.convolve(*laws[:2]), laws[2])
    n = np.arange(len(law))
    return law @ n**2 - (law @ n) ** 2


def counting_turns(gamma, y, count, records):
    p = paper(gamma)
    stays = [
        visits(envelope(p(j), j))[-1, [0, -1]].sum() for j in range(y, y + records)
    ]
    return stats.nbinom.pmf(count, 1, p(y)), sum(stays) - records


# Chapter 3


def length_of_a_game(_, down, up):
    return visits(line(down + up - 1, 0.5, 0.5))[down - 1].sum()


def unfair_table(p, start, gain):
    p = number(p)
    return visits(line(start + gain - 1, p, 1 - p))[start - 1, -1] * p


def fair_fee(p, up, down):
    def drift(f):
        return p / 10 * f(7 + up, 4) + (1 - p / 10) * f(7 - down, 4) - f(7, 3)

    v = root(lambda v: drift(lambda x, s: x - v * s), -99, 99)
    return root(lambda c: drift(lambda x, s: (x - v * s) ** 2 - c * s), -99, 99)


def busy_period(jobs, grow, shrink):
    chain = line(99, grow / 10, shrink / 10) + np.eye(99) * (1 - (grow + shrink) / 10)
    return visits(chain)[jobs - 1].sum()


def enough_journeys(y, percent):
    green = visits(line(10 * y - 1, 0.5, 0.5))
    means = green.sum(axis=1)
    variance = (2 * green @ means - means - means**2)[0]
    return variance / (percent / 100 * means[0]) ** 2


def which_wall_and_when(y, x):
    green, start = visits(line(2 * y - 1, 0.5, 0.5)), x + y - 1
    right = green[:, -1] / 2
    return right[start], green[start].sum(), (green @ right / right)[start]


# Chapter 4


@rough(0.003)
def timorous_record(gamma, digit, power):
    return record_at(digit * 10**power, lambda j: 1 + 2 * j ** (1 - number(gamma)))


@rough(0.002)
def cycles_between(root, low, high):
    p = Walker(1 - 1 / root).p
    return integrate.quad(lambda y: 1 / p(y) - 1, low**root, (10 * high) ** root)[0]


def once_ahead(bets, end, more):
    law = evolve_maximum(bets)
    ending = {top: w for (x, top), w in law.items() if x == end}
    return sum(w for top, w in ending.items() if top >= end + more) / sum(
        ending.values()
    )


@cache
def evolve_maximum(steps):
    law = Counter({(0, 0): int(steps == 0)})
    for (x, top), paths in evolve_maximum(steps - 1).items() if steps else ():
        for after in (x - 1, x + 1):
            law[after, max(top, after)] += paths
    return law


def average_delay(index, median, count):
    def log_transform(s):
        return -(s ** number(index))

    return median * root(
        lambda c: log_transform(c) - count * log_transform(1 / count), 1, 1e4
    )


def enough_policies(one_in, miss, risk):
    mean, variance = stats.bernoulli.stats(1 / one_in)
    return root(
        lambda n: n * variance / (miss / 100 * n * mean) ** 2 - risk / 100, 1, 1e9
    )


@rough(0.002)
def bold_race(n, k, digit, power):
    y = 1
    for _ in range(100 * k):
        y += y ** (1 / n)
    return y, limits.record_law(1 / n, digit * 10.0**power).median()


# Chapter 5


def arrows_in(gamma, y, *shares):
    states = [(y - 1, y - 1), (y - 1, y), (y + 1, y + 1)]
    return evolve(paper(gamma), dict(zip(states, shares, strict=True)), 1)[y, y] / 100


def short_queue(up, down):
    chain = line(5, up / 20, down / 20)
    return np.linalg.matrix_power(chain + np.diag(1 - chain.sum(axis=1)), 3)[0, 1]


def two_flasks(total, left):
    picks = itertools.product(range(total), repeat=3)
    gains = (sum(-1 if m < left else 1 for m in {a} ^ {b} ^ {c}) for a, b, c in picks)
    return Counter(gains)[-1] / total**3


def remove_the_error(root, base, late, drop):
    times = np.array([1, base**root])
    return np.polyfit(times ** (-1 / root), [late + drop, late], 1)[1] / 100


def suspect_simulator(root, p, excess):
    return excess / stats.binom.std((10 * root) ** 2, p / 10)


def four_steps_by_hand(*tenths):
    law = evolve(table(1, *np.divide(tenths, 10)), {(0, 0): 1}, 4)
    return law[2, 2], sum(y * w for (_, y), w in law.items())


# Chapter 6


def wall_before_bell(base, y, x):
    z = 1 / math.cosh(math.log(number(base)))
    return visits(line(2 * y - 1, 0.5, 0.5), z)[x + y - 1, [0, -1]].sum() * z / 2


def family_name(none, two):
    litter, law = Polynomial([none, 20 - none - two, two]) / 20, Polynomial([0, 1])
    for _ in range(3):
        law = sum(chance * litter**cells for cells, chance in enumerate(law.coef))
    return law.coef[0]


def before_the_line_drops(p, good, bad, z):
    failed = np.arange(200)
    return stats.nbinom.pmf(failed, 1, p / 10) @ (z / 100) ** (good + bad * failed)


def one_coefficient(p, steps):
    laws = (evolve(table(2, p / 20), {(2, 2): 1}, n) for n in (steps - 1, steps))
    before, after = (sum(w for (_, y), w in law.items() if y > 2) for law in laws)
    return after - before


def too_few_nodes(b, radius, nodes, t):
    z = radius / 10 * np.exp(2j * np.pi * np.arange(nodes) / nodes)
    return np.mean((1 - b / 10) / (1 - b / 10 * z) / z**t).real


def time_to_record_three(a, b, z):
    silent, mean = z / 10, 1
    for y, p in ((1, a / 20), (2, b / 20)):
        silent *= visits(envelope(p, y), z / 10)[-1, [0, -1]].sum() * p * z / 10
        mean += mean_wait(p, y)
    return silent, mean


# Chapter 7


@rough(0.009)
def height_of_a_dam(step, root, risk):
    hours, k = (10 * root) ** 2, np.arange(300)
    # P(X >= k) + P(X > k), which is exact for the maximum.
    tail = sum(
        stats.binom.sf(np.ceil((hours + j) / 2) - 1, hours, 0.5) for j in (k, k + 1)
    )
    return step * (np.interp(-risk, -tail, k))


@rough(0.002)
def lucky_walker(gamma, median, share):
    law = limits.record_law(number(gamma))
    return 1000 * median * law.ppf(1 - share) / law.median()


def place_in_the_box(gamma, digit, x):
    return limits.position_law(gamma, digit * 1000 ** (1 - gamma)).sf(10 * x)


def total_of_claims(count, scatter, size, spread):
    # Any laws with these moments will do. Let each have two values.
    numbers = np.array([[10 * count - scatter], [10 * count + scatter]])
    large = np.arange(70)
    law = stats.binom.pmf(large, numbers, 0.5) / 2
    total = numbers * (size - spread) + 2 * spread * large
    return math.sqrt((law * total**2).sum() - (law * total).sum() ** 2)


@rough(0.009)
def below_the_peak(step, minutes):
    # Spitzer's identity: the mean maximum is the sum over n of the mean of X⁺/n.
    n = np.arange(1, 1000 * minutes + 1)
    return step * stats.binom.pmf((n - 1) // 2, n - 1, 0.5).sum() / 2


@rough(0.005)
def random_speed(c, root, share):
    speed = 1 / (1 + (c / 20 * sum_of_roots(1000)) ** 2 * stats.levy.ppf(share) / 1e6)
    return c / 20 * sum_of_roots(10 * root), speed


@cache
def sum_of_roots(root):
    return (np.arange(1, root**2) ** -0.5).sum()


# Chapter 8


def mean_time_to_four(*chances):
    return 1 + sum(mean_wait(float(p), y) for y, p in enumerate(chances, 1))


@rough(0.003)
def rare_fences(gap, c, b, power):
    t = 10.0 ** (power + 4 * (b - 1))
    return record_at(t, lambda j: 1 + 2 * j * np.where(j % gap, 1, c * j**b))


def step_in_the_plane(a, b, p):
    after = {(a + 1, b): p, (a, b + 1): p, (a - 1, b): 10 - p, (a, b - 1): 10 - p}
    return sum(w / 20 * (x**2 + y**2) for (x, y), w in after.items()) - a**2 - b**2


def pausing_enzyme(easy, hard, one_in, pause):
    p = np.array([0.8] * 10 * easy + [1 / one_in] * hard)
    return visits(np.diag(1 - p) + np.diag(p[:-1], 1))[0] @ (p + (1 - p) * pause)


def deepening_well(one_in, hours, start, more):
    jam, depths = 1 / one_in, np.arange(start, start + more)
    chain = jam * np.eye(more) + line(more, 1 - jam, 0)
    return visits(chain)[0] @ (1 - jam + jam * hours * depths)


@rough(0.01)
def constant_rule(r, root, y, t):
    z, j = math.exp(-1 / (2 * (100 * root) ** 2)), np.arange(1, 50 * y)
    theta = math.acosh(1 / z)
    reach = z ** (50 * y) / np.prod(1 + r * math.tanh(theta) * np.tanh(j * theta))
    return 1 - reach, math.gamma(r / 2) / math.gamma((r + 1) / 2) * math.sqrt(t * 5e5)


# Chapter 9


def changing_sides(gamma, y, count):
    total = 0
    for j in range(y, y + count):
        far = visits(line(2 * j - 1, 0.5, 0.5))[-1, 0] / 2
        total += far * failures(paper(gamma)(j))
    return total


def longer_memory(gamma, lag, factor):
    young, old = asymptotics.timorous_scale(number(gamma), [1e9, 1e9 * factor])
    return 10_000 * lag * (old / young) ** 2


@rough(0.01)
def new_high(past, ahead):
    # The exact law of the time of the first maximum (Sparre Andersen), for a walk
    # a hundredth as long.
    n = np.arange(1, 10_000 * (past + ahead) + 1)
    never_above = np.append(1, np.cumprod(np.where(n % 2, n / (n + 1), 1)))
    law = np.append(1, never_above[:-1] / 2) * never_above[::-1]
    return law[10_000 * past + 1 :].sum()


@rough(0.002)
def bead_in_a_channel(half, factor):
    return math.log(factor) / -math.log(second_eigenvalue(5 * half))


@cache
def second_eigenvalue(y):
    return np.sort(np.linalg.eigvals(envelope(0, y)).real)[-2]


def idle_server(p, start):
    chain = line(150, number(p), 1 - number(p))
    chain[0, 1] = 1
    return visits(chain)[start, 0]


def coming_home(c, b, y):
    avoid = 1
    for j in (y, y + 1):
        p = 1 / (1 + c / j**b)
        avoid *= visits(envelope(p, j)[j + 1 :, j + 1 :])[-1, -1] * p
    return 1 - avoid


# Chapter 10


def noise_and_bias(noise, bias, _, root):
    return math.sqrt(stats.norm.moment(2, bias / 100, noise / 100 / root))


def sliding_window(lag, *steps):
    return np.mean(signal.convolve(steps, np.ones(lag), "valid") ** 2)


def following_the_crowd(copy, first, second):
    def chance(diners, more):
        if not more:
            return 1
        weights = [copy / 10 if diner == "A" else 1 - copy / 10 for diner in diners]
        return np.mean(weights) * chance(diners + "A", more - 1)

    return chance("A" * first + "B" * second, 2)


def which_rule(gamma, y, first, second):
    path = [y, *[y - 1, y] * first, y + 1, *[y, y + 1] * second, y + 2]
    return chance_of(paper(gamma), y, path) / chance_of(paper(0), y, path)


def shifted_copies(copies, beyond, share):
    shares = [share, *range(share + 1, share + 1 + beyond), *range(beyond - copies, 0)]
    return 2 * stats.rankdata(np.negative(shares))[0] / len(shares)


@rough(1e-4)
def reading_gamma(y, on, back):
    def cost(gamma):
        return -10 * (on * math.log(y**gamma) - (on + back) * math.log1p(y**gamma))

    best, h = optimize.minimize_scalar(cost).x, 1e-3
    return best, h / math.sqrt(cost(best + h) - 2 * cost(best) + cost(best - h))


# Chapter 11


def sure_extinction(mean, cases, risk):
    return next(n for n in itertools.count() if cases * (mean / 100) ** n <= risk / 100)


def early_finish(jobs, mean, share):
    t = share / 10 * jobs * mean
    best = optimize.minimize_scalar(
        lambda rate: rate * t - jobs * math.log1p(mean * rate), bounds=(0, 5)
    )
    assert stats.gamma.cdf(t, jobs, scale=mean) < math.exp(best.fun)
    return math.exp(best.fun)


def runaway_moment(usual, size, weight, order):
    n = 10**6
    rare = weight / n**order
    return rare * (size * n) ** order + (1 - rare) * usual**order


def last_miss(c, root, b, n):
    def bound(m):
        return c * (m ** (root * b)) ** (-1 / root)

    area = integrate.quad(bound, n, np.inf)[0]
    assert bound(np.arange(n + 1.0, 9999)).sum() < area
    return area


@rough(0.002)
def name_the_limit(c, traps):
    n = 100 * traps
    rate = 1e-3 / (c * n) ** 2
    # Lévy's law of scale a has the transform exp(-sqrt(2aλ)).
    scale = (n * math.log1p(c * math.sqrt(rate))) ** 2 / (2 * rate)
    return stats.levy.median(scale=scale)


@rough(0.002)
def timorous_guarantee(c, y, miss):
    j = np.arange(1.0, 1000 * y)
    mean, variance = stats.nbinom.stats(1, 1 / (1 + c * j))
    time = (1 + 2 * j * mean).sum()
    spread = (mean * martingales.lazy_variance(j) + 4 * j**2 * variance).sum()
    return time, spread / (miss / 100 * time) ** 2


# Chapter 12


@rough(0.01)
def wasted_service(size, hundreds):
    """Spitzer's formula: add up the mean positive part at each time k, over k."""
    k = np.unique(np.geomspace(1, (100 * hundreds) ** 2, 2000).round())
    # De Moivre's formula for the mean shortfall of a binomial count.
    above = k // size + 1
    terms = (size - 1) * above * stats.binom.pmf(above, k, 1 / size) / k
    return integrate.trapezoid(terms, k) + (terms[0] + terms[-1]) / 2


@cache
def first_peak(days):
    """The chance of each day: all earlier values are lower, and no later one higher."""
    law, never_below = np.ones(1), [1.0]
    for _ in range(days):
        law = np.convolve(law, [0.5, 0, 0.5])[1:]
        never_below.append(law.sum())
    always_above = np.append(1, np.divide(never_below[:-1], 2))
    return always_above * never_below[::-1]


@rough(0.005)
def best_day(start, more):
    return first_peak(2000)[100 * start + 1 : 100 * (start + more) + 1].sum()


@rough(0.005)
def further_climb(first, more, half):
    return stats.levy.ppf(2 * half, scale=more**2)


def full_car_park(spaces, arrive, leave):
    step = line(spaces + 1, arrive / 100, np.arange(spaces + 1)[:, None] * leave / 100)
    step += np.diag(1 - step.sum(axis=1))
    return np.linalg.matrix_power(step, 2**16)[0, -1]


@rough(1e-3)
def record_from_peak(gamma, peak):
    """Add up the odds: a thousand one by one, and the rest in short blocks."""
    edges = np.unique(np.append(range(1, 1000), np.geomspace(1000, 1e12, 10**4)) // 1)
    middles = (edges[:-1] + edges[1:] - 1) / 2
    sums = np.cumsum(np.diff(edges) * middles ** -number(gamma))
    return np.interp(60_000 * peak, sums, edges[1:])


def fair_account(c, b, last):
    """The mean visits to each state of the chain, until the record is ``last``."""
    states = [(x, y) for y in range(1, last) for x in range(-y, y + 1)]
    laws = [moves(lambda y: 1 / (1 + c * y**b), *state) for state in states]
    chain = np.array([[law.get(after, 0) for after in states] for law in laws])
    counts = np.linalg.inv(np.eye(len(states)) - chain)[states.index((1, 1))]
    return sum(n for n, (x, _) in zip(counts, states, strict=True) if x == 0)
