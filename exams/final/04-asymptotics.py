"""A long question on sums that have no mean."""

from math import sqrt

from btrw_course.problems import QUANTILES, Part, dec, equals, problem


@problem(minutes=40)
def walk_on_a_comb(rng):
    """A walk on a comb."""
    t, median = rng.randint(2, 9) * 10 ** rng.randint(4, 7), QUANTILES[0.25]
    moves = median * sqrt(t)
    return [
        r"""Let $X(s)$ be a fair walk from 0, with steps of $\pm 1$, and let $M_k$ be
        the time at which it first reaches $k \ge 1$. Let $Z$ and $Z'$ be independent
        standard normal variables. You may quote the central limit theorem.""",
        Part(
            r"""Define convergence in law, convergence in probability, and a strictly
            stable law of index $\mu$.""",
            r"""$A_t$ tends in law to $A$ if $P(A_t \le w) \to P(A \le w)$, [1] wherever
            the latter is continuous. [1] It tends in probability if
            $P(|A_t - A| > \varepsilon) \to 0$ for every $\varepsilon > 0$. [1] A law is
            strictly stable if, for every $N$, the sum of $N$ independent copies has the
            law of $N^{1/\mu}$ times one. [1]""",
        ),
        Part(
            r"""Prove that $$P(M_k \le s) = P(X(s) \ge k) + P(X(s) > k).$$ Deduce that
            $M_k/k^2$ tends in law to $1/Z^2$.""",
            r"""A path that ends at $k$ or above has reached $k$, which gives the first
            term. [1] Take one that reaches $k$ and ends below it, and reverse every
            step after the first touch. [1] The new path is as likely, and ends above
            $k$. [1] Every path that ends above $k$ arises just once in this way, which
            gives the second term. [1] Let $s$ be $\ell k^2$, rounded down. Then
            $k/\sqrt s \to 1/\sqrt\ell$. [1] By the central limit theorem, each term
            tends to $P(Z > 1/\sqrt\ell)$. [1] Their sum is
            $P(|Z| > 1/\sqrt\ell) = P(1/Z^2 \le \ell)$. [1]""",
        ),
        Part(
            r"""A particle moves along the spine of a comb. Before each move it is lost
            in a tooth, for a time with the law of $M_1$. The move takes no time, and is
            $\pm 1$ with even odds. All the waits and moves are independent. Let $N(t)$
            be the number of its moves by time $t$. Prove that $N(t)/\sqrt t$ tends in
            law to $|Z|$.""",
            r"""By the strong Markov property, $M_k$ is a sum of $k$ independent copies
            of $M_1$. So move $k$ comes at a time with the law of $M_k$. [1] Hence
            $P(N(t) \ge k) = P(M_k \le t)$. [1] Let $k$ be $w\sqrt t$, rounded up, so
            that $t/k^2 \to 1/w^2$. [1] By (b) the chance tends to
            $P(1/Z^2 \le 1/w^2) = P(|Z| \ge w)$. [1]""",
        ),
        Part(
            f"""Estimate the median number of its moves by the time $t = {dec(t)}$. The
            median of $|Z|$ is {median}.""",
            rf"""The median of $N$ is near that of $\sqrt t\,|Z|$, [1] which is
            ${median} \sqrt{{{dec(t)}}}$ {equals(moves)}. [1]""",
            moves,
            [(sqrt(t) / median, "The time goes as 1 over Z squared, so N goes as Z.")],
        ),
        Part(
            r"""Let $x(t)$ be its position on the spine, with $x(0) = 0$. Show that
            $\langle x^2(t) \rangle = \langle N(t) \rangle$, and find the exponent
            $\nu$. Is $N(t)$ self-averaging? You may assume that the moments in (c)
            converge too.""",
            r"""The moves are independent of $N$. So, given $N = n$, $x$ is a fair walk
            of $n$ steps, with mean square $n$. Average over $n$. [1] That is near
            $\langle |Z| \rangle \sqrt t$, so $\nu = 1/4$. [1] It is not self-averaging:
            its spread over its mean tends to that of $|Z|$, which is not 0. [1]""",
        ),
        Part(
            r"""Find the limit law of $x(t)/t^{1/4}$, in terms of $Z$ and $Z'$, and
            prove your answer. Prove that this law is not normal. You may use
            $\langle |Z| \rangle = \sqrt{2/\pi}$ and $\langle Z^4 \rangle = 3$, and that
            a continuous function of a pair that converges in law does so too.""",
            r"""When $N \ge 1$, write $x/t^{1/4}$ as $x/\sqrt N$ times
            $(N/\sqrt t)^{1/2}$. [1] Given $N = n$, the chance that $x/\sqrt n \le u$ is
            within $\varepsilon$ of $P(Z' \le u)$, for all $n \ge n_0$. And
            $P(N < n_0) \to 0$, by (c). [1] Add over $n \le w\sqrt t$. The pair
            $(x/\sqrt N, N/\sqrt t)$ then tends in law to the independent pair
            $(Z', |Z|)$, so the limit is $W = Z' \sqrt{|Z|}$. [1] It has mean 0,
            $\langle W^2 \rangle = \sqrt{2/\pi}$ and $\langle W^4 \rangle = 3$. [1] So
            $\langle W^4 \rangle/\langle W^2 \rangle^2 = 3\pi/2$, where a normal law has
            3. [1]""",
        ),
    ]
