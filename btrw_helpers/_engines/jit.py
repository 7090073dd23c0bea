"""What the compiled kernels share: how they are compiled, and their memory."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .._checks import Floats

F = TypeVar("F", bound=Callable[..., Any])

# NUMBA_DISABLE_JIT=1 leaves the kernels to the interpreter, which is about this many
# times slower. Estimates must then grow, and each call must do less.
SLOWDOWN = 1000 if numba.config.DISABLE_JIT else 1


def kernel(**options: Any) -> Callable[[F], F]:
    """``numba.njit`` with a cache on disk, and without the interpreter's lock."""

    def decorate(function: F) -> F:
        try:
            return cast(F, numba.njit(cache=True, nogil=True, **options)(function))
        except RuntimeError:  # numba found nowhere to write
            return cast(F, numba.njit(nogil=True, **options)(function))

    return decorate


def aligned_zeros(rows: int, columns: int) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two of them."""
    room = np.zeros(rows * columns + 8)
    return room[-room.ctypes.data % 64 // 8 :][: rows * columns].reshape(rows, columns)
