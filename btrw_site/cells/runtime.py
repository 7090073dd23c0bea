"""Fetch Pyodide, NumPy's wheel and the editor, to stand beside the site.

npm installs what package-lock.json pins, and pip the wheel that is pinned here. Both
check the files' hashes. The files are kept in the user's cache, so this happens once.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import platformdirs

from .. import digests

_HERE = Path(__file__).parent
_MANIFESTS = [_HERE / "package.json", _HERE / "package-lock.json"]
_VERSIONS = {
    folder.removeprefix("node_modules/"): entry.get("version")
    for folder, entry in json.loads(_MANIFESTS[1].read_bytes())["packages"].items()
}
_CDN = "https://cdn.jsdelivr.net"
DISTRIBUTION = f"{_CDN}/pyodide/v{_VERSIONS['pyodide']}/full/"

# The wheel must be for the Python and the platform that Pyodide's lock file names.
_NUMPY = "2.6.0rc1"
_NUMPY_SHA256 = "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"
_PYTHON, _PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"

_PYODIDE = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
    "README.md",  # It names the licence.
)
# CodeMirror and what it imports: each package, and the file that is its module.
_EDITOR = {
    "@codemirror/autocomplete": "dist/index.js",
    "@codemirror/commands": "dist/index.js",
    "@codemirror/lang-python": "dist/index.js",
    "@codemirror/language": "dist/index.js",
    "@codemirror/state": "dist/index.js",
    "@codemirror/streamparser": "dist/index.js",
    "@codemirror/view": "dist/index.js",
    "@lezer/common": "dist/index.js",
    "@lezer/highlight": "dist/index.js",
    "@lezer/lr": "dist/index.js",
    "@lezer/python": "dist/index.js",
    "@marijn/find-cluster-break": "src/index.js",
    "crelt": "index.js",
    "style-mod": "src/style-mod.js",
    "w3c-keyname": "index.js",
}
_PATIENCE_SECONDS = 300


class FetchError(Exception):
    """The files cannot be had. The message says why, in a few words."""


def folder_of(package: str) -> str:
    """Such as "pyodide@314.0.8". With the version in it, no browser mixes two."""
    return f"{package}@{_VERSIONS[package]}"


def editor_modules(base: str = f"{_CDN}/npm/") -> dict[str, str]:
    """The address of each of the editor's modules, for the page's import map."""
    return {name: f"{base}{folder_of(name)}/{file}" for name, file in _EDITOR.items()}


def fetch() -> Path:
    """The folder that holds the files. Raises FetchError if they cannot be had."""
    pins = digests.files([*_MANIFESTS, Path(__file__)])
    kept = platformdirs.user_cache_path("btrw") / f"runtime-{pins[:16]}"
    try:
        if not kept.exists():
            kept.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=kept.parent) as scratch:
                _download(Path(scratch)).rename(kept)
    except OSError as error:
        if not kept.exists():  # If it does, another build has just made it.
            raise FetchError(f"cannot write in {kept.parent}") from error
    return kept


def _download(scratch: Path) -> Path:
    if not (npm := shutil.which("npm")):
        raise FetchError("npm is not installed")
    for manifest in _MANIFESTS:
        shutil.copy(manifest, scratch)
    options = ["--ignore-scripts", "--no-audit", "--fetch-retries=0"]
    _call("npm could not fetch Pyodide", [npm, "ci", *options], scratch)

    files = scratch / "files"
    wanted = {name: (module, "LICENSE") for name, module in _EDITOR.items()}
    for package, names in {**wanted, "pyodide": _PYODIDE}.items():
        for name in names:
            target = files / folder_of(package) / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(scratch / "node_modules" / package / name, target)

    pin = scratch / "numpy.txt"
    pin.write_text(f"numpy=={_NUMPY} --hash=sha256:{_NUMPY_SHA256}\n", "utf-8")
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--retries=1"]
    command += [f"--python-version={_PYTHON}", f"--platform={_PLATFORM}"]
    command += [f"--requirement={pin}", f"--dest={files}"]
    _call("pip could not fetch NumPy's wheel", command, scratch)
    return files


def _call(failure: str, command: list[str], folder: Path) -> None:
    try:
        subprocess.run(
            command,
            cwd=folder,
            check=True,
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
        )
    except subprocess.SubprocessError as error:
        raise FetchError(failure) from error
