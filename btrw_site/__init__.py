"""The publisher's package: a Sphinx extension that makes the site and the PDF."""

from typing import Any


def setup(app: Any) -> dict[str, Any]:
    """Sphinx's entry point. MyST-NB imports this package in other projects too."""
    from .passes import connect

    return connect(app)
