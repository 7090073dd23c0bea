"""Each private part that btrw_site/internals.py uses is still as it expects.

These name the part that has changed. test_build.py shows that each use has its effect.
"""

import inspect
import pkgutil
import re
from pathlib import Path

import pytest

from btrw_site import internals

ROOT = Path(__file__).parents[2]
# For each function: where the private part is, and what its source must still say.
USES = {
    "fail_on_warnings": ("sphinx.application:Sphinx.build", "self.keep_going"),
    "has_warned": ("sphinx.util.logging:WarningSuppressor", "app._warncount += 1"),
    "use_processes": ("sphinx.builders:Builder.read", "self.app.parallel"),
    "labels": ("sphinx.domains.std:StandardDomain._resolve_ref_xref", "anonlabels"),
    "number_page": ("sphinx.builders.html:StandaloneHTMLBuilder", "toc_secnumbers"),
    "keep_download": ("sphinx.util:DownloadFiles", "def add_file(self, docname"),
    "kept_downloads": ("sphinx.util:DownloadFiles", "self[filename] = (set(), dest)"),
    "executed_notebook": ("myst_nb.sphinx_:Parser.parse", 'path[-1] + ".ipynb"'),
    "replace_cache": ("myst_nb.sphinx_:Parser.parse", "with create_client("),
    "escape_titles": ("sphinx_book_theme:add_metadata_to_page", '["root_title"] = '),
    "app_of": ("sphinx.environment:BuildEnvironment.setup", "self.app = app"),
    "inline_markdown": (
        "myst_parser.mdit_to_docutils.base:DocutilsRenderer.nested_render_text",
        "inline: bool",
    ),
    "menu": ("sphinx_book_theme.header_buttons", '"label": "download-buttons"'),
    "remove_menu": ("sphinx_book_theme.header_buttons.launch", '"launch-buttons"'),
}
ON_THE_PAGE = {"saving", "drop_thebe", "drop_icon_script"}


@pytest.mark.parametrize(
    "use",
    [
        name
        for name, function in inspect.getmembers(internals, inspect.isfunction)
        if function.__module__ == internals.__name__ and name not in ON_THE_PAGE
    ],
)
def test_the_private_part_is_still_there(use):
    place, words = USES[use]
    assert words in inspect.getsource(pkgutil.resolve_name(place))


def test_the_theme_still_takes_our_changes(site):
    built = ROOT / "_build/html"
    page = (built / "book/01-model.html").read_text("utf-8")
    assert 'href="../btrw-book.zip" download=""' in page
    assert not re.search(r"<script[^>]*src=[^>]*thebe|THEBE_JS_URL", page)
    (icons,) = re.findall(r'src="\.\./([^"?]*all\.min\.js)', page)
    assert (built / icons).stat().st_size < 100
