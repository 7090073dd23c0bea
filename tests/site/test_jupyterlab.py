"""The notebooks in a real JupyterLab, copied away from the checkout."""

import re
import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
OPEN_WITHOUT_A_KERNEL = """async path => {
    for (const open of [...jupyterapp.shell.widgets('main')]) open.dispose();
    const kernelPreference = {shouldStart: false, canStart: false};
    const panel = await jupyterapp.commands.execute(
        'docmanager:open', {path, kernelPreference}
    );
    await panel.context.ready;
}"""
BAR = """\
import os, time
from btrw_helpers._engines.work import progress
with progress(10**6, "Waiting") as bar:
    while not os.path.exists("seen"):
        time.sleep(0.05)
        bar.update()
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    shutil.copytree(ROOT / "book", folder / "book")
    return folder


@pytest.fixture(scope="module")
def lab(browser, jupyterlab, folder):
    with jupyterlab(sys.executable, folder) as address:
        yield address


def test_run_all_gives_sliders_and_keeps_the_answers_hidden(lab, slide_in_lab):
    page = slide_in_lab(lab("book/01-model.ipynb"))
    folds = page.locator(".jupyter-widget-Accordion-child")
    assert folds.count() >= 2
    assert folds.locator("pre:visible, img:visible").count() == 0
    folds.last.get_by_text("Output of the solution").click()
    expect(folds.last.locator("pre")).to_contain_text(re.compile(r"\d"))
    for button in ("button:has-text('Redraw')", ".widget-play button"):
        explorer = page.locator(".btrw-live", has=page.locator(button)).last
        before = explorer.locator("img").get_attribute("src")
        explorer.locator(button).first.click()
        expect(explorer.locator("img")).not_to_have_attribute("src", before)


def test_a_progress_bar_shows_and_then_leaves_nothing(lab, folder, run_in_lab):
    notebook = nbformat.read(ROOT / "book/01-model.ipynb", 4)
    notebook.cells = [nbformat.v4.new_code_cell(BAR)]
    nbformat.write(notebook, folder / "bar.ipynb")
    page = run_in_lab(lab("bar.ipynb"), wait=False)
    outputs = page.locator(".jp-OutputArea")
    expect(outputs).to_contain_text("Waiting")
    (folder / "seen").touch()
    expect(page.locator(".jp-InputPrompt")).to_have_text("[1]:")
    expect(outputs).to_have_text("")
    assert page.locator("[data-mime-type$='jupyter.stderr']").count() == 0


@pytest.fixture(scope="module")
def window(lab, shared_pages):
    """One JupyterLab, in which the chapters are opened in turn."""
    with shared_pages() as opener:
        page = opener.new()
        page.goto(lab("book"))
        page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
        yield page


def test_prose_renders_and_solutions_are_folded(window, chapter):
    cells = nbformat.read(ROOT / f"{chapter}.ipynb", as_version=4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    page = window
    page.evaluate(OPEN_WITHOUT_A_KERNEL, f"{chapter}.ipynb")
    folds = page.locator(".jp-MarkdownCell details:not([open])")
    expect(folds).to_have_count(prose.count("<details"))
    expect(page.locator(".jp-MarkdownOutput .alert")).to_have_count(
        prose.count("<blockq")
    )
    # Dollar signs go as the maths is typeset. The rest would be raw markup.
    raw = re.compile(
        r"\$|:::|```|\{(ref|eq|cite|doc|prf)|</?(div|blockquote|details)|\]\("
    )
    expect(page.locator(".jp-MarkdownOutput", has_text=raw)).to_have_count(0)
    assert page.locator("mjx-merror").count() == 0
    assert page.locator(".cm-content:visible", has_text="# Solution to").count() == 0
