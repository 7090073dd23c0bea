"""A long question on forward equations and local exponents."""

from btrw_course.problems import Part, dec, equals, problem, tenths


@problem(minutes=40)
def rich_get_richer(rng):
    """A paper that is cited because it is cited."""
    a = tenths(rng, 2, 9)
    one = (1 - a) * (1 - a / 2)
    two = a * (1 - a) + (1 - a) * a / 2
    chance = two * (1 - 2 * a / 3) + one * a / 3
    return [
        Part(
            r"""State the forward equation of a Markov chain that steps from $i$ to $j$
            with chance $W(i, j)$. Define the local exponent of a mean $m(t)$ between
            the times $t_1$ and $t_2$, and say why it is better than
            $\ln m(t)/\ln t$.""",
            r"""The chance of state $j$ obeys $P(j, t+1) = \sum_i P(i, t)\,W(i, j)$. [1]
            The local exponent is $\ln[m(t_2)/m(t_1)]/\ln(t_2/t_1)$. [1] If $m = Ct^\nu$
            the factor $C$ cancels in it, while the other estimate is out by
            $\ln C/\ln t$. [1]""",
        ),
        Part(
            r"""A walker starts from home, and takes fair steps, except from his
            frontier, where $|x|$ equals his record $y \ge 1$. There he turns back with
            probability $q(y)$. Let $P(x, y, t)$ be the chance of position $x$ and
            record $y$ at time $t$. Derive the forward equations for $P(0, 1, t)$ and
            $P(1, 1, t)$, for $t \ge 1$. Hence prove that his record is still 1 at the
            times $2k$ and $2k + 1$ with probability $q(1)^k$, for $k \ge 1$.""",
            r"""With record 1, he comes home by turning back at $1$ or at $-1$. [1]
            These are equally likely, by symmetry, so
            $P(0, 1, t+1) = 2q(1)\,P(1, 1, t)$. [1] He reaches $(1, 1)$ only from
            $(0, 1)$, since $(0, 0)$ is empty after the first step. So
            $P(1, 1, t+1) = \frac12 P(0, 1, t)$. [1] Two steps thus multiply
            $P(1, 1, t)$ by $q(1)$, and it starts from $P(1, 1, 1) = 1/2$. [1] So
            $P(1, 1, 2k+1) = q(1)^k/2$, and $P(0, 1, 2k) = q(1)^k$. [1] By parity, at
            even times he can only be at 0, and at odd times at $\pm 1$, which doubles
            the half. [1]""",
        ),
        Part(
            r"""A paper has $n(t)$ citations at time $t$, with $n(1) = 1$. Between $t$
            and $t + 1$ it gains one with probability $a\,n(t)/t$, and otherwise none.
            Here $0 < a < 1$. Explain why this is a probability, and write the forward
            equation for $P(n, t)$.""",
            r"""It gains at most one in a step, so $n(t) \le t$, and $an/t < 1$. [1] Add
            the two arrows that point in:
            $$P(n, t+1) = \Bigl(1 - \frac{an}{t}\Bigr) P(n, t) + \frac{a(n-1)}{t}\,
            P(n-1, t).$$ [1]""",
        ),
        Part(
            f"""For $a = {dec(a)}$, find the chance that $n(4) = 2$.""",
            rf"""At time 2, $P(1, 2) = {dec(1 - a)}$ and $P(2, 2) = {dec(a)}$. [1] At
            time 3, $P(1, 3) = {dec(one)}$ and $P(2, 3) = {dec(two)}$. [1] So $P(2, 4)$
            is ${dec(two)}\,(1 - {dec(2 * a)}/3) + {dec(one)} \times {dec(a)}/3$
            {equals(chance)}. [1]""",
            chance,
        ),
        Part(
            r"""Let $m(t) = \langle n(t) \rangle$. Show from your equation that
            $m(t+1) = (1 + a/t)\,m(t)$. Deduce that the local exponent between $t$ and
            $t + 1$ is $a + a(1 - a)/(2t)$, with an error of order $1/t^2$.""",
            r"""Multiply the equation by $n$, and add over $n$. [1] Shift the index in
            the second sum, so that $P(n, t)$ has the factor
            $n(1 - an/t) + (n + 1)\,an/t$, which is $n(1 + a/t)$. [1] The local exponent
            is $\ln(1 + a/t)/\ln(1 + 1/t)$. [1] To second order that is
            $[a/t - a^2/(2t^2)]/[1/t - 1/(2t^2)]$. [1] Divide, to get
            $a\,[1 + (1 - a)/(2t)]$. [1]""",
        ),
        Part(
            r"""Do all such papers fare alike? Prove that $\langle n^2 \rangle/m^2$
            tends to a finite limit that is strictly greater than 1, for every $a$ with
            $0 < a < 1$. It may help to follow $\langle n(n + 1) \rangle$.""",
            r"""A gain adds $2(n + 1)$ to $n(n + 1)$. So a step multiplies
            $\langle n(n + 1) \rangle$ by $1 + 2a/t$. [1] Hence
            $\rho(t) = \langle n(n + 1) \rangle/m^2$ starts at 2, and step $s$
            multiplies it by $(1 + 2a/s)/(1 + a/s)^2$, which is $1 - a^2/(s + a)^2$. [1]
            So $\rho$ falls, to a finite limit. Also $m \to \infty$, since $\sum a/t$
            diverges, so $\langle n^2 \rangle/m^2 = \rho - 1/m$ has the same limit. [1]
            Since $a < 1$, we have $a/(s + a) < 1/(s + 1)$, and each factor exceeds
            $s(s + 2)/(s + 1)^2$. [1] The product of those, over all $s \ge 1$,
            telescopes to $1/2$. [1] The first factor alone is larger by a fixed ratio,
            so the limit is strictly above $2 \times \frac12 = 1$. The count is not
            self-averaging. [1]""",
        ),
    ]
