"""Print the table of docs/performance.md: ``python -m benchmarks [SECTION ...]``."""

import argparse
import os
from importlib import import_module

from .measure import hardware

# Each is a module with a function ``rows``.
SECTIONS = [
    "engines",
    "build",
    "lab",
    "cells",
    "notebooks",
    "tracks",
    "classroom",
    "similar",
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    about = f"any of {', '.join(SECTIONS)}; by default, the first two"
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=about)
    names = parser.parse_args().sections or SECTIONS[:2]
    for name in set(names) - set(SECTIONS):
        parser.error(f"no section {name!r}: choose from {', '.join(SECTIONS)}")
    os.environ["BTRW_PROGRESS"] = "0"
    print(f"{hardware()}\n\n| What | Measured | Aim |\n|---|---|---|", flush=True)
    for name in names:
        for row in import_module(f"{__package__}.{name}").rows():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
