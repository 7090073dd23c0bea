"""An IPython extension for the grading kernel: it keeps accidents small.

It is no defence against a student who means harm.
"""

import sys
from collections.abc import Callable
from typing import Any

from . import leniency

__all__ = ["CUT", "MAX_CHARACTERS", "load_ipython_extension"]

MAX_CHARACTERS = 10_000
MAX_DISPLAYS = 30
MAX_WRITTEN_BYTES = 200_000_000
CUT = "\n[the rest of the output was cut]\n"


class _Allowance:
    """How much more a cell may show. A flood is dropped here, where that is cheap."""

    def __init__(self) -> None:
        self.write, self.flush = sys.stdout.write, sys.stdout.flush
        self.renew()

    def renew(self, *_: object) -> None:
        self.characters, self.displays = MAX_CHARACTERS, MAX_DISPLAYS

    def announce_cut(self) -> None:
        self.write(CUT)
        self.flush()

    def limit_stream(self, stream: Any) -> None:
        write, flush = stream.write, stream.flush

        def limited_write(text: str) -> int:
            if self.characters >= 0:
                write(text[: self.characters])
                self.characters -= len(text)
                if self.characters < 0:
                    self.announce_cut()
            return len(text)

        stream.write = limited_write
        # A flush waits for another thread, and would make a flood slow.
        stream.flush = lambda: flush() if self.characters >= 0 else None

    def limit_display(self, publish: Callable[..., None]) -> Callable[..., None]:
        def limited(*args: Any, **options: Any) -> None:
            self.displays -= 1
            if self.displays >= 0:
                publish(*args, **options)
            elif self.displays == -1:
                self.announce_cut()

        return limited


def load_ipython_extension(shell: Any) -> None:
    leniency.install(shell)
    allowance = _Allowance()
    shell.events.register("pre_run_cell", allowance.renew)
    allowance.limit_stream(sys.stdout)
    allowance.limit_stream(sys.stderr)
    shell.display_pub.publish = allowance.limit_display(shell.display_pub.publish)
    shell.display_pub.clear_output = lambda wait=False: None
    # exit() would end the kernel a moment later, and the next cell would be blamed.
    shell.ask_exit = sys.exit
    if sys.platform != "win32":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
        if hard == resource.RLIM_INFINITY or hard > MAX_WRITTEN_BYTES:
            resource.setrlimit(resource.RLIMIT_FSIZE, (MAX_WRITTEN_BYTES, hard))
