"""The publisher's package: a Sphinx extension that makes the site and the PDF."""

from typing import Any


def setup(app: Any) -> dict[str, Any]:
    """Sphinx's entry point. `btrw copy` imports this package where Sphinx is not."""
    from .passes import connect

    return connect(app)
