"""End each chapter with its practice problems, and offer other versions of them.

The page holds one version of each. The rest are in a script for each chapter, which
btrw-practice.js fetches when the reader first asks for another.
"""

import json
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.util import logging

from btrw_course.problems import bank
from btrw_course.problems.practice import add_practice, body
from btrw_course.rendering.markdown import html

_LOG = logging.getLogger(__name__)


def _chapter(app: Sphinx, page: str) -> Path:
    return Path(app.srcdir, f"{page}.ipynb")


def _script(page: str) -> str:
    return f"_static/practice/{Path(page).name}.js"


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


def load(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Write the page's other versions, and load the script that offers them."""
    if not doctree or "practice" not in doctree.ids:
        return
    versions = [
        [html(body(problem, v)) for v in problem.practice]
        for problem in bank.beside(_chapter(app, page))
    ]
    if versions:
        script = Path(app.outdir, _script(page))
        script.parent.mkdir(parents=True, exist_ok=True)
        script.write_text(f"window.btrwPractice = {json.dumps(versions)};\n", "utf-8")
        address: dict[str, Any] = {"data-versions": context["pathto"](_script(page), 1)}
        app.add_css_file("btrw-practice.css", priority=900)
        app.add_js_file("btrw-practice.js", loading_method="defer", **address)
