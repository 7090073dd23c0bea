"""TeX as MathML, which a browser draws with no script."""

import re
from contextlib import suppress
from html import escape, unescape
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

__all__ = ["convert", "typeset"]

_MAX_FORMULA = 5000
# What MathJax knows and the converter does not, in terms that it does know.
_REWRITES = (
    (r"\\tag\*?\{([^}]*)\}", r"\\qquad(\1)"),
    (r"\\(nonumber|notag)\b|\\label\{[^}]*\}", ""),
    (r"\\\\\*?\[[\d. -]+[a-z]{2}\]", r"\\\\"),
    (r"\\cancelto\{([^{}]*)\}\{([^{}]*)\}", r"\\cancel{\2}^{\1}"),
    (r"(\\(?:begin|end))\{aligned\}", r"\1{align*}"),
    (r"\\begin\{eqnarray\*?\}", r"\\begin{array}{rcl}"),
    (r"\\begin\{(gathered|gather|multline)\*?\}", r"\\begin{array}{c}"),
    (r"\\end\{(eqnarray|gathered|gather|multline)\*?\}", r"\\end{array}"),
)


def convert(tex: str, display: str) -> str:
    """``display`` is "inline" or "block". Bad TeX raises ValueError."""
    try:
        formula = _convert(tex, display)
    except Exception as error:  # It has no common class for its errors.
        raise ValueError(f"cannot typeset the formula ${tex}$") from error
    for node in formula.iter("mi"):
        if unescape(node.text or "") == "~":  # The library sets \sim as a letter.
            node.tag, node.text = "mo", "\N{TILDE OPERATOR}"
    _close_up(formula)
    _space_functions(formula)
    text = ElementTree.tostring(formula, "unicode")
    # Only the converter's own character codes are let out; <b> stays text.
    return re.sub(r"&amp;(#x[0-9A-Fa-f]+;)", r"&\1", text)


def typeset(tex: str, display: str) -> str:
    """The same for anyone's text: what cannot be set is shown as its TeX."""
    with suppress(ValueError, RecursionError):
        if len(tex) <= _MAX_FORMULA:
            return convert(tex, display)
    return f"<code>{escape(tex)}</code>"


def _close_up(formula: ElementTree.Element) -> None:
    """A browser would space a slash, a bar and the sign of a number as operators."""
    for row in formula.iter():
        follows_term = False
        for node in row:
            sign = unescape(node.text or "") if node.tag == "mo" else ""
            if sign in ("/", "|") or (sign in ("−", "+", "±") and not follows_term):
                node.attrib |= {"lspace": "0", "rspace": "0"}
            follows_term = sign in ("", ")", "]", "|", "⟩")


def _is_function(node: ElementTree.Element) -> bool:
    name = node[0] if node.tag in ("msup", "msub") and len(node) else node
    return name.tag == "mi" and bool(re.fullmatch("[a-z]{2,}", name.text or ""))


def _space_functions(formula: ElementTree.Element) -> None:
    """A browser would set 2 ln 100 as one word."""
    for row in list(formula.iter("mrow")):
        for place in reversed(range(1, len(row))):
            pair = row[place - 1 : place + 1]
            if any(map(_is_function, pair)) and all(n.tag != "mo" for n in pair):
                row.insert(place, ElementTree.Element("mspace", width="0.167em"))


def _convert(tex: str, display: str) -> ElementTree.Element:
    for pattern, replacement in _REWRITES:
        tex = re.sub(pattern, replacement, tex)
    math: ElementTree.Element = convert_to_element(tex, display=display)
    if math.find(".//mspace[@linebreak]") is not None:
        # Browsers ignore MathML's line break, so each line becomes a table's row.
        math = convert_to_element(
            rf"\begin{{array}}{{c}}{tex}\end{{array}}", display=display
        )
    if display == "block":
        for table in math.findall("./mrow/mtable"):
            if len(math[0]) == 1:
                table.set("displaystyle", "true")
    return math
