"""The ``btrw`` command: run one of ``commands``, and report a fault in one line."""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from btrw_helpers import __version__

from .commands import assignments, copy, grade, problems

__all__ = ["main"]

_INSTALL = (
    'run pip install ".[classroom]" in a clone of the book, or add the same extra '
    "to the wheel or git address that you installed"
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with the given arguments, and return its exit status."""
    arguments = _parse(argv)
    try:
        message = arguments.run(arguments)
    except ModuleNotFoundError as error:
        return _fail(f"{arguments.command} needs {error.name}: {_INSTALL}")
    except (ValueError, OSError) as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        _fail("interrupted; run the same command again to carry on")
        return 130
    encoding = sys.stdout.encoding or "utf-8"
    print(message.encode(encoding, errors="replace").decode(encoding))
    return 0


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    arguments, rest = parser.parse_known_args(argv)
    # argparse leaves over a name that follows a flag: btrw release OUT --force NAME.
    if "names" in arguments and not any(word.startswith("-") for word in rest):
        arguments.names = [*arguments.names, *rest]
        return arguments
    return parser.parse_args(argv)


def _fail(message: str) -> int:
    print("btrw:", " ".join(message.splitlines()), file=sys.stderr)
    return 1


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = _Parser(
        prog="btrw", description="Teach from the book, or copy it out."
    )
    parser.add_argument("--version", action="version", version=f"btrw {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for module in (assignments, grade, problems, copy):
        module.add_to(commands)
    return parser
