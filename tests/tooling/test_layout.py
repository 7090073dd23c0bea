"""Imports run one way, and the public names are the ones that the book lists."""

import importlib.util
import json
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import btrw_helpers

ROOT = Path(__file__).parents[2]
DOCUMENTED = re.findall(
    r"automodule:: (\S+)\n +:members:", (ROOT / "book/api.md").read_text("utf-8")
)


def test_imports_run_one_way():
    """pyproject.toml has the rules."""
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("folder", ["book", "book/handouts"])
def test_a_notebook_names_neither_of_the_other_packages(folder):
    texts = [path.read_text("utf-8") for path in ROOT.glob(f"{folder}/*.ipynb")]
    assert texts and not re.search(r"btrw_(site|course)|helpers\.cli", "".join(texts))


def test_a_chapters_module_holds_no_machinery():
    for name in set(btrw_helpers.__all__) - {"Walker"}:
        text = Path(importlib.util.find_spec(f"btrw_helpers.{name}").origin).read_text(
            "utf-8"
        )
        assert not re.search(r"numba|ThreadPool|work\.(refuse|progress)|BUDGET", text)


def test_an_import_loads_only_what_it_needs():
    program = """
import sys, btrw_helpers
assert not {"numba", "scipy"} & sys.modules.keys()
assert set(btrw_helpers.__all__) <= set(dir(btrw_helpers))
from btrw_helpers import *
assert not {"matplotlib", "ipywidgets"} & sys.modules.keys()
import btrw_helpers.explorer, btrw_helpers.figures, btrw_helpers.lab
assert not {"btrw_site", "btrw_course", "sphinx", "nbgrader"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_every_public_module_is_on_the_api_page():
    names = {path.stem for path in ROOT.glob("btrw_helpers/[a-z]*")}
    names -= {"cli", "data", "figures", "py"}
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


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_public_class_lives_in_a_public_module(name):
    module = importlib.import_module(name)
    homes = [
        getattr(getattr(module, item), "__module__", "") for item in module.__all__
    ]
    assert [home for home in homes if "._" in home and "btrw" in home] == []


def test_each_engine_is_named_after_the_module_that_it_serves():
    folders = {p.parent.name for p in ROOT.glob("btrw_helpers/_engines/*/__init__.py")}
    assert len(folders) > 3 and folders <= set(btrw_helpers.__all__)


def test_node_does_not_take_the_scripts_in_venv_for_modules():
    """They lie under our package.json, and JupyterLab's copy of yarn would crash."""
    assert "type" not in json.loads((ROOT / "package.json").read_bytes())
