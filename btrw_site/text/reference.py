"""Keep the API reference to what a reader may call."""

import dataclasses
from typing import Any

from sphinx.application import Sphinx


def hide_constructor(
    app: Sphinx, what: str, name: str, subject: Any, *_details: Any
) -> tuple[str, None] | None:
    """Our dataclasses are results: a reader is given them, and never makes one."""
    return ("", None) if dataclasses.is_dataclass(subject) else None
