"""What a student installs: the reader's package, without the grader and the site."""

import json
import tomllib
from pathlib import Path

from .course import tree

__all__ = ["students_package"]

# These only lead to the other two packages.
_LECTURERS = (Path("cli.py"), Path("_site.py"))
_PYPROJECT = """\
[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"

[project]
name = "btrw-helpers"
dynamic = ["version"]
requires-python = {python}
dependencies = {dependencies}

[tool.hatch.version]
path = "btrw_helpers/__init__.py"

[tool.hatch.build.targets.wheel]
packages = ["btrw_helpers"]
"""


def students_package(checkout: Path) -> dict[Path, bytes]:
    """The package, and the files by which pip and Binder install it."""
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    files = {
        "btrw_helpers" / path: data
        for path, data in tree(checkout / "btrw_helpers").items()
        if path not in _LECTURERS
    }
    files[Path("pyproject.toml")] = _PYPROJECT.format(
        python=json.dumps(project["requires-python"]),
        dependencies=json.dumps(project["dependencies"], indent=4),
    ).encode()
    for name in ("LICENSE", "LICENSE-TEXT"):
        files[Path(name)] = (checkout / name).read_bytes()
    # A class gets what the book's own Binder does. An older clone has no such folder.
    files[Path("requirements.txt")] = b"-e .\n"
    return files | tree(checkout / "binder")
