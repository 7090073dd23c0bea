"""Connect the parts to Sphinx."""

import os
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from btrw_helpers.explorer._frames import MEDIUM_VARIABLE

from .copies import downloads, launch
from .finding import previews, search
from .live import pictures, pieces, questions
from .look import logo, theme
from .paper import preamble, printing
from .text import boxes, equations, listings, mentions, moved, reference, targets

_PARTS = (
    boxes,
    downloads,
    equations,
    launch,
    listings,
    pieces,
    logo,
    mentions,
    moved,
    preamble,
    pictures,
    previews,
    printing,
    questions,
    reference,
    search,
    targets,
    theme,
)
_MAX_KERNELS = 4
# These keep nothing from one page to the next while reading, but do not declare it.
_SAFE = {
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
    "sphinx_multitoc_numbering",
}


def _prepare_kernels(app: Sphinx) -> None:
    # The kernels inherit these, so whoever builds has no variable to remember.
    os.environ[MEDIUM_VARIABLE] = "site" if app.builder.format == "html" else "print"
    os.environ["BTRW_PROGRESS"] = "0"


def _one_kernel(app: Sphinx, config: Config) -> None:
    # A notebook names the kernel that last saved it, which may be on another machine.
    config.nb_kernel_rgx_aliases = {".*": "python3"}


def _every_page(app: Sphinx, env: BuildEnvironment, *_changes: Any) -> list[str]:
    # Sphinx cannot tell that a notebook is stale when only the package has changed.
    return sorted(env.found_docs)


def _share_out(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Run the chapters side by side, a core each. Sphinx gives each a run of pages."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else [0]
    app.parallel = count = min(len(cores), _MAX_KERNELS)
    pages[:] = [page for first in range(count) for page in pages[first::count]]
    for name in _SAFE & app.extensions.keys():
        app.extensions[name].parallel_read_safe = True


def _write_alone(app: Sphinx, env: BuildEnvironment) -> None:
    app.parallel = 0


def connect(app: Sphinx) -> dict[str, Any]:
    """Connect every part."""
    # As -W --keep-going does: report every warning, and then fail.
    app.warningiserror, app.keep_going = False, True
    app.connect("builder-inited", _prepare_kernels)
    app.connect("config-inited", _one_kernel)
    app.connect("env-get-outdated", _every_page)
    app.connect("env-before-read-docs", _share_out)
    app.connect("env-updated", _write_alone)
    for part in _PARTS:
        part.setup(app)
    return {"parallel_read_safe": True}
