"""A program that runs a model solution, and works out what its tests should expect.

It reads the cells from one JSON file, and writes the values that differ to another.
``renewing`` runs it in a process of its own, among the assignment's files.
"""

import ast
import contextlib
import io
import json
import math
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from scipy.special import bdtr, bdtrc

# A chance is estimated from so many runs of its test. Its error is then a twentieth of
# the standard error that the test allows for.
RUNS = 400
# So many runs are enough to leave the chances alone, if nothing else has changed.
_GLANCE = 25
# A stated chance stands unless the pooled count is in a tail this thin: 4 errors out.
_TAIL = 3e-5
_EXAMPLE = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)


@dataclass
class _Site:
    """An expected value that is written out in a test, and what the model gave."""

    node: ast.expr
    is_chance: bool
    hint: str
    results: list[Any] = field(default_factory=list)
    agrees: Callable[[Any, Any], bool] = lambda got, want: bool(got == want)


def _is_constant(node: ast.expr) -> bool:
    names = {n.id for n in ast.walk(node) if isinstance(n, ast.Name)}
    return names <= {"math", "np", "numpy", "float"}


class _Test(ast.NodeTransformer):
    """A test cell in which each comparison with a constant records, and never fails."""

    def __init__(self, source: str, checkers: dict[str, list[str]]) -> None:
        self.source, self.checkers = source, checkers
        self.sites: list[_Site] = []
        tree = ast.fix_missing_locations(self.visit(ast.parse(source)))
        self.code = compile(tree, "<test>", "exec")

    def _site(self, node: ast.expr, is_chance: bool, hint: ast.AST | None) -> ast.expr:
        text = hint.value if isinstance(hint, ast.Constant) else ""
        self.sites.append(_Site(node, is_chance, str(text)))
        return ast.Constant(len(self.sites) - 1)

    def visit_Call(self, call: ast.Call) -> ast.Call:
        names = self.checkers.get(ast.unparse(call.func), [])
        given = dict(zip(names, call.args, strict=False))
        given |= {k.arg: k.value for k in call.keywords if k.arg}
        key = "chance" if "chance" in names else "want"
        if not (names and key in given and _is_constant(given[key])):
            return call
        site = self._site(given[key], key == "chance", given.get("hint"))
        named = [ast.keyword(name, value) for name, value in given.items()]
        return ast.Call(ast.Name("_record", ast.Load()), [site, call.func], named)

    def visit_Assert(self, node: ast.Assert) -> ast.stmt:
        match node.test:
            case ast.Compare(got, [ast.Eq()], [want]) if _is_constant(want):
                # In a helper or a loop it states a rule, as in path[0] == 0.
                if node.col_offset == 0:
                    site = self._site(want, False, node.msg)
                    name = ast.Name("_record", ast.Load())
                    return ast.Expr(ast.Call(name, [site], [ast.keyword("got", got)]))
        return node

    def run(self, namespace: dict[str, Any], turn: int) -> None:
        """Run it. After turn 0 only the chances are kept, and every seed is new."""

        def record(index: int, check: Any = None, /, **given: Any) -> None:
            site, (got, *_) = self.sites[index], given.values()
            if site.is_chance:
                site.results.append((int(np.sum(got)), int(np.size(got))))
            elif turn == 0:
                site.results.append(np.array(got) if hasattr(got, "shape") else got)
                if check:
                    first = next(iter(given))
                    site.agrees = lambda got, want: _passes(
                        check, given | {first: got, "want": want}
                    )

        seeded = np.random.default_rng
        if turn:
            np.random.default_rng = lambda seed=None: seeded(
                [turn, int(seeded(seed).integers(2**62))]
            )
        try:
            namespace["_record"] = record
            exec(self.code, namespace)
        finally:
            np.random.default_rng = seeded


def _passes(check: Callable[..., object], arguments: dict[str, Any]) -> bool:
    try:
        check(**arguments)
    except (AssertionError, TypeError, ValueError):
        return False
    return True


def _value(node: ast.expr) -> Any:
    return eval(ast.unparse(node), {"math": math, "np": np, "numpy": np})


def _literal(value: Any, exact: bool) -> str:
    """The value as a lecturer would type it: 1 / 6, or nine figures."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if exact:
        with contextlib.suppress(ValueError, SyntaxError):
            if ast.literal_eval(repr(value)) == value:
                return repr(value)
    if isinstance(value, list | tuple):
        items = [_literal(item, exact) for item in value]
        if exact and isinstance(value, tuple):
            return f"({', '.join(items)}{',' * (len(items) == 1)})"
        return f"[{', '.join(items)}]"
    if isinstance(value, int):
        return repr(value)
    if not isinstance(value, float | Fraction) or math.isnan(value):
        raise ValueError(f"the model gives {value!r:.60}, which is no number")
    if math.isinf(value):
        return f'float("{value}")'
    simple = Fraction(value).limit_denominator(1000)
    if abs(simple.numerator) < 10_000 and math.isclose(simple, value, rel_tol=1e-13):
        return str(simple).replace("/", " / ")
    return f"{float(value):.9g}"


def _renewed(site: _Site, node: ast.expr, got: Any) -> Iterator[tuple[ast.expr, str]]:
    """The parts of an expected value that the model no longer gives."""
    with contextlib.suppress(ValueError):
        if site.agrees(got, _value(node)):
            return
    is_sequence = isinstance(got, list | tuple) or getattr(got, "ndim", 0) > 0
    if isinstance(node, ast.List) and is_sequence and len(got) == len(node.elts):
        parts = [
            change
            for element, item in zip(node.elts, got, strict=True)
            for change in _renewed(site, element, item)
        ]
        if parts:
            yield from parts
            return
    if got is None:
        raise ValueError("the model gives None; is a return statement missing?")
    try:
        text = _literal(got, exact=False)
        if site.agrees(got, _value(ast.parse(text, mode="eval").body)):
            yield node, text
            return
    except ValueError:
        pass
    yield node, _literal(got, exact=True)


def _estimate(site: _Site) -> str | None:
    """A new chance, if the model's samples rule out the stated one."""
    count, size = map(sum, zip(*site.results, strict=True))
    stated = _value(site.node)
    if stated is not ...:
        tail = min(bdtr(count, size, stated), bdtrc(count - 1, size, stated))
        if tail >= _TAIL:
            return None
    return f"{count / size:.6g}"


class _Recorder:
    def __init__(self, cells: list[dict[str, str]], seconds: float, out: Path) -> None:
        self.cells, self.seconds, self.out = cells, seconds, out
        self.shell = InteractiveShell.instance()
        self.shell.register_magic_function(lambda line: None, "line", "matplotlib")
        self.namespace = self.shell.user_ns
        self.checkers: dict[str, list[str]] = {}
        self.tests: dict[int, _Test] = {}
        self.changes: list[dict[str, Any]] = []

    def finish(self, **report: Any) -> None:
        self.out.write_text(json.dumps(report), "utf-8")
        os._exit(0)

    @contextlib.contextmanager
    def inside(self, index: int) -> Iterator[None]:
        """Blame this cell for an error, or for taking too long."""
        late = {"cell": index, "error": f"stopped after {self.seconds:g} s"}
        timer = threading.Timer(self.seconds, self.finish, kwargs=late)
        timer.start()
        try:
            yield
        except (Exception, SystemExit) as error:
            self.finish(cell=index, error=f"{type(error).__name__}: {error}")
        finally:
            timer.cancel()

    def run_all(self) -> None:
        for index, cell in enumerate(self.cells):
            if cell["role"] in ("text", "written"):
                continue
            with self.inside(index):
                code = self.shell.transform_cell(cell["source"])
                if cell["role"] != "answer":
                    self._note_checkers(code)
                if cell["role"] != "test":
                    exec(code, self.namespace)
                    continue
                test = self.tests[index] = _Test(cell["source"], self.checkers)
                test.run(self.namespace, 0)
                for site in test.sites:
                    # One constant cannot serve the several turns of a loop.
                    if not site.is_chance and len(site.results) == 1:
                        for node, new in _renewed(site, site.node, site.results[0]):
                            self._change(index, node, new, site.hint)

    def _note_checkers(self, code: str) -> None:
        for node in ast.parse(code).body:
            if isinstance(node, ast.FunctionDef):
                names = [argument.arg for argument in node.args.args]
                if "want" in names[1:] or node.name == "check_chance":
                    self.checkers[node.name] = names

    def _change(self, index: int, node: Any, new: str, hint: str, **more: int) -> None:
        lines = self.cells[index]["source"].split("\n")

        def offset(line: int, column: int) -> int:
            above = sum(len(text) + 1 for text in lines[: line - 1])
            return above + len(lines[line - 1].encode()[:column].decode())

        start = offset(node.lineno, node.col_offset)
        end = offset(node.end_lineno, node.end_col_offset)
        change = {"cell": index, "start": start, "end": end, "new": new, "hint": hint}
        self.changes.append(change | more)

    def estimate_chances(self) -> None:
        chances = [
            (index, site)
            for index, test in self.tests.items()
            for site in test.sites
            if site.is_chance and len(site.results) == 1
        ]
        random = sorted({index for index, _ in chances})
        for turn in range(1, RUNS):
            if turn == _GLANCE and not (
                self.changes or any(_estimate(site) for _, site in chances)
            ):
                return
            for index in random:
                with self.inside(index):
                    self.tests[index].run(self.namespace, turn)
        for index, site in chances:
            with self.inside(index):
                count, size = site.results[0]
                if new := _estimate(site):
                    if len(set(site.results)) == 1 and 0 < count < size:
                        raise ValueError(
                            "every run gives the same sample; draw it in the test's "
                            "own cell, from np.random.default_rng"
                        )
                    self._change(index, site.node, new, site.hint, samples=size * RUNS)

    def run_examples(self) -> None:
        """In a written answer, a text block shows what the Python above it prints."""
        for index, cell in enumerate(self.cells):
            found = list(_EXAMPLE.finditer(cell["source"]))
            if cell["role"] != "written" or all(f[2] is None for f in found):
                continue
            for example in found:
                printed = io.StringIO()
                with self.inside(index), contextlib.redirect_stdout(printed):
                    exec(self.shell.transform_cell(example[1]), self.namespace)
                if example[2] not in (None, new := printed.getvalue()):
                    start, end = example.span(2)
                    change = {"cell": index, "start": start, "end": end, "new": new}
                    self.changes.append(change)


def main() -> None:
    job, out = map(Path, sys.argv[1:])
    sys.path.insert(0, "")  # A module may lie beside the assignment.
    recorder = _Recorder(**json.loads(job.read_text("utf-8")), out=out)
    recorder.run_all()
    recorder.estimate_chances()
    recorder.run_examples()
    recorder.finish(changes=recorder.changes)


if __name__ == "__main__":
    main()
