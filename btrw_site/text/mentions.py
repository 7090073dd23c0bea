"""Make a link of each "Result 4.1" or "by (4.3)". One to nothing fails the build."""

import itertools
import re
from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from .targets import label, within

_AND = r"(?:,?\s(?:and|or|to)\s|,\s|–)"
_MENTION = re.compile(
    "|".join(
        rf"\b(?:{kinds})(?:s\s{number}(?:{_AND}{number})*|\s{number})"
        for kinds, number in [
            ("Result|Definition|Exercise|Figure", r"\d+\.\d+"),
            ("[Cc]hapter", r"\d+\b(?!\.\d)"),
        ]
    )
    + r"|(?<![\w)])\([1-9]\d?\.[1-9]\d?\)"
)
_UNLINKED = (
    nodes.FixedTextElement,
    nodes.literal,
    nodes.math,
    nodes.reference,
    nodes.title,
    addnodes.pending_xref,
)


def find(text: str) -> Iterator[tuple[int, int, str]]:
    """Where each mention starts and ends, and the label that it means."""
    for found in _MENTION.finditer(text):
        if found[0].startswith("("):
            yield *found.span(), label("equation", found[0][1:-1])
            continue
        kind = found[0].split()[0]
        for number in re.compile(r"\d+(\.\d+)?").finditer(text, *found.span()):
            start = number.start() if kind.endswith("s") else found.start()
            yield start, number.end(), label(kind.removesuffix("s"), number[0])


def link(page: str, name: str, text: str) -> addnodes.pending_xref:
    """A link from ``page`` to a label. Sphinx warns if there is no such label."""
    return addnodes.pending_xref(
        "",
        nodes.inline(text=text),
        refdoc=page,
        refdomain="std",
        reftype="ref",
        reftarget=name,
        refexplicit=True,
        refwarn=True,
        btrw_mention=True,
    )


def linked(page: str, text: str) -> list[nodes.Node]:
    """The text, with a link for each mention."""
    parts: list[nodes.Node] = []
    done = 0
    for start, end, name in find(text):
        parts += [nodes.Text(text[done:start]), link(page, name, text[start:end])]
        done = end
    return [*parts, nodes.Text(text[done:])]


def link_all(app: Sphinx, doctree: nodes.document) -> None:
    """Link every mention on the page."""
    page = app.env.docname
    for parent in list(doctree.findall(nodes.TextElement)):
        skipped = isinstance(parent, _UNLINKED) or within(parent, _UNLINKED)
        if skipped or parent.get("btrw_own"):
            continue
        children: list[nodes.Node] = []
        # A line break in the source splits the text, and may split a mention.
        for is_text, run in itertools.groupby(
            parent.children, lambda child: isinstance(child, nodes.Text)
        ):
            group = list(run)
            children += linked(page, "".join(map(str, group))) if is_text else group
        parent[:] = children
