"""A long question on reflection, and on zooming out."""

from btrw_course.problems import QUANTILES, Part, dec, equals, problem


@problem(minutes=40)
def two_stores(rng):
    """Two stores, one with a head start."""
    stock, median = 10 * rng.randint(2, 30), QUANTILES[0.25]
    days = (stock / median) ** 2
    return [
        r"""Let $X(t)$ be a fair walk from 0, with steps of $\pm 1$, and let $S(t)$ be
        its highest point so far. You may quote that Brownian motion $B$ has a maximum
        $\overline B(u)$, up to time $u$, with the law of $\sqrt u\,|Z|$, where $Z$ is
        standard normal.""",
        Part(
            """Define standard Brownian motion. State Donsker's theorem, with the
            continuous mapping theorem.""",
            r"""It is a random continuous curve with $B(0) = 0$, whose changes over
            intervals that do not overlap are independent. [1] The change over a length
            $v$ is normal, with mean 0 and variance $v$. [1] Take a walk whose steps are
            independent, with one law, mean 0 and a variance $0 < \sigma^2 < \infty$.
            [1] Joined by straight lines, its path at the times $nu$, divided by
            $\sigma\sqrt n$, tends in law to $B(u)$ on $0 \le u \le 1$. [1] So does any
            function of the path that is continuous for the greatest distance between
            paths, to the same function of $B$. [1]""",
        ),
        Part(
            r"""Let $f(t)$ be a path at the times $t = 0, 1, 2, \dots$, with $f(0) = 0$.
            A lift $\ell$ starts at 0, never falls, keeps $f + \ell \ge 0$, and rises
            only on steps that end with $f + \ell = 0$. Prove that there is just one
            lift, and that it is $\ell(t) = \max_{s \le t}\,[-f(s)]$.""",
            r"""That maximum starts at 0, never falls, and is at least $-f(t)$. [1] It
            rises only to a new value $-f(t)$, and then $f + \ell = 0$. So it is a lift.
            [1] Any lift has $\ell(t) \ge \ell(s) \ge -f(s)$ for $s \le t$, so it is at
            least the maximum. [1] Let $s$ be the end of its last rise up to $t$, or 0
            if it has not risen. [1] Then $\ell(t) = \ell(s) = -f(s)$, so it is at most
            the maximum. [1]""",
        ),
        Part(
            r"""Each day a store gets either one order or one delivery, with even odds,
            and $X$ counts the orders less the deliveries. An order that finds it empty
            is lost. It starts with $k \ge 0$ items, and has $Q_k(t)$ after $t$ days.
            Show that $$Q_k = \max(k, S) - X.$$ Deduce that two stores with the same
            $X$, which start with $k$ items and with none, first agree when $X$ first
            reaches $k$, and agree ever after.""",
            r"""The stock is $k - X + \ell$, where $\ell$ counts the lost orders. This
            starts at 0, never falls, keeps the stock from being negative, and rises
            only when the day ends with none. [1] The proof of (b) holds for
            $f = k - X$, except that a lift that has not risen is 0. So
            $\ell = \max(0, S - k)$, which gives the formula. [1] Hence
            $Q_k - Q_0 = \max(k - S, 0)$. [1] This is 0 just when $S \ge k$, and $S$
            never falls. [1]""",
        ),
        Part(
            r"""Let $k$ be $a\sqrt n$, rounded, with $a > 0$ fixed. Prove that the path
            $Q_k(nu)/\sqrt n$, for $0 \le u \le 1$, with its points joined by straight
            lines, tends in law to $V_a(u) = \max(a, \overline B(u)) - B(u)$.""",
            r"""Move no point of a path by more than $\varepsilon$, and its running
            maximum moves by at most $\varepsilon$. So $V_a$ moves by at most
            $2\varepsilon$, and is a continuous function of the path. [1] By (c),
            $Q_k(nu)/\sqrt n$ is that function of $X(nu)/\sqrt n$, but for an error of
            order $1/\sqrt n$, from the rounding and the joining. [1] Donsker's theorem
            and continuous mapping give the limit. [1]""",
        ),
        Part(
            f"""Take $k = {stock}$. Estimate the median number of days until the two
            stores agree. The median of $|Z|$ is {median}.""",
            rf"""They agree by day $t$ if $S(t) \ge k$, and $S(t)$ has nearly the law of
            $\sqrt t\,|Z|$. [1] So the median is $({dec(stock)}/{median})^2$
            {equals(days)}. [1]""",
            days,
            [((stock * median) ** 2, "A small Z makes the wait long.")],
        ),
        Part(
            r"""Prove that the whole process $V_a$, for $0 \le u \le 1$, has the law of
            $|a + B|$. Define $V_0$ by the same formula. Does the pair of processes
            $(V_0, V_a)$ have the law of the pair $(|B|, |a + B|)$? Prove your
            answer.""",
            r"""The stock $Q_k$ is a Markov chain from $k$. It steps up or down with
            even odds, except that from 0 it goes to 1 or stays. [1] Put a mirror at
            $-1/2$, and look at $|k + X + \frac12| - \frac12$. It is 0 when $k + X$ is 0
            or $-1$, so it starts at $k$ and moves in the same way. The two have one
            law. [1] Divide by $\sqrt n$. The first tends to $V_a$, by (d), and the
            second to $|a + B|$, by continuous mapping. [1] The pairs differ. For
            $V_a - V_0 = \max(a - \overline B, 0)$ is never negative. [1] But
            $|a + B| - |B|$ is negative when $B < -a/2$, [1] and at $u = 1$ that has the
            chance $P(Z > a/2) > 0$. [1]""",
        ),
    ]
