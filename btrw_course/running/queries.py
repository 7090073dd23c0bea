"""What the tests call in the student's process, besides the student's own functions."""

import os
import sys
from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

_VIEWS: list[Any] = [(kind, kind) for kind in (tuple, str, int, float)]
_VIEWS += [(Mapping, dict), (Set, set), (Sequence, list)]


def variables(names: Any) -> dict[str, Any]:
    """The values of those of these names that the notebook has defined."""
    own = vars(sys.modules["__main__"])
    return {name: own[name] for name in names if name in own}


def listing() -> list[str]:
    """The names of the files in the notebook's folder."""
    return [path.name for path in Path().glob("*.*")]


def read(path: str) -> bytes | None:
    return Path(path).read_bytes() if os.path.isfile(path) else None


def view(value: Any) -> Any:
    """The plain value that is most like an object, or else the object."""
    for family, form in _VIEWS:
        if isinstance(value, family):
            return form(value)
    if hasattr(value, "__array__"):
        return np.asarray(value)
    with suppress(TypeError):
        return float(value)
    return value
