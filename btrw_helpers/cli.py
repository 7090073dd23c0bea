"""The ``btrw`` command, under its released name."""

import sys

from btrw_course.cli import main

__all__ = ["main"]

if __name__ == "__main__":
    sys.exit(main())
