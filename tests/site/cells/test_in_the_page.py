"""Editing and running a cell: what a reader sees, and what she keeps."""

import json
import re
from pathlib import Path

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

ROOT = Path(__file__).parents[3]
CHAPTER = "book/01-model"


@pytest.fixture(scope="module")
def warm(site, shared_pages):
    """One page for many tests, since Python takes seconds to start."""
    with shared_pages() as pages:
        yield pages.visit(site, CHAPTER)


@pytest.fixture
def cells(warm, cells_of):
    warm.evaluate("btrwMemory.clear()")
    return cells_of(warm)


@pytest.mark.slow
def test_nothing_is_fetched_or_run_until_she_asks(site, new_page, cells_of):
    page, asked = new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{site}/{CHAPTER}.html")
    cell = cells_of(page)[0]
    page.evaluate("id => btrwMemory.saveEdit(id, 'print(1)')", cell.id)
    page.goto(f"{site}/{CHAPTER}.html?run=1&code=print(2)#cell-{cell.id}")
    page.settle()
    expect(cell.element.locator("pre").first).to_have_text("print(1)")
    assert [url for url in asked if "/cells/" in url] == []
    assert page.locator(".btrw-cell[data-state]").count() == len(page.workers) == 0


def test_the_first_run_shows_its_progress_and_she_keeps_her_place(warm, cells):
    cell = cells[0]
    cell.write("print(6 * 7)")
    cell.element.evaluate("""cell => {
        const status = cell.querySelector("[role=status]");
        const bar = cell.querySelector("progress");
        window.said = [];
        new MutationObserver(() => said.push(
            [status.textContent, cell.dataset.state, bar.hidden]
        )).observe(status, { childList: true });
    }""")
    cell.editor.press("Shift+Enter")
    assert cell.wait() == "done"
    assert cell.output.text_content() == "42\n"
    assert ["Loading Python: 1 MB so far…", "running", False] in warm.evaluate("said")
    expect(cell.editor).to_be_focused()
    assert warm.faults == []


def test_the_keyboard_indents_undoes_and_gets_out(warm, cells):
    cell = cells[0]
    cell.write("if 1:")
    warm.keyboard.press("Enter")
    warm.keyboard.type("print(1 / 4)")  # The theme's key for searching is "/".
    typed = "if 1:\n    print(1 / 4)"
    edit = f"btrwMemory.edit('{cell.id}')"
    warm.wait_for_function(f"code => {edit} === code", arg=typed)
    warm.keyboard.press("Shift+Tab")
    assert warm.evaluate(edit) == "if 1:\nprint(1 / 4)"
    warm.keyboard.press("Tab")
    assert warm.evaluate(edit) == typed
    colours = cell.editor.locator("span").evaluate_all(
        "spans => spans.map(span => getComputedStyle(span).color)"
    )
    assert len(set(colours)) >= 3

    warm.keyboard.press("Escape")
    warm.keyboard.press("Tab")
    expect(cell.button("Run")).to_be_focused()
    warm.keyboard.press("Enter")
    assert (cell.wait(), cell.output.text_content()) == ("done", "0.25\n")

    cell.button("Reset").press("Enter")
    assert warm.evaluate(edit) is None
    expect(cell.output).to_be_hidden()
    expect(cell.button("Run")).to_be_focused()
    cell.editor.press("Control+z")
    assert warm.evaluate(edit) == typed


def test_earlier_cells_run_first_as_she_has_edited_them(cells):
    first, second, *_ = cells
    first.write("def twice(n):\n    return 2 * n\nprint('unseen')")
    assert second.run("twice(int(np.sqrt(16)))") == ("done", "8\n")
    first.write("def twice(n):\n    return n / 0")
    assert second.run() == (
        "error",
        "Line 1:\n    twice(int(np.sqrt(16)))\n"
        "Line 2 of an earlier cell, in twice:\n    return n / 0\n"
        "ZeroDivisionError: division by zero",
    )
    link = second.status.get_by_role("link")
    expect(link).to_have_attribute("href", f"#cell-{first.id}")


def test_output_is_text(cells):
    markup = "<img src=x onerror=alert(1)><b>bold</b>"
    state, shown = cells[0].run(f"print('{markup}')\nraise ValueError('{markup}')")
    assert (state, shown.count(markup)) == ("error", 3)
    assert cells[0].output.locator("img, b").count() == 0


def test_numba_is_named_whether_the_book_or_the_reader_asks_for_it(warm, cells):
    note = warm.locator(".btrw-cell-note", has_text="needs numba").first
    assert note.get_by_role("link").get_attribute("href").endswith("/01-model.ipynb")
    assert cells[0].run("from btrw_helpers import simulation") == ("error", "")
    expect(cells[0].status).to_contain_text("needs numba")
    expect(cells[0].element.get_by_role("link", name="Download")).to_be_visible()


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.chromium
@pytest.mark.slow
def test_an_open_editor_with_an_error_is_accessible(warm, cells, theme):
    warm.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
    cells[0].run("def f():  # a comment\n    return 'text' + 1\nprint(True)\nf()")
    warm.settle()
    results = Axe().run(warm, context=f"#cell-{cells[0].id}")
    assert results.violations_count == 0, results.generate_report()


@pytest.mark.slow
def test_output_comes_at_once_and_stop_ends_an_endless_loop(cells):
    endless, waiting, *_ = cells
    endless.start("print('so far', end='')\nwhile True:\n    pass")
    expect(endless.output).to_have_text("so far")
    waiting.start("1 + 1")
    expect(waiting.status).to_contain_text("Waiting")
    endless.button("Stop").click()
    for cell in (endless, waiting):
        assert (cell.wait(), cell.status.inner_text()) == ("error", "Stopped.")
    assert waiting.run() == ("done", "2\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("while True:\n    print('again')", "too much output"),
        ("print('x' * 10**7)", "too much output"),
        ("while True:\n try: print(1)\n except BaseException: pass", "too much output"),
        ("a = []\nwhile True:\n    a.append(np.ones(10**6))", "600 MB of memory"),
        ("np.ones(2 * 10**8)", "600 MB of memory"),
    ],
)
def test_a_runaway_ends_in_a_plain_message(cells, code, message):
    state, printed = cells[0].run(code)
    assert state == "error"
    assert len(printed) <= 50_000
    expect(cells[0].status).to_contain_text(message)
    assert cells[0].run("1 + 1") == ("done", "2\n")


@pytest.mark.chromium
@pytest.mark.slow
def test_her_edits_survive_a_reload_and_go_into_the_download(visit, cells_of):
    page = visit(CHAPTER, width=360, has_touch=True, is_mobile=True)
    cell = cells_of(page)[0]
    cell.element.locator("pre").first.tap()
    expect(cell.editor).to_be_focused()
    mine = "print('mine', '</script>', 'é', '" + "wide " * 40 + "')"
    cell.write(mine)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.reload()
    expect(cell.element.locator("pre").first).to_have_text(mine)

    with page.expect_download() as saving:
        cell.element.get_by_role("link", name="Download").tap()
    saved = nbformat.reads(Path(saving.value.path()).read_text("utf-8"), 4)
    nbformat.validate(saved)
    book = nbformat.read(ROOT / f"{CHAPTER}.ipynb", 4)
    expected = {c.id: c.source for c in book.cells if c.cell_type == "code"}
    found = {c.id: c.source for c in saved.cells[1:] if c.cell_type == "code"}
    assert found == expected | {cell.id: mine}

    cell.button("Reset").tap()
    page.reload()
    assert cell.element.locator("pre").first.text_content().strip() == expected[cell.id]


@pytest.mark.chromium
@pytest.mark.slow
def test_she_comes_back_to_a_task_and_presses_reset_by_mistake(visit, cells_of):
    page = visit(CHAPTER, width=360, has_touch=True, is_mobile=True)
    task = cells_of(page, ".btrw-cell.tag_task")[0]
    expect(task.books_output).to_be_visible()
    page.evaluate("id => btrwMemory.saveEdit(id, 'mine = 1')", task.id)
    page.reload()
    expect(task.button("Reset")).to_be_visible()
    expect(task.books_output).to_be_hidden()  # It says "Not done yet".
    expect(task.button("Undo")).to_be_hidden()

    task.button("Reset").tap()
    expect(task.books_output).to_be_visible()
    task.button("Undo").tap()
    expect(task.button("Undo")).to_be_hidden()
    page.reload()
    expect(task.element.locator("pre").first).to_have_text("mine = 1")


@pytest.mark.slow
def test_an_edit_that_cannot_be_kept_says_so(site, new_page, cells_of):
    page = new_page()
    page.goto(f"{site}/{CHAPTER}.html")
    page.evaluate("() => { Storage.prototype.setItem = () => { throw Error() } }")
    cell = cells_of(page)[0]
    cell.write("print(1)")
    expect(cell.status).to_contain_text("will not keep your edit")


@pytest.mark.slow
def test_from_a_file_run_says_what_to_do(site, new_page, cells_of):
    page = new_page()
    page.goto((ROOT / f"_build/html/{CHAPTER}.html").as_uri())
    cell = cells_of(page)[0]
    assert cell.run() == ("error", "")
    expect(cell.status).to_contain_text("make serve")


def test_the_page_asks_only_its_own_site_for_python_and_the_editor(warm):
    script = warm.locator("script[src*='btrw-cells.js']")
    settings = json.loads(script.get_attribute("data-settings"))
    assert settings["pyodide"].startswith("../_static/")
    assert re.match(r"https://.*/pyodide/v[\d.]+/full/$", settings["distribution"])
