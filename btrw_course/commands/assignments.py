"""``btrw check``, ``btrw renew`` and ``btrw release``."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from . import SOURCE, Commands, positive


def _say(text: str) -> None:
    """Print at once, since the next assignment takes a while."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="replace").decode(encoding), flush=True)


def _faulty(sources: Iterable[Path], arguments: argparse.Namespace) -> list[str]:
    """Check each assignment aloud, and return the names of those with a fault."""
    from ..authoring.checking import check
    from ..running.results import Limits

    limits, faulty = Limits(arguments.timeout, arguments.memory), []
    for source in sources:
        sound, report = check(source, limits, again=getattr(arguments, "again", False))
        _say(report)
        faulty += [] if sound else [source.stem]
    return faulty


def _check(arguments: argparse.Namespace) -> str:
    from ..handing_out.course import choose
    from ..handing_out.rule import half_changed

    sources = choose(arguments.source, arguments.names)
    if faulty := _faulty(sources.values(), arguments):
        raise ValueError(
            f"found faults in {', '.join(faulty)}. If you changed the model on "
            f"purpose, run btrw renew {' '.join(faulty)}"
        )
    for name, source in sources.items():
        if fault := half_changed(source):
            raise ValueError(f"in {name}, {fault}")
    return "No faults."


def _renew(arguments: argparse.Namespace) -> str:
    from ..authoring.renewing import renew
    from ..handing_out.course import choose, find_checkout
    from ..handing_out.offering import offer
    from ..handing_out.rule import half_changed

    sources = choose(arguments.source, arguments.names)
    stuck, write = [], not arguments.dry_run
    for name, source in sources.items():
        try:
            if (
                write
                and not arguments.text_is_right
                and (fault := half_changed(source))
            ):
                raise ValueError(fault)
            changes = renew(source, arguments.timeout, write=write)
        except ValueError as error:
            _say(f"{name} is left as it was: {error}")
            stuck.append(name)
            continue
        if changes:
            _say("\n  ".join([f"{name}:", *changes]))
        else:
            _say(f"{name}: no value changed")
    renewed = [name for name in sources if name not in stuck]
    if write:
        stuck += _faulty([sources[name] for name in renewed], arguments)
        try:
            checkout = find_checkout(arguments.source)
        except ValueError:
            pass  # The assignments are kept apart from any book.
        else:
            for line in offer(checkout, [n for n in renewed if n not in stuck]):
                _say(line)
    if stuck:
        raise ValueError(f"mend {', '.join(stuck)}, and run btrw renew again")
    if not write:
        return "Nothing was written."
    return "Done. If a source is open in an editor, reload it before you save."


def _release(arguments: argparse.Namespace) -> str:
    from ..handing_out.release import release

    def check(sources: list[Path]) -> None:
        if not arguments.unchecked and (faulty := _faulty(sources, arguments)):
            raise ValueError(
                f"nothing was written, for the faults in {', '.join(faulty)}. Mend "
                "them (btrw renew renews expected values), or insist with --unchecked"
            )

    out, source, names = arguments.out, arguments.source, arguments.names
    return release(out, source, names, force=arguments.force, check=check)


def add_to(commands: Commands) -> None:
    """Declare the commands."""
    parsers = []
    for name, run, about in (
        ("check", _check, "see that the model gets full marks, and the handout none"),
        ("renew", _renew, "renew the tests' expected values from the model solution"),
        (
            "release",
            _release,
            "write a folder for the class: chapters and handouts, without solutions",
        ),
    ):
        parsers.append(commands.add_parser(name, help=about, description=about))
        parsers[-1].set_defaults(run=run)
    check, renew, release = (parser.add_argument for parser in parsers)
    release("out", metavar="OUT", type=Path, help="the folder to write")
    for add in (check, renew, release):
        add("names", metavar="NAME", nargs="*", help="assignments (default: all)")
    check("--again", action="store_true", help="run even what is unchanged")
    renew("--dry-run", action="store_true", help="only show what would change")
    renew(
        "--text-is-right",
        action="store_true",
        help="accept a change to the rule's code that needs none to its statement",
    )
    release(
        "--force",
        action="store_true",
        help="overwrite a handout that the class has, or a file that was edited in OUT",
    )
    release("--unchecked", action="store_true", help="release without btrw check")
    for add in (check, renew, release):
        add("--source", metavar="PATH", type=Path, help=SOURCE)
        for flag, unit, default, meaning in (
            ("--timeout", "SECONDS", 30.0, "time limit for each cell"),
            ("--memory", "MB", 2000.0, "memory limit"),
        ):
            text = f"{meaning}, as in btrw grade (default: {default:g})"
            add(flag, metavar=unit, type=positive(float), default=default, help=text)
