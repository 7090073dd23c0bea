"""A long question on proving a limit law from a transform."""

from fractions import Fraction

from btrw_course.problems import QUANTILES, Part, dec, equals, problem


@problem(minutes=40)
def gates_at_the_squares(rng):
    """Gates at the squares."""
    c, median = Fraction(rng.randint(2, 15), 10), QUANTILES[0.25]
    speed = median**2 / (median**2 + c**2)
    return [
        r"""A walker takes fair steps, except from his frontier, where at record $j$ his
        odds of turning back are $r_j \ge 0$. He first has the record $y$ at time $T_y$,
        and $D_y = T_y - y$ is his delay. You may quote that, for $\lambda > 0$,
        $$\langle e^{-\lambda D_y} \rangle = \prod_{j<y} \frac{1}{1 + a_j}, \qquad a_j =
        r_j \tanh\theta \tanh j\theta.$$ Here $\cosh\theta = e^\lambda$, so that
        $\tanh\theta \le \sqrt{2\lambda}$, and
        $\theta \simeq \tanh\theta \simeq \sqrt{2\lambda}$ as $\lambda \to 0$. You may
        also quote that his waits at different records are independent, and that
        $\langle e^{-s/Z^2} \rangle = e^{-\sqrt{2s}}$ for a standard normal $Z$.""",
        Part(
            """State the two Borel–Cantelli lemmas, and the continuity theorem for
            Laplace transforms.""",
            r"""If the chances of some events have a finite sum, then almost surely only
            finitely many happen. [1] If the sum is infinite and the events are
            independent, then almost surely infinitely many do. [1] Variables
            $W_i \ge 0$ converge in law just when $\langle e^{-sW_i} \rangle$ has a
            limit for every $s > 0$, [1] which tends to 1 as $s \to 0$. That limit is
            the transform of the limit law, and determines it. Accept the form in which
            the limit is given to be the transform of a law. [1]""",
        ),
        Part(
            r"""Let $A = \sum_{j<y} a_j$, let $a$ be its largest term, and let
            $R = \sum_{j<y} r_j$. Prove that
            $e^{-A} \le \langle e^{-\lambda D_y} \rangle \le e^{-A/(1 + a)}$. Deduce
            that, for every $\varepsilon > 0$,
            $$P(D_y > \varepsilon y) \le \frac{R\sqrt{2/y}}{1 - e^{-\varepsilon}}.$$""",
            r"""As the area under $1/u$ from 1 to $1 + a_j$, $\ln(1 + a_j)$ lies between
            $a_j/(1 + a)$ and $a_j$. [1] Add over $j$, change the signs, and take
            exponentials. [1] Let $W = 1 - e^{-D_y/y}$. It is never negative, and
            exceeds $1 - e^{-\varepsilon}$ when $D_y > \varepsilon y$. [1] By Markov's
            inequality, the chance of that is at most
            $\langle W \rangle/(1 - e^{-\varepsilon})$. [1] With $\lambda = 1/y$,
            $\langle W \rangle \le 1 - e^{-A} \le A$. [1] And
            $A \le R\tanh\theta \le R\sqrt{2/y}$. [1]""",
        ),
        Part(
            r"""From here on he hesitates only at gates: $r_j = c > 0$ if $j$ is a
            perfect square, and $r_j = 0$ otherwise. Prove that $D_y/y$ tends in law to
            $c^2/Z^2$.""",
            r"""Fix $s > 0$, and put $\lambda = s/y$. No term exceeds $c\tanh\theta$,
            which tends to 0, so by (b) we need only the limit of $A$. [1] There are
            about $\sqrt y$ gates, and $\sqrt y \tanh\theta \to \sqrt{2s}$. So $A$ is in
            the end below any number above $c\sqrt{2s}$. [1] For a floor, keep only the
            gates $j = i^2$ with $i > \delta\sqrt y$. Each has
            $j\theta \ge \delta^2 y\theta \to \infty$, so its $\tanh j\theta$ tends to
            1, uniformly. [1] They give $(1 - \delta)\,c\sqrt{2s}$, for any
            $\delta > 0$. So $A \to c\sqrt{2s}$. [1] The limit $e^{-c\sqrt{2s}}$ is the
            transform of $c^2/Z^2$, and the continuity theorem applies. [1]""",
        ),
        Part(
            r"""Let $y(t)$ be his record at time $t$. Deduce that $y(t)/t$ tends in law
            to $Z^2/(Z^2 + c^2)$.""",
            r"""Take $0 < w < 1$, and let $y$ be $wt$, rounded up. Then $y(t) \ge wt$
            just when $T_y \le t$, that is, $D_y/y \le (t - y)/y$. [1] The right side
            tends to $(1 - w)/w$, and the limit law is continuous, so the chance tends
            to $P(c^2/Z^2 \le (1 - w)/w)$. [1] That event is $w \le Z^2/(Z^2 + c^2)$.
            [1]""",
        ),
        Part(
            f"""Take $c = {dec(c)}$. Find the median of the limit law of his speed. The
            median of $|Z|$ is {median}.""",
            f"""The limit increases with $|Z|$, so we may put in the median of $|Z|$.
            [1] That gives ${median}^2/({median}^2 + {dec(c)}^2)$ {equals(speed)}.
            [1]""",
            speed,
        ),
        Part(
            r"""The limit in (d) is almost surely positive. Prove that, all the same,
            almost every walker has $\liminf y(t)/t = 0$: again and again his speed
            falls below any given $\varepsilon > 0$.""",
            r"""Let $\Delta_k$ be the delay that he collects at the records
            $4^k \le j < 4^{k+1}$. These delays are independent. [1] That range holds
            $2^k$ gates. So, as in (c) with $\lambda = s/4^k$, $\Delta_k/4^k$ tends in
            law to $c^2/Z^2$. [1] For any $K$, the chance that $\Delta_k > K4^k$ thus
            has a positive limit, and these chances have an infinite sum. [1] By the
            second lemma that happens infinitely often, almost surely, and for all whole
            $K$ at once. [1] Each time, at $t = T_y$ with $y = 4^{k+1}$, his speed is
            $y/T_y < 4/K$. [1] Give full marks for this route too. By (c), $D_y > Ky$
            infinitely often with a positive chance. No finite number of waits affects
            $\limsup D_y/y$, so by Kolmogorov's zero–one law it is almost surely
            infinite.""",
        ),
    ]
