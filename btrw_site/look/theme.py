"""Add the site's own style and scripts, and drop what the theme loads for nothing."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from sphinx.application import Sphinx
from sphinx.config import Config


def _configure(app: Sphinx, config: Config) -> None:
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


def _drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    # We start no remote kernels, and Thebe's settings raise an error on every page.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def _drop_icon_script(app: Sphinx, error: Exception | None) -> None:
    # The theme loads its icons twice: as a font, and as this script of 1.5 MB.
    for script in Path(app.outdir).glob("_static/vendor/fontawesome/*/js/all.min.js"):
        script.write_text("// The icons come from the font.\n")


def setup(app: Sphinx) -> None:
    """Connect this part to Sphinx."""
    app.setup_extension("notfound.extension")
    app.connect("config-inited", _configure)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _drop_icon_script)
    app.add_css_file("btrw-book.css", priority=900)
    app.add_css_file("btrw-explorer.css", priority=900)
    app.add_css_file("btrw-finding.css", priority=900)
    # First, since btrw-addresses.js works its controls.
    app.add_js_file("btrw-explorer.js", priority=450, loading_method="defer")
    app.add_js_file("btrw-contents.js", loading_method="defer")
    app.add_js_file("btrw-scroll.js", loading_method="defer")
