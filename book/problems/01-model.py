"""Problems on the rule, the mean squared displacement and the exponent."""

from fractions import Fraction
from math import log, prod, sqrt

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


@problem(minutes=4)
def three_steps(rng):
    """Three steps from the frontier."""
    gamma, start = rng.choice([-2, -1, 1, 2]), rng.randint(2, 9)
    steps = rng.choice([(1, 1, -1), (1, -1, 1), (1, -1, -1), (-1, 1, 1), (-1, 1, -1)])
    x = y = start
    path, chances, always, stale = [], [], 1, 1
    for step in steps:
        p, first = outward(y, gamma), outward(start, gamma)
        biased = p if step > 0 else 1 - p
        chances.append(biased if x == y else Fraction(1, 2))
        always *= biased
        stale *= (first if step > 0 else 1 - first) if x == y else Fraction(1, 2)
        x += step
        y = max(y, x)
        path.append(str(x))
    wrong = [(always, "Inside his envelope the coin is fair.")]
    if stale != prod(chances):
        wrong.append((stale, "When the record grows, p changes with it."))
    return Part(
        f"""{rule(gamma)} He stands at $x = {start}$, and his record is {start}. What is
        the chance that his next three positions are {", ".join(path)}?""",
        f"""A step from inside the envelope has chance $1/2$. From the frontier it has
        $p(y)$ or $1 - p(y)$, at the record of that moment. [1] So his three steps have
        the chances ${chances[0]}$, ${chances[1]}$ and ${chances[2]}$. [1] Their product
        is ${frac(*chances)}$ {equals(prod(chances))}. [1]""",
        prod(chances),
        wrong,
    )


@problem(minutes=4)
def later_spread(rng):
    """A longer walk."""
    gamma = Fraction(rng.choice(["-3", "-2", "-1", "-1/2", "1/6", "1/4", "1/3", "2/5"]))
    spread, factor = 100 * rng.randint(2, 9), rng.choice([10, 100, 1000])
    timorous, bold = 1 / (2 - gamma), 1 / (2 - 2 * gamma)
    nu, other = (timorous, bold) if gamma < 0 else (bold, timorous)
    kind = (
        r"timorous, so $\nu = 1/(2 - \gamma)"
        if gamma < 0
        else (r"bold, with $\gamma < 1/2$, so $\nu = 1/(2 - 2\gamma)")
    )
    return Part(
        f"""{rule(gamma)} At some late time the spread of his position is {spread}.
        Estimate the spread when he has walked {factor} times as long.""",
        rf"""He is {kind} =
        {nu}$. [1] The spread grows as $t^\nu$, [1] so it becomes
        ${spread}
        \times {power(factor, nu)}$ {equals(spread * factor**nu)}. [1]""",
        spread * factor**nu,
        [
            (spread * factor**other, "Timorous and bold walkers differ in their ν."),
            (spread * factor ** (2 * nu), "It is the mean square that has power 2ν."),
            (spread * sqrt(factor), "That is normal diffusion."),
        ],
    )


@problem(minutes=5)
def measured_gamma(rng):
    """From a measurement to the rule."""
    early = 1000 * rng.randint(2, 5)
    growth = rng.choice([*range(6, 50, 2), *range(200, 2600, 100)])
    nu = log(growth) / (2 * log(100))
    timorous, bold = 2 - 1 / nu, 1 - 1 / (2 * nu)
    gamma, other = (timorous, bold) if nu < 0.5 else (bold, timorous)
    side, law = ("below", r"2 - \gamma") if nu < 0.5 else ("above", r"2 - 2\gamma")
    return Part(
        rf"""Some walkers take fair steps, except from the frontier. There, at record
        $y$, the odds of an outward step are $y^\gamma$. They have
        $\langle x^2 \rangle = {early}$ at one time, and ${dec(early * growth)}$ at 100
        times that time. Suppose that this mean square already grows with its late-time
        power of $t$. What is $\gamma$?""",
        rf"""The mean square grows {growth} times, so $100^{{2\nu}} = {growth}$, [1] and
        $\nu = \ln {growth}/(2 \ln 100)$ {equals(nu)}. [1] That is {side} $1/2$, so
        $\nu = 1/({law})$, [1] and $\gamma$ {equals(gamma)}. [1]""",
        gamma,
        [
            (nu, "That is the exponent. Which γ gives it?"),
            (other, "Are they sub-diffusive or super-diffusive?"),
        ],
    )


@problem(minutes=5)
def stiff_polymer(rng):
    """A polymer in a tube."""
    links, length = rng.randint(5, 12), rng.randint(2, 5)
    c = Fraction(rng.choice([-25, -20, -10, 10, 20, 25]), 100)
    total = links + 2 * (links - 1) * c
    return Part(
        f"""A polymer in a narrow tube has {links} links, each {length} nm long. Each is
        equally likely to point left or right. The signs of neighbouring links have the
        mean product ${dec(c)}$, and links further apart are uncorrelated. Find the mean
        square of the distance between its ends, in square nanometres.""",
        rf"""Square the sum of the signs. The {links} squares give 1 each. [1] There are
        {links - 1} pairs of neighbours, and each appears twice. [1] So the mean square
        is ${length}^2 \,[{links} + 2 \cdot {links - 1} \cdot ({dec(c)})]$
        {equals(length**2 * total)}. [1]""",
        length**2 * total,
        [
            (length**2 * links, "That is for independent links."),
            (length**2 * (links + (links - 1) * c), "Each pair appears twice."),
            (length * total, "The length of a link is squared too."),
        ],
    )


@problem(minutes=4)
def longest_flight(rng):
    """The longest flight of a seabird."""
    a, root = rng.choice([Fraction(1, 2), Fraction(3, 2)]), rng.randint(3, 10)
    flights = rng.choice([5, 10, 20, 30, 40, 50])
    one = Fraction(1, root ** int(2 * a))
    none = (1 - one) ** flights
    if none < 0.05:
        return None
    return Part(
        rf"""A seabird makes {flights} independent flights. Each is longer than $\ell$
        km with probability $\ell^{{-{a}}}$, for $\ell \ge 1$. What is the chance that
        the longest is over {root**2} km?""",
        f"""One flight is that long with probability ${power(root**2, -a)} = {one}$. [1]
        None is with probability ${power(1 - one, flights)}$ {equals(none)}. [1] So the
        chance is $1 - {dec(none)}$ {equals(1 - none)}. [1]""",
        1 - none,
        [
            (flights * one, "That is the mean number of such flights."),
            (none, "That is the chance that none is so long."),
        ],
    )


@problem(minutes=15)
def push_of_the_frontier(rng):
    """What the frontier does to the mean square."""
    y, p, later = rng.randint(3, 12), tenths(rng), tenths(rng)
    first, extra = 1 + 2 * y * (2 * p - 1), 2 * (y + 1) * (2 * later - 1)
    both = first + 1 + p * extra
    if p == Fraction(1, 2):
        return None
    return [
        f"""A walker stands on his frontier: his position $x$ and his record $y$ are
        both {y}. From the frontier he steps outward with probability $p = {dec(p)}$ at
        record {y}, and ${dec(later)}$ at record {y + 1}. Inside his envelope his steps
        are fair.""",
        Part(
            """Show that a step from inside adds 1 to $x^2$ on average, and that a step
            from the frontier adds $1 + 2y(2p - 1)$.""",
            r"""A step $\sigma = \pm 1$ adds $(x + \sigma)^2 - x^2 = 1 + 2x\sigma$. [1]
            Inside, $x\sigma$ has mean 0. [1] On the frontier it is $y$ with probability
            $p$, and otherwise $-y$, so its mean is $y(2p - 1)$. [1]""",
        ),
        Part(
            "Find the mean change in $x^2$ over his next step.",
            rf"It is $1 + {2 * y}\,(2 \times {dec(p)} - 1)$ {equals(first)}. [1]",
            first,
            [(first - 1, "Every step adds 1, besides the push of the frontier.")],
        ),
        Part(
            "Find the mean change in $x^2$ over his next two steps together.",
            rf"""If he turns back he is inside, and the second step adds 1. [1] If he
            goes on he is on the frontier at record {y + 1}, and it adds
            $1 + {2 * y + 2}\,(2 \times {dec(later)} - 1)$ {equals(1 + extra)}. [1]
            Weight these by ${dec(1 - p)}$ and ${dec(p)}$: the second step adds
            ${dec(both - first)}$. [1] With the first, the change is ${dec(both)}$.
            [1]""",
            both,
            [
                (first + 1 + extra, "He is not sure to be on the frontier again."),
                (both - first, "That is the second step alone."),
            ],
        ),
        Part(
            """Explain why his position alone is not a Markov chain, and say what must
            be added to it to make one.""",
            f"""A walker at $x = {y}$ steps outward with probability ${dec(p)}$ if his
            record is {y}, but $1/2$ if it is larger. So his past tells us more than $x$
            does. [1] The pair $(x, y)$ is a Markov chain: it fixes the odds of the next
            step, and with that step the next pair. [1]""",
        ),
    ]
