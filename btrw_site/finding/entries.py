"""Let a link to the bibliography or the API reference land at its entry.

The link's text says which: ``[Feller (1968)](bibliography.md)``, or a dotted name in
backticks for api.md. So a notebook needs no anchor that only the site has.
"""

import re
from pathlib import PurePosixPath

from docutils import nodes
from sphinx.application import Sphinx

from ..text.plain import folded

_WORK = re.compile(r"(.+ \(\d{4}[a-z]?\))\.?", re.DOTALL)
_NAME = re.compile(
    r"`?(?:btrw_helpers\.(?=\w+`?$)|(?:btrw_helpers\.)?(?=\w+\.))([\w.]+)`?"
)


def fragment(page: str, text: str) -> str:
    """What to add to the address of a link to this page, which may be nothing.

    >>> fragment("bibliography", "Erdős and Kac (1946)"), fragment("api", "package")
    ('#erdos-and-kac-1946', '')
    >>> fragment("api", "btrw_helpers.limits"), fragment("api", "`limits.record_law`")
    ('#module-btrw_helpers.limits', '#btrw_helpers.limits.record_law')
    """
    if page == "bibliography" and (work := _WORK.fullmatch(text)):
        return "#" + "-".join(re.findall(r"\w+", folded(work[1])))
    if page == "api" and (name := _NAME.fullmatch(text)):
        full = f"btrw_helpers.{name[1]}"
        return f"#{full}" if "." in name[1] else f"#module-{full}"
    return ""


def aim(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each work its anchor, and each link its fragment."""
    if app.builder.format != "html":
        return
    if page == "book/bibliography":
        for opening in doctree.findall(nodes.strong):
            if anchor := fragment("bibliography", opening.astext()):
                opening.parent["ids"].insert(0, anchor[1:])
    for link in doctree.findall(nodes.reference):
        address = link.get("refuri", "")
        if link.get("internal") and address.endswith(".html"):
            link["refuri"] += fragment(PurePosixPath(address).stem, link.astext())
