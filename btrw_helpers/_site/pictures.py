"""Lay out what ``explorer`` and ``show`` hand over: for the site, or for print."""

import base64
import hashlib
import io
import json
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer
from PIL import Image

from ..explorer._frames import MIME_TYPE


class PictureRenderer:
    """A MyST-NB plugin, named as an entry point in pyproject.toml."""

    mime_priority_overrides: ClassVar = [("*", MIME_TYPE, 1)]

    @staticmethod
    def handle_mime(
        renderer: NbElementRenderer, data: MimeData, inline: bool
    ) -> list[nodes.Element] | None:
        """The nodes for one picture, or None if the output is something else."""
        if data.mime_type != MIME_TYPE:
            return None
        picture: Any = data.content
        markdown: Any = renderer.renderer
        caption = nodes.paragraph()
        with markdown.current_node_context(caption):
            markdown.nested_render_text(picture["caption"], data.line or 0, inline=True)
        env = markdown.sphinx_env
        if env.app.builder.format == "html":
            return _for_site(picture, caption, Path(env.app.outdir), env.docname)
        still = replace(data, mime_type="image/png", content=picture["frames"][0])
        return _for_print(picture, caption, renderer.render_image(still)[0])


def _for_print(
    picture: dict[str, Any], caption: nodes.paragraph, image: nodes.Element
) -> list[nodes.Element]:
    image["width"] = "68%"
    if picture["controls"]:
        settings = (f"{c['label']} = {c['texts'][0]}" for c in picture["controls"])
        note = f" (A still from an explorer, with {' and '.join(settings)}.)"
        caption += nodes.emphasis(text=note)
    return [
        nodes.raw("", "\\begin{btrwfigure}", format="latex"),
        image,
        nodes.raw("", "\\btrwcaption", format="latex"),
        caption,
        nodes.raw("", "\\end{btrwfigure}", format="latex"),
    ]


def _for_site(
    picture: dict[str, Any], caption: nodes.paragraph, site: Path, page: str
) -> list[nodes.Element]:
    frames = [base64.b64decode(frame) for frame in picture["frames"]]
    # Addresses are relative, so the site works under any sub-path.
    urls = ["../" * page.count("/") + _save(frame, site) for frame in frames]
    controls, opening = picture["controls"], 0
    for control in controls:
        opening = opening * len(control["texts"]) + control["index"]
    first = Image.open(io.BytesIO(frames[opening])).convert("RGB")
    (width, height), ground = first.size, first.getpixel((0, 0))
    alt = escape(picture["alt"])
    # With its size given, the image holds its place while a frame loads.
    image = (
        f'<img class="dark-light" src="{urls[opening]}" alt="{alt}" '
        f'width="{width}" height="{height}" style="background: rgb{ground}">'
    )
    if controls:
        head = (
            f'<figure class="btrw-figure btrw-explorer" data-frames="{_json(urls)}">'
            f'{image}<div class="btrw-controls">{"".join(map(_control, controls))}'
            '<p class="btrw-status" role="status"></p>'
            "<noscript><p>The controls need JavaScript.</p></noscript></div>"
        )
    else:
        head = f'<figure class="btrw-figure">{image}'
    return [
        nodes.raw("", f"{head}<figcaption>", format="html"),
        caption,
        nodes.raw("", "</figcaption></figure>", format="html"),
    ]


def _save(frame: bytes, site: Path) -> str:
    name = f"_images/{hashlib.sha256(frame).hexdigest()[:16]}.png"
    (site / "_images").mkdir(parents=True, exist_ok=True)
    (site / name).write_bytes(frame)
    return name


def _json(value: object) -> str:
    return escape(json.dumps(value, ensure_ascii=False))


def _control(control: dict[str, Any]) -> str:
    """One row of controls. They stay disabled until the script takes charge."""
    label, texts, index = escape(control["label"]), control["texts"], control["index"]
    common = f'aria-label="{label}" autocomplete="off" disabled'
    if control["kind"] == "choice":
        options = "".join(
            f'<option value="{i}"{" selected" * (i == index)}>{escape(text)}</option>'
            for i, text in enumerate(texts)
        )
        body = f"<select {common}>{options}</select>"
    else:
        body = (
            f'<span class="btrw-value" style="min-width:{max(map(len, texts))}ch">'
            f"{escape(texts[index])}</span>"
            f'<input type="range" min="0" max="{len(texts) - 1}" step="1" '
            f'value="{index}" {common}>'
        )
    if control["play"]:
        body += '<button type="button" class="btrw-play" disabled>Play</button>'
    return (
        f'<div class="btrw-control" data-texts="{_json(texts)}">'
        f'<span class="btrw-label">{label}</span>{body}</div>'
    )
