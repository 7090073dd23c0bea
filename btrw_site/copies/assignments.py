"""Offer each assignment's handout on the site, as its source now is."""

from importlib.util import find_spec
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

from btrw_course.handing_out import listing

from ..building import edition


def follow_sources(app: Sphinx, config: Config) -> None:
    """Renew the handouts, and take down any that an earlier build left on the site."""
    root, out = Path(app.srcdir), Path(app.outdir)
    _renew(root)
    kept = {entry.name for entry in listing.kept(edition(app))}
    for copy in list(out.glob("notebooks/assignment-*.ipynb")):
        if (name := copy.stem.removeprefix("assignment-")) not in kept:
            older = [p for p in out.glob("_downloads/*/*.ipynb") if p.stem == name]
            for path in (copy, *older):
                path.unlink()


def _renew(root: Path) -> None:
    """Only a clone has sources: a book from ``btrw copy`` keeps its handouts."""
    sources = root / "assignments" / "source"
    if not sources.is_dir():
        return
    if find_spec("nbgrader"):
        from btrw_course.handing_out.offering import offer

        offer(root)
        return
    names = {p.stem for p in sources.glob("*/*.ipynb") if p.stem == p.parent.name}
    if odd := names ^ {entry.name for entry in listing.entries(root)}:
        raise ValueError(
            f"book/handouts and assignments/source differ in {', '.join(sorted(odd))}: "
            'run pip install -e ".[classroom]", and build again'
        )


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the list on its page."""
    if page == listing.PAGE:
        link = "[Download the handout](handouts/{0}.ipynb)"
        book = edition(app)
        source[0] = listing.listed(book, source[0], listing.kept(book), link)
