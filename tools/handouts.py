"""Write the students' version of each assignment to book/handouts.

The handouts are kept in the repository so that the site and the wheel can offer them
without the sources, which hold the solutions. A test keeps them up to date.
"""

from pathlib import Path

import nbformat

from btrw_course.handing_out.handouts import handout

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    folder = ROOT / "book" / "handouts"
    folder.mkdir(exist_ok=True)
    for source in sorted(ROOT.glob("assignments/source/*/*.ipynb")):
        nbformat.write(handout(source), folder / source.name)


if __name__ == "__main__":
    main()
