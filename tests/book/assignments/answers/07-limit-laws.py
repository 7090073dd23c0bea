"""Assignment 7: a second set of right answers, an exact law, and typical mistakes.

The limit laws come from generating functions at a distant horizon, with no martingale.
"""

import functools
import math
import random
from collections import Counter
from decimal import Decimal, localcontext

import numpy as np
from scipy import integrate, stats


def _next_states(x, y, last, gamma, w):
    right = w if last > 0 else 1 - w
    if abs(x) == y:
        right = 0.5 if y == 0 else 1 / (1 + float(y) ** (-gamma if x > 0 else gamma))
    return {
        (x + 1, max(y, abs(x + 1)), 1): right,
        (x - 1, max(y, abs(x - 1)), -1): 1 - right,
    }


def _law(gamma, w, t, *_):
    law = {(0, 0, 1): 1.0}
    for _ in range(t):
        old, law = law, Counter()
        for state, mass in old.items():
            for new, chance in _next_states(*state, gamma, w).items():
                law[new] += mass * chance
    return np.array(list(law)).T[:2], np.array(list(law.values()))


def _climbs(w):
    """1 - <z**T>, over sqrt(lam), for the wait T to rise one site with no far wall.

    The first is for a walker who faces down, and the second for one who faces up.
    Their generating functions obey f = z (1 - w + w f g) and g = z (w + (1 - w) f g).
    """
    with localcontext(prec=80):
        w, lam = Decimal(w), Decimal("1e-40")
        z = (-lam).exp()
        middle = (1 / z**2 - w**2 - (1 - w) ** 2) / (2 * w * (1 - w))
        both = middle - (middle**2 - 1).sqrt()
        climbs = z * (1 - w + w * both), z * (w + (1 - w) * both)
        return [float((1 - one) / lam.sqrt()) for one in climbs]


def _lazy_time(k, w):
    """Lévy's law, whose Laplace transform is exp(-sqrt(2 * scale * lam))."""
    return {"scale": (k * _climbs(w)[0]) ** 2 / 2}


def lead(w):
    # The mean of all the steps to come.
    return sum((2 * w - 1) ** lag for lag in range(1, 2000))


def joined_walk(w):
    down, up = _climbs(w)
    return 2 / up**2, down / up


def simulate(gamma, w, t, n_walkers, rng):
    coin = random.Random(int(rng.integers(2**32)))
    ends = []
    for _ in range(n_walkers):
        state = (0, 0, 1)
        for _ in range(t):
            (up, chance), (down, _) = _next_states(*state, gamma, w).items()
            state = up if coin.random() < chance else down
        ends.append(state[:2])
    return tuple(zip(*ends, strict=True))


def journey_moments(y, w):
    return 2 * y - 1, 4 * y * (y - 1) * (2 * y - 1) * (1 - w) / (3 * w)


def timorous_law(gamma, w, t):
    far = 10**12
    mean, variance = journey_moments(far, w)
    mean, variance = mean / far, variance / far**3
    Y = (t * (2 - gamma) / mean) ** (1 / (2 - gamma))

    def one_record(j):
        return j**-gamma * variance * j**3 + (j**-gamma * mean * j) ** 2

    return Y, integrate.quad(one_record, 0, Y)[0] / (mean * Y ** (1 - gamma)) ** 2


def bold_tail(v, gamma, w):
    return stats.levy.cdf(1, **_lazy_time(v ** (1 - gamma) / (1 - gamma), w))


def bold_factor(alpha, gamma, w):
    # The mean of y**alpha at the bell is Gamma(1 + alpha nu) times the factor.
    rate = _climbs(w)[0] / (1 - gamma)
    at_bell = stats.weibull_min.moment(1, (1 - gamma) / alpha)
    power = alpha / (1 - gamma)
    return at_bell / rate**power / math.gamma(1 + power / 2)


def mean_depth(w):
    # At the bell his depth is exponential, and sqrt(t) has the mean Gamma(3/2).
    return 1 / _climbs(w)[1] / math.gamma(1.5)


def mean_speed(w):
    tail = functools.partial(stats.levy.cdf, **_lazy_time(2, w))
    return integrate.quad(lambda v: tail((1 - v) / v), 0, 1)[0]


EXACT_LAWS = {"simulate": _law}

MISTAKES = [
    ("q1", "return (2 * repeat - 1) / (2 - 2 * repeat)", "return 2 * repeat - 1"),
    ("q1", "** 2, 1 + 2 * h", "** 2, 1"),
    ("q1", "** 2, 1 + 2 * h", "** 2, 1 + h"),
    ("q2", "rng.choice([-1, 1], n_walkers)", "np.ones(n_walkers, dtype=int)"),
    ("q2", "range(t - 1)", "range(t)"),
    ("q2", "p_repeat(w)", "1 - p_repeat(w)"),
    ("q2", "p_repeat(w)", "np.where(x * step > 0, w, 1 - w)"),
    ("q2", "p_repeat(w)", "np.where((abs(x) == y - 1) & (x * step < 0), 0.5, w)"),
    ("q3", "return mean[0]", "return 1 + mean[0]"),
    ("q3", "[0]", "[-1]"),
    ("q3", " - mean[0] ** 2", ""),
    ("q4", "(1 - gamma / 2) * t", "(1 - gamma / 2) * b * t"),
    ("q4", "lengths / b", "lengths * b"),
    ("q4", "Y / (3 - 2 * gamma)", "Y / (3 - 2 * gamma) / b"),
    ("q5", "cycles * math.sqrt(b)", "cycles / math.sqrt(b)"),
    ("q5", "special.erfc(", "0.5 * special.erfc("),
    ("q5", "/ math.sqrt(b))", "/ b)"),
    ("q6", "2 * b / math.pi", "2 / b / math.pi"),
    ("q6", "4 * b", "4 / b"),
]
