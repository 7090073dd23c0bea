"""What the browser keeps: by edition, across tabs, in a file, and if storage fails."""

import json
import shutil
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "btrw_site/static/btrw-memory.js"
# A file of format 1, as readers have it. Every later version must load this.
FORMAT_1 = """{
 "format": "btrw-progress",
 "version": 1,
 "marks": {"book/01-a#task-1-x": {"right": true, "missed": false, "at": 1798200000000}},
 "seen": {"book/01-a#problem-1": {"versions": ["a1", "b2"], "at": 1798200000001}},
 "edits": {"book/01-a#cell": {"code": "print('</script> γ')\\n", "at": 1798200000002}}
}"""
BLOCKED = """for (const name of ["localStorage", "sessionStorage"])
    Object.defineProperty(window, name, {get() { throw Error("Blocked") }})"""
FILL = """() => {
    for (let size = 1 << 22, count = 0; size; ) {
        try { localStorage.setItem(count++, "x".repeat(size)) } catch { size >>= 1 }
    }
}"""
REFUSAL = "text => { try { btrwMemory.addFile(text) } catch (e) { return e.message } }"


@pytest.fixture
def go(tmp_path, new_page):
    """Open a page of one of three editions. All are in one browser, on one host."""
    for edition in ("ours", "ours/next", "ours 2"):
        for folder in ("_static", "book"):
            (tmp_path / edition / folder).mkdir(parents=True)
        shutil.copy(SCRIPT, tmp_path / edition / "_static")
        for name in ("01-a", "02-b"):
            page = tmp_path / edition / f"book/{name}.html"
            page.write_text(f'<script src="../_static/{SCRIPT.name}"></script>')
    context = new_page().context

    def visit(name="01-a", edition="ours", first=""):
        page = context.new_page()
        page.add_init_script(first)
        page.goto((tmp_path / edition / f"book/{name}.html").as_uri())
        return page

    return visit


def call(page, name, *arguments):
    return page.evaluate(f"all => btrwMemory.{name}(...all)", arguments)


def test_a_right_answer_and_an_edit_stay_with_their_page(go):
    page = go()
    assert call(page, "mark", "task", True) and call(page, "saveEdit", "cell", "")
    call(page, "mark", "task", False)
    page.reload()
    assert call(page, "isRight", "task") and call(page, "markOf", "task")["missed"]
    assert call(page, "edit", "cell") == ""
    other = go("02-b")
    assert not call(other, "isRight", "task") and call(other, "edit", "cell") is None
    assert call(other, "isRight", "book/01-a#task")
    page.evaluate("btrwMemory.saveEdit('cell', undefined)")
    assert json.loads(call(page, "toFile"))["edits"] == {}


def test_two_tabs_keep_each_others_work_and_hear_of_it(go):
    first, second = go(), go()
    for page in (first, second):
        page.evaluate("addEventListener('btrw-memory', () => window.heard = true)")
    call(first, "mark", "one", True)
    second.wait_for_function("window.heard")
    call(second, "mark", "two", True)
    call(first, "saveEdit", "cell", "x = 1")
    go().wait_for_function(
        "['one', 'two'].every(btrwMemory.isRight) && btrwMemory.edit('cell')"
    )


@pytest.mark.parametrize("edition", ["ours/next", "ours 2"])
def test_editions_on_one_host_do_not_mix(go, edition):
    ours, theirs = go(), go(edition=edition)
    call(theirs, "mark", "task", True)
    ours.wait_for_function("localStorage.length === 1")
    assert not call(ours, "isRight", "task")
    assert json.loads(call(ours, "toFile"))["marks"] == {}
    call(ours, "clear")
    assert ours.evaluate("localStorage.length") == 1


@pytest.mark.parametrize("fault", ["blocked", "full"])
def test_storage_that_refuses_says_so_and_the_work_can_still_be_saved(go, fault):
    page = go(first=BLOCKED if fault == "blocked" else "")
    if fault == "full":
        page.evaluate(FILL)
    assert not call(page, "canKeep")
    assert call(page, "saveEdit", "cell", "x = 1") is False
    assert call(page, "mark", "task", True) is False
    assert call(page, "isRight", "task") and call(page, "edit", "cell") == "x = 1"
    assert "x = 1" in call(page, "toFile")
    call(page, "clear")
    assert not call(page, "isRight", "task")


def test_a_damaged_entry_costs_only_itself(go):
    page = go()
    damage = ["{", "null", "[]", '"x"', '{"right": 1, "missed": 0, "at": 1}']
    for name in ["sound", *range(len(damage))]:
        call(page, "mark", str(name), True)
    page.evaluate(
        """damage => Object.keys(localStorage).sort().slice(0, -1)
            .forEach((key, index) => localStorage.setItem(key, damage[index]))""",
        damage,
    )
    assert list(json.loads(call(page, "toFile"))["marks"]) == ["book/01-a#sound"]
    assert call(page, "mark", "0", True) and call(page, "isRight", "0")


def test_a_file_of_format_1_loads_whole_and_is_saved_the_same(go):
    page = go()
    assert call(page, "addFile", FORMAT_1)["kept"]
    assert call(page, "edit", "cell") == "print('</script> γ')\n"
    assert json.loads(call(page, "toFile")) == json.loads(FORMAT_1)


def test_loading_an_older_file_loses_nothing_newer(go):
    page = go(first="Date.now = () => 1798300000000")
    call(page, "saveEdit", "cell", "newer")
    call(page, "mark", "task-1-x", False)
    call(page, "saveSeen", "problem-1", ["c3", "a1"])
    call(page, "addFile", FORMAT_1)
    assert call(page, "edit", "cell") == "newer"
    assert call(page, "isRight", "task-1-x")
    assert call(page, "markOf", "task-1-x")["missed"]
    assert sorted(call(page, "seen", "problem-1")) == ["a1", "b2", "c3"]


def test_a_wrong_file_is_refused_whole(go):
    page = go()
    for text, words in [
        ("", "not a progress file"),
        ("null", "not a progress file"),
        ('{"cells": [], "nbformat": 4}', "not a progress file"),
        (FORMAT_1[:-9], "cut short"),
        (FORMAT_1.replace('"version": 1', '"version": 2'), "later version"),
        (FORMAT_1.replace('"version": 1,', ""), "damaged"),
        (FORMAT_1.replace('"code"', '"text"'), "damaged"),
        (FORMAT_1.replace('"edits"', '"other"'), "damaged"),
    ]:
        assert words in page.evaluate(REFUSAL, text)
    assert page.evaluate("localStorage.length") == 0
