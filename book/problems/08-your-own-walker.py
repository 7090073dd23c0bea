"""Problems on other rules, and other places to walk."""

from fractions import Fraction
from math import cosh, pi, sqrt

from btrw_course.problems import (
    Part,
    dec,
    equals,
    frac,
    power,
    problem,
    tenths,
)


@problem(minutes=4)
def mean_time_to_four(rng):
    """A rule from a table."""
    chances = [Fraction(text) for text in ("1/5", "1/4", "1/3", "1/2", "2/3", "4/5")]
    p = [rng.choice(chances) for _ in range(3)]
    delays = [2 * j * (1 - one) / one for j, one in enumerate(p, 1)]
    return Part(
        f"""From his frontier a walker steps outward with the probabilities
        $p(1) = {p[0]}$, $p(2) = {p[1]}$ and $p(3) = {p[2]}$. Otherwise he makes a lazy
        journey, which at record $j$ lasts $2j$ steps on average. He starts from home.
        Find the mean time at which his record is first 4.""",
        f"""At record $j$ he makes $r = (1 - p)/p$ lazy journeys on average, which take
        $2jr$ steps. [1] At the three records that is {", ".join(map(dec, delays))}. [1]
        Four more steps set the records, so the mean time is $4 + {dec(sum(delays))}$
        {equals(4 + sum(delays))}. [1]""",
        4 + sum(delays),
        [
            (sum(delays), "The steps that set the records take time too."),
            (
                4 + sum(2 * j * (1 - one) for j, one in enumerate(p, 1)),
                "He may turn back more than once at a record.",
            ),
        ],
    )


@problem(minutes=5)
def rare_fences(rng):
    """Fences that grow."""
    gap, c, b = rng.choice([4, 5, 10, 20]), rng.randint(2, 6), rng.randint(1, 2)
    t = 10 ** (rng.randint(12, 14) + 4 * (b - 1))
    factor = Fraction(2 * c, gap * (b + 2))
    y = (t / factor) ** (1 / (b + 2))
    if factor == 1:
        return None
    return Part(
        f"""A walker's odds of turning back are $q/p = {c}{power("j", b)}$ when his
        record $j$ is a multiple of {gap}, and 1 at every other record. A lazy journey
        at record $j$ lasts $2j$ steps on average. Estimate his record after ${dec(t)}$
        steps.""",
        rf"""The mean time to reach $y$ is about $\sum_{{j<y}} 2j\,q/p$, and the
        multiples of {gap} give nearly all of it. [1] They are one record in {gap}, so
        the sum is about $\frac{{1}}{{{gap}}} \int_0^y {2 * c}j^{b + 1}\,dj$, which is
        ${frac(factor)}\,y^{b + 2}$. [1] The odds grow as a power, so the time is close
        to its mean. [1] Set it equal to $t$: $y$ {equals(y)}. [1]""",
        y,
        [
            (y / gap ** (1 / (b + 2)), "That has a fence at every record."),
            (sqrt(t), "Most records are fair, but which terms rule the sum?"),
        ],
    )


@problem(minutes=4)
def step_in_the_plane(rng):
    """On the edge of a circle."""
    a, b, p = rng.randint(1, 9), rng.randint(1, 9), tenths(rng)
    gain = 1 + (a + b) * (2 * p - 1)
    return Part(
        f"""A walker in the plane is at $({a}, {b})$, as far from home as he has ever
        been. A fair coin picks one coordinate. It then moves one unit away from zero
        with probability ${dec(p)}$, and otherwise one unit towards it. Find the mean
        change in the square of his distance from home.""",
        rf"""When a coordinate of size $d$ moves, its square gains $1 + 2d(2p - 1)$ on
        average. [1] That is ${dec(1 + 2 * a * (2 * p - 1))}$ for the first coordinate,
        and ${dec(1 + 2 * b * (2 * p - 1))}$ for the second. [1] Each is picked half the
        time, so the mean change is ${dec(gain)}$. [1]""",
        gain,
        [
            (2 * gain, "Only one of the two coordinates moves."),
            (gain - 1, "Even a fair step adds 1."),
        ],
    )


@problem(minutes=5)
def pausing_enzyme(rng):
    """An enzyme that pauses."""
    easy, hard = 10 * rng.randint(4, 9), rng.randint(2, 10)
    one_in, pause = rng.choice([5, 10, 20]), rng.randint(2, 8)
    sites, pauses = easy + hard, Fraction(easy, 4) + hard * (one_in - 1)
    average = (Fraction(4, 5) * easy + Fraction(hard, one_in)) / sites
    return Part(
        f"""An enzyme must pass {sites} sites of a polymer. At each it tries to step on.
        A success takes 1 ms. A failure costs a pause of {pause} ms on average, and it
        then tries afresh. A try succeeds with probability $4/5$ at {easy} of the sites,
        and $1/{one_in}$ at the other {hard}. Find the mean time to pass them all, in
        ms.""",
        rf"""The mean number of pauses at a site is the odds of failure: $1/4$ at an
        easy site, and {one_in - 1} at a hard one. [1] In all that is
        ${easy}/4 + {hard} \times {one_in - 1}$ {equals(pauses)}. [1] So the mean time
        is ${sites} + {pause} \times {dec(pauses)}$ {equals(sites + pause * pauses)}.
        [1]""",
        sites + pause * pauses,
        [
            (sites * (1 + pause * (1 / average - 1)), "Average the odds, and not p."),
            (pause * pauses, "The successful steps take time too."),
        ],
    )


@problem(minutes=5)
def deepening_well(rng):
    """The deeper, the slower."""
    one_in, hours = rng.choice([3, 5, 6, 9, 11]), rng.randint(2, 5)
    start, more = rng.randint(2, 8), rng.randint(5, 12)
    end, r = start + more, Fraction(1, one_in - 1)
    depths = sum(range(start, end))
    time = more + r * hours * depths
    return Part(
        f"""A well is {start} m deep. An attempt to drill the next metre succeeds with
        probability ${1 - Fraction(1, one_in)}$, and then takes an hour. Otherwise the
        drill jams, and at a depth of $j$ metres the attempt costs ${hours}j$ hours and
        gains nothing. Attempts are independent. Find the mean time, in hours, until the
        well is {end} m deep.""",
        rf"""The mean number of jams at each depth is the odds of a jam, ${r}$. [1] They
        happen at the depths {start} to {end - 1}, which add up to {depths}. [1] With
        the {more} successes, the mean time is ${more} + {frac(r, hours, depths)}$
        {equals(time)}. [1]""",
        time,
        [
            (more + Fraction(hours * depths, one_in), "It may jam twice at one depth."),
            (time + r * hours * more, "Which depths can it jam at?"),
        ],
    )


@problem(minutes=16)
def constant_rule(rng):
    """A constant rule, and a bell."""
    r, root, y = rng.randint(1, 4), 100 * rng.randint(2, 12), 50 * rng.randint(2, 16)
    t = rng.randint(2, 40) * 10**6
    area, shown = [(pi / 2, r"\pi/2"), (1, "1"), (pi / 4, r"\pi/4"), (2 / 3, "2/3")][
        r - 1
    ]
    reach, factor = cosh(y / root) ** -r, area * sqrt(2 / pi)
    if not 0.05 < reach < 0.95:
        return None
    return [
        rf"""A walker has the odds of turning back $q/p = {r}$ at every record. A bell
        rings at an independent, exponential time with a large mean, $1/\lambda$. He
        reaches record $y$ before it with probability close to $f(y\sqrt{{2\lambda}})$,
        where $f(w) = 1/\cosh{f"^{r}" * (r > 1)} w$. You may use
        $\int_0^\infty f(w)\,dw = {shown}$.""",
        Part(
            rf"""Take $1/\lambda = {dec(2 * root**2)}$. Find the chance that the bell
            rings before he reaches record {y}.""",
            rf"""Here $\sqrt{{2\lambda}} = 1/{root}$, so he gets there first with
            probability $f({dec(y / root)})$ {equals(reach)}. [1] The bell is first with
            probability $1 - {dec(reach)}$ {equals(1 - reach)}. [1]""",
            1 - reach,
            [(reach, "That is the chance that he gets there first.")],
        ),
        Part(
            r"""Show that his mean record when the bell rings is close to
            $I/\sqrt{2\lambda}$, where $I$ is the integral of $f$.""",
            r"""His record is the number of levels that he has reached. [1] So its mean
            is the sum over $y$ of $f(y\sqrt{2\lambda})$. [1] The argument moves in
            small steps of $\sqrt{2\lambda}$, so the sum is close to the integral
            divided by that step. [1]""",
        ),
        Part(
            rf"""At a late fixed time $t$ his mean record is close to $A\sqrt{{t}}$. The
            square root of the bell's time has mean
            $\frac{{1}}{{2}}\sqrt{{\pi/\lambda}}$. Estimate his mean record at
            $t = {dec(t)}$.""",
            rf"""Averaged over the bell's time, his mean record is
            $\frac{{1}}{{2}} A\sqrt{{\pi/\lambda}}$. [1] That must equal
            $I/\sqrt{{2\lambda}}$, [1] so $A = I\sqrt{{2/\pi}}$ {equals(factor)}. [1]
            Then $A\sqrt{{t}}$ {equals(factor * sqrt(t))}. [1]""",
            factor * sqrt(t),
            [
                (sqrt(t / r), "That sets the mean time to a record equal to t."),
                (area * sqrt(t / 2), "That is for a bell whose mean time is t."),
            ],
        ),
        Part(
            r"Why is it wrong here to set the mean time to reach $y$ equal to $t$?",
            """About one lazy journey in $y$ is a giant, and he makes of order $y$
            journeys. [1] So he meets only a few giants, however far he goes, and the
            time does not settle near its mean. [1]""",
        ),
    ]
