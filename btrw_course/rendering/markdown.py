"""Markdown as HTML, and the one rule for what in a text is a formula."""

import re
from collections.abc import Callable
from functools import cache
from html import escape, unescape
from typing import NamedTuple

from markdown_it import MarkdownIt

__all__ = ["CODE", "Formula", "formulas_in", "html", "split", "with_formulas"]


class Formula(NamedTuple):
    """Some TeX, whether it is displayed, and how it was written, dollars and all."""

    tex: str
    display: bool
    written: str = ""

    def for_mathjax(self) -> str:
        """HTML in which MathJax will find it."""
        text = rf"\[{self.tex}\]" if self.display else rf"\({self.tex}\)"
        return escape(text, quote=False)

    def html(self) -> str:
        """The same, in an element by which ``with_formulas`` will find it."""
        kind = "block" if self.display else "inline"
        return f'<span class="math {kind}">{self.for_mathjax()}</span>'

    def in_dollars(self) -> str:
        """Markdown that Jupyter and the site read too."""
        return f"$${self.tex}$$" if self.display else f"${self.tex}$"


# A fenced block or a span of code, in which nothing is special.
CODE = (
    r"(?ms:^[ >]*(?P<fence>```+|~~~+)[^`\n]*\n.*?^[ >]*(?P=fence))"
    r"|(?<!`)(?P<ticks>`+)(?!`)(?:[^\n]|\n(?!\n))+?(?<!`)(?P=ticks)(?!`)"
)
_FORMULA = re.compile(
    CODE
    + r"""
    | \$\$ (?P<display>.+?) \$\$
    | \\\[ (?:\d+|[^\W_]{3}[\w ]*) \\\]  # words in escaped brackets: \[resit\]
    | \\\\?\[ (?P<bracketed>.+?) \\\\?\]
    | \\\\?\( (?P<bracketed_inline>.+?) \\\\?\)
    | (?P<environment>\\begin\{(?P<name>[a-zA-Z]+\*?)\} .*? \\end\{(?P=name)\})
    | \\.                                    # an escape, such as \$
    | (?!(?<=\d)\$\W) (?!\$\d[^$]*\s\$)       # prices: "5$ or 6$", and "$5 or $x$"
      \$ (?P<inline>(?:\\.|[^\\$\n]|\n(?!\s*\n))+) \$ (?!\d)
    """,
    re.DOTALL | re.VERBOSE,
)
# While Markdown is read, a number between two private characters stands for a formula.
_OPEN, _CLOSE = "\ue000", "\ue001"
_STAND_IN = re.compile(rf"{_OPEN}(\d+){_CLOSE}")
_IN_HTML = re.compile(r'<span class="math[^"]*">\\([(\[])([^<]*)\\[)\]]</span>')


def split(text: str) -> list[str | Formula]:
    r"""The text in pieces: words, a formula, words, and so on.

    >>> split(r"Pay \$1, $5 or $6 for \(x^2\).")  # doctest: +ELLIPSIS
    ['Pay \\$1, $5 or $6 for ', Formula(tex='x^2', display=False, ...), '.']
    """
    pieces: list[str | Formula] = []
    done = 0
    for found in _FORMULA.finditer(text):
        displayed = found["display"] or found["bracketed"] or found["environment"]
        if tex := displayed or found["inline"] or found["bracketed_inline"]:
            line = text[text.rfind("\n", 0, found.start()) + 1 : found.start()]
            if line.lstrip().startswith(">"):  # In a quotation, each line has its mark.
                tex = re.sub(r"\n *(> ?)+", "\n", tex)
            formula = Formula(_trimmed(tex), bool(displayed), found[0])
            pieces += [text[done : found.start()], formula]
            done = found.end()
    return [*pieces, text[done:]]


def _trimmed(tex: str) -> str:
    """Without the space round it. A backslash at the end was a space too."""
    return re.sub(r"(?<!\\)\\$", "", tex.strip())


def html(text: str, *, inline: bool = False, curly_quotes: bool = False) -> str:
    r"""HTML for some Markdown, or with ``inline`` for a phrase that is no paragraph.

    >>> print(html(r"*So* $a_1 \not= b_1$", inline=True))
    <em>So</em> <span class="math inline">\(a_1 \not= b_1\)</span>
    """
    formulas: list[Formula] = []
    source = ""
    for piece in split(text.replace(_OPEN, "\N{REPLACEMENT CHARACTER}")):
        if isinstance(piece, Formula):
            source += f"{_OPEN}{len(formulas)}{_CLOSE}"
            formulas.append(piece)
        else:
            source += piece

    def as_written(code_or_tag: re.Match[str]) -> str:
        return _STAND_IN.sub(
            lambda found: escape(formulas[int(found[1])].written), code_or_tag[0]
        )

    def with_its_stop(found: re.Match[str]) -> str:
        """A browser would break the line between a formula and its punctuation."""
        formula, stop = formulas[int(found[1])], found[2]
        if stop and not formula.display:
            return f'<span class="btrw-unbroken">{formula.html()}{stop}</span>'
        return formula.html() + stop

    parser = _parser(curly_quotes)
    page = parser.renderInline(source) if inline else parser.render(source)
    page = re.sub(r"(?s)<code.*?</code>|<[a-zA-Z][^<>]*>", as_written, page)
    return re.sub(rf"{_STAND_IN.pattern}([.,;:?)]*)", with_its_stop, page)


@cache
def _parser(curly_quotes: bool) -> MarkdownIt:
    parser = MarkdownIt(options_update={"typographer": curly_quotes})
    return parser.enable(["table", "strikethrough", "smartquotes"])


def formulas_in(page: str) -> list[Formula]:
    """The formulas in some HTML, as ``html`` or the site has marked them."""
    return [_marked(found) for found in _IN_HTML.finditer(page)]


def with_formulas(page: str, typeset: Callable[[Formula], str]) -> str:
    """The HTML, with each of those formulas as ``typeset`` writes it."""
    return _IN_HTML.sub(lambda found: typeset(_marked(found)), page)


def _marked(found: re.Match[str]) -> Formula:
    return Formula(unescape(found[2]), display=found[1] == "[")
