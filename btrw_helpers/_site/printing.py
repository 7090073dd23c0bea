"""Rearrange a chapter for paper, where nothing folds and pages end."""

from docutils import nodes
from sphinx.application import Sphinx

from .boxes import Fold
from .pictures import latex

# A cell of up to this many lines, output included, is kept on one page.
_SHORT_CELL = 24


def _collect_solutions(doctree: nodes.document) -> None:
    """Move the solutions to the end of the chapter, out of the reader's sight."""
    folds = [fold for fold in doctree.findall(Fold) if fold["summary"] == "Solution"]
    if folds:
        section = nodes.section("", nodes.title(text="Solutions"), ids=["solutions"])
        next(doctree.findall(nodes.section)).append(section)
        for fold in folds:
            fold["summary"] = fold.parent[0].astext().partition(". ")[0]
            fold.parent.remove(fold)
            section.append(fold)


def _frame_boxes(doctree: nodes.document) -> None:
    """Sphinx's own boxes all have one colour, and break across pages."""
    for box in list(doctree.findall(nodes.admonition)):
        title, *body = box.children
        opening = latex(f"\n\\begin{{btrwbox}}{{{box['classes'][0]}}}{{")
        parts = [opening, *title.children, latex("}"), *body]
        box.parent.replace(box, [*parts, latex("\\end{btrwbox}\n")])


def _keep_cells_whole(doctree: nodes.document) -> None:
    for cell in list(doctree.findall(nodes.container)):
        if "cell" in cell["classes"] and "tag_hide-input" not in cell["classes"]:
            blocks = [block.astext() for block in cell.findall(nodes.literal_block)]
            lines = sum(len(block.splitlines()) + 2 for block in blocks)
            room = latex(f"\\btrwroom{{{lines if lines <= _SHORT_CELL else 8}}}")
            cell.parent.insert(cell.parent.index(cell), room)


def _rearrange(app: Sphinx, doctree: nodes.document) -> None:
    if app.builder.format == "latex":
        _collect_solutions(doctree)
        _frame_boxes(doctree)
        _keep_cells_whole(doctree)


def setup(app: Sphinx) -> None:
    """Connect this part to Sphinx."""
    app.connect("doctree-read", _rearrange, priority=600)  # After the boxes are made.
