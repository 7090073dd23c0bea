"""Problems on Brownian motion, on reflection, and on the walker's martingale."""

from fractions import Fraction
from math import asin, pi, sqrt

from btrw_course.problems import (
    NORMAL,
    QUANTILES,
    Part,
    dec,
    equals,
    frac,
    problem,
    rule,
)

# Set only when asked for, so that a seed from before this chapter keeps its paper.
ON_REQUEST = True


@problem(minutes=5)
def wasted_service(rng):
    """An idle machine."""
    size, root = rng.randint(2, 9), 100 * rng.randint(2, 15)
    # The change is size - 1 with chance 1 / size, and otherwise -1.
    variance = size - 1
    waste = root * sqrt(2 * variance / pi)
    return Part(
        f"""Each second, a batch of {size} jobs joins a queue with probability
        $1/{size}$. Then a machine does one job, or is idle for that second if there is
        none. The queue starts empty. Estimate the mean idle time in the first
        ${dec(root**2)}$ seconds. A standard normal $Z$ has the mean size
        $\\sqrt{{2/\\pi}}$.""",
        rf"""Seconds minus jobs is a walk whose steps have mean 0 and variance
        ${size} - 1 = {variance}$. [1] The idle time is the least lift that keeps the
        queue from going below 0, so it is the maximum of that walk. [1] By Donsker's
        theorem and reflection, this has nearly the law of
        $\sqrt{{{variance} \times {dec(root**2)}}}\,|Z|$. [1] Multiply that root by
        $\sqrt{{2/\pi}}$, and the mean is {equals(waste)}. [1]""",
        waste,
        [
            (root * sqrt(variance), "That is the spread of the walk at the end."),
            (waste / 2, "Reflection doubles the chance of reaching each level."),
        ],
    )


@problem(minutes=4)
def best_day(rng):
    """The best day."""
    start = rng.randint(1, 11)
    end = start + rng.randint(2, 8)
    low, high = Fraction(start, 20), Fraction(end, 20)
    chance = 2 / pi * (asin(sqrt(high)) - asin(sqrt(low)))
    return Part(
        f"""A fund's value follows a fair walk for 2000 days. Estimate the chance that
        it first reaches its highest value of that period after day {100 * start}, and
        by day {100 * end}.""",
        rf"""From far away the path is Brownian, so the maximum comes within the first
        share $v$ of the time with chance $\frac{{2}}{{\pi}} \arcsin\sqrt v$. [1] Here
        $v$ runs from ${dec(low)}$ to ${dec(high)}$. [1] The difference of the two
        chances is {equals(chance)}. [1]""",
        chance,
        [
            (high - low, "The days are not equally likely."),
            (2 / pi * asin(sqrt(high)), "Take away the chance of an earlier peak."),
        ],
    )


@problem(minutes=4)
def further_climb(rng):
    """The rest of the way."""
    first, more = rng.randint(1, 9), rng.randint(2, 20)
    half = rng.choice([0.4, 0.25, 0.1])
    z = QUANTILES[half]
    wait = (more / z) ** 2
    return Part(
        f"""A standard Brownian motion has just reached {first} for the first time. Find
        the further time within which it will reach {first + more} with probability
        {2 * half}. {NORMAL}""",
        rf"""It starts afresh, with {more} to climb. [1] Its greatest rise in a time $u$
        has the law of $\sqrt u\,|Z|$, [1] and $|Z|$ exceeds {z} with probability
        {2 * half}. So $u = ({more}/{z})^2$ {equals(wait)}. [1]""",
        wait,
        [
            (more / z, "A distance goes as the square root of a time."),
            (((first + more) / z) ** 2, "It has already climbed part of the way."),
        ],
    )


@problem(minutes=5)
def full_car_park(rng):
    """A full car park."""
    spaces, arrive, leave = rng.randint(2, 4), rng.randint(2, 12), rng.randint(1, 6)
    weights = [Fraction(1)]
    for cars in range(1, spaces + 1):
        weights.append(weights[-1] * Fraction(arrive, cars * leave))
    share = weights[-1] / sum(weights)
    same_rate = [Fraction(arrive, leave) ** cars for cars in range(spaces + 1)]
    return Part(
        f"""A car park has {spaces} spaces. In each minute at most one thing happens.
        A car arrives with probability ${dec(Fraction(arrive, 100))}$, and parks if it
        can. If $k$ cars are parked, one leaves with probability
        ${dec(Fraction(leave, 100))}\\,k$. Find the long-run share of time for which the
        car park is full.""",
        f"""By detailed balance, the flow from $k - 1$ up to $k$ equals the flow back.
        [1] So each weight is the one before, times ${frac(Fraction(arrive, leave))}$
        and divided by $k$. [1] From $k = 0$ they are
        ${", ".join(map(frac, weights))}$. [1] So the last has a share
        {equals(share)}. [1]""",
        share,
        [
            (weights[-1], "The shares must add up to 1."),
            (same_rate[-1] / sum(same_rate), "With more cars, one leaves sooner."),
        ],
    )


@problem(minutes=5)
def record_from_peak(rng):
    """The record, from a martingale."""
    gamma = Fraction(rng.choice(["1/3", "1/4", "1/5", "2/5"]))
    peak = 60_000 * rng.randint(1, 30)
    exponent = 1 / (1 - gamma)
    record = float((1 - gamma) * peak) ** float(exponent)
    return Part(
        f"""{rule(gamma)} His depth is $R - G$. Here $R$ is the sum of his odds of
        turning back over the records that he has passed, and $G$ is a martingale plus
        his returns home. The highest value of $G$ so far is ${dec(peak)}$. Estimate his
        record.""",
        rf"""The depth is never negative, and $R$ rises only on a step that ends at
        depth 0. So, by Skorokhod's lemma, $R$ is the maximum of $G$. [2] As an
        integral, $R \approx y^{{1-\gamma}}/(1 - \gamma)$. [1] So
        $y \approx ({frac(1 - gamma, peak)})^{{{exponent}}}$ {equals(record)}. [1]""",
        record,
        [
            (peak ** float(exponent), "The integral has a factor too."),
            (peak, "That is R. Each record adds less than 1 to it."),
        ],
    )


@problem(minutes=16)
def fair_account(rng):
    """A fair account."""
    c, b, y = rng.randint(2, 12), rng.choice([-1, 1]), rng.randint(3, 7)
    odds = [c * Fraction(j) ** b for j in range(1, y)]
    returns = sum(odds)
    return [
        f"""A walker takes fair steps, except on his frontier $|x| = y$, where $y$ is
        his record. There he steps outward with probability $p$, and inward with
        probability $q = 1 - p$. His odds of turning back are
        $r(y) = q/p = {c}{"y" if b > 0 else "/y"}$. Let $R = r(1) + \\dots + r(y - 1)$,
        and let $h$ count his visits home after time 0 and before the present. Put
        $F = |x| - y + R - h$.""",
        Part(
            "Show that $F$ is a martingale.",
            r"""The first step leaves $F$ at 0. From home, $|x|$ and $h$ both rise by 1.
            [1] From any other inner site, $F$ changes by $\pm 1$ with even odds. [1]
            From the frontier it gains $r$ with chance $p$, and loses 1 with chance $q$,
            and $pr - q = 0$. [1]""",
        ),
        Part(
            "Show that $R$ is the greatest value that $F + h$ has had so far.",
            """We have $F + h = R - (y - |x|)$, which is at most $R$, and $R$ never
            falls. So no value has exceeded the present $R$. [1] When he set his present
            record, $|x|$ was $y$, and $F + h$ equalled it. [1]""",
        ),
        Part(
            f"""Find the mean number of his returns home before he first reaches the
            record {y}. You may assume that this takes a finite mean time.""",
            f"""Until then the steps of $F$ are bounded, so we may stop it, and its mean
            is 0. [1] At that time $|x| = y$, so the mean of $h$ is $R$. [1] That is
            ${" + ".join(map(frac, odds))}$ {equals(returns)}. [1]""",
            returns,
            [
                (returns + c * Fraction(y) ** b, "The last record adds nothing to R."),
                (
                    sum(r / j for j, r in enumerate(odds, 1)),
                    "That counts the journeys that reach home. One may visit often.",
                ),
            ],
        ),
        Part(
            "Find the variance of a step of $F$ from the frontier, in terms of $r$.",
            """Its mean is 0, so the variance is $pr^2 + q$. [1] Since $pr = q$ and
            $r + 1 = 1/p$, that is $q/p = r$. [1]""",
        ),
    ]
