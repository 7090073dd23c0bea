"""Imports run one way, and the public names are the ones that the book lists."""

import ast
import graphlib
import importlib
import re
import subprocess
import sys
import typing
from importlib.util import resolve_name
from pathlib import Path

import pytest

import btrw_helpers

ROOT = Path(__file__).parents[2]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in ROOT.glob("btrw_helpers/**/*.py")
}
DOCUMENTED = re.findall(
    r"automodule:: (\S+)\n +:members:", (ROOT / "book/api.md").read_text("utf-8")
)
# The layers that each layer may import, besides itself.
BELOW = {
    "model": set(),
    "engines": {"model"},
    "chapters": {"engines", "model"},
    "figures": {"chapters", "model"},
    "explorer": {"model"},
    "lab": {"explorer", "figures", "chapters", "model"},
}
# Whatever is not named here is a chapter's module.
LAYERS = {
    "model": {"model", "_checks", "_numbers"},
    "engines": {"_engines"},
    "figures": {"figures"},
    "explorer": {"explorer"},
    "lab": {"lab"},
}


def layer(module):
    top = module.split(".")[1]
    return next((name for name in LAYERS if top in LAYERS[name]), "chapters")


def imports(module):
    """The package's modules that this one imports, inside functions too."""
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            name = "." * node.level + (node.module or "")
            base = resolve_name(name, module.rpartition(".")[0])
            found |= {base, *(f"{base}.{alias.name}" for alias in node.names)}
    return found & FILES.keys()


def test_imports_run_one_way():
    graph = {module: imports(module) for module in FILES}
    assert "btrw_helpers.model" in graph["btrw_helpers.simulation"]
    upward = [
        (module, other)
        for module in graph
        for other in graph[module]
        if layer(other) not in {layer(module), *BELOW[layer(module)]}
    ]
    assert not upward
    graphlib.TopologicalSorter(graph).prepare()  # raises if there is a cycle


def test_no_engine_uses_another():
    pairs = {
        (module.split(".")[2], other.split(".")[2])
        for module in FILES
        for other in imports(module)
        if module.count(".") == other.count(".") == 3
    }
    assert pairs and all(user == used for user, used in pairs)


def test_a_chapters_module_holds_no_machinery():
    for name in set(btrw_helpers.__all__) - {"Walker"}:
        text = FILES[f"btrw_helpers.{name}"].read_text("utf-8")
        assert not re.search(r"numba|ThreadPool|work\.(admit|progress)|BUDGET", text)


def test_an_import_loads_only_what_it_needs():
    program = """
import sys, btrw_helpers
assert not {"numba", "scipy"} & sys.modules.keys()
assert set(btrw_helpers.__all__) <= set(dir(btrw_helpers))
from btrw_helpers import *
assert not {"matplotlib", "ipywidgets"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_every_public_module_is_on_the_api_page():
    names = {path.stem for path in ROOT.glob("btrw_helpers/[a-z]*.py")}
    names = names - {"cli"} | {"explorer", "lab"}
    assert {f"btrw_helpers.{name}" for name in names} == set(DOCUMENTED)
    assert names - {"model", "explorer", "lab"} == set(btrw_helpers.__all__) - {
        "Walker"
    }


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_public_function_returns_no_private_class(name):
    modules = {other: importlib.import_module(other) for other in DOCUMENTED}
    public = [getattr(m, item) for m in modules.values() for item in m.__all__]
    for item in modules[name].__all__:
        returned = typing.get_type_hints(getattr(modules[name], item)).get("return")
        if getattr(returned, "__module__", "").startswith("btrw_helpers"):
            assert returned in public, item
