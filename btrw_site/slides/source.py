"""Read a deck's Markdown. docs/slides.md describes it."""

import re
from dataclasses import dataclass, field
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ..text.plain import formula

_PAUSE = re.compile(r"\. ?\. ?\.")
_REFERENCE = re.compile(r"\{\{\s*(.*?)\s*\}\}")
_NOTES = re.compile(r"Notes(?: \((\d+(?:\.\d+)?) min\))?:\s*(.*)")
_OPTION = re.compile(r"[-*] \[([ xX])\] (.*)")


class DeckError(ValueError):
    """A fault in a deck, and the line that it is on."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


@dataclass
class Block:
    """Some "text", a "reference" to the book, a "vote" or a "pause"."""

    kind: str
    line: int
    lines: list[str]


@dataclass
class Slide:
    """A claim, what is shown under it, and what the lecturer says."""

    title: str
    blocks: list[Block] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    minutes: float = 0
    opens_lecture: bool = False


def read(text: str) -> list[Slide]:
    r"""The slides. What comes before the first heading is for the title slide.

    >>> [(s.title, s.minutes) for s in read("Why?\n## A claim\nNotes (2 min): Say it.")]
    [('', 0), ('A claim', 2.0)]
    """
    slides = [Slide("", opens_lecture=True)]
    in_code = False
    for number, line in enumerate(text.splitlines(), 1):
        slide, bare = slides[-1], "" if in_code else line.strip()
        in_code ^= line.lstrip().startswith("```")
        if bare.startswith("## "):
            slides.append(Slide(bare[3:]))
        elif bare.startswith("# "):
            if not (slide.title or slide.blocks or slide.notes):
                slides.pop()  # The deck itself opens with this title.
            slides.append(Slide(bare[2:], opens_lecture=True))
        elif slide.notes:
            slide.notes.append(line)
        elif notes := _NOTES.fullmatch(bare):
            slide.minutes, slide.notes = float(notes[1] or 0), [notes[2]]
        elif re.match(r"\W*notes?\s*[:(]", bare, re.IGNORECASE):
            # They would be projected.
            raise DeckError(number, "begin the notes with 'Notes (2 min):' or 'Notes:'")
        elif reference := _REFERENCE.fullmatch(bare):
            slide.blocks.append(Block("reference", number, [reference[1]]))
        elif re.search(r"\{\{\s*[A-Za-z(]", re.sub(r"\$.*?\$|`.*?`", "", bare)):
            raise DeckError(number, "a {{ reference }} needs a line to itself")
        elif _PAUSE.fullmatch(bare):
            slide.blocks.append(Block("pause", number, []))
        else:
            _continue(slide, number, line, is_option=bool(_OPTION.fullmatch(bare)))
    return slides


def _continue(slide: Slide, number: int, line: str, *, is_option: bool) -> None:
    last = slide.blocks[-1] if slide.blocks else Block("", 0, [])
    kind = "vote" if is_option else "text"
    if last.kind == "vote" and line.startswith(" ") and not is_option:
        last.lines[-1] += f" {line.strip()}"
    elif last.kind == kind:
        last.lines.append(line)
    elif line.strip():
        slide.blocks.append(Block(kind, number, [line]))


def options(vote: Block) -> list[tuple[bool, str]]:
    """Whether each option of a vote is right, and its text."""
    matches = (_OPTION.fullmatch(line.strip()) for line in vote.lines)
    found = [(match[1] != " ", match[2]) for match in matches if match]
    if len(found) < 2 or not any(right for right, _ in found):
        raise DeckError(
            vote.line, "a vote needs two options, and a [x] on the right one"
        )
    return found


def _markdown(maths: Any) -> MarkdownIt:
    parser = MarkdownIt(options_update={"typographer": True})
    parser.enable(["table", "smartquotes"])
    return parser.use(dollarmath_plugin, renderer=maths, double_inline=True)


def _typeset(tex: str, options: dict[str, Any]) -> str:
    return f"\\[{escape(tex)}\\]" if options["display_mode"] else f"\\({escape(tex)}\\)"


ON_SCREEN = _markdown(_typeset)
# The speaker's window has no MathJax.
IN_NOTES = _markdown(lambda tex, _: escape(formula(tex)))
