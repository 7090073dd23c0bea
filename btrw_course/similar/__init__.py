"""Notice answers that are much alike. docs/copying.md gives the method."""

from .report import compare

__all__ = ["compare"]
