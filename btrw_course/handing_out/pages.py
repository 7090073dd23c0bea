"""The book as a class reads it in Jupyter, where the site's directives do nothing."""

import posixpath
import re
from pathlib import Path
from urllib.parse import parse_qs, unquote

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..edition import KERNEL, Edition
from ..problems.practice import add_practice
from ..tailoring import FRONT_PAGE, tailored
from ..text import decode
from . import listing
from .course import tree

__all__ = ["for_class"]

# The decks hold the lecturer's notes, and the problems are the examination's.
_LECTURERS = ("about", "handouts", "slides", "problems", "lecturers.md")
_FENCE = re.compile(r"^(`{3,})\{([\w-]+)\}[^\n]*\n(.*?)^\1 *$", re.M | re.S)
_LINK = re.compile(r"(?<!!)\[((?:[^][]|\[[^][]*\])*)\]\(([^()\s:#]+)(#[^()\s]*)?\)")
_DOCUMENTED = re.compile(r"^\.\. (currentmodule|auto\w+):: *([\w.]+)", re.M)

Page = NotebookNode | str


def for_class(checkout: Path, handouts: dict[str, NotebookNode]) -> dict[Path, bytes]:
    """The edition's pages and these handouts, with no link that leads nowhere."""
    edition = Edition(checkout)
    files = {
        f"book/{path.as_posix()}": data
        for path, data in tree(checkout / "book").items()
        if path.parts[0] not in _LECTURERS
        and path.suffix not in (".md", ".ipynb")
        and edition.holds(f"book/{path.as_posix()}")
    }
    pages: dict[str, Page] = {}
    students = edition.without("book/lecturers")
    for name in students.pages:
        if (path := checkout / f"{name}.ipynb").exists():
            notebook = pages[f"{name}.ipynb"] = nbformat.read(path, 4)
            add_practice(notebook, path)
        elif (path := checkout / f"{name}.md").exists():
            text = decode(path.read_bytes()).text.replace("\r\n", "\n")
            text = tailored(students, name, text)
            if name == FRONT_PAGE:
                text = text.replace("# The book\n", f"# {edition.title}\n")
            elif name == listing.PAGE:
                offered = [listing.Listed.of(*pair) for pair in handouts.items()]
                link = "[Open the handout](../assignments/{0}/{0}.ipynb)"
                text = listing.listed(edition, text, offered, link)
            pages |= _readable(name, text)
        elif not (checkout / f"{name}.rst").exists():
            raise ValueError(f"_toc.yml lists {name}, which is not in {checkout}")
    pages |= {f"assignments/{n}/{n}.ipynb": book for n, book in handouts.items()}
    present = {*files, *pages}
    for file, page in pages.items():
        if isinstance(page, str):
            files[file] = _relinked(page, file, present).encode()
            continue
        for cell in page.cells:
            # nbgrader knows a handout's code by its checksum.
            if cell.cell_type == "markdown" or not file.startswith("assignments/"):
                is_code = cell.cell_type == "code"
                cell.source = _relinked(cell.source, file, present, is_code)
        files[file] = (nbformat.writes(page) + "\n").encode()
    return {Path(file): data for file, data in files.items()}


def _readable(name: str, text: str) -> dict[str, Page]:
    """The page as Markdown, or as a notebook if it has code; or nothing, if it is a
    list that only the site can make."""
    text = re.sub(r"\A---\n.*?\n---\n|^\([\w-]+\)=\n", "", text, flags=re.M | re.S)
    kinds = {fence[2] for fence in _FENCE.finditer(text)}
    if any(kind.startswith("btrw-") for kind in kinds):
        return {}
    if not kinds & {"code-cell", "eval-rst"}:
        return {f"{name}.md": text}
    cells, done, module = [], 0, "btrw_helpers"
    for fence in _FENCE.finditer(text):
        if fence[2] not in ("code-cell", "eval-rst"):
            continue
        cells.append(new_markdown_cell(text[done : fence.start()].strip()))
        done = fence.end()
        if fence[2] == "code-cell":
            cells.append(new_code_cell(re.sub(r"\A(:.*\n)*", "", fence[3]).strip()))
            continue
        for kind, target in _DOCUMENTED.findall(fence[3]):
            if kind in ("currentmodule", "automodule"):
                module = target
            elif not target.startswith("btrw_"):
                target = f"{module}.{target}"
            if kind != "currentmodule":
                cells.append(new_code_cell(f'help("{target}")'))
    cells.append(new_markdown_cell(text[done:].strip()))
    cells = [cell for cell in cells if cell.source]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return {f"{name}.ipynb": new_notebook(cells=cells, metadata={"kernelspec": KERNEL})}


def _relinked(text: str, file: str, present: set[str], is_code: bool = False) -> str:
    """Point each link at the class's copy of its page, or make it plain text."""

    def mended(link: re.Match[str]) -> str:
        words, address, anchor = link[1], link[2], link[3] or ""
        path = posixpath.join(posixpath.dirname(file), unquote(address))
        target = posixpath.normpath(path)
        stem, suffix = posixpath.splitext(target)
        # In code or mathematics, f[0](x) is no link.
        kinds = (".md", ".ipynb", *(() if is_code else (".html", ".zip", ".whl")))
        if suffix not in kinds or target in present:
            return link[0]
        if f"{stem}.ipynb" not in present:
            return words
        # The site's laboratory takes an experiment from its address.
        rule = parse_qs(anchor[1:]).get("rule")
        address = address.removesuffix(suffix) + ".ipynb"
        if rule:
            note = "" if is_code else f" (rule `{rule[0]}`)"
            return f"[{words}]({address}){note}"
        return f"[{words}]({address}{anchor})"

    return _LINK.sub(mended, text)
