"""Promise 1: a program or a link that was written against a release keeps working."""

import inspect
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import pytest

from btrw_course.edition import Edition
from btrw_helpers.cli import main


def test_every_public_name_takes_the_same_arguments(release):
    names = json.loads(release.read("names.json"))
    assert len(names) > 100
    for name, then in names.items():
        thing = pkgutil.resolve_name(name)
        if then is not None:
            now = {
                p.name: [
                    p.name,
                    p.kind.name,
                    None if p.default is p.empty else repr(p.default),
                ]
                for p in inspect.signature(thing).parameters.values()
            }
            assert [now.get(old[0]) for old in then] == then, name
            placed = [old[0] for old in then if old[1].startswith("POSITIONAL")]
            assert list(now)[: len(placed)] == placed, name
            added = now.keys() - {old[0] for old in then}
            assert all(now[new][2] is not None for new in added), name


def test_every_flag_is_still_there(release, capsys):
    for command, flags in json.loads(release.read("flags.json")).items():
        with pytest.raises(SystemExit):
            main([*command.split(), "--help"])
        assert set(flags) <= set(re.findall(r"--?\w[\w-]*", capsys.readouterr().out))


def test_every_address_and_anchor_is_still_there(release, site):
    lost = []
    for address, anchors in json.loads(release.read("addresses.json")).items():
        page = urlopen(f"{site}/{address}").read().decode(errors="replace")
        lost += [f"{address}#{name}" for name in anchors if f'id="{name}"' not in page]
    assert lost == []


def test_a_released_term_keeps_its_anchor(site):
    book = Edition(Path(__file__).parents[2])
    for number, terms in book.about("terms").items():
        page = urlopen(f"{site}/{book.chapters[number]}.html").read().decode()
        found = dict(re.findall(rf'id="term-{number}-(\d+)">([^<]*)', page))
        for place, term in enumerate(terms, 1):
            assert " ".join(found[str(place)].split()) in (term, "This has")


def test_the_command_still_runs_as_a_module():
    command = [sys.executable, "-m", "btrw_helpers.cli", "--version"]
    assert subprocess.check_output(command, text=True).startswith("btrw ")


@pytest.mark.slow
def test_an_old_address_leads_on_to_the_new_place(site, new_page):
    page = new_page()
    page.goto(f"{site}/book/07-limit-laws.html#two-times", wait_until="commit")
    page.wait_for_url(f"{site}/book/09-memory.html#two-times")
    assert "Two times" in page.locator("#two-times > h2").inner_text()


@pytest.mark.install
def test_a_released_chapter_still_runs_with_its_asserts(old_chapter, tmp_path):
    script = "\n\n".join(json.loads(old_chapter))
    (tmp_path / "chapter.py").write_text(
        f"import matplotlib\nmatplotlib.use('agg')\n{script}", "utf-8"
    )
    subprocess.run([sys.executable, "chapter.py"], cwd=tmp_path, check=True)
