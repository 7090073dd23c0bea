"""Print a table, or hold a measurement against a theory.

These keep column widths and rounding out of a cell, so that what shows is the idea.
"""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Floats
from ._numbers import raised

__all__ = ["compare", "mean", "table"]

# A right theory misses by this many standard errors once in 16 000 tries.
_ERRORS = 4


def table(columns: Mapping[str, Any], digits: int = 4) -> None:
    """Print columns of numbers or words under their headings.

    Parameters
    ----------
    columns
        The entries for each heading. A single value is repeated down its column.
    digits
        Significant digits, for numbers that are not whole.

    Examples
    --------
    >>> table({"t": [100, 1e12], "share": [0.5, 1 / 3]})
       t   share
     100  0.5000
    10¹²  0.3333
    """
    _print({name: _texts(values, digits) for name, values in columns.items()})


def mean(values: ArrayLike) -> tuple[Any, Any]:
    """The mean of independent values, one in each row, and its standard error.

    Examples
    --------
    >>> mean([1, 3])
    (2.0, 1.0)
    """
    array = np.asarray(values)
    array = _checks.reals(array + 0 if array.dtype == bool else values, "values")
    if array.ndim == 0 or len(array) < 2:
        raise ValueError("values must have two rows or more, to give an error")
    error = array.std(axis=0, ddof=1) / math.sqrt(len(array))
    return _checks.plain(array.mean(axis=0)), _checks.plain(error)


def compare(
    theory: ArrayLike,
    measured: ArrayLike,
    error: ArrayLike | None = None,
    *,
    at: Mapping[str, Any] | None = None,
    rtol: ArrayLike = 0,
    atol: ArrayLike = 0,
    rivals: Mapping[str, ArrayLike] | None = None,
    digits: int = 4,
) -> None:
    """Print theory beside measurement, and raise AssertionError unless they agree.

    They agree if they differ by at most ``4 * error + atol + rtol * abs(theory)``,
    or by rounding alone.

    Parameters
    ----------
    theory, measured
        A number each, or one for each row.
    error
        The standard error of the measurement, if it is random. :func:`mean` gives
        ``measured`` and ``error`` together.
    at
        Columns that say what each row is, as for :func:`table`.
    rtol, atol
        Room for what the theory leaves out: relative, and absolute.
    rivals
        Wrong theories, by name. Each must fail the same test in some row, which shows
        that the test can fail.
    digits
        Significant digits.

    Examples
    --------
    >>> compare(2, 2.013, 0.011, rivals={"a mean of 1": 1})
    theory       measured
     2.000  2.013 ± 0.011
    Ruled out: a mean of 1.
    """
    right, found, noise = _rows(
        theory=theory, measured=measured, error=0 if error is None else error
    )
    room = _ERRORS * noise + _checks.reals(atol, "atol", 0)
    share = _checks.reals(rtol, "rtol", 0) + 1e-12

    def misses(claim: Floats) -> Any:
        return abs(found - claim) > room + share * abs(claim)

    columns = {name: _texts(values, digits) for name, values in (at or {}).items()}
    columns["theory"] = [_rounded(value, digits) for value in right]
    if error is None:
        columns["computed"] = [_rounded(value, digits) for value in found]
    else:
        pairs = zip(found, noise, strict=True)
        columns["measured"] = [_with_error(*pair, digits) for pair in pairs]
    _print(columns)
    if (missed := misses(right)).any():
        row = int(missed.argmax())
        raise AssertionError(
            f"row {row + 1} does not agree: {found[row]:.12g} against {right[row]:.12g}"
        )
    for name, claim in (rivals or {}).items():
        if not misses(_rows(measured=found, rival=claim)[1]).any():
            raise AssertionError(f"the test is too weak to rule out {name}")
    if rivals:
        print(f"Ruled out: {'; '.join(rivals)}.")


def _rows(**columns: ArrayLike) -> tuple[Floats, ...]:
    arrays = [np.atleast_1d(_checks.reals(v, name)) for name, v in columns.items()]
    sizes = {array.shape for array in arrays} - {(1,)}
    if len(sizes) > 1 or any(len(size) > 1 or size == (0,) for size in sizes):
        shapes = dict(zip(columns, (array.shape for array in arrays), strict=True))
        raise ValueError(f"give one number, or one for each row; got shapes {shapes}")
    return tuple(np.broadcast_arrays(*arrays))


def _texts(values: Any, digits: int) -> list[str]:
    single = isinstance(values, str) or not np.iterable(values)
    entries = [values] if single else list(values)
    figures = [float(value) for value in entries if isinstance(value, numbers.Real)]
    # Settings such as 0.25 and -1 are short already, and want no trailing zeros.
    short = all(float(f"{value:.2g}") == value for value in figures)
    whole = all(value.is_integer() and abs(value) < 1e9 for value in figures)

    def text(value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return str(value)
        if short or whole:
            return _scientific(f"{float(value) + 0.0:.{5 if short else 9}g}")
        return _rounded(float(value), digits)

    return [text(value) for value in entries]


def _rounded(value: float, digits: int) -> str:
    if value == 0:
        return "0"
    if 10 ** (digits - 1) <= abs(value) < 1e7:
        return _scientific(f"{value:.0f}")
    return _scientific(f"{value:#.{digits}g}")


def _with_error(value: float, error: float, digits: int) -> str:
    if not 1e-7 < error < 1e6:
        return f"{_rounded(value, digits)} ± {_rounded(error, 2)}"
    places = max(0, 1 - math.floor(math.log10(error)))
    return _scientific(f"{round(value, places) + 0.0:.{places}f} ± {error:.{places}f}")


def _scientific(text: str) -> str:
    front, _, power = text.replace("-", "−").partition("e")
    if not power:
        return front.removesuffix(".")
    front = "" if front == "1" else front.removesuffix(".") + "×"
    return f"{front}10{raised(int(power.replace('−', '-')))}"


def _print(columns: Mapping[str, list[str]]) -> None:
    lengths = {name: len(texts) for name, texts in columns.items()}
    if len(set(lengths.values()) - {1}) > 1:
        raise ValueError(f"columns must be equally long, got {lengths}")
    height = max(lengths.values(), default=0)
    padded = []
    for name, texts in columns.items():
        cells = [str(name), *(texts * height if len(texts) == 1 else texts)]
        padded.append([cell.rjust(max(map(len, cells))) for cell in cells])
    for row in zip(*padded, strict=True):
        print("  ".join(row))
