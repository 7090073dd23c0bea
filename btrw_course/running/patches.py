"""Notice a test that changes its own process in order to constrain the student's code.

It may take ``np.cumsum`` away, or turn warnings into errors. In another process the
student's code would feel none of that, and the test would pass everybody.
"""

import operator
import sys
import warnings
from typing import Any

import numpy as np


class Patches:
    """Watches, during one test, the functions of the modules that ``words`` name."""

    def __init__(self, words: set[str]) -> None:
        self.found = False
        self._words, self._loaded = words - {"__main__"}, 0
        self._first_seen: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {}
        self._filters, self._errors = warnings.filters, np.geterr()
        self.look()

    def look(self) -> None:
        """Call this at each call of the student's code, and when the test is over.

        A module that the patch itself loads is first seen patched, and then restored.
        """
        if len(sys.modules) != self._loaded:
            self._loaded = len(sys.modules)
            for name in sys.modules.keys() - self._first_seen.keys():
                if name.rpartition(".")[2] in self._words:
                    names = getattr(sys.modules[name], "__dict__", {})
                    self._first_seen[name] = names, dict(names)
        self.found |= (
            warnings.filters is not self._filters
            or np.geterr() != self._errors
            or any(
                names.get(key) is not old
                and (callable(old) or callable(names.get(key)))
                for names, first in self._first_seen.values()
                if not _is_untouched(names, first)
                for key, old in first.items()
                if key[0] != "_"
            )
        )


def _is_untouched(names: dict[str, Any], first: dict[str, Any]) -> bool:
    """A quick check for the usual case, since `Patches.look` runs at every call."""
    is_same = map(operator.is_, names.values(), first.values())
    return len(names) == len(first) and all(is_same)
