"""The flags that a grade folder remembers, so that a later run does not undo them."""

from dataclasses import dataclass

__all__ = ["Settings"]


@dataclass(frozen=True)
class Settings:
    """Each field is the flag of the same name. ``due`` is in ISO format."""

    timeout: float = 30.0
    memory: float = 2000.0
    encoding: str | None = None
    out_of: float | None = None
    late_penalty: float | None = None
    due: str | None = None
    timezone: str | None = None

    def in_force(self) -> list[str]:
        """The flags that affect the final mark, as they would be typed."""
        flags = []
        if self.out_of:
            flags.append(f"--out-of {self.out_of:g}")
        if self.late_penalty:
            flags.append(f"--late-penalty {self.late_penalty:g}")
        if self.due:
            flags.append(f"--due '{self.due}'")
        if self.timezone:
            flags.append(f"--timezone {self.timezone}")
        return flags
