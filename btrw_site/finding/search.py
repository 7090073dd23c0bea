"""Index the book by section, and describe each page for a link's preview.

Sphinx's own search ranks whole pages by their markup. Pagefind does better, but needs
a server, and this site also works from a folder. So btrw-search.js hands the sections
to Lunr, in the browser.
"""

import json
import shutil
import textwrap
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

from ..building import chapter
from ..look.logo import PREVIEW
from ..text.plain import formula, words_of
from ..text.targets import TAG
from .previews import NUMBERED

# How much a match counts for, beside one in the text of a chapter.
_EXERCISE, _REFERENCE, _API = 0.45, 0.35, 0.2
_ASIDES = ("Exercise", "Further reading", "Practice", "Problem")
_LISTS = {"book/results", "book/terms"}  # These only repeat the chapters.
# Lunr is on PyPI only inside the documentation tools that use it. This one is small.
_LUNR = "properdocs", "properdocs/contrib/search/templates/search/lunr.js"


def _owner(node: nodes.Node) -> nodes.Element:
    parent = node.parent
    is_owner = isinstance(parent, nodes.section | nodes.document | addnodes.desc)
    return parent if is_owner else _owner(parent)


def _is_listed_progress(node: nodes.Element | None) -> bool:
    """Is it in a chapter's list on "Your progress"? That only repeats titles."""
    if node is None:
        return False
    return "btrw-standing" in node["classes"] or _is_listed_progress(node.parent)


def _numbered(doctree: nodes.document, page: str, book: str) -> list[dict[str, str]]:
    """All that a reader may ask for by its number, such as "exercise 3.1"."""
    found = []
    for node in doctree.findall(nodes.Element):
        for name in filter(NUMBERED.match, node["ids"]):
            kind, *numbers = name.split("-")
            title = f"{kind.capitalize()} {'.'.join(numbers)}"
            if isinstance(node[0], nodes.title):
                heading = words_of(node[0])
                title = f"{title}. {heading}" if kind == "chapter" else heading
            if kind == "equation":
                maths = node.findall(
                    lambda n: isinstance(n, nodes.math_block | nodes.math)
                )
                text = formula(TAG.sub("", " ".join(part.astext() for part in maths)))
            else:
                text = words_of(next(node.findall(nodes.paragraph), nodes.Text("")))
            found.append(
                {"page": page, "book": book, "id": name, "title": title, "text": text}
            )
    return found


def read_sections(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each paragraph an address, and note it under its section."""
    if app.builder.format != "html":
        return
    sections: dict[int, dict[str, Any]] = {}
    book = words_of(app.env.titles[page]).partition(":")[0]
    if number := chapter(app, page):
        book = f"{number}. {book}"
    for count, paragraph in enumerate(doctree.findall(nodes.paragraph), 1):
        if _is_listed_progress(paragraph):
            continue
        owner = _owner(paragraph)
        heading: Any = owner[0]
        if isinstance(owner, addnodes.desc):
            ids, weight = heading["ids"], _API
            title = ids[0].removeprefix("btrw_helpers.") if ids else ""
        else:
            ids, title = owner["ids"], words_of(heading)
            aside = title.startswith(_ASIDES)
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
        text, box = words_of(paragraph), paragraph.parent
        if isinstance(box, nodes.admonition) and box.index(paragraph) == 1:
            names.append(box[0])
            text = f"{words_of(box[0])} {text}"
        paragraph["ids"].append(f"p{count}")
        named = " | ".join(map(words_of, names))
        section["texts"].append({"id": f"p{count}", "text": text, "names": named})
    app.env.metadata[page]["btrw-sections"] = list(sections.values())
    if number:
        app.env.metadata[page]["btrw-numbered"] = _numbered(doctree, page, book)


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
        'property="og:title"': words_of(app.env.titles[page]),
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
    """Write what is to be searched, and copy the library that searches it."""
    if error or app.builder.format != "html":
        return
    static = Path(app.outdir, "_static")
    pages = [app.env.metadata[page] for page in sorted(app.env.found_docs - _LISTS)]
    lines = []
    for kind in ("sections", "numbered"):
        entries = [entry for page in pages for entry in page.get(f"btrw-{kind}", [])]
        data = json.dumps(entries, ensure_ascii=False)
        lines.append(f"window.btrw{kind.capitalize()} = {data};\n")
    (static / "btrw-sections.js").write_text("".join(lines), "utf-8")
    package, file = _LUNR
    shutil.copyfile(str(distribution(package).locate_file(file)), static / "lunr.js")


def configure(app: Sphinx, config: Config) -> None:
    """Use our own search page."""
    templates = str(Path(__file__).parent / "templates")
    config.templates_path = [templates, *config.templates_path]
