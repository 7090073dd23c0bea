"""What lies outside the built pages also refers only to what the book has."""

import re
from pathlib import Path

import nbformat

from btrw_course.edition import Edition
from btrw_site.text.mentions import find

ROOT = Path(__file__).parents[2]
ELSEWHERE = ("README.md", "docs/*.md", "book/slides/*.md", "book/handouts/*.ipynb")
CODE_OR_MATHS = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", re.DOTALL)


def prose(path):
    if path.suffix == ".md":
        return path.read_text("utf-8")
    cells = nbformat.read(path, 4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_every_mention_in_the_docs_the_decks_and_the_handouts_leads_somewhere(site):
    pages = "".join(p.read_text("utf-8") for p in ROOT.glob("_build/html/book/*.html"))
    anchors = set(re.findall(r' id="([^"]+)"', pages))
    mentions = {
        (path.name, name)
        for pattern in ELSEWHERE
        for path in ROOT.glob(pattern)
        for *_, name in find(CODE_OR_MATHS.sub("…", prose(path)))
    }
    assert len(mentions) > 20
    assert sorted(m for m in mentions if m[1] not in anchors) == []


def test_the_books_own_pages_are_those_in_its_table_of_contents():
    assert set(Edition(ROOT).pages) == Edition(ROOT).original, (
        "see book/about/pages.yml"
    )
