"""Problems on forward equations, and on judging a measured number."""

from fractions import Fraction
from math import sqrt

from btrw_course.problems import (
    Part,
    dec,
    equals,
    frac,
    outward,
    problem,
    rule,
    tenths,
)


@problem(minutes=4)
def arrows_in(rng):
    """The arrows that point in."""
    gamma, y = rng.choice([-2, -1, 1, 2]), rng.randint(3, 5)
    below, inside, above = (Fraction(rng.randint(2, 12), 100) for _ in range(3))
    p = outward(y - 1, gamma)
    share = inside / 2 + p * below
    return Part(
        f"""{rule(gamma)} He does not start from home, but is put in a random state.
        His pair $(x, y)$ is $({y - 1}, {y - 1})$ with probability ${dec(below)}$,
        $({y - 1}, {y})$ with probability ${dec(inside)}$, and $({y + 1}, {y + 1})$ with
        probability ${dec(above)}$. What is the chance that it is $({y}, {y})$ one step
        later?""",
        rf"""He can come by a fair step from $({y - 1}, {y})$, [1] or by an outward step
        from $({y - 1}, {y - 1})$, with chance $p({y - 1}) = {p}$. A record never falls,
        so the third state gives nothing. [1] The sum is
        $\frac{{1}}{{2}} \cdot {dec(inside)} + {frac(p)} \cdot {dec(below)}$
        {equals(share)}. [1]""",
        share,
        [
            (inside / 2 + outward(y, gamma) * below, "Take p at the record he leaves."),
            (
                share + (1 - outward(y + 1, gamma)) * above,
                "When he turns back, his record stays as it was.",
            ),
        ],
    )


@problem(minutes=5)
def short_queue(rng):
    """A queue, minute by minute."""
    up, down = Fraction(rng.randint(2, 16), 20), Fraction(rng.randint(1, 12), 20)
    stay = 1 - up - down
    if stay <= 0:
        return None
    two = [(1 - up) ** 2 + up * down, (1 - up) * up + up * stay, up**2]
    one = two[0] * up + two[1] * stay + two[2] * down
    return Part(
        f"""A queue starts empty. Each minute it grows by one with probability
        ${dec(up)}$, shrinks by one with probability ${dec(down)}$, and otherwise stays
        as it is. An empty queue that would shrink stays empty. What is the chance that
        its length is 1 after three minutes?""",
        rf"""After one minute the lengths 0 and 1 have the chances ${dec(1 - up)}$ and
        ${dec(up)}$. [1] Add up the arrows that point in: after two minutes the lengths
        0, 1 and 2 have the chances {", ".join(map(dec, two))}. [2] The arrows from
        these into 1 have the chances ${dec(up)}$, ${dec(stay)}$ and ${dec(down)}$.
        Multiply and add, to get ${dec(one)}$. [1]""",
        one,
        [
            (3 * up * stay**2 + 3 * up**2 * down, "An empty queue cannot shrink."),
            (one - two[2] * down, "It can also come down from 2."),
        ],
    )


@problem(minutes=5)
def two_flasks(rng):
    """Molecules in two flasks."""
    total, left = rng.randint(5, 16), rng.randint(2, 12)
    if left > total - 2:
        return None
    down, up = Fraction(left, total), Fraction(total - left, total)
    one = Fraction(1, total)
    back = down * (up + one) + up * (down + one)
    low = down * (down - one)
    chance = back * down + low * (up + 2 * one)
    return Part(
        f"""Two flasks share {total} molecules, and {left} are in the left one. Once a
        second, one of the {total}, chosen at random, moves to the other flask. What is
        the chance that the left one holds {left - 1} after three seconds?""",
        rf"""From $n$, the count falls with probability $n/{total}$, and otherwise
        rises. [1] After two seconds it is {left - 2} with probability ${low}$, and
        {left} with probability ${frac(down, up + one)} + {frac(up, down + one)}$, which
        is ${back}$. [2] Only these lead to {left - 1}, so the chance is
        ${frac(low, up + 2 * one)} + {frac(back, down)}$ {equals(chance)}. [1]""",
        chance,
        [
            (3 * down**2 * up, "The chances change as the molecules move."),
            (back * down, "The count can also fall twice and then rise."),
        ],
    )


@problem(minutes=4)
def remove_the_error(rng):
    """Removing a slow correction."""
    root, base = rng.choice([2, 3, 4]), rng.choice([2, 3])
    late, drop = Fraction(rng.randint(28, 48), 100), Fraction(rng.randint(2, 6), 100)
    nu = late - drop / (base - 1)
    return Part(
        rf"""A local exponent is ${dec(late + drop)}$ near the time $t$, and
        ${dec(late)}$ near ${base**root}t$. There is no noise, and its distance from the
        true exponent $\nu$ is proportional to $t^{{-1/{root}}}$. Find $\nu$.""",
        rf"""Between the two times the error is divided by
        ${base**root}^{{1/{root}}} = {base}$. [1] So
        ${dec(late + drop)} - \nu = {base}\,({dec(late)} - \nu)$, [1] and $\nu$
        {equals(nu)}. [1]""",
        nu,
        [
            (late, "The later value is better, but it still has an error."),
            (late + drop / 2, "Both errors have one sign, so do not average them."),
        ],
    )


@problem(minutes=4)
def suspect_simulator(rng):
    """Is the simulator right?"""
    root, p = 10 * rng.randint(2, 10), tenths(rng, 1, 5)
    excess, walkers = rng.randint(8, 90), root**2
    spread = sqrt(walkers * p * (1 - p))
    if excess > 6 * spread:
        return None
    return Part(
        f"""The forward equation says that a walker has a certain record, at a certain
        time, with probability ${dec(p)}$. Of ${dec(walkers)}$ simulated walkers,
        ${dec(walkers * p + excess)}$ have it. By how many standard errors is that too
        many?""",
        rf"""If the simulator is right, the count is binomial, with mean
        ${dec(walkers * p)}$ [1] and spread
        $\sqrt{{{dec(walkers)} \times {dec(p)} \times {dec(1 - p)}}}$ {equals(spread)}.
        [1] The excess, in that unit, is ${excess}/{dec(spread)}$
        {equals(excess / spread)}. [1]""",
        excess / spread,
        [
            (excess / sqrt(walkers * p), "A binomial variance is less than the mean."),
            (excess / spread**2, "Divide by the spread, and not by the variance."),
        ],
    )


@problem(minutes=16)
def four_steps_by_hand(rng):
    """Four steps by hand."""
    a, b, c = tenths(rng, 2, 8), tenths(rng), tenths(rng)
    fair, broke = a * (1 - b) / 2, (1 - a) * a
    records = [(1 - a) ** 2, 2 * fair + broke, a * b * (1 - c), a * b * c]
    mean = sum(y * chance for y, chance in enumerate(records, 1))
    return [
        f"""A walker starts from home. From his frontier he steps outward with the
        probabilities $p(1) = {dec(a)}$, $p(2) = {dec(b)}$ and $p(3) = {dec(c)}$, and
        every other step is fair. Let $P(x, y)$ be the chance of position $x$ and record
        $y$ at some time, and $P'(x, y)$ that one step later.""",
        Part(
            r"""For $y \ge 2$, write $P'(y, y)$ and $P'(y - 1, y)$ in terms of $P$, and
            explain each term.""",
            r"""He reaches $(y, y)$ by a fair step from inside, or by breaking his
            record. [1] So $P'(y, y)$ is $\frac{1}{2} P(y - 1, y)$
            $+\; p(y - 1)\,P(y - 1, y - 1)$. [1] He reaches $(y - 1, y)$ by a fair step,
            or by turning back. [1] So $P'(y - 1, y)$ is $\frac{1}{2} P(y - 2, y)$
            $+\; [1 - p(y)]\,P(y, y)$. [1]""",
        ),
        Part(
            "Find the chance that $x = 2$ and $y = 2$ at time 4.",
            rf"""At time 2, $P(0, 1) = {dec(1 - a)}$ and $P(2, 2) = {dec(a / 2)}$. [1]
            At time 3, $P(1, 1) = {dec((1 - a) / 2)}$ and $P(1, 2) = {dec(fair)}$. [1]
            So at time 4, $P(2, 2)$ is
            $\frac{{1}}{{2}} \cdot {dec(fair)} + {dec(a)} \cdot {dec((1 - a) / 2)}$
            {equals((fair + broke) / 2)}. [1]""",
            (fair + broke) / 2,
            [
                (fair + broke, "That includes the mirror image, x = −2."),
                (fair / 2, "He may also set that record at the fourth step."),
            ],
        ),
        Part(
            "Find his mean record at time 4.",
            f"""Record 1 needs two turns at record 1, with chance ${dec(records[0])}$.
            [1] Record 4 needs a straight run, with chance ${dec(records[3])}$, and
            record 3 a run of three and a turn, with chance ${dec(records[2])}$. [1]
            That leaves ${dec(records[1])}$ for record 2. [1] Weight each record by its
            chance, and the mean is ${dec(mean)}$. [1]""",
            mean,
            [
                (
                    (mean + records[0] + 2 * fair) / 2,
                    "Each state with x above 0 has a mirror image.",
                )
            ],
        ),
    ]
