"""The practice at the end of a chapter: on the page, in its download and in print."""

from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from btrw_course.problems import bank
from btrw_course.problems.practice import add_practice

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build/html"
CHAPTER = ROOT / "book/03-martingales.ipynb"


@pytest.mark.slow
@pytest.mark.usefixtures("site")
def test_a_reader_works_through_every_version_from_a_folder(pages):
    page = pages.visit(SITE.as_uri(), f"book/{CHAPTER.stem}", width=360)
    problem, section = (
        bank.beside(CHAPTER)[-1],
        page.locator("#practice > section").last,
    )
    for count, version in enumerate([*problem.practice, problem.practice[0]]):
        if count:
            section.get_by_role("button", name="Another version of Problem 3.6").click()
            standing = f"Version {count + 1} of 8" if count < 8 else "seen all 8"
            expect(section).to_contain_text(standing)
        expect(section.locator("details[open]")).to_have_count(0)
        part, form = version.parts[1], section.locator("form").first
        wrong, hint = part.wrong[0]
        for value, reply in ((wrong, hint), (part.answer, "Right.")):
            form.get_by_role("textbox").fill(str(value))
            form.get_by_role("textbox").press("Enter")
            expect(form).to_contain_text(reply)
        expect(section.locator("details[open] mjx-container").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    # From a folder a browser refuses to preload the theme's fonts, which is no fault.
    assert [fault for fault in page.faults if fault.startswith("script")] == []


@pytest.mark.usefixtures("site")
def test_a_downloaded_chapter_ends_with_one_practice(chapter):
    notebook = nbformat.read(SITE / f"notebooks/{Path(chapter).name}.ipynb", 4)
    holds = ["## Practice" in cell.source for cell in notebook.cells]
    assert holds.index(True) == len(holds) - 1
    assert notebook.cells[-1].source.count("### Problem") >= 5


def test_on_paper_the_solutions_follow_all_the_problems():
    notebook = nbformat.v4.new_notebook()
    add_practice(notebook, CHAPTER)
    add_practice(notebook, CHAPTER, printed=True)
    (cell,) = notebook.cells
    asked, solved = cell.source.split("## Solutions")
    for problem in bank.beside(CHAPTER):
        assert f"### Problem {problem.number}" in asked
        assert f"<summary>Problem {problem.number}" in solved
    assert "<details" not in asked
