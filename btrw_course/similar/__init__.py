"""Notice answers that are much alike. docs/copying.md gives the method."""

from .report import write_similar

__all__ = ["write_similar"]
