"""Code that fails here only because the student has another Python or NumPy."""

import ast
import platform
import re
import threading
from contextlib import suppress

import numpy as np

# Hold this to call ast.parse while notebooks are marked side by side. Python 3.11 can
# raise SystemError if two threads are in it at once.
PARSER_LOCK = threading.Lock()

_MISSING = r"(?:has no attribute|cannot import name|unexpected keyword argument) '(%s)'"
# What an error says, and the supported versions in which it would not have happened.
_DIFFERENCES = [
    (_MISSING % "trapz|in1d|row_stack|tostring|newshape|interpolation", "older NumPy"),
    (r"only 0-dimensional arrays can be (converted to Python scalars)", "older NumPy"),
    (_MISSING % "unstack|cumulative_sum|cumulative_prod|matvec|vecmat", "newer NumPy"),
    (_MISSING % "batched|sumprod|binomialvariate|fma|kde|kde_random", "newer Python"),
    (r"'int' object has no attribute '(is_integer)'", "newer Python"),
    (r"^SyntaxError.*\n *(type \w+|(?:def|class) \w+\[.*?\])", "newer Python"),
    (r"^SyntaxError.*\n *(except [\w.]+, [\w., ]+):", "newer Python"),
    (r"""^SyntaxError.*f-string.*\n.*\bf["'].*(\{[^}]*\bf["'].*\})""", "newer Python"),
]
_FIELD = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_F_STRING = rf"""(?<![\w"'])r?fr?("|')(?:\{{\{{|\\.|{_FIELD}|[^{{\n\\])*?\1"""
_STRING = r"""(?<![\w"'])r?("|')(?:\\.|[^\\\n])*?\1"""


def blame(message: str) -> str:
    """A sentence that blames an error on a version, or "" if none is to blame."""
    for pattern, version in _DIFFERENCES:
        if found := re.search(pattern, message):
            ours = np.__version__ if "NumPy" in version else platform.python_version()
            return f"`{found[1]}` works with {version}, but the version here is {ours}"
    return ""


def with_older_f_strings(code: str) -> str:
    """Spell the strings inside f-strings without quotes, as Python 3.11 needs."""

    def spelt(string: re.Match[str]) -> str:
        with PARSER_LOCK:
            text = ast.literal_eval(string[0])
        return f"bytes({list(text.encode())}).decode()"

    def field(found: re.Match[str]) -> str:
        return re.sub(_STRING, spelt, found[0])

    with suppress(SyntaxError, ValueError):
        return re.sub(_F_STRING, lambda f: re.sub(r"\{\{|" + _FIELD, field, f[0]), code)
    return code
