"""Rank the tracks' share of outward decisions among those of their copies."""

from dataclasses import dataclass

import numpy as np

from ..._checks import Floats, Integers

# A copy has a join, and does not start quite as its track does. That is worth a
# fraction of an outward decision for each track, and pooling does not average it away.
# So each copy's count gets a normal error of this size for each track. It is measured:
# benchmarks/animals.py has the walks whose false alarms it must hold down.
BIAS = 0.4


@dataclass(frozen=True)
class Rank:
    """Where the tracks stand. They count as one of their own copies."""

    below: float  # the fraction of copies whose share is as low as theirs
    above: float  # and as high
    shares: Floats  # every copy's, in order, as if it had the tracks' number of trials

    def least(self, one_in: int) -> float:
        """A low quantile: one copy in ``one_in`` has a smaller share than this."""
        return max(float(self.shares[len(self.shares) // one_in]), 0)

    def most(self, one_in: int) -> float:
        """A high quantile: one copy in ``one_in`` has a larger share than this."""
        return min(float(self.shares[-1 - len(self.shares) // one_in]), 1)


def rank(share: float, trials: int, shares: Floats, their_trials: Integers) -> Rank:
    """The rank of ``share`` among the copies' ``shares``."""
    shares, counts = np.append(share, shares), np.append(trials, their_trials)
    # A share of few trials strays further by chance. Without this allowance, an animal
    # that is pulled home, and so seldom at its record, is rejected one time in ten.
    scores = (shares - shares.mean()) * np.sqrt(counts / trials)
    return Rank(
        below=float(np.mean(scores <= scores[0])),
        above=float(np.mean(scores >= scores[0])),
        shares=shares.mean() + np.sort(scores),
    )


def blurred(
    shares: Floats, trials: Integers, tracks: int, rng: np.random.Generator
) -> Floats:
    """The copies' shares, each with a random error that stands for their bias."""
    return shares + BIAS * tracks * rng.standard_normal(len(shares)) / trials


def judge(steps: Rank, positions: Rank) -> tuple[tuple[float, float], float]:
    """The usual range and the p-value, from the ranks among both kinds of copy.

    A home range can make an animal look timorous beside its shifted steps, but hardly
    bold. So a low share must stand out among the shifted positions too. That second
    test has one side only, and so its tail is not doubled.
    """
    timorous = max(2 * steps.below, positions.below)
    bold = 2 * steps.above
    usual = min(steps.least(40), positions.least(20)), steps.most(40)
    return usual, min(timorous, bold, 1.0)
