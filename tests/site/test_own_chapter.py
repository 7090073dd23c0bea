"""A lecturer follows docs/chapter.md, builds, and then changes her mind."""

import io
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from btrw_course.cli import main
from btrw_course.edition import KERNEL

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
CONTENTS = """\
format: jb-book
root: book/index
parts:
  - caption: All
    chapters:
      - file: book/assignments
      - file: book/lecturers
      - file: book/results
      - file: book/terms
      - file: book/01-welcome
      - file: book/01-model
      - file: book/20-notes
"""
# Each of these built before a notebook of hers could be a chapter.
LOOSE = """\
*Draft*

# Notes

Do Exercise 32.5 and (3.9) of another book.

<div class="mine">

**Proof.** It is clear.

</div>

<div class="alert alert-info">

No title.

</div>

## Exercise 1.1. Mine
"""


def save(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), path)


def follow_the_guide(root):
    """Each step's blocks go where the step says. Give the commands of the last."""
    guide = (ROOT / "docs/chapter.md").read_text("utf-8")
    _, *steps, last = re.split(r"\n## \d\. ", guide)
    for step in steps:
        path = root / re.search(r"(?:Save|cells as|In) `([^`]+)`", step)[1]
        blocks = re.findall(r"^```(\w+)(?: tags=(\S+))?\n(.*?)^```", step, re.M | re.S)
        if path.suffix == ".ipynb":
            make = {"markdown": new_markdown_cell, "python": new_code_cell}
            save(
                path,
                *(make[k](t, metadata={"tags": tags.split()}) for k, tags, t in blocks),
            )
        else:
            path.parent.mkdir(exist_ok=True)
            with path.open("a", encoding="utf-8") as file:
                file.write(blocks[0][2])
    return re.search(r"^btrw ([^#]*)", last, re.M)[1].split()


def build(root):
    command = [Path(sys.executable).with_name("jupyter-book"), "build", root]
    quiet = os.environ | {"BTRW_REPOSITORY_URL": "", "BTRW_SITE_URL": ""}
    run = subprocess.run(command, env=quiet, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def page(site, name):
    return BeautifulSoup((site / f"{name}.html").read_bytes(), "html.parser")


def everything(site):
    """The name and contents of each file of a site, and of each in its archives."""

    def unpacked(name, data):
        if not name.endswith((".zip", ".whl")):
            yield name, data
            return
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for inner in archive.namelist():
                yield from unpacked(f"{name}/{inner}", archive.read(inner))

    files = (path for path in site.rglob("*") if path.is_file())
    return dict(
        pair
        for path in files
        for pair in unpacked(path.relative_to(site).as_posix(), path.read_bytes())
    )


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Her edition's folder, a copy of its site, and what the build said."""
    root = tmp_path_factory.mktemp("edition")
    shutil.copytree(ROOT / "book/about", root / "book/about")
    for name in ("assignments", "lecturers", "results", "terms"):
        shutil.copy(ROOT / f"book/{name}.md", root / "book")
    front = (ROOT / "book/index.md").read_text("utf-8")
    front = re.sub(r"(?s)\A---.*?---|```\{code-cell\}.*?```", "", front)
    (root / "book/index.md").write_text(front, "utf-8")
    settings = (ROOT / "_config.yml").read_text("utf-8")
    title = r'title: "Wind <b>and\\vweather"'
    (root / "_config.yml").write_text(re.sub(r"(?m)^title:.*", title, settings))
    (root / "_toc.yml").write_text(CONTENTS)
    for name, text in [
        ("01-model", "# Model\n\n## Exercise 1.1. Ours"),
        ("01-welcome", "# Welcome"),
        ("20-notes", LOOSE),
        ("exam-draft", "# The secret exam"),
    ]:
        save(root / f"book/{name}.ipynb", new_markdown_cell(text))
    for name in ("exams/secret/21-wind.txt", "assignments/withheld/exam-draft/a.txt"):
        (root / name).parent.mkdir(parents=True)
        (root / name).write_text("The secret exam")
    assert main([*follow_the_guide(root), "--source", str(root)]) == 0
    said = build(root)
    site = shutil.copytree(
        root / "_build/html", tmp_path_factory.mktemp("site") / "html"
    )
    return root, site, said


def test_her_chapter_has_its_number_boxes_links_and_folds(built):
    chapter = page(built[1], "book/21-wind").article
    assert chapter.h1.text.startswith("21. Wind")
    assert chapter.select_one("#result-21-1.btrw-result")
    assert chapter.select_one(".btrw-check details[data-answer='5']")
    assert "For" in chapter.select_one("#exercises details:not([open])").text
    links = {link["href"] for link in chapter("a")}
    assert {"01-model.html#chapter-1", "#equation-21-1", "#result-21-1"} <= links
    assert "../slides/21-wind.html" in links
    assert "21-wind" not in "".join(re.findall("Note on.*", built[2]))


def test_it_has_practice_a_task_and_cells_that_run(built):
    chapter = page(built[1], "book/21-wind")
    assert "Problem 21.1. Blown along" in chapter.text
    assert chapter.select_one("#task-21-the-variance")
    scripts = "".join(script.get("src", "") for script in chapter("script"))
    assert all(f"btrw-{name}" in scripts for name in ("cell", "practice", "questions"))


def test_the_rest_of_the_site_knows_it(built):
    site = built[1]
    for name, address in [
        ("results", "21-wind.html#result-21-1"),
        ("terms", "21-wind.html#term-21-lean"),
        ("lecturers", "../slides/21-wind.html"),
        ("assignments", "../notebooks/assignment-21-wind.ipynb"),
    ]:
        assert page(site, f"book/{name}").article.find(href=address), name
    deck = page(site, "slides/21-wind")
    assert "in proportion" in deck.select_one(".btrw-result").text
    assert "≠" in deck.select("aside.notes")[1].text
    assert b"the coin was fair" in (site / "_static/btrw-sections.js").read_bytes()


def test_the_front_page_and_the_plans_say_only_what_is_so(built):
    front = page(built[1], "book/index").article
    assert [[cell.text for cell in row("td")] for row in front.tbody("tr")][1:] == [
        ["20. Notes", ""],
        ["21. Wind", "What if every step leans one way?"],
    ]
    front.p.extract()  # It lists the chapters that are left out.
    for text in (front.text, page(built[1], "book/lecturers").article.text):
        assert set(re.findall(r"(?i)chapters?\s+(\d+)", text)) <= {"1", "21"}
        assert not re.search(r"(?i)martingale|generating|the proofs|Four weeks", text)
    assert "In an hour" in front.text and "With the paper open" not in front.text


def test_the_title_is_text(built):
    front = page(built[1], "book/index")
    assert front.select_one(".logo__title").text == "Wind <b>and weather"
    assert front.select_one(".bd-sidenav a").text.strip() == "Wind <b>and weather"
    assert not front.select(".bd-sidebar b, title b, h1 b")
    assert b"<b>and" not in (built[1] / "search.html").read_bytes()


def test_pages_that_built_before_still_do_and_get_notes(built):
    _, site, said = built
    assert page(site, "book/01-welcome").article.h1.text == "Welcome#"
    notes = page(site, "book/20-notes").article
    assert notes.select_one("div.mine").text.strip() == "Proof. It is clear."
    assert "Do Exercise 32.5 and (3.9) of" in notes.text and "No title." in notes.text
    assert not notes.find(id="exercise-1-1")
    for note in [
        "01-welcome: it is left as written",
        '20-notes: "Exercise 32.5" is not in this book',
        "20-notes: end this proof with",
        "20-notes: 'Exercise 1.1.' should be numbered 20",
    ]:
        assert f"Note on book/{note}" in said


def test_a_copy_from_its_wheel_can_be_made_into_another_edition(built):
    files = everything(built[1])
    (front,) = {d for n, d in files.items() if n.endswith("/_book/book/index.md")}
    assert b'data-needs="1"' in front and b"02-journeys" not in front
    (listed,) = {d for n, d in files.items() if n.endswith("_book/book/assignments.md")}
    assert b"<!-- The list" in listed
    assert b"A gale" in files["btrw-book.zip/btrw-book/book/assignments.md"]


def test_an_exam_can_draw_on_it(built, tmp_path, capsys):
    assert main(["problems", "--source", str(built[0]), "--out", str(tmp_path)]) == 0
    assert "Problems: 21.1" in capsys.readouterr().out


def test_what_she_drops_is_gone_after_a_plain_build(built):
    root, site, _ = built
    before = everything(site)
    assert any(
        name.endswith(".whl/btrw_course/_book/book/21-wind.ipynb") for name in before
    )
    assert not [name for name in before if "exam-draft" in name]
    assert not [name for name, data in before.items() if b"The secret exam" in data]
    (root / "_toc.yml").write_text(CONTENTS)
    (root / "_build/html/CNAME").write_text("example.org")
    (root / "_build/latex").mkdir()
    (root / "_build/latex/book.pdf").write_text("%PDF")
    (root / "_build/latex/made-from.txt").write_text("the book as it was")
    assert "The PDF is out of date" in build(root)
    after = everything(root / "_build/html")
    assert not [name for name in after if re.search(r"21-wind|book\.pdf", name)]
    words = re.compile(b"every step leans one|Blown along|A gale|The wind wins")
    assert not [name for name, data in after.items() if words.search(data)]
    assert after["CNAME"] == b"example.org"
