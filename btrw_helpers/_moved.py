"""Let old pickles open. A pickle names the module that held its class at the time."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

# Each module that a release's pickles may name, and where its names are now.
_MOVED = {
    "_records": ["kolmogorov"],
    "_engines.moments": ["kolmogorov"],
    "_laws": ["_engines.limits.shapes", "limits"],
    "_engines.laws.shapes": ["_engines.limits.shapes"],
    "_engines.laws.distribution": ["limits"],
    "_controls": ["explorer.controls"],
    "explorer._controls": ["explorer.controls"],
}


def _find(old: str, name: str) -> Any:
    # Tools that inspect every module ask for __file__, and must not load SciPy.
    for place in [] if name.startswith("__") else _MOVED[old]:
        module = import_module(f"{__package__}.{place}")
        if hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(f"module '{__package__}.{old}' has no attribute {name!r}")


def register() -> None:
    """Make each old module importable. It loads nothing until a name is asked for."""
    for old in _MOVED:
        alias = ModuleType(f"{__package__}.{old}")
        vars(alias)["__getattr__"] = partial(_find, old)
        sys.modules[alias.__name__] = alias
