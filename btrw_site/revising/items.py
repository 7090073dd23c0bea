"""Name and list what a reader can tick off: quick checks, tasks and problems.

Her browser keeps her progress under each item's anchor. So an anchor comes from the
item's own words, and not from its place on the page.
"""

import re
import textwrap
from typing import NamedTuple

from docutils import nodes
from sphinx.application import Sphinx

from ..building import chapter, edition
from ..digests import digest
from ..live.pictures import latex
from ..text.boxes import Fold
from ..text.plain import words_of
from ..text.targets import anchor

_PROBLEM = re.compile(r"Problem (\d+\.\d+)\. (.*)")
_KINDS = {"check": "Quick checks", "task": "Tasks", "problem": "Problems"}


class Item(NamedTuple):
    """One thing to tick off. Only a problem has a number, such as "3.2"."""

    kind: str
    anchor: str
    title: str
    number: str = ""


def on_page(app: Sphinx, page: str) -> list[Item]:
    """The page's items, in the order of its text."""
    return list(app.env.metadata.get(page, {}).get("btrw-items", []))


def _new_anchor(
    app: Sphinx, node: nodes.Element, kind: str, words: str, earlier: list[Item]
) -> str:
    name = f"{kind}-{digest([app.env.docname, words])[:8]}"
    while any(name == item.anchor for item in earlier):
        name += "-again"
    anchor(app, node, name)
    return name


def _check(app: Sphinx, box: nodes.Element, fold: Fold, earlier: list[Item]) -> Item:
    """A check is known by its question and its answer. Its hints may change freely."""
    question = box.children[1 : box.index(fold)]
    written = " ".join(" ".join(part.astext() for part in question).split())
    answer = "".join(re.findall(r'data-answer="[^"]*"', fold["data"]))
    opening = textwrap.shorten(words_of(*question[:1]), 70, placeholder=" …")
    title = f"{words_of(box[0]).removesuffix('.')}: {opening}"
    return Item(
        "check", _new_anchor(app, box, "check", written + answer, earlier), title
    )


def collect(app: Sphinx, doctree: nodes.document) -> None:
    """Note the page's items, and give an anchor to each that has none."""
    items: list[Item] = []
    for title in list(doctree.findall(nodes.title)):
        owner, words = title.parent, words_of(title)
        folds = [child for child in owner.children if isinstance(child, Fold)]
        problem = _PROBLEM.fullmatch(words)
        if "btrw-check" in owner["classes"] and folds:
            items.append(_check(app, owner, folds[0], items))
        elif "btrw-task" in owner["classes"] and chapter(app, app.env.docname):
            # targets.mark has named it, except on paper, where nothing links to it.
            items.append(Item("task", "".join(owner["ids"][:1]), words.rstrip(".")))
        elif problem and words_of(owner.parent[0]) == "Practice":
            owner["classes"].append("btrw-problem")
            name = _new_anchor(app, owner, "problem", problem[2], items)
            items.append(Item("problem", name, words, problem[1]))
    app.env.metadata[app.env.docname]["btrw-items"] = items


def _card(address: str, heading: str, items: list[Item]) -> nodes.container:
    """A chapter's items as links. btrw-progress.js adds how she stands."""

    def line(text: str, target: str) -> nodes.paragraph:
        link = nodes.reference(text=text, refuri=target, internal=True)
        return nodes.paragraph("", "", link)

    links = [nodes.list_item("", line(i.title, f"{address}#{i.anchor}")) for i in items]
    fold = Fold("", nodes.bullet_list("", *links), data="", summary="Show all")
    return nodes.container("", line(heading, address), fold, classes=["btrw-standing"])


def _checklist(heading: str, items: list[Item]) -> list[nodes.Node]:
    """A chapter's items as boxes to tick with a pencil, each kind numbered from 1."""
    parts: list[nodes.Node] = [latex("\n\\btrwchecklist{"), nodes.Text(heading)]
    rows = []
    for kind, name in _KINDS.items():
        count = sum(item.kind == kind for item in items)
        if boxes := "".join(f"\\btrwtick{{{n}}}" for n in range(1, count + 1)):
            rows.append(f"\\textit{{{name}}} {boxes}")
    return [*parts, latex("}{" + "\\quad ".join(rows) + "}\n")]


def fill(app: Sphinx, here: str, paper: bool) -> list[nodes.Node]:
    """The list of every page of the edition that has something to tick off."""
    found: list[nodes.Node] = []
    for page in edition(app).pages:
        if not (items := on_page(app, page)):
            continue
        heading = words_of(app.env.titles[page])
        if number := chapter(app, page):
            heading = f"{number}. {heading}"
        if paper:
            found += _checklist(heading, items)
        else:
            found.append(
                _card(app.builder.get_relative_uri(here, page), heading, items)
            )
    return found
