"""Work out what must run before a cell, from the names that it uses.

The build asks this of the book's code, and the page asks it of the reader's. So it
uses nothing but the standard library.
"""

import ast
import re
import symtable
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

_DEFINITION = re.compile(r"^(?:def |class |(?=\w+ *=))(\w+)", re.MULTILINE)
# The methods by which a list, a set or a dictionary is changed in place.
_CHANGES = {"append", "extend", "insert", "add", "update", "sort", "pop", "remove"}


@dataclass(frozen=True)
class Step:
    """Some code of one cell: all of it, or one name that it imports."""

    cell: str
    code: str


@dataclass(frozen=True)
class _Names:
    """The global names of a cell."""

    made: set[str]  # by assignment, def or class
    changed: set[str]  # in place, as by `a[0] = 1` or `a.append(1)`
    imported: Mapping[str, str]  # each with a statement that imports it alone
    needed: set[str]  # from earlier cells, as the cell runs
    needed_by_functions: set[str]  # by its functions, whenever they are called


def steps(cells: Mapping[str, str], target: str) -> list[Step]:
    """What to run in a clean namespace, in order, ending with the target cell.

    A name comes from the last cell above that defines or changes it. That cell is run
    whole, unless it only imports the name. So a block of imports costs what is used.

    >>> cells = {"a": "import os, math", "b": "n = 9", "c": "m = 1", "d": "math.exp(n)"}
    >>> [step.code for step in steps(cells, "d")]
    ['import math', 'n = 9', 'math.exp(n)']
    """
    order = list(cells)
    chosen = {Step(target, cells[target])}
    asked: set[tuple[str, str]] = set()

    def provide(name: str, user: str) -> None:
        if (name, user) in asked:
            return
        asked.add((name, user))
        for cell in reversed(order[: order.index(user)]):
            names = _names(cells[cell])
            if name in names.made | names.changed:
                chosen.add(Step(cell, cells[cell]))
                provide_all(cell)
                # Its functions look their names up when the user calls them.
                for late in names.needed_by_functions:
                    provide(late, user)
                return
            if name in names.imported:
                chosen.add(Step(cell, names.imported[name]))
                return
        for cell in order[: order.index(user)]:
            if "*" in _names(cells[cell]).imported:  # It may have come from there.
                chosen.add(Step(cell, cells[cell]))

    def provide_all(cell: str) -> None:
        for name in _names(cells[cell]).needed:
            provide(name, cell)

    provide_all(target)
    return sorted(chosen, key=lambda step: (order.index(step.cell), step.code))


def modules(code: str) -> set[str]:
    """What the code may import. In "from a import b", b may be a module too.

    >>> sorted(modules("import numpy as np; from scipy import stats"))
    ['numpy', 'scipy', 'scipy.stats']
    """
    found = set()
    for node in ast.walk(_parse(code)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            found |= {f"{node.module}.{alias.name}" for alias in node.names}
            found.add(str(node.module))
    return found


def only_imports(code: str) -> bool:
    """Is this a block of imports, and nothing else?"""
    kinds = {type(statement) for statement in _parse(code).body}
    return bool(kinds) and kinds <= {ast.Import, ast.ImportFrom}


def _parse(code: str) -> ast.Module:
    """Code that is not Python imports nothing. Running it will show the error."""
    try:
        return ast.parse(code)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


@cache
def _names(code: str) -> _Names:
    # In a cell that she has broken, `x = ...` and `def x` still show what it was for.
    # So a cell that needs x shows that error, and does not use some older x.
    made = set() if _parse(code).body else set(_DEFINITION.findall(code))
    changed: set[str] = set()
    needed: set[str] = set()
    inner: set[str] = set()
    imported: dict[str, str] = {}
    for statement in _parse(code).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            imported |= _one_by_one(statement)
            continue
        try:
            table = symtable.symtable(ast.unparse(statement), "cell", "exec")
        except SyntaxError:  # such as a `return` outside a function
            continue
        symbols = table.get_symbols()
        new = {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}
        used = {s.get_name() for s in symbols if s.is_referenced()}
        used |= set(_updated(statement))
        inside = set(_globals_within(table))
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            inner |= inside
        else:
            used |= inside
            if any(isinstance(node, ast.Lambda) for node in ast.walk(statement)):
                inner |= inside
        needed |= used - made - imported.keys() - _set_before_use(statement)
        made |= new
        changed |= _changed(statement)
    needed |= inner - made - imported.keys()
    return _Names(made, changed, imported, needed, inner)


def _one_by_one(statement: ast.Import | ast.ImportFrom) -> dict[str, str]:
    """For each name that the statement imports, a statement that imports it alone."""
    start = f"from {statement.module} " if isinstance(statement, ast.ImportFrom) else ""
    return {
        alias.asname or alias.name.split(".")[0]: f"{start}import {ast.unparse(alias)}"
        for alias in statement.names
    }


def _globals_within(table: symtable.SymbolTable) -> Iterator[str]:
    for child in table.get_children():
        yield from (s.get_name() for s in child.get_symbols() if s.is_global())
        yield from _globals_within(child)


def _updated(statement: ast.stmt) -> Iterator[str]:
    """Such as n in `n += 1`, which needs an n already."""
    if not isinstance(statement, ast.FunctionDef | ast.ClassDef):
        for node in ast.walk(statement):
            if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
                yield node.target.id


def _changed(statement: ast.stmt) -> set[str]:
    """The names of the objects that a statement changes in place."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return set()
    found = set()
    for node in ast.walk(statement):
        match node:
            case ast.Subscript(ast.Name(name), ctx=ast.Store()):
                found.add(name)
            case ast.Attribute(ast.Name(name), ctx=ast.Store()):
                found.add(name)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))):
                if method in _CHANGES:
                    found.add(name)
    return found


def _set_before_use(statement: ast.stmt) -> set[str]:
    """The names that a statement sets before it reads them, as a loop does its own."""
    was_set_first: dict[str, bool] = {}

    def visit(node: ast.AST) -> None:
        if isinstance(node, ast.Name):
            was_set_first.setdefault(node.id, isinstance(node.ctx, ast.Store))
        elif isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            was_set_first.setdefault(node.target.id, False)
        elif isinstance(node, ast.FunctionDef | ast.Lambda):
            return
        # In the order in which Python evaluates them.
        first = ("generators", "iter", "value")
        for field in sorted(node._fields, key=lambda name: name not in first):
            value = getattr(node, field, None)
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    visit(child)

    visit(statement)
    return {name for name, was_set in was_set_first.items() if was_set}
