"""A student revises from a lecturer's edition, which she reads from a folder.

The edition has the book's pages for revising, and two small chapters. One of them is
the lecturer's own.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from btrw_course.edition import KERNEL

ROOT = Path(__file__).parents[2]
CONTENTS = """\
format: jb-book
root: book/index
chapters:
  - file: book/before-you-start
  - file: book/01-model
  - file: book/09-mine
  - file: book/progress
  - file: book/results
"""
PROBLEMS = '''\
from btrw_course.problems import Part, problem


@problem(minutes=1)
def doubling(rng):
    """Doubling."""
    n = rng.randint(3, 99)
    steps = f"Add ${n}$ to itself. [1] That is {2 * n}. [1]"
    return [
        f"Start from {n}.",
        Part("Double it.", steps, 2 * n, [(n, "Twice that.")]),
        Part("Treble it.", f"{3 * n}. [1]", 3 * n),
        Part("Say why.", "Because. [1]"),
    ]
'''


def box(kind, title, text):
    return f'<blockquote class="{kind}">\n\n**{title}**\n\n{text}\n\n</blockquote>\n\n'


def check(question, data=""):
    fold = (
        f"<details{data}>\n<summary>Answer</summary>\n\nSee Result 1.1.\n\n</details>"
    )
    return box("check", "Quick check.", f"{question}\n\n{fold}")


ONE = (
    box("result", "Result 1.1 (exact). A claim.", "$$\na = b \\tag{1.1}\n$$")
    + check("Half of $1$?", ' data-answer="1/2"')
    + check("Why?")
    + box("recap", "Recap.", "- All of it, unlike chapter 2.")
)
MINE = (
    box("result", "Her theorem on $x$.", "By Result 9.1, and [this part](#a-part).")
    + "## A part\n\n"
    + box("result", "Result 9.1 (exact). Hers.", "It holds.")
    + box("task", "Your turn. A loop.", "Write it.")
)


def build(folder, one=ONE):
    (folder / "book/problems").mkdir(parents=True)
    shutil.copy(ROOT / "_config.yml", folder)
    for name in ("before-you-start", "progress", "results"):
        shutil.copy(ROOT / f"book/{name}.md", folder / "book")
    (folder / "_toc.yml").write_text(CONTENTS)
    (folder / "book/index.md").write_text("# A\n\n## How far to trust a result\n\nFar.")
    (folder / "book/problems/09-mine.py").write_text(PROBLEMS)
    for name, text in (
        ("01-model", f"# One\n\n{one}"),
        ("09-mine", f"# Mine\n\n{MINE}"),
    ):
        cells = [nbformat.v4.new_markdown_cell(text)]
        notebook = nbformat.v4.new_notebook(
            cells=cells, metadata={"kernelspec": KERNEL}
        )
        nbformat.write(notebook, folder / f"book/{name}.ipynb")
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "-W", folder]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return folder / "_build/html/book"


def article(book, name):
    return BeautifulSoup((book / f"{name}.html").read_bytes(), "html.parser").article


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return build(tmp_path_factory.mktemp("revising"))


@pytest.fixture
def phone(book, new_page):
    """A browser that has never seen the book. `go` opens a page of it."""
    page = new_page(width=360, reduced_motion="reduce")

    def go(name):
        page.goto((book / f"{name}.html").as_uri())
        page.settle()

    page.go = go
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    # From a folder a browser refuses to preload the theme's fonts, which is no fault.
    assert [fault for fault in page.faults if fault.startswith("script")] == []


def answer(place, value, part=0):
    field = place.get_by_role("textbox").nth(part)
    field.fill(str(value))
    field.press("Enter")


def start_of(problem):
    """The number in the version that is shown. To read it, she scrolls to it."""
    line = problem.get_by_text("Start from")
    line.scroll_into_view_if_needed()
    return int(re.search(r"\d+", line.inner_text())[0])


def wait_until_seen(page, count):
    seen = "Object.values(JSON.parse(btrwMemory.toFile()).seen)[0]?.versions.length"
    page.wait_for_function(f"{seen} === {count}")


@pytest.mark.slow
def test_the_sheet_has_each_statement_of_the_edition_and_leads_to_it(book):
    sheet = article(book, "results")
    assert [h2.text.rstrip("#") for h2 in sheet("h2")] == ["1. One", "9. Mine"]
    copies = sheet.select(".admonition")
    chapters = [article(book, name) for name in ("01-model", "09-mine")]
    originals = [b for c in chapters for b in c.select(".btrw-result, .btrw-recap")]
    assert [copy.text for copy in copies] == [one.text for one in originals]
    assert [link["href"] for copy in copies for link in copy("a")] == [
        "01-model.html#result-1-1",
        "#equation-1-1",
        f"01-model.html#{originals[1]['id']}",
        f"09-mine.html#{originals[2]['id']}",
        "09-mine.html#result-9-1",
        "09-mine.html#a-part",
        "09-mine.html#result-9-1",
    ]


@pytest.mark.slow
def test_a_check_keeps_its_name_when_another_comes_before_it(book, tmp_path):
    reworded = ONE.replace('"1/2"', '"1/2" data-hints="2: No."').replace("See", "By")
    later = build(tmp_path, check("New?", ' data-answer="1/2"') + reworded)
    old, new = (
        [one["id"] for one in article(site, "01-model").select(".btrw-check")]
        for site in (book, later)
    )
    assert new[1:] == old and len(set(new)) == 3


@pytest.mark.slow
def test_a_wrong_answer_in_the_entry_test_leads_to_its_refresher(phone):
    phone.go("before-you-start")
    questions = phone.locator("#the-entry-test .btrw-check").all()
    for question in questions:
        answer(question, 12345)
    links = phone.locator("[role=status] a")
    refreshers = phone.locator("#the-entry-test ~ section")
    assert links.evaluate_all("all => all.map(a => a.hash.slice(1))") == (
        refreshers.evaluate_all("all => all.map(section => section.id)")
    )
    links.nth(1).press("Enter")
    expect(phone.locator("#the-law-of-total-variance h2")).to_be_in_viewport()


def test_what_she_gets_right_stays_ticked_and_one_page_shows_it(phone):
    phone.go("01-model")
    answer(phone, "0.5")
    phone.get_by_text("Answer", exact=True).last.press("Enter")
    phone.get_by_role("button", name="I missed it").press("Enter")
    phone.go("09-mine")
    phone.evaluate("btrwMemory.mark('task-9-a-loop', true)")
    expect(phone.locator(".btrw-task .btrw-tick")).to_be_visible()
    phone.go("01-model")
    expect(phone.locator(".btrw-check:has(.btrw-tick)")).to_contain_text("Half of")
    phone.go("progress")
    _, one, mine = phone.locator(".btrw-standing").all()
    expect(one).to_contain_text("1 of 2 doneTo try again:Quick check: Why? not right")
    expect(mine).to_contain_text("1 of 2 doneNext: Problem 9.1")
    phone.locator(".btrw-overall a").press("Enter")
    expect(phone.locator("h3", has_text="Problem 9.1")).to_be_in_viewport()


def test_a_problem_offers_its_first_step_and_is_done_when_every_number_is(phone):
    phone.go("09-mine")
    problem = phone.locator(".btrw-problem")
    n, step = start_of(problem), problem.locator("form details")
    answer(problem, n)
    expect(problem).to_contain_text("Twice that.")
    answer(problem, 1, part=1)  # Its one step would be the whole solution.
    expect(step).to_have_count(0)
    answer(problem, 1)
    step.locator("summary").press("Enter")
    expect(step).to_have_text(re.compile(r"The first step\s*Add .* to itself\.\s*$"))
    expect(step.locator("mjx-container")).to_be_visible()
    answer(problem, 2 * n)
    expect(problem.locator(".btrw-tick")).to_have_count(0)
    answer(problem, 3 * n, part=1)
    expect(problem.locator("h3 .btrw-tick")).to_be_visible()


@pytest.mark.chromium
def test_a_printout_has_only_the_solutions_that_she_has_opened(phone):
    phone.go("09-mine")
    problem = phone.locator(".btrw-problem")
    answer(problem, 1)  # This offers the first step, which she leaves shut.
    problem.get_by_text("Worked solution").last.click()
    text = subprocess.check_output(["pdftotext", "-", "-"], input=phone.pdf()).decode()
    assert "Double it." in text and "Because." in text
    assert "to itself" not in text and text.count("Worked solution") == 1


def test_to_give_up_on_a_problem_is_a_miss_but_to_read_on_is_not(phone):
    for name, fold in (("01-model", "Answer"), ("09-mine", "Worked solution")):
        phone.go(name)
        phone.get_by_text(fold, exact=True).first.click()
    phone.go("progress")
    _, one, mine = phone.locator(".btrw-standing").all()
    expect(mine).to_contain_text("To try again:Problem 9.1")
    expect(one).not_to_contain_text("To try again")


@pytest.mark.slow
def test_no_version_comes_twice_until_she_has_seen_all_and_then_she_is_told(phone):
    phone.go("09-mine")
    problem, seen = phone.locator(".btrw-problem"), []
    another = problem.get_by_role("button", name="Another")
    for count in range(1, 9):
        seen.append(start_of(problem))
        wait_until_seen(phone, count)
        expect(problem).to_contain_text(f"Version {count} of 8")
        if count == 1:
            answer(problem, 2 * seen[0])
            phone.reload()
            phone.settle()
            expect(problem.locator("details[open]")).to_have_count(0)
            expect(problem.get_by_role("textbox").first).to_have_value("")
        elif count == 2:
            phone.go("progress")
            phone.go_back()
            assert start_of(problem) == seen[-1]
            another.press("Enter")
        else:
            another.press("Enter")
    assert len(set(seen)) == 8 and start_of(problem) == seen[0]
    expect(problem).to_contain_text("You have seen all 8 versions")


def test_a_review_begins_with_what_she_missed_and_ends_with_a_score(phone):
    phone.go("01-model")
    answer(phone, 7)
    phone.go("progress")
    review = phone.locator(".btrw-review")
    expect(review.get_by_label("1. One")).to_be_checked()
    review.get_by_label("9. Mine").press("Space")
    review.get_by_role("button", name="Start").press("Enter")

    expect(review.locator("h3")).to_have_text("Question 1 of 3")
    expect(review.locator("h3")).to_be_focused()
    expect(review.locator("mjx-container")).to_be_in_viewport()
    answer(review, "1/2")
    link = review.get_by_role("link", name="Result 1.1")
    assert link.get_attribute("href").endswith("01-model.html#result-1-1")
    review.get_by_role("button", name="Next").press("Enter")

    n = start_of(review)
    review.get_by_text("Worked solution").first.press("Enter")  # She looks.
    answer(review, 2 * n)
    answer(review, 3 * n, part=1)
    review.get_by_role("button", name="Next").press("Enter")
    review.get_by_role("button", name="Finish").press("Enter")

    expect(review.locator("h3")).to_have_text("You got 1 of 3 right at the first try")
    outcomes = ["right", "right, but not at the first try", "not finished"]
    expect(review.locator("small")).to_have_text(outcomes)
    cards = phone.locator(".btrw-standing")
    expect(cards.nth(1)).not_to_contain_text("To try again")
    expect(cards.nth(2)).to_contain_text("To try again:Problem 9.1")
    phone.go("09-mine")
    assert start_of(phone) != n


def test_she_saves_clears_and_loads_and_a_wrong_file_is_refused(phone, tmp_path):
    phone.go("01-model")
    answer(phone, "1/2")
    phone.evaluate("btrwMemory.saveEdit('cell', '<img src=x onerror=fail()>')")
    phone.go("progress")
    overall, keeping = map(phone.locator, (".btrw-overall", "#save-load-or-clear"))
    with phone.expect_download() as download:
        keeping.get_by_role("button", name="Save").press("Enter")
    saved = json.loads(download.value.path().read_bytes())

    for reply, done in (("dismiss", 1), ("accept", 0)):
        phone.once("dialog", lambda dialog, reply=reply: getattr(dialog, reply)())
        keeping.get_by_role("button", name="Clear").press("Enter")
        expect(overall).to_contain_text(f"done {done} of")

    saved["marks"]["book/02-journeys#check-0"] = {
        "right": True,
        "missed": False,
        "at": 1,
    }
    path = tmp_path / "progress.json"
    for content, words in (
        (b"%PDF\xff", "not a progress file"),
        # As Notepad would save it again.
        (json.dumps(saved).encode("utf-8-sig"), "1 answer and 1 edited cell. This ed"),
    ):
        path.write_bytes(content)
        with phone.expect_file_chooser() as chooser:
            keeping.get_by_role("button", name="Load").press("Enter")
        chooser.value.set_files(path)
        expect(keeping).to_contain_text(words)
    expect(overall).to_contain_text("done 1 of")


def test_with_storage_blocked_she_can_still_practise_and_is_told(phone):
    phone.add_init_script(
        """for (const name of ["localStorage", "sessionStorage"])
            Object.defineProperty(window, name, {get() { throw Error("Blocked") }})"""
    )
    phone.go("09-mine")
    phone.faults.clear()  # The theme's own script does not expect it.
    problem = phone.locator(".btrw-problem")
    first = start_of(problem)
    problem.get_by_role("button", name="Another").press("Enter")
    n = start_of(problem)
    answer(problem, 2 * n)
    answer(problem, 3 * n, part=1)
    assert n != first
    expect(problem.locator(".btrw-tick")).to_be_visible()
    expect(problem).to_contain_text("will not keep your progress")
    phone.go("progress")
    phone.faults.clear()
    expect(phone.locator(".btrw-overall")).to_contain_text("blocked or full")
