"""Tell the author of a page what the build could not make of it.

A fault in a page that came with the book fails the build. A lecturer's chapter may
quote another book's "Exercise 12.5", or end a proof in her own way. So it is built as
nearly as it can be, and the build ends with a note on each such place.
"""

from pathlib import PurePosixPath

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from .building import chapter, edition

_LOG = logging.getLogger(__name__)


def report(app: Sphinx, fault: str, node: nodes.Node, page: str = "") -> None:
    """Report a fault at this node, of ``page`` or of the page that is being read."""
    page = page or app.env.docname
    if page in edition(app).original:
        _LOG.warning("%s", fault, location=node)
    else:
        app.env.metadata[page].setdefault("btrw-notes", []).append(fault)


def excuse_mention(
    app: Sphinx, env: BuildEnvironment, link: addnodes.pending_xref, text: nodes.Element
) -> nodes.Element | None:
    """In a lecturer's chapter, make plain text of a mention that leads nowhere."""
    page = link.get("refdoc", "")
    if not link.get("btrw_mention") or page in edition(app).original:
        return None
    words = " ".join(link.astext().split())
    report(app, f'"{words}" is not in this book, so it is no link', link, page)
    return text


def print_notes(app: Sphinx, error: Exception | None) -> None:
    """End the build with the notes on the lecturer's pages."""
    if error:
        return
    for page in edition(app).pages:
        notes = list(app.env.metadata.get(page, {}).get("btrw-notes", []))
        if PurePosixPath(page).name[:1].isdigit() and not chapter(app, page):
            notes.append(
                "it is left as written. A chapter is a notebook book/NN-name.ipynb, "
                "where NN is two digits that no other chapter has"
            )
        for note in dict.fromkeys(notes):
            _LOG.info("Note on %s: %s.", page, note)
