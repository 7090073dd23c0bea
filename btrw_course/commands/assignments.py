"""``btrw release``."""

import argparse
from pathlib import Path

from . import SOURCE, Commands


def _release(arguments: argparse.Namespace) -> str:
    from ..handing_out.release import release

    return release(arguments.out, arguments.source, force=arguments.force)


def add_to(commands: Commands) -> None:
    """Declare the command."""
    about = "write a folder for the class: chapters and handouts, without solutions"
    release = commands.add_parser("release", help=about, description=about)
    release.set_defaults(run=_release)
    add = release.add_argument
    add("out", metavar="OUT", type=Path, help="the folder to write")
    add("--source", metavar="PATH", type=Path, help=SOURCE)
    add("--force", action="store_true", help="overwrite files in OUT that differ")
