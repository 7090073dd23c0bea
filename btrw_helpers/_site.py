"""The extension's released name, which a copied book's _config.yml may still give."""

from typing import Any


def setup(app: Any) -> dict[str, Any]:
    """Load the extension under its present name."""
    app.setup_extension("btrw_site")
    return {"parallel_read_safe": True}
