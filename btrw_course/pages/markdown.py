"""Render a Markdown cell as Jupyter would, but with nothing that runs or fetches."""

import re
from html import escape, unescape
from urllib.parse import unquote

import nh3

from ..rendering import drawing, markdown

__all__ = ["as_typed", "clean", "picture", "render"]

# Markdown's parser is slow on a pasted flood of brackets or stars.
_MAX_LENGTH = 30_000
_PICTURE = re.compile(r"data:image/(?:png|jpeg|gif|webp|svg\+xml);base64,[\w+/=]+")
_TAGS = (nh3.ALLOWED_TAGS | {"font"}) - {
    "a",
    "area",
    "article",
    "aside",
    "header",
    "map",
}
_FORMULA_CLASSES = {"span": {"math", "inline", "block"}}
_ATTRIBUTES = {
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
    html = re.sub(r"<(?!a href=|/a>)(?=/?(\w+))", _tag_or_text, markdown.html(source))
    return drawing.drawn(clean(html, attachments))


def _tag_or_text(bracket: re.Match[str]) -> str:
    """A tag that would be dropped may be part of the answer, so it becomes text."""
    return "<" if bracket[1].lower() in _TAGS else "&lt;"


def as_typed(comment: str) -> str:
    """HTML for a marker's comment, in which only a formula means anything."""
    pieces = (
        escape(piece)
        if isinstance(piece, str)
        else piece._replace(display=False).html()
        for piece in markdown.split(comment)
    )
    return drawing.drawn("".join(pieces))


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
    safe = nh3.clean(
        html,
        tags=_TAGS,
        attributes=_ATTRIBUTES,
        allowed_classes=_FORMULA_CLASSES,
        url_schemes=schemes,
    )
    # The page has a title of its own.
    safe = re.sub(r"<(/?)h1>", r"<\1h2>", safe)
    return re.sub(r'<img(?: \w+="[^"]*")*>', image, safe)


def picture(address: str, description: str, width: str = "") -> str:
    size = f' width="{width}"' if re.fullmatch("[0-9]{2,4}", width) else ""
    return f'<img src="{escape(address)}" alt="{escape(description)}"{size}>'
