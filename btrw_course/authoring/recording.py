"""A program that runs a model solution, and works out what its tests should expect.

It reads the cells from one JSON file, and writes to another the values that differ,
and what each is a value of. ``renewing`` runs it among the assignment's files.
"""

import ast
import contextlib
import io
import json
import os
import re
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from .expected import RecordingTest, Site, is_checker, new_chance, new_values

# A chance is estimated from so many runs of its test. Its error is then a twentieth of
# the standard error that the test allows for.
RUNS = 400
# So many runs are enough to leave the chances alone, if nothing else has changed.
_GLANCE = 25
_EXAMPLE = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)


class _Recorder:
    def __init__(self, cells: list[dict[str, str]], seconds: float, out: Path) -> None:
        self.cells, self.seconds, self.out = cells, seconds, out
        self.shell = InteractiveShell.instance()
        self.shell.register_magic_function(lambda line: None, "line", "matplotlib")
        self.namespace = self.shell.user_ns
        self.checkers: dict[str, list[str]] = {}
        self.tests: dict[int, RecordingTest] = {}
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
                test = self.tests[index] = RecordingTest(cell["source"], self.checkers)
                test.run(self.namespace, 0)
                for site in test.sites:
                    # One constant cannot serve the several turns of a loop.
                    if not site.is_chance and len(site.results) == 1:
                        for node, new in new_values(site, site.node, site.results[0]):
                            self._change(index, site, node, new)

    def _note_checkers(self, code: str) -> None:
        for node in ast.parse(code).body:
            if isinstance(node, ast.FunctionDef) and is_checker(node):
                self.checkers[node.name] = [argument.arg for argument in node.args.args]

    def _change(self, index: int, site: Site, node: Any, new: str, **more: int) -> None:
        lines = self.cells[index]["source"].split("\n")

        def offset(line: int, column: int) -> int:
            above = sum(len(text) + 1 for text in lines[: line - 1])
            return above + len(lines[line - 1].encode()[:column].decode())

        start = offset(node.lineno, node.col_offset)
        end = offset(node.end_lineno, node.end_col_offset)
        change = {"cell": index, "start": start, "end": end, "new": new}
        about = {"hint": site.hint, "of": sorted(site.names_behind(node))}
        self.changes.append(change | about | more)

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
                self.changes or any(new_chance(site) for _, site in chances)
            ):
                return
            for index in random:
                with self.inside(index):
                    self.tests[index].run(self.namespace, turn)
        for index, site in chances:
            with self.inside(index):
                count, size = site.results[0]
                if new := new_chance(site):
                    if len(set(site.results)) == 1 and 0 < count < size:
                        raise ValueError(
                            "every run gives the same sample; draw it in the test's "
                            "own cell, from np.random.default_rng"
                        )
                    self._change(index, site, site.node, new, samples=size * RUNS)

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
