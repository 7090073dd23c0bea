"""Load the live pieces where a page has one, and keep links to experiments whole."""

from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from btrw_helpers.lab import _display, _sources

_LABORATORY = "book/laboratory"


def write(app: Sphinx) -> None:
    """Join the pieces' modules into one script."""
    # Before any page is written, since each takes a checksum of its scripts.
    if app.builder.format == "html":
        static = Path(app.outdir, "_static")
        static.mkdir(parents=True, exist_ok=True)
        (static / "btrw-lab.js").write_text(_sources.script(), "utf-8")
        (static / "btrw-lab.css").write_text(_sources.style(), "utf-8")


def load(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Load that script, if the page has a piece."""
    if f"<div {_display.ATTRIBUTE}=" in context.get("body", ""):
        app.add_css_file("btrw-lab.css", priority=900)
        app.add_js_file("btrw-lab.js", loading_method="defer")


def link_experiments(app: Sphinx, doctree: nodes.document) -> None:
    """MyST would look for a heading called "rule=...", and warn that there is none."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        settings = link.get("reftargetid") or ""
        if link["reftarget"] != _LABORATORY or "=" not in settings:
            continue
        link["reftargetid"] = None  # On paper it leads to the laboratory's page.
        if app.builder.format == "html":
            page = app.builder.get_relative_uri(app.env.docname, _LABORATORY)
            # MyST has decoded all but the signs that have a meaning in an address.
            address = f"{page}#{quote(settings, safe='%&=+')}"
            link.replace_self(
                nodes.reference(
                    "", "", *link[0].children, refuri=address, internal=True
                )
            )
