"""Number the figures, and give an address to all that the text refers to by number."""

import re
from typing import cast

from docutils import nodes
from sphinx.application import Sphinx

from ..building import chapter
from ..faults import report
from ..internals import labels
from ..live.pictures import Picture, latex
from .boxes import Fold

NUMBERED_TITLE = re.compile(r"(Result|Definition|Exercise) (\d+\.\d+)(?: \(.*?\))?\.")
TAG = re.compile(r"\\tag\{(\d+\.\d+)\}")


def label(kind: str, number: str | int) -> str:
    """The anchor of "Result 4.1" is result-4-1."""
    return f"{kind.lower()}-{number}".replace(".", "-")


def within(node: nodes.Node, kinds: type | tuple[type, ...]) -> bool:
    """Does the node lie inside one of these kinds?"""
    parent = node.parent
    return parent is not None and (isinstance(parent, kinds) or within(parent, kinds))


def latex_label(page: str, name: str) -> nodes.raw:
    """The mark in the PDF that a link to ``name`` on this page leads to."""
    return latex(f"\\phantomsection\\label{{\\detokenize{{{page}:{name}}}}}")


def anchor(app: Sphinx, node: nodes.Element, name: str) -> None:
    """Let any page refer to the node by this name."""
    if name in labels(app):
        report(app, f"{name} is there twice", node)
        return
    labels(app)[name] = app.env.docname, name
    if app.builder.format == "html" or isinstance(node, Picture):
        node["ids"].append(name)
        return
    mark = latex_label(app.env.docname, name)
    if isinstance(node, nodes.section | nodes.admonition):
        node.insert(1, mark)  # after the title, and so on its page
    else:
        node.parent.insert(node.parent.index(node), mark)


def _own_link(app: Sphinx, name: str, *content: nodes.Node) -> list[nodes.Node]:
    """On the site a title is a link to itself, which a reader can copy."""
    if app.builder.format != "html":
        return list(content)
    return [nodes.reference("", "", *content, refid=name, classes=["btrw-self"])]


def mark(app: Sphinx, doctree: nodes.document) -> None:
    """Give a chapter its anchors, and its figures their numbers."""
    number = chapter(app, app.env.docname)
    if number is None:
        return

    def is_own(found: re.Match[str], given: str, node: nodes.Node) -> bool:
        if not (own := given.startswith(f"{number}.")):
            report(app, f"{found[0]!r} should be numbered {number}.something", node)
        return own

    if top := next(doctree.findall(nodes.section), None):
        anchor(app, top, label("chapter", number))
    for title in list(doctree.findall(nodes.title)):
        found = NUMBERED_TITLE.match(title.astext())
        if found and is_own(found, found[2], title):
            name = label(found[1], found[2])
            anchor(app, title.parent, name)
            if found[1] != "Exercise":
                title[:] = _own_link(app, name, *title.children)
        elif "btrw-task" in title.parent["classes"]:
            # A reader's progress is kept under this name.
            name = nodes.make_id(title.astext().removeprefix("Your turn"))
            anchor(app, title.parent, label("task", f"{number}-{name}"))
    for block in list(doctree.findall(nodes.math_block)):
        if (found := TAG.search(block.astext())) and is_own(found, found[1], block):
            anchor(app, block, label("equation", found[1]))
    pictures = [p for p in doctree.findall(Picture) if not within(p, Fold)]
    for count, picture in enumerate(pictures, 1):
        name = label("figure", f"{number}.{count}")
        anchor(app, picture, name)
        heading = nodes.strong(text=f"Figure {number}.{count}.", btrw_own=True)
        caption = cast(nodes.paragraph, picture[-1])
        caption[:0] = [*_own_link(app, name, heading), nodes.Text(" ")]
