"""The student's process. Nothing here is trusted, and nothing here is secret."""

import builtins
import io
import multiprocessing
import os
import pickle
import re
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .effects import random_states, set_random_states, state
from .plain import encode
from .queries import read
from .shell import Shell, describe

MAX_WRITTEN_BYTES = 200_000_000


class InputCalled(Exception):
    """A notebook called input(), and nobody is there to answer."""


class Student(Shell):
    """Runs the student's cells, and the calls that the tests make to them."""

    def __init__(self) -> None:
        super().__init__()
        self.kept: dict[int, Any] = {}
        vars(builtins).update(input=_input, _passing_over=self.passing_over)
        signal.signal(signal.SIGINT, _interrupt)
        if sys.platform != "win32":
            import resource

            with suppress(ValueError):  # The limit is lower already.
                resource.setrlimit(resource.RLIMIT_FSIZE, (MAX_WRITTEN_BYTES,) * 2)
            threading.Thread(target=_end_with_parent, daemon=True).start()
            # A forked child must not answer for this process, nor outlast its pipe.
            os.register_at_fork(after_in_child=self.outgoing.close)
        if sys.platform == "linux" and sys.version_info >= (3, 14):
            # As in earlier Pythons: no other worker can find a notebook's functions.
            multiprocessing.set_start_method("fork")

    def run(self, code: str) -> None:
        magic = re.match(r"\s*%%(\w+)", code)
        if magic and not self.ipython.find_cell_magic(magic[1]):
            code = code.replace("%%", "%", 1)  # As a line magic it fails alone.
        self.execute(code, lenient=True)

    def call(self, request: bytes) -> dict[str, Any]:
        """Do what a test asks, and say what came of it and what it changed."""
        try:
            reader: Any = _Unpickler(io.BytesIO(request))
            reader.persistent_load = self._find
            return self._call(*reader.load(), lent=reader.load())
        except BaseException as error:  # Say, a given class that the student deleted.
            return {"failure": describe(error)[1]}

    def _call(
        self,
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        options: dict[str, Any],
        settings: dict[str, Any],
        files: dict[str, bytes | None],
        folders: list[str],
        states: tuple[Any, ...],
        *,
        lent: list[Any],
    ) -> dict[str, Any]:
        numbers = {id(value): number for number, value in enumerate(lent)}

        def plain(value: Any) -> Any:
            try:
                return encode(value, numbers, self._keep)
            except RecursionError:  # It holds itself, so the test gets a stand-in.
                return {"kept": self._keep(value)}

        before = [plain(state(value)) for value in lent]
        for folder in folders:
            with suppress(OSError):
                os.makedirs(folder)
        for path, data in files.items():
            if data is not None and read(path) != data:
                Path(path).write_bytes(data)
        set_random_states(states)
        own = {name: self.names.get(name, ...) for name in settings}
        self._swap(settings)
        try:
            reply = {"value": function(*arguments, **options)}
        except BaseException as error:
            reply = {"raised": [type(error), error.args, vars(error)]}
        self._swap(own)
        reply["random"] = None if (now := random_states()) == states else now
        reply["files"] = {p: new for p in files if (new := read(p)) != files[p]}
        reply["printed"] = [stream.getvalue() for stream in self.streams]
        reply["troubles"] = self.outcome.flooded, self.outcome.skipped
        after = enumerate(plain(state(value)) for value in lent)
        changed = [[number, new] for number, new in after if new != before[number]]
        return {key: plain(reply[key]) for key in reply} | {"changed": changed}

    def _find(self, key: int | str) -> Any:
        return self.names[key] if isinstance(key, str) else self.kept[key]

    def _swap(self, values: dict[str, Any]) -> None:
        self.names.update(values)
        for name in [name for name in values if values[name] is ...]:
            del self.names[name]

    def _keep(self, value: Any) -> list[Any]:
        """Hold on to an object, and return what the tests need to make its stand-in."""
        self.kept[id(value)] = value
        is_error = isinstance(value, type) and issubclass(value, BaseException)
        return [id(value), _lineage(value if is_error else type(value)), is_error]


class _Unpickler(pickle.Unpickler):
    """Unlike its base, it can be given a ``persistent_load``."""


def _lineage(kind: type) -> list[list[str]]:
    """The module and name of a class, and of each of its ancestors."""
    return [[base.__module__, base.__name__] for base in kind.__mro__]


def _input(*_: object) -> str:
    raise InputCalled("input() was called")


def _end_with_parent() -> None:
    """If the grader is killed, nobody else would stop an endless loop."""
    parent = os.getppid()
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _interrupt(_: int, frame: Any) -> None:
    """Stop the student's code, but not the wait for the next request."""
    if frame.f_code is not Shell.serve.__code__:
        raise KeyboardInterrupt
