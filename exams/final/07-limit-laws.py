"""A long question on the maximum of a fair walk."""

from fractions import Fraction
from math import comb

from btrw_course.problems import Part, equals, problem


@problem(minutes=40)
def found_at_its_peak(rng):
    """A walk that is found at its peak."""
    n, j = rng.randint(4, 9), rng.randint(1, 3)
    chance = Fraction(comb(2 * n, n + j), comb(2 * n, n))
    return [
        r"""Let $X(t)$ be a fair walk from 0, with steps of $\pm 1$, and let $S(t)$ be
        its highest point so far. Let $Z$ be standard normal. You may quote the central
        limit theorem, and that $P(S \ge k) = P(X \ge k) + P(X > k)$ for whole
        $k \ge 0$.""",
        Part(
            r"""A walker takes fair steps, except from his frontier, where his odds of
            an outward step are $y^\gamma$ at record $y$. State the limit laws of his
            record and of his position, with their scales, for $\gamma < 0$ and for
            $0 < \gamma < 1/2$.""",
            r"""For $\gamma < 0$, $y/Y \to 1$, where
            $Y = [(1 - \gamma/2)\,t]^{1/(2-\gamma)}$, [1] and $x/Y$ tends in law to the
            uniform law on $[-1, 1]$. [1] For $0 < \gamma < 1/2$, with
            $\nu = 1/(2 - 2\gamma)$, $y/t^\nu$ tends in law to
            $[(1 - \gamma)\,|Z|]^{2\nu}$, [1] and $|x|/y \to 1$, with a fair sign.
            [1]""",
        ),
        Part(
            r"""Prove that $S(t)/\sqrt t$ tends in law to $|Z|$. Prove that, at each
            time, $S(t) - X(t)$ has the same law as $S(t)$. What do $S$ and $S - X$
            stand for in the life of a walker with $0 < \gamma < 1/2$?""",
            r"""Let $k$ be $w\sqrt t$, rounded up. By the central limit theorem, both
            terms of $P(S \ge k)$ tend to $P(Z > w)$. [1] Their sum is $P(|Z| > w)$. [1]
            Look back from time $t$, and put $X'(s) = X(t - s) - X(t)$. [1] Its steps
            are those of $X$, in the other order and with their signs changed, so it is
            a fair walk from 0. [1] Its maximum over $0 \le s \le t$ is $S(t) - X(t)$.
            [1] If $X$ is his lazy journeys joined up, $S$ counts his cycles, and
            $S - X$ is within a step of his depth, $y - |x|$. [1]""",
        ),
        Part(
            r"""Prove that, for whole $k \ge 0$,
            $$P(S = k \text{ and } X = k) = P(X = k) - P(X = k + 2).$$""",
            r"""A path that ends at $k$ has $S = k$ unless it touches $k + 1$. [1] If it
            does, reverse every step after the first touch. [1] The new path is as
            likely, and ends at $k + 2$. [1] Every path to $k + 2$ touches $k + 1$, and
            so arises just once in this way. [1]""",
        ),
        Part(
            r"""You look at the walk at time $2n$, and find it at its peak: $X = S$.
            Show that, given this, the chance that $S \ge 2j$ is
            $$\binom{2n}{n + j} \Big/ \binom{2n}{n}, \qquad j = 0, 1, \dots, n.$$""",
            r"""At time $2n$, $X$ is even. Add (c) over $k = 2j, 2j + 2, \dots$, and all
            cancels but $P(X = 2j)$. [1] With $j = 0$ this gives $P(X = S) = P(X = 0)$.
            [1] Divide the first by the second, and use
            $P(X = 2j) = \binom{2n}{n+j}\,4^{-n}$. [1]""",
        ),
        Part(
            f"""After {2 * n} tosses of a fair coin, at a pound each, a gambler's gain
            is as high as it has ever been. Given that, find the chance that it is at
            least {2 * j} pounds.""",
            rf"""Use (d), with $n = {n}$ and $j = {j}$. [1] The chance is
            ${comb(2 * n, n + j)}/{comb(2 * n, n)}$ {equals(chance)}. [1]""",
            chance,
        ),
        Part(
            r"""Find the limit, as $n \to \infty$, of the chance that
            $S \ge w\sqrt{2n}$, given that $X = S$ at time $2n$. Prove your answer, and
            prove that it exceeds $P(|Z| \ge w)$ for every $w > 0$.""",
            r"""The ratio in (d) is $\prod_{i=1}^{j} (n - i + 1)/(n + i)$. [1] Take $j$
            to be $w\sqrt{n/2}$, rounded up. The logarithm of factor $i$ is
            $-(2i - 1)/n$, with an error of order $i^2/n^2$. [1] The errors add up to
            the order of $j^3/n^2$, which tends to 0. [1] The main terms add up to
            $-j^2/n$, so the limit is $e^{-w^2/2}$. [1] Put $v = w + u$ in the normal
            integral: $$P(|Z| \ge w) = e^{-w^2/2} \sqrt{2/\pi} \int_0^\infty
            e^{-u^2/2}\, e^{-uw}\, du.$$ [1] Since $e^{-uw} < 1$, this is less than
            $e^{-w^2/2}$. A walk that is found at its peak tends to have a higher one.
            [1]""",
        ),
    ]
