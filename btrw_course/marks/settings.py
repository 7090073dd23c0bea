"""The flags that a grade folder remembers, so that a rerun does not undo them."""

from dataclasses import dataclass, field
from datetime import datetime

__all__ = ["Settings", "moment"]


@dataclass
class Settings:
    timeout: float = 30.0
    memory: float = 2000.0
    encoding: str | None = None
    out_of: float | None = None
    late_penalty: float | None = None
    due: str | None = None
    # The grade sheet: its copy's name in state/, its headings, and what was said of it.
    sheet: str | None = None
    headings: list[str] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    # Each student's work when that sheet was given. Of later work it knows nothing.
    listed: dict[str, str] = field(default_factory=dict)

    def in_force(self) -> list[str]:
        """Those that bear on the final mark, as they would be typed."""
        return [
            *([f"--out-of {self.out_of:g}"] if self.out_of else []),
            *([f"--late-penalty {self.late_penalty:g}"] if self.late_penalty else []),
            *([f"--due '{self.due}'"] if self.due else []),
        ]


def moment(text: str) -> datetime:
    """A deadline, such as 2026-10-31 17:00. A day alone means its end."""
    when = datetime.fromisoformat(text)
    return when if ":" in text else when.replace(hour=23, minute=59, second=59)
