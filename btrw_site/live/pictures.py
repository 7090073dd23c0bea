"""Lay out what ``explorer`` and ``show`` hand over: for the site, or for print."""

import base64
import hashlib
import io
import json
import shutil
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer
from PIL import Image
from sphinx.application import Sphinx
from sphinx.config import Config

from btrw_helpers import _picture

from .. import internals


class Picture(nodes.General, nodes.Element):
    """A figure: its pictures and controls, and last of all its caption."""


class Renderer(NbElementRenderer):
    """MyST-NB's renderer, taught our kind of output.

    It is an entry point of the kind that is loaded only by a build that names it.
    """

    def render_mime_type(self, data: MimeData) -> list[nodes.Element]:
        """The nodes for one output."""
        if data.mime_type != _picture.MIME_TYPE:
            return super().render_mime_type(data)
        picture, app = data.content, internals.app_of(self)
        if app.builder.format == "html":
            figure = _for_site(picture, app)
        else:
            stills = [
                self.render_image(replace(data, mime_type="image/png", content=frame))[
                    0
                ]
                for frame in picture["frames"]
            ]
            figure = _for_print(stills, picture["titles"])
        figure += internals.inline_markdown(self, picture["caption"], data.line or 0)
        return [figure]


def configure(app: Sphinx, config: Config) -> None:
    """Name that renderer."""
    config.nb_render_plugin = "btrw"
    config.nb_mime_priority_overrides = [
        *config.nb_mime_priority_overrides,
        ("*", _picture.MIME_TYPE, 1),
    ]


def latex(text: str) -> nodes.raw:
    """A node that only the PDF sees."""
    return nodes.raw("", text, format="latex")


def _for_print(stills: list[nodes.Element], titles: list[str]) -> Picture:
    figure = Picture()
    for still, title in zip(stills, titles, strict=True):
        still["width"] = "100%"
        figure += latex(f"\\btrwstill{{{0.49 if stills[1:] else 0.66}}}{{")
        figure += [nodes.Text(str(title)), latex("}{"), nodes.inline("", "", still)]
        figure += latex("}")
    figure += latex("\\btrwcaption")
    return figure


def _for_site(picture: _picture.Picture, app: Sphinx) -> Picture:
    frames = [base64.b64decode(frame) for frame in picture["frames"]]
    # Addresses are relative, so the site works under any sub-path.
    urls = ["../" * app.env.docname.count("/") + _keep(frame, app) for frame in frames]
    controls, first = picture["controls"], _picture.opening(picture)
    shown = Image.open(io.BytesIO(frames[first])).convert("RGB")
    (width, height), ground = shown.size, shown.getpixel((0, 0))
    alt = escape(picture["alt"])
    # With its size given, the image holds its place while a frame loads.
    body = (
        f'<img class="dark-light" src="{urls[first]}" alt="{alt}" '
        f'width="{width}" height="{height}" style="background: rgb{ground}">'
    )
    attributes = 'class="btrw-figure"'
    if "piece" in picture:
        attributes = 'class="btrw-figure btrw-piece"'
        body = picture["body"].replace("{still}", body)
    elif controls:
        attributes = f'class="btrw-figure btrw-explorer" data-frames="{_json(urls)}"'
        body += (
            f'<div class="btrw-controls">{"".join(map(_control, controls))}'
            '<p class="btrw-status" role="status"></p>'
            "<noscript><p>The controls need JavaScript.</p></noscript></div>"
        )
    html = nodes.raw("", f"{body}<figcaption>", format="html")
    return Picture("", html, opening=attributes, piece=picture.get("piece"))


def _keep(frame: bytes, app: Sphinx) -> str:
    """A frame's address. It is kept with the page as read, which outlasts the site."""
    name = f"_images/{hashlib.sha256(frame).hexdigest()[:16]}.png"
    Path(app.doctreedir, "_images").mkdir(exist_ok=True)
    Path(app.doctreedir, name).write_bytes(frame)
    app.env.metadata[app.env.docname].setdefault("btrw-frames", []).append(name)
    return name


def write(app: Sphinx, error: Exception | None) -> None:
    """Put the pages' frames on the site, and forget those that no page has now."""
    if error or app.builder.format != "html":
        return
    pages = (app.env.metadata[page] for page in app.env.found_docs)
    used = {name for page in pages for name in page.get("btrw-frames", [])}
    Path(app.outdir, "_images").mkdir(exist_ok=True)
    for name in used:
        shutil.copyfile(Path(app.doctreedir, name), Path(app.outdir, name))
    for frame in Path(app.doctreedir).glob("_images/*"):
        if f"_images/{frame.name}" not in used:
            frame.unlink()


def _json(value: object) -> str:
    return escape(json.dumps(value, ensure_ascii=False))


def _control(control: _picture.Control) -> str:
    """One row of controls. They stay disabled until the script takes charge."""
    label, texts, index = escape(control["label"]), control["texts"], control["index"]
    common = f'aria-label="{label}" autocomplete="off" disabled'
    if control["kind"] == "choice":
        options = "".join(
            f'<option value="{i}"{" selected" if i == index else ""}>'
            f"{escape(text)}</option>"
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


def _open_html(writer: Any, figure: Picture) -> None:
    anchor = "".join(f' id="{name}"' for name in figure["ids"])
    writer.body.append(f"<figure{anchor} {figure['opening']}>")


def _open_latex(writer: Any, figure: Picture) -> None:
    # A figure with a number may float, and so leaves no page half empty.
    writer.body.append(
        f"\n\\begin{{btrwfigure}}{{{'!htbp' if figure['ids'] else 'H'}}}"
    )
    writer.body += map(writer.hypertarget, figure["ids"])


WRITERS: dict[str, Any] = {
    "html": (
        _open_html,
        lambda writer, _: writer.body.append("</figcaption></figure>"),
    ),
    "latex": (_open_latex, lambda writer, _: writer.body.append("\\end{btrwfigure}\n")),
}
