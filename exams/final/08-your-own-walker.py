"""A long question on predicting a walk that nobody has solved for you."""

from btrw_course.problems import Part, dec, equals, problem


@problem(minutes=40)
def bag_of_balls(rng):
    """A walker who draws from a bag."""
    t = rng.randint(2, 9) * 10 ** rng.randint(7, 11)
    record = (3 * t) ** (1 / 3)
    return [
        r"""A walker starts from home, and takes fair steps, except from his frontier,
        where $|x|$ equals his record. A lazy journey at record $j$ lasts $2j$ steps on
        average, with its inward step. Let $K_j$ be the number that he makes there, and
        $T_y$ the time at which his record is first $y$.""",
        Part(
            """State Wald's identity, with its conditions.""",
            r"""Let $A_1, A_2, \dots$ be independent and non-negative, each with mean
            $c$. [1] Let $N$ be a stopping time for them, or be independent of them. [1]
            Then $\langle A_1 + \dots + A_N \rangle = c\,\langle N \rangle$. Accept
            terms of either sign, if they have one law and $\langle N \rangle$ is
            finite. [1]""",
        ),
        Part(
            r"""Suppose that at record $j$ he steps outward with probability $p(j) > 0$.
            Prove that $$\langle T_y \rangle = y + \sum_{j=1}^{y-1} 2j\,r(j), \qquad r =
            \frac{1 - p}{p}.$$ Explain briefly why the solution $y$ of $\langle T_y
            \rangle = t$ predicts his late record well if $r(j) = j$, but not if $r(j) =
            1$.""",
            r"""He tosses afresh at each return, so $P(K_j \ge k) = (1 - p)^k$, and
            $K_j$ has the mean $r(j)$. [1] The tosses are independent of the journeys'
            lengths, so by Wald's identity these take $2j\,r(j)$ steps. [1] Add one step
            for each of the $y$ records. [1] The prediction needs $T_y$ to be close to
            its mean. [1] About one journey in $y$ is a giant, and he meets about $r$
            giants of the present size. If $r(j) = j$ they are many, and average out. If
            $r(j) = 1$ they are few, and $T_y$ stays random. Accept a comparison of its
            spread with its mean. [1]""",
        ),
        Part(
            """Now change the rule. On setting the record $j$ he fills a bag afresh,
            with $j$ black balls and one white. Each time that he stands on the
            frontier, he draws a ball at random. If it is white he steps outward. If it
            is black he throws it away, and turns back. Show that his position and
            record are not a Markov chain, and give a state that is one.""",
            """The paths $0, 1, 0, 1, 2$ and $0, 1, 2, 1, 2$ are both possible, and both
            end with $x = y = 2$ at time 4. [1] After the first he steps outward with
            probability $1/3$, and after the second $1/2$. [1] Add the number of black
            balls in the bag. The three numbers fix the chances of every next state.
            [1]""",
        ),
        Part(
            r"""Show that $K_j$ is uniform on $0, 1, \dots, j$, and that
            $\langle T_y \rangle = y + (y - 1)\,y\,(2y - 1)/6$.""",
            r"""Imagine that he draws all $j + 1$ balls. The white one is equally likely
            to be in any place, [1] and $K_j$ counts the balls before it. [1] So
            $\langle K_j \rangle = j/2$, and $K_j$ is still independent of the journeys'
            lengths. [1] By Wald's identity $\langle T_y \rangle = y + \sum_{j<y} j^2$,
            which is the formula. [1]""",
        ),
        Part(
            f"""Predict his record after ${dec(t)}$ steps.""",
            rf"""He makes many journeys at each record, so we may put $y^3/3 = t$. [1]
            Then $y = (3t)^{{1/3}}$ {equals(record)}. [1]""",
            record,
            [((1.5 * t) ** (1 / 3), "That is for a walker who puts the ball back.")],
        ),
        Part(
            r"""Another walker puts each black ball back, and adds one more black one.
            Show that he has $P(K_j \ge k) = j/(j + k)$, and that $\langle T_y \rangle$
            is infinite for $y \ge 2$.""",
            r"""After $i$ black balls, the next is black with probability
            $(j + i)/(j + i + 1)$. The product over $i < k$ telescopes to $j/(j + k)$.
            [1] The sum of this tail diverges, so already $K_1$ has an infinite mean.
            [1]""",
        ),
        Part(
            r"""For this walker, replace each journey's length by its mean, to get
            $A_y = \sum_{j<y} 2jK_j$. Prove that $A_y/(y^3 \ln y) \to 2/3$ in
            probability, and so predict his record at a late time $t$. It may help to
            cut each $K_j$ off at $L = y^2 \sqrt{\ln y}$, rounded up.""",
            r"""Let $A'$ be the sum with $K_j' = \min(K_j, L)$. It differs from $A_y$
            with probability at most $\sum_{j<y} j/L$, which is below $1/\sqrt{\ln y}$.
            [1] We have $\langle K_j' \rangle = \sum_{k \le L} j/(j + k)$, which is
            within 1 of $j \ln(1 + L/j)$. [1] For all but a small share of the records,
            that logarithm is close to $\ln y$, and it is never above $3 \ln y$. So
            $\langle A' \rangle \simeq \frac23 y^3 \ln y$. [1] The $K_j$ are
            independent, and $\langle K_j'^2 \rangle \le \sum_{k \le L} 2kj/(j + k) \le
            2jL$. So $\operatorname{Var} A' \le \sum 8j^3 L \le 2y^4 L$. [1] That is of
            order $y^6 \sqrt{\ln y}$, far below $\langle A' \rangle^2$, and Chebyshev's
            inequality ends the proof. [1] Put $\frac23 y^3 \ln y = t$, with
            $\ln y \simeq \frac13 \ln t$, to get $y \simeq [9t/(2 \ln t)]^{1/3}$.
            [1]""",
        ),
    ]
