"""Walks whose truth is known, on which to try the record test.

Each gives ``count`` tracks of so many ``steps``, as positions measured from home, in an
array of shape ``(count, steps + 1, dimensions)``.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from btrw_helpers import Walker, simulation
from btrw_helpers._checks import Floats

Walk = Callable[[int, int, Generator], Floats]
# From positions, the last steps and normal kicks, the next positions.
Move = Callable[[Floats, Floats, Floats], Floats]

_SETTLING = 300  # steps: six times the longest correlation time below


def _summed(steps: Floats) -> Floats:
    return np.insert(np.atleast_3d(steps).cumsum(axis=1), 0, 0, axis=1)


def repeating(chance: float, count: int, steps: int, rng: Generator) -> Floats:
    turns = np.where(rng.random((count, steps)) < chance, 1.0, -1.0)
    return _summed(turns.cumprod(axis=1))


def turning(count: int, steps: int, rng: Generator) -> Floats:
    turns = rng.normal(0, 0.6, (count, steps))
    heading = rng.uniform(0, 2 * np.pi, (count, 1)) + turns.cumsum(axis=1)
    return _summed(np.stack([np.cos(heading), np.sin(heading)], axis=2))


def gappy(count: int, steps: int, rng: Generator) -> Floats:
    x = turning(count, steps, rng)
    lost = np.repeat(rng.random((count, steps // 10 + 1)) < 0.2, 10, axis=1)
    x[:, 1:][lost[:, :steps]] = np.nan
    return x


def drifting(count: int, steps: int, rng: Generator) -> Floats:
    return _summed(rng.normal([0.1, 0], 1, (count, steps, 2)))


def mismeasured(error: float, count: int, steps: int, rng: Generator) -> Floats:
    x = _summed(rng.normal(size=(count, steps, 2)))
    x += rng.normal(0, error, x.shape)
    return x - x[:, :1]


def levy(
    beta: float, count: int, steps: int, rng: Generator, fresh: bool = False
) -> Floats:
    """Unless his first run is fresh, he is met in mid-run, and so is stationary."""
    runs = (1 - rng.random((count, steps))) ** (-1 / beta)
    if not fresh:
        runs[:, 0] = rng.zipf(beta, count)
    found = np.empty((count, steps))
    for row, lengths in enumerate(np.minimum(runs, steps).astype(int)):
        found[row] = np.repeat(rng.choice([-1.0, 1.0], steps), lengths)[:steps]
    return _summed(found)


def fractional(hurst: float, count: int, steps: int, rng: Generator) -> Floats:
    """Exact, by setting the steps' covariance in a circulant matrix."""
    k, power = np.arange(steps + 1.0), 2 * hurst
    covariance = ((k + 1) ** power - 2 * k**power + abs(k - 1) ** power) / 2
    spectrum = np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    noise = np.fft.rfft(rng.normal(size=(count, 2 * steps)))
    return _summed(np.fft.irfft(np.sqrt(spectrum) * noise)[:, :steps])


def commuting(count: int, steps: int, rng: Generator) -> Floats:
    moves = rng.normal(size=(count, steps, 2))
    moves[:, : steps // 20, 0] += 1
    return _summed(moves)


def ours(gamma: float, count: int, steps: int, rng: Generator) -> Floats:
    return np.atleast_3d(simulation.paths(Walker(gamma), steps, count, rng).x * 1.0)


def pulled(time: float, x: Floats, last: Floats, kick: Floats) -> Floats:
    """An Ornstein–Uhlenbeck walk, with this correlation time."""
    return np.exp(-1 / time) * x + kick


def gliding(x: Floats, last: Floats, kick: Floats) -> Floats:
    """It is pulled home, and also keeps most of its velocity."""
    return 0.97 * x + 0.8 * last + kick


def fenced(x: Floats, last: Floats, kick: Floats) -> Floats:
    """It diffuses in a disc of radius 5, and is reflected at the edge."""
    distance = np.linalg.norm(x + kick, axis=1, keepdims=True)
    return (x + kick) * np.minimum(1, (10 - distance) / distance)


def resident(move: Move, home: str, count: int, steps: int, rng: Generator) -> Floats:
    """An animal whose range is centred on its den."""
    unseen = 0 if home == "tagged at the den" else _SETTLING
    x = np.zeros((unseen + steps + 1, count, 2))
    for t, kick in enumerate(rng.normal(size=(unseen + steps, count, 2))):
        x[t + 1] = move(x[t], x[t] - x[max(t - 1, 0)], kick)
    seen = x[unseen:].swapaxes(0, 1)
    return seen if home == "home at the den" else seen - seen[:, :1]


STATIONARY_STEPS: dict[str, Walk] = {
    "fair": partial(repeating, 0.5),
    "repeats his step with chance 0.8": partial(repeating, 0.8),
    "turning angles of spread 0.6": turning,
    "the same, with a fifth of the fixes lost": gappy,
    "drift of 0.1 a step": drifting,
    "Lévy, β = 5/3": partial(levy, 5 / 3),
    "Lévy, β = 1.4": partial(levy, 1.4),
    "fractional Brownian, H = 0.7": partial(fractional, 0.7),
    "fractional Brownian, H = 0.3": partial(fractional, 0.3),
    "measured with an error of 1 step": partial(mismeasured, 1),
    "measured with an error of 3 steps": partial(mismeasured, 3),
}
_MOVES: dict[str, Move] = {
    "pulled in 5 steps": partial(pulled, 5),
    "pulled in 50 steps": partial(pulled, 50),
    "gliding": gliding,
    "fenced": fenced,
}
HOME_RANGES: dict[str, Walk] = {
    f"{name}, {home}": partial(resident, move, home)
    for name, move in _MOVES.items()
    for home in ("home at the first fix", "home at the den", "tagged at the den")
}
OURS: dict[str, Walk] = {
    "γ = 0.25": partial(ours, 0.25),
    "γ = −0.2": partial(ours, -0.2),
    "γ = −0.5": partial(ours, -0.5),
}
SPECIAL_START: dict[str, Walk] = {
    "commutes for a twentieth of the track": commuting,
    "begins a fresh Lévy run, β = 5/3": partial(levy, 5 / 3, fresh=True),
    "begins a fresh Lévy run, β = 1.4": partial(levy, 1.4, fresh=True),
}
