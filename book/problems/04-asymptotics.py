"""Problems on sums that stay near their means, and sums that do not."""

from fractions import Fraction
from math import ceil, comb, sqrt

from btrw_course.problems import (
    QUANTILES,
    Part,
    dec,
    equals,
    frac,
    power,
    problem,
    rule,
)


@problem(minutes=5)
def timorous_record(rng):
    """How far does a timorous walker get?"""
    gamma = Fraction(rng.choice(["-1/2", "-1", "-3/2", "-2"]))
    t = rng.randint(1, 9) * 10 ** rng.randint(10, 12)
    b = 2 - gamma
    y = (b * t / 2) ** (1 / b)
    return Part(
        rf"""{rule(gamma)} At record $j$ he makes $j^{{-\gamma}}$ lazy journeys on
        average, of mean length $2j$. Estimate his record after ${dec(t)}$ steps.""",
        rf"""He is timorous, so the time to reach $y$ is close to its mean, and is
        nearly all lazy. [1] That mean is about $\int_0^y 2{power("j", b - 1)}\,dj$,
        which is ${frac(2 / b)}\,{power("y", b)}$. [1] Set it equal to $t$:
        $y = ({frac(b / 2)}\,t)^{{{1 / b}}}$ {equals(y)}. [1]""",
        y,
        [
            (t ** (1 / b), "That has the right power of t. Find its factor too."),
            ((t / 2) ** (1 / b), "The integral brings a factor of its own."),
        ],
    )


@problem(minutes=4)
def cycles_between(rng):
    """Counting cycles."""
    root = rng.choice([2, 3])
    low, high = rng.randint(10, 30), 10 * rng.randint(5, 12)
    gamma, b = 1 - Fraction(1, root), Fraction(1, root)
    cycles = float(root * (high - low))
    return Part(
        f"""{rule(gamma)} About how many cycles does he make while his record grows from
        ${dec(low**root)}$ to ${dec(high**root)}$?""",
        rf"""A cycle adds about $y^\gamma$ to the record, so $dy/dk = y^{{{gamma}}}$,
        where $k$ counts the cycles. [1] Then $k$ is ${root}y^{{{b}}}$, plus a constant.
        [1] It grows by ${root}\,({high} - {low})$ {equals(cycles)}. [1]""",
        cycles,
        [
            (high - low, "The integral brings a factor of its own."),
            (root * high, "That counts from the start of the walk."),
        ],
    )


@problem(minutes=5)
def once_ahead(rng):
    """Was she ever well ahead?"""
    bets, end = rng.randint(6, 16), rng.randint(0, 3)
    peak = end + rng.randint(1, 4)
    if (bets + end) % 2 or 2 * peak - end > bets - 2:
        return None
    wins, mirrored = (bets + end) // 2, (bets + 2 * peak - end) // 2
    every, touching = comb(bets, wins), comb(bets, mirrored)
    chance = Fraction(touching, every)
    return Part(
        f"""A gambler makes {bets} bets of one pound on a fair coin, and ends with a net
        gain of {end}. Given that, what is the chance that her gain was at some time at
        least {peak}?""",
        rf"""She won {wins} bets, so there are $\binom{{{bets}}}{{{wins}}} = {every}$
        paths, all equally likely. [1] Reflect a path after it first touches {peak}, and
        it ends at {2 * peak - end}. Every path to there arises once in this way. [1]
        There are $\binom{{{bets}}}{{{mirrored}}} = {touching}$ of those. [1] The chance
        is ${touching}/{every}$ {equals(chance)}. [1]""",
        chance,
        [
            (Fraction(touching, 2**bets), "You are told where she ends."),
            (1 - chance, "That is the chance that she never got so far."),
        ],
    )


@problem(minutes=4)
def average_delay(rng):
    """An average that gets worse."""
    index = Fraction(rng.choice(["1/2", "2/3", "3/4", "3/5"]))
    median, count = rng.randint(2, 15), rng.choice([8, 16, 27, 64, 100])
    total = median * count ** (1 / index)
    return Part(
        f"""The times for which a charge is held in the traps of a glass are
        independent. They have a strictly stable law of index ${index}$, with median
        {median} ms. Find the median of the average of {count} such times, in ms.""",
        rf"""The sum has the law of ${power(count, 1 / index)}$ times one of them. [1]
        So the average has the law of ${power(count, 1 / index - 1)}$ times one. [1] A
        median scales in the same way, to
        ${median} \times {power(count, 1 / index - 1)}$
        {equals(round(total / count, 9))}. [1]""",
        round(total / count, 9),
        [
            (total, "That is the sum."),
            (median, "An average settles down only if the mean is finite."),
        ],
    )


@problem(minutes=5)
def enough_policies(rng):
    """An insurer's safety in numbers."""
    one_in = rng.choice([3, 4, 5, 6, 8, 10, 20, 25, 50])
    miss, risk = rng.choice([5, 10, 20, 25]), rng.choice([1, 2, 4, 5, 10])
    count = (one_in - 1) * (100 // miss) ** 2 * (100 // risk)
    return Part(
        f"""Each of $N$ policies leads to a claim with probability $1/{one_in}$,
        independently. The insurer wants at most a {risk}% chance that the number of
        claims misses its mean by {miss}% or more. What is the least $N$ for which
        Chebyshev's inequality guarantees that? Give it exactly.""",
        rf"""The number has mean $Np$ and variance $Np(1 - p)$, so its variance over its
        squared mean is ${one_in - 1}/N$. [1] By Chebyshev's inequality the chance of a
        miss is at most ${one_in - 1}/({dec(miss / 100)}^2 N)$. [1] That is
        ${dec(risk / 100)}$ when $N = {dec(count)}$. [1]""",
        count,
        [
            (count * miss // 100, "The miss is squared in Chebyshev's inequality."),
            (ceil(count / one_in**2), "The miss is a share of the mean, not of N."),
        ],
        exact=True,
    )


@problem(minutes=16)
def bold_race(rng):
    """The bold walker's two clocks."""
    gamma = Fraction(1, rng.randint(3, 6))
    k, t = 100 * rng.randint(10, 90), rng.randint(1, 9) * 10 ** rng.choice([20, 22, 24])
    b, z = 1 - gamma, QUANTILES[0.25]
    record, cycles = (b * k) ** (1 / b), z * sqrt(t)
    median = (b * cycles) ** (1 / b)
    return [
        rf"""{rule(gamma)} A cycle adds about $y^\gamma$ to his record. His first $k$
        lazy journeys together last about $k^2/Z^2$ steps, where $Z$ is standard normal.
        The median of $|Z|$ is {z}.""",
        Part(
            rf"""Show that after $k$ cycles his record is about
            $({frac(b)}k)^{{{1 / b}}}$.""",
            rf"""The gain in a cycle is small beside $y$, so $dy/dk = y^{{{gamma}}}$.
            [1] Separate the variables: $k = {frac(1 / b)}\,y^{{{b}}}$, and the constant
            is negligible. Solve for $y$. [1]""",
        ),
        Part(
            f"Estimate his record after {k} cycles.",
            rf"It is $({frac(b, k)})^{{{1 / b}}}$ {equals(record)}. [1]",
            record,
            [(k ** (1 / b), "The factor in front of k is raised to the power too.")],
        ),
        Part(
            f"Estimate the median of his record after ${dec(t)}$ steps.",
            rf"""The lazy time grows as $k^2$ and the record only as $k^{{{1 / b}}}$, so
            $t \approx k^2/Z^2$. [1] By time $t$ he has made about $|Z|\sqrt{{t}}$
            cycles, [1] with the median ${dec(cycles)}$. [1] The record grows with $k$,
            so its median is $({frac(b)} \times {dec(cycles)})^{{{1 / b}}}$
            {equals(median)}. [1]""",
            median,
            [
                ((b * sqrt(t)) ** (1 / b), "That takes Z to be 1."),
                (cycles, "That is the number of cycles."),
            ],
        ),
        Part(
            r"""Explain why the argument of (c) fails for $1/2 < \gamma < 1$, and find
            the exponent in $y \sim t^\nu$ there.""",
            r"""The active time is the record itself, of order $k^{1/(1 - \gamma)}$. [1]
            For $\gamma > 1/2$ that outgrows the lazy time, of order $k^2$. [1] So
            $t \simeq y$, and $\nu = 1$. [1]""",
        ),
    ]
