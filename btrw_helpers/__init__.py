"""Serva's bold/timorous random walk: one module for each chapter of the book."""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from . import _moved
from .model import Walker

_moved.register()

__version__ = "1.3.0"

__all__ = [
    "Walker",
    "asymptotics",
    "brownian",
    "journeys",
    "kolmogorov",
    "limits",
    "martingales",
    "report",
    "simulation",
    "tasks",
    "tracks",
    "transforms",
]


def __getattr__(name: str) -> _ModuleType:
    # Loading numba and scipy takes a second, so each module waits until it is used.
    if name in __all__:
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    # Without this, Tab would offer only the modules that are already loaded.
    return sorted({*globals(), *__all__})
