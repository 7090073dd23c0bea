"""Every pass of a build, in the order in which it runs."""

from collections.abc import Callable
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from . import execution, faults, internals, staleness
from .building import chapter, edition
from .cells import page as cells
from .cells.runtime import DISTRIBUTION
from .copies import assignments, downloads, launch
from .finding import entries, previews, search
from .live import pictures, pieces, practice, questions
from .look import logo, theme
from .paper import offering, preamble, printing
from .revising import items, scripts, sheet
from .slides import decks
from .text import (
    boxes,
    contents,
    equations,
    listings,
    mentions,
    moved,
    proofs,
    reference,
    targets,
)

Reading = Callable[[Sphinx, nodes.document], None]
# Where a pass stands among Sphinx's and the theme's own, which are at 500.
BEFORE, USUAL, AFTER = 100, 500, 900


def ours(read: Reading) -> Reading:
    """A pass for chapters and the book's own pages. Any other is left as written."""

    def run(app: Sphinx, doctree: nodes.document) -> None:
        page = app.env.docname
        if chapter(app, page) or page in edition(app).original:
            read(app, doctree)

    return run


PASSES: list[tuple[str, int, Callable[..., Any]]] = [
    # The settings.
    ("config-inited", BEFORE, assignments.follow_sources),
    ("config-inited", BEFORE, staleness.clear),
    ("config-inited", BEFORE, launch.configure),
    ("config-inited", BEFORE, logo.configure),
    ("config-inited", USUAL, contents.configure),
    ("config-inited", USUAL, execution.configure),
    ("config-inited", USUAL, pictures.configure),
    ("config-inited", USUAL, search.configure),
    ("config-inited", USUAL, theme.configure),
    ("config-inited", AFTER, preamble.configure),
    ("builder-inited", USUAL, execution.prepare),
    ("builder-inited", USUAL, pieces.write),
    ("builder-inited", USUAL, previews.need_maths),
    ("env-get-outdated", USUAL, staleness.to_read),
    ("env-before-read-docs", USUAL, execution.share_out),
    # Each page, as its source is read.
    ("source-read", USUAL, contents.tailor),
    ("source-read", USUAL, assignments.fill),
    ("source-read", USUAL, practice.add),
    # Each page, once its notebook has run. A pass may rely on those above it.
    ("autodoc-process-signature", USUAL, reference.hide_constructor),
    ("doctree-read", BEFORE, contents.open_front_page),
    ("doctree-read", BEFORE, downloads.offer),
    ("doctree-read", AFTER, ours(boxes.nest)),
    ("doctree-read", AFTER, listings.collect_terms),
    ("doctree-read", AFTER, targets.mark),
    ("doctree-read", AFTER, ours(items.collect)),
    ("doctree-read", AFTER, ours(proofs.mark)),
    ("doctree-read", AFTER, ours(equations.lay_out)),
    ("doctree-read", AFTER, ours(mentions.link_all)),
    ("doctree-read", AFTER, contents.drop_links),
    ("doctree-read", AFTER, pieces.link_experiments),
    ("doctree-read", AFTER, questions.check),
    ("doctree-read", AFTER, cells.mark),
    ("doctree-read", AFTER, sheet.collect),
    ("doctree-read", AFTER, ours(printing.rearrange)),
    ("doctree-read", AFTER, contents.number_for_paper),
    # When every page has been read.
    ("env-updated", USUAL, execution.write_alone),
    ("env-updated", USUAL, cells.write),
    ("env-get-updated", AFTER, contents.number_for_site),
    ("env-get-updated", AFTER, staleness.to_write),
    # Each page, as it is written. listings.Fill has run, and links have been resolved.
    ("missing-reference", AFTER, faults.excuse_mention),
    ("doctree-resolved", BEFORE, search.read_sections),
    ("doctree-resolved", USUAL, entries.aim),
    ("doctree-resolved", USUAL, equations.keep_punctuation),
    ("doctree-resolved", USUAL, moved.signpost),
    ("doctree-resolved", USUAL, decks.link),
    ("html-page-context", USUAL, cells.load),
    ("html-page-context", USUAL, pieces.load),
    ("html-page-context", USUAL, scripts.load),
    ("html-page-context", USUAL, search.describe),
    ("html-page-context", AFTER, contents.show_titles_as_text),
    ("html-page-context", AFTER, downloads.fill_menu),
    ("html-page-context", AFTER, launch.mend_buttons),
    ("html-page-context", AFTER, theme.trim_page),
    # What is made from the finished pages.
    ("build-finished", USUAL, pictures.write),
    ("build-finished", USUAL, decks.write),
    ("build-finished", USUAL, downloads.write),
    ("build-finished", USUAL, offering.finish),
    ("build-finished", USUAL, logo.draw_preview),
    ("build-finished", USUAL, previews.write),
    ("build-finished", USUAL, search.write),
    ("build-finished", USUAL, theme.trim_site),
    ("build-finished", AFTER, contents.report_needs),
    ("build-finished", AFTER, faults.print_notes),
    ("build-finished", AFTER, staleness.note_if_clean),
]


def connect(app: Sphinx) -> dict[str, Any]:
    """Declare our nodes, directives and files, and connect the passes."""
    internals.fail_on_warnings(app)
    app.setup_extension("notfound.extension")
    app.setup_extension("sphinx.ext.autodoc")
    app.add_config_value("btrw_pyodide_url", DISTRIBUTION, "html")
    app.add_node(boxes.Fold, **boxes.WRITERS)
    app.add_node(pictures.Picture, **pictures.WRITERS)
    for listing in ("btrw-results", "btrw-progress", "btrw-decks", "btrw-terms"):
        app.add_directive(listing, listings.Directive)
    app.add_post_transform(listings.Fill)
    theme.add_files(app)
    app.add_css_file("btrw-deck.css", priority=AFTER)
    for event, priority, run in PASSES:
        app.connect(event, run, priority)
    return {"parallel_read_safe": True}
