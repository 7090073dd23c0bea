"""Run notebooks and store their text outputs, which nbval then compares against.

Pictures and widget state are dropped: nbval never compares them, and they would
swell the repository. Execution counts stay, for without them nbval checks nothing.
"""

import argparse
import base64
import hashlib
import os
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from btrw_course.edition import KERNEL

BOOK = Path(__file__).resolve().parents[1] / "book"
KEPT_TYPES = ("text/plain", "text/markdown")
# Of a cell's metadata. MyST-NB reads the alt text of a plain figure from "mystnb".
KEPT = ("tags", "mystnb")
METADATA = {
    "kernelspec": KERNEL,
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
# What JupyterLab folds away, for each tag that the site folds away.
FOLDS = {
    "hide-input": {"source_hidden": True},
    "solution": {"source_hidden": True, "outputs_hidden": True},
}


def pictures(notebook: NotebookNode) -> list[str]:
    """Every picture in an executed notebook: the figures, then the explorers."""
    outputs = [out for cell in notebook.cells for out in cell.get("outputs", [])]
    found = [o.data["image/png"] for o in outputs if "image/png" in o.get("data", {})]
    for saved in notebook.metadata.get("widgets", {}).values():
        for model in saved["state"].values():
            found += [buffer["data"] for buffer in model.get("buffers", [])]
    return found


def strip(notebook: NotebookNode) -> None:
    """Keep only what is the same on every run."""
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", [])
        cell.metadata = nbformat.from_dict(
            {
                key: value
                for key, value in cell.metadata.items()
                if key in KEPT and value
            }
        )
        cell.setdefault("id", hashlib.sha256(str(number).encode()).hexdigest()[:8])
        for tag in FOLDS.keys() & set(tags):
            cell.metadata.setdefault("jupyter", {}).update(FOLDS[tag])
            cell.metadata["cellView"] = "form"  # Colab's way to fold code
        if "solution" in tags:
            cell.metadata["collapsed"] = True
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {k: v for k, v in output.data.items() if k in KEPT_TYPES}
                output.metadata = {}


def refresh(path: Path, figures: Path | None) -> None:
    """Execute one notebook and write it back. If a cell fails, nothing is written."""
    notebook = nbformat.read(path, as_version=4)
    started = time.perf_counter()
    client = NotebookClient(notebook, kernel_name="python3", coalesce_streams=True)
    client.execute(cwd=str(path.parent))
    if figures:
        figures.mkdir(parents=True, exist_ok=True)
        for number, picture in enumerate(pictures(notebook), 1):
            target = figures / f"{path.stem}-{number:02}.png"
            target.write_bytes(base64.b64decode(picture))
    strip(notebook)
    nbformat.write(notebook, path)
    print(f"{path.name}: {time.perf_counter() - started:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: all")
    parser.add_argument("--figures", type=Path, help="also save the pictures here")
    arguments = parser.parse_args()
    os.environ["BTRW_PROGRESS"] = "0"  # A bar would leave an empty output behind.
    for path in arguments.notebooks or sorted(BOOK.glob("*.ipynb")):
        refresh(path.resolve(), arguments.figures)


if __name__ == "__main__":
    main()
