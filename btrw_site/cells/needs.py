"""Tell which cells can run in the page, by following their imports."""

import ast
import importlib.util
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import btrw_helpers

from . import plan

_PACKAGE = Path(btrw_helpers.__file__).parent
_WIDGETS = "This cell uses a notebook's widgets, which the page does not have."
# What Python in the page cannot have, and how a reader is told.
BARRED = {
    "numba": "This cell needs numba, a compiler that cannot run in the page.",
    "ipywidgets": _WIDGETS,
    "anywidget": _WIDGETS,
    "IPython": _WIDGETS,
}


def obstacle(cells: Mapping[str, str], target: str) -> str | None:
    """Why the cell cannot run in the page, or None if it can."""
    for step in plan.steps(cells, target):
        try:
            ast.parse(step.code)
        except SyntaxError:
            return "This cell uses a notebook's own commands, which begin with % or !."
    used = libraries(cells, target)
    return next((reason for name, reason in BARRED.items() if name in used), None)


def libraries(cells: Mapping[str, str], target: str) -> set[str]:
    """All that running the cell imports, such as "scipy", by way of our package too."""
    waiting = {m for step in plan.steps(cells, target) for m in plan.modules(step.code)}
    seen: set[str] = set()
    while waiting:
        module = waiting.pop()
        seen.add(module)
        waiting |= _imported_by(module) - seen
    return {module.partition(".")[0] for module in seen}


@cache
def _imported_by(module: str) -> frozenset[str]:
    """What one of our modules loads as it is imported. Any other gives nothing."""
    top, *parts = module.split(".")
    if top != _PACKAGE.name:
        return frozenset()
    parent = module.rpartition(".")[0] or top
    if (file := _PACKAGE.joinpath(*parts, "__init__.py")).exists():
        package = module
    elif (file := file.parent.with_suffix(".py")).exists():
        package = parent
    else:  # a function or a class
        return frozenset()
    found = {parent}
    for statement in ast.parse(file.read_bytes()).body:
        if isinstance(statement, ast.ImportFrom):
            relative = "." * statement.level + (statement.module or "")
            statement.module = importlib.util.resolve_name(relative, package)
            statement.level = 0
        if isinstance(statement, ast.Import | ast.ImportFrom):
            found |= plan.modules(ast.unparse(statement))
    return frozenset(found)
