"""The Sphinx extension that turns plain notebooks into the site and the PDF."""

import os
from typing import Any

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from ..explorer._frames import MEDIUM_VARIABLE
from . import (
    boxes,
    downloads,
    equations,
    launch,
    logo,
    paper,
    pictures,
    printing,
    reference,
    theme,
)

_PARTS = (
    boxes,
    downloads,
    equations,
    launch,
    logo,
    paper,
    pictures,
    printing,
    reference,
    theme,
)


def _prepare_kernels(app: Sphinx) -> None:
    # The kernels inherit these, so whoever builds has no variable to remember.
    os.environ[MEDIUM_VARIABLE] = "site" if app.builder.format == "html" else "print"
    os.environ["BTRW_PROGRESS"] = "0"


def _every_page(app: Sphinx, env: BuildEnvironment, *_changes: Any) -> list[str]:
    # Sphinx cannot tell that a notebook is stale when only the package has changed.
    return sorted(env.found_docs)


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    # As -W --keep-going does: report every warning, and then fail.
    app.warningiserror, app.keep_going = False, True
    app.connect("builder-inited", _prepare_kernels)
    app.connect("env-get-outdated", _every_page)
    for part in _PARTS:
        part.setup(app)
    return {"parallel_read_safe": True}
