"""What a run is allowed, and what it gives."""

from dataclasses import dataclass, field

__all__ = ["REVISION", "TIMED_OUT", "Block", "Limits", "Result"]

# Raise this when a mended fault could change marks. Stored results then run again.
REVISION = 2
TIMED_OUT = "timed out"


@dataclass(frozen=True)
class Limits:
    """The time allowed to each cell, and the memory allowed to each student."""

    seconds: float
    megabytes: float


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


@dataclass
class Result:
    """One student's automatic marks. ``failures`` is for the lecturer's eyes only."""

    scores: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    held: str = ""  # Why the total needs a look before it counts, if it does.
