"""Keep old addresses alive. book/about/moved.yml says where each has gone."""

from docutils import nodes
from sphinx.application import Sphinx

from ..building import edition


def signpost(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """A line that shows only at its own address. btrw-addresses.js follows its link."""
    for old, new in edition(app).about("moved").get(page, {}).items():
        if f"book/{new.partition('.html')[0]}" in edition(app).left_out:
            continue
        line = (
            f'<p class="btrw-moved" id="{old}">This has <a href="{new}">moved</a>.</p>'
        )
        doctree += nodes.raw("", line, format="html")
