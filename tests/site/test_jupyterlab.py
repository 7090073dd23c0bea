"""The notebooks in a real JupyterLab, copied away from the checkout."""

import re
import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def lab(browser, jupyterlab, tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    shutil.copytree(ROOT / "book", folder / "book")
    with jupyterlab(sys.executable, folder) as address:
        yield address


def test_a_slider_changes_its_figure(lab, slide_in_lab):
    page = slide_in_lab(lab("book/01-model.ipynb"))
    for button in ("button:has-text('Redraw')", ".widget-play button"):
        explorer = page.locator(".btrw-live", has=page.locator(button)).last
        before = explorer.locator("img").get_attribute("src")
        explorer.locator(button).first.click()
        expect(explorer.locator("img")).not_to_have_attribute("src", before)


def test_prose_renders_and_solutions_are_folded(lab, new_page, chapter):
    cells = nbformat.read(ROOT / f"{chapter}.ipynb", as_version=4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    page = new_page()
    page.goto(lab(f"{chapter}.ipynb"))
    folds = page.locator(".jp-MarkdownOutput details:not([open])")
    expect(folds).to_have_count(prose.count("<details"), timeout=120_000)
    expect(page.locator(".jp-MarkdownOutput .alert")).to_have_count(prose.count("<div"))
    # Dollar signs go as the maths is typeset. The rest would be raw markup.
    raw = re.compile(r"\$|:::|```|\{(ref|eq|cite|doc|prf)|</?(div|details)|\]\(")
    expect(page.locator(".jp-MarkdownOutput", has_text=raw)).to_have_count(0)
    assert page.locator("mjx-merror").count() == 0
    assert page.locator(".cm-content:visible", has_text="# Solution to").count() == 0
