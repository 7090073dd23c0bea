"""A long question on optional stopping."""

from btrw_course.problems import Part, problem


@problem(minutes=40)
def stop_loss(rng):
    """Leaving after a fall."""
    stake, d = rng.choice([2, 5, 10]), rng.randint(4, 20)
    return [
        r"""Let $X(s)$ be a fair walk from 0, with steps of $\pm 1$.""",
        Part(
            """Define a martingale and a stopping time. State the optional stopping
            theorem, with a condition under which it holds.""",
            r"""$F(s)$ has a finite mean, and is fixed by the path up to time $s$. [1]
            Given that path, $F(s+1) - F(s)$ has mean 0. [1] A time $T$ is a stopping
            time if the path so far always tells whether it has come. [1] The theorem
            says that $\langle F(T) \rangle = \langle F(0) \rangle$, [1] if $T$ is
            almost surely finite, and $|F(s)| \le G$ for all $s \le T$, where $G$ has a
            finite mean. Accept any other correct condition. [1]""",
        ),
        Part(
            r"""Let $F$ be a martingale, $T$ a stopping time, and $N$ a fixed whole
            number. Without using that theorem, prove that
            $\langle F(\min(T, N)) \rangle = \langle F(0) \rangle$. Prove also that the
            time at which $X$ first reaches $y$ or $-y$ has a finite mean, for any whole
            $y \ge 1$.""",
            r"""Let $I(s)$ be 1 if $T > s$, and 0 otherwise. Then $F(\min(T, N)) - F(0)$
            is $\sum_{s<N} I(s)\,[F(s+1) - F(s)]$. [1] The path up to $s$ fixes $I(s)$,
            because $T$ is a stopping time. [1] Given that path the bracket has mean 0,
            so every term has mean 0. [1] From anywhere between the walls, $2y$ steps to
            the right reach one. [1] So the chance of outlasting $j$ blocks of $2y$
            steps is at most $(1 - 2^{-2y})^j$. [1] The mean is the sum of the tail,
            which is at most $2y$ times a convergent geometric series. [1]""",
        ),
        Part(
            r"""A gambler's gain is $X(s)$. Let $S(s)$ be its greatest value so far, and
            $D = S - X$ her fall from that peak. Show that $D^2 + D - s$ is a
            martingale.""",
            r"""It is fixed by the path, and bounded at each time. If $D \ge 1$, then
            $D$ moves by $\pm 1$ with even odds, so $D^2 + D$ gains 1 on average. [1] If
            $D = 0$, a win leaves it at 0 and a loss makes it 1. [1] Then $D^2 + D$
            gains 0 or 2, which is again 1 on average. The term $-s$ cancels this.
            [1]""",
        ),
        Part(
            r"""She leaves at the first time $T$ at which $D = d$, where $d \ge 1$ is a
            whole number. Prove that $\langle T \rangle = d(d + 1)$, and that
            $\langle S(T) \rangle = d$. Justify each use of optional stopping.""",
            r"""Any $d$ losses in a row end the game, so $\langle T \rangle$ is finite,
            as in (b). [1] Up to $T$, the martingale of (c) is at most $d^2 + d + T$ in
            size. So we may stop it, and $d^2 + d - \langle T \rangle = 0$. [1] Up to
            $T$ we have $|X| \le T$, so we may stop $X$ too, and
            $\langle X(T) \rangle = 0$. [1] But $X(T) = S(T) - d$. [1]""",
        ),
        Part(
            f"""Another gambler bets {stake} pounds at a time on a fair coin. He leaves
            when he is {stake * d} pounds below his peak. Find the mean number of his
            bets.""",
            rf"""In units of his stake, $d = {d}$. [1] The mean is
            ${d} \times {d + 1} = {d * (d + 1)}$. [1]""",
            d * (d + 1),
            [(d * d, "That is for walls on both sides of the start.")],
        ),
        Part(
            r"""Find the law of $S(T)$. Prove that, whatever $d$ she chooses, her chance
            of leaving with a profit is less than $1/e$, and that it comes as close to
            $1/e$ as she likes.""",
            r"""From a new peak $k$, she reaches $k + 1$ before $k - d$ with a chance
            $c$. Stopping $X$ at those walls gives $c - (1 - c)\,d = 0$, so
            $c = d/(d + 1)$. [1] At each new peak she starts afresh, by the strong
            Markov property. [1] So the law is geometric, with $P(S(T) \ge k) = c^k$.
            [1] A profit needs $S(T) \ge d + 1$, which has the chance
            $[1 - 1/(d + 1)]^{d+1}$. [1] Since $1 - u < e^{-u}$ for $u > 0$, this is
            below $1/e$, and it tends to $1/e$ as $d \to \infty$. [1]""",
        ),
    ]
