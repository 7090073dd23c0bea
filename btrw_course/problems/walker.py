"""The book's walker, for the problems that are about him."""

from fractions import Fraction

from .numbers import Number


def rule(gamma: Number) -> str:
    """The sentence that lets a problem about him stand alone."""
    return (
        rf"A walker has $\gamma = {gamma}$. From his frontier, at record $y$, he steps "
        r"outward with probability $p(y) = y^\gamma/(1 + y^\gamma)$."
    )


def outward(y: int, gamma: int) -> Fraction:
    """p(y), exactly.

    >>> outward(3, -1)
    Fraction(1, 4)
    """
    return 1 / (1 + Fraction(y) ** -gamma)
