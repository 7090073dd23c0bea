"""Problems on packing a law into one function, and unpacking it."""

from fractions import Fraction

from btrw_course.problems import (
    Part,
    dec,
    equals,
    power,
    problem,
    tenths,
)


@problem(minutes=5)
def wall_before_bell(rng):
    """A wall before the bell."""
    base = Fraction(rng.choice(["2", "3", "3/2", "4/3"]))
    y, x = rng.randint(2, 8), rng.randint(1, 5)
    if x >= y:
        return None
    z, top, bottom = (
        2 / (base + 1 / base),
        (base**x + base**-x) / 2,
        (base**y + base**-y) / 2,
    )
    return Part(
        rf"""A fair walk $X$ starts at {x}, and first reaches $\pm {y}$ after $T$ steps.
        If $\cosh\theta = 1/z$, then $z^s \cosh(\theta X)$ is a martingale, where $s$
        counts the steps. Find $\langle z^T \rangle$ at $z = {z}$.""",
        rf"""Here $\cosh\theta = {1 / z}$, so $e^\theta = {base}$. [1] The martingale is
        bounded between the walls, so we may stop it:
        $\langle z^T \rangle \cosh({y}\theta) = \cosh({x if x > 1 else ""}\theta)$. [1]
        Hence $\langle z^T \rangle$ is ${dec(top)}/{dec(bottom)}$
        {equals(top / bottom)}. [1]""",
        top / bottom,
        [
            (base ** (x - y), "That is for one wall. It may end at either."),
            (z ** (y**2 - x**2), "The mean of a power is not the power of the mean."),
        ],
    )


@problem(minutes=5)
def family_name(rng):
    """A family that dies out."""
    none, two = Fraction(rng.randint(2, 10), 20), Fraction(rng.randint(2, 9), 20)
    one = 1 - none - two
    second = none + one * none + two * none**2
    third = none + one * second + two * second**2
    return Part(
        f"""Each cell leaves 0, 1 or 2 cells in the next generation, with probabilities
        ${dec(none)}$, ${dec(one)}$ and ${dec(two)}$, independently of all others.
        Generation 0 is one cell. Use the generating function of the number that one
        cell leaves to find the chance that generation 3 is empty.""",
        f"""That function is $G(z) = {dec(none)} + {dec(one)}z + {dec(two)}z^2$. [1] A
        line is gone within $n + 1$ generations if the line of each daughter is gone
        within $n$. So the chances obey $u_{{n+1}} = G(u_n)$, from $u_0 = 0$. [1] Then
        $u_1 = {dec(none)}$ and $u_2$ {equals(second)}, [1] and $u_3$ {equals(third)}.
        [1]""",
        third,
        [
            (second, "That is generation 2."),
            (1 - (1 - none) ** 3, "A generation may have more than one cell."),
        ],
    )


@problem(minutes=5)
def before_the_line_drops(rng):
    """Before the line drops."""
    p, good, bad = tenths(rng, 2, 8), rng.randint(1, 4), rng.randint(2, 6)
    z = Fraction(rng.choice([80, 90, 95]), 100)
    chance = p * z**good / (1 - (1 - p) * z**bad)
    return Part(
        f"""An attempt to send a file succeeds with probability ${dec(p)}$, and then
        takes {good} s. Otherwise it wastes {bad} s, and a fresh attempt begins. In each
        second, independently, the line drops for good with probability ${dec(1 - z)}$.
        What is the chance that the file is sent before it drops?""",
        rf"""If sending takes $T$ seconds, the chance is $g = \langle z^T \rangle$, at
        $z = {dec(z)}$. [1] After a failure the wait starts afresh, so
        $g = {dec(p)}{power("z", good)} + {dec(1 - p)}z^{bad} g$. [2] Hence $g$ is
        ${dec(p * z**good)}/(1 - {dec((1 - p) * z**bad)})$ {equals(chance)}. [1]""",
        chance,
        [
            (p * z**good, "That counts only the first attempt."),
            (z ** (good + bad * (1 - p) / p), "Average the power, and not the time."),
        ],
    )


@problem(minutes=5)
def one_coefficient(rng):
    """Reading off a coefficient."""
    p, steps = Fraction(rng.randint(2, 16), 20), rng.choice([5, 7, 9, 11])
    q, n = 1 - p, (steps - 1) // 2
    b = (1 + q) / 2
    chance = p * (b**n - b ** (n - 1) / 2)
    return Part(
        f"""A walker has just set the record 2, where he steps outward with probability
        $p = {dec(p)}$ and turns back with probability $q = {dec(q)}$. His wait for
        record 3 has the generating function $pz(2 - z^2)/[2 - (1 + q)z^2]$. What is the
        chance that it lasts exactly {steps} steps?""",
        rf"""Write the function as $pz(1 - z^2/2)/(1 - bz^2)$, with $b = {dec(b)}$, and
        expand the geometric series. [1] The coefficient of $z^{{{steps}}}$ is
        $p\,(b^{n} - {power("b", n - 1)}/2)$ [1] {equals(chance)}. [1]""",
        chance,
        [
            (p * b**n, "Both terms of the numerator contribute."),
            (chance * b, "The series goes in steps of two, and starts from z."),
        ],
    )


@problem(minutes=5)
def too_few_nodes(rng):
    """Too few nodes."""
    b, radius, nodes = tenths(rng, 5, 9), tenths(rng, 6, 9), rng.randint(3, 5)
    t = rng.randint(1, 2)
    true, ratio = (1 - b) * b**t, (b * radius) ** nodes
    return Part(
        rf"""A wait has the generating function $A(z) = {dec(1 - b)}/(1 - {dec(b)}z)$.
        To estimate the chance that it equals {t}, you average $A(z)/{power("z", t)}$
        over {nodes} points, spaced evenly on the circle $|z| = {dec(radius)}$, with one
        at $z = {dec(radius)}$. What number do you get?""",
        rf"""The coefficients are $a_n = {dec(1 - b)} \times {dec(b)}^n$. [1] The
        average keeps those at $n = {t}, {t + nodes}, {t + 2 * nodes}, \dots$, each
        times ${dec(radius)}^{{n - {t}}}$. [1] That is a geometric series, with first
        term ${dec(true)}$ and ratio ${dec(b * radius)}^{nodes}$. [1] Its sum is
        ${dec(true)}/(1 - {dec(ratio)})$ {equals(true / (1 - ratio))}. [1]""",
        true / (1 - ratio),
        [
            (true, "That is the true chance. The average has aliasing too."),
            (true / (1 - b**nodes), "The radius damps the later coefficients."),
        ],
    )


@problem(minutes=16)
def time_to_record_three(rng):
    """The time to record 3."""
    a, b = Fraction(rng.randint(2, 16), 20), Fraction(rng.randint(2, 16), 20)
    z = tenths(rng, 7, 9)
    first = a * z / (1 - (1 - a) * z**2)
    second = b * z / (1 - (1 - b) * z**2 / (2 - z**2))
    waits = [1 + 2 * (1 - a) / a, 1 + 4 * (1 - b) / b]
    return [
        rf"""A walker starts from home, and first has the record 3 at time $T$. From his
        frontier he steps outward with the probabilities $p(1) = {dec(a)}$ and
        $p(2) = {dec(b)}$. Otherwise he makes a lazy journey. Its whole length has the
        generating function $L_1 = z^2$ at record 1, and $L_2 = z^2/(2 - z^2)$ at record
        2.""",
        Part(
            """Show that the wait from record $y$ to $y + 1$ has the generating function
            $g_y = pz/(1 - qL_y)$, where $p = p(y)$ and $q = 1 - p$.""",
            """With probability $p$ the wait is one step, which gives $pz$. [1]
            Otherwise it is a lazy journey and then a fresh, independent wait, which
            gives $qL_y g_y$. [1] So $g_y = pz + qL_y g_y$. Solve for $g_y$. [1]""",
        ),
        Part(
            f"""At each step, independently, a bell rings with probability
            ${dec(1 - z)}$. Find the chance that his first $T$ steps are all silent.""",
            rf"""It is $\langle z^T \rangle$ at $z = {dec(z)}$. [1] The first step and
            the two waits are independent, so this is $z g_1 g_2$. [1] Here $g_1$
            {equals(first)} and $g_2$ {equals(second)}, [1] so $z g_1 g_2$
            {equals(z * first * second)}. [1]""",
            z * first * second,
            [
                (first * second, "The first step, from home, takes time too."),
                (a * b * z**3, "That counts only the straight run."),
            ],
        ),
        Part(
            "Find the mean of $T$.",
            rf"""A mean is the derivative of the generating function at $z = 1$. So the
            journeys have the means $L_1'(1) = 2$ and $L_2'(1) = 4$. [1] And
            $g_y'(1) = 1 + (q/p)\,L_y'(1)$. [1] With the first step, the mean is
            $1 + {dec(waits[0])} + {dec(waits[1])}$ {equals(1 + sum(waits))}. [1]""",
            1 + sum(waits),
            [
                (sum(waits), "The first step, from home, takes time too."),
                (9 - 2 * a - 4 * b, "He may turn back more than once at a record."),
            ],
        ),
    ]
