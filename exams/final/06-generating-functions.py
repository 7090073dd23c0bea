"""A long question on the generating functions of waits."""

from fractions import Fraction
from math import cosh, log

from btrw_course.problems import Part, dec, equals, problem


@problem(minutes=40)
def sites_visited(rng):
    """The time to visit n sites."""
    w, n = Fraction(rng.choice(["4/3", "3/2", "5/4"])), rng.randint(4, 8)
    z, theta = 2 / (w + 1 / w), log(w)
    top, left, right = (cosh(k * theta / 2) for k in (1, n - 1, n))
    chance = top / (left * right)
    return [
        r"""Let $X(s)$ be a fair walk, with steps of $\pm 1$. Take $0 < z < 1$, and
        define $\theta > 0$ by $\cosh\theta = 1/z$. You may quote the optional stopping
        theorem, and that a fair walk between two walls is sure to reach one.""",
        Part(
            r"""Define the generating function $G(z)$ of a wait $T$, and state how it
            gives $\langle T \rangle$.""",
            r"""$G(z) = \langle z^T \rangle = \sum_n P(T = n)\,z^n$. [1] The mean is
            $G'(1)$, the slope from below. [1]""",
        ),
        Part(
            r"""Prove that the sum of two independent waits has the product of their
            generating functions, and that $\sum_t P(T \le t)\,z^t = G(z)/(1 - z)$.""",
            r"""We have $z^{T+T'} = z^T z^{T'}$, and the mean of a product of
            independent factors is the product of their means. [1] A wait of length $T$
            is over at the times $T, T + 1, \dots$, so it contributes
            $z^T + z^{T+1} + \cdots$. [1] That is $z^T/(1 - z)$. Average over $T$.
            [1]""",
        ),
        Part(
            r"""Let $X$ start at $y - 1$, for a whole $y \ge 1$, and let $m$ be the time
            at which it first reaches $y$ or $-y$. Show that $z^s \cosh[\theta X(s)]$ is
            a martingale, and prove that $$\langle z^m \rangle = \frac{\cosh
            [(y-1)\theta]}{\cosh(y\theta)}.$$""",
            r"""The average of $\cosh[\theta(X + 1)]$ and $\cosh[\theta(X - 1)]$ is
            $\cosh(\theta) \cosh(\theta X)$. [1] So a step multiplies the mean by
            $z\cosh\theta = 1$. [1] Up to time $m$, which is finite, it lies between 0
            and $\cosh y\theta$, so we may stop it. [1] At either wall it is
            $z^m \cosh y\theta$. [1] The mean of that equals its first value,
            $\cosh (y-1)\theta$. [1]""",
        ),
        Part(
            r"""Now take the walls away. Let $C_n$ be the time at which $X$ has first
            visited $n$ different sites, counting its start, so that $C_1 = 0$. Prove
            that $C_{k+1} - C_k$ has the generating function
            $$g_k = \frac{\cosh [(k-1)\theta/2]}{\cosh [(k+1)\theta/2]}.$$""",
            r"""At time $C_k$ the visited sites are $k$ neighbours, and it stands at one
            end of them. [1] It finds a new site on reaching either of two walls, just
            outside them, which are $k + 1$ apart. [1] Measure $X$ from the middle. The
            walls are at $\pm(k + 1)/2$, and the start is at $\pm(k - 1)/2$. [1] The
            proof of (c) holds with $y = (k + 1)/2$, since it never needs $X$ to be
            whole. [1]""",
        ),
        Part(
            r"""Deduce that $$\langle z^{C_n} \rangle =
            \frac{\cosh(\theta/2)}{\cosh [(n-1)\theta/2]\, \cosh(n\theta/2)}.$$""",
            r"""By the strong Markov property, and since both ends give the same law,
            the waits $C_{k+1} - C_k$ are independent. [1] So we multiply
            $g_1, \dots, g_{n-1}$. [1] Each denominator cancels the numerator two places
            on, which leaves the first two numerators and the last two denominators.
            [1]""",
        ),
        Part(
            rf"""Before each step, independently, a bell rings with probability
            ${1 - z}$. Find the chance that the walk visits {n} different sites before
            the bell first rings.""",
            rf"""The chance is the formula of (e) at $z = {z}$, where $e^\theta = {w}$.
            [1] That is ${dec(top)}/({dec(left)} \times {dec(right)})$ {equals(chance)}.
            [1]""",
            chance,
            [(1 - chance, "That is the chance that the bell rings first.")],
        ),
        Part(
            r"""Find the exact mean and variance of $C_n$. Is $C_n$ self-averaging as
            $n \to \infty$? You may use $\ln\cosh u = u^2/2 - u^4/12 + \cdots$.""",
            r"""Put $z = e^{-\lambda}$. Then
            $\ln\langle z^T \rangle = -\lambda \langle T \rangle + \frac12 \lambda^2
            \operatorname{Var} T + \cdots$. [1] From $\lambda = \ln\cosh\theta$ we get
            $\theta^2 = 2\lambda + \frac23 \lambda^2 + \cdots$. [1] So
            $\ln\cosh b\theta = b^2\lambda - \frac13 (b^4 - b^2)\,\lambda^2 + \cdots$.
            [1] Add this at $b = n/2$ and $(n-1)/2$, and subtract it at $b = 1/2$. The
            first order gives $\langle C_n \rangle = n(n-1)/2$. [1] The second gives
            $\operatorname{Var} C_n = (n+1)\,n\,(n-1)(n-2)/12$, in any form. [1] The
            variance over the squared mean tends to $1/3$, so it is not self-averaging.
            [1]""",
        ),
    ]
