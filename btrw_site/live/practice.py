"""End each chapter with its practice problems, and make their other versions."""

from pathlib import Path

import nbformat
from sphinx.application import Sphinx
from sphinx.util import logging

from btrw_course.problems import bank
from btrw_course.problems.practice import add_practice, body
from btrw_course.rendering.markdown import html

from ..digests import digest

_LOG = logging.getLogger(__name__)


def _chapter(app: Sphinx, page: str) -> Path:
    return Path(app.srcdir, f"{page}.ipynb")


def add(app: Sphinx, page: str, source: list[str]) -> None:
    """Add the section to a notebook's source, so that its download has it too."""
    if not bank.file_of(_chapter(app, page)).is_file():
        return
    notebook = nbformat.reads(source[0], 4)
    try:
        add_practice(
            notebook, _chapter(app, page), printed=app.builder.format != "html"
        )
    except ValueError as error:
        _LOG.warning("cannot set the practice: %s", error, location=page)
    else:
        source[0] = nbformat.writes(notebook)


def versions(app: Sphinx, page: str) -> dict[str, list[dict[str, str]]]:
    """The versions of each of a page's problems, by the problem's number.

    A reader's browser knows those that she has seen by their keys. A key comes from the
    answers, so it outlasts a change of wording.
    """
    return {
        problem.number: [
            {"key": digest(version.key)[:8], "html": html(body(problem, version))}
            for version in problem.practice
        ]
        for problem in bank.beside(_chapter(app, page))
    }
