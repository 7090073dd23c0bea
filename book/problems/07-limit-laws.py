"""Problems on the maximum of a fair walk, and the laws that come from it."""

from fractions import Fraction
from math import pi, sqrt

from btrw_course.problems import (
    NORMAL,
    QUANTILES,
    Part,
    dec,
    equals,
    problem,
    rule,
)


@problem(minutes=4)
def height_of_a_dam(rng):
    """How high a wall?"""
    step, root = rng.randint(2, 9), 10 * rng.randint(6, 12)
    risk = rng.choice([0.2, 0.1, 0.05])
    spread, z = step * root, QUANTILES[risk / 2]
    return Part(
        f"""Each hour a lake rises or falls by {step} mm, by the toss of a fair coin.
        You build a wall, and accept a chance of {risk} that the water reaches its top
        at some time in the next ${dec(root**2)}$ hours. Estimate the wall's height
        above the present level, in mm. {NORMAL}""",
        rf"""By reflection, the maximum has nearly the law of
        ${step}\sqrt{{{dec(root**2)}}}\,|Z| = {spread}\,|Z|$. [1] And $|Z|$ exceeds {z}
        with probability $2 \times {risk / 2}$. [1] So the height is
        ${spread} \times {z}$ {equals(spread * z)}. [1]""",
        spread * z,
        [
            (spread * QUANTILES[risk], "That is for the last hour, not the highest."),
            (root * z, "That is in steps. How large is a step?"),
        ],
    )


@problem(minutes=5)
def lucky_walker(rng):
    """The luck of a bold walker."""
    gamma = Fraction(rng.choice(["1/6", "1/5", "1/4", "1/3", "2/5"]))
    median, share = 1000 * rng.randint(2, 9), rng.choice([0.2, 0.1, 0.05])
    b, middle, z = 1 / (1 - gamma), QUANTILES[0.25], QUANTILES[share / 2]
    record = median * (z / middle) ** b
    return Part(
        rf"""{rule(gamma)} The law of $y/t^\nu$ tends to that of
        $[(1 - \gamma)\,|Z|]^{{2\nu}}$, where $\nu$ is his exponent. In a large crowd of
        such walkers, all of one age, the median record is {median}. By that law, what
        record is exceeded by {share:.0%} of them? {NORMAL}""",
        rf"""Here $2\nu = 1/(1 - \gamma) = {b}$. [1] The median of $|Z|$ is {middle},
        and {share:.0%} of its values exceed {z}. [1] The record is proportional to
        $|Z|^{{{b}}}$, so it is ${median}\,({z}/{middle})^{{{b}}}$ {equals(record)}.
        [1]""",
        record,
        [
            (median * (QUANTILES[share] / middle) ** b, "Z may have either sign."),
            (median * (z / middle) ** (b / 2), "The power is 2ν, and not ν."),
        ],
    )


@problem(minutes=4)
def place_in_the_box(rng):
    """Where in the box?"""
    gamma = rng.choice([-1, -2])
    t, x = rng.randint(1, 9) * 1000 ** (1 - gamma), 10 * rng.randint(1, 25)
    box = ((1 - gamma / 2) * t) ** (1 / (2 - gamma))
    if x > 0.8 * box:
        return None
    chance = (box - x) / (2 * box)
    return Part(
        rf"""{rule(gamma)} His record is close to $Y = [(1 - \gamma/2)\,t]^\nu$, where
        $\nu$ is his exponent. Use the limit law of his position to estimate the chance
        that $x > {x}$ at $t = {dec(t)}$.""",
        f"""Here $\\nu = 1/{2 - gamma}$, so $Y$ {equals(round(box, 9))}. [1] A timorous
        walker's position is nearly uniform on $[-Y, Y]$. [1] So the chance is
        $({dec(box)} - {x})/{dec(2 * box)}$ {equals(chance)}. [1]""",
        chance,
        [
            (2 * chance, "That counts both sides of home."),
            (1 - chance, "That is the chance that he is to the left of there."),
        ],
    )


@problem(minutes=4)
def total_of_claims(rng):
    """Two sources of spread."""
    count, scatter = 10 * rng.randint(1, 6), rng.randint(2, 5)
    size, spread = rng.randint(2, 8), rng.randint(2, 9)
    sizes, number = count * spread**2, size**2 * scatter**2
    return Part(
        f"""The number of claims on an insurer in a week has mean {count} and standard
        deviation {scatter}. Their sizes are independent of it and of each other, with
        mean {size} and standard deviation {spread}. Find the standard deviation of the
        week's total.""",
        rf"""Given $N$ claims, the total has mean ${size}N$ and variance ${spread**2}N$.
        [1] By the law of total variance, its variance is
        ${spread**2} \times {count} + {size}^2 \times {scatter}^2$
        {equals(sizes + number)}. [1] The standard deviation is
        $\sqrt{{{sizes + number}}}$ {equals(sqrt(sizes + number))}. [1]""",
        sqrt(sizes + number),
        [
            (sqrt(sizes), "The number of claims is random too."),
            (sqrt(sizes) + sqrt(number), "Add the variances, and not the spreads."),
            (sizes + number, "That is the variance."),
        ],
    )


@problem(minutes=4)
def below_the_peak(rng):
    """How far below its peak?"""
    step, minutes = rng.randint(2, 9), 1000 * rng.randint(10, 30)
    depth = step * sqrt(2 * minutes / pi)
    return Part(
        f"""Each minute a price rises or falls by {step} pence, by the toss of a fair
        coin. Estimate the mean amount, in pence, by which it stands below its highest
        value so far, after ${dec(minutes)}$ minutes.""",
        rf"""Read the path backwards from its end. The steps are still fair, and the
        amount is the maximum of that walk. [1] So it has nearly the law of
        ${step}\sqrt{{{dec(minutes)}}}\,|Z|$, with $Z$ standard normal. [1] The mean of
        $|Z|$ is $\sqrt{{2/\pi}}$, which gives ${step}\sqrt{{{dec(2 * minutes)}/\pi}}$
        {equals(depth)}. [1]""",
        depth,
        [
            (step * sqrt(minutes), "That is the root mean square."),
            (step * sqrt(pi * minutes / 2), "That is the mean record on both sides."),
        ],
    )


@problem(minutes=16)
def random_speed(rng):
    """A random speed."""
    c = Fraction(rng.randint(2, 30), 20)
    y, share = 10 * rng.randint(20, 90), rng.choice([0.8, 0.4, 0.2, 0.1, 0.05])
    k, z, square = 2 * c * y, QUANTILES[share / 2], 4 * c**2
    speed = z**2 / (z**2 + square)
    if square == 1:
        return None
    return [
        rf"""At record $j$ a walker's odds of turning back are
        $q/p = {dec(c)}/\sqrt{{j}}$. His first $k$ lazy journeys together last about
        $k^2/Z^2$ steps. {NORMAL}""",
        Part(
            f"About how many lazy journeys does he make before record ${dec(y**2)}$?",
            rf"""At record $j$ he makes $q/p$ of them on average. [1] The sum up to $y$
            is close to its integral, ${dec(2 * c)}\sqrt{{y}}$ {equals(k)}. [1]""",
            k,
            [(k / 2, "The integral brings a factor of its own.")],
        ),
        Part(
            rf"""His speed is his record over the time, $y/t$. Show that at late times
            it has nearly the law of $V = Z^2/(Z^2 + {dec(square)})$.""",
            rf"""To reach $y$ takes $y$ outward steps, and lazy journeys that last about
            ${dec(square)}\,y/Z^2$. [1] So the time $T_y$ has nearly the law of $y/V$.
            [1] His record is at least $y$ at time $t$ just when $T_y \le t$, [1] which
            has the chance that $V \ge y/t$. [1]""",
        ),
        Part(
            f"What speed is exceeded by {share:.0%} of such walkers, at late times?",
            f"""The speed grows with $|Z|$, [1] which exceeds {z} with probability
            {share}. [1] So it is ${z}^2/({z}^2 + {dec(square)})$ {equals(speed)}.
            [1]""",
            speed,
            [(z / (z + square), "Z is squared in V.")],
        ),
        Part(
            rf"""What becomes of the speed if the odds are ${dec(c)}/j^{{3/4}}$?
            Explain.""",
            """He now makes of order $y^{1/4}$ lazy journeys, which last of order
            $y^{1/2}$ steps. [1] That is nothing beside the $y$ outward steps, so the
            speed tends to 1. [1]""",
        ),
    ]
