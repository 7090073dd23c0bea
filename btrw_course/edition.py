"""What an edition of the book holds, and what it is called.

An edition is a folder with ``book/``, ``_toc.yml`` and ``_config.yml``. A page is named
as ``_toc.yml`` names it: "book/01-model". A chapter is a notebook ``book/NN-name`` that
is listed there, and NN is its number, whichever other chapters are kept.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, Self
from urllib.parse import unquote

import yaml

from .copying import packaged_book
from .text import decode

__all__ = ["KERNEL", "Edition", "linked_page", "number_in", "one_line"]

# The kernel that every installation of Jupyter has.
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}

_LINK = re.compile(r"\[([^][]*)\]\(([^()\s:]+)\)")


def number_in(page: str) -> int | None:
    """The number in a page's name, if it is named as a chapter is.

    >>> [number_in(f"book/{name}") for name in ("03-wait", "00-hello", "2027-dates")]
    [3, None, None]
    """
    found = re.fullmatch(r"book/(?!00)([0-9]{2})-[^/]+", page)
    return int(found[1]) if found else None


def linked_page(address: str) -> str:
    """The page that a link means, if it is a link to one in ``book/``.

    >>> linked_page("../../book/07-limit-laws.ipynb#the-record")
    'book/07-limit-laws'
    """
    found = re.fullmatch(
        r"(?:\.\./)*(?:book/)?([^/:#]+?)(?:\.ipynb|\.md)?(#.*)?", unquote(address)
    )
    return f"book/{found[1]}" if found else ""


def one_line(title: str) -> str:
    """A title without the line breaks and control characters that pasting brings."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f\ufffe\uffff]", " ", title).split())


@dataclass(frozen=True)
class Edition:
    """The edition in the folder ``root``. It reads each of its files once."""

    root: Path
    contents_file: str = "_toc.yml"
    hidden: tuple[str, ...] = ()

    @cached_property
    def title(self) -> str:
        """What the edition is called."""
        return one_line(str(_settings(self.root / "_config.yml").get("title") or ""))

    @cached_property
    def pages(self) -> list[str]:
        """The pages in the table of contents, in order."""
        files = _listed(self.root, _settings(self.root / self.contents_file))
        pages = dict.fromkeys(re.sub(r"\.(ipynb|md|rst)$", "", f) for f in files)
        return [page for page in pages if page not in self.hidden]

    @cached_property
    def original(self) -> frozenset[str]:
        """The pages that came with the book, whether or not they are kept."""
        return frozenset(self.about("pages"))

    @cached_property
    def chapters(self) -> dict[int, str]:
        """The chapters by number, in order.

        If two pages have one number, it goes to the one that came with the book, or
        else to the first.
        """
        found: dict[int, str] = {}
        for page in sorted(self.pages, key=lambda page: page not in self.original):
            is_notebook = (self.root / f"{page}.ipynb").is_file()
            if (number := number_in(page)) and (is_notebook or page in self.original):
                found.setdefault(number, page)
        return dict(sorted(found.items()))

    @cached_property
    def left_out(self) -> frozenset[str]:
        """The book's pages, and the lecturer's chapters, that are not listed."""
        notebooks = (f"book/{path.stem}" for path in self.root.glob("book/*.ipynb"))
        return self.original.union(filter(number_in, notebooks)).difference(self.pages)

    def without(self, *pages: str) -> Self:
        """The same edition, with these pages left out too."""
        return replace(self, hidden=(*self.hidden, *pages))

    def about(self, name: str) -> Any:
        """The data in ``book/about/NAME.yml``. A book with none uses the package's."""
        file = Path("book", "about", f"{name}.yml")
        root = self.root if (self.root / file).is_file() else packaged_book()
        return _read(root / file)

    def chapter(self, page: str) -> int | None:
        """This page's number, if it is one of the edition's chapters."""
        return next((n for n, name in self.chapters.items() if name == page), None)

    def heading(self, page: str) -> str:
        """A page's title, as Markdown; or its file's name, if it has none."""
        text = ""
        if (path := self.root / f"{page}.ipynb").is_file():
            try:
                cells = json.loads(path.read_bytes())["cells"]
            except (ValueError, KeyError) as error:
                raise ValueError(f"{path} is not a notebook: {error}") from None
            prose = (c["source"] for c in cells if c["cell_type"] == "markdown")
            text = "\n".join(map("".join, prose))
        elif (path := self.root / f"{page}.md").is_file():
            text = decode(path.read_bytes()).text
        found = re.search(r"^# +(.+)", text, re.MULTILINE)
        return found[1].strip() if found else PurePosixPath(page).name

    def numbered(self, number: int, seen_from: str = "") -> str:
        """The page that "chapter 9" means, even if it is left out; or else nothing.

        A lecturer may put a chapter 9 of her own in the place of the book's. On the
        pages that came with the book, the words still mean the book's.
        """
        first = self.original if seen_from in self.original else ()
        pages = [*first, *self.chapters.values(), *sorted(self.left_out)]
        return next((page for page in pages if number_in(page) == number), "")

    def holds(self, file: str) -> bool:
        """Is this file, such as "book/slides/02-journeys.md", part of the edition?

        A chapter that is left out takes with it whatever has its name, and whatever
        begins with its number, unless another chapter now has that.
        """
        path = PurePosixPath(file)
        page = path.with_suffix("").as_posix()
        if page in self.pages or page in self.left_out:
            return page in self.pages
        for name in (f"book/{PurePosixPath(part).stem}" for part in path.parts):
            number = number_in(name)
            if number and self.left_out & {name, self.numbered(number)}:
                return False
        return True

    def unlinked(self, markdown: str) -> str:
        """The text, with only the words of each link to a page that is left out."""
        return _LINK.sub(
            lambda link: link[1] if linked_page(link[2]) in self.left_out else link[0],
            markdown,
        )


def _read(path: Path) -> Any:
    try:
        return yaml.safe_load(path.read_bytes()) or {}
    except yaml.MarkedYAMLError as error:
        place = f", at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise ValueError(
            f"cannot read {path}{place}. Put quotes round any words that have a colon "
            f"in them, and indent each line as its neighbours are ({error.problem})"
        ) from None
    except yaml.YAMLError as error:
        raise ValueError(f"cannot read {path}: {error}") from None


def _settings(path: Path) -> dict[str, Any]:
    if not isinstance(settings := _read(path), dict):
        raise ValueError(f"cannot read {path}: it should be lines of 'name: value'")
    return settings


def _listed(root: Path, entry: Any) -> Iterator[str]:
    """The files that a part of the table of contents names, however deep."""
    if isinstance(entry, list):
        for item in entry:
            yield from _listed(root, item)
    elif isinstance(entry, dict):
        yield from (str(entry[key]) for key in ("root", "file") if key in entry)
        if "glob" in entry:
            for path in sorted(root.glob(entry["glob"])):
                if path.suffix in (".ipynb", ".md", ".rst"):
                    yield path.relative_to(root).as_posix()
        yield from _listed(root, list(entry.values()))
