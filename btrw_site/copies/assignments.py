"""Offer each assignment's handout on the site, as its source now is."""

from importlib.util import find_spec
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

from btrw_course.handing_out import listing
from btrw_course.handing_out.course import sources_in

from ..building import edition


def follow_sources(app: Sphinx, config: Config) -> None:
    """Renew the handouts, unless there are no sources, as after ``btrw copy``."""
    root = Path(app.srcdir)
    sources = root / "assignments" / "source"
    if not sources.is_dir():
        return
    if find_spec("nbgrader"):
        from btrw_course.handing_out import rule
        from btrw_course.handing_out.offering import offer

        # Its tests would still expect the old rule's values.
        for name, source in sources_in(sources).items():
            if changed := ", ".join(rule.changed(source)):
                raise ValueError(
                    f"in the assignment {name}, {changed} has changed: "
                    f"run btrw renew {name}, and build again"
                )
        offer(root)
    elif stale := listing.stale(root):
        raise ValueError(
            f"book/handouts is out of date for {', '.join(stale)}. To make a handout, "
            'run pip install -e ".[classroom]", and build again'
        )


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the list on its page."""
    if page == listing.PAGE:
        link = "[Download the handout](handouts/{0}.ipynb)"
        book = edition(app)
        source[0] = listing.listed(book, source[0], listing.kept(book), link)
