"""Problems on fair games, and on stopping them."""

from fractions import Fraction
from math import sqrt

from btrw_course.problems import (
    Part,
    dec,
    equals,
    power,
    problem,
    tenths,
)


@problem(minutes=4)
def length_of_a_game(rng):
    """An evening at a fair table."""
    stake, down, up = rng.choice([2, 5, 10]), rng.randint(3, 15), rng.randint(2, 15)
    return Part(
        f"""A gambler has {stake * down} pounds, and bets {stake} pounds at a time on a
        fair coin. She stops when she is broke or has {stake * (down + up)} pounds. Find
        the mean number of bets.""",
        rf"""Count her gain $X$ in stakes. It is a fair walk from 0, with walls at
        $-{down}$ and ${up}$. [1] Stopping the martingale $X$ shows that she ends at
        ${up}$ with probability ${down}/{down + up}$. [1] Stopping $X^2 - s$, where $s$
        counts the bets, shows that their mean number is the final mean of $X^2$, which
        is $({down} \cdot {up}^2 + {up} \cdot {down}^2)/{down + up}$
        {equals(down * up)}. [1]""",
        down * up,
        [
            (down * up * stake**2, "Measure her fortune in stakes, not in pounds."),
            (down * (down + up), "How far is each wall from where she starts?"),
        ],
    )


@problem(minutes=5)
def unfair_table(rng):
    """An unfair table."""
    p = Fraction(rng.choice(["1/3", "2/5", "3/7", "4/9", "5/9", "4/7", "3/5"]))
    start, gain = rng.randint(2, 6), rng.randint(2, 5)
    r, goal = (1 - p) / p, start + gain
    chance = (r**start - 1) / (r**goal - 1)
    return Part(
        f"""A gambler wins a pound with probability $p = {p}$ on each bet,
        independently, and otherwise loses one. She starts with {start} pounds, and
        stops at 0 or at {goal}. Her fortune is $X$. For one number $r$, other than 0
        and 1, $r^X$ is a martingale. Use it to find the chance that she reaches
        {goal}.""",
        f"""One bet multiplies $r^X$ by $pr + (1 - p)/r$ on average. This is 1 if
        $r = (1 - p)/p = {r}$. [1] The martingale is bounded until she stops, so its
        mean is still ${power(r, start)}$ then. [1] If $a$ is the chance of {goal}, that
        mean is $a r^{{{goal}}} + (1 - a)$. [1] So
        $a = (r^{start} - 1)/(r^{{{goal}}} - 1)$ {equals(chance)}. [1]""",
        chance,
        [
            (Fraction(start, goal), "That is for a fair game."),
            (1 - chance, "That is the chance of ruin."),
            ((r**-start - 1) / (r**-goal - 1), "Your r is upside down."),
        ],
    )


@problem(minutes=4)
def fair_fee(rng):
    """The fee that makes a game fair."""
    p, up, down = tenths(rng), rng.randint(1, 8), rng.randint(1, 8)
    v, square = p * up - (1 - p) * down, p * up**2 + (1 - p) * down**2
    return Part(
        f"""Each day a price $X$ rises by {up} with probability ${dec(p)}$, and
        otherwise falls by {down}. Days are independent, and $s$ counts them. The
        numbers $v$ and $c$ make both $X - vs$ and $(X - vs)^2 - cs$ martingales. Find
        $c$.""",
        rf"""The first has no drift if $v$ is the mean step, ${dec(v)}$. [1] The steps
        of $X - vs$ then have mean 0, so each adds its variance to the square, on
        average, and $c$ is that variance. [1] The mean square of a step of $X$ is
        ${dec(square)}$, so $c = {dec(square)} - {dec(v**2)}$ {equals(square - v**2)}.
        [1]""",
        square - v**2,
        [
            (square, "That is the mean square of a step of X. Remove its drift."),
            (v, "That is v."),
        ],
    )


@problem(minutes=4)
def busy_period(rng):
    """Clearing a queue."""
    jobs, grow, shrink = rng.randint(3, 20), tenths(rng, 1, 3), tenths(rng, 4, 6)
    time = jobs / (shrink - grow)
    return Part(
        f"""A queue holds {jobs} jobs. Each minute, independently, it grows by one with
        probability ${dec(grow)}$, shrinks by one with probability ${dec(shrink)}$, and
        otherwise stays as it is. The mean time until it is first empty is finite. Find
        it, in minutes.""",
        rf"""Its length $X$ falls by ${dec(shrink - grow)}$ a minute on average, so
        $X + {dec(shrink - grow)}\,s$ is a martingale, where $s$ counts the minutes. [1]
        Its steps are bounded and the time $T$ has a finite mean, so we may stop it:
        ${dec(shrink - grow)}\,\langle T \rangle = {jobs}$. This is Wald's identity. [1]
        So $\langle T \rangle$ {equals(time)}. [1]""",
        time,
        [
            (jobs / shrink, "New jobs keep arriving."),
            (time * (grow + shrink), "The minutes in which nothing happens count too."),
        ],
    )


@problem(minutes=5)
def enough_journeys(rng):
    """How many journeys are enough?"""
    y, percent = 5 * rng.randint(2, 20), rng.choice([1, 2, 5, 10])
    mean, variance = 2 * y - 1, 4 * y * (y - 1) * (2 * y - 1) // 3
    error = Fraction(percent * mean, 100)
    return Part(
        rf"""In a lazy journey at record $y$, the number $m$ of fair steps has mean
        $2y - 1$ and variance $\frac{{4}}{{3}} y(y - 1)(2y - 1)$. You average $N$
        independent values of $m$ at record {y}. About how large must $N$ be for the
        standard error to be {percent}% of the mean?""",
        rf"""The mean is {mean}, and the variance is ${dec(variance)}$. [1] The standard
        error, $\sqrt{{{dec(variance)}/N}}$, must be ${dec(error)}$. [1] So
        $N = {dec(variance)}/{dec(error)}^2$ {equals(float(variance / error**2))}.
        [1]""",
        variance / error**2,
        [
            (sqrt(variance) / error, "The error falls as the square root of N."),
            ((100 // percent) ** 2, "That would do if the spread equalled the mean."),
        ],
    )


@problem(minutes=18)
def which_wall_and_when(rng):
    """Which wall, and when?"""
    y, x = rng.randint(4, 15), rng.randint(1, 12)
    if x > y - 2:
        return None
    right, mean = Fraction(y + x, 2 * y), y**2 - x**2
    gap = Fraction(x * mean, 3 * y)
    given = (mean + gap) / 2 / right
    return [
        rf"""A walker with record {y} is at $x = {x}$. Until he next stands on his
        frontier, after $T$ steps, his position $X$ is a fair walk between walls at
        $\pm {y}$. Let $s$ count the steps. You may stop any polynomial martingale at
        $T$.""",
        Part(
            "Show that $X^2 - s$ and $X^3 - 3sX$ are martingales.",
            """The average of $(X + 1)^2$ and $(X - 1)^2$ is $X^2 + 1$, and $s$ grows by
            1 too. [1] The average of the two cubes is $X^3 + 3X$. [1] And $3sX$ becomes
            $3(s + 1)X$ on average, which is also a gain of $3X$. [1]""",
        ),
        Part(
            f"Find the chance that he ends at $+{y}$.",
            f"""Call it $a$, and stop $X$: ${y}a - {y}(1 - a) = {x}$. [1] So $a$
            {equals(right)}. [1]""",
            right,
            [
                (1 - right, "That is the far wall."),
                (Fraction(x, y), "The other wall is not at home."),
            ],
        ),
        Part(
            "Find the mean of $T$.",
            rf"""Stop $X^2 - s$: ${y}^2 - \langle T \rangle = {x}^2$. [1] So
            $\langle T \rangle = {mean}$. [1]""",
            mean,
            [((y - x) ** 2, "Subtract the squares, and not the distances.")],
        ),
        Part(
            f"Find the mean of $T$, given that he ends at $+{y}$.",
            rf"""Split the mean of $T$ as $A + B = {mean}$, where $A$ comes from the
            paths that end at $+{y}$, and $B$ from the rest. [1] Stop $X^3 - 3sX$:
            ${y}^3 (2a - 1) - {3 * y}(A - B) = {x}^3$. [1] So $A - B = {gap}$, and
            $A = {(mean + gap) / 2}$. [1] The mean, given that wall, is $A/a$
            {equals(given)}. [1]""",
            given,
            [
                (mean, "The paths that end at the near wall tend to be shorter."),
                ((mean + gap) / 2, "Divide by the chance of that wall."),
            ],
        ),
        Part(
            f"""Take away the wall at $-{y}$. He is now sure to end at ${y}$, so the
            mean of $X$ changes from {x} to {y}. Why does optional stopping fail?""",
            """The theorem needs a bound, with a finite mean, on $|X|$ up to the time
            $T$. With one wall there is none, and the mean of $T$ is infinite. [1] At
            any deadline, the few walks still going are so far to the left that they
            balance the gain of all the rest. [1]""",
        ),
    ]
