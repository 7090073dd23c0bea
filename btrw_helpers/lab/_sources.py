"""The browser's code, as one text.

A page opened from a file cannot load modules, and a widget is given only one. So the
modules are joined end to end. That asks three things of them: they import by name, with
no ``as``; they export with the word ``export``; and no two have a top-level name alike.
"""

import re
from pathlib import Path

_FOLDER = Path(__file__).parent
_IMPORT = re.compile(r'^import \{[\w\s,]+\} from "(.+)";\n', re.MULTILINE)


def _joined() -> str:
    texts: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in texts:
            text = path.read_text("utf-8")
            for name in _IMPORT.findall(text):
                add((path.parent / name).resolve())
            texts[path] = re.sub(r"(?m)^export ", "", _IMPORT.sub("", text))

    add(_FOLDER / "main.js")
    return "\n".join(texts.values())


def script(ending: str = "mountAll();") -> str:
    """A plain script for a page. Its names are hidden from all but ``ending``."""
    return f'(() => {{\n"use strict";\n{_joined()}\n{ending}\n}})();\n'


def module() -> str:
    """A module for anywidget."""
    return f"{_joined()}\nexport default {{ render }};\n"


def style() -> str:
    """The style sheet, for both."""
    return (_FOLDER / "lab.css").read_text("utf-8")
