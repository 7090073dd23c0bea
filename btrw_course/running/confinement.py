"""Hide all but Python and one folder from a process, with bubblewrap."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

_COURSE = Path(__file__).parents[1]
_HELPERS = _COURSE.with_name("btrw_helpers")
# Never the whole of a prefix, nor of an entry in sys.path: either may be the clone.
_IN_A_PREFIX = "bin lib lib64 pyvenv.cfg share/matplotlib share/zoneinfo"
_OPTIONS = "--unshare-all --die-with-parent --cap-drop ALL --proc /proc --dev /dev"
_SYSTEM = "ld.so.cache alternatives localtime matplotlibrc"
_VARIABLES = ("PATH", "LANG", "LC_ALL", "TZ", "LD_LIBRARY_PATH", "PYTHONPATH")
# NumPy is loaded, since it needs the system's libraries. IPython need only be there.
_PROBE = """\
import btrw_course, importlib.util, numpy
assert importlib.util.find_spec("IPython"), "IPython cannot be seen"
"""


def confined(folder: str) -> tuple[list[str], dict[str, str]]:
    """The start of a command that is confined to ``folder``, and its environment."""
    python = Path(getattr(sys, "_base_executable", sys.executable)).resolve()
    prefixes = ["/", "/usr", sys.base_prefix, sys.prefix, str(python.parents[1])]
    seen = [Path(prefix, name) for prefix in prefixes for name in _IN_A_PREFIX.split()]
    seen += [Path("/etc", name) for name in _SYSTEM.split()]
    seen += map(
        Path, {*site.getsitepackages(), site.getusersitepackages()} & {*sys.path}
    )
    seen += [_COURSE, _HELPERS, Path(sys.executable)]
    # The Python of a virtual environment may be the first of a chain of links.
    while seen[-1].is_symlink():
        seen.append(Path(os.path.normpath(seen[-1].parent / seen[-1].readlink())))
    command = [shutil.which("bwrap") or "bwrap", *_OPTIONS.split(), "--dir", "/tmp"]
    visible = set(seen)
    for path in sorted(visible):
        if visible.isdisjoint(path.parents):
            command += ["--ro-bind-try", str(path), str(path)]
    # numba reads compiled code only where it may write, so it gets a copy.
    for cache in {index.parent for index in _HELPERS.rglob("*.nbi")}:
        copy = tempfile.mkdtemp(dir=folder)
        with suppress(shutil.Error):  # Another program may be writing there.
            shutil.copytree(cache, copy, dirs_exist_ok=True)
        command += ["--bind", copy, str(cache)]
    environment = {name: os.environ[name] for name in _VARIABLES if name in os.environ}
    environment |= {"HOME": folder, "PYTHONUSERBASE": site.getuserbase()}
    return [*command, "--bind", folder, folder, "--chdir", folder], environment


def obstacle() -> str:
    """Why nothing can be confined here, or "" if it can."""
    if sys.platform != "linux":
        return "bubblewrap needs Linux"
    if not shutil.which("bwrap"):
        return "bubblewrap is not installed"
    with tempfile.TemporaryDirectory() as folder:
        command, environment = confined(folder)
        command += [sys.executable, "-c", _PROBE]
        environment["OPENBLAS_NUM_THREADS"] = "1"  # Its threads spin as they start.
        probe = subprocess.run(command, env=environment, capture_output=True, text=True)
    reason = probe.stderr.strip().rpartition("\n")[2]
    return f"bubblewrap does not work here ({reason})" if probe.returncode else ""
