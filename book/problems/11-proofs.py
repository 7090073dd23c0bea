"""Problems on bounds, and on what a limit does and does not say."""

from fractions import Fraction
from math import ceil, exp, log

from btrw_course.problems import (
    QUANTILES,
    Part,
    dec,
    equals,
    frac,
    problem,
    tenths,
)


@problem(minutes=4)
def sure_extinction(rng):
    """A bound on survival."""
    mean = Fraction(rng.choice([50, 60, 70, 75, 80, 85, 90, 92, 95, 96, 98]), 100)
    cases, risk = rng.choice([5, 10, 20, 50, 100, 200]), rng.choice([1, 2, 5, 10])
    least = log(100 * cases / risk) / -log(mean)
    if not 0.1 < least % 1 < 0.9:
        return None
    return Part(
        f"""An outbreak has {cases} cases in generation 0. Whatever has gone before,
        each case causes ${dec(mean)}$ cases in the next generation, on average. What is
        the first generation for which Markov's inequality guarantees at most a {risk}%
        chance of any case at all?""",
        rf"""Generation $n$ has ${cases} \times {dec(mean)}^n$ cases on average. [1] By
        Markov's inequality, that bounds the chance of one case or more. [1] It is at
        most ${dec(risk / 100)}$ once $n$ passes
        $\ln {dec(100 * cases // risk)}/\ln(1/{dec(mean)})$ {equals(least)}, so the
        generation is {ceil(least)}. [1]""",
        ceil(least),
        [
            (ceil(least) - 1, "There the bound is still too large. Round up."),
            (ceil(log(100 / risk) / -log(mean)), "That is for a single first case."),
        ],
    )


@problem(minutes=6)
def early_finish(rng):
    """A Chernoff bound for a queue."""
    jobs, mean, share = rng.randint(4, 16), rng.randint(2, 6), tenths(rng, 3, 7)
    t, best = share * jobs * mean, (1 / share - 1) / mean
    bound = (share * exp(1 - share)) ** jobs
    return Part(
        rf"""A server does {jobs} jobs in turn. Their total time $T$, in minutes, has
        $\langle e^{{-\lambda T}} \rangle = (1 + {mean}\lambda)^{{-{jobs}}}$. Apply
        Markov's inequality to $e^{{-\lambda T}}$, and choose the best $\lambda > 0$.
        What bound do you get on the chance that $T \le {dec(t)}$?""",
        rf"""If $T \le {dec(t)}$, then $e^{{-\lambda T}} \ge e^{{-{dec(t)}\lambda}}$. So
        the chance is at most $e^{{{dec(t)}\lambda}} (1 + {mean}\lambda)^{{-{jobs}}}$.
        [2] Its logarithm is least where ${dec(t)} = {jobs * mean}/(1 + {mean}\lambda)$,
        at $\lambda = {best}$. [1] The bound is then
        $e^{{{dec(t * best)}}} \times {dec(share)}^{{{jobs}}}$ {equals(bound)}. [1]""",
        bound,
        [
            (share**jobs, "Divide by the level that the exponential must exceed."),
            (
                exp(1) * (1 + mean / t) ** -jobs,
                f"That takes λ = 1/{dec(t)}, which is not the best.",
            ),
        ],
    )


@problem(minutes=4)
def runaway_moment(rng):
    """A moment that does not follow the law."""
    usual, size, weight = rng.randint(1, 6), rng.randint(2, 5), rng.randint(2, 6)
    order = rng.randint(2, 3)
    limit = usual**order + weight * size**order
    return Part(
        f"""For large $n$, a lottery pays $W_n = {size}n$ with probability
        ${weight}/n^{order}$, and otherwise $W_n = {usual}$. So $W_n$ tends in law to
        {usual}. Find the limit of the mean of $W_n^{order}$.""",
        rf"""The usual prize contributes ${usual}^{order} (1 - {weight}/n^{order})$,
        which tends to {usual**order}. [1] The rare one contributes
        $({size}n)^{order} \times {weight}/n^{order} = {weight * size**order}$ at every
        $n$. [1] So the limit is {limit}, and is not the moment of the limit law.
        [1]""",
        limit,
        [
            (usual**order, "That is the moment of the limit. Rare values count too."),
            (usual**order + weight * size, "The whole prize is raised to the power."),
        ],
    )


@problem(minutes=5)
def last_miss(rng):
    """The chance of any later miss."""
    c, root, b = rng.randint(2, 9), rng.randint(2, 4), rng.randint(2, 3)
    n = rng.choice([5, 8, 10, 12, 15, 20, 25, 40, 50])
    bound = Fraction(c, (b - 1) * n ** (b - 1))
    if bound > 0.9:
        return None
    return Part(
        f"""The time at which a walker reaches record $y$ misses its mean by over 10%
        with probability at most ${c}y^{{-1/{root}}}$. Look only at the records
        $y = n^{{{root * b}}}$, for whole numbers $n > {n}$. Add the chances, and bound
        the sum by an integral from {n}. What bound do you get on the chance of a miss
        at any of these records?""",
        rf"""At record $n^{{{root * b}}}$ the chance is at most ${c}/n^{b}$. [1] The
        chance of any miss is at most the sum, whether or not the misses are
        independent. [1] The terms fall, so the sum is below
        $\int_{{{n}}}^\infty {c}\,n^{{-{b}}}\,dn$ {equals(bound)}. [1]""",
        bound,
        [(Fraction(c, (n + 1) ** b), "That is the first of these records alone.")],
    )


@problem(minutes=5)
def name_the_limit(rng):
    """Naming a limit from its transform."""
    c, traps = rng.randint(2, 9), 100 * rng.randint(2, 12)
    z = QUANTILES[0.25]
    median = (c * traps / z) ** 2 / 2
    return Part(
        rf"""A particle passes {traps} traps. Its waits in them are independent, and
        each has the Laplace transform $1/(1 + {c}\sqrt{{\lambda}})$. Estimate the
        median of their sum. For a standard normal $Z$, the transform of $1/Z^2$ is
        $e^{{-\sqrt{{2\lambda}}}}$, and the median of $|Z|$ is {z}.""",
        rf"""The sum of $n$ waits, divided by $n^2$, has the transform
        $(1 + {c}\sqrt{{\lambda}}/n)^{{-n}}$, [1] which tends to
        $e^{{-{c}\sqrt{{\lambda}}}}$. [1] By the continuity theorem, it tends in law to
        ${dec(c**2 / 2)}/Z^2$. [1] So the median is about
        ${dec(c**2 / 2)} \times {traps}^2/{z}^2$ {equals(median)}. [1]""",
        median,
        [
            (2 * median, "Mind the 2 under the square root."),
            (median * z, "Z is squared."),
        ],
    )


@problem(minutes=18)
def timorous_guarantee(rng):
    """A guarantee for a timorous walker."""
    c, y = rng.randint(1, 6), 1000 * rng.randint(2, 20)
    miss = rng.choice([5, 10, 20])
    mean, ratio = 2 * c * y**3 / 3, Fraction(6 + 9 * c, 5 * c)
    bound = ratio / y / Fraction(miss, 100) ** 2
    return [
        rf"""At record $j$ a walker makes a number $N$ of lazy journeys, with mean
        $r = {c if c > 1 else ""}j$ and variance $r(1 + r)$. Their lengths are
        independent of $N$ and of each other, with mean $2j$ and variance
        $v \simeq \frac{{8}}{{3}} j^3$. Different records are independent. Let $T_y$ be
        the time at which he reaches record $y$.""",
        Part(
            """Show that the total length of his journeys at record $j$ has the variance
            $rv + 4j^2 r(1 + r)$.""",
            """Given $N$, the total has mean $2jN$ and variance $Nv$. [1] Its variance
            is the mean of the second plus the variance of the first, [1] which are $rv$
            and $4j^2 r(1 + r)$. [1]""",
        ),
        Part(
            f"Find the mean of $T_y$ at $y = {dec(y)}$, to leading order in $y$.",
            rf"""Record $j$ takes $1 + 2jr \simeq {2 * c}j^2$ steps on average. [1] The
            sum is about ${frac(Fraction(2 * c, 3))}\,y^3$ {equals(mean)}. [1]""",
            mean,
            [(3 * mean, "The sum of j² brings a factor of its own.")],
        ),
        Part(
            f"""To leading order, what bound does Chebyshev's inequality give on the
            chance that this $T_y$ misses its mean by {miss}% or more?""",
            rf"""Both terms of the variance are of order $j^4$, and together they are
            about ${frac(Fraction(8 * c, 3) + 4 * c**2)}\,j^4$. [1] So $T_y$ has a
            variance of about ${frac(Fraction(8 * c + 12 * c**2, 15))}\,y^5$. [1] Over
            the squared mean, that is ${dec(ratio)}/y$. [1] The bound is
            ${dec(ratio)}/({dec(y)} \times {dec(miss / 100)}^2)$ {equals(bound)}.
            [1]""",
            bound,
            [
                (bound * 2 / (2 + 3 * c), "The number of journeys is random too."),
                (bound * miss / 100, "The miss is squared in Chebyshev's inequality."),
            ],
        ),
        Part(
            r"""The bounds for all $y$ have an infinite sum. Explain how to prove, all
            the same, that $T_y/\langle T_y \rangle \to 1$ almost surely.""",
            """Along the records $y = n^2$ the bounds are of order $1/n^2$, and have a
            finite sum. [1] By Borel–Cantelli there is a last miss along them, for every
            size of miss. [1] Since $T_y$ grows with $y$, any other lies between two of
            these, whose means have a ratio that tends to 1. [1]""",
        ),
    ]
