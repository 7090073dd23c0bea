"""Keep old addresses alive. moved.yml says where each section or exercise has gone."""

from pathlib import Path

import yaml
from docutils import nodes
from sphinx.application import Sphinx

from .contents import left_out

_MOVED = yaml.safe_load(Path(__file__).with_name("moved.yml").read_text("utf-8"))


def signpost(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """A line that shows only at its own address. btrw-addresses.js follows its link."""
    for old, new in _MOVED.get(page, {}).items():
        if f"book/{new.partition('.html')[0]}" in left_out(app):
            continue
        line = (
            f'<p class="btrw-moved" id="{old}">This has <a href="{new}">moved</a>.</p>'
        )
        doctree += nodes.raw("", line, format="html")
