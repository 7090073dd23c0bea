"""The publisher's package: a Sphinx extension that makes the site and the PDF."""

from typing import Any


def setup(app: Any) -> dict[str, Any]:
    """Sphinx's entry point."""
    # Imported late, because this package is also loaded where the rest is not wanted:
    # by MyST-NB in other projects, and by the cells in a reader's browser.
    from .passes import connect

    return connect(app)
