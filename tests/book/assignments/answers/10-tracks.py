"""Assignment 10: a second set of right answers, exact laws, and typical mistakes."""

import itertools
import math

import numpy as np
from scipy import optimize


def decisions(track):
    y, b, record = [], [], 0
    for here, there in itertools.pairwise(track):
        if abs(here) == record > 0:
            y.append(record)
            b.append(abs(there) > record)
        record = max(record, abs(there))
    return y, b


def log_likelihood(y, b, gamma, nerve):
    odds = math.exp(nerve) * y**gamma
    return np.sum(b * np.log(odds) - np.log1p(odds))


def _peak(function, reach):
    bounds = (-reach, reach)
    return optimize.minimize_scalar(lambda v: -function(v), bounds=bounds).x


def best_nerve(y, b, gamma):
    return _peak(lambda nerve: log_likelihood(y, b, gamma, nerve), 30)


def fit(groups):
    """By the profile, as the question suggests."""

    def profile(gamma):
        return sum(log_likelihood(*g, gamma, best_nerve(*g, gamma)) for g in groups)

    gamma = _peak(profile, 2)
    bend = 2 * profile(gamma) - profile(gamma - 0.01) - profile(gamma + 0.01)
    return gamma, 0.01 / math.sqrt(bend)


def _outward(y, gamma, nerve):
    return y**gamma / (y**gamma + math.exp(-nerve))


def pooled_odds(nerves, y, gamma):
    visits = sum(1 / _outward(y, gamma, nerve) for nerve in nerves)
    return len(nerves) / (visits - len(nerves))


def late_record(t, gamma, nerve):
    """Scaled from the mean time to one very large record."""
    j = np.arange(0.5, 100_000)
    time = np.sum(2 * j * (1 / _outward(j, gamma, nerve) - 1))
    return 100_000 * (t / time) ** (1 / (2 - gamma))


def _to_right(x, record, gamma, nerve):
    if not abs(x) == record > 0:
        return 0.5
    return abs((x < 0) - _outward(record, gamma, nerve))


def simulate(nerves, gamma, t, rng):
    tracks = []
    for nerve in nerves:
        track, record = [0], 0
        for u in rng.random(t):
            right = 1 - u <= _to_right(track[-1], record, gamma, nerve)
            track.append(track[-1] + (1 if right else -1))
            record = max(record, abs(track[-1]))
        tracks.append(track)
    return tracks


def bootstrap(walkers, statistic, n_copies, rng):
    n = len(walkers)
    return [
        statistic([walkers[int(u * n)] for u in rng.random(n)]) for _ in range(n_copies)
    ]


def _every_track(nerves, gamma, t, _):
    (nerve,) = set(nerves)
    law = {(0,): 1.0}
    for _ in range(t):
        law = {
            (*track, track[-1] + step): mass * chance
            for track, mass in law.items()
            for right in [_to_right(track[-1], max(map(abs, track)), gamma, nerve)]
            for step, chance in ((1, right), (-1, 1 - right))
        }
    return np.array(list(law)), np.array(list(law.values()))


def _every_copy(walkers, statistic, *_):
    values = [statistic(c) for c in itertools.product(walkers, repeat=len(walkers))]
    return np.array(values), np.full(len(values), 1 / len(values))


EXACT_LAWS = {"simulate": _every_track, "bootstrap": _every_copy}

MISTAKES = [
    ("q1", "np.abs(track)", "track"),
    ("q1", "(record > 0)", "(record >= 0)"),
    ("q1", "record[:-1][deciding]", "record[1:][deciding]"),
    ("q2", "p, 1 - p", "1 - p, p"),
    ("q2", "np.sum(np.log(", "np.log(1e-300 + np.prod("),
    ("q2", "b - p_outward(y, ", "b - p_outward(y.mean(), "),
    ("q3", "np.linalg.inv(information)[0, 0]", "1 / information[0, 0]"),
    ("q3", "math.sqrt(", "float("),
    ("q3", "log_odds(y, 1.0, 0.0)", "np.log10(y)"),
    ("q4", "1 / np.mean(np.exp(-", "np.mean(np.exp("),
    ("q4", "log_odds(1, gamma, nerve)", "log_odds(1, gamma, -nerve)"),
    ("q5", "np.where(x > 0, p, 1 - p)", "p"),
    ("q5", "np.maximum(record, abs(x))", "np.maximum(1, abs(x))"),
    ("q5", "gamma, nerves), 0.5", "gamma, nerves.mean()), 0.5"),
    ("q5", "rng.random(len(x))", "rng.random()"),
    ("q6", "integers(len(walkers),", "integers(len(walkers) - 1,"),
    ("q6", "for i in draw]", "for i in set(draw)]"),
]
