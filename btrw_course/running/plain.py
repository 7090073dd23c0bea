"""Values as JSON, which can hold no code, and the changes that a call makes to them."""

import dis
import io
import random
from collections import deque
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from types import FunctionType
from typing import Any

import numpy as np

# For each type, its parts; and from the parts, the value.
_FORMS: dict[type, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    **{kind: (list, kind) for kind in (tuple, set, frozenset)},
    dict: (lambda d: [list(d), list(d.values())], lambda p: dict(zip(*p, strict=True))),
    int: (hex, lambda text: int(text, 16)),
    bytes: (bytes.hex, bytes.fromhex),
    complex: (str, complex),
    Decimal: (str, Decimal),
    Fraction: (Fraction.as_integer_ratio, lambda pair: Fraction(*pair)),
}
_BUILDERS = {kind.__name__: build for kind, (_, build) in _FORMS.items()} | {
    "array": lambda data: np.load(io.BytesIO(data), allow_pickle=False),
    "objects": lambda p: np.fromiter(p[0], object).reshape(p[1]),
}


def encode(value: Any, lent: dict[int, int], keep: Callable[[Any], Any]) -> Any:
    """``lent`` numbers the test's own objects, by id. ``keep`` takes the unplain."""
    kind = type(value)
    if (
        value is None
        or kind in (bool, float, str)
        or (kind is int and abs(value) < 1e99)
    ):
        return value
    if isinstance(value, np.number | np.bool_):
        return {"number": [value.dtype.str, value.tobytes().hex()]}
    if id(value) in lent:
        return {"lent": lent[id(value)]}
    if kind is list:
        return [encode(item, lent, keep) for item in value]
    if kind is np.ndarray and value.dtype.hasobject:
        return {"objects": encode([list(value.flat), value.shape], lent, keep)}
    if kind is np.ndarray:
        np.save(stream := io.BytesIO(), value, allow_pickle=False)
        return {"array": encode(stream.getvalue(), lent, keep)}
    if kind in _FORMS:
        return {kind.__name__: encode(_FORMS[kind][0](value), lent, keep)}
    return str(value) if kind is np.str_ else {"kept": keep(value)}


def decode(data: Any, lent: list[Any], stand_in: Callable[..., Any]) -> Any:
    if isinstance(data, list):
        return [decode(item, lent, stand_in) for item in data]
    if not isinstance(data, dict):
        return data
    ((kind, parts),) = data.items()
    if kind == "number":
        return np.frombuffer(bytes.fromhex(parts[1]), parts[0])[0]
    if kind in ("lent", "kept"):
        return lent[parts] if kind == "lent" else stand_in(*parts)
    return _BUILDERS[kind](decode(parts, lent, stand_in))


def is_changeable(value: Any) -> bool:
    """Could a call change this argument, in a way that ``state`` would show?"""
    if isinstance(value, FunctionType):
        return value.__module__ == "__main__"
    kinds = list | deque | dict | set | np.ndarray | np.random.BitGenerator
    return isinstance(value, kinds | np.random.RandomState | random.Random) or (
        type(value).__module__ == "__main__" and hasattr(value, "__dict__")
    )


def state(value: Any) -> Any:
    match value:
        case list() | deque() | set():
            return list(value)
        case np.ndarray():
            return np.array(value)
        case np.random.BitGenerator():
            return value.state
        case np.random.RandomState():
            return value.get_state(legacy=False)
        case random.Random():
            return value.getstate()
        case FunctionType():
            return {
                name: cell.cell_contents if cell else value.__globals__.get(name)
                for name, cell in _counters(value).items()
            }
    return dict(value if isinstance(value, dict) else vars(value))


def set_state(value: Any, new: Any) -> None:
    match value:
        case list() | deque():
            value.clear()
            value.extend(new)
        case np.ndarray():
            value[...] = new
        case np.random.BitGenerator():
            value.state = new
        case np.random.RandomState():
            value.set_state(new)
        case random.Random():
            value.setstate(new)
        case FunctionType():
            for name, cell in _counters(value).items():
                if cell:
                    cell.cell_contents = new[name]
                else:
                    value.__globals__[name] = new[name]
        case _:
            content = value if isinstance(value, dict | set) else vars(value)
            content.clear()
            content.update(new)


@lru_cache
def _counters(function: FunctionType) -> dict[str, Any]:
    """The outer variables that a function assigns to, each with its cell, if any."""
    cells = dict(
        zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    )
    return {
        step.argval: cells.get(step.argval)
        for step in dis.get_instructions(function)
        if step.opname == "STORE_GLOBAL"
        or (step.opname == "STORE_DEREF" and step.argval in cells)
    }


def chance() -> tuple[Any, ...]:
    """The states of the generators behind ``random`` and ``np.random``."""
    name, key, *rest = np.random.get_state()  # noqa: NPY002
    return random.getstate(), name, np.asarray(key).tobytes(), *rest


def set_chance(states: tuple[Any, ...]) -> None:
    python, name, key, *rest = states
    random.setstate(python)
    np.random.set_state((name, np.frombuffer(key, np.uint32).tolist(), *rest))  # noqa: NPY002
