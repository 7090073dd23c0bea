"""The steps of docs/teaching.md can be typed as they stand, in a fresh clone."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs/teaching.md").read_text("utf-8")


def test_the_folders_that_it_names_exist():
    """A move to a missing folder is a renaming."""
    named = re.findall(r"`((?:assignments|book)/[\w/-]+)`", GUIDE)
    assert named and [name for name in named if not (ROOT / name).is_dir()] == []


def test_nothing_is_installed_after_the_first_build():
    """A new package makes the next build run every notebook again."""
    for section in GUIDE.split("\n## "):
        assert "pip install" not in section.partition("make book")[2]
