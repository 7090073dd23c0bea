"""Add the site's own style and scripts, and drop what the theme loads for nothing."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from sphinx.application import Sphinx
from sphinx.config import Config

from .. import internals

STYLES = ["btrw-book.css", "btrw-explorer.css", "btrw-finding.css", "btrw-proofs.css"]
# In order: any script may use btrw-memory.js, and btrw-figures.js works the controls of
# btrw-explorer.js.
SCRIPTS = [
    "btrw-memory.js",
    "btrw-explorer.js",
    "btrw-figures.js",
    "btrw-formulas.js",
    "btrw-download.js",
    "btrw-previews.js",
    "btrw-addresses.js",
    "btrw-contents.js",
    "btrw-print.js",
    "btrw-scroll.js",
]


def add_files(app: Sphinx) -> None:
    """Load these on every page."""
    for style in STYLES:
        app.add_css_file(style, priority=900)
    for script in SCRIPTS:
        app.add_js_file(script, loading_method="defer")


def configure(app: Sphinx, config: Config) -> None:
    """Add our static files, and the page for a wrong address."""
    config.html_static_path = [
        *config.html_static_path,
        str(Path(__file__).parents[1] / "static"),
    ]
    # A missing page is served at any depth, so its links must start from the root.
    root = urlsplit(config.html_baseurl).path or "/"
    config.notfound_urls_prefix = root
    config.notfound_context = {
        "title": "No such page",
        "body": "<h1>No such page</h1><p>You have walked past the frontier. Go back "
        f'<a href="{root}">home</a>, or '
        f'<a href="{root}search.html">search the book</a>.</p>',
    }


def trim_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Drop the scripts that a page has no use for."""
    internals.drop_thebe(context)


def trim_site(app: Sphinx, error: Exception | None) -> None:
    """Empty the one that cannot be dropped."""
    internals.drop_icon_script(Path(app.outdir))
