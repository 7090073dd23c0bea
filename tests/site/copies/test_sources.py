import os
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from btrw_course import copying
from btrw_helpers import __version__

ROOT = Path(__file__).parents[3]


def test_a_copy_holds_every_page_and_no_assignment_source(tmp_path):
    copying.copy_book(tmp_path)
    toc = yaml.safe_load((tmp_path / "_toc.yml").read_text())
    for part in toc["parts"]:
        for chapter in part["chapters"]:
            (page,) = tmp_path.glob(chapter["file"] + ".*")
            assert page.read_bytes() == (ROOT / page.relative_to(tmp_path)).read_bytes()
    assert not (tmp_path / "assignments").exists()


def test_a_copy_overwrites_nothing(tmp_path):
    (tmp_path / "_toc.yml").write_text("mine")
    with pytest.raises(ValueError, match="not an empty folder"):
        copying.copy_book(tmp_path)
    assert os.listdir(tmp_path) == ["_toc.yml"]
    assert (tmp_path / "_toc.yml").read_text() == "mine"


@pytest.mark.parametrize(
    ("version", "advice"),
    [(None, "also need jupyter-book"), ("2.1.0", "Jupyter Book 1, and you have 2.1.0")],
)
def test_the_wrong_toolchain_is_named(monkeypatch, version, advice):
    assert copying.toolchain_advice() == ""
    found = [SimpleNamespace(version=version)] if version else []
    monkeypatch.setattr(copying.metadata, "distributions", lambda name: found)
    assert advice in copying.toolchain_advice()
    assert '".[book]"' in copying.toolchain_advice()


def test_the_citation_has_our_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == __version__
