"""Rearrange a chapter for paper, where nothing folds and pages end."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.texescape import escape

from ..building import chapter
from ..live.pictures import latex
from ..text.boxes import Fold
from ..text.targets import latex_label

# A cell of up to this many lines, output included, is kept on one page.
_SHORT_CELL = 14
# A table of more rows than this may go on to the next page.
_SHORT_TABLE = 20


def _move_to_end(doctree: nodes.document, folds: list[Fold], title: str) -> None:
    if folds:
        section = nodes.section("", nodes.title(text=title), ids=[nodes.make_id(title)])
        next(doctree.findall(nodes.section)).append(section)
        for fold in folds:
            fold.parent.remove(fold)
            section.append(fold)


def _collect_answers(doctree: nodes.document, number: int | None) -> None:
    """Move answers, hints and solutions to the chapter's end, out of sight."""
    folds = list(doctree.findall(Fold))
    answers = [fold for fold in folds if "btrw-check" in fold.parent["classes"]]
    for count, fold in enumerate(answers, 1):
        name = f"Quick check {number}.{count}" if number else f"Question {count}"
        fold["summary"] = name
        fold.parent[0] = nodes.title(text=f"{fold['summary']}.")
    _move_to_end(doctree, answers, "Answers to the quick checks")
    for summary in ("Hint", "Solution"):
        moved = [fold for fold in folds if fold["summary"] == summary]
        for fold in moved:
            fold["summary"] = _question(fold)
        _move_to_end(doctree, moved, f"{summary}s")


def _question(fold: Fold) -> str:
    """The name of what a hint or a solution is for: a task, or else its section."""
    for node in reversed(fold.parent[: fold.parent.index(fold)]):
        if isinstance(node, nodes.admonition) and "btrw-task" in node["classes"]:
            return escape(node[0].astext().removesuffix("."), "xelatex")
    return fold.parent[0].astext().partition(". ")[0]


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
            room = latex(f"\\btrwroom{{{lines if lines <= _SHORT_CELL else 6}}}")
            cell.parent.insert(cell.parent.index(cell), room)


def _let_tables_break(doctree: nodes.document) -> None:
    """Let a long table run over several pages.

    LaTeX must then be told its columns' widths. Each gets a share of the line that
    grows with the length of its longest entry.
    """
    for table in doctree.findall(nodes.table):
        rows = list(table.findall(nodes.row))
        if len(rows) > _SHORT_TABLE:
            table["classes"] += ["longtable", "colwidths-given"]
            for index, column in enumerate(table.findall(nodes.colspec)):
                column["colwidth"] = max(len(row[index].astext()) for row in rows) + 10


def _label_sections(doctree: nodes.document, page: str) -> None:
    """In print the front page's headings lose their labels, which links need."""
    for section in list(doctree.findall(nodes.section))[1:]:
        section.insert(1, latex_label(page, section["ids"][0]))


def rearrange(app: Sphinx, doctree: nodes.document) -> None:
    """Do all this to a page, if it is for the PDF."""
    if app.builder.format == "latex":
        _collect_answers(doctree, chapter(app, app.env.docname))
        _frame_boxes(doctree)
        _keep_cells_whole(doctree)
        _let_tables_break(doctree)
        if app.env.docname == app.config.root_doc:
            _label_sections(doctree, app.env.docname)
