"""The tests' process. It runs only the lecturer's code."""

import base64
import io
import json
import os
import pickle
import re
import shutil
import sys
import tempfile
from itertools import islice
from pathlib import Path
from types import GeneratorType, ModuleType
from typing import Any

import cloudpickle

from .effects import is_changeable, random_states, set_random_states, set_state
from .patches import Patches
from .plain import decode
from .queries import listing, read, variables
from .results import Step
from .shell import Shell, describe
from .stand_ins import StandIn

_MAX_ITEMS = 100_000  # Of a generator that a test passes, which may be endless.
_FINISHED = 75  # The exit status of a child that did not crash.


class Tester(Shell):
    """Runs the lecturer's cells, and passes each call of an answer to the student."""

    def __init__(self) -> None:
        super().__init__()
        self.stand_ins: dict[int, StandIn] = {}
        self.errors: dict[str, type] = {}
        self.given: set[str] = set()
        self.taken: dict[str, Any] = {}
        self.settings: dict[str, Any] = {}  # As they were when the cell began.
        self.watched: dict[str, bytes] = {}  # The student's variables, as last seen.
        self.words: set[str] = set()  # Those in the lecturer's cells so far.
        self.patches = Patches(self.words)

    def begin(self, files: dict[Path, bytes], seed: int) -> None:
        """Fork, and run one student's tests in the child, so that they leave no trace.

        The child answers this request and those that follow, until ``finish`` ends it.
        Except on Linux, forking is unsafe: ``finish`` then ends this process itself.
        """
        scratch = tempfile.mkdtemp()
        if sys.platform == "linux" and (child := os.fork()):
            if os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) != _FINISHED:
                os._exit(1)
            shutil.rmtree(scratch, ignore_errors=True)
        else:
            tempfile.tempdir = os.environ["TMPDIR"] = scratch
            super().begin(files, seed)

    def finish(self) -> None:
        os._exit(_FINISHED)

    def run(self, step: Step) -> None:
        """Run a lecturer's cell."""
        words = set(re.findall(r"\w+", step.code))
        self.words |= words
        try:
            self._take_names(step, words)
            if step.is_test:
                self._take_files(step.code)
        except BaseException as error:  # That fails this test, and no other.
            self.outcome.error, self.outcome.message = describe(error)
        if not step.is_test:
            self.give(step.code)
            self.given = set(self.names)
        elif not self.outcome.error:
            self.patches = Patches(self.words)
            self.execute(step.code)
            self.patches.look()
            self.outcome.patched = self.patches.found

    def _take_files(self, code: str) -> None:
        """Copy the student's files that a test names, unless we have our own."""
        for name in self._exchange(listing):
            if f"'{name}'" in code.replace('"', "'") and not os.path.exists(name):
                _write(name, self._exchange(read, name))

    def _take_names(self, step: Step, words: set[str]) -> None:
        """Bind the student's names to their values, or to stand-ins."""
        names, self.settings, self.watched = self.names, {}, {}
        theirs = {n for n in step.theirs if type(names.get(n)) is not ModuleType}
        if step.is_test:
            theirs |= {
                n for n in step.unbound if names.get(n) is self.taken.pop(n, None)
            }
        for name in theirs:
            names.pop(name, None)
        found = self.call(variables, tuple(theirs)) if theirs else {}
        for name in theirs.intersection(found):
            names[name] = self.taken[name] = value = found[name]
            if type(value) is StandIn:
                vars(value)["_own_operators"] = name in step.classes
            elif name in words:
                self.watched[name] = _Writer(self).dumps(value)
        self.settings = {name: names.get(name, ...) for name in step.settings}

    def call(self, function: Any, /, *arguments: Any, **options: Any) -> Any:
        """Call a function in the student's process. Then fetch again any of their
        variables that this test uses, in case the call changed them."""
        if type(function) is StandIn:
            self.patches.look()
        try:
            return self._exchange(function, *arguments, **options)
        finally:
            found = (
                self._exchange(variables, tuple(self.watched)) if self.watched else {}
            )
            for name, before in self.watched.items():
                if (now := _Writer(self).dumps(found.get(name))) != before:
                    self.names[name], self.watched[name] = found.get(name), now
                    self.settings.pop(name, None)

    def _exchange(self, function: Any, /, *arguments: Any, **options: Any) -> Any:
        """Send one call, and apply its effects here: on its arguments, the random
        states, files and printed output."""
        swapped = {  # An ellipsis stands for a deleted name.
            name: self.names.get(name, ...)
            for name, value in self.settings.items()
            if self.names.get(name, ...) is not value
        }
        paths = [a for a in (*arguments, *options.values()) if _is_file_name(a)]
        files = {str(path): read(path) for path in paths if type(function) is StandIn}
        folders = list(filter(os.path.isdir, map(os.path.dirname, files)))
        writer, states = _Writer(self), random_states()
        writer.dump((function, arguments, options, swapped, files, folders, states))
        lent = list(writer.lent.values())
        self.send(b"?" + base64.b64encode(writer.dumps(lent)))
        if not (line := pickle.load(self.incoming)):
            raise KeyboardInterrupt  # The student's process was stopped.
        reply = {
            k: decode(v, lent, self._stand_in) for k, v in json.loads(line).items()
        }
        if "failure" in reply:
            raise RuntimeError(reply["failure"])
        for number, new in reply["changed"]:
            set_state(lent[number], new)
        if reply["random"]:
            set_random_states(reply["random"])
        for path in files.keys() & reply["files"].keys():
            _write(path, reply["files"][path])
        for stream, text in zip(
            (sys.stdout, sys.stderr), reply["printed"], strict=True
        ):
            print(text, end="", file=stream)
        flooded, skipped = reply["troubles"]
        self.outcome.flooded |= bool(flooded)
        self.outcome.skipped |= {str(k): str(v) for k, v in skipped.items()}
        if "raised" in reply:
            kind, details, attributes = reply["raised"]
            error = kind.__new__(kind)
            error.args = details
            vars(error).update({k: v for k, v in attributes.items() if k[:2] != "__"})
            raise error
        return reply["value"]

    def _stand_in(self, key: int, lineage: list[list[str]], is_error: bool) -> Any:
        if is_error:
            return self._error(lineage)
        kind = next(filter(None, map(_known, lineage)), object)
        return self.stand_ins.setdefault(key, StandIn(self.call, key, kind))

    def _error(self, lineage: list[list[str]]) -> Any:
        """The student's class of exception, or one of the same name and ancestry."""
        kind = _known(lineage[0])
        if kind and issubclass(kind, BaseException):
            return kind
        base = self._error(lineage[1:]) if lineage[1:] else Exception
        return self.errors.setdefault(str(lineage), type(lineage[0][1], (base,), {}))


class _Writer(cloudpickle.Pickler):
    """Pickles a request, and notes the objects in it that the call could change."""

    def __init__(self, tester: Tester) -> None:
        self.stream, self.given = io.BytesIO(), tester.given
        self.lent: dict[int, Any] = {}
        super().__init__(self.stream)

    def dumps(self, value: Any) -> bytes:
        self.dump(value)
        return self.stream.getvalue()

    def persistent_id(self, value: Any) -> int | str | None:
        if type(value) in (int, float, str, tuple):
            return None
        if type(value) is StandIn:
            return int(value._key)
        if isinstance(value, type):  # The student has the given cells' classes too.
            shared = value.__module__ == "__main__" and value.__name__ in self.given
            return value.__name__ if shared else None
        if is_changeable(value):
            self.lent[id(value)] = value
        return None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, GeneratorType):
            return iter, (tuple(islice(value, _MAX_ITEMS)),)
        return super().reducer_override(value)


def _known(place: list[str]) -> type | None:
    """The class with this module and name, if it is loaded. We import nothing just
    because the student's process names it."""
    module, name = place
    kind = vars(sys.modules[module]).get(name) if module in sys.modules else None
    return kind if issubclass(type(kind), type) else None


def _is_file_name(value: Any) -> bool:
    return issubclass(type(value), Path) or (
        type(value) is str and bool(re.fullmatch(r".{1,200}\.[A-Za-z]\w{0,6}", value))
    )


def _write(path: str, data: bytes | None) -> None:
    """Take in a student's file, unless it is code or lies outside our own folder."""
    inside = Path(path).resolve().is_relative_to(Path(tempfile.gettempdir()).resolve())
    if (
        inside
        and data is not None
        and not path.endswith((".py", ".pyc", ".so", ".pyd"))
    ):
        Path(path).write_bytes(data)
