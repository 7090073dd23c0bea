"""In the grading kernel: carry on past a line that worked only for the student.

Each top-level statement of a student's cell gets a guard of its own. So does an import
inside a function, unless the student has guarded it already.
"""

import ast
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

__all__ = ["MARK", "REPORT", "install"]

# A cell that ends in this is a student's. The lecturer's cells get no such help.
MARK = "\n# btrw: carry on"
REPORT = "application/vnd.btrw.passed-over+json"
_MAX_REPORTS = 20


class _Guards(ast.NodeTransformer):
    active = False

    def visit_Module(self, module: ast.Module) -> ast.Module:
        if not self.active:
            return module
        self.generic_visit(module)
        # A last expression stays bare, so that its value is shown.
        last = (
            module.body[-1:]
            if module.body and isinstance(module.body[-1], ast.Expr)
            else []
        )
        guarded = map(_guard, module.body[: len(module.body) - len(last)])
        module.body = [*guarded, *last]
        return ast.fix_missing_locations(module)

    def visit_Try(self, node: ast.Try) -> ast.Try:
        return node

    def visit_With(self, node: ast.With) -> ast.With:
        return node  # It may be contextlib.suppress.

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        singly = (ast.copy_location(ast.Import([name]), node) for name in node.names)
        return list(map(_guard, singly))

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        singly = (
            ast.ImportFrom(node.module, [name], node.level) for name in node.names
        )
        return [_guard(ast.copy_location(one, node)) for one in singly]


def _guard(statement: ast.stmt) -> ast.stmt:
    if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
        return statement
    text = ast.unparse(statement).partition("\n")[0]
    text = re.sub(
        r"get_ipython\(\)\.run_line_magic\('(.*?)', '(.*)'\)", r"%\1 \2", text
    )
    guard = ast.Call(ast.Name("_btrw_guard", ast.Load()), [ast.Constant(text[:80])], [])
    return ast.copy_location(ast.With([ast.withitem(guard)], [statement]), statement)


def install(shell: Any) -> None:
    """Call this before any limit is put on what the shell may display."""
    guards, publish = _Guards(), shell.display_pub.publish
    reported: set[str] = set()

    def begin(cell: Any) -> None:
        guards.active = cell.raw_cell.rstrip().endswith(MARK)
        reported.clear()

    @contextmanager
    def guard(line: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if line not in reported and len(reported) < _MAX_REPORTS:
                reported.add(line)
                publish({REPORT: [line, type(error).__name__, str(error)[:300]]})

    def without_unknown_magic(lines: list[str]) -> list[str]:
        magic = re.match(r"%%(\w+)", lines[0]) if lines else None
        if magic and not shell.find_cell_magic(magic[1]):
            lines[0] = lines[0][1:]  # As a line magic it fails alone.
        return lines

    shell.events.register("pre_run_cell", begin)
    shell.ast_transformers.append(guards)
    shell.input_transformers_cleanup.append(without_unknown_magic)
    shell.builtin_trap.auto_builtins["_btrw_guard"] = guard
    # Every other backend needs a screen or a browser, and would draw nothing here.
    shell.register_magic_function(lambda line: None, "line", "matplotlib")
