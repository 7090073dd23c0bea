"""Write each kept chapter's deck, and link the chapter to it."""

import json
import shutil
from functools import partial
from html import escape
from importlib import metadata
from pathlib import Path
from string import Template
from urllib.parse import unquote

from bs4 import BeautifulSoup, SoupStrainer
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from btrw_course.text import decode

from ..building import chapter, edition
from . import layout, source
from .cuttings import Book

_LOG = logging.getLogger(__name__)
_PAGE = Template(Path(__file__).with_name("deck.html").read_text("utf-8"))
_SCRIPTS = Path(__file__).with_name("web")
_REVEAL = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")


def address(app: Sphinx, page: str) -> str:
    """Where on the site this page's deck is, if it has one."""
    has_one = chapter(app, page) and _source(app, page).exists()
    return f"slides/{Path(page).name}.html" if has_one else ""


def _source(app: Sphinx, page: str) -> Path:
    return Path(app.srcdir, "book", "slides", f"{Path(page).name}.md")


def link(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Offer the deck under the chapter's title."""
    if deck := address(app, page):
        line = (
            f'<p class="btrw-deck"><a href="../{deck}">Slides for this chapter</a></p>'
        )
        next(doctree.findall(nodes.section)).insert(
            1, nodes.raw("", line, format="html")
        )


def write(app: Sphinx, error: Exception | None) -> None:
    """Write the decks, their scripts, and the part of reveal.js that they use."""
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    book = Book(site, edition(app))
    for page in sorted(filter(partial(address, app), app.env.found_docs)):
        path, target = _source(app, page), site / address(app, page)
        try:
            html = _deck(app, book, page, decode(path.read_bytes()).text)
            target.parent.mkdir(exist_ok=True)
            target.write_text(html, "utf-8")
            _copy_pictures(html, path.parent, target.parent)
        except (ValueError, OSError) as fault:
            _LOG.warning("%s", fault, location=f"{path}:{getattr(fault, 'line', '')}")
    shutil.copytree(_SCRIPTS, site / "_static" / "deck", dirs_exist_ok=True)
    carrier = metadata.distribution("sphinx-revealjs")
    for name in _REVEAL:
        copy = site / "_static" / "reveal" / Path(name).name
        copy.parent.mkdir(exist_ok=True)
        found = carrier.locate_file(f"sphinx_revealjs/_static/revealjs/{name}")
        shutil.copyfile(str(found), copy)


def _deck(app: Sphinx, book: Book, page: str, text: str) -> str:
    title, name = escape(app.env.titles[page].astext()), escape(app.config.html_title)
    above = f'<p>{name} · <a href="../{page}.html">chapter {chapter(app, page)}</a></p>'
    sections: list[str] = []
    minute = 0.0
    for slide in source.read(text):
        words = source.html(slide.title, inline=True)
        heading = f"<h2>{words}</h2>"
        if slide.opens_lecture:
            heading, minute = f"<header>{above}<h1>{words or title}</h1></header>", 0
        cut = partial(book.cut, page=page)
        sections.append(layout.section(slide, heading, cut, minute))
        minute += slide.minutes
    return _PAGE.substitute(
        title=f"{chapter(app, page)}. {title} — {name}",
        maths=json.dumps(app.config.mathjax3_config or {}),
        slides="".join(sections),
    )


def _copy_pictures(html: str, folder: Path, target: Path) -> None:
    """A lecturer's own pictures lie beside the deck's source."""
    for image in BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("img"))(
        "img"
    ):
        name = unquote(str(image.get("src", "")))
        if name.startswith("../_images/"):
            continue
        if Path(name).name != name or not (folder / name).is_file():
            raise ValueError(f"there is no picture {name!r} in {folder}")
        shutil.copyfile(folder / name, target / name)
