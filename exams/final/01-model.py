"""A long question on correlations, exponents and the Markov property."""

from fractions import Fraction

from btrw_course.problems import Part, dec, equals, problem


@problem(minutes=40)
def coin_for_life(rng):
    """A coin for life."""
    a, x = Fraction(rng.randint(1, 6), 10), rng.randint(2, 4)
    t = x + 2 * rng.randint(2, 8)
    ratio = (1 + a) / (1 - a)
    chance = ((1 + a) * ratio**x + 1 - a) / (2 * (ratio**x + 1))
    return [
        r"""A walker starts at $x(0) = 0$, and takes the steps
        $\sigma(t) = x(t+1) - x(t) = \pm 1$.""",
        Part(
            r"""Define the exponent $\nu$ of a walk, and say when the walk is
            super-diffusive. State what it means for $x(t)$ to be a Markov chain.""",
            r"""The exponent is $\nu$ if $\langle x^2(t) \rangle/t^{2\nu}$ stays between
            two positive constants at late times. [1] The walk is super-diffusive if
            $1/2 < \nu < 1$. Accept $\nu > 1/2$. [1] It is a Markov chain if the law of
            $x(t+1)$, given the whole path up to $t$, depends on that path only through
            $x(t)$. It may depend on $t$ too. [1]""",
        ),
        Part(
            r"""Suppose that any two steps a time $\tau \ge 1$ apart have the mean
            product $C(\tau)$. Prove that
            $$\langle x^2(t) \rangle = t + 2 \sum_{\tau=1}^{t-1} (t - \tau)\, C(\tau).$$
            Deduce $\nu$ when $C(\tau) = c\,\tau^{-b}$, with $c > 0$ and $0 < b < 1$.
            You may replace a sum by an integral.""",
            r"""Square the sum of the steps. The $t$ squares give 1 each. [1] Each pair
            of different steps appears twice, [1] and $t - \tau$ pairs are $\tau$ apart.
            [1] The sum is close to $c \int_0^t (t - \tau)\,\tau^{-b}\,d\tau$, which is
            $c\,t^{2-b}/[(1-b)(2-b)]$. [1] That outgrows the first term, since $b < 1$.
            [1] So $\nu = 1 - b/2$. [1]""",
        ),
        Part(
            r"""Now fix $0 < a < 1$. Before he starts, the walker draws a bias $U$,
            which is $a$ or $-a$ with equal chances. Given $U$, his steps are
            independent, and each is $+1$ with probability $(1 + U)/2$. Show that
            $\langle x^2(t) \rangle = t + a^2 t(t-1)$, and give $\nu$.""",
            r"""Given $U$, two different steps are independent, and each has the mean
            $U$. So $C(\tau) = \langle U^2 \rangle = a^2$. [1] There are $t(t-1)/2$
            pairs, which gives the formula. [1] So $\nu = 1$. [1]""",
        ),
        Part(
            r"""His steps stay correlated for ever. Prove that $x(t)$ is a Markov chain
            all the same, and that from $x$ he steps right with probability
            $$\frac12 + \frac a2 \cdot \frac{\rho^x - 1}{\rho^x + 1}, \qquad \rho =
            \frac{1 + a}{1 - a}.$$""",
            r"""A path to $x$ at time $t$ has $(t + x)/2$ steps right, and $(t - x)/2$
            left. [1] So it is $\rho^x$ times as likely if $U = a$ as if $U = -a$. [1]
            By Bayes's rule, given the path, $U = a$ with probability
            $\rho^x/(\rho^x + 1)$. [1] Weight $(1 + a)/2$ by this, and $(1 - a)/2$ by
            the rest, to get the formula. [1] We conditioned on the whole path, and only
            $x$ is left in the answer. [1]""",
        ),
        Part(
            rf"""Take $a = {dec(a)}$. You see him at $x({t}) = {x}$. Find the chance
            that his next step is to the right.""",
            rf"""Here $\rho = {ratio}$, so $\rho^x$ {equals(ratio**x)}, and the time
            plays no part. [1] So (d) gives a chance {equals(chance)}. [1]""",
            chance,
            [((1 + a) / 2, "That takes the bias for known.")],
        ),
        Part(
            r"""He now cuts his time into blocks, of lengths $L_1, L_2, \dots$ that are
            fixed in advance, and draws a new, independent bias for each block. Given
            any $\nu$ with $1/2 < \nu < 1$, find lengths that give him the exponent
            $\nu$, and prove that they do. Your proof must cover the times inside a
            block too.""",
            r"""The displacements in different blocks are independent, with mean 0, so
            their mean squares add. [1] Try $L_k = k^\beta$, rounded up, with
            $\beta > 0$. Block $K$ ends at a time $t_K$ of order $K^{\beta+1}$. [1] By
            (c), the mean square is then $\sum_{k \le K} [L_k + a^2 L_k (L_k - 1)]$, of
            order $K^{2\beta+1}$. [1] So we need $2\nu = (2\beta + 1)/(\beta + 1)$, or
            $\beta = (2\nu - 1)/(2 - 2\nu)$, which is positive. [1] An unfinished block
            of $j$ steps adds $j + a^2 j(j-1)$, so $\langle x^2(t) \rangle$ increases
            with $t$. [1] Between $t_K$ and $t_{K+1}$ it is therefore trapped between
            its values at the two ends, and $t_{K+1}/t_K \to 1$. [1]""",
        ),
    ]
