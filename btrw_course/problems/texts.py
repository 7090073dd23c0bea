"""What a lecturer may write in a problem's texts: formulas, marks and pictures."""

import base64
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

from ..rendering.markdown import CODE, split

_MARK = re.compile(rf"{CODE}|\[(?P<marks>[1-9]\d?)\]")
_PICTURE = re.compile(rf"{CODE}|!\[(?P<alt>[^]]*)\]\((?!data:)<?(?P<file>[^)>]*)>?\)")
# What the page, the PDF and a platform's quiz can all show.
_KINDS = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg"}
# What Python makes of \frac, \beta, \times or \nu in a string that is not raw.
_SPOILT = re.compile(
    r"[\x00-\x08\x0b-\x1f]|\t(?:imes|ext|frac|heta|au|o)\b|\n(?:u|eq)\b"
)
_STRAY_SIGN = re.compile(rf"{CODE}|(?P<sign>\$|\\\(|\\\[(?!.*\\\])|<img\b)|\\.")
_FAULTS = {
    "$": r"a formula lacks its closing $; write a price as \$5",
    r"\(": r"a formula lacks its closing \)",
    r"\[": r"a formula lacks its closing \]",
    "<img": "write a picture as ![What it shows](file.png)",
}


def tidy(text: str) -> str:
    r"""The text, unwrapped and with every formula between dollars, or ValueError.

    A paragraph, an item of a list and a row of a table each keep their line.

    >>> print(tidy("Find\n    \\(x^2\\) for \\$5."))
    Find $x^2$ for \$5.
    """
    if _SPOILT.search(text):
        raise ValueError('a backslash was taken by Python: write the text as rf"…"')
    lines = "\n".join(line.strip() for line in text.strip().splitlines())
    pieces = split(re.sub(r"(?<!\n)\n(?!\n|- |\|)", " ", lines))
    for words in (piece for piece in pieces if isinstance(piece, str)):
        for found in _STRAY_SIGN.finditer(words):
            if found["sign"]:
                raise ValueError(_FAULTS[found["sign"]])
    return "".join(p if isinstance(p, str) else p.in_dollars() for p in pieces)


def _in_words(text: str, change: Callable[[str], str]) -> str:
    """Change the text, but none of its formulas."""
    return "".join(change(p) if isinstance(p, str) else p.written for p in split(text))


def marks(solution: str) -> list[int]:
    r"""The marks for each step. A bracket in a formula or in code is none.

    >>> marks(r"She had \$5. [1] She gains \$1 in $[2]$, or `x[3]`. [4]")
    [1, 4]
    """
    words = (piece for piece in split(solution) if isinstance(piece, str))
    found = (mark["marks"] for piece in words for mark in _MARK.finditer(piece))
    return [int(mark) for mark in found if mark]


def with_marks(solution: str, write: Callable[[str], str]) -> str:
    """The solution, with each of those marks as ``write`` writes it."""

    def written(found: re.Match[str]) -> str:
        return write(found["marks"]) if found["marks"] else found[0]

    return _in_words(solution, lambda words: _MARK.sub(written, words))


def with_pictures(text: str, folder: Path) -> str:
    """The text with its pictures inside it, so that they go wherever it does."""

    def embedded(found: re.Match[str]) -> str:
        if found["file"] is None:
            return found[0]
        path = folder / unquote(found["file"])
        if path.suffix.lower() not in _KINDS or not path.is_file():
            raise ValueError(f"there is no PNG or JPEG {found['file']!r} in {folder}")
        data = base64.b64encode(path.read_bytes()).decode()
        return (
            f"![{found['alt']}](data:image/{_KINDS[path.suffix.lower()]};base64,{data})"
        )

    return _PICTURE.sub(embedded, text) if "![" in text else text
