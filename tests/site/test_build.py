"""The site's addresses, and the failures that must stop a build."""

import html
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[2]
KERNEL = {"name": "conda-base-py", "display_name": "Python", "language": "python"}


class Book:
    """One short chapter and a handout, with the real settings."""

    def __init__(self, folder, prose="", code=None):
        self.folder, self.site = folder, folder / "_build/html"
        config = yaml.safe_load((ROOT / "_config.yml").read_text())
        config["repository"] = {"url": "", "branch": "main"}
        config["launch_buttons"]["jupyterhub_url"] = "https://hub.example.org"
        (folder / "_config.yml").write_text(yaml.safe_dump(config))
        (folder / "_toc.yml").write_text(
            "format: jb-book\nroot: book/01-one\nchapters: [file: book/end]"
        )
        (folder / "book/handouts").mkdir(parents=True)
        (folder / "book/end.md").write_text("# End")
        cells = [new_markdown_cell(f"# One\n\n[Work](handouts/01-one.ipynb) {prose}")]
        notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
        notebook.cells += [new_code_cell(code)] if code else []
        nbformat.write(notebook, folder / "book/01-one.ipynb")
        notebook.cells = [new_markdown_cell("[Chapter 1](../../book/01-one.ipynb)")]
        nbformat.write(notebook, folder / "book/handouts/01-one.ipynb")

    def build(self, repository=""):
        """In a new process: Sphinx carries settings from one build into the next."""
        return subprocess.run(
            [Path(sys.executable).with_name("jupyter-book"), "build", self.folder],
            env=os.environ | {"BTRW_REPOSITORY_URL": repository, "BTRW_SITE_URL": ""},
            capture_output=True,
            text=True,
        )

    def outside_links(self):
        page = (self.site / "book/01-one.html").read_text("utf-8")
        return {html.unescape(url) for url in re.findall(r'href="(http[^"]+)"', page)}


@pytest.fixture(scope="module")
def on_github(tmp_path_factory):
    folder = tmp_path_factory.mktemp("github")
    (folder / "helper.py").write_text("")
    book = Book(folder, code=f"exec(open({str(folder / 'helper.py')!r}).read())")
    (folder / "_build/latex").mkdir(parents=True)
    (folder / "_build/latex/book.pdf").write_bytes(b"%PDF")
    result = book.build("https://github.com/Owner/name.git")
    assert result.returncode == 0, result.stderr
    return book


def test_buttons_open_the_chapter_and_the_handout(on_github):
    colab = "https://colab.research.google.com/github/Owner/name/blob/notebooks"
    assert on_github.outside_links() == {
        "https://github.com/Owner/name",
        "https://owner.github.io/name/book/01-one.html",
        "https://mybinder.org/v2/gh/Owner/name/main?urlpath=lab/tree/book/01-one.ipynb",
        "https://hub.example.org/hub/user-redirect/git-pull"
        "?repo=https%3A//github.com/Owner/name"
        "&urlpath=lab/tree/name/book/01-one.ipynb&branch=main",
        f"{colab}/01-one.ipynb",
        f"{colab}/assignment-01-one.ipynb",
    }


def test_what_colab_opens_knows_the_site(on_github):
    setup, text = nbformat.read(
        on_github.site / "notebooks/assignment-01-one.ipynb", 4
    ).cells
    assert '"https://owner.github.io/name/" + wheel' in setup.source
    assert text.source == "[Chapter 1](https://owner.github.io/name/book/01-one.html)"


def test_the_pdf_is_offered_and_a_missing_page_leads_home(on_github):
    assert (on_github.site / "book.pdf").read_bytes() == b"%PDF"
    page = (on_github.site / "book/01-one.html").read_text("utf-8")
    assert 'href="../book.pdf"' in page
    assert 'content="https://owner.github.io/name/_static/preview.png"' in page
    missing = (on_github.site / "404.html").read_text("utf-8")
    assert 'href="/name/">home' in missing
    assert 'href="/name/_static/btrw-book.css' in missing


def test_a_second_build_runs_unchanged_notebooks_again(on_github):
    (on_github.folder / "helper.py").write_text(
        "raise RuntimeError('the helper broke')"
    )
    result = on_github.build("https://github.com/Owner/name.git")
    assert result.returncode != 0
    assert "the helper broke" in result.stderr


def test_no_address_means_no_buttons_and_a_reference_to_nothing_fails(tmp_path):
    book = Book(tmp_path, prose="See Result 1.9, in chapter 1.")
    (tmp_path / "README.md").write_text("Do Exercise 1.7, with $p(1.5)$.")
    result = book.build()
    assert result.returncode != 0
    assert re.findall(r"(?:label: '|has no )([\w-]+)", result.stderr) == [
        "exercise-1-7",
        "result-1-9",
    ]
    assert book.outside_links() == set()
    assert "book.pdf" not in (book.site / "book/01-one.html").read_text("utf-8")


def test_a_self_hosted_repository_reaches_binder_and_an_open_box_fails(tmp_path):
    book = Book(
        tmp_path, prose='\n\n<blockquote class="alert alert-info">\n\n**Open.**'
    )
    result = book.build("https://git.example.org/owner/name/")
    assert result.returncode != 0
    assert "missing </blockquote>" in result.stderr
    assert (
        "https://mybinder.org/v2/git/https%3A%2F%2Fgit.example.org%2Fowner%2Fname/main"
        "?urlpath=lab/tree/book/01-one.ipynb"
    ) in book.outside_links()


def test_a_wrong_address_stops_the_build(tmp_path):
    result = Book(tmp_path).build("owner/name")
    assert result.returncode != 0
    assert "repository.url must look like" in result.stderr
