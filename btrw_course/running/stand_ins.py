"""In the tests' process: stand-ins for the student's functions and objects."""

import copy
import inspect
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .queries import view

# These built-in functions and operators are always applied in the student's process.
_BUILTINS = (
    len,
    iter,
    next,
    bool,
    int,
    float,
    complex,
    str,
    repr,
    hash,
    abs,
    round,
    dir,
)
_OPERATORS = ("getitem", "setitem", "delitem", "neg", "pos", "invert", "index")
_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge", "contains")
_ARITHMETIC = "add sub mul truediv floordiv mod pow matmul and or xor"


class StandIn:
    """A proxy: what is done to it is done to the original, in the student's process.

    Comparisons and arithmetic with a test's own values are the exception. They happen
    here, on a plain copy, since the student's ``==`` could simply agree with anything.
    But where the question asks for a class, the test is meant to try its operators: an
    object built from that class has ``_own_operators`` set.
    """

    def __init__(self, call: Callable[..., Any], key: int, kind: type) -> None:
        vars(self).update(_call=call, _key=key, _kind=kind, _own_operators=False)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """For ``isinstance``: the nearest class of the original that is known here."""
        return self._kind

    def __call__(self, /, *arguments: Any, **options: Any) -> Any:
        value = self._call(self, *arguments, **options)
        return self._derive(value) if issubclass(self._kind, type) else value

    def __getattr__(self, name: str) -> Any:
        if name.startswith(("__array", "_ipython", "_repr")):
            raise AttributeError(name)
        return self._call(getattr, self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        self._call(setattr, self, name, value)

    def __instancecheck__(self, other: Any) -> bool:
        return type(other) is StandIn and bool(self._call(isinstance, other, self))

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return self._call(np.asarray, self, dtype)

    def __enter__(self) -> Any:
        return self.__getattr__("__enter__")()

    def __exit__(self, kind: Any, error: Any, _: Any) -> None:
        self.__getattr__("__exit__")(kind, error, None)

    def _derive(self, value: Any) -> Any:
        """Pass ``_own_operators`` on to a result."""
        if self._own_operators and type(value) is StandIn:
            vars(value)["_own_operators"] = True
        return value

    def _operate(self, operation: Any, other: Any, is_right: bool) -> Any:
        """Apply a binary operator. ``is_right`` if this is its right operand."""

        def operands(own: Any) -> tuple[Any, Any]:
            return (other, own) if is_right else (own, other)

        if self._own_operators or type(other) is StandIn:
            return self._derive(self._call(operation, *operands(self)))
        if self._kind.__module__ == "__main__" and self._kind.__dictoffset__:
            plain: Any = object.__new__(self._kind)  # The class is the lecturer's.
            vars(plain).update(self._call(vars, self))
        elif type(plain := self._call(view, self)) is StandIn:
            if operation is not operator.contains:
                return NotImplemented
            plain = iter(self)
        return operation(*operands(plain))


def _forward(function: Any) -> Callable[..., Any]:
    """A method that applies a function to the original, in the student's process."""
    return lambda self, *arguments: self._call(function, self, *arguments)


def _binary(name: str, *, is_right: bool = False) -> Callable[..., Any]:
    """The method for an operator such as "add". It is __radd__ if ``is_right``."""
    operation = getattr(operator, f"__{name}__")
    return lambda self, other: self._operate(operation, other, is_right)


_METHODS = {
    **{f.__name__: _forward(f) for f in (*_BUILTINS, format, copy.copy)},
    **{name: _forward(getattr(operator, name)) for name in _OPERATORS},
    **{name: _binary(name) for name in (*_COMPARISONS, *_ARITHMETIC.split())},
    **{f"r{name}": _binary(name, is_right=True) for name in _ARITHMETIC.split()},
    "deepcopy": lambda self, _: self._derive(self._call(copy.deepcopy, self)),
    "signature": property(_forward(inspect.signature)),
    "doc": property(lambda self: self.__getattr__("__doc__")),
}
for _name, _method in _METHODS.items():
    setattr(StandIn, f"__{_name}__", _method)
