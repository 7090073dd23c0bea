"""A version as Markdown, and Markdown as HTML."""

import re
from collections.abc import Callable
from functools import lru_cache
from html import escape
from typing import TypeAlias

from .numbers import dec, equals
from .problem import MARK, Part, Version

Typeset: TypeAlias = Callable[[str, bool], str]

PRECISION = "Give each answer exactly, or to three significant figures."
# Code and an escaped dollar, which stay as they are; a display; a formula in the line.
_MATHS = re.compile(
    r"`[^`\n]*`|\\\$|\$\$(.+?)\$\$|\$(?!\s)((?:[^$\n]|\n(?!\n))+?)(?<!\s)\$", re.DOTALL
)


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'s' * (number != 1)}"


def lettered(version: Version) -> list[tuple[str, Part]]:
    """Each part, with the letter to put before it if there are several."""
    several = len(version.parts) > 1
    return [
        (f"**({chr(ord('a') + index)})** " * several, part)
        for index, part in enumerate(version.parts)
    ]


def asked(letter: str, part: Part) -> str:
    marks = f" **[{counted(part.marks, 'mark')}]**" if letter else ""
    return f"{letter}{part.question}{marks}"


def solved(part: Part) -> str:
    """The solution, with its marks picked out."""
    text = MARK.sub(lambda m: f"**{m[0]}**" if m[1] else m[0], part.solution)
    # A mark that began a line would seem to belong to the next step.
    return text.replace(" **[", "\N{NO-BREAK SPACE}**[")


def answered(part: Part) -> str:
    """The answer on its own, as a formula."""
    return equals(part.values[0]).replace("$= ", "$", 1)


def slips(part: Part) -> str:
    """The usual wrong answers, as a list."""
    return "\n".join(f"- ${dec(value)}$: {hint}" for value, hint in part.wrong)


def for_mathjax(tex: str, display: bool) -> str:
    return escape(rf"\[{tex}\]" if display else rf"\({tex}\)", quote=False)


@lru_cache(maxsize=4096)
def as_html(markdown: str, typeset: Typeset) -> str:
    """HTML, with each formula as ``typeset`` writes it."""
    import mistune  # Here, so that adding practice to a notebook needs no library.

    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not (tex := found[1] or found[2]):
            return found[0]
        formulas.append(typeset(" ".join(tex.split()), bool(found[1])))
        return f"\ue000{len(formulas) - 1}\ue001"

    html = str(mistune.html(_MATHS.sub(set_aside, markdown)))
    unbroken = r'<span class="btrw-unbroken">\g<0></span>'
    html = re.sub("\ue000\\d+\ue001[.,;:?]", unbroken, html)
    return re.sub("\ue000(\\d+)\ue001", lambda found: formulas[int(found[1])], html)
