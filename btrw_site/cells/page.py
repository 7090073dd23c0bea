"""Give a chapter's visible cells their buttons, and tell the page where Python is."""

import json
import posixpath
import re
import shutil
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

import btrw_helpers

from .. import digests
from ..building import chapter
from ..copies import wheel
from . import needs, plan, runtime

_LOG = logging.getLogger(__name__)
_HERE = Path(__file__).parent
_FOLDER = "_static/cells"
_OUT_OF_SIGHT = {"hide-input", "hide-cell", "remove-input", "remove-cell", "solution"}
# They stay disabled until the script takes charge.
_BUTTONS = (
    '<div class="btrw-cell-bar">'
    '<button type="button" class="btrw-run" disabled>Run</button>'
    '<button type="button" class="btrw-stop" hidden>Stop</button>'
    '<button type="button" class="btrw-edit" disabled>Edit</button>'
    '<button type="button" class="btrw-reset" hidden>Reset</button>'
    '<button type="button" class="btrw-undo" hidden>Undo</button>'
    '<a class="btrw-keep" download href="{notebook}" hidden>Download with my edits</a>'
    '<progress aria-label="Loading Python" hidden></progress>'
    '<span class="btrw-cell-status" role="status"></span></div>'
)
_ELSEWHERE = (
    '<p class="btrw-cell-note">{reason} To run it, '
    '<a download href="{notebook}">download the notebook</a>.</p>'
)


def mark(app: Sphinx, doctree: nodes.document) -> None:
    """Give each visible cell its buttons, or else say why it has none."""
    page = app.env.docname
    if app.builder.format != "html" or chapter(app, page) is None:
        return
    source = Path(app.env.doc2path(page))
    if source.suffix != ".ipynb":  # An edition may keep a chapter as Markdown.
        return
    cells = nbformat.read(source, 4).cells
    # A notebook in an old format has no ids.
    ids = [cell.get("id", str(index)) for index, cell in enumerate(cells)]
    code = {
        name: cell.source
        for name, cell in zip(ids, cells, strict=True)
        if cell.cell_type == "code"
    }
    notebook = escape(f"../notebooks/{Path(page).name}.ipynb")
    for node in doctree.findall(nodes.container):
        if node.get("nb_element") != "cell_code":
            continue
        name = ids[node["cell_index"]]
        if _OUT_OF_SIGHT & set(node["cell_metadata"].get("tags", [])):
            node["prompt_show"] = _label(code[name]) or node.get("prompt_show")
            continue
        if reason := needs.obstacle(code, name):
            html = _ELSEWHERE.format(reason=reason, notebook=notebook)
        else:
            html = _BUTTONS.format(notebook=notebook)
            node["ids"].insert(0, f"cell-{name}")
            node["classes"].append("btrw-cell")
            app.env.metadata[page]["btrw-code"] = list(code.items())
        node.insert(1, nodes.raw("", html, format="html"))


def _label(code: str) -> str | None:
    """Words for the fold of a cell that a reader might open by mistake."""
    if re.search(r"= Task\(", code):
        return "Show how this is marked (it gives the answer away)"
    if plan.only_imports(code):
        return "Show the imports"
    return None


def write(app: Sphinx, env: BuildEnvironment) -> None:
    """Put what the cells need beside the site, if any page has one that runs."""
    if app.builder.format != "html":
        return
    folder = Path(app.outdir, _FOLDER)
    shutil.rmtree(folder, ignore_errors=True)
    if not any("btrw-code" in env.metadata[page] for page in env.found_docs):
        return
    shutil.copytree(_HERE / "web", folder)
    wheel.pack(_python_files(), folder / "book.zip")
    try:
        shutil.copytree(runtime.fetch(), folder / "runtime")
    except runtime.FetchError as reason:
        # Not a warning, which would fail the build.
        _LOG.info(
            "Python is not beside the site (%s), so Run will fetch it from %s",
            reason,
            app.config.btrw_pyodide_url,
        )


def _python_files() -> dict[str, bytes]:
    """The reader's package, and the part of this one that runs in the browser."""
    package = Path(btrw_helpers.__file__).parent
    paths = [*package.rglob("*.py"), *package.glob("data/*")]
    paths += [_HERE.parent / "__init__.py", _HERE / "__init__.py"]
    paths += [_HERE / f"{name}.py" for name in ("plan", "runner", "figures")]
    root = package.parent
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in sorted(paths)}


def load(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Load the script that works the buttons, and give it the addresses of the rest."""
    if not (code := app.env.metadata.get(page, {}).get("btrw-code")):
        return
    folder = Path(app.outdir, _FOLDER)
    base = f"{context['pathto'](_FOLDER, 1)}/"
    listing = f"{Path(page).name}.json"
    (folder / listing).write_text(json.dumps(code), "utf-8")

    def address(name: str) -> str:
        """With a digest, so that no browser keeps an older build's file."""
        return f"{base}{name}?v={digests.files([folder / name])[:8]}"

    distribution = app.config.btrw_pyodide_url.rstrip("/") + "/"
    if "://" not in distribution:  # a folder of the site
        distribution = posixpath.join("../" * page.count("/"), distribution)
    settings: dict[str, Any] = {
        "code": address(listing),
        "editor": address("editor.js"),
        "python": address("python.js"),
        "worker": address("worker.js"),
        "book": address("book.zip"),
        "distribution": distribution,
        "pyodide": distribution,
        "barred": needs.BARRED,
    }
    modules = runtime.editor_modules()
    if numpy := next(folder.glob("runtime/numpy-*.whl"), None):
        settings["pyodide"] = f"{base}runtime/{runtime.folder_of('pyodide')}/"
        settings["numpy"] = f"{base}runtime/{numpy.name}"
        modules = runtime.editor_modules(f"{base}runtime/")
    given: dict[str, Any] = {"data-settings": json.dumps(settings)}
    app.add_js_file(None, body=json.dumps({"imports": modules}), type="importmap")
    app.add_js_file("btrw-cells.js", priority=900, loading_method="defer", **given)
    app.add_css_file("btrw-cells.css", priority=900)
