"""Print benchmarks as Markdown tables: ``python -m benchmarks [SECTION ...]``."""

import argparse
import os
from collections.abc import Callable, Sequence

from . import engines, lab
from .measure import hardware


def _notebooks() -> str:
    from . import notebooks  # These two need the extras; the engines do not.

    return notebooks.report()


def _classroom() -> str:
    from . import classroom

    return classroom.report()


SECTIONS: dict[str, Callable[[], str]] = {
    **engines.SECTIONS,
    "lab": lab.report,
    "notebooks": _notebooks,
    "classroom": _classroom,
}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument(
        "sections",
        nargs="*",
        metavar="SECTION",
        help=f"any of {', '.join(SECTIONS)}; by default, all but the last two",
    )
    names = parser.parse_args(arguments).sections or list(SECTIONS)[:-2]
    for name in names:
        if name not in SECTIONS:
            parser.error(f"no section {name!r}: choose from {', '.join(SECTIONS)}")
    os.environ["BTRW_PROGRESS"] = "0"
    print(hardware(), flush=True)
    for name in names:
        print(f"\n### {name}\n\n{SECTIONS[name]().strip()}", flush=True)


if __name__ == "__main__":
    main()
