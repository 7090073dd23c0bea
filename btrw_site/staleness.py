"""Read again only the pages that have changed since a clean build, and write them all.

Sphinx goes by each page's date. It cannot tell that a page is stale when only a package
has changed, and it would not repeat a warning about a page that it does not read again.
"""

import json
import shutil
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from . import digests, internals
from .building import edition

_PACKAGES = ("btrw_helpers", "btrw_site", "btrw_course")


def clear(app: Sphinx, config: Config) -> None:
    """Empty the folder that is to be written, so that nothing dropped lingers there.

    What a host keeps in it, such as .git or CNAME, stays.
    """
    folder = Path(app.outdir)
    if folder.parent.name != "_build":  # A folder elsewhere may hold other things.
        return
    for path in folder.glob("[!.]*"):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != "CNAME":
            path.unlink()


def _record(app: Sphinx) -> Path:
    return Path(app.doctreedir, "btrw-clean.json")


def _keys(app: Sphinx) -> dict[str, str]:
    """For each page, a digest of all that goes into reading it."""
    code, book = Path(__file__).parents[1], Path(app.srcdir, "book")
    folders = [
        *(code / name for name in _PACKAGES),
        book / "about",
        book / "handouts",
        book / "problems",
    ]
    paths = {page: Path(app.env.doc2path(page)) for page in sorted(app.env.found_docs)}
    shared = [
        digests.surroundings(*folders),
        digests.files(Path(app.srcdir).glob("*.yml")),
        [app.builder.name, app.config.html_baseurl, str(app.config.html_theme_options)],
        [(page, edition(app).heading(page)) for page in paths],
    ]
    return {
        page: digests.digest([shared, digests.files([path]), digests.beside(path)])
        for page, path in paths.items()
    }


def to_read(app: Sphinx, env: BuildEnvironment, *_changes: Any) -> list[str]:
    """The pages that are not as they were in the last build, if that was clean."""
    try:
        clean = json.loads(_record(app).read_text("utf-8"))
    except (OSError, ValueError):
        clean = {}
    _record(app).unlink(missing_ok=True)
    keys = _keys(app)
    _record(app).parent.mkdir(parents=True, exist_ok=True)
    _record(app).with_suffix(".new").write_text(json.dumps(keys), "utf-8")
    forced = app.config.nb_execution_mode == "force"
    return [page for page in keys if forced or clean.get(page) != keys[page]]


def to_write(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Every page, since any may refer to one that has changed."""
    return sorted(env.found_docs)


def note_if_clean(app: Sphinx, error: Exception | None) -> None:
    """Let the next build trust this one."""
    if not error and not internals.has_warned(app):
        _record(app).with_suffix(".new").replace(_record(app))
