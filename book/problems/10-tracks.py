"""Problems on what can be learnt from tracks."""

from fractions import Fraction
from math import log, prod, sqrt

from btrw_course.problems import (
    Part,
    dec,
    equals,
    frac,
    outward,
    problem,
    tenths,
)


@problem(minutes=4)
def noise_and_bias(rng):
    """More walkers, the same bias."""
    noise, bias = Fraction(rng.randint(3, 12), 100), Fraction(rng.randint(1, 6), 100)
    walkers, root = 50 * rng.randint(1, 4), rng.randint(2, 5)
    left = noise / root
    error = sqrt(left**2 + bias**2)
    return Part(
        rf"""A local exponent, measured from {walkers} walkers, has the standard error
        ${dec(noise)}$. With no noise it would be ${dec(bias)}$ above the true exponent
        $\nu$. You measure it again, between the same two times, with
        {walkers * root**2} walkers. Find the root mean square of its distance from
        $\nu$.""",
        rf"""With {root**2} times as many walkers the noise is divided by {root}, to
        ${dec(left)}$. [1] The bias stays as it was. [1] The noise has mean 0, so the
        squares add: $\sqrt{{{dec(left)}^2 + {dec(bias)}^2}}$ {equals(error)}. [1]""",
        error,
        [
            (left, "That is the noise. What has become of the bias?"),
            (left + bias, "The noise is as likely to help as to harm."),
            (sqrt(noise**2 + bias**2) / root, "Only one of the two errors shrinks."),
        ],
    )


@problem(minutes=4)
def sliding_window(rng):
    """A bead under the microscope."""
    lag, x = rng.randint(2, 3), [0]
    for _ in range(6):
        x.append(x[-1] + rng.choice([-2, -1, 1, 2, 3]))
    moves = [b - a for a, b in zip(x, x[lag:], strict=False)]
    total = sum(move**2 for move in moves)
    apart = moves[::lag]
    return Part(
        f"""In seven successive frames a bead is at ${", ".join(map(str, x))}$. Find the
        time average of its squared displacement at a lag of {lag} frames, using every
        window of that length.""",
        f"""The {len(moves)} windows give the displacements
        ${", ".join(map(str, moves))}$. [1] Their squares add up to {total}, [1] so the
        average is ${total}/{len(moves)}$ {equals(Fraction(total, len(moves)))}. [1]""",
        Fraction(total, len(moves)),
        [
            (Fraction(sum(m**2 for m in apart), len(apart)), "Windows may overlap."),
            (Fraction(total, 7), "There are fewer windows than frames."),
        ],
    )


@problem(minutes=5)
def following_the_crowd(rng):
    """Following the crowd."""
    copy, first, second = tenths(rng, 6, 9), rng.randint(2, 9), rng.randint(1, 6)
    t = first + second
    now, then = ((copy * (first + n) + (1 - copy) * second) / (t + n) for n in range(2))
    return Part(
        f"""Of the first {t} diners in a street, {first} chose restaurant A and the rest
        chose B. Each newcomer picks one of all the earlier diners at random. She copies
        that choice with probability ${dec(copy)}$, and otherwise does the opposite.
        What is the chance that the next two both choose A?""",
        rf"""The first chooses A with probability
        $({dec(copy)} \times {first} + {dec(1 - copy)} \times {second})/{t}$
        {equals(now)}. [1] If she does, the second has {first + 1} of {t + 1} before her
        at A, and the same sum gives ${dec(then)}$. [1] The product is
        ${dec(now)} \times {dec(then)}$ {equals(now * then)}. [1]""",
        now * then,
        [
            (now**2, "The first newcomer joins those whom the second may copy."),
            (
                copy**2 * first * (first + 1) / (t * (t + 1)),
                "She may also pick someone at B, and do the opposite.",
            ),
        ],
    )


@problem(minutes=5)
def which_rule(rng):
    """Which rule fits better?"""
    gamma, y = rng.choice([-1, 1]), rng.randint(2, 6)
    turns = [rng.randint(1, 3), rng.randint(0, 3)]
    p = [outward(y, gamma), outward(y + 1, gamma)]
    factors = [
        f for one, n in zip(p, turns, strict=True) for f in [*[1 - one] * n, one]
    ]
    count, likelihood = len(factors), prod(factors)
    words = ["no lazy journey", "1 lazy journey", "2 lazy journeys", "3 lazy journeys"]
    return Part(
        rf"""A walker takes fair steps, except from his frontier. There, at record $y$,
        he steps outward with probability $p(y) = y^\gamma/(1 + y^\gamma)$. In one
        stretch of track he goes on from record {y} after {words[turns[0]]}, and from
        record {y + 1} after {words[turns[1]]}. Find the likelihood of
        $\gamma = {gamma}$ divided by that of $\gamma = 0$.""",
        f"""The steps from inside are fair under both rules, and cancel. [1] At
        $\\gamma = {gamma}$ his {count} decisions have the probability
        ${frac(*factors)}$ {equals(likelihood)}. [1] At $\\gamma = 0$ each has
        probability $1/2$. So the ratio is $2^{count} \\times {dec(likelihood)}$
        {equals(likelihood * 2**count)}. [1]""",
        likelihood * 2**count,
        [
            (likelihood, "Divide by the likelihood of γ = 0."),
            (1 / (likelihood * 2**count), "That is upside down."),
        ],
    )


@problem(minutes=4)
def shifted_copies(rng):
    """A deer and its shifted copies."""
    copies, beyond = rng.choice([39, 79, 99, 199, 399]), rng.randint(1, 16)
    share = rng.randint(58, 72)
    value = Fraction(2 * (beyond + 1), copies + 1)
    return Part(
        f"""At its record distance from home, a deer steps outward {share}% of the time.
        You make {copies} copies of its track, with the steps shifted in time. The share
        is higher than the deer's in {beyond} of them, and lower in the rest. Suppose
        that the real track is just one more copy. Find the two-sided $p$-value: twice
        the chance of a rank as high as the deer's, or higher.""",
        rf"""With the real track there are {copies + 1}, and it is equally likely to
        have any rank. [1] It is in place {beyond + 1} from the top. [1] So the
        $p$-value is $2 \times {beyond + 1}/{copies + 1}$ {equals(value)}. [1]""",
        value,
        [
            (value / 2, "That is one side only."),
            (Fraction(2 * beyond, copies), "Count the real track among the tracks."),
        ],
    )


@problem(minutes=16)
def reading_gamma(rng):
    """Reading the rule from a crowd."""
    y = rng.choice([4, 5, 8, 9, 10, 16, 20, 25])
    on, back = 10 * rng.randint(1, 9), 10 * rng.randint(1, 9)
    n, gamma = on + back, log(on / back) / log(y)
    information = on * back / n * log(y) ** 2
    return [
        rf"""From the frontier, some walkers step outward with probability
        $p = y^\gamma/(1 + y^\gamma)$. You see $n = {n}$ of their decisions, all at the
        record $y = {y}$. Of these, $b = {on}$ are steps outward.""",
        Part(
            r"""Write down the log-likelihood $\Lambda(\gamma)$. Show that
            $\Lambda' = (b - np)\ln y$, and that $\Lambda'' = -np(1 - p)\ln^2 y$.""",
            r"""The likelihood is $p^b (1 - p)^{n - b}$, so
            $\Lambda = b\gamma\ln y - n\ln(1 + y^\gamma)$. [1] The derivative of
            $\ln(1 + y^\gamma)$ is $p\ln y$, which gives $\Lambda'$. [1] That of $p$ is
            $p(1 - p)\ln y$, which gives $\Lambda''$. [1]""",
        ),
        Part(
            r"Find the maximum-likelihood estimate of $\gamma$.",
            rf"""The slope is zero where $p = b/n$, so that the odds $y^\gamma$ are
            ${on}/{back}$. [1] So $\hat\gamma = \ln({on}/{back})/\ln {y}$
            {equals(gamma)}. [1]""",
            gamma,
            [
                (log(on / n) / log(y), "It is the odds that are a power of y, not p."),
                (-gamma, "Your odds are upside down."),
            ],
        ),
        Part(
            "Find its standard error.",
            rf"""The information is $I = -\Lambda''$ at the peak, [1] which is
            ${frac(n, Fraction(on, n), Fraction(back, n))} \cdot \ln^2 {y}$
            {equals(information)}. [1] The standard error is $1/\sqrt{{I}}$
            {equals(information**-0.5)}. [1]""",
            information**-0.5,
            [
                (1 / information, "That is the variance."),
                (sqrt(on * back / n**3), "That is the standard error of p."),
            ],
        ),
        Part(
            r"""An animal knows nothing of its record, but tends to repeat its last
            step. Explain why this method would find $\gamma > 0$ for it.""",
            r"""It comes to its frontier by an outward step, and tends to repeat that
            step, so more than half of its decisions are outward. [1] The fitted odds
            $y^\gamma$ are then above 1, so $\hat\gamma > 0$: the model allows no cause
            but boldness. [1]""",
        ),
    ]
