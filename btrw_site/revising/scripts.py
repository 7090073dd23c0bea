"""Give a page the scripts that ask its questions, and write the questions' versions.

A page's versions are a script of their own, so that the review can ask them too. A
problem has several, and a quick check has one.
"""

import json
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from docutils import nodes
from sphinx.application import Sphinx

from ..live import practice
from ..text.boxes import Fold
from . import items


def _checks(body: str) -> dict[str, str]:
    """The HTML of each quick check in a page's text, without its title, by anchor."""
    found = {}
    for box in BeautifulSoup(body, "html.parser").select(".btrw-check[id]"):
        for named in box.select("[id]"):
            del named["id"]
        _title, *parts = box.find_all(True, recursive=False)
        found[str(box["id"])] = "".join(map(str, parts))
    return found


def _write_versions(app: Sphinx, page: str, body: str) -> str:
    """Write the page's script, and return its name."""
    versions = {
        f"{page}#{name}": [{"key": name, "html": html}]
        for name, html in _checks(body).items()
    }
    anchors = {i.number: i.anchor for i in items.on_page(app, page) if i.number}
    # With no problem on the page, their file may be faulty. That has been reported.
    for number, drawn in practice.versions(app, page).items() if anchors else []:
        versions[f"{page}#{anchors[number]}"] = drawn
    name = f"versions/{Path(page).name}.js"
    script = Path(app.outdir, "_static", name)
    script.parent.mkdir(parents=True, exist_ok=True)
    data = json.dumps(versions, ensure_ascii=False)
    script.write_text(
        f"Object.assign(window.btrwVersions ??= {{}}, {data});\n", "utf-8"
    )
    return name


def load(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Load only what the page needs, each script after those that it uses."""
    if not doctree:
        return
    own = items.on_page(app, page)
    classes = {
        name for node in doctree.findall(nodes.Element) for name in node["classes"]
    }
    is_progress = "btrw-standing" in classes
    files = ["btrw-sheet.css"] if "btrw-sheet" in classes else []
    if own or is_progress or any(fold["data"] for fold in doctree.findall(Fold)):
        files += ["btrw-questions.css", "btrw-answers.js", "btrw-questions.js"]
    if own:
        versions = _write_versions(app, page, context["body"])
        if any(item.kind == "problem" for item in own):
            files += ["btrw-practice.css", versions, "btrw-practice.js"]
    if is_progress:
        files += ["btrw-practice.css", "btrw-practice.js"]
        files += ["btrw-progress.css", "btrw-progress.js", "btrw-review.js"]
    for file in files:
        if file.endswith(".css"):
            app.add_css_file(file, priority=900)
        else:
            app.add_js_file(file, loading_method="defer")
