"""Renew the practice problems that end the repository's own chapters.

The site and the PDF add theirs when they are built. Binder opens these files as they
are, so each holds one version.
"""

from pathlib import Path

import nbformat

from btrw_course.problems.practice import add_practice

BOOK = Path(__file__).resolve().parents[1] / "book"


def main() -> None:
    for path in sorted(BOOK.glob("*.ipynb")):
        notebook = nbformat.read(path, 4)
        add_practice(notebook, path)
        if notebook != nbformat.read(path, 4):
            nbformat.write(notebook, path)


if __name__ == "__main__":
    main()
