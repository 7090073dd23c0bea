"""Render a Markdown cell as Jupyter would, but with nothing that runs or fetches."""

import re
from html import escape, unescape
from typing import Any
from urllib.parse import unquote

import nh3
from mistune import HTMLRenderer
from nbconvert.filters.markdown_mistune import MarkdownWithMath

from ..mathml import typeset

__all__ = ["FORMULA", "as_typed", "clean", "picture", "render"]

# As in Pandoc, "$5 or $6" is no formula.
FORMULA = re.compile(r"(\$\$[^$\n]+\$\$|\$(?!\s)[^$\n]+(?<!\s)\$(?!\d))")

# Markdown's parser is slow on a pasted flood of brackets or stars.
_MAX_LENGTH = 30_000
_PICTURE = re.compile(r"data:image/(?:png|jpeg|gif|webp|svg\+xml);base64,[\w+/=]+")
_MATHS = {
    *("math", "menclose", "merror", "mfrac", "mi", "mn", "mo", "mover", "mpadded"),
    *("mphantom", "mroot", "mrow", "mspace", "msqrt", "mstyle", "msub", "msubsup"),
    *("msup", "mtable", "mtd", "mtext", "mtr", "munder", "munderover"),
}
_TAGS = (nh3.ALLOWED_TAGS | _MATHS | {"font"}) - {
    "a",
    "area",
    "article",
    "aside",
    "header",
    "map",
}
_LAYOUT = {
    *("accent", "columnalign", "display", "displaystyle", "fence", "form", "lspace"),
    *("linethickness", "mathvariant", "maxsize", "minsize", "movablelimits", "rspace"),
    *("scriptlevel", "notation", "stretchy", "width"),
}
_ATTRIBUTES = dict.fromkeys(_MATHS, _LAYOUT) | {
    "img": {"src", "width"},
    "ol": {"start"},
    "td": {"colspan", "rowspan"},
    "th": {"colspan", "rowspan"},
}


def render(source: str, attachments: dict[str, str]) -> str:
    """HTML for a cell."""
    attachments = dict(attachments)

    def set_aside(found: re.Match[str]) -> str:
        # Colab pastes a picture into the text itself.
        name = f"pasted-{len(attachments)}"
        attachments[name] = found[0]
        return f"attachment:{name}"

    source = _PICTURE.sub(set_aside, source)
    if len(source) > _MAX_LENGTH:
        drawn = (
            picture(address, "A pasted picture") for address in attachments.values()
        )
        return f"<pre>{escape(source)}</pre>{''.join(drawn)}"
    return clean(
        str(MarkdownWithMath(_Renderer(escape=False)).render(source)), attachments
    )


def as_typed(comment: str) -> str:
    """HTML for a marker's comment, in which only $…$ means anything."""
    parts = FORMULA.split(comment)
    parts[::2] = map(escape, parts[::2])
    parts[1::2] = (clean(typeset(tex.strip("$"), "inline"), {}) for tex in parts[1::2])
    return "".join(parts)


def clean(html: str, attachments: dict[str, str]) -> str:
    """Keep text, tables, maths and the pictures that the notebook itself holds."""

    def image(tag: re.Match[str]) -> str:
        given = dict(re.findall(r'(\w+)="([^"]*)"', tag[0]))
        url = unescape(given.get("src", ""))
        address = attachments.get(unquote(url).removeprefix("attachment:"), url)
        if _PICTURE.fullmatch(address):
            return picture(
                address, "A picture from the notebook", given.get("width", "")
            )
        return f"[picture not in the notebook: {escape(url[:200])}]"

    schemes = {"attachment", "data", "file", "http", "https"}
    safe = nh3.clean(html, tags=_TAGS, attributes=_ATTRIBUTES, url_schemes=schemes)
    # The page has a title of its own.
    safe = re.sub(r"<(/?)h1>", r"<\1h2>", safe)
    return re.sub(r'<img(?: \w+="[^"]*")*>', image, safe)


def picture(address: str, description: str, width: str = "") -> str:
    size = f' width="{width}"' if re.fullmatch("[0-9]{2,4}", width) else ""
    return f'<img src="{escape(address)}" alt="{escape(description)}"{size}>'


class _Renderer(HTMLRenderer):
    def inline_html(self, html: str) -> str:
        # A tag that would be dropped may be part of the answer, so it becomes text.
        return re.sub(
            r"<(?=/?(\w+))", lambda m: "<" if m[1].lower() in _TAGS else "&lt;", html
        )

    def block_html(self, html: str) -> str:
        return self.inline_html(html)

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text

    def image(self, text: str, url: str, title: str | None = None, **_: Any) -> str:
        return f'<img src="{escape(url)}">'

    def inline_math(self, body: str) -> str:
        return typeset(body, "inline")

    def block_math(self, body: str) -> str:
        return typeset(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        whole = rf"\begin{{{name}}}{body}\end{{{name}}}"
        return self.block_math(body if name.startswith("equation") else whole)
