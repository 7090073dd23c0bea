"""Read a deck's Markdown. docs/slides.md describes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from btrw_course.rendering import markdown

_PAUSE = re.compile(r"\. ?\. ?\.")
_REFERENCE = re.compile(r"\{\{\s*(.*?)\s*\}\}")
_NOTES = re.compile(r"Notes(?: \((\d+(?:\.\d+)?) min\))?:\s*(.*)")
# Quarto and Pandoc put the notes between two lines of colons.
_FENCED_NOTES = re.compile(r":{3,} *(notes|\{ *\.notes *\}) *:*")
# Another tool's way to begin the notes. An item of a list may say "Note: …".
_LIKE_NOTES = re.compile(r"(?![-*+] +\W*note\b)\W*notes?[*_\s]*[:(]|\?\?\?$", re.I)
_COMMENT = re.compile(rf"{markdown.CODE}|(?P<comment>(?s:<!--.*?(-->|\Z)))")
_CODE = re.compile(markdown.CODE)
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
    is_fenced = in_notes = False
    for number, line, bare in _lines(text):
        slide = slides[-1]
        if not is_fenced and _FENCED_NOTES.fullmatch(bare):
            is_fenced = True
        elif is_fenced and re.fullmatch(":{3,}", bare):
            is_fenced = False
        elif bare.startswith(":::"):
            raise DeckError(number, "only '::: {.notes}' may open a block of colons")
        elif is_fenced:
            if bare.startswith("## "):
                raise DeckError(number, "end the notes above with a line ':::'")
            slide.notes.append(line)
        elif bare.startswith("## "):
            slides.append(Slide(bare[3:]))
            in_notes = False
        elif bare.startswith("# "):
            if not (slide.title or slide.blocks or slide.notes):
                slides.pop()  # The deck itself opens with this title.
            slides.append(Slide(bare[2:], opens_lecture=True))
            in_notes = False
        elif in_notes:
            slide.notes.append(line)
        elif notes := _NOTES.fullmatch(bare):
            slide.minutes, in_notes = float(notes[1] or 0), True
            slide.notes += ["", notes[2]]
        elif _LIKE_NOTES.match(bare):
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


def _lines(text: str) -> Iterator[tuple[int, str, str]]:
    """Each line's number, its text, and that text stripped, or nothing if it is code.

    Comments are left out: the class must not find them in the page's source either.
    """

    def without_comment(found: re.Match[str]) -> str:
        if found["comment"] and not found[0].endswith("-->"):
            line = text.count("\n", 0, found.start()) + 1
            raise DeckError(line, "this comment lacks its closing -->")
        return "\n" * found[0].count("\n") if found["comment"] else found[0]

    def without_block(found: re.Match[str]) -> str:
        return "\n" * found[0].count("\n") if found["fence"] else found[0]

    text = "\n".join(text.splitlines())
    text = _COMMENT.sub(without_comment, text)
    lines = zip(
        text.split("\n"), _CODE.sub(without_block, text).split("\n"), strict=True
    )
    for number, (line, prose) in enumerate(lines, 1):
        yield number, line, prose.strip()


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


def html(text: str, *, inline: bool = False) -> str:
    """HTML for some of a deck's Markdown."""
    return markdown.html(text, inline=inline, curly_quotes=True)
