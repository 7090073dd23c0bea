"""Index the book by section, and describe each page for a link's preview.

Sphinx's own search ranks whole pages by their markup. Pagefind does better, but needs
a server, and this site also works from a folder. So btrw-search.js does the ranking.
"""

import json
import textwrap
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

from ..edition import chapter
from ..look.logo import PREVIEW
from ..text.plain import text_of

# How much a match counts for, beside one in the text of a chapter.
_EXERCISE, _REFERENCE, _API = 0.45, 0.35, 0.2
_LISTS = {"book/results", "book/terms"}  # These only repeat the chapters.


def _words(node: nodes.Node) -> str:
    return " ".join(text_of(node).split())


def _owner(node: nodes.Node) -> nodes.Element:
    parent = node.parent
    is_owner = isinstance(parent, nodes.section | nodes.document | addnodes.desc)
    return parent if is_owner else _owner(parent)


def read_sections(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each paragraph an address, and note it under its section."""
    if app.builder.format != "html":
        return
    sections: dict[int, dict[str, Any]] = {}
    book = _words(app.env.titles[page]).partition(":")[0]
    if number := chapter(page):
        book = f"{number}. {book}"
    for count, paragraph in enumerate(doctree.findall(nodes.paragraph), 1):
        owner = _owner(paragraph)
        heading: Any = owner[0]
        if isinstance(owner, addnodes.desc):
            ids, weight = heading["ids"], _API
            title = ids[0].removeprefix("btrw_helpers.") if ids else ""
        else:
            ids, title = owner["ids"], _words(heading)
            aside = title.startswith(("Exercise", "Further reading"))
            weight = _REFERENCE if not number else _EXERCISE if aside else 1
        if not ids:
            continue
        section = sections.setdefault(
            id(owner),
            {"page": page, "book": book, "id": ids[0], "title": title}
            | {"weight": weight, "texts": []},
        )
        # A box is named by its title, and a paragraph by the terms that it brings in.
        names: list[nodes.Node] = list(paragraph.findall(nodes.emphasis))
        text, box = _words(paragraph), paragraph.parent
        if isinstance(box, nodes.admonition) and box.index(paragraph) == 1:
            names.append(box[0])
            text = f"{_words(box[0])} {text}"
        paragraph["ids"].append(f"p{count}")
        named = " | ".join(map(_words, names))
        section["texts"].append({"id": f"p{count}", "text": text, "names": named})
    app.env.metadata[page]["btrw-sections"] = list(sections.values())


def describe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Add the tags that a shared link's preview is made from."""
    sections = app.env.metadata.get(page, {}).get("btrw-sections")
    if not sections:
        return
    opening = " ".join(
        entry["text"] for entry in sections[0]["texts"][: 1 if page in _LISTS else 2]
    )
    about, site = (
        textwrap.shorten(opening, 240, placeholder="…"),
        app.config.html_baseurl,
    )
    tags = {
        'name="description"': about,
        'property="og:description"': about,
        'property="og:title"': _words(app.env.titles[page]),
        'property="og:site_name"': app.config.html_title,
        'property="og:type"': "book",
        'property="og:image"': site + PREVIEW
        if site
        else context["pathto"](PREVIEW, 1),
        'name="twitter:card"': "summary_large_image",
    } | ({'property="og:url"': context["pageurl"]} if site else {})
    context["metatags"] += "".join(
        f'<meta {key} content="{escape(value)}">\n' for key, value in tags.items()
    )


def write(app: Sphinx, error: Exception | None) -> None:
    """Write the index."""
    if not error and app.builder.format == "html":
        pages = [app.env.metadata[page] for page in sorted(app.env.found_docs - _LISTS)]
        index = [s for page in pages for s in page.get("btrw-sections", [])]
        text = f"window.btrwSections = {json.dumps(index, ensure_ascii=False)};\n"
        Path(app.outdir, "_static", "btrw-sections.js").write_text(text, "utf-8")


def configure(app: Sphinx, config: Config) -> None:
    """Use our own search page."""
    templates = str(Path(__file__).parent / "templates")
    config.templates_path = [templates, *config.templates_path]
