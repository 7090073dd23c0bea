"""Render a Markdown cell as Jupyter would, but with nothing fetched from outside."""

from html import escape
from typing import Any
from urllib.parse import unquote

from mistune import HTMLRenderer
from nbconvert.filters.markdown_mistune import MarkdownWithMath

from .maths import typeset

__all__ = ["picture", "render"]

# Markdown's parser is slow on a pasted flood of brackets or stars.
_MAX_LENGTH = 30_000


def render(source: str, attachments: dict[str, str], *, trusted: bool) -> str:
    """HTML for a cell. Unless it is ``trusted``, any HTML in it stays text."""
    if len(source) <= _MAX_LENGTH:
        return str(MarkdownWithMath(_Renderer(attachments, trusted)).render(source))
    return f"<pre>{escape(source)}</pre>"


def picture(address: str, description: str) -> str:
    return f'<img src="{escape(address)}" alt="{escape(description)}">'


class _Renderer(HTMLRenderer):
    def __init__(self, attachments: dict[str, str], trusted: bool) -> None:
        super().__init__(escape=not trusted)
        self.attachments = attachments

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        # The page has a title of its own.
        return super().heading(text, max(level, 2))

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        address = self.attachments.get(unquote(url).removeprefix("attachment:"), url)
        if address.startswith(
            ("data:image/png;", "data:image/jpeg;", "data:image/gif;")
        ):
            return picture(address, "A picture from the notebook")
        return f"[picture not in the notebook: {escape(url[:200])}]"

    def inline_math(self, body: str) -> str:
        return typeset(body, display=False)

    def block_math(self, body: str) -> str:
        return typeset(body, display=True)

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")
