"""A long question on likelihood, and on an estimate's bias."""

from math import sqrt

from btrw_course.problems import Part, equals, problem


@problem(minutes=40)
def watch_until_a_record(rng):
    """Watching until he reaches a record."""
    k, turns = 5 * rng.randint(2, 8), 5 * rng.randint(2, 12)
    information = (k + turns) ** 3 / (k * turns)
    error = 1 / sqrt(information)
    return [
        r"""A walker starts from home, and takes fair steps, except from his frontier,
        where $|x|$ equals his record $y \ge 1$. Call a step from there a decision. It
        is outward with probability $p$, and $q = 1 - p$.""",
        Part(
            """Define the likelihood of a parameter, its maximum-likelihood estimate,
            and the observed Fisher information $I$. State how $I$ gives a standard
            error.""",
            r"""The likelihood is the probability of what was seen, as a function of the
            parameter. [1] The estimate is the value that makes it greatest. [1] With
            $\Lambda$ its logarithm, $I = -\Lambda''$. [1] The standard error is about
            $1/\sqrt I$, taken at the estimate. [1]""",
        ),
        Part(
            r"""Let $p = y^\gamma/(1 + y^\gamma)$, and watch him for a fixed number of
            steps. Decision $i$ is made at record $y_i$, and $b_i$ is 1 if it is outward
            and 0 if not. You are given that the log-likelihood of $\gamma$ has
            $$\Lambda' = \sum_i (b_i - p_i) \ln y_i, \qquad I = \sum_i p_i q_i \ln^2
            y_i.$$ Prove that, at the true $\gamma$, $\langle \Lambda' \rangle = 0$ and
            $\operatorname{Var} \Lambda' = \langle I \rangle$. Mind that the number of
            decisions is random, and that they are not independent.""",
            r"""Sum over the steps, whose number is fixed. Let $d_s$ be $(b - p) \ln y$
            if step $s$ is a decision, and 0 if not. [1] The past tells which it is, and
            what $y$ is. [1] Given the past, $b$ has the mean $p$. So $d_s$ has mean 0,
            and so has $\Lambda'$. [1] Given the past, $b$ has the variance $pq$. So
            $d_s^2$ has that step's term of $I$ as its mean. [1] For $r < s$ the past
            also fixes $d_r$, so $\langle d_r d_s \rangle = 0$. [1] Square the sum and
            average: only $\sum \langle d_s^2 \rangle = \langle I \rangle$ is left.
            [1]""",
        ),
        Part(
            r"""From here on $p$ is an unknown constant, with $0 < p < 1$. You watch him
            until his record is $k + 1$, where $k \ge 1$ is fixed, and count $N$
            decisions. Show that the maximum-likelihood estimate is $\hat p = k/N$, if
            we allow it to be 1. If $N > k$, show that there $I = N^3/[k(N - k)]$.""",
            r"""His first step is no decision, so just $k$ decisions were outward. The
            fair steps do not involve $p$, so $\Lambda = k \ln p + (N - k) \ln q$, plus
            a constant. [1] Then $\Lambda' = k/p - (N - k)/q$, which is positive below
            $k/N$ and negative above. [1] Next, $I = k/p^2 + (N - k)/q^2$. [1] At
            $\hat p$ that is $N^2/k + N^2/(N - k)$, which is the formula. [1]""",
        ),
        Part(
            rf"""By the time that he reaches the record {k + 1}, he has turned back from
            the frontier {turns} times. Find the standard error of $\hat p$.""",
            rf"""Here $k = {k}$ and $N = {k + turns}$, so $I$ {equals(information)}. [1]
            The standard error is $1/\sqrt I$ {equals(error)}. [1]""",
            error,
        ),
        Part(
            r"""Show that $\langle N \rangle = k/p$, and that
            $\langle \Lambda' \rangle = 0$ here too. Prove that, all the same,
            $\langle \hat p \rangle > p$.""",
            r"""The number of decisions at each of the $k$ records is geometric, with
            mean $1/p$. [1] So $\langle \Lambda' \rangle = k/p - (k/p - k)/q = 0$. [1]
            The curve $k/N$ is strictly convex, so it lies above its tangent at
            $\langle N \rangle$, except there. [1] Since $N$ is not constant, averaging
            gives $\langle k/N \rangle > k/\langle N \rangle = p$. [1]""",
        ),
        Part(
            r"""For $k \ge 2$, find a function of $N$ and $k$ whose mean is exactly $p$,
            for every $p$. Prove that it is the only one. What is the only such estimate
            when $k = 1$, and is it of any use?""",
            r"""The last decision is outward, so
            $P(N = n) = \binom{n-1}{k-1}\, p^k q^{n-k}$ for $n \ge k$. [1] Take
            $(k - 1)/(N - 1)$. Since
            $\frac{k-1}{n-1} \binom{n-1}{k-1} = \binom{n-2}{k-2}$, [1] its mean is $p$
            times the sum of the same law with $k - 1$ for $k$, which is 1. [1] The
            difference $g$ of two such estimates has
            $\sum_n g(n) \binom{n-1}{k-1}\, q^{n-k} = 0$ for all $0 < q < 1$. A power
            series that vanishes on an interval has no non-zero coefficient, so $g = 0$.
            [1] For $k = 1$ the same argument leaves only the estimate that is 1 if
            $N = 1$, and 0 otherwise. It has no bias, but is of little use: it is never
            a possible value of $p$. [1]""",
        ),
    ]
