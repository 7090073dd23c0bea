"""Put the PDF on the site, if it was made from the book as it now is."""

import shutil
from functools import cache
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util import logging

import btrw_helpers

from .. import digests

_LOG = logging.getLogger(__name__)


def _file(app: Sphinx, name: str) -> Path:
    return Path(app.outdir).parent / "latex" / name


@cache
def _sources(app: Sphinx) -> str:
    """A digest of the settings, the pages and the code that draws their figures."""
    root, package = Path(app.srcdir), Path(btrw_helpers.__file__).parent
    pages = [Path(app.env.doc2path(page)) for page in app.env.found_docs]
    beside = [
        path
        for path in (root / "book").rglob("*")
        if not {"slides", "__pycache__", ".ipynb_checkpoints"}
        & set(path.relative_to(root).parts)
    ]
    groups = (pages, beside, root.glob("*.yml"), package.rglob("*.py"))
    return digests.digest([digests.files(group) for group in groups])


def pdf(app: Sphinx) -> Path | None:
    """The PDF, if there is one and it is up to date."""
    file, stamp = _file(app, "book.pdf"), _file(app, "made-from.txt")
    is_there = file.is_file() and stamp.is_file()
    return file if is_there and stamp.read_text() == _sources(app) else None


def finish(app: Sphinx, error: Exception | None) -> None:
    """Note what the LaTeX is made from; or, when the site is built, copy the PDF."""
    if error:
        return
    if app.builder.format == "latex":
        _file(app, "made-from.txt").write_text(_sources(app))
    elif app.builder.format == "html" and (file := pdf(app)):
        shutil.copyfile(file, Path(app.outdir, file.name))
    elif _file(app, "book.pdf").exists():
        _LOG.info(
            "The PDF is out of date, so the site does not offer it: make pdf book"
        )
