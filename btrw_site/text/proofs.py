"""Show where a proof begins and ends, and lead to it from its result.

A proof runs from a paragraph that opens with ``**Proof.**`` or ``**Proof of Result
4.1.**`` to one that ends with ∎. That is plain Markdown, so it reads in any viewer.
"""

import itertools
import re

from docutils import nodes
from sphinx.application import Sphinx

from ..faults import report
from .mentions import find, link, linked
from .targets import anchor, label

_OPENING = re.compile(r"Proof(\.| of .*\.)", re.DOTALL)
_END = "∎"
_SIGNS = {
    "html": '<span class="btrw-qed" role="img" aria-label="End of proof"></span>',
    "latex": r"\btrwqed{}",
}
_RESULT = re.compile(r"Result (\d+\.\d+)")
_ELSEWHERE = re.compile(r"proved in chapter (\d+)")


def _opening(node: nodes.Node) -> str:
    """The bold words with which this paragraph opens a proof, if it does."""
    parts = node.children if isinstance(node, nodes.paragraph) else []
    first = next((part for part in parts if part.astext().strip()), None)
    words = first.astext() if isinstance(first, nodes.strong) else ""
    return words if _OPENING.fullmatch(words) else ""


def _closes(node: nodes.Node) -> bool:
    parts = node.children if isinstance(node, nodes.paragraph) else []
    return any(isinstance(end, nodes.Text) and end.endswith(_END) for end in parts[-1:])


def _proved(opening: str, before: list[nodes.Node]) -> list[str]:
    """The anchors of a proof. A bare "Proof." belongs to the last box before it."""
    if opening == "Proof.":
        boxes = [node for node in before if isinstance(node, nodes.admonition)]
        opening = boxes[-1].astext().partition(" (")[0] if boxes else ""
    names = [name for *_, name in find(opening) if name.startswith("result-")]
    return [name.replace("result", "proof") for name in names]


def _enclose(app: Sphinx, first: nodes.paragraph) -> None:
    """Move a proof into one node, with an address for each result that it proves."""
    parent = first.parent
    start = parent.index(first)
    rest = itertools.takewhile(lambda node: not _opening(node), parent[start + 1 :])
    paragraphs = [node for node in rest if isinstance(node, nodes.paragraph)]
    last = next(filter(_closes, [first, *paragraphs]), None)
    if last is None:
        report(app, f"end this proof with {_END} before the next heading", first)
        return
    end = parent.index(last)
    sign = [nodes.raw("", text, format=kind) for kind, text in _SIGNS.items()]
    last[-1:] = [nodes.Text(str(last[-1]).removesuffix(_END)), *sign]
    proof = nodes.container("", *parent[start : end + 1], classes=["btrw-proof"])
    parent[start : end + 1] = [proof]
    for name in _proved(_opening(first), parent[:start]):
        anchor(app, proof, name)


def status(page: str, number: str, text: str) -> list[nodes.Node]:
    """A result's status, in which "proved in chapter 11" is a link to its proof."""
    if found := _ELSEWHERE.search(text):
        proof = link(page, label("proof", number), found[0])
        proof["chapter"] = int(found[1])  # An edition may leave it out.
        return [
            nodes.Text(text[: found.start()]),
            proof,
            nodes.Text(text[found.end() :]),
        ]
    return linked(page, text)


def _inside(own: nodes.reference | None, *parts: nodes.Node) -> list[nodes.Node]:
    return [nodes.reference("", "", *parts, **own.attributes)] if own else list(parts)


def _lead_to_proof(page: str, title: nodes.title) -> None:
    result = _RESULT.match(title.astext())
    if not result or not _ELSEWHERE.search(title.astext()):
        return
    # On the site the whole title is a link to itself, and a link cannot hold another.
    own = title[0] if isinstance(title[0], nodes.reference) else None
    words, *rest = (own or title).children
    before, proof, after = status(page, result[1], str(words))
    title[:] = [*_inside(own, before), proof, *_inside(own, after, *rest)]


def mark(app: Sphinx, doctree: nodes.document) -> None:
    """Enclose each proof, and link each result that is proved elsewhere."""
    for paragraph in list(doctree.findall(nodes.paragraph)):
        if _opening(paragraph):
            _enclose(app, paragraph)
    for paragraph in doctree.findall(nodes.paragraph):
        if _closes(paragraph):
            report(app, f"this {_END} ends no proof", paragraph)
    for title in list(doctree.findall(nodes.title)):
        _lead_to_proof(app.env.docname, title)
