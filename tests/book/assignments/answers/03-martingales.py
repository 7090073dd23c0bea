"""Assignment 3: right answers by linear algebra, an exact law, and typical mistakes."""

from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def _steps(y, c):
    """The chances of moving between the positions 1 - y, ..., y - 1, and of leaving."""
    x = np.arange(1 - y, y)
    right = np.array(
        [0.5 + np.sign(v) * c / (2 * (abs(v) + c)) if v else 0.5 for v in x]
    )
    shape = (x.size, x.size)
    inside = sparse.diags_array(
        [right[:-1], 1 - right[1:]], offsets=[1, -1], shape=shape
    )
    return inside.tocsc(), right[-1]


def _total(reward, y, c):
    """The mean reward collected before the frontier, from each starting position."""
    inside, _ = _steps(y, c)
    return np.atleast_1d(
        spsolve(sparse.eye_array(2 * y - 1, format="csc") - inside, reward)
    )


def _law(y, c, *_):
    inside, leave = _steps(y, c)
    mass, outcomes, masses = np.eye(2 * y - 1)[-1], [], []
    while mass.sum() > 1e-14:
        m = len(masses) // 2 + 1
        outcomes += [(m, -y), (m, y)]
        masses += [mass[0] * leave, mass[-1] * leave]
        mass = mass @ inside
    return np.transpose(outcomes), np.array(masses)


def drift(f, d, s, c):
    weights = {d + 1: d + 2 * c, d - 1: d} if d else {1: 1}
    after = np.average([f(to, s + 1) for to in weights], weights=[*weights.values()])
    return after - f(d, s)


def ruler(d, c):
    h = [0, 1]
    for j in range(1, d):
        h.append(((2 * j + 2 * c) * h[j] - j * h[j - 1]) / (j + 2 * c))
    return h[d]


def far_side(y, c):
    return _total(np.eye(2 * y - 1)[0], y, c)[-1] * _steps(y, c)[1]


def _cancel(leading, terms, c):
    """The multiples of the terms that cancel the drift of the leading function."""
    states = [(d, s) for d in range(4) for s in range(3)]
    table = np.array([[drift(f, *at, c) for f in (leading, *terms)] for at in states])
    return np.linalg.lstsq(table[:, 1:], -table[:, 0])[0].round(10)


def quadratic(c):
    return _cancel(lambda d, s: d * d, [lambda d, s: 2 * d, lambda d, s: -s], c)


def mean_duration(y, c):
    if y > 1000:
        return 1 + Fraction(2 * y - 2) / Fraction(1 + 2 * c)
    return _total(np.ones(2 * y - 1), y, c)[-1]


def quartic(c):
    terms = [lambda d, s: -s * (d + c) ** 2, lambda d, s: s * s, lambda d, s: s]
    return _cancel(lambda d, s: (d + c) ** 4, terms, c)


def duration_variance(y, c):
    mean = _total(np.ones(2 * y - 1), y, c)
    return _total(2 * mean - 1, y, c)[-1] - mean[-1] ** 2


def sample_lazy(y, c, n_journeys, rng):
    outcomes, masses = _law(y, c)
    return rng.choice(outcomes, n_journeys, p=masses, axis=1).tolist()


def mean_visits(k, y, c):
    visits = _total(1.0 * (abs(np.arange(1 - y, y)) == k), y, c)[-1]

    def g(d, s):
        return max(ruler(d, c), ruler(k, c))

    # The handout's method subtracts close values of h. In every case that is marked,
    # its rounding error must stay far below the tolerance.
    by_martingale = (g(y, 0) - g(y - 1, 0)) / drift(g, k, 0, c)
    np.testing.assert_allclose(by_martingale, visits, rtol=1e-8)
    return visits


EXACT_LAWS = {"sample_lazy": _law}

MISTAKES = [
    ("q1", "s + 1", "s"),
    ("q1", "after - f(d, s)", "f(d, s) - after"),
    ("q1", "d > 0", "True"),
    ("q2", "range(1, d + 1)", "range(1, d)"),
    ("q2", "1 / p_away(j, c) - 1", "(j + 2 * c) / j"),
    ("q2", "comes_home / 2", "comes_home"),
    ("q2", "1 / p_away(j, c) - 1", "1"),
    ("q3", "return c,", "return -c,"),
    ("q3", "/ rate", "/ rate + 1"),
    ("q4", "f - 1 - 4 * c", "0"),
    ("q4", "square - mean**2", "square"),
    ("q5", "np.zeros(", "np.ones("),
    ("q5", "np.sign(x[going])", "(x[going] != 0)"),
    ("q5", "np.sign(x[going])", "np.where(x[going] < 0, -1, 1)"),
    ("q6", "range(k + 1, y)", "range(k + 1, y + 1)"),
    ("q6", "ratio / p_away(k, c)", "ratio * 2"),
]
