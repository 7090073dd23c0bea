"""Every use of a private part of Sphinx, MyST-NB or the theme.

Look here first when one of them is upgraded. tests/site/test_internals.py has a test
for each use.
"""

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any, cast

from docutils import nodes
from myst_nb import sphinx_ as myst_nb_parser
from myst_nb.core.execute import ExecutionError, NotebookClientDirect, create_client
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.domains.std import StandardDomain

# These keep nothing from one page to the next while reading, but do not declare it.
_SAFE = {
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
    "sphinx_multitoc_numbering",
}


def fail_on_warnings(app: Sphinx) -> None:
    """As -W --keep-going does: report every warning, and then fail.

    Sphinx 9 ignores both attributes.
    """
    app.warningiserror, app.keep_going = False, True


def has_warned(app: Sphinx) -> bool:
    """Has the build given a warning yet?"""
    return bool(app._warncount)


def use_processes(app: Sphinx, count: int) -> None:
    """As -j does, which Jupyter Book does not offer."""
    app.parallel = count
    for name in _SAFE & app.extensions.keys():
        app.extensions[name].parallel_read_safe = True


def labels(app: Sphinx) -> dict[str, tuple[str, str]]:
    """The page and the anchor of all that can be referred to by name."""
    return cast(StandardDomain, app.env.get_domain("std")).anonlabels


def number_page(app: Sphinx, page: str, number: int | None) -> None:
    """Give a page this number, or none, wherever its place in the contents."""
    entries = list(app.env.tocs[page].findall(nodes.reference))
    # A section with no entry of its own would be given the page's number.
    numbers = dict.fromkeys((entry["anchorname"] for entry in entries), ())
    app.env.toc_secnumbers[page] = numbers | {"": (number,) if number else ()}
    for node in (app.env.titles[page], *entries[:1]):
        node.attributes.pop("secnumber", None)
        if number:
            node["secnumber"] = [number]


def keep_download(app: Sphinx, file: str) -> None:
    """Have Sphinx copy a file to its own address for it, under _downloads."""
    app.env.dlfiles.add_file(app.env.docname, file)


def kept_downloads(app: Sphinx) -> dict[str, str]:
    """Each of those files, and its address."""
    return {file: f"_downloads/{name}" for file, (_, name) in app.env.dlfiles.items()}


def executed_notebook(app: Sphinx, page: str) -> Path:
    """Where MyST-NB has left a page's notebook, with its outputs."""
    return Path(cast(Any, app.env).mystnb_config.output_folder, f"{page}.ipynb")


def replace_cache(
    fill: Callable[[NotebookNode, Path, Callable[[], bool]], None],
) -> None:
    """Where MyST-NB would consult its cache, call ``fill(notebook, path, execute)``.

    ``execute`` runs the notebook in place, and says whether that went well.
    """

    class Client(NotebookClientDirect):
        def start_client(self) -> None:
            fill(self.notebook, self.path, self.execute)

        def execute(self) -> bool:
            try:
                super().start_client()
            except ExecutionError as error:
                # From another process, Sphinx would report the path and not the cause.
                raise ExecutionError(f"{error}\n{error.__cause__}") from None
            return bool(self.exec_metadata["succeeded"])

    def create(notebook: NotebookNode, *arguments: Any) -> Any:
        usual = create_client(notebook, *arguments)
        if type(usual).__name__ != "NotebookClientCache":
            return usual
        return Client(notebook, usual.path, usual.nb_config, usual.logger)

    myst_nb_parser.create_client = create


def app_of(renderer: Any) -> Sphinx:
    """The build that one of MyST-NB's renderers is part of. Sphinx 11 drops env.app."""
    return renderer.renderer.sphinx_env.app


def inline_markdown(renderer: Any, text: str, line: int) -> nodes.paragraph:
    """Some Markdown, read as the page's own is."""
    paragraph = nodes.paragraph()
    with renderer.renderer.current_node_context(paragraph):
        renderer.renderer.nested_render_text(text, line, inline=True)
    return paragraph


def menu(context: dict[str, Any], name: str) -> list[dict[str, Any]]:
    """The buttons of the page's "launch" or "download" menu, to change in place."""
    for group in context.get("header_buttons", []):
        if group.get("label") == f"{name}-buttons":
            return group["buttons"]
    return []


def remove_menu(context: dict[str, Any], name: str) -> None:
    """Take one of those menus off the page."""
    groups = context.get("header_buttons", [])
    groups[:] = [group for group in groups if group.get("label") != f"{name}-buttons"]


def saving(address: str) -> str:
    """For a menu's link that saves its file. The theme has no setting for that."""
    return address + '" download="'


def drop_thebe(context: dict[str, Any]) -> None:
    """We start no remote kernels, and Thebe's settings raise an error on every page."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def escape_titles(context: dict[str, Any]) -> None:
    """The theme puts two titles into a page as if they were HTML."""
    for name in context.keys() & {"root_title", "pagetitle"}:
        context[name] = escape(context[name])


def drop_icon_script(site: Path) -> None:
    """The theme loads its icons twice: as a font, and as this script of 1.5 MB."""
    for script in site.glob("_static/vendor/fontawesome/*/js/all.min.js"):
        script.write_text("// The icons come from the font.\n")
