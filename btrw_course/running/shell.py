"""In either process: run cells as Jupyter would, and keep what they show."""

import ast
import base64
import gc
import inspect
import io
import json
import os
import pickle
import random
import re
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from copy import copy
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from numpy.random import bit_generator
from traitlets.config import Config

from .effects import random_states, set_random_states
from .results import REPLY, Outcome

MAX_CHARACTERS, MAX_DISPLAYS, MAX_SKIPPED = 10_000, 30, 20
_MAX_PRINTED = 1_000_000  # Characters, of one call that a test makes.
_MAX_HTML = 500_000
_RICH = ("image/", "text/markdown", "text/latex", "text/html")
# A function may be sent to a worker, such as joblib's, which has no _passing_over.
_GUARD = (
    "__import__('builtins').__dict__"
    ".get('_passing_over', __import__('contextlib').nullcontext)"
)
_MAGIC = r"get_ipython\(\)\.run_\w+_magic\('(.*?)', '(.*)'\)"


class _Stream(io.StringIO):
    """Keeps what is printed for a test to read, and has the shell show it."""

    encoding = "utf-8"

    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show = show

    def write(self, text: str) -> int:
        self._show(text)
        super().write(text[: _MAX_PRINTED - self.tell()])
        return len(text)

    def close(self) -> None:
        """Stay open for the next cell."""


class Shell:
    """Runs cells on request. It takes over the process's input and output, and keeps
    only the start of a flood of output."""

    def __init__(self) -> None:
        self.incoming, self.outgoing = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
        for descriptor in (0, 1, 2):
            os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
        self.outcome = Outcome()
        self.streams = sys.stdout, sys.stderr = _Stream(self.write), _Stream(self.write)
        config = Config({"HistoryManager": {"enabled": False}})
        self.ipython: Any = InteractiveShell.instance(config=config)
        self.ipython.compile.flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        self.ipython.display_pub.publish = self.show
        self.ipython.display_pub.clear_output = lambda wait=False: None
        vars(self.ipython).update(enable_gui=lambda gui=None: None, ask_exit=sys.exit)
        # Every other backend needs a screen or a browser, and would draw nothing here.
        self.ipython.register_magic_function(lambda line: None, "line", "matplotlib")
        self.names: dict[str, Any] = self.ipython.user_ns

    def serve(self, imports: list[str]) -> None:
        """Answer the grader, which names a method and its arguments."""
        _preload(imports)  # Before any seeding, since an import may draw numbers.
        while True:
            method, *arguments = pickle.load(self.incoming)
            self.outcome = Outcome()
            for stream in self.streams:
                stream.truncate(stream.seek(0))
            reply = getattr(self, method)(*arguments)
            self.send(json.dumps(reply or vars(self.outcome)).encode())

    def send(self, line: bytes) -> None:
        self.outgoing.writelines((b"\n", REPLY, line, b"\n"))
        self.outgoing.flush()

    def begin(self, files: dict[Path, bytes], seed: int) -> None:
        """Move to a new folder that holds the assignment's files."""
        folder = Path(tempfile.mkdtemp())
        for path, data in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(data)
        os.chdir(folder)
        sys.path.insert(0, str(folder))
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        self._entropy, self._states = random.Random(seed), random_states()

    def give(self, code: str) -> None:
        """Run one of the lecturer's given cells. It gets the same random numbers in
        both processes, even if it sets no seed."""
        source: Any = bit_generator
        real, source.randbits = source.randbits, self._entropy.getrandbits
        set_random_states(self._states)
        self.execute(code)
        source.randbits, self._states = real, random_states()

    def execute(self, code: str, *, lenient: bool = False) -> None:
        """Run a cell. If ``lenient``, pass over each statement that fails."""
        compiler, file = self.ipython.compile, ""
        try:
            source = self.ipython.transform_cell(code)
            file = compiler.cache(source, raw_code=code)
            tree = compiler.ast_parse(source, file)
            if lenient:
                tree = ast.fix_missing_locations(_GuardImports().visit(tree))
            shown = not code.rstrip().endswith(";")
            for node in tree.body:
                if node is tree.body[-1] and isinstance(node, ast.Expr) and shown:
                    self._show_last(self._evaluate(ast.Expression(node.value), file))
                    break
                text = source.split("\n")[node.lineno - 1]
                with self.passing_over(text) if lenient else nullcontext():
                    self._evaluate(ast.Module([node], []), file)
        except BaseException as error:
            self.outcome.error, self.outcome.message = describe(error, code)
            frames = traceback.walk_tb(error.__traceback__)
            lines = (n for frame, n in frames if frame.f_code.co_filename == file)
            self.outcome.line = next(lines, 0)
        self.ipython.events.trigger("post_execute")  # Draws the figures.

    def _show_last(self, value: Any) -> None:
        if value is not None:
            data, _ = self.ipython.display_formatter.format(value)
            self.show(data)
            if isinstance(value, Real) and not isinstance(value, bool):
                with suppress(OverflowError):
                    self.outcome.number = float(value)

    def _evaluate(self, tree: ast.AST, file: str) -> Any:
        mode = "eval" if isinstance(tree, ast.Expression) else "exec"
        code = self.ipython.compile(tree, file, mode)
        value = eval(code, self.names)
        awaits = code.co_flags & inspect.CO_COROUTINE
        return self.ipython.loop_runner(value) if awaits else value

    @contextmanager
    def passing_over(self, line: str) -> Iterator[None]:
        """Note an error in this line of a cell, and carry on."""
        try:
            yield
        except Exception as error:
            if len(self.outcome.skipped) < MAX_SKIPPED:
                magic = re.sub(_MAGIC, r"%\1 \2", line.strip())
                self.outcome.skipped[magic[:80]] = describe(error)[1][:150]

    def write(self, text: str) -> None:
        if not self.outcome.flooded:
            whole = self.outcome.text + text
            self.outcome.text = whole[:MAX_CHARACTERS]
            self.outcome.flooded = len(whole) > MAX_CHARACTERS

    def show(self, data: dict[str, Any], *_: object, **__: object) -> None:
        kept = {
            kind: base64.b64encode(form).decode() if isinstance(form, bytes) else form
            for kind, form in data.items()
            if isinstance(form, str | bytes)
        }
        if not any(kind.startswith(_RICH) for kind in kept):
            self.write(kept.get("text/plain", "") + "\n")
        elif len(self.outcome.shown) < MAX_DISPLAYS and (
            len(kept.get("text/html", "")) <= _MAX_HTML
        ):
            self.outcome.shown.append(kept)
        else:
            self.outcome.flooded = True


class _GuardImports(ast.NodeTransformer):
    """Let each import fail alone, even in a function, unless the student guards it."""

    def visit_Try(self, node: ast.stmt) -> ast.stmt:
        return node

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> list[ast.stmt]:
        if getattr(node, "module", "") == "__future__":
            return [node]
        guarded: list[Any] = []
        for name in node.names:
            one = copy(node)
            one.names = [name]
            text = ast.Constant(ast.unparse(one))
            guard = ast.Call(ast.parse(_GUARD, mode="eval").body, [text], [])
            guarded += [ast.copy_location(ast.With([ast.withitem(guard)], [one]), node)]
        return guarded

    visit_With, visit_ImportFrom = visit_Try, visit_Import


def _preload(imports: list[str]) -> None:
    """Load modules. If one fails, so will the cell that imports it.

    They last as long as the process, so the garbage collector need never look at them.
    """
    for statement in imports:
        with suppress(Exception):
            exec(statement, {})
    gc.freeze()
    gc.enable()


def describe(error: BaseException, code: str = "") -> tuple[str, str]:
    """An error's name, and its message. That of a syntax error points at its line."""
    name = type(error).__name__[:60]
    if isinstance(error, SyntaxError) and error.lineno:
        # IPython drops the blank lines at the top of a cell.
        line = error.lineno + code.removesuffix(code.lstrip()).count("\n")
        text, caret = (error.text or "").rstrip(), "^".rjust(error.offset or 0)
        return name, f"{name} in line {line}: {error.msg}\n{text}\n{caret}"[:1000]
    with suppress(BaseException):  # Its text comes from the student's code.
        return name, f"{name}: {str(error)[:1000]}".rstrip(": ")
    return name, name
