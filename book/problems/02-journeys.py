"""Problems on cycles, tails and geometric counts."""

from fractions import Fraction
from math import exp, prod

from btrw_course.problems import (
    Part,
    dec,
    equals,
    frac,
    outward,
    power,
    problem,
    rule,
    tenths,
)


@problem(minutes=3)
def keeping_time(rng):
    """Keeping time."""
    y = rng.randint(2, 6)
    m = [rng.choice([1, 1, 3, 5, 9, 15, 21]) for _ in range(3)]
    n = [rng.randint(0, 3) for _ in range(3)]
    time = y + sum(n) + 3 + sum(m)
    return Part(
        f"""A walker goes straight from home to $x = {y}$, and then makes three cycles.
        In each he takes one step inward, then $m$ steps that bring him back to the
        frontier, then $n$ steps outward. The pairs $(m, n)$ are $({m[0]}, {n[0]})$,
        $({m[1]}, {n[1]})$ and $({m[2]}, {n[2]})$. How many steps has he taken in
        all?""",
        f"""Every step sets a record, turns back from the frontier, or is one of the
        $m$. [1] Here the record is {y + sum(n)}, there are 3 turns, and the values of
        $m$ add up to {sum(m)}. So he has taken {time} steps. [1]""",
        time,
        [
            (time - 3, "Each cycle opens with an inward step, which m leaves out."),
            (time - y, "The straight run at the start took time too."),
        ],
    )


@problem(minutes=4)
def active_journey(rng):
    """One active journey."""
    gamma, y, n = rng.choice([-1, 1, 2]), rng.randint(1, 12), rng.randint(1, 4)
    p = [outward(y + s, gamma) for s in range(n + 1)]
    tail = prod(p[:n])
    return Part(
        f"""{rule(gamma)} He has just regained his frontier, at record {y}. What is the
        chance that he raises the record by exactly {n} before he next turns back?""",
        f"""He must press on at each record from {y} until he reaches {y + n}, which has
        chance ${frac(*p[:n])}$. [1] There he must turn back, with chance
        $1 - p({y + n}) = {1 - p[n]}$. [1] The product is ${frac(tail, 1 - p[n])}$
        {equals(tail * (1 - p[n]))}. [1]""",
        tail * (1 - p[n]),
        [
            (tail, "That is the chance of at least so many steps."),
            (tail * (1 - p[n - 1]), "At which record does he turn back?"),
        ],
    )


@problem(minutes=4)
def long_dash(rng):
    """A long dash."""
    root, scale = rng.choice([2, 3]), 100 * rng.randint(4, 9)
    n, y = 50 * rng.randint(2, 30), scale**root
    beta = Fraction(n, scale)
    if beta > 2.5:
        return None
    return Part(
        f"""{rule(Fraction(1, root))} He regains his frontier at the record ${dec(y)}$.
        Estimate the chance that he takes at least {n} outward steps in a row.""",
        rf"""At each step he turns back with probability close to $y^{{-\gamma}}$, which
        is $1/{scale}$. [1] The journey is short beside $y$, so this hardly changes, and
        its length is nearly exponential, with mean {scale}. [1] The chance is about
        $e^{{-{n}/{scale}}}$ {equals(exp(-beta))}. [1]""",
        exp(-beta),
        [
            (1 - exp(-beta), "That is the chance of a shorter journey."),
            (1 / (1 + beta), "That is the shape of the tail at γ = 1."),
        ],
    )


@problem(minutes=4)
def high_jump(rng):
    """The high jump."""
    p = [tenths(rng, 7, 9), tenths(rng, 5, 7), tenths(rng, 3, 5), tenths(rng, 1, 3)]
    tails = [prod(p[:n]) for n in range(1, 5)]
    return Part(
        f"""A jumper tries four bars in turn, and stops at her first failure. If she
        comes to them, she clears them with probabilities {", ".join(map(dec, p))}. Find
        the mean number of bars that she clears.""",
        f"""The chance of clearing at least $n$ bars is the product of the first $n$
        probabilities: {", ".join(map(dec, tails))}. [2] The mean of a count is the sum
        of its tail, so the mean number is ${dec(sum(tails))}$. [1]""",
        sum(tails),
        [
            (sum(p), "She comes to a bar only if she has cleared all those before."),
            (
                sum(n * tail for n, tail in enumerate(tails, 1)),
                "Those products are chances of at least n bars, not of exactly n.",
            ),
        ],
    )


@problem(minutes=5)
def resent_packet(rng):
    """A packet that must get through."""
    chances = [Fraction(1, n) for n in (2, 3, 4, 5, 6, 10)]
    chances += [Fraction(2, 3), Fraction(2, 5), Fraction(4, 5)]
    p = [rng.choice(chances) for _ in range(3)]
    r = [(1 - one) / one for one in p]
    variances = [odds * (1 + odds) for odds in r]
    return Part(
        f"""A packet crosses three links. On each it is sent again and again until it
        gets through. Attempts are independent, and succeed with probability ${p[0]}$ on
        the first link, ${p[1]}$ on the second and ${p[2]}$ on the third. Find the
        variance of the total number of failed attempts.""",
        f"""The number of failures on a link is geometric, with mean $r = (1 - p)/p$ and
        variance $r(1 + r)$. [1] The three values of $r$ are {", ".join(map(dec, r))}.
        [1] The links are independent, so the variances add:
        ${" + ".join(map(dec, variances))}$ {equals(sum(variances))}. [1]""",
        sum(variances),
        [
            (sum(r), "That is the mean."),
            (sum(r) * (1 + sum(r)), "A sum of geometric counts is not geometric."),
        ],
    )


@problem(minutes=15)
def counting_turns(rng):
    """Counting the lazy journeys."""
    gamma, y = rng.choice([-2, -1, 1, 2]), rng.randint(2, 12)
    count, records = rng.randint(1, 4), rng.randint(3, 4)
    p, last = outward(y, gamma), y + records
    r = [Fraction(j) ** -gamma for j in range(y, last + 1)]
    one, mean = (1 - p) ** count * p, sum(r[:-1])
    verdict = {
        -2: "The terms tend to 1, so the sum is infinite. [1] He does.",
        -1: "The terms tend to 1, so the sum is infinite. [1] He does.",
        1: "The terms are $1/(1 + y)$, so the sum is infinite. [1] He does.",
        2: "The terms are below $1/y^2$, so the sum is finite. [1] He does not.",
    }[gamma]
    return [
        f"""{rule(gamma)} An inward step from there begins a lazy journey, which brings
        him back to the frontier. Let $K_y$ be the number of these that he makes at
        record $y$, and $q = 1 - p$.""",
        Part(
            r"Show that $P(K_y \ge j) = q(y)^j$, and that $K_y$ has mean $q(y)/p(y)$.",
            r"""Each return to the frontier brings a fresh toss at the same record, and
            $K_y \ge j$ just when the first $j$ all turn him back. [1] The mean is the
            sum of the tail, $q + q^2 + \cdots$, [1] which is $q/(1 - q) = q/p$. [1]""",
        ),
        Part(
            f"Find the chance that $K_{{{y}}} = {count}$.",
            rf"""Here $p({y}) = {p}$. [1] The turns must be followed by an outward step,
            so the chance is ${power(1 - p, count)} \times {p}$ {equals(one)}. [1]""",
            one,
            [(one / p, "That is the chance of at least so many.")],
        ),
        Part(
            f"""Find the mean number of lazy journeys that he makes between first
            reaching record {y} and first reaching record {last}.""",
            rf"""He makes them at the records {y} to {last - 1}, and
            $q/p = y^{{-\gamma}}$. [1] Means add: ${" + ".join(map(frac, r[:-1]))}$
            {equals(mean)}. [1]""",
            mean,
            [(sum(r), "The count stops as soon as he reaches the last record.")],
        ),
        Part(
            "Does he turn back infinitely often? Give your reason.",
            rf"""The events $K_y \ge 1$ are independent, and have probabilities $q(y)$.
            By the Borel–Cantelli lemmas, infinitely many happen, with probability 1, if
            $\sum_y q(y)$ is infinite, and finitely many if not. [1] {verdict} [1]""",
        ),
    ]
