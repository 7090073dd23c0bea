"""A test that takes `name` runs on every page; `chapter`, on every chapter."""

from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text())
PAGES = [TOC["root"], *(c["file"] for part in TOC["parts"] for c in part["chapters"])]
CHAPTERS = [page for page in PAGES if (ROOT / f"{page}.ipynb").exists()]


def pytest_generate_tests(metafunc):
    for argument, names in (("name", PAGES), ("chapter", CHAPTERS)):
        if argument in metafunc.fixturenames:
            metafunc.parametrize(argument, names, scope="module")
