"""Notice an assignment whose rule was changed in its code and not in its words.

The rule's code is what the assignment gives the student, less its checking functions.
It is compared with the last handout that was made, so there is no other record to keep.
"""

import ast
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .handouts import handout
from .labels import headings
from .offering import FILES_ID, last_handout

__all__ = ["changed", "differences", "half_changed"]

_STATEMENT = re.compile(r"^\*\*The (?:rule|problem)\b.*?(?=^#|\Z)", re.M | re.S)
# A new title or date says nothing of the rule.
_HEADER = re.compile(r"^(?:#|>|\W*Goes with).*", re.M)
_CHECKER = re.compile(r"check(_\w+)?|returned")
_OPENING = ""


def changed(source_notebook: Path) -> list[str]:
    """The given functions and constants that differ from the last handout's."""
    return [name for name, _ in _changes(source_notebook)]


def differences(old: NotebookNode, new: NotebookNode) -> list[str]:
    """The given functions and constants that differ between two handouts."""
    return [name for name, _ in _compare(old, new)]


def half_changed(source_notebook: Path) -> str:
    """What to tell the lecturer if the words have not followed the code; or nothing."""
    names = [name for name, reworded in _changes(source_notebook) if not reworded]
    if not names:
        return ""
    return (
        f"the code of {', '.join(names)} has changed, but the handout still states "
        "the old rule. Reword the rule. If the text is right as it is, run "
        f"btrw renew {source_notebook.stem} --text-is-right"
    )


def _changes(source_notebook: Path) -> list[tuple[str, bool]]:
    if not (path := last_handout(source_notebook)):
        return []
    return _compare(nbformat.reads(path.read_bytes(), 4), handout(source_notebook))


def _compare(old: NotebookNode, new: NotebookNode) -> list[tuple[str, bool]]:
    """Each definition that has changed, and whether the words on it have too."""
    old_code, old_words = _read(old)
    new_code, new_words = _read(new)
    reworded = {
        place for place in new_words if new_words[place] != old_words.get(place)
    }
    return [
        (name, bool(reworded & {_OPENING, place}))
        for name, (place, code) in new_code.items()
        if name in old_code and old_code[name][1] != code
    ]


def _read(notebook: NotebookNode) -> tuple[dict[str, tuple[str, str]], dict[str, str]]:
    """Each definition's question and code, and the words of each question.

    Above the first question, only the statement of the rule counts, if it is marked.
    """
    code: dict[str, tuple[str, str]] = {}
    words = {_OPENING: ""}
    place = _OPENING
    for cell in notebook.cells:
        tags = cell.metadata.get("nbgrader", {})
        for question, _ in headings(cell):
            place = question
        if tags.get("solution") or tags.get("grade") or cell.get("id") == FILES_ID:
            continue
        if cell.cell_type != "code":
            words[place] = f"{words.get(place, '')}\n{cell.source}"
            continue
        for name, text in _definitions(cell.source):
            code[name] = place, code.get(name, ("", ""))[1] + text
    words[_OPENING] = "".join(_STATEMENT.findall(words[_OPENING])) or words[_OPENING]
    return code, {p: " ".join(_HEADER.sub("", w).split()) for p, w in words.items()}


def _definitions(code: str) -> list[tuple[str, str]]:
    """What a cell defines, with no regard to layout, comments and docstrings."""
    try:
        tree = ast.parse(re.sub(r"(?m)^[%!].*", "", code))
    except SyntaxError:
        return []  # btrw check says what is wrong with it.
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            del node.body[0]
    found = []
    for node in tree.body:
        match node:
            case ast.FunctionDef(name=name) if _CHECKER.fullmatch(name):
                pass
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                found.append((name, ast.dump(node)))
            case ast.Assign([target, *_]) | ast.AnnAssign(target):
                found.append((ast.unparse(target), ast.dump(node)))
    return found
