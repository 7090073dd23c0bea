"""``btrw copy``."""

import argparse
import shlex
from pathlib import Path

from . import Commands


def _copy(arguments: argparse.Namespace) -> str:
    from ..copying import copy_book, toolchain_advice

    copy_book(arguments.folder)
    folder = str(arguments.folder)
    # Double quotes are the kind that Windows understands too.
    quoted = folder if shlex.quote(folder) == folder else f'"{folder}"'
    lines = [
        f"Copied the book to {folder}.",
        f"To build the site:     jupyter-book build {quoted}",
        f"To open the notebooks: jupyter lab {quoted}",
        toolchain_advice(),
    ]
    return "\n".join(filter(None, lines))


def add_to(commands: Commands) -> None:
    """Declare the command."""
    about = "write out the book's sources, to build or to open in JupyterLab"
    copy = commands.add_parser("copy", help=about, description=about)
    copy.set_defaults(run=_copy)
    copy.add_argument("folder", metavar="DIR", type=Path, help="a new or empty folder")
