"""Make the book's own Markdown pages true of an edition.

The site, its zip and a class's release all take their pages from here.
"""

import re
from pathlib import PurePosixPath
from urllib.parse import quote

from .edition import Edition, linked_page, number_in

__all__ = ["FRONT_PAGE", "tailored"]

FRONT_PAGE = "book/index"
# Words that hold only with these chapters or pages: <span data-needs="6 lecturers">.
_CLAIM = re.compile(r'<span data-needs="([^"]*)">(.*?)</span>', re.DOTALL)
_GONE = "\0"
_CHAPTER_ROWS = re.compile(r"(?<=\n)(\| *Chapter *\|.*\n\|[-| :]+\n)((?:\|.*\n?)*)")


def tailored(edition: Edition, page: str, text: str, *, as_source: bool = False) -> str:
    """The text of a page, less what it claims of anything that is left out.

    The front page's table gets a row for each chapter, and for no other. A page
    ``as_source`` keeps the marks on its other claims, for an edition made from it.
    """
    if page not in edition.original:
        return text

    def claim(found: re.Match[str]) -> str:
        needs = (
            edition.numbered(int(name), page) if name.isdigit() else f"book/{name}"
            for name in found[1].split()
        )
        if not set(needs) <= set(edition.pages):
            return _GONE
        return found[0] if as_source else found[2]

    def table(found: re.Match[str]) -> str:
        return found[1] + _rows(edition, found[2].splitlines())

    text = _CLAIM.sub(claim, text.replace("\r\n", "\n"))
    # A line or an item of a list that held nothing else goes too.
    text = re.sub(rf"(?m)^(- )?({_GONE} *)+\n| ?{_GONE}", "", text)
    return _CHAPTER_ROWS.sub(table, text, count=1) if page == FRONT_PAGE else text


def _rows(edition: Edition, written: list[str]) -> str:
    """The rows that are written for the kept chapters, and new ones among them."""
    rows = [(_linked(row), row) for row in written]
    rows = [(page, row) for page, row in rows if page not in edition.left_out]
    for number, page in edition.chapters.items():
        pages = [other for other, _ in rows]
        if page not in pages:
            later = (i for i, p in enumerate(pages) if (number_in(p) or 0) > number)
            rows.insert(next(later, len(rows)), (page, _row(edition, number, page)))
    return "".join(f"{row}\n" for _, row in rows)


def _linked(row: str) -> str:
    link = re.search(r"\]\(([^)]*)\)", row)
    return linked_page(link[1]) if link else ""


def _row(edition: Edition, number: int, page: str) -> str:
    """A title such as "Queues: how long is the wait?" fills both columns."""
    name, _, question = edition.heading(page).replace("|", r"\|").partition(": ")
    file = quote(PurePosixPath(page).name)
    return (
        f"| [{number}. {name}]({file}.ipynb) | {question[:1].upper()}{question[1:]} |"
    )
