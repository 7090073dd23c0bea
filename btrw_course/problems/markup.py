"""A version as Markdown."""

import re

from .numbers import dec, equals
from .problem import Part, Version
from .texts import with_marks

PRECISION = "Give each answer exactly, or to three significant figures."


def counted(number: int, thing: str) -> str:
    return f"1 {thing}" if number == 1 else f"{number} {thing}s"


def lettered(version: Version) -> list[tuple[str, Part]]:
    """Each part, with the letter to put before it if there are several."""
    several = len(version.parts) > 1
    return [
        (f"**({chr(ord('a') + index)})** " if several else "", part)
        for index, part in enumerate(version.parts)
    ]


def asked(letter: str, part: Part) -> str:
    marks = f" **[{counted(part.marks, 'mark')}]**" if letter else ""
    return f"{letter}{part.question}{marks}"


def solved(part: Part) -> str:
    """The solution, with its marks picked out."""
    text = with_marks(part.solution, lambda mark: f"**[{mark}]**")
    # A mark that began a line would seem to belong to the next step.
    return text.replace(" **[", "\N{NO-BREAK SPACE}**[")


def answered(part: Part) -> str:
    """The answer on its own, as a formula."""
    return equals(part.values[0]).replace("$= ", "$", 1)


def slips(part: Part) -> str:
    """The usual wrong answers, as a list."""
    return "\n".join(f"- ${dec(value)}$: {literal(hint)}" for value, hint in part.wrong)


def literal(text: str) -> str:
    """Markdown that shows this text as it is.

    >>> literal("2 * [x]")
    '2 &#42; &#91;x&#93;'
    """
    return re.sub(r"[\\`*_$<>\[\]#&~]", lambda sign: f"&#{ord(sign[0])};", text)
