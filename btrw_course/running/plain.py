"""Send the student's results to the tests as JSON. A pickle could run code there."""

import io
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

# For each type, a function that takes a value apart, and one that rebuilds it.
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
    """A value as data that JSON can hold.

    An object that the test passed in is sent back as its number, which ``lent`` has by
    id. Objects that cannot be copied as plain data are passed to ``keep``.
    """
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
    """Undo `encode`. ``stand_in`` makes a proxy for an object that was kept."""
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
