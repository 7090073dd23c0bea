"""Prose and formulas as plain text, for snippets, descriptions and the index."""

import re
import unicodedata

from docutils import nodes
from docutils.utils.math import tex2unichar as tex

from btrw_helpers._numbers import raised

_SIGNS = {
    **tex.mathalpha,
    **tex.mathbin,
    **tex.mathord,
    **tex.mathrel,
    **tex.mathopen,
    **tex.mathclose,
    **{"sum": "Σ", "prod": "Π", "int": "∫", "sqrt": "√", "lvert": "|", "rvert": "|"},
    **{"dots": "…", "ldots": "…", "cdots": "…", "xrightarrow": "→"},
}
_WORDS = {
    "ln",
    "log",
    "exp",
    "sin",
    "cos",
    "tanh",
    "cosh",
    "sinh",
    "min",
    "max",
    "arctan",
}
_GROUP = r"(?:\{([^{}]*)\}|(\w))"


def formula(source: str) -> str:
    r"""TeX as one might type it.

    >>> formula(r"\langle x^2 \rangle \sim \tfrac12 t^{2\nu}")
    '⟨x²⟩ ∼ 1/2 t^(2ν)'
    """

    def part(found: re.Match[str], first: int) -> str:
        text = found[first] or found[first + 1] or ""
        return text if len(text) == 1 or text.isdigit() else f"({text})"

    def word(found: re.Match[str]) -> str:
        return _SIGNS.get(found[1], found[1] if found[1] in _WORDS else "")

    text = re.sub(r"\\(?![td]?frac)([A-Za-z]+)", word, source)
    text = re.sub(r"\^(?:\{(-?\d+)\}|(\d))", lambda m: raised(int(m[1] or m[2])), text)
    text = re.sub(r"(?<=[\^√])\{([^{}]{2,})\}", r"(\1)", text)
    text = re.sub(
        rf"\\[td]?frac\s*{_GROUP}\s*{_GROUP}",
        lambda m: f"{part(m, 1)}/{part(m, 3)}",
        text,
    )
    text = re.sub(r"\\[td]?frac|\\.|[{}&]", "", text)
    return " ".join(text.split()).replace("⟨ ", "⟨").replace(" ⟩", "⟩")


def text_of(node: nodes.Node) -> str:
    """A node's words, with its formulas made plain."""
    if isinstance(node, nodes.math):
        return formula(node.astext())
    if isinstance(node, nodes.raw):
        return ""
    return "".join(map(text_of, node.children)) if node.children else node.astext()


def words_of(*parts: nodes.Node) -> str:
    """The text of some nodes on one line, with a single space between words."""
    return " ".join(" ".join(map(text_of, parts)).split())


def folded(text: str) -> str:
    """Lower case, with no accents, for sorting."""
    letters = unicodedata.normalize("NFD", text.lower())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
