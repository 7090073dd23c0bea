"""Problems on coming home, and on what is remembered between two times."""

from fractions import Fraction
from math import atan, log, pi, prod, sqrt

from btrw_course.problems import (
    Part,
    dec,
    equals,
    frac,
    power,
    problem,
    rule,
)


@problem(minutes=4)
def changing_sides(rng):
    """Changing sides."""
    gamma, y, count = rng.choice([-3, -2, 1]), rng.randint(2, 9), rng.randint(2, 4)
    records = range(y, y + count)
    means = [Fraction(j) ** (-1 - gamma) / 2 for j in records]
    return Part(
        f"""{rule(gamma)} A lazy journey at record $y$ ends on the other side of home
        with probability $1/(2y)$. Find the mean number of such crossings between his
        first reaching record {y} and his first reaching record {y + count}.""",
        rf"""At record $y$ he makes $y^{{-\gamma}}$ journeys on average. [1] Their
        number is independent of where they go, so he makes $y^{{-1-\gamma}}/2$
        crossings. [1] Add these over the records {y} to {y + count - 1}:
        ${" + ".join(map(frac, means))}$ {equals(sum(means))}. [1]""",
        sum(means),
        [
            (
                sum(Fraction(1, 2 * j) for j in records),
                "That counts only one lazy journey at each record.",
            ),
            (
                sum(means) + Fraction(y + count) ** (-1 - gamma) / 2,
                "The count stops as soon as he reaches the last record.",
            ),
        ],
    )


@problem(minutes=4)
def longer_memory(rng):
    """An older walker remembers longer."""
    gamma = Fraction(rng.choice(["-1/2", "-1", "-2", "-3", "-4"]))
    lag, factor = 10_000 * rng.randint(2, 12), rng.choice([10, 50, 100, 1000])
    nu = 1 / (2 - gamma)
    later = lag * factor ** (2 * nu)
    return Part(
        f"""{rule(gamma)} At some great age, the correlation between his positions at
        two times falls to one half at a lag of ${dec(lag)}$ steps. Estimate that lag
        when he is {factor} times as old.""",
        rf"""He is timorous, so his box grows as $t^\nu$, with $\nu = {nu}$. [1] He
        forgets in the time that it takes to cross the box, which goes as the square of
        its width. [1] So the lag is ${dec(lag)} \times {power(factor, 2 * nu)}$
        {equals(later)}. [1]""",
        later,
        [
            (lag * factor**nu, "That is how his box grows. How long to cross it?"),
            (lag * factor, "His memory goes with his box, and not with his age."),
        ],
    )


@problem(minutes=5)
def new_high(rng):
    """A new high."""
    past, ahead = rng.randint(2, 15), rng.randint(2, 12)
    chance = 2 / pi * atan(sqrt(ahead / past))
    return Part(
        f"""A price has followed a fair walk for {past} million steps. You know nothing
        else about it. Estimate the chance that it rises above its highest value so far
        during the next {ahead} million steps.""",
        rf"""In units of 1000, its depth below that value has nearly the law of
        $\sqrt{{{past}}}\,|Z|$, and its greatest climb from now that of
        $\sqrt{{{ahead}}}\,|Z'|$, for independent standard normal $Z$ and $Z'$. [2] The
        climb wins if $|Z/Z'| < \sqrt{{{Fraction(ahead, past)}}}$. The point $(Z, Z')$
        is equally likely to lie in any direction, [1] so the chance is
        $\frac{{2}}{{\pi}} \arctan\sqrt{{{Fraction(ahead, past)}}}$ {equals(chance)}.
        [1]""",
        chance,
        [
            (1 - chance, "That is the chance of no new high."),
            (
                Fraction(ahead, past + ahead),
                "Its peak is not equally likely at all times.",
            ),
        ],
    )


@problem(minutes=5)
def bead_in_a_channel(rng):
    """A bead forgets."""
    half, factor = 5 * rng.randint(4, 20), rng.choice([2, 3, 5, 10])
    lag = 8 * half**2 * log(factor) / pi**2
    return Part(
        rf"""A bead takes fair steps of $\pm 1$ between walls at $\pm {half}$, which
        bounce it back. It is released to the right of the centre. After a while its
        mean position decays exponentially. Estimate how many steps it then takes for
        that mean to fall by a factor of {factor}.""",
        rf"""The mean is a sum of waves $\sin\omega x$, and a step multiplies each by
        $\cos\omega \approx e^{{-\omega^2/2}}$. [1] The slowest has a crest at the wall,
        so $\omega = \pi/{2 * half}$. [1] We need $\omega^2\tau/2 = \ln {factor}$, [1]
        so $\tau = 2\,({2 * half}/\pi)^2 \ln {factor}$ {equals(lag)}. [1]""",
        lag,
        [
            (lag / 4, "From the centre to a wall is a quarter of the slowest wave."),
            (lag / 2, "One step multiplies a long wave by about exp(−ω²/2)."),
        ],
    )


@problem(minutes=5)
def idle_server(rng):
    """A queue that runs away."""
    p = Fraction(rng.choice(["2/3", "3/4", "3/5", "4/7", "5/8", "5/9", "6/11", "7/10"]))
    start = rng.randint(1, 7)
    r = (1 - p) / p
    visits = r**start / (1 - r)
    return Part(
        f"""An overloaded queue has length {start}. At each step it grows by one with
        probability $p = {p}$, and otherwise shrinks by one, except that from 0 it
        always goes to 1. From length $n$, the chance that it will ever empty is $r^n$,
        where $r = (1 - p)/p$. Find the mean number of times that it empties, over all
        time.""",
        f"""Here $r = {r}$, and it empties a first time with probability
        ${power("r", start)}$. [1] Each time, it starts afresh from 1, and empties again
        with probability $r$. So, given one visit, the mean number is $1/(1 - r)$. [1]
        The mean is ${power("r", start)}/(1 - r)$ {equals(visits)}. [1]""",
        visits,
        [
            (r**start, "That is the chance of at least one visit."),
            (1 / (1 - r), "It may never empty at all."),
            (visits * r, "The first visit counts too."),
        ],
    )


@problem(minutes=16)
def coming_home(rng):
    """Coming home."""
    c, b, y = rng.randint(1, 9), rng.randint(0, 1), rng.randint(2, 9)
    odds = [Fraction(c, j**b) for j in (y, y + 1)]
    avoid = [1 / (1 + r / j) for j, r in enumerate(odds, y)]
    chance = 1 - prod(avoid)
    verdict = (
        f"Here $r/y = {c}/y^2$ has a finite sum, [1] so that chance tends to 1 as $n$ "
        "grows. With probability 1 there is a last visit."
        if b
        else f"Here $r/y = {c}/y$ has an infinite sum, [1] so that chance is 0 for "
        "every $n$. With probability 1 he comes home infinitely often."
    )
    return [
        f"""From his frontier, at record $y$, a walker steps outward with probability
        $p$. With probability $q = 1 - p$ he makes a lazy journey, which begins with a
        step to distance $y - 1$ and is fair until he is back on the frontier. His odds
        of turning back are $r = q/p = {c}{"/y" * b}$.""",
        Part(
            "Show that a lazy journey reaches home with probability $1/y$.",
            """Stop the fair walk from $y - 1$ at 0 or at $y$. It is a bounded
            martingale, so its mean stays $y - 1$. [1] If $h$ is the chance of 0, then
            $(1 - h)y = y - 1$, and $h = 1/y$. [1]""",
        ),
        Part(
            """Show that he avoids home, for as long as his record is $y$, with
            probability $1/(1 + r/y)$.""",
            """Call it $a$. Either he steps outward at once, or he makes a journey that
            misses home and starts afresh. [1] So $a = p + q(1 - 1/y)a$, [1] and
            $a = p/(p + q/y)$. Divide through by $p$. [1]""",
        ),
        Part(
            f"Find the chance that he comes home while his record is {y} or {y + 1}.",
            f"""He avoids home at these records with the probabilities ${avoid[0]}$ and
            ${avoid[1]}$. [1] Different records are independent, [1] so the chance is
            $1 - {frac(*avoid)}$ {equals(chance)}. [1]""",
            chance,
            [
                (1 - chance, "That is the chance that he does not."),
                (2 - sum(avoid), "That counts twice a walker who comes home at both."),
            ],
        ),
        Part(
            "Does he come home infinitely often? Give your reason.",
            rf"""The chance of no visit from record $n$ on is the product of
            $1/(1 + r/y)$ over all $y \ge n$. [1] {verdict} [1]""",
        ),
    ]
