"""Cut out of the built pages what a link shows when the reader hovers over it."""

import json
import re
from pathlib import Path

from bs4 import Tag
from sphinx.application import Sphinx

from .. import built
from ..building import edition

NUMBERED = re.compile(r"(result|definition|equation|figure|exercise|chapter)(-\d+)+$")


def _cutting(target: Tag) -> str:
    parts = [target]
    if target.name == "figure":
        parts = [*target.select("img")[:1], *target.select("figcaption > p")]
    elif target.name == "span" and (section := target.parent):
        # An exercise as far as its solution; a chapter as far as its first picture.
        parts = []
        for part in section.find_all(True, recursive=False)[1:]:
            if part.name in ("details", "section") or "cell" in part.get_attribute_list(
                "class"
            ):
                break
            parts.append(part)
    return re.sub(
        r' id="[^"]*"|<a class="headerlink".*?</a>', "", "".join(map(str, parts))
    )


def write(app: Sphinx, error: Exception | None) -> None:
    """Write the cuttings of every chapter."""
    if error or app.builder.format != "html":
        return
    previews = {}
    for page in edition(app).chapters.values():
        path = Path(app.outdir, f"{page}.html")
        article = built.article(path.read_text("utf-8"))
        for target in article.find_all(id=NUMBERED):
            name = str(target["id"])
            previews[path.name if "chapter" in name else name] = _cutting(target)
    # A script, since a page that is read from a folder may fetch nothing else.
    text = f"window.btrwPreviews = {json.dumps(previews, ensure_ascii=False)};\n"
    Path(app.outdir, "_static", "btrw-cuttings.js").write_text(text, "utf-8")


def need_maths(app: Sphinx) -> None:
    """A preview may hold a formula on a page that has none of its own."""
    app.set_html_assets_policy("always")
