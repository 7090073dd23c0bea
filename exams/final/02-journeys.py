"""A long question on the tail of an active journey."""

from fractions import Fraction
from math import prod

from btrw_course.problems import Part, equals, frac, problem


@problem(minutes=40)
def odds_in_proportion(rng):
    """Odds in proportion to the record."""
    a, y, n = rng.randint(3, 5), rng.randint(4, 9), rng.randint(2, 3)
    factors = [Fraction(y + s, y + s + a) for s in range(n)]
    back = Fraction(a, y + n + a)
    chance = prod(factors) * back
    return [
        r"""A walker takes fair steps, except from his frontier, where $|x|$ equals his
        record $y$. There he steps outward with probability $p(y)$. Let $\pi(n \mid y)$
        be the chance that an active journey from record $y$ has at least $n$ steps.""",
        Part(
            """Define a lazy journey and an active journey, and state what each does to
            the record.""",
            r"""A lazy journey is one step inward from the frontier, and then the steps
            that bring him back to it, on either side of home. [1] An active journey is
            the run of $n \ge 0$ outward steps that he then takes before he next turns
            back. [1] The first leaves the record as it was, and the second raises it by
            $n$. [1]""",
        ),
        Part(
            r"""Write $\pi(n \mid y)$ as a product, with a reason. Let
            $p(y) = y^\gamma/(1 + y^\gamma)$, with $0 < \gamma < 1$, and let $n$ be
            $\beta y^\gamma$, rounded up, for a fixed $\beta > 0$. Prove that
            $\pi(n \mid y) \to e^{-\beta}$ as $y \to \infty$, and say where you use
            $\gamma < 1$.""",
            r"""He must press on at $y, y + 1, \dots, y + n - 1$, and each is a fresh
            toss. [1] So $\pi(n \mid y) = \prod_{s=0}^{n-1} p(y + s)$. [1] Since $p$
            increases, $p(y)^n \le \pi \le p(y + n)^n$. [1] The logarithm of the lower
            bound is $-n \ln(1 + y^{-\gamma})$, which tends to $-\beta$. [1] That of the
            upper bound is close to $-n(y + n)^{-\gamma}$, or
            $-\beta(1 + n/y)^{-\gamma}$. [1] Now $n/y$ is about $\beta y^{\gamma-1}$,
            which tends to 0 because $\gamma < 1$. [1] So both bounds tend to
            $e^{-\beta}$, and $\pi$ is trapped between them. [1]""",
        ),
        Part(
            r"""From here on $p(y) = y/(y + a)$, with a constant $a > 0$. For $a = 2$,
            show that $$\pi(n \mid y) = \frac{y(y + 1)}{(y + n)(y + n + 1)}.$$ Deduce
            that the journey's length has the mean $y$, and an infinite variance.""",
            r"""In the product of $(y + s)/(y + s + 2)$, each denominator cancels the
            numerator two places on, which leaves the formula. [1] The mean is
            $\sum_{n \ge 1} \pi(n \mid y)$. [1] Its terms are $y(y + 1)$ times
            $1/(y + n) - 1/(y + n + 1)$, so they add up to $y$. [1] The mean square is
            $\sum_{n \ge 1} (2n - 1)\,\pi(n \mid y)$. [1] Its terms are of order $1/n$,
            so it diverges. [1]""",
        ),
        Part(
            f"""Take $a = {a}$. Find the chance that an active journey from record {y}
            has exactly {n} steps.""",
            f"""He must press on {n} times, and then turn back at record {y + n}. [1]
            The chance is ${frac(*factors, back)}$ {equals(chance)}. [1]""",
            chance,
            [(prod(factors), "That is the chance of at least so many steps.")],
        ),
        Part(
            r"""For any $a > 0$, let $n$ be $\beta y$, rounded up. Show that
            $\pi(n \mid y) \to (1 + \beta)^{-a}$ as $y \to \infty$.""",
            r"""We have $-\ln \pi = \sum_{s<n} \ln[1 + a/(y + s)]$. [1] Each term is
            within $a^2/(2y^2)$ of $a/(y + s)$, so the total error is of order $1/y$.
            [1] What remains is a Riemann sum for
            $a \int_0^\beta du/(1 + u) = a \ln(1 + \beta)$. [1]""",
        ),
        Part(
            r"""Find the exact mean length of an active journey, for every whole
            $y \ge 1$ and every real $a > 0$, and prove your answer. It may help to look
            at $u_n = (y + n + a - 1)\,\pi(n \mid y)$.""",
            r"""Write $\pi_n$ for the tail. Since
            $(y + n + a)\,\pi_{n+1} = (y + n)\,\pi_n$, we have
            $u_n - u_{n+1} = (a - 1)\,\pi_n$. [1] Also $u_1 = y$, so
            $(a - 1) \sum_{n=1}^{N} \pi_n = y - u_{N+1}$. [1] If $a \le 1$, then $u_n$
            never falls, so $\pi_n \ge y/(y + n + a - 1)$, and the mean is infinite. [1]
            If $a > 1$, then $u_n$ falls to a limit, and $\sum \pi_n$ is finite. The
            limit must be 0, or $\pi_n$ would be at least of order $1/n$. [1] So the
            mean is $y/(a - 1)$. [1]""",
        ),
    ]
