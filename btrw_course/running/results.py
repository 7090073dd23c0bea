"""The values that go into running a notebook, and those that come out."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

__all__ = ["REVISION", "TIMED_OUT", "Block", "Limits", "Outcome", "Result", "Step"]

# Raise this when a mended fault could change marks. Stored results then run again.
REVISION = 5
TIMED_OUT = "timed out"
# A process begins each reply with this. A notebook may write to any descriptor.
REPLY = b"btrw:"


@dataclass(frozen=True)
class Limits:
    """The time allowed to each cell, and the memory allowed to each student."""

    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Step:
    """What the tests' process runs for a cell, and which names it shares."""

    code: str
    is_test: bool
    theirs: set[str]  # The names to fetch from the student.
    unbound: set[str]  # Fetched too if missing: a source may lack a model answer.
    classes: set[str]  # The classes that the answers define.
    settings: set[str]  # Names that reach the student's code if a test changes them.


@dataclass
class Outcome:
    """What running a cell gave. ``number`` is its last expression, if that is one."""

    text: str = ""
    shown: list[dict[str, str]] = field(default_factory=list)
    number: float | None = None
    error: str = ""
    message: str = ""
    line: int = 0
    stopped: bool = False
    flooded: bool = False
    patched: bool = False  # A test patched its own process: see patches.py.
    # Each statement that failed and was passed over, with its error's message.
    skipped: dict[str, str] = field(default_factory=dict)

    @property
    def messages(self) -> list[str]:
        return [*self.skipped.values(), *filter(None, [self.message])]


@dataclass
class Block:
    """One cell as the feedback shows it: "text", "prose", "code" or "test"."""

    kind: str
    source: str
    part: str = ""
    output: str = ""
    pictures: list[str] = field(default_factory=list)
    attachments: dict[str, str] = field(default_factory=dict)
    saved: list[list[str]] = field(default_factory=list)
    typeset: list[str] = field(default_factory=list)  # Displayed Markdown and TeX.
    html: list[str] = field(default_factory=list)  # Displayed HTML, not yet cleaned.


@dataclass
class Result:
    """One student's automatic marks. ``failures`` is for the lecturer's eyes only."""

    scores: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    held: str = ""  # Why the total needs a look before it counts, if it does.
    exposed: list[str] = field(default_factory=list)  # Tests run in their process.
    patching: list[str] = field(default_factory=list)  # Tests that patched a module.

    def is_blank(self, test: str) -> bool:
        """Whether a test failed on an answer that is still the handout's stub."""
        return self.failures.get(test, "").startswith("NotImplementedError")

    @classmethod
    def from_json(cls, facts: dict[str, Any]) -> Self:
        blocks = [Block(**block) for block in facts["blocks"]]
        return replace(cls(**facts), blocks=blocks)
