"""Generated lists: the formula sheet, progress, the decks, and the index of terms.

A term is whatever a chapter sets in italics, unless it ends as a sentence does or is
a title under "Further reading".
"""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.docutils import SphinxDirective

from ..building import chapter, edition
from ..live.pictures import latex
from ..revising import items, sheet
from ..slides import decks
from .mentions import link
from .plain import folded, text_of, words_of
from .targets import anchor, within


class _Listing(nodes.General, nodes.Element):
    """Stands for a list until every chapter has been read."""


class Directive(SphinxDirective):
    """Marks the place of a list."""

    def run(self) -> list[nodes.Node]:
        return [_Listing(kind=self.name, page=self.env.docname)]


def collect_terms(app: Sphinx, doctree: nodes.document) -> None:
    """Give each of a chapter's terms an anchor, and note it for the index."""
    if (number := chapter(app, app.env.docname)) is None:
        return
    # A released term keeps its numbered anchor. A new one's is made from its words.
    released = dict(enumerate(edition(app).about("terms").get(number, []), 1))
    terms = app.env.metadata[app.env.docname]["btrw-terms"] = []
    for italics in list(doctree.findall(nodes.emphasis)):
        if not within(italics, nodes.section):
            continue
        section, term = italics.parent, words_of(italics)
        while not isinstance(section, nodes.section):
            section = section.parent
        heading = text_of(section[0])
        if heading != "Further reading" and not term.endswith((".", ":", "?")):
            place = next((n for n, old in released.items() if old == term), 0)
            released.pop(place, None)
            name = f"term-{number}-{place or nodes.make_id(term)}"
            if any(name == other for _, other, _ in terms):
                name += f"-{len(terms)}"
            anchor(app, italics, name)
            terms.append((term, name, heading.partition(". ")[0]))


def _by_chapter(env: BuildEnvironment, key: str) -> list[tuple[str, Any]]:
    pages = sorted(env.found_docs)
    return [(page, row) for page in pages for row in env.metadata[page].get(key, [])]


def _terms(app: Sphinx, here: str, paper: bool) -> list[nodes.Node]:
    lines: dict[str, nodes.paragraph] = {}
    for page, (term, name, heading) in _by_chapter(app.env, "btrw-terms"):
        line = lines.setdefault(
            folded(term).removesuffix("s"), nodes.paragraph(text=term)
        )
        line += nodes.Text(", ")
        if paper:
            line += latex(f"\\pageref{{\\detokenize{{{page}:{name}}}}}")
        else:
            line += link(here, name, f"{heading} (ch. {chapter(app, page)})")
    entries = [lines[key] for key in sorted(lines)]
    if paper:
        return [latex("\\begin{btrwindex}"), *entries, latex("\\end{btrwindex}")]
    return [nodes.container("", *entries, classes=["btrw-terms"])]


def _decks(app: Sphinx, paper: bool) -> list[nodes.Node]:
    lines = nodes.bullet_list()
    for page in sorted(app.env.found_docs):
        if deck := decks.address(app, page):
            title = f"Chapter {chapter(app, page)}. {app.env.titles[page].astext()}"
            link = nodes.reference(text=title, refuri=f"../{deck}", internal=True)
            line = nodes.Text(title) if paper else link
            lines += nodes.list_item("", nodes.paragraph("", "", line))
    return [lines] if lines.children else []


class Fill(SphinxPostTransform):
    """Puts each list in its place."""

    default_priority = 5  # Before the links are resolved.

    def run(self, **_options: Any) -> None:
        paper = self.app.builder.format == "latex"
        for listing in list(self.document.findall(_Listing)):
            if listing["kind"] == "btrw-results":
                listing.replace_self(sheet.fill(self.app, listing["page"], paper))
            elif listing["kind"] == "btrw-progress":
                listing.replace_self(items.fill(self.app, listing["page"], paper))
            elif listing["kind"] == "btrw-decks":
                listing.replace_self(_decks(self.app, paper))
            else:
                listing.replace_self(_terms(self.app, listing["page"], paper))
