"""What a call may change besides its result: its arguments, and the global seeds."""

import dis
from collections import deque
from functools import lru_cache
from random import Random, getstate, setstate
from types import FunctionType
from typing import Any

# By name, since a notebook may assign to ``np.random`` or ``np.array``.
from numpy import array, frombuffer, ndarray
from numpy.random import BitGenerator, RandomState
from numpy.random import get_state as get_numpy_state
from numpy.random import set_state as set_numpy_state


def is_changeable(value: Any) -> bool:
    """Could a call change this argument, in a way that ``state`` would show?"""
    if isinstance(value, FunctionType):
        return value.__module__ == "__main__"
    kinds = list | deque | dict | set | ndarray | BitGenerator
    return isinstance(value, kinds | RandomState | Random) or (
        type(value).__module__ == "__main__" and hasattr(value, "__dict__")
    )


def state(value: Any) -> Any:
    """A copy of whatever a call could change in a value."""
    match value:
        case list() | deque() | set():
            return list(value)
        case ndarray():
            return array(value)
        case BitGenerator():
            return value.state
        case RandomState():
            return value.get_state(legacy=False)
        case Random():
            return value.getstate()
        case FunctionType():
            return {
                name: cell.cell_contents if cell else value.__globals__.get(name)
                for name, cell in _counters(value).items()
            }
    return dict(value if isinstance(value, dict) else vars(value))


def set_state(value: Any, new: Any) -> None:
    """Change a value in place, to the `state` of its copy in the other process."""
    match value:
        case list() | deque():
            value.clear()
            value.extend(new)
        case ndarray():
            if value.shape != new.shape and value.size == new.size:
                value.resize(new.shape, refcheck=False)  # As after `x.shape = (-1, 1)`.
            value[...] = new
        case BitGenerator():
            value.state = new
        case RandomState():
            value.set_state(new)
        case Random():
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


def random_states() -> tuple[Any, ...]:
    """The states of the generators behind ``random`` and ``np.random``."""
    name, key, *rest = get_numpy_state()  # noqa: NPY002
    version, words, gauss = getstate()
    # As bytes, since they travel with every call.
    python = version, array(words, "uint32").tobytes(), gauss
    return python, name, array(key).tobytes(), *rest


def set_random_states(states: tuple[Any, ...]) -> None:
    (version, words, gauss), name, key, *rest = states
    setstate((version, tuple(frombuffer(words, "uint32").tolist()), gauss))
    set_numpy_state((name, frombuffer(key, "uint32").tolist(), *rest))  # noqa: NPY002
