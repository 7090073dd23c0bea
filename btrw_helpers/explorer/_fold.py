"""Fold what a cell prints and draws. JupyterLab unfolds any output as its cell runs."""

import html
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from IPython.utils.capture import CapturedIO, capture_output

from ._frames import encode
from ._saved import MARK, stand_in

_WIDGET = "application/vnd.jupyter.widget-view+json"
_TITLE = "Output of the solution"


def rest_of_cell(shell: Any) -> None:
    """Catch the running cell's output, and show it in a shut fold at the cell's end."""
    catcher, at_once = capture_output(stderr=False), shell.display_pub.publish
    caught = catcher.__enter__()
    later = shell.display_pub.publish

    def publish(*arguments: Any, **options: Any) -> None:
        """What will be redrawn, such as a progress bar, is of use only now."""
        (at_once if options.get("transient") else later)(*arguments, **options)

    shell.display_pub.publish = publish

    def finish(_result: object) -> None:
        shell.events.unregister("post_run_cell", finish)
        catcher.__exit__(None, None, None)
        _show(caught)

    shell.events.register("post_run_cell", finish)


def _show(caught: CapturedIO) -> None:
    printed = caught.stdout.rstrip()
    parts = [f"<pre style='line-height: 1.3'>{html.escape(printed)}</pre>"]
    # The text alone is what a notebook stores, and so what nbval compares.
    stored = [f"```text\n{printed}\n```"] if printed else []
    for output in caught.outputs:
        if _WIDGET in output.data or MARK in output.data.get("text/html", ""):
            output.display()
        elif picture := output.data.get("image/png"):
            alt = html.escape(
                output.metadata.get("image/png", {}).get("alt", "A figure")
            )
            if isinstance(picture, bytes):
                picture = encode(picture)
            source = f"data:image/png;base64,{picture}"
            parts.append(f'<img src="{source}" alt="{alt}" style="max-width: 100%">')
        elif text := output.data.get("text/markdown", output.data.get("text/plain")):
            parts.append(f"<p>{html.escape(text)}</p>")
            stored.append(text)
    if printed or parts[1:]:
        # Not an Accordion, which Colab cannot draw once it has drawn a live piece. And
        # not plain HTML, which nbval would compare, pictures and all.
        summary = f"<summary style='cursor: pointer'>{_TITLE}</summary>"
        fold = widgets.HTMLMath(f"<details>{summary}{''.join(parts)}</details>")
        fold.add_class("btrw-solution")
        view = {"version_major": 2, "version_minor": 0, "model_id": fold.model_id}
        text = "\n\n".join(
            [f"<details><summary>{_TITLE}</summary>", *stored, "</details>"]
        )
        display({_WIDGET: view, "text/markdown": text}, raw=True)
        stand_in("the output of the solution")
