"""Read the problems: a file for each chapter, named as the chapter is.

There are three series, each in a folder of its own. Only the book's is ever published.
"""

import ast
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from .problem import Problem, located

# A series' letter is part of a problem's number: 3.1, 3.F1, 3.S1.
FINAL, SECRET = "F", "S"
FOLDERS = {"": "book/problems", FINAL: "exams/final", SECRET: "exams/secret"}
# A secret problem of so many marks or more is a long question, for a final.
LONG = 20

_NUMBER = re.compile(r"\d+(?=-)")


def chapter_of(file: Path) -> int | None:
    """The number with which the name of a chapter's file begins."""
    found = _NUMBER.match(file.name)
    return int(found[0]) if found else None


def read(file: Path, series: str = "") -> list[Problem]:
    """The problems in a file, in its order."""
    names: dict[str, Any] = {"__name__": file.stem, "__file__": str(file)}
    try:
        # Not an import, which would leave a cache in the book and could go stale.
        tree = ast.parse(file.read_bytes(), str(file))
        exec(compile(tree, str(file), "exec"), names)
    except Exception as error:
        raise located(error, str(file)) from error
    defined = Counter(f.name for f in tree.body if isinstance(f, ast.FunctionDef))
    if twice := [name for name, count in defined.items() if count > 1]:
        raise ValueError(f"{file} has two functions called {twice[0]}: rename one")
    found = [value for value in names.values() if isinstance(value, Problem)]
    chapter, on_request = chapter_of(file) or 0, bool(names.get("ON_REQUEST"))
    return [
        replace(
            problem, chapter=chapter, series=series, place=place, on_request=on_request
        )
        for place, problem in enumerate(found, 1)
    ]


def file_of(chapter: Path) -> Path:
    """Where the problems of the chapter at this path would be."""
    return chapter.parent / "problems" / f"{chapter.stem}.py"


def beside(chapter: Path) -> list[Problem]:
    """The problems of the chapter at this path. It may have none."""
    return read(file_of(chapter)) if file_of(chapter).is_file() else []
