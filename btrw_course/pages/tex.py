"""TeX as MathML, which a browser draws with no script."""

import re
from html import escape
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

__all__ = ["typeset"]

_MAX_FORMULA = 5000
# What MathJax knows and the converter does not, in terms that it does know.
_REWRITES = (
    (r"\\tag\*?\{([^}]*)\}", r"\\qquad(\1)"),
    (r"\\(nonumber|notag)\b|\\label\{[^}]*\}", ""),
    (r"\\\\\*?\[[\d. -]+[a-z]{2}\]", r"\\\\"),
    (r"\\cancelto\{([^{}]*)\}\{([^{}]*)\}", r"\\cancel{\2}^{\1}"),
    (r"\\(ln|log|exp|sin|cos|tan)(\s+(?=\w)|\s*(?=\\(?!left|[Bb]ig)\w))", r"\\\1\\,"),
    (r"(\\(?:begin|end))\{aligned\}", r"\1{align*}"),
    (r"\\begin\{eqnarray\*?\}", r"\\begin{array}{rcl}"),
    (r"\\begin\{(gathered|gather|multline)\*?\}", r"\\begin{array}{c}"),
    (r"\\end\{(eqnarray|gathered|gather|multline)\*?\}", r"\\end{array}"),
)


def typeset(tex: str, display: str) -> str:
    """``display`` is "inline" or "block". What fails is shown as its TeX."""
    try:
        if len(tex) <= _MAX_FORMULA:
            text = ElementTree.tostring(_convert(tex, display), "unicode")
            # Only the converter's own character codes are let out; <b> stays text.
            return re.sub(r"&amp;(#x[0-9A-Fa-f]+;)", r"&\1", text)
    except Exception:  # It has no common class for its errors.
        pass
    return f"<code>{escape(tex)}</code>"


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
