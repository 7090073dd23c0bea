"""Work out, from the model answers, which names in each test are the student's.

A name is the student's if an answer was the last cell to bind it. The tests' process
fetches those names from the student's, and runs the rest of the lecturer's code itself.
"""

import ast
import builtins
import re
import symtable
import textwrap
from functools import lru_cache

from IPython.core.inputtransformer2 import TransformerManager

from ..handing_out.assignment import Assignment, AssignmentPart, Role
from .results import Step
from .versions import PARSER_LOCK

_IMPORTS = (ast.Import, ast.ImportFrom)
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def script(assignment: Assignment) -> dict[AssignmentPart, Step]:
    """A step for each code cell, worked out from the model answers."""
    lecturers = [part.source.source for part in assignment.having("given", "test")]
    mentioned, unbound = words_in(*lecturers), _unbound(lecturers)
    deferred = _deferred(lecturers)
    theirs: set[str] = set()
    defined: dict[str, ast.stmt] = {}
    steps = {}
    for part in assignment.having("given", "answer", "test"):
        ours, before = [], theirs
        for statement in _statements(part.source.source):
            if _is_ours(statement, part, theirs):
                ours.append(ast.unparse(statement))
                theirs = theirs - (_bound(statement) - set(defined))
            elif not isinstance(statement, _IMPORTS):
                theirs = theirs | _bound(statement) | _altered(statement)
                if isinstance(statement, _DEFINITIONS):
                    defined[statement.name] = statement
        classes = {name for name in defined if isinstance(defined[name], ast.ClassDef)}
        settings = set(defined).union(*map(_globals, defined.values())) & mentioned
        is_test = part.role == "test"
        code = part.source.source.strip() if is_test else "\n".join(ours)
        # Only what the cell may need is fetched, so one bad value spoils one test.
        needed = words_in(code) | deferred
        taken = (before if is_test else theirs) & mentioned & needed
        steps[part] = Step(code, is_test, taken, unbound & needed, classes, settings)
    return steps


def imports(assignment: Assignment, *roles: Role) -> list[str]:
    """The import statements of these cells, but for the assignment's own modules."""
    own = {path.parts[0].removesuffix(".py") for path in assignment.files}
    cells = [part.source.source for part in assignment.having(*roles)]
    statements = (s for cell in cells for s in _statements(cell))
    lines = (ast.unparse(s) for s in statements if isinstance(s, _IMPORTS))
    return [line for line in lines if not own & words_in(line)]


def words_in(*texts: str) -> set[str]:
    return set(re.findall(r"\w+", " ".join(texts)))


def _deferred(cells: list[str]) -> set[str]:
    """The names that these cells may use later: inside a function, or in a string."""
    kinds = (*_DEFINITIONS, ast.Lambda, ast.GeneratorExp)
    nodes = [n for cell in cells for s in _statements(cell) for n in ast.walk(s)]
    texts = {str(node.value) for node in nodes if isinstance(node, ast.Constant)}
    return texts | words_in(*(ast.unparse(n) for n in nodes if isinstance(n, kinds)))


def _unbound(cells: list[str]) -> set[str]:
    """The names that the cells use and never bind."""
    statements = [statement for cell in cells for statement in _statements(cell)]
    used = {name for statement in statements for name in _globals(statement)}
    known = [*dir(builtins), "get_ipython", "display"]
    return used.difference(known, *map(_bound, statements))


@lru_cache(1024)
def _globals(statement: ast.stmt) -> set[str]:
    """The names that a statement uses, and binds nowhere within it."""
    nodes = list(ast.walk(statement))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    own = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    own |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    return {name.id for name in names} - own


def _is_ours(statement: ast.stmt, part: AssignmentPart, theirs: set[str]) -> bool:
    """Whether the tests' process runs a statement. A given line that uses an answer
    runs only in the student's."""
    if part.role == "answer":
        handed_out = map(ast.dump, _statements(part.handout.source))
        return isinstance(statement, ast.Import) or (
            isinstance(statement, ast.ImportFrom) and ast.dump(statement) in handed_out
        )
    used = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
    return (
        part.role == "test" or isinstance(statement, _DEFINITIONS) or not used & theirs
    )


@lru_cache(1024)
def _bound(statement: ast.stmt) -> set[str]:
    try:
        symbols = symtable.symtable(ast.unparse(statement), "", "exec").get_symbols()
    except SyntaxError:
        return set()
    return {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}


def _altered(statement: ast.stmt) -> set[str]:
    """The ``table`` of ``table[key] = ...``, ``table.sort()`` or ``global table``."""
    pattern = r"(?m)^ *(?:(\w+)[\[.]|global (.*))"
    found = re.findall(pattern, ast.unparse(statement))
    changed = {name for name, _ in found} & _globals(statement)
    return changed.union(*(declared.split(", ") for _, declared in found))


@lru_cache
def _statements(code: str) -> list[ast.stmt]:
    try:
        with PARSER_LOCK:
            return ast.parse(TransformerManager().transform_cell(code)).body
    except (SyntaxError, ValueError, RuntimeError, MemoryError):
        return []


@lru_cache
def definitions(code: str) -> str:
    """A cell's imports, functions, classes and plain constants, without the rest."""
    kinds = _IMPORTS + _DEFINITIONS
    kept = (s for s in _statements(code) if isinstance(s, kinds) or _is_constant(s))
    return "\n".join(map(ast.unparse, kept))


def missing_definitions(code: str, wanted: set[str]) -> str:
    """Code that makes a cell's definitions, each only if its name is not yet bound.

    It is empty unless the cell defines a function or a class with a ``wanted`` name.
    """
    statements = _statements(definitions(code))
    if not any(isinstance(s, _DEFINITIONS) and s.name in wanted for s in statements):
        return ""
    return "\n".join(
        f"if not globals().keys() & {sorted(_bound(statement))}:\n"
        + textwrap.indent(ast.unparse(statement), " ")
        for statement in statements
    )


def _is_constant(statement: ast.stmt) -> bool:
    simple = (ast.Constant, ast.Tuple, ast.List, ast.UnaryOp, ast.USub, ast.Load)
    return isinstance(statement, ast.Assign) and (
        isinstance(statement.value, ast.Lambda)
        or all(isinstance(node, simple) for node in ast.walk(statement.value))
    )
