"""What an edition tells its lecturer: the plans that still hold, and the gaps."""

import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from btrw_site.slides import source

ROOT = Path(__file__).parents[2]
CONTENTS = """\
format: jb-book
root: book/index
chapters: [file: book/01-model, file: book/03-martingales, file: book/lecturers]
"""
LECTURERS = """\
# For lecturers

## Plans

A chapter a week.

### Short

| Day | Lecture |
|---|---|
| Monday | Chapters 1 and 3 |

### Long

| Day | Lecture |
|---|---|
| Friday | Chapter 1 |
| Sunday | Chapters 2 and 3 |
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The page for lecturers, and what the build said."""
    tmp_path = tmp_path_factory.mktemp("edition")
    shutil.copy(ROOT / "_config.yml", tmp_path)
    (tmp_path / "_toc.yml").write_text(CONTENTS)
    (tmp_path / "book").mkdir()
    (tmp_path / "book/lecturers.md").write_text(LECTURERS)
    for name in ("index", "01-model", "03-martingales"):
        (tmp_path / f"book/{name}.md").write_text("# A page\n\n## Why\n\nChapter 2.")
    command = [Path(sys.executable).with_name("jupyter-book"), "build", tmp_path]
    run = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    page = (tmp_path / "_build/html/book/lecturers.html").read_text("utf-8")
    return BeautifulSoup(page, "html.parser"), run.stdout


@pytest.mark.slow
def test_the_build_says_where_a_missing_chapter_is_named(built):
    assert 'Chapter 3 refers to chapter 2, which is left out: under "Why"' in built[1]


@pytest.mark.slow
def test_a_plan_is_kept_whole_or_goes_with_its_heading(built):
    page = built[0]
    assert [cell.text for cell in page.article("td")] == ["Monday", "Chapters 1 and 3"]
    links = {link["href"] for link in page.select(".page-toc a")}
    assert links == {"#plans", "#short"}


def test_the_books_plans_are_where_an_edition_looks_for_them():
    assert "\n## Plans\n" in (ROOT / "book/lecturers.md").read_text("utf-8")


def test_the_whole_books_plan_gives_a_chapter_as_many_lectures_as_its_deck():
    page = (ROOT / "book/lecturers.md").read_text("utf-8")
    plan = page.split("### Four weeks")[1].split("\n## ")[0]
    cells = re.findall(r"^\| \d+ \|(.*?)\|", plan, re.MULTILINE)
    weeks = [re.findall(r"\d+", cell) for cell in cells]
    assert all(len(week) <= 3 for week in weeks)
    lectures = {
        int(deck.name[:2]): sum(
            slide.opens_lecture for slide in source.read(deck.read_text("utf-8"))
        )
        for deck in ROOT.glob("book/slides/[0-9]*.md")
    }
    planned = Counter(int(number) for week in weeks for number in week)
    assert planned and planned == {number: lectures[number] for number in planned}
