"""A module for each family of ``btrw``'s commands, and the arguments that they share.

Each has ``add_to``, which declares its commands. A command is a function that takes the
arguments and returns what to print. It imports what it needs when it runs, so that
``btrw --help`` is quick and needs no extra.
"""

import argparse
import math
from collections.abc import Callable
from typing import TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

SOURCE = "a clone of the book (default: the one that you are in, or that was installed)"


def positive(kind: type[float] | type[int]) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if 0 < kind(text) < math.inf:
                return kind(text)
        except ValueError:
            pass
        wanted = "whole number" if kind is int else "number"
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive {wanted}")

    return parse
