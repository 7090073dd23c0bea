"""Turn the notebooks' HTML boxes and folds into nodes that also print.

The notebooks use ``<blockquote class="result">`` and ``<details>`` rather than MyST
directives, because every Jupyter front end draws those with no extension.
"""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from ..faults import report

_KINDS = {
    "result": "btrw-result",
    "check": "btrw-check",
    "recap": "btrw-recap",
    "task": "btrw-task",
    # As released books spell them. JupyterLab's colours for these are hard to read.
    "alert alert-info": "btrw-result",
    "alert alert-warning": "btrw-check",
    "alert alert-success": "btrw-recap",
}
_BOX = re.compile(rf'<(div|blockquote) class="({"|".join(_KINDS)})">')
_FOLD = re.compile(
    r'<details((?:\s+data-[\w-]+="[^"]*")*)>\s*<summary>([^<>$\\%#&_{}]+)</summary>'
)


class Fold(nodes.General, nodes.Element):
    """An answer that stays shut until the reader opens it."""


def _html(node: nodes.Node) -> str:
    is_html = isinstance(node, nodes.raw) and node.get("format") == "html"
    return node.astext().strip() if is_html else ""


def _nest(app: Sphinx, parent: nodes.Element) -> None:
    """Move what lies between an opening tag and its closing tag into one node."""
    children, parent.children = parent.children, []
    stack: list[tuple[nodes.Element, str]] = [(parent, "")]
    for child in children:
        top, closing = stack[-1]
        tag = _html(child)
        if box := _BOX.fullmatch(tag):
            stack.append((nodes.admonition(classes=[_KINDS[box[2]]]), f"</{box[1]}>"))
            top.append(stack[-1][0])
        elif fold := _FOLD.fullmatch(tag):
            stack.append((Fold(data=fold[1], summary=fold[2]), "</details>"))
            top.append(stack[-1][0])
        elif tag and tag == closing:
            stack.pop()
        elif re.search(r"</?(div|blockquote|details)\b", tag):
            report(app, f"cannot read this box or fold: {tag}", child)
            top.append(child)
        elif isinstance(child, nodes.Element) and "tag_solution" in child["classes"]:
            if top.children and isinstance(top[-1], Fold):
                top[-1].append(child)
            else:
                report(app, "a solution cell must follow a fold", child)
                top.append(child)
        else:
            top.append(child)
    if len(stack) > 1:
        report(app, f"missing {stack[-1][1]}", parent)


def _promote_title(app: Sphinx, box: nodes.admonition) -> None:
    first = [n for n in box[0].children if n.astext().strip()] if box.children else []
    if len(first) == 1 and isinstance(first[0], nodes.strong):
        box[0] = nodes.title("", "", *first[0].children)
    else:
        report(app, "a box must open with a bold title on its own", box.parent)
        box.insert(0, nodes.title())


def nest(app: Sphinx, doctree: nodes.document) -> None:
    """Make the page's boxes and folds."""
    for section in list(doctree.findall(nodes.section)):
        _nest(app, section)
    for box in list(doctree.findall(nodes.admonition)):
        if set(box["classes"]) & set(_KINDS.values()):
            _promote_title(app, box)


def _open_html(writer: Any, fold: Fold) -> None:
    writer.body.append(
        f'<details class="btrw-fold"{fold["data"]}>'
        f"<summary>{fold['summary']}</summary>\n"
    )


def _open_latex(writer: Any, fold: Fold) -> None:
    writer.body.append(f"\n\\begin{{btrwfold}}{{{fold['summary']}}}\n")


WRITERS: dict[str, Any] = {
    "html": (_open_html, lambda writer, _: writer.body.append("</details>\n")),
    "latex": (_open_latex, lambda writer, _: writer.body.append("\\end{btrwfold}\n")),
}
