"""What a saved notebook shows in place of a widget, until its cell is run again.

A widget lives in the kernel. When JupyterLab reopens a notebook without that kernel, it
writes "model not found", and will not fall back on the output's other forms. So a
second output follows each widget. It is hidden unless the widget before it is dead.
"""

import os
from html import escape

from IPython.display import display

MARK = 'class="btrw-saved"'
_OUTPUT = ".jp-OutputArea-child"
# JupyterLab gives the output this class, and only text, when it cannot find the widget.
_DEAD = ".jp-OutputArea-output.jupyter-widgets"
_STYLE = f"""<style>
{_OUTPUT}:has(.btrw-saved), {_OUTPUT}:has(+ * .btrw-saved) {_DEAD} {{ display: none; }}
{_OUTPUT}:has({_DEAD}) + {_OUTPUT}:has(.btrw-saved) {{ display: flex; }}
{_OUTPUT}:has({_DEAD}) + * .btrw-saved {{ display: block; }}
</style>"""


def stand_in(lost: str, picture: str = "", alt: str = "") -> None:
    """Call this just after a widget is displayed.

    ``lost`` is what to run the cell for, such as "the controls". ``picture`` is a PNG
    in base 64, to show meanwhile.
    """
    # Jupyter's server sets this. Other tools that run a notebook need no stand-in.
    if "JPY_SESSION_NAME" not in os.environ:
        return
    words = (
        f"<p><b>Run this cell to get {lost}.</b> "
        "The cells above must run first: choose Run All Cells, in the Run menu.</p>"
    )
    if picture:
        source = f"data:image/png;base64,{picture}"
        words += f'<img src="{source}" alt="{escape(alt)}" width="630">'
    html = f"{_STYLE}<div {MARK} hidden>{words}</div>"
    display({"text/html": html}, raw=True)
