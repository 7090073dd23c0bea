"""A long question on correlations between two times."""

from math import ceil, log

from btrw_course.problems import Part, equals, problem


@problem(minutes=40)
def on_a_tether(rng):
    """A walker on a tether."""
    size, factor = 10 * rng.randint(2, 9), rng.choice([2, 4, 5, 10])
    lag = log(factor) / -log(1 - 1 / size)
    if not 0.1 < lag % 1 < 0.9:
        return None
    return [
        r"""Each walk in this question has steps of $\pm 1$, and starts from
        $x(0) = 0$.""",
        Part(
            r"""Define the correlation function $C(t, \tau)$ and the correlation
            coefficient $\rho$ of a walk with mean 0. State what is meant by ageing.""",
            r"""$C(t, \tau) = \langle x(t)\,x(t + \tau) \rangle$. [1] Divide it by the
            spreads of $x$ at the two times, to get $\rho$. [1] A walk ages if the lag
            over which it forgets grows with its age $t$. [1]""",
        ),
        Part(
            r"""A walk is fair between walls at $\pm Y$, and from a wall it always steps
            back. Let $f_\tau(x)$ be its mean position $\tau$ steps after it was at $x$.
            Derive equations for $f_{\tau+1}$ in terms of $f_\tau$. Show that they only
            rescale $\sin\omega x$, if $\omega = n\pi/(2Y)$ with $n$ odd. Explain why,
            in a large box, it forgets in about $8Y^2/\pi^2$ steps.""",
            r"""Condition on the first step. Inside,
            $f_{\tau+1}(x) = \frac12 f_\tau(x-1) + \frac12 f_\tau(x+1)$. [1] At the
            walls, $f_{\tau+1}(\pm Y) = f_\tau(\pm(Y - 1))$. [1] By the addition
            formula, the average of $\sin\omega(x \pm 1)$ is $\cos\omega \sin\omega x$.
            [1] For odd $n$ the wave has a crest or a trough at each wall, so its values
            on the two sides are equal, and the wall's rule gives the same factor. [1]
            The start $f_0(x) = x$ is a sum of these waves, with $n < 2Y$, and $n = 1$
            has the greatest weight. The others fade faster, but for the zigzag
            $n = 2Y - 1$, whose weight is tiny. The weights need no proof. [1] For
            $n = 1$ the factor after $\tau$ steps is $\cos^\tau\omega$, which is near
            $e^{-\pi^2\tau/(8Y^2)}$. [1]""",
        ),
        Part(
            r"""Now replace the walls by a tether. From $x$, the walker steps right with
            probability $\frac12 (1 - x/Y)$, where $Y \ge 2$ is a whole number. Prove
            that $$\langle x^2(t+1) \rangle = (1 - 2/Y)\,\langle x^2(t) \rangle + 1,$$
            and that $C(t, \tau) \to \frac12 Y (1 - 1/Y)^\tau$ as $t \to \infty$.""",
            r"""Given the past, his next step $\sigma$ has the mean $-x/Y$. [1] So
            $(x + \sigma)^2 = x^2 + 2x\sigma + 1$ has the mean $(1 - 2/Y)\,x^2 + 1$. [1]
            Each step multiplies $\langle x^2 \rangle - Y/2$ by $1 - 2/Y$, so
            $\langle x^2 \rangle \to Y/2$. [1] Each step multiplies his mean position by
            $1 - 1/Y$, so $f_\tau(x) = (1 - 1/Y)^\tau x$. [1] Condition on $x(t)$, to
            get $C = \langle x f_\tau(x) \rangle = (1 - 1/Y)^\tau \langle x^2(t)
            \rangle$. [1]""",
        ),
        Part(
            rf"""Take $Y = {size}$, and a very late time. Find the least lag at which
            $\rho < 1/{factor}$.""",
            rf"""We need $(1 - 1/{size})^\tau < 1/{factor}$, so $\tau$ must exceed
            $\ln {factor}/\ln({size}/{size - 1})$ {equals(lag)}. [1] The least such lag
            is {ceil(lag)}. [1]""",
            ceil(lag),
            [(ceil(lag) - 1, "There it is still too large. Round up.")],
        ),
        Part(
            r"""The tether is now let out. His first step is fair, and the step from
            time $t \ge 1$ uses $Y = t$ in the rule of (c). Prove that
            $\langle x^2(t) \rangle = t/3$ for $t \ge 3$. Find the limit of $\rho$ as
            $t \to \infty$ with $\tau/t = u$ fixed. Does he age?""",
            r"""The recursion of (c) holds at each step, with $Y = t$. At $t = 2$ its
            factor is 0, so $\langle x^2(3) \rangle = 1$. And
            $(1 - 2/t)\,t/3 + 1 = (t + 1)/3$, which is the induction. [1] The factors
            $1 - 1/s$, for $t \le s < t + \tau$, telescope to $(t - 1)/(t + \tau - 1)$,
            and $C$ is $t/3$ times this. [1] Divide by $\sqrt{t(t + \tau)}/3$, and
            $\rho \to (1 + u)^{-3/2}$. [1] So he ages: his memory is in proportion to
            his age. [1]""",
        ),
        Part(
            r"""Let the tether out more slowly: $Y(t)$ is $\sqrt t$, rounded up. Prove
            that $\langle x^2(t) \rangle - Y(t)/2$ stays bounded, and find his
            exponent.""",
            r"""Call that difference $d(t)$. By the recursion, $d(t+1)$ is
            $(1 - 2/Y(t))\,d(t)$, less $1/2$ if $Y$ rises at that step. [1] The value
            $Y$ serves for $2Y - 1$ steps. [1] For $Y \ge 2$ each factor lies between 0
            and 1, and their product is at most $e^{-2(2Y-1)/Y} \le e^{-3}$. [1] So the
            sizes $E_Y$ of the difference at the starts of these stretches obey
            $E_{Y+1} \le e^{-3} E_Y + 1/2$, and stay bounded. Within a stretch the size
            only falls. [1] Hence $\langle x^2 \rangle \simeq \sqrt t/2$, and
            $\nu = 1/4$. [1]""",
        ),
    ]
