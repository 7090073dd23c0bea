"""The book's walker, for the problems that are about him."""

from fractions import Fraction

from .numbers import Number


def rule(gamma: Number) -> str:
    """The sentences that let a problem about him stand alone."""
    return (
        "A walker takes fair steps, except from his frontier, where $|x|$ equals his "
        "record $y$. There he steps outward with probability "
        rf"$p(y) = y^\gamma/(1 + y^\gamma)$, with $\gamma = {gamma}$."
    )


def outward(y: int, gamma: int) -> Fraction:
    """p(y), exactly.

    >>> outward(3, -1)
    Fraction(1, 4)
    """
    return 1 / (1 + Fraction(y) ** -gamma)
