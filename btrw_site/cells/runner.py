"""Run one cell for the reader, after the cells that it depends on.

This runs in her browser, in Pyodide. Every run starts from a clean namespace, so what
a cell prints depends on the code in the page, and not on what she ran before.
"""

import ast
import contextlib
import importlib.util
import io
import json
import linecache
import re
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from btrw_helpers import tasks

from . import plan

# Hands the page something as it happens: "text", a "figure" or a "status".
Send = Callable[[str, str], object]
_FILE = re.compile(r"<cell (.+)>")
# How Python and NumPy complain of x^0.5. The book's answer boxes do take that sign.
_CARET = re.compile(r"for \^=?:|'bitwise_xor'")


def run_json(cells: str, target: str, send: Send) -> str:
    """`run`, for a caller in JavaScript."""
    return json.dumps(run(dict(json.loads(cells)), target, send))


def run(cells: Mapping[str, str], target: str, send: Send) -> dict[str, str]:
    """Run the target, given the code of every cell by its id, and say how it ended.

    The answer may have these keys.

    task
        "right", "wrong" or "blank", if the cell checked a task.
    error
        What went wrong, for her to read.
    cell
        The cell in which it went wrong.
    missing
        The library that could not be imported, if that was the error.
    """
    *earlier, own = plan.steps(cells, target)
    names: dict[str, Any] = {"__name__": "__main__", "input": _no_input}
    ending: dict[str, str] = {}
    running = own
    tasks._outcomes.clear()
    try:
        if any(step.code == cells[step.cell] for step in earlier):
            send("status", "Running the cells that this one needs…")
        with _output_to(lambda kind, content: None):
            for running in earlier:
                _execute(running, names)
        tasks._outcomes.clear()
        running = own
        send("status", "Running…")
        with _output_to(send):
            value = _execute(own, names)
            if value is not None and not own.code.rstrip().endswith(";"):
                print(repr(value))
    except BaseException as error:  # Even exit() must not end the interpreter.
        ending = _describe(error, running.cell, target)
    finally:
        names.clear()  # Her functions refer to it, so it would not be freed at once.
    if running == own and tasks._outcomes:
        ending["task"] = tasks._outcomes[-1]
    return ending


def _execute(step: plan.Step, names: dict[str, Any]) -> object:
    """As in a notebook, the value is that of the last line, if it is an expression."""
    file = f"<cell {step.cell}>"
    linecache.cache[file] = (0, None, step.code.splitlines(keepends=True), file)
    tree = ast.parse(step.code, file)
    last: ast.expr = ast.Constant(None)
    if tree.body and isinstance(statement := tree.body[-1], ast.Expr):
        last = statement.value
        tree.body.pop()
    value = compile(ast.fix_missing_locations(ast.Expression(last)), file, "eval")
    exec(compile(tree, file, "exec"), names)
    return eval(value, names)


class _Stream(io.TextIOBase):
    """Sends each piece of text as it is written."""

    def __init__(self, send: Send) -> None:
        self._send = send

    def write(self, text: str) -> int:
        if text:
            self._send("text", text)
        return len(text)


@contextlib.contextmanager
def _output_to(send: Send) -> Iterator[None]:
    """Send on all that is printed, warned of or drawn."""
    with contextlib.ExitStack() as stack:
        if importlib.util.find_spec("matplotlib"):
            from . import figures

            stack.enter_context(figures.sent_to(send))
        stack.enter_context(contextlib.redirect_stdout(_Stream(send)))
        stack.enter_context(contextlib.redirect_stderr(_Stream(send)))
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = _show_warning
        yield


def _show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: object = None,
    line: object = None,
) -> None:
    place = f" (line {lineno})" if _FILE.fullmatch(filename) else ""
    print(f"{category.__name__}{place}: {message}")


def _no_input(prompt: object = "") -> str:
    raise RuntimeError("input() cannot ask in the page. Put the value in the code.")


def _describe(error: BaseException, cell: str, target: str) -> dict[str, str]:
    """Her lines that led to the error, and its message. Our own are left out."""
    details = traceback.TracebackException.from_exception(error)
    frames = [frame for frame in details.stack if _FILE.fullmatch(frame.filename)]
    message = "".join(details.format_exception_only())
    if isinstance(error, SyntaxError) and _FILE.fullmatch(file := error.filename or ""):
        frames = [traceback.FrameSummary(file, error.lineno, "<module>")]
        message = f"{type(error).__name__}: {error.msg}"
    if isinstance(error, TypeError) and _CARET.search(message):
        message += "Hint: In Python a power is written x**2, and not x^2."
    places = []
    for frame in frames:
        cell = _FILE.sub(r"\1", frame.filename)
        place = f"Line {frame.lineno}"
        if cell != target:
            place += " of an earlier cell"
        if not frame.name.startswith("<"):
            place += f", in {frame.name}"
        places.append(f"{place}:\n    {frame.line}\n")
    # A function that calls itself without end would repeat its line a thousand times.
    ending = {"error": "".join(dict.fromkeys(places)) + message.rstrip(), "cell": cell}
    if isinstance(error, ModuleNotFoundError) and error.name:
        ending["missing"] = error.name
    return ending
