"""Turn a caller's arguments into clean values, or name the one that is wrong."""

import math
import numbers
import reprlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
# 64-bit integers if they all fit, and otherwise Python's own
Wholes: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None

LARGEST = 2**62
LATEST = int(1e100)  # a little over 10**100, so that either way of writing it will do


def real(value: Any, name: str) -> float:
    """One finite real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {reprlib.repr(value)}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, got {value}")
    return float(value)


def _numeric(
    values: Any, name: str, wanted: str = "a number or a sequence of numbers"
) -> NDArray[Any]:
    try:
        if isinstance(values, range):
            if len(values) > 10**8:
                raise MemoryError
            values = np.arange(values.start, values.stop, values.step)
        array = np.asarray(values)
        # Fractions, and integers too long for 64 bits, arrive as objects.
        if array.dtype == object and all(
            isinstance(value, numbers.Real) for value in array.flat
        ):
            array = array.astype(float)
    except (MemoryError, OverflowError):
        raise ValueError(f"{name} is too large: {reprlib.repr(values)}") from None
    except ValueError:  # a ragged list
        array = np.array(None)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be {wanted}, got {reprlib.repr(values)}")
    return array


def _require(
    good: Any, array: NDArray[Any], name: str, what: str, advice: str = ""
) -> None:
    if not np.all(good):
        raise ValueError(f"{name} must be {what}, got {array[~good].flat[0]}{advice}")


def reals(values: Any, name: str, minimum: float = -math.inf) -> Floats:
    """Finite real numbers, in the shape they came in."""
    array = _numeric(values, name)
    _require(np.isfinite(array), array, name, "finite")
    _require(array >= minimum, array, name, f"at least {minimum}")
    return array.astype(np.float64, copy=False)


def wholes(values: Any, name: str, minimum: float = 0) -> Integers:
    """Whole numbers, in the shape they came in. 1e6 is whole; 2.5 is not."""
    array = _numeric(values, name)
    if array.dtype.kind == "f":
        array = array.astype(np.float64, copy=False)
        _require(np.isfinite(array), array, name, "a whole number")
        # np.logspace is the usual culprit, and gives 7.999999999999999 for 8.
        advice = "; np.round will round them all" if array.size > 1 else ""
        _require(array == np.floor(array), array, name, "a whole number", advice)
    _require(array >= minimum, array, name, f"at least {minimum}")
    _require((array <= LARGEST) & (array >= -LARGEST), array, name, "within ±2**62")
    return array.astype(np.int64, copy=False)


def whole(value: Any, name: str, minimum: float = 0) -> int:
    """One whole number."""
    array = _numeric(value, name, "a whole number")
    if array.ndim:
        raise TypeError(f"{name} must be one number, got {reprlib.repr(value)}")
    return int(wholes(array, name, minimum))


def times(values: Any, name: str = "times") -> Integers:
    """One time or several, as a new one-dimensional array in the caller's order."""
    return listed(wholes(values, name), name)


def listed(values: Wholes, name: str) -> Wholes:
    """One number or several, as a new one-dimensional array."""
    array = np.array(values, ndmin=1)
    if array.ndim > 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    return array


def long_wholes(values: Any, name: str) -> Wholes:
    """Whole numbers from 0 up, exactly and of any size, in the shape they came in."""
    try:
        array = _numeric(values, name)
    except ValueError:  # too large even for a float, or else too many
        if isinstance(values, range):
            raise
    else:
        # Below 2**53 nothing can have been rounded on the way into the array.
        rounded = array.dtype.kind == "f" and not isinstance(values, np.ndarray)
        if not np.any(array > (2**53 - 1 if rounded else LARGEST)):
            return wholes(array, name)
    exact = np.array(values, dtype=object)
    for index, value in np.ndenumerate(exact):
        large = LARGEST < value < math.inf
        if large and value != int(value):
            raise ValueError(f"{name} must be a whole number, got {value}")
        exact[index] = int(value) if large else whole(value, name)
    return exact if exact.max() > LARGEST else exact.astype(np.int64)


def generator(rng: Any) -> np.random.Generator:
    """The caller's generator, or a new one from a seed."""
    if isinstance(rng, numbers.Real):
        rng = int(rng) if isinstance(rng, int) and rng >= 0 else whole(rng, "rng")
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise TypeError(
            f"rng must be a seed or a numpy.random.Generator, got {reprlib.repr(rng)}"
        ) from None


def plain(values: Any) -> Any:
    """A Python float for one number, so that it prints as one."""
    return values if np.ndim(values) else float(values)
