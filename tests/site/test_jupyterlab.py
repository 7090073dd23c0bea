"""The notebooks in a real JupyterLab, copied away from the checkout."""

import html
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
# WCAG's ratio of each element's text to the nearest ground behind it. Axe gives no
# verdict on JupyterLab's layered panels.
CONTRASTS = """elements => elements.map(element => {
    const read = (one, name) =>
        getComputedStyle(one)[name].match(/[\\d.]+/g).map(Number);
    let behind = element;
    while (read(behind, 'backgroundColor')[3] === 0) behind = behind.parentElement;
    const [ink, ground] = [read(element, 'color'), read(behind, 'backgroundColor')];
    const light = colour => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
        const alpha = colour[3] ?? 1;
        const value = (alpha * colour[i] + (1 - alpha) * ground[i]) / 255;
        return sum + weight * ((value + 0.055) / 1.055) ** 2.4;
    }, 0.05);
    return Math.max(light(ink) / light(ground), light(ground) / light(ink));
})"""
BAR = """\
import os, time
from btrw_helpers._engines.work import progress
with progress(10**6, "Waiting") as bar:
    while not os.path.exists("seen"):
        time.sleep(0.05)
        bar.update()
"""
# Five widgets: one of each kind, and then an explorer inside a solution.
WIDGETS = [
    "from btrw_helpers import lab\n"
    "from btrw_helpers.explorer import Slider, explorer, fold\n"
    "from btrw_helpers.figures.model import bundle",
    "explorer(bundle, gamma=Slider(0, 1, 1), caption='A caption.')",
    "lab.walker()",
    "fold()\nprint(42)",
    "fold()\nprint(42)\nexplorer(bundle, gamma=Slider(0, 1, 1))",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    shutil.copytree(ROOT / "book", folder / "book")
    return folder


@pytest.fixture(scope="module")
def lab(browser, jupyterlab, folder):
    with jupyterlab(sys.executable, folder) as address:
        yield address


@pytest.mark.slow
def test_run_all_gives_sliders_and_keeps_the_answers_hidden(lab, slide_in_lab):
    page = slide_in_lab(lab("book/01-model.ipynb"))
    # Colab cannot draw these two widgets once it has drawn a live piece.
    assert page.locator(".jupyter-widget-Accordion, .jupyter-widget-tab").count() == 0
    folds = page.locator(".btrw-solution")
    assert folds.count() >= 2
    assert folds.locator("pre:visible, img:visible").count() == 0
    folds.last.get_by_text("Output of the solution").click()
    expect(folds.last.locator("pre")).to_contain_text(re.compile(r"\d"))
    for button in ("button:has-text('Redraw')", ".widget-play button"):
        explorer = page.locator(".btrw-live", has=page.locator(button)).last
        before = explorer.locator("img").get_attribute("src")
        explorer.locator(button).first.click()
        expect(explorer.locator("img")).not_to_have_attribute("src", before)


@pytest.mark.slow
def test_a_live_piece_gets_the_readers_keys(lab, folder, run_in_lab):
    cells = [
        nbformat.v4.new_markdown_cell("# A heading that Left would fold"),
        nbformat.v4.new_code_cell("from btrw_helpers import lab; lab.laboratory()"),
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata=kernel)
    nbformat.write(notebook, folder / "piece.ipynb")
    page = run_in_lab(lab("piece.ipynb"))
    slider, rule = page.get_by_label("gamma"), page.get_by_label("rule p(y)")
    for _ in range(2):  # from another cell, and then from the piece's own
        slider.click()
        start = float(slider.input_value())
        for _ in range(3):
            page.keyboard.press("ArrowLeft")
        assert float(slider.input_value()) == pytest.approx(start - 0.15)
        expect(slider).to_be_focused()
    rule.clear()
    # To JupyterLab, most of these keys are commands.
    rule.press_sequentially("max(y < 12, 0)")
    rule.press("Enter")
    expect(page.locator(".btrw-sim-status")).to_contain_text("⟨y⟩ = 12.000")
    page.get_by_role("button", name="New seed").click()
    seed = page.get_by_label("seed").input_value()
    for key in ("ArrowLeft", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_label("seed")).not_to_have_value(seed)
    assert "rule=" not in page.url


@pytest.mark.slow
def test_a_saved_notebook_shows_its_pictures_and_says_to_run_it(
    lab, folder, run_in_lab
):
    notebook = nbformat.read(ROOT / "book/01-model.ipynb", 4)
    notebook.cells = [nbformat.v4.new_code_cell(source) for source in WIDGETS]
    nbformat.write(notebook, folder / "saved.ipynb")
    page = run_in_lab(lab("saved.ipynb"))
    live = page.locator(".btrw-live, .btrw-sim, .btrw-solution")
    advice = page.locator(".btrw-saved:visible")
    expect(live).to_have_count(5)
    expect(page.locator(".btrw-saved")).to_have_count(5)
    expect(advice).to_have_count(0)
    page.evaluate(
        """async () => {
            const { context, sessionContext } = jupyterapp.shell.currentWidget;
            await context.save();
            await sessionContext.shutdown();
        }"""
    )
    page.goto(lab("saved.ipynb"))
    expect(advice).to_have_count(5)
    expect(advice.first).to_contain_text("Run this cell to get the controls.")
    expect(advice.locator("img")).to_have_count(3)
    assert "model not found" not in page.locator(".jp-Notebook").inner_text()
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(live).to_have_count(5)
    expect(advice).to_have_count(0)


@pytest.mark.slow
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
    kinds = ".result, .check, .task, .recap"
    boxes = page.locator(f".jp-MarkdownOutput blockquote:is({kinds})")
    expect(boxes).to_have_count(prose.count("<blockq"))
    offered = re.findall(r'data-choices="([^"]*)"', prose)
    lists = page.locator(".jp-MarkdownOutput .check > ul:has(+ details)")
    assert [text.split() for text in lists.all_inner_texts()] == [
        html.unescape(choices).replace("|", " ").split() for choices in offered
    ]
    # Dollar signs go as the maths is typeset. The rest would be raw markup.
    raw = re.compile(
        r"\$|:::|```|\{(ref|eq|cite|doc|prf)|</?(div|blockquote|details)|\]\("
    )
    expect(page.locator(".jp-MarkdownOutput", has_text=raw)).to_have_count(0)
    assert page.locator("mjx-merror").count() == 0
    assert page.locator(".cm-content:visible", has_text="# Solution to").count() == 0


@pytest.mark.slow
def test_every_kind_of_box_can_be_read_in_both_themes(window):
    window.evaluate(OPEN_WITHOUT_A_KERNEL, "book/01-model.ipynb")
    expect(window.locator(".jp-MarkdownOutput blockquote th").first).to_be_attached()
    for theme in ("JupyterLab Dark", "JupyterLab Light"):
        change = (
            "theme => jupyterapp.commands.execute('apputils:change-theme', {theme})"
        )
        window.evaluate(change, theme)
        expect(window.locator("body")).to_have_attribute("data-jp-theme-name", theme)
        expect(window.locator("#jupyterlab-splash")).to_have_count(0)
        texts = window.locator(".jp-MarkdownOutput blockquote :is(p, li, th, td)")
        assert min(texts.evaluate_all(CONTRASTS)) > 4.5, theme
