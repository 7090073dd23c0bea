"""The edition that Sphinx is building."""

from functools import cache
from pathlib import Path

from sphinx.application import Sphinx

from btrw_course.edition import Edition


@cache
def edition(app: Sphinx) -> Edition:
    """What this build's ``book/`` and table of contents hold."""
    return Edition(Path(app.srcdir), app.config.external_toc_path)


def chapter(app: Sphinx, page: str) -> int | None:
    """The page's number, if it is a chapter."""
    return edition(app).chapter(page)
