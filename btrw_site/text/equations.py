"""Set each equation to suit the width of the page, with its own number."""

import re

from docutils import nodes
from sphinx.application import Sphinx

from .targets import TAG, label

_OPENS = re.compile(r"(?<!\\)\{|\\(?:begin|left)\b")
_CLOSES = re.compile(r"(?<!\\)\}|\\(?:end|right)\b")


def pieces(source: str) -> list[str]:
    r"""An equation may wrap wherever its source starts a line, outside all brackets.

    >>> pieces("a = \\frac{b}{\nc}\n+ d\n,")
    ['a = \\frac{b}{ c}', '+ d ,']
    """
    found: list[str] = []
    for line in filter(None, map(str.strip, source.splitlines())):
        last = found[-1] if found else ""
        is_open = len(_OPENS.findall(last)) > len(_CLOSES.findall(last))
        if is_open or (found and line[0] in ".,;{^_"):
            found[-1] += f" {line}"
        else:
            found.append(line)
    return found


def _wrappable(block: nodes.math_block) -> nodes.container:
    """The pieces side by side, for the browser to wrap, and the number as a link."""
    row = nodes.container(classes=["btrw-pieces", "math"])
    for piece in pieces(TAG.sub("", block.astext())):
        # The empty groups keep the space round a sign at either end.
        after = "{}" if piece.endswith(("+", "-", "=")) else ""
        row += nodes.math(text=f"\\displaystyle {{}} {piece} {after}")
    equation = nodes.container("", row, classes=["btrw-equation"], ids=block["ids"])
    if tag := TAG.search(block.astext()):
        name = label("equation", tag[1])
        number = f'<a class="btrw-self btrw-tag" href="#{name}">({tag[1]})</a>'
        equation += nodes.raw("", number, format="html")
    return equation


def lay_out(app: Sphinx, doctree: nodes.document) -> None:
    """Let an equation wrap on the site, and keep its tag in print."""
    for block in list(doctree.findall(nodes.math_block)):
        if block.get("nowrap"):
            continue
        if app.builder.format == "html":
            block.parent.replace(block, _wrappable(block))
        else:
            # Sphinx would wrap the equation in `split`, where \tag is forbidden.
            body = block.astext().strip()
            block[:] = [
                nodes.Text(f"\\begin{{equation*}}\n{body}\n\\end{{equation*}}\n")
            ]
            block["nowrap"] = True


def keep_punctuation(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Stop a browser from breaking the line between a formula and its comma."""
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        parent, place = formula.parent, formula.parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            pair = nodes.inline(
                "", "", formula, nodes.Text(marks[0]), classes=["btrw-unbroken"]
            )
            parent[place : place + 2] = [pair, nodes.Text(after[marks.end() :])]
