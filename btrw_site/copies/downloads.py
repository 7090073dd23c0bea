"""What a reader takes away: a chapter, a handout, the wheel, the zip and the PDF."""

from pathlib import Path, PurePosixPath
from typing import Any

import nbformat
import yaml
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from btrw_course.copying import book_files
from btrw_course.handing_out import listing
from btrw_course.tailoring import tailored
from btrw_course.text import decode

from .. import internals
from ..building import edition
from ..paper import offering
from . import wheel
from .launch import colab_address
from .notebooks import runnable

_ZIP = "btrw-book.zip"
# Stands for the site's address where that is not set. The download button replaces
# either with the address that the reader is at.
_HERE = "./../"
_README = f"""\
# {{title}}

Open a chapter from `book` in JupyterLab or VS Code, with Python 3.11 or later, and run
it. Its first cell installs what it needs. With neither, in this folder:

    python3 -m venv .venv
    .venv/bin/pip install "./{wheel.NAME}[book]"
    .venv/bin/jupyter lab

On Windows, write `py` for `python3`, and `.venv\\Scripts\\` for `.venv/bin/`.
"""


def _copy_name(page: str) -> str:
    """A handout's file is named as its chapter is, so its copy must not be."""
    name = f"{PurePosixPath(page).name}.ipynb"
    return f"assignment-{name}" if "/handouts/" in page else name


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def offer(app: Sphinx, doctree: nodes.document) -> None:
    """Make downloads of links to these files. MyST would take them for pages."""
    up = "../" * app.env.docname.count("/")
    for link in list(doctree.findall(addnodes.pending_xref)):
        target, after = link["reftarget"], []
        if target.startswith("book/handouts/"):
            # Sphinx's own address for the file is released, so it stays in use.
            internals.keep_download(app, f"{target}.ipynb")
            file = f"notebooks/{_copy_name(target)}"
            if colab := colab_address(app.config, _copy_name(target)):
                after = [
                    _html(f' <a class="btrw-button" href="{colab}">Open in Colab</a>')
                ]
        else:
            files = {f"../{_ZIP}": _ZIP, "../btrw_helpers.whl": wheel.NAME}
            if not (file := files.get(target, "")):
                continue
        opening = _html(f'<a class="reference download" download href="{up}{file}">')
        link.parent.replace(link, [opening, *link.children, _html("</a>"), *after])


def fill_menu(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Offer our copies in the page's download menu."""

    def entry(text: str, icon: str, file: str, label: str) -> dict[str, str]:
        url = internals.saving(context["pathto"](file, 1))
        return {"type": "link", "url": url, "text": text, "icon": icon, "label": label}

    entries = []
    if context.get("page_source_suffix") == ".ipynb":
        file = f"notebooks/{_copy_name(page)}"
        entries.append(
            entry(
                "This chapter (.ipynb)", "fas fa-file", file, "download-source-button"
            )
        )
    entries.append(entry("All chapters (.zip)", "fas fa-box", _ZIP, "download-zip"))
    if offering.pdf(app):
        entries.append(entry("The book (.pdf)", "fas fa-book", "book.pdf", "book-pdf"))
    if buttons := internals.menu(context, "download"):
        printer = buttons[-1] | {"text": "Print this page", "icon": "fas fa-print"}
        buttons[:] = [*entries, printer]


def _sources_of_edition(app: Sphinx) -> dict[str, bytes]:
    """The files from which the same edition can be built, and nothing that it drops."""
    book = edition(app)
    offered = {*book.pages, *(f"book/handouts/{h.name}" for h in listing.kept(book))}
    files = {}
    for name, data in book_files(book.root).items():
        page, _, suffix = name.rpartition(".")
        if suffix == "md" and page in book.original and page in book.pages:
            data = tailored(book, page, decode(data).text, as_source=True).encode()
        # A page that is not listed may be a draft, or next week's exam.
        is_page = suffix in ("md", "ipynb") and not name.startswith("book/slides/")
        if page in offered or (book.holds(name) and not is_page):
            files[name] = data
    # List the lecturer's own chapters that are left out. Their files are not in the
    # zip, so a build from it would otherwise take a link to one for a broken link.
    if hers := sorted(book.left_out - book.original):
        files["book/about/pages.yml"] = yaml.dump(
            [*sorted(book.original), *hers]
        ).encode()
    return files


def write(app: Sphinx, error: Exception | None) -> None:
    """Write the copies."""
    if error or app.builder.format != "html":
        return
    out, source = Path(app.outdir), Path(app.srcdir)
    (out / "notebooks").mkdir(exist_ok=True)
    site = app.config.html_baseurl or _HERE
    pages = [p for p in app.env.found_docs if (source / f"{p}.ipynb").exists()]
    # Each notebook: where its contents are, and the older address that also serves it.
    found = {
        p: (internals.executed_notebook(app, p), f"_sources/{p}.ipynb") for p in pages
    }
    for name, address in internals.kept_downloads(app).items():
        found[name.removesuffix(".ipynb")] = (source / name, address)
    files = _sources_of_edition(app)
    package = wheel.write(out, files).read_bytes()
    # The zip is read in Jupyter, where nothing would make the list of assignments.
    if (name := f"{listing.PAGE}.md") in files:
        book, link = edition(app), "[Open the handout](handouts/{0}.ipynb)"
        text = decode(files[name]).text
        files[name] = listing.listed(book, text, listing.kept(book), link).encode()
    for page, (path, older) in found.items():
        if path.suffix == ".ipynb":
            notebook = nbformat.read(path, 4)
            for cell in notebook.cells:
                if cell.cell_type == "markdown":
                    cell.source = edition(app).unlinked(cell.source)
            alone = runnable(notebook, site, alone=True)
            for address in (older, f"notebooks/{_copy_name(page)}"):
                nbformat.write(alone, out / address)
            together = runnable(notebook, site, alone=False)
            files[f"{page}.ipynb"] = nbformat.writes(together).encode()
    readme = _README.replace("{title}", app.config.html_title)
    files |= {"README.md": readme.encode(), wheel.NAME: package}
    wheel.pack({f"btrw-book/{name}": data for name, data in files.items()}, out / _ZIP)
