"""Make the book's pages follow an edition's table of contents and its title."""

import re
from collections import defaultdict
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from btrw_course.edition import Edition, linked_page, number_in, one_line
from btrw_course.tailoring import tailored

from .. import internals
from ..building import chapter, edition
from ..live.pictures import latex

_LOG = logging.getLogger(__name__)


def configure(app: Sphinx, config: Config) -> None:
    """The title is set once, in _config.yml."""
    config.html_title = one_line(str(config.html_title))
    logo = config.html_theme_options.setdefault("logo", {})
    logo.setdefault("text", escape(config.html_title))  # The theme takes it for HTML.


def show_titles_as_text(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """A "<b>" in a title is three characters, in the sidebar too."""
    internals.escape_titles(context)


def tailor(app: Sphinx, page: str, source: list[str]) -> None:
    """Make a page's Markdown true of this edition."""
    if Path(app.env.doc2path(page)).suffix == ".md":
        source[0] = tailored(edition(app), page, source[0])


def open_front_page(app: Sphinx, doctree: nodes.document) -> None:
    """Give it the edition's title, and say why a chapter's number may be skipped."""
    if app.env.docname != "book/index":
        return
    heading = next(doctree.findall(nodes.title))
    heading[:] = [nodes.Text(app.config.html_title)]
    book = edition(app)
    gone = set(filter(None, map(number_in, book.left_out & book.original)))
    if numbers := sorted(gone - book.chapters.keys()):
        *first, last = map(str, numbers)
        which = (
            f"chapters {', '.join(first)} and {last}" if first else f"chapter {last}"
        )
        line = f"This edition leaves out {which}. The others keep their numbers."
        heading.parent.insert(1, nodes.paragraph("", "", nodes.emphasis(text=line)))


def drop_links(app: Sphinx, doctree: nodes.document) -> None:
    """Make plain text of each link to a page that is left out, and note it."""
    book, page = edition(app), app.env.docname
    if page == "book/lecturers" and "plans" in doctree.ids:
        _drop_plans(book, doctree, app.env.tocs[page])
    if page in book.original and not book.chapter(page):
        _drop_rows(book, doctree, page)
    app.env.metadata[page]["btrw-needs"] = _unlink(book, doctree)


def _unlink(book: Edition, doctree: nodes.document) -> list[tuple[str, str]]:
    """Make plain text of each link to a page that is left out.

    For each, return that page, and what the link needed from it.
    """
    found = []
    for link in list(doctree.findall(addnodes.pending_xref)):
        if (target := _page_of(book, link)) in book.left_out:
            found.append((target, _need(link)))
            link.parent.replace(link, link[0].children)
    return found


def _need(link: addnodes.pending_xref) -> str:
    """The link's words, or its section if they name no more than a chapter."""
    words = " ".join(link.astext().split())
    if re.search(r"(?:^|[Cc]hapters? )\d+$", words):
        place = link.parent
        while place.parent and not isinstance(place, nodes.section):
            place = place.parent
        return f'under "{place[0].astext()}"'
    return words


def _page_of(book: Edition, link: addnodes.pending_xref) -> str:
    """The page that a link or a mention leads to. result-6-2 is in chapter 6."""
    if "chapter" in link:
        return book.numbered(link["chapter"], link["refdoc"])
    if link["reftype"] == "myst":
        return linked_page(link["reftarget"])
    number = [*link["reftarget"].split("-"), ""][1]
    return book.numbered(int(number), link["refdoc"]) if number.isdigit() else ""


def _drop_plans(book: Edition, doctree: nodes.document, headings: nodes.Node) -> None:
    """Remove each course plan that needs a chapter that is left out, and its heading.

    With only those rows removed, a plan would skip days and still claim its title.
    """
    for plan in list(doctree.ids["plans"].findall(nodes.section, include_self=False)):
        pages = map(partial(_page_of, book), plan.findall(addnodes.pending_xref))
        if any(page in book.left_out and number_in(page) for page in pages):
            plan.parent.remove(plan)
            for link in list(headings.findall(nodes.reference)):
                if link["anchorname"].removeprefix("#") in plan["ids"]:
                    entry = link.parent.parent
                    entry.parent.remove(entry)


def _drop_rows(book: Edition, doctree: nodes.document, page: str) -> None:
    """Remove a table's rows that lead only to chapters that are left out."""
    gone = book.left_out
    if page == "book/notation":
        # A later chapter still uses the symbols that an earlier one brought in.
        last = max(book.chapters, default=0)
        gone = frozenset(other for other in gone if (number_in(other) or 0) > last)
    for body in list(doctree.findall(nodes.tbody)):
        for row in list(body.children):
            pages = map(partial(_page_of, book), row.findall(addnodes.pending_xref))
            if (chapters := set(filter(number_in, pages))) and chapters <= gone:
                body.remove(row)
        if not body.children:
            table = body.parent.parent
            table.parent.remove(table)


def number_for_paper(app: Sphinx, doctree: nodes.document) -> None:
    """LaTeX would count the chapters for itself."""
    page, section = app.env.docname, next(doctree.findall(nodes.section), None)
    if app.builder.format != "latex" or section is None or page == app.config.root_doc:
        return
    if number := chapter(app, page):
        command = f"\\btrwchapter{{{number}}}"
    else:
        book = edition(app)
        earlier = book.pages[: book.pages.index(page)] if page in book.pages else []
        is_appendix = page in book.original and any(map(book.chapter, earlier))
        command = "\\btrwappendix" if is_appendix else "\\btrwunnumbered"
    section.parent.insert(section.parent.index(section), latex(f"\n{command}\n"))


def number_for_site(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """So would Sphinx. An added page has no number, since the others keep theirs."""
    for page in env.found_docs:
        internals.number_page(app, page, chapter(app, page))
    return []


def report_needs(app: Sphinx, error: Exception | None) -> None:
    """List what the kept chapters need from those that are left out."""
    if error:
        return
    for page in edition(app).chapters.values():
        needs = defaultdict(list)
        for target, words in app.env.metadata[page]["btrw-needs"]:
            needs[target].append(words)
        for target in sorted(filter(number_in, needs)):
            _LOG.info(
                "Chapter %s refers to chapter %s, which is left out: %s",
                *(number_in(page), number_in(target)),
                "; ".join(dict.fromkeys(needs[target])),
            )
