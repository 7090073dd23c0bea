"""Renew the pins, so that they install from wheels on every ordinary machine.

A pin stays where it is for as long as it fits, unless you pass --upgrade.
"""

import argparse
import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11.0", "3.12", "3.13", "3.14")
PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
)
MACHINES = list(itertools.product(PYTHONS, PLATFORMS))

_INTEL_MAC = "sys_platform == 'darwin' and platform_machine == 'x86_64'"
_LIMITS = f"""
# numba left Intel Macs after 0.62. One beta has a wheel for them on Python 3.14.
numba<0.63; {_INTEL_MAC} and python_version < '3.14'
numba==0.63.0b1; {_INTEL_MAC} and python_version >= '3.14'
numba>=0.63; sys_platform != 'darwin' or platform_machine != 'x86_64'
llvmlite==0.46.0b1; {_INTEL_MAC} and python_version >= '3.14'
# Later ones, or what they need, have no wheels for Intel Macs.
argon2-cffi-bindings<26
nbconvert<7.18
# Later ones compile a grammar of web addresses on import, which takes over a second in
# every process that reads a notebook.
jsonschema<4.25
"""
_HEADS = {
    "requirements.txt": "# What a reader needs to run, test and build the notebooks.\n"
    "# Written by tools/pins.py, from the ranges in pyproject.toml.\n-e .\n",
    "requirements-dev.txt": "# What grading and the project's own checks add.\n"
    "# Written by tools/pins.py, from the ranges in pyproject.toml.\n"
    "-r requirements.txt\n",
}
_BINDER_HEAD = """\
# What Binder adds to its own Jupyter: the package, and the versions that gave the
# book's numbers and figures. Written by tools/pins.py.
-e .
"""
_BINDER_PINS = ("anywidget", "llvmlite", "matplotlib", "numba", "numpy", "scipy")


def pinned(*names: str) -> list[str]:
    """The pins in these requirements files."""
    lines = [line for n in names for line in (ROOT / n).read_text("utf-8").splitlines()]
    return [line for line in lines if "==" in line]


def for_binder() -> str:
    """Binder's requirements, taken from the book's."""
    pins = pinned("requirements.txt")
    kept = [pin for pin in pins if pin.partition("==")[0] in _BINDER_PINS]
    return _BINDER_HEAD + "\n".join(kept) + "\n"


def resolve(*arguments: str | Path, given: str = "") -> list[str]:
    """The pins that uv finds from wheels alone, or ValueError if it finds none."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header"]
    command += ["--no-annotate", "--only-binary", ":all:", *map(str, arguments)]
    done = subprocess.run(
        command, cwd=ROOT, input=given, capture_output=True, text=True
    )
    if done.returncode:
        raise ValueError(done.stderr)
    return done.stdout.splitlines()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--upgrade", action="store_true", help="take the newest of all")
    start = [] if parser.parse_args().upgrade else pinned(*_HEADS)
    found = {}
    with tempfile.TemporaryDirectory() as scratch:
        limits, preferred = Path(scratch, "limits.txt"), Path(scratch, "pins.txt")
        limits.write_text(_LIMITS, "utf-8")
        preferred.write_text("\n".join(start), "utf-8")
        for extra in ("dev", "book"):  # The second starts from the first one's answer.
            resolve(
                *("pyproject.toml", "--extra", extra, "--universal"),
                *("--python-version", PYTHONS[0], "-c", limits, "-o", preferred),
            )
            found[extra] = preferred.read_text("utf-8").splitlines()
    rest = [pin for pin in found["dev"] if pin not in found["book"]]
    for (name, head), pins in zip(_HEADS.items(), (found["book"], rest), strict=True):
        (ROOT / name).write_text(head + "\n".join(pins) + "\n", "utf-8")
    (ROOT / "binder/requirements.txt").write_text(for_binder(), "utf-8")


if __name__ == "__main__":
    main()
