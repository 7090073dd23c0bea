"""The steps of docs/teaching.md can be typed as they stand, up to next year's merge."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from btrw_course.cli import main
from btrw_course.edition import Edition

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs/teaching.md").read_text("utf-8")
SOURCE = "assignments/source/drift/drift.ipynb"
CELLS = [
    "# Drift\n\n**The rule.** He steps right with probability 0.75.",
    "P = 0.75",
    "## Question 1. The mean (1 mark)\n\nWrite `mean(t)`.",
    "def mean(t):\n    ### BEGIN SOLUTION\n    return (2 * P - 1) * t\n"
    "    ### END SOLUTION",
    "# Test (1 mark)\nassert mean(4) == 2",
]
CONTENTS = """\
root: book/index
parts:
  - caption: Chapters
    chapters:
      - file: book/01-model
      - file: book/11-proofs
  - caption: Reference
    chapters:
      - file: book/terms
"""
LAST = "      - file: book/11-proofs\n"
GIT = {
    f"GIT_{who}_{what}": "test"
    for who in ("AUTHOR", "COMMITTER")
    for what in ("NAME", "EMAIL")
} | {"GIT_CONFIG_GLOBAL": os.devnull}


def test_the_folders_that_it_names_exist():
    """A move to a missing folder is a renaming."""
    named = re.findall(r"`((?:assignments|book)/[\w/-]+)`", GUIDE)
    assert named and [name for name in named if not (ROOT / name).is_dir()] == []


def test_nothing_is_installed_after_the_first_build():
    """A new package makes the next build run every notebook again."""
    for section in GUIDE.split("\n## "):
        assert "pip install" not in section.partition("make book")[2]


class Clone:
    def __init__(self, root):
        self.root = root

    def run(self, *words):
        options = {"cwd": self.root, "env": os.environ | GIT, "text": True}
        return subprocess.run(words, capture_output=True, **options)

    def git(self, *words):
        run = self.run("git", *words)
        assert run.returncode == 0, run.stderr
        return run.stdout

    def commit(self):
        self.git("add", "-A")
        self.git("commit", "-m", "Change")

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def read(self, name):
        return (self.root / name).read_text()

    def edit(self, name, old, new):
        assert old in self.read(name)
        self.write(name, self.read(name).replace(old, new))

    def notebook(self, name, *texts):
        cells = [
            new_markdown_cell(text)
            if re.match("#+ (?!Test)", text)
            else new_code_cell(text)
            for text in texts
        ]
        self.write(name, nbformat.writes(new_notebook(cells=cells)) + "\n")

    def add_chapter(self, name):
        self.notebook(f"book/{name}.ipynb", "# A chapter")
        self.edit("_toc.yml", LAST, f"{LAST}      - file: book/{name}\n")
        self.edit("book/about/pages.yml", "proofs\n", f"proofs\n- book/{name}\n")

    def btrw(self, *words):
        return main([*words, "--source", str(self.root), "--timeout", "600"])

    def update(self):
        (command,) = re.findall(r"^\$ python (\S+update\.py)$", GUIDE, re.M)
        return self.run(sys.executable, command)


@pytest.fixture
def both(tmp_path):
    """The book and her edition, as they were when she cloned it."""
    book, hers = Clone(tmp_path / "new-book"), Clone(tmp_path / "mine")
    book.write("_toc.yml", CONTENTS)
    book.write("_config.yml", "title: The book\n")
    book.write("book/about/pages.yml", "- book/01-model\n- book/11-proofs\n")
    book.write("btrw_course/edition.py", "CHAPTERS = [1, 11]\n")
    book.notebook("book/01-model.ipynb", "# A model")
    book.notebook("book/11-proofs.ipynb", "# A proof")
    book.notebook(SOURCE, *CELLS)
    book.git("init")
    book.commit()
    book.git("clone", ".", hers.root)
    # Last year's version had no such tool.
    (book.root / "tools").mkdir()
    shutil.copy(ROOT / "tools/update.py", book.root / "tools")
    return book, hers


@pytest.mark.slow
def test_both_add_a_chapter_and_edit_one_assignment(both):
    book, hers = both
    book.add_chapter("12-brownian-motion")
    book.edit(SOURCE, "`mean(t)`.", "`mean(t)`, his mean position.")
    book.edit(
        SOURCE, "assert mean(4) == 2", "assert mean(4) == 2\\nassert mean(8) == 4"
    )
    book.edit("btrw_course/edition.py", "CHAPTERS = [1, 11]", "# The edition.")
    assert book.btrw("renew") == 0
    book.commit()
    hers.add_chapter("21-wind")
    hers.edit(SOURCE, "0.75", "0.875")
    hers.edit("_config.yml", "The book", "Wind")
    hers.edit("btrw_course/edition.py", "11]", "11, 21]")
    assert hers.btrw("renew") == 0
    hers.commit()

    run = hers.update()
    assert run.returncode == 0, run.stderr
    assert run.stdout.rpartition(" ")[0] in GUIDE, run.stdout
    assert hers.git("status", "--short") == ""
    assert hers.run("git", "grep", "-e", "<<<<" + "<<<").stdout == ""
    edition = Edition(hers.root)
    assert (edition.title, list(edition.chapters)) == ("Wind", [1, 11, 12, 21])
    assert {"book/12-brownian-motion", "book/21-wind"} <= edition.original
    assert hers.read("btrw_course/edition.py") == "# The edition.\n"
    assert "btrw_course/edition.py: your change to the program is" in run.stdout
    assert hers.btrw("renew") == 0
    handout = hers.read("book/handouts/drift.ipynb")
    for words in ("probability 0.875", "P = 0.875", "his mean position", "(4) == 3"):
        assert words in handout
    hers.commit()
    assert "already has this version" in hers.update().stdout


def test_a_clash_keeps_her_words_and_can_be_undone(both):
    book, hers = both
    book.edit(SOURCE, "He steps right", "The walker steps right")
    book.edit(SOURCE, "`mean(t)`.", "`mean(t)`, his mean position.")
    book.edit("book/11-proofs.ipynb", "A proof", "A better proof")
    book.edit("_config.yml", "The book", "The new book")
    book.add_chapter("12-brownian-motion")
    book.commit()
    hers.edit(SOURCE, "He steps right", "She steps right")
    hers.edit("_config.yml", "The book", "Wind")
    hers.edit("_toc.yml", LAST, "")
    (hers.root / "book/11-proofs.ipynb").unlink()
    (hers.root / "assignments/source").rename(hers.root / "assignments/withheld")
    hers.commit()
    before = hers.git("rev-parse", "HEAD")

    run = hers.update()
    assert run.returncode == 0, run.stderr
    withheld = SOURCE.replace("source", "withheld")
    assert f"{withheld}: both changed cell 1;" in run.stdout
    notebook = nbformat.reads(hers.read(withheld), 4)
    nbformat.validate(notebook)
    assert "She steps right" in notebook.cells[0].source
    assert "his mean position" in notebook.cells[2].source
    assert hers.read("_config.yml") == "title: Wind\n"
    assert list(Edition(hers.root).chapters) == [1, 12]
    assert not (hers.root / "book/11-proofs.ipynb").exists()
    hers.git(*run.stdout.split("git ")[-1].split())
    assert hers.git("rev-parse", "HEAD") == before


def test_her_chapter_keeps_its_number(both):
    book, hers = both
    book.add_chapter("12-brownian-motion")
    book.edit(
        "_toc.yml",
        "      - file: book/01",
        "      - file: book/first\n      - file: book/01",
    )
    terms = "      - file: book/terms"
    book.edit("_toc.yml", terms, f"      - file: book/progress\n{terms}")
    book.commit()
    hers.add_chapter("12-queues")
    hers.commit()
    assert "left out: book/12-queues has its number" in hers.update().stdout
    assert Edition(hers.root).chapters[12] == "book/12-queues"
    parts = yaml.safe_load(hers.read("_toc.yml"))["parts"]
    firsts = [part["chapters"][0]["file"] for part in parts]
    assert firsts == ["book/first", "book/progress"]


def test_unsaved_work_stops_it(both):
    book, hers = both
    book.commit()
    hers.edit("_config.yml", "The book", "Wind")
    run = hers.update()
    assert run.returncode == 1 and "not saved in git:\n M _config.yml" in run.stderr
    assert hers.read("_config.yml") == "title: Wind\n"


def test_a_notebook_that_cannot_be_read_leaves_all_as_it_was(both):
    book, hers = both
    book.edit(SOURCE, "0.75", "0.5")
    book.add_chapter("12-brownian-motion")
    book.commit()
    hers.write(SOURCE, hers.read(SOURCE)[:-9])
    hers.commit()
    run = hers.update()
    assert run.returncode == 1 and f"nothing was changed: {SOURCE}" in run.stderr
    assert hers.git("status", "--short") == ""
    assert hers.read("_toc.yml") == CONTENTS


def test_a_title_with_a_colon_says_where_to_put_quotes(tmp_path):
    (tmp_path / "_toc.yml").write_text("root: book/index")
    (tmp_path / "_config.yml").write_text("author: Me\ntitle: Probability 2: walks\n")
    with pytest.raises(ValueError, match=r"_config.yml, at line 2\. Put quotes"):
        _ = Edition(tmp_path).title
    (tmp_path / "_config.yml").write_text('title: "Probability 2: walks"')
    assert Edition(tmp_path).title == "Probability 2: walks"
