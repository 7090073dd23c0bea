"""Small books with the real settings: editions, addresses, the cache, and failures."""

import html
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[2]
KERNEL = {"name": "conda-base-py", "display_name": "Python", "language": "python"}
EXPERIMENT = "rule=1%20%2F%20%281%20%2B%20y%29&t=1000"
BOX = '<blockquote class="alert alert-{}">\n\n**{}**\n\n{}\n\n</blockquote>'
CHECK = BOX.format(
    "warning",
    "Quick check.",
    'How much?\n\n<details data-answer="{}">\n<summary>Answer</summary>\n\n</details>',
)
ONE = f"""\
# One

[Work](handouts/01-model.ipynb). Try [a *rule*](laboratory.md#{EXPERIMENT}).

{BOX.format("info", "Result 1.1 (exact). A claim.", "It holds, by Result 3.1.")}

{CHECK.format("1/3")}
"""
THREE = f"""\
# Three

## A part

By Result 2.4, (2.1) and [a dash](02-journeys.ipynb#dash), in chapters 1 and 2.

{BOX.format("info", "Result 3.1 (exact; proved in chapter 11). So.", "It does.")}
"""
SYLLABUS = "Read Norris, chapter 1, and do Exercise 12.5 and (3.9)."
PAGES = {
    "index.md": "# The old title\n\n| Chapter |\n|---|\n| [One](01-model.ipynb) |\n"
    "| [Two](02-journeys.ipynb) |\n| [Three](03-martingales.ipynb) |",
    "syllabus.md": f'# Syllabus\n\n{SYLLABUS}\n\n<div class="mine">\n\nOurs.\n\n</div>',
    "laboratory.md": '# Laboratory\n\nHere: <div data-btrw-piece="walker"></div>',
    "results.md": "# Results\n\n```{btrw-results}\n```",
    "slides/02-journeys.md": "## Dropped",
    "slides/03-martingales.md": "## A\n{{ Result 1.1 }}\n{{ Result 2.4 }}\n![A](a.svg)",
    "slides/a.svg": "<svg/>",
}
CONTENTS = """\
format: jb-book
root: book/index
parts:
  - caption: First
    numbered: 1
    chapters: [file: book/syllabus, file: book/01-model]
  - caption: Second
    numbered: 1
    chapters: [file: book/03-martingales]
  - caption: Reference
    chapters: [file: book/laboratory, file: book/results]
"""


class Book:
    """An edition of chapters 1 and 3, with a page of the lecturer's."""

    def __init__(self, folder, settings=None):
        self.folder, self.site = folder, folder / "_build/html"
        config = yaml.safe_load(settings or (ROOT / "_config.yml").read_text())
        config["repository"] = {"url": "", "branch": "main"}
        config["launch_buttons"]["jupyterhub_url"] = "https://hub.example.org"
        config["title"] = "MATH 301"
        self.write("../_config.yml", yaml.safe_dump(config))
        self.write("../_toc.yml", CONTENTS)
        for name, text in PAGES.items():
            self.write(name, text)
        self.notebook("01-model", ONE)
        self.notebook("02-journeys", "# Two")
        self.notebook("03-martingales", THREE)
        self.notebook("handouts/01-model", "[Chapter 1](../../book/01-model.ipynb)")

    def write(self, name, text):
        path = Path(os.path.normpath(self.folder / "book" / name))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")

    def notebook(self, name, prose, *code):
        cells = [new_markdown_cell(prose), *map(new_code_cell, code)]
        notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
        self.write(f"{name}.ipynb", nbformat.writes(notebook))

    def build(self, repository="", *options):
        """In a new process: Sphinx carries settings from one build into the next."""
        command = [Path(sys.executable).with_name("jupyter-book"), "build", *options]
        self.result = subprocess.run(
            [*command, self.folder],
            env=os.environ | {"BTRW_REPOSITORY_URL": repository, "BTRW_SITE_URL": ""},
            capture_output=True,
            text=True,
        )
        return self.result

    def text(self, page):
        return (self.site / f"{page}.html").read_text("utf-8")

    def page(self, name):
        return BeautifulSoup(self.text(f"book/{name}"), "html.parser")

    def outside_links(self):
        found = re.findall(r'href="(http[^"]+)"', self.text("book/01-model"))
        return set(map(html.unescape, found))


# Notes each run, outside the folder that the cache watches.
COUNTED = (
    "exec(open('helper.py').read()); print(6 * 7, file=open('../runs', 'a')); 6 * 7"
)


@pytest.fixture(scope="module")
def edition(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("edition"))
    book.notebook("01-model", ONE, COUNTED)
    book.write("helper.py", "")
    assert book.build("", "--builder", "latex").returncode == 0, book.result.stderr
    book.write("../_build/latex/book.pdf", "%PDF")
    result = book.build("https://github.com/Owner/name.git")
    assert result.returncode == 0, result.stderr
    return book


def test_buttons_open_the_chapter_and_the_handout(edition):
    colab = "https://colab.research.google.com/github/Owner/name/blob/notebooks"
    assert edition.outside_links() == {
        "https://github.com/Owner/name",
        "https://owner.github.io/name/book/01-model.html",
        "https://mybinder.org/v2/gh/Owner/name/main?urlpath=lab/tree/book/01-model.ipynb",
        "https://hub.example.org/hub/user-redirect/git-pull"
        "?repo=https%3A//github.com/Owner/name"
        "&urlpath=lab/tree/name/book/01-model.ipynb&branch=main",
        f"{colab}/01-model.ipynb",
        f"{colab}/assignment-01-model.ipynb",
    }
    assert "mybinder" not in edition.text("book/syllabus")


def test_what_colab_opens_knows_the_site(edition):
    copy = edition.site / "notebooks/assignment-01-model.ipynb"
    setup, text = nbformat.read(copy, 4).cells
    assert '"https://owner.github.io/name/"' in setup.source
    assert text.source == "[Chapter 1](https://owner.github.io/name/book/01-model.html)"


def test_the_pdf_is_offered_and_a_missing_page_leads_home(edition):
    assert (edition.site / "book.pdf").read_bytes() == b"%PDF"
    page = edition.text("book/01-model")
    assert 'href="../book.pdf" download=""' in page
    assert 'content="https://owner.github.io/name/_static/preview.png"' in page
    assert 'href="/name/">home' in edition.text("404")
    assert 'href="/name/_static/btrw-book.css' in edition.text("404")


def test_a_link_holds_its_experiment_and_a_page_loads_only_its_scripts(edition):
    address = urlsplit(edition.page("01-model").select_one("[href*='rule=']")["href"])
    assert (address.path, address.fragment) == ("laboratory.html", EXPERIMENT)
    names = ["index", "01-model", "laboratory"]
    for script, wanted in [("lab", "laboratory"), ("questions", "01-model")]:
        loads = [n for n in names if f"btrw-{script}.js" in edition.text(f"book/{n}")]
        assert loads == [wanted]


def test_chapters_keep_their_numbers(edition):
    page = edition.page("03-martingales")
    assert page.article.h1.text == "3. Three#"
    assert page.article.h2.text == "A part#"
    assert page.title.text == "3. Three — MATH 301"
    menu = [link.text.strip() for link in page.select(".bd-sidenav a")]
    assert menu == [
        "MATH 301",
        "Syllabus",
        "1. One",
        "3. Three",
        "Laboratory",
        "Results",
    ]
    assert page.select_one(".left-prev .prev-next-title").text == "1. One"


def test_a_dropped_chapter_is_plain_text_and_the_build_says_who_needs_it(edition):
    line = edition.page("03-martingales").find(id="p1")
    assert line.text == "By Result 2.4, (2.1) and a dash, in chapters 1 and 2."
    assert [link["href"] for link in line("a")] == ["01-model.html#chapter-1"]
    assert (
        "Chapter 3 refers to chapter 2, which is left out: Result 2.4; (2.1); a dash"
        in edition.result.stdout
    )
    front = edition.page("index").article
    assert [cell.text for cell in front("td")] == ["One", "Three"]
    assert re.search(r"leaves out chapters 2, 4, 5, [\d, ]+ and \d+\.", front.text)


def test_nothing_of_a_dropped_chapter_is_published(edition):
    with zipfile.ZipFile(edition.site / "btrw-book.zip") as archive:
        names = archive.namelist()
        chapter = archive.read("btrw-book/book/03-martingales.ipynb").decode()
    names += [str(path) for path in edition.site.rglob("*")]
    assert [name for name in names if "02-journeys" in name] == []
    assert "and a dash, in" in chapter
    listed = re.findall(r"Result (\S+) \(", edition.page("results").article.text)
    assert listed == ["1.1", "3.1"]


def test_an_added_page_is_left_as_written(edition):
    page = edition.page("syllabus").article
    assert page.p.text == SYLLABUS and not page.p.a
    assert page.select_one("div.mine").text.strip() == "Ours."


def test_the_title_is_set_in_one_place(edition):
    front = edition.page("index")
    assert front.article.h1.text == "MATH 301#"
    assert front.select_one(".logo__title").text == "MATH 301"
    assert "MATH 301" in edition.text("slides/03-martingales")
    with zipfile.ZipFile(edition.site / "btrw-book.zip") as archive:
        assert archive.read("btrw-book/README.md").startswith(b"# MATH 301\n")
    pages = [*edition.site.glob("book/*.html"), *edition.site.glob("slides/*.html")]
    assert not [p for p in pages if "Timorous Walker" in p.read_text("utf-8")]


def test_a_deck_takes_results_from_the_kept_chapters(edition):
    assert edition.page("03-martingales").select(
        "[href='../slides/03-martingales.html']"
    )
    assert "slides/" not in edition.text("book/01-model")
    deck = BeautifulSoup(edition.text("slides/03-martingales"), "html.parser")
    box, dropped, _ = deck.select(".btrw-text > *")
    assert "It holds, by Result 3.1." in box.text and dropped.text == "Result 2.4"
    assert [link["href"] for link in box("a")] == [
        "../book/01-model.html#result-1-1",
        "../book/03-martingales.html#result-3-1",
    ]
    assert (edition.site / "slides/a.svg").read_text() == "<svg/>"


def test_on_paper_too_chapters_keep_their_numbers(edition):
    tex = (edition.folder / "_build/latex/book.tex").read_text("utf-8")
    heads = re.findall(
        r"\\btrw(chapter\{\d+\}|appendix|unnumbered)\s+\\chapter\{(\w+)", tex
    )
    assert heads == [
        ("unnumbered", "Syllabus"),
        ("chapter{1}", "One"),
        ("chapter{3}", "Three"),
        ("appendix", "Laboratory"),
        ("appendix", "Results"),
    ]
    assert "\\title{MATH 301}" in tex and "rule=" not in tex


@pytest.mark.slow
def test_new_prose_runs_no_notebook_but_a_broken_helper_fails(tmp_path):
    book = Book(tmp_path)
    book.write("helper.py", "")
    for prose in ("Old words.", "New words."):
        book.notebook("01-model", f"{ONE}\n{prose}", COUNTED)
        assert book.build().returncode == 0, book.result.stderr
    assert (tmp_path / "runs").read_text() == "42\n"
    page = book.page("01-model")
    assert "New words." in page.text and page.select_one(".output").text.strip() == "42"
    copy = nbformat.read(book.site / "notebooks/01-model.ipynb", 4)
    assert [o.data["text/plain"] for c in copy.cells for o in c.get("outputs", [])] == [
        "42"
    ]
    assert book.outside_links() == set()  # With no address, there are no buttons.
    assert "book.pdf" not in book.text("book/01-model")

    assert "03-martingales" not in "".join(
        re.findall("reading sou.*", book.result.stdout)
    )
    assert "It does." in (book.site / "_static/btrw-cuttings.js").read_text("utf-8")

    book.write("helper.py", "raise RuntimeError('the helper broke')")
    assert book.build().returncode != 0
    assert "the helper broke" in book.result.stderr


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """Under the released settings, which give the extension its old name."""
    with zipfile.ZipFile(ROOT / "tests/promises/release-1.1.0.zip") as release:
        settings = release.read("_config.yml").decode()
    assert "btrw_helpers._site" in settings
    book = Book(tmp_path_factory.mktemp("faulty"), settings)
    open_box = '<blockquote class="alert alert-info">\n\n**Open.**'
    prose = f"{THREE}\nSee Result 1.9.\n\n{CHECK.format('a third')}\n\n{open_box}"
    book.notebook("03-martingales", prose)
    book.write("slides/01-model.md", "## A\n\n{{ Figure 1.7 }}")
    book.write("slides/03-martingales.md", "![A](lost.png)")
    assert book.build("https://git.example.org/owner/name/").returncode != 0
    return book


@pytest.mark.parametrize(
    "fault",
    [
        "undefined label: 'result-1-9'",
        "missing </blockquote>",
        "'a third'",
        "01-model.md:3: WARNING: book/01-model has no 'Figure 1.7'",
        "there is no picture 'lost.png'",
    ],
)
@pytest.mark.slow
def test_each_fault_is_reported(faulty, fault):
    assert fault in faulty.result.stderr


@pytest.mark.slow
def test_a_fault_in_an_unchanged_page_is_reported_again(tmp_path):
    book = Book(tmp_path)
    book.write("results.md", '# Results\n\n<blockquote class="result">\n\n**Open.**')
    for _ in range(2):
        assert "missing </blockquote>" in book.build().stderr


@pytest.mark.slow
def test_a_self_hosted_repository_reaches_binder(faulty):
    assert (
        "https://mybinder.org/v2/git/https%3A%2F%2Fgit.example.org%2Fowner%2Fname/main"
        "?urlpath=lab/tree/book/01-model.ipynb"
    ) in faulty.outside_links()


@pytest.mark.slow
def test_a_wrong_address_stops_the_build(tmp_path):
    result = Book(tmp_path).build("owner/name")
    assert result.returncode != 0
    assert "repository.url must look like" in result.stderr


def test_another_project_that_uses_myst_nb_does_not_notice_us(tmp_path):
    shown = nbformat.v4.new_output("display_data", {"text/plain": "1"})
    cells = [new_markdown_cell("# Theirs"), new_code_cell("1", outputs=[shown])]
    nbformat.write(new_notebook(cells=cells), tmp_path / "index.ipynb")
    (tmp_path / "conf.py").write_text("extensions = ['myst_nb']")
    program = (
        "import sys; from sphinx.cmd.build import main\n"
        "assert main(['-q', '.', '_out']) == 0\n"
        "print([m for m in sys.modules if m.startswith(('btrw', 'numba', 'matpl'))])"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
    assert loaded.strip() == b"[]"
