"""Mark the short functions that a reader writes under "Your turn"."""

import copy
from collections.abc import Callable, Iterable, Mapping
from types import CodeType
from typing import Any

import numpy as np

from . import _checks
from ._checks import Floats

__all__ = ["Task"]

Function = Callable[..., Any]
# A right simulation misses by this many standard errors once in two million tries.
_ERRORS = 5
# A call that uses its random generator more often than this is taken to be endless.
_MOST_USES = 200_000
# The outcome of each check so far: "right", "wrong" or "blank". The site reads these.
_outcomes: list[str] = []


class Task:
    """A function for the reader to write, and the usual ways to get it wrong.

    Parameters
    ----------
    solution
        A function that is right. It gives a number, or a list or array of numbers.
    cases
        The arguments to try, as a tuple for each call.
    mistakes
        For each hint, a wrong function that earns it.
    draws
        For a function that simulates, how often to call it in each case. It then gets
        a random generator as its last argument. Its mean and its mean square must
        match the solution's, so it may use its random numbers in any way.

    Examples
    --------
    >>> task = Task(
    ...     lambda y: 2 * y - 1,
    ...     cases=[(1,), (5,)],
    ...     mistakes={"Leave out the inward step.": lambda y: 2 * y},
    ... )
    >>> def mean_wait(y):
    ...     return y + y
    >>> task.check(mean_wait)
    Not yet. mean_wait(1) gives 2, and should give 1.
    Hint: Leave out the inward step.
    """

    def __init__(
        self,
        solution: Function,
        cases: Iterable[tuple[Any, ...]],
        mistakes: Mapping[str, Function] | None = None,
        draws: int | None = None,
    ) -> None:
        self._solution = solution
        self._cases = list(cases)
        self._mistakes = dict(mistakes or {})
        self._draws = None if draws is None else _checks.whole(draws, "draws", 100)
        if not self._cases or not all(isinstance(c, tuple) for c in self._cases):
            raise TypeError(
                "cases must be a list of tuples of arguments, such as [(1,), (5,)]"
            )

    def check(self, function: Function) -> None:
        """Say whether the function is right, and give a hint if one fits.

        A wrong or unfinished function raises no error, so the next cells still run.
        An error inside a finished function is raised as usual.
        """
        if not callable(function):
            raise TypeError(
                f"check needs the function itself, with no brackets; got {function!r}"
            )
        try:
            outcome, message = self._judge(function)
        except _NoResultError as error:
            outcome, message = "wrong", f"Not yet. {error}"
        except Exception:
            if not _has_blank(function):
                _outcomes.append("wrong")
                raise
            outcome = "blank"
        if outcome != "right" and _has_blank(function):
            outcome = "blank"
            message = "Not done yet. Put your code in place of each ... and run again."
        _outcomes.append(outcome)
        print(message)

    def _judge(self, function: Function) -> tuple[str, str]:
        found = self._results(function, seed=1)
        right = self._results(self._solution, seed=2)
        for number, (hers, ours) in enumerate(zip(found, right, strict=True)):
            if not self._agree(hers, ours):
                call = self._call(function, self._cases[number])
                lines = [f"Not yet. {call} {self._difference(hers, ours)}"]
                if hint := self._hint(found, number):
                    lines.append(f"Hint: {hint}")
                return "wrong", "\n".join(lines)
        return "right", "Right. Your function passes every test."

    def _hint(self, found: list[Floats], failed: int) -> str | None:
        """The hint of the mistake whose results are most like hers.

        They must match in the case that failed, and in more than half of all the
        cases. They need not match in every one, since she may have made two mistakes.
        """
        best, most = None, len(found) // 2
        for hint, mistake in self._mistakes.items():
            matches = list(map(self._agree, found, self._results(mistake, seed=2)))
            if matches[failed] and sum(matches) > most:
                best, most = hint, sum(matches)
        return best

    def _results(self, function: Function, seed: int) -> list[Floats]:
        """An array for each case, with a row for each call."""
        rng = _CountingGenerator(np.random.PCG64(seed)) if self._draws else None
        results = []
        for case in self._cases:
            call = self._call(function, case)
            try:
                values = [
                    _call_once(function, case, rng) for _ in range(self._draws or 1)
                ]
            except _EndlessError:
                raise _NoResultError(
                    f"{call} had not ended after {_MOST_USES:,} random draws. "
                    "Can its loop ever stop?"
                ) from None
            except Exception as error:
                error.add_note(f"This happened in the test {call}.")
                raise
            results.append(_numbers(values, call))
        return results

    def _agree(self, hers: Floats, ours: Floats) -> bool:
        if hers.shape != ours.shape:
            return False
        if not self._draws:
            return np.allclose(hers, ours, rtol=1e-6, atol=1e-12, equal_nan=True)
        return _same_mean(hers, ours) and _same_mean(hers**2, ours**2)

    def _difference(self, hers: Floats, ours: Floats) -> str:
        if hers.shape != ours.shape:
            return f"gives {_amount(hers[0])}, and should give {_amount(ours[0])}."
        if not self._draws:
            return f"gives {_text(hers[0])}, and should give {_text(ours[0])}."
        name, statistic = (
            ("spread", np.std) if _same_mean(hers, ours) else ("mean", np.mean)
        )
        found, right = (_text(statistic(rows, axis=0), 3) for rows in (hers, ours))
        return f"has a {name} of {found}, where a right simulation had {right}."

    def _call(self, function: Function, case: tuple[Any, ...]) -> str:
        """The call as she might type it, such as "wait(4, 5)"."""
        arguments = [_text(argument) for argument in case]
        if self._draws:
            arguments.append("rng")
        return f"{_text(function)}({', '.join(arguments)})"


class _NoResultError(Exception):
    """The reader's function gave nothing that can be compared."""


class _CountingGenerator(np.random.Generator):
    """Counts its uses, so that a simulation that would never end can be stopped."""

    uses = 0

    def __getattribute__(self, name: str) -> Any:
        if name != "uses":
            self.uses += 1
            if self.uses > _MOST_USES:
                raise _EndlessError
        return super().__getattribute__(name)


class _EndlessError(Exception):
    """One call of the reader's function has drawn too many random numbers."""


def _call_once(function: Function, case: tuple[Any, ...], rng: Any) -> Any:
    # Her function may change an array that it is given.
    arguments = copy.deepcopy(case)
    if rng is None:
        return function(*arguments)
    rng.uses = 0
    return function(*arguments, rng)


def _numbers(values: list[Any], call: str) -> Floats:
    if any(value is None for value in values):
        raise _NoResultError(f"{call} gives nothing. Is a `return` missing?")
    try:
        array = np.array(values)
    except ValueError:
        raise _NoResultError(f"{call} gives lists of different lengths.") from None
    if array.dtype.kind not in "US":  # NumPy would read the text "3" as a number.
        try:
            return array.astype(complex if array.dtype.kind == "c" else float)
        except (TypeError, ValueError):
            pass
    raise _NoResultError(f"{call} gives {values[0]!r}, and should give numbers.")


def _same_mean(one: Floats, other: Floats) -> bool:
    error = np.sqrt((one.var(axis=0) + other.var(axis=0)) / len(one))
    gap = abs(one.mean(axis=0) - other.mean(axis=0))
    return bool(np.all(gap <= _ERRORS * error + 1e-9))


def _has_blank(function: Function) -> bool:
    """Does the function's code still use ``...`` as a value?"""

    def inside(constant: object) -> bool:
        if isinstance(constant, CodeType):
            return any(map(inside, constant.co_consts))
        if isinstance(constant, tuple):  # as in `return ..., ...`
            return any(map(inside, constant))
        return constant is Ellipsis

    return inside(getattr(function, "__code__", None))


def _amount(value: Floats) -> str:
    if value.ndim == 0:
        return "one number"
    if value.ndim == 1:
        return f"a list of length {len(value)}"
    return f"an array of shape {value.shape}"


def _text(value: Any, digits: int = 7) -> str:
    """A value in a few characters. A long list loses its middle."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        items = [_text(item, digits) for item in value]
        if len(items) > 12:
            items[6:-3] = ["…"]
        return f"[{', '.join(items)}]"
    if isinstance(value, complex) and value.imag == 0:
        value = value.real
    if isinstance(value, float | complex):
        return f"{value + 0:.{digits}g}"
    if callable(value):
        return getattr(value, "__name__", "f").replace("<lambda>", "f")
    return repr(value)
