"""The walker (chapter 1).

He steps left or right with equal probability, except when he stands at his record
distance ``y`` from home. There he steps outward with probability ``p(y)``.
"""

import inspect
import numbers
import reprlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Floats

__all__ = ["Walker"]


class Walker:
    r"""A walker who is fair everywhere except at his record.

    Parameters
    ----------
    gamma
        The exponent in :math:`p(y) = y^\gamma / (1 + y^\gamma)`. The walker is
        timorous if it is negative and bold if it is positive.

    Examples
    --------
    >>> walker = Walker(gamma=-1)
    >>> walker
    Walker(gamma=-1)
    >>> walker.p([1, 3, 9]).round(3)
    array([0.5 , 0.25, 0.1 ])
    """

    __slots__ = ("_gamma", "_rule")

    def __init__(self, gamma: float) -> None:
        if callable(gamma):
            raise TypeError(
                "gamma must be a real number; for a function p(y), use Walker.from_rule"
            )
        self._gamma: float | None = _checks.real(gamma, "gamma")
        self._rule: Callable[[Any], Any] | None = None

    @classmethod
    def from_rule(cls, rule: Callable[[Any], Any]) -> "Walker":
        """Make a walker with your own ``p(y)``.

        Parameters
        ----------
        rule
            A function of the record that gives a probability, 0 and 1 included, for
            every ``y >= 1`` that he can reach. So it may end where it gives 0. Write it
            for one number or for an array; an array is faster. It must give the same
            answer whenever it is asked about the same ``y``.

        Examples
        --------
        >>> fenced = Walker.from_rule(lambda y: 0.5 if y < 3 else 0)
        >>> fenced.p([1, 2, 3])
        array([0.5, 0.5, 0. ])

        For a random environment, draw a table first, and let the rule look it up.

        >>> table = np.random.default_rng(1).uniform(0.2, 0.8, size=10**6)
        >>> rugged = Walker.from_rule(lambda y: table[np.int64(y)])
        >>> rugged.p([1, 2, 1]).round(3)
        array([0.77 , 0.286, 0.77 ])
        """
        if not callable(rule):
            raise TypeError(f"rule must be a function of y, got {rule!r}")
        _require_one_argument(rule)
        walker = cls.__new__(cls)
        walker._gamma, walker._rule = None, rule
        # Most mistakes show at once, so report them where they are made.
        records, p = np.arange(1.0, 33), [walker.p(1)]
        with suppress(ValueError, TypeError):  # He may never get so far.
            for y in records[1:]:
                p.extend(_apply(rule, np.array([y])))
        _require_repeatable(rule, records[: len(p)], np.array(p))
        return walker

    @property
    def gamma(self) -> float | None:
        """The exponent, or ``None`` for a walker made from a rule."""
        return self._gamma

    def p(self, y: ArrayLike) -> Any:
        """The probability of an outward step at record ``y``, a number or an array.

        The first step is fair whatever the rule, so ``p(0)`` is 1/2.
        """
        return self._chance(y, outward=True)

    def q(self, y: ArrayLike) -> Any:
        """``1 - p(y)``. For the paper's rule it keeps its digits when it is tiny."""
        return self._chance(y, outward=False)

    def _chance(self, y: ArrayLike, outward: bool) -> Any:
        records = _checks.reals(y, "y", minimum=0)
        away = np.where(records == 0, 1.0, records).ravel()
        if self._rule is not None:
            p = self._ask(self._rule, away)
            chance = p if outward else 1 - p
        else:
            assert self._gamma is not None
            # An overflow to infinity gives 0, which is the right limit.
            with np.errstate(over="ignore", under="ignore"):
                chance = 1 / (1 + away ** (-self._gamma if outward else self._gamma))
        chance = np.where(records == 0, 0.5, chance.reshape(records.shape))
        return _checks.plain(chance)

    def _both(self, y: ArrayLike) -> tuple[Any, Any]:
        """p and q from one look at the rule, so that they must add up to 1."""
        p = self.p(y)
        return p, self.q(y) if self._rule is None else 1 - p

    def _ask(self, rule: Callable[[Any], Any], records: Floats) -> Floats:
        p = _apply(rule, records)
        _require_repeatable(rule, records, p)
        return p

    def __repr__(self) -> str:
        if self._rule is not None:
            return f"Walker.from_rule({getattr(self._rule, '__name__', 'rule')})"
        return f"Walker(gamma={self._gamma:.12g})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Walker):
            return NotImplemented
        return (self._gamma, self._rule) == (other._gamma, other._rule)

    def __hash__(self) -> int:
        return hash((self._gamma, self._rule))


def _require_walker(walker: object) -> None:
    if not isinstance(walker, Walker):
        raise TypeError(
            "walker must be a Walker, such as Walker(gamma=0.25), "
            f"got {reprlib.repr(walker)}"
        )


def _require_one_argument(rule: Callable[..., Any]) -> None:
    try:
        signature = inspect.signature(rule)
        signature.bind(1)
    except ValueError:  # Some compiled functions do not say what they take.
        return
    except TypeError:
        raise ValueError(
            f"a rule sees only the record y, but this one takes {signature}. Give any "
            "constant a default, as in lambda y, c=0.5: ... For a walker who depends "
            "on the time, his position or his past, see 'Changing the state' in "
            "chapter 8."
        ) from None


def _gamma_of(gamma: Any) -> Any:
    """What a formula was given as ``gamma``, or the exponent if that is a Walker."""
    if not isinstance(gamma, Walker):
        return gamma
    if gamma.gamma is None:
        raise ValueError(
            f"this formula is for the paper's rule, and {gamma!r} has no gamma; "
            "simulation, kolmogorov and transforms take any rule"
        )
    return gamma.gamma


def _apply(rule: Callable[[Any], Any], records: Floats) -> Floats:
    """A rule's values at the records, whether it was written for arrays or not."""
    with np.errstate(all="ignore"):  # A NaN is reported below, with its y.
        try:
            p = np.asarray(rule(records.copy()))
            takes_arrays = p.shape == records.shape and p.dtype.kind in "biuf"
        except Exception:  # If the rule itself is wrong, it fails again just below.
            takes_arrays = False
        if not takes_arrays:
            p = np.array([_apply_once(rule, y) for y in records.tolist()])
    p = p.astype(np.float64)
    bad = ~((p >= 0) & (p <= 1))
    if bad.any():
        raise ValueError(
            f"rule must give a probability in [0, 1], "
            f"but p({records[bad][0]:.12g}) = {p[bad][0]:.12g}"
        )
    return p


def _require_repeatable(rule: Callable[[Any], Any], records: Floats, p: Floats) -> None:
    """Ask again, in the opposite order, and insist on the same answers."""
    again = _apply(rule, records[::-1])[::-1]
    # An array's arithmetic may round differently in different places.
    if (changed := abs(again - p) > 1e-12).any():
        i = changed.argmax()
        raise ValueError(
            f"rule must be a function of y alone, but p({records[i]:.12g}) was "
            f"{p[i]:.6g} and then {again[i]:.6g}. For a random environment, draw a "
            "table first:\n"
            "    table = rng.uniform(0.2, 0.8, size=10**6)\n"
            "    walker = Walker.from_rule(lambda y: table[np.int64(y)])"
        )


def _apply_once(rule: Callable[[Any], Any], y: float) -> float:
    try:
        p = rule(int(y) if y.is_integer() else y)
    except Exception as error:
        raise ValueError(f"rule failed at y = {y:.12g}: {error!r}") from error
    if isinstance(p, np.ndarray | np.generic) and p.size == 1:
        p = p.item()
    if not isinstance(p, numbers.Real):
        raise TypeError(f"rule must give a number, but p({y:.12g}) = {p!r}")
    return float(p)
