"""The formula sheet: a copy of every result, definition, theorem and recap."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from ..building import chapter, edition
from ..live.pictures import latex
from ..text.boxes import Fold
from ..text.targets import NUMBERED_TITLE, anchor, label

_KINDS = {"btrw-result", "btrw-recap"}


def _copy(box: nodes.admonition) -> nodes.admonition:
    """The statement alone: no folded steps, and none of the chapter's anchors."""
    copy = box.deepcopy()
    for node in list(copy.findall()):
        # Or the whole chapter would be stored with the copy.
        node.document = None  # type: ignore[assignment]
        is_label = isinstance(node, nodes.raw) and "\\label{" in node.astext()
        if isinstance(node, Fold) or is_label:
            node.parent.remove(node)
        elif isinstance(node, nodes.Element):
            # On the site an equation's number is a link to the equation beside it.
            node["ids"] = [name for name in node["ids"] if name.startswith("equation-")]
    return copy


def collect(app: Sphinx, doctree: nodes.document) -> None:
    """Keep a copy of each of a chapter's statements, and the anchor of its original."""
    page = app.env.docname
    if (number := chapter(app, page)) is None:
        return
    statements = app.env.metadata[page]["btrw-statements"] = []
    for box in list(doctree.findall(nodes.admonition)):
        if not _KINDS.intersection(box["classes"]):
            continue
        title = box[0].astext()
        if numbered := NUMBERED_TITLE.match(title):
            name = label(numbered[1], numbered[2])  # targets.mark has given it this.
        else:
            name = label("statement", f"{number}-{nodes.make_id(title.split('.')[0])}")
            if any(name == other for other, _ in statements):
                name += f"-{len(statements)}"
            anchor(app, box, name)
        statements.append((name, _copy(box)))


def _aim_links(app: Sphinx, box: nodes.admonition, page: str, here: str) -> None:
    """Make links that were written on ``page`` work from ``here``."""
    for mention in box.findall(addnodes.pending_xref):
        mention["refdoc"] = here
    for link in box.findall(nodes.reference):
        if "refid" in link:
            address = app.builder.get_relative_uri(here, page)
            link["refuri"] = f"{address}#{link.attributes.pop('refid')}"
            link["internal"] = True


def _link_title(box: nodes.admonition, name: str) -> None:
    """Make the title lead to the original, as a numbered one already does."""
    title = box.next_node(nodes.title)
    if title and not title.next_node(nodes.reference):
        words = title.children
        title[:] = [nodes.reference("", "", *words, refid=name, classes=["btrw-self"])]


def _for_paper(box: nodes.admonition, page: str, name: str) -> list[nodes.Node]:
    """The statement in small type, with the number of the page that it comes from."""
    title, *body = box.children
    opening = latex(f"\n\\begin{{btrwstatement}}{{{box['classes'][0]}}}{{")
    source = latex(f"}}{{\\pageref{{\\detokenize{{{page}:{name}}}}}}}")
    return [opening, *title.children, source, *body, latex("\\end{btrwstatement}\n")]


def fill(app: Sphinx, here: str, paper: bool) -> list[nodes.Node]:
    """A section for each of the edition's chapters, and on the site a row of links."""
    sections: list[nodes.Node] = []
    row = nodes.paragraph(text="Go to: ", classes=["btrw-sheet-links"])
    for number, page in edition(app).chapters.items():
        statements = app.env.metadata[page].get("btrw-statements")
        if not statements:
            continue
        heading = nodes.title(text=f"{number}. {app.env.titles[page].astext()}")
        place = label("sheet", number)
        section = nodes.section("", heading, ids=[place], classes=["btrw-sheet"])
        for name, stored in statements:
            box = stored.deepcopy()
            if not paper:
                _link_title(box, name)
            _aim_links(app, box, page, here)
            section += _for_paper(box, page, name) if paper else box
        sections.append(section)
        row += nodes.reference(text=heading.astext().partition(":")[0], refid=place)
    return sections if paper else [row, *sections]
