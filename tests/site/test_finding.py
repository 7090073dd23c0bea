"""References, their previews, the generated lists, and the search."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from btrw_course.edition import Edition
from btrw_site.text.mentions import find

ROOT = Path(__file__).parents[2]
# What a student types, and how the address of the first hit must begin.
QUERIES = {
    "martingale": "03-martingales.html#p",
    "Levy's law": "04-asymptotics",
    "subdiffusive": "01-model",
    "random walk": "01-model",
    "markov chain": "01-model",
    "mean squared displacement": "01-model",
    "strong markov property": "02-journeys",
    "borel cantelli": "02-journeys",
    "gamblers ruin": "03-martingales",
    "optional stopping": "03-martingales",
    "first passage time": "03-martingales",
    "stable law": "04-asymptotics",
    "convergence in probability": "04-asymptotics",
    "forward equation": "05-kolmogorov",
    "generating functions": "06-generating",
    "Laplace transform": "06-generating",
    "reflection principle": "04-asymptotics",
    "random speed": "07-limit",
    "does he come home": "09-memory",
    "maximum likelihood": "10-tracks",
    "bootstrap": "10-tracks",
    "Result 4.1": "04-asymptotics",
    "lazy_pmf": "api",
    "martingle": "03-martingales",
    "Kolmogrov": "05-kolmogorov",
    "CLT": "01-model",
    "MSD": "01-model",
    "hitting time": "03-martingales",
    "stable distribution": "04-asymptotics",
    "eq. (4.3)": "04-asymptotics.html#equation-4-3",
    "(4.3)": "04-asymptotics.html#equation-4-3",
    "Fig 3.1": "03-martingales.html#figure-3-1",
    "theorem 3.4": "03-martingales.html#result-3-4",
    "LLN": "01-model",
    "Gaussian": "01-model",
    "record_test": "api.html#btrw_helpers.tracks.record_test",
    "tracks.record_test()": "api.html#btrw_helpers.tracks.record_test",
    "lazy pmf": "api.html#btrw_helpers.martingales.lazy_pmf",
    "solution 3.1": "03-martingales.html#exercise-3-1",
    "hint for exercise 3.2": "03-martingales.html#exercise-3-2",
    "solution to problem 3.1": "03-martingales.html#problem-3-1",
    "gamblers riun": "03-martingales",
    "genrating function": "06-generating",
    "ch 10": "10-tracks.html#chapter-10",
}
# For each query: the first hit's address, and the text of the first five.
SEARCH = """queries => queries.map(query => {
    const form = document.querySelector('article form');
    form.elements.q.value = query;
    form.requestSubmit();
    const hits = [...document.querySelectorAll('#search-results li')].slice(0, 5);
    const address = hits[0]?.querySelector('a').getAttribute('href') ?? '';
    return [address, hits.map(hit => hit.textContent).join(' ')];
})"""


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("By (4.3) and Result 11.2.", "equation-4-3 result-11-2"),
        ("Results 7.1, 7.3 and 9.2 hold", "result-7-1 result-7-3 result-9-2"),
        ("Figure 5.2, 0.5 up, and chapters 1 to 5.", "figure-5-2 chapter-1 chapter-5"),
        ("the paper's Fig. 1 and equation (12); p(1.5); a half (0.5)", ""),
    ],
)
def test_what_counts_as_a_mention(text, names):
    assert [name for *_, name in find(text)] == names.split()


@pytest.fixture(scope="module")
def search(site, shared_pages):
    with shared_pages() as opener:
        page = opener.visit(site, "search")
        yield lambda *queries: page.evaluate(SEARCH, list(queries))
        assert page.faults == []


@pytest.mark.parametrize("query", QUERIES)
def test_the_section_that_teaches_it_comes_first(search, query):
    [(address, text)] = search(query)
    assert address.startswith(f"book/{QUERIES[query]}") and "#" in address
    assert not re.search(r"\\[a-z]|[{}$]", text)


def test_another_name_for_a_thing_finds_what_the_books_own_does(search):
    found = search("Brownian motion", "Wiener process", "weiner proces")
    assert "Brownian motion" in found[0][1] and found == [found[0]] * 3


def slips(word):
    """The word with an inner letter dropped, doubled, or swapped with the next."""
    for i in range(1, len(word) - 1):
        before, letter, after = word[:i], word[i], word[i + 1 :]
        yield before + after
        yield before + letter * 2 + after
        yield before + after[0] + letter + after[1:]


@pytest.mark.slow
def test_a_slip_in_one_of_two_words_changes_nothing(search):
    # A slip that makes a word of the book, as "run" for "ruin", is taken at its word.
    words = {"run", "form", "chin", "stale", "sable"}
    pairs = ["gamblers ruin", "generating function", "markov chain", "stable law"]
    pairs += ["optional stopping", "forward equation", "maximum likelihood"]
    for pair in pairs:
        typed = [
            pair.replace(word, slip)
            for word in pair.split()
            for slip in slips(word)
            if slip not in words and len(slip) > 2
        ]
        (first, _), *others = search(pair, *typed)
        astray = [q for q, (hit, _) in zip(typed, others, strict=True) if hit != first]
        assert astray == []


def test_the_shortcut_and_the_button_lead_to_the_field_on_the_search_page(visit):
    page = visit("search")
    field = page.locator("article input[name=q]")
    page.keyboard.press("Control+k")
    expect(field).to_be_focused()
    field.blur()
    page.locator(".search-button__button:visible").first.click()
    expect(field).to_be_focused()
    assert page.faults == []


@pytest.mark.slow
def test_everything_with_a_number_is_found_by_it(search):
    pages = {}
    for path in ROOT.glob("book/*.ipynb"):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        text = "".join("".join(cell["source"]) for cell in cells)
        names = re.findall(
            r"(?:### |\*\*)(Exercise|Result|Definition) (\d+\.\d+)", text
        )
        names += [("equation", n) for n in re.findall(r"\\tag\{(.*?)\}", text)]
        number = int(path.name[:2])
        names += [("chapter", str(number)), ("figure", f"{number}.1")]
        for kind, n in names:
            if n.split(".")[0] == str(number):
                anchor = f"{kind.lower()}-{n.replace('.', '-')}"
                pages[f"{kind} {n}"] = f"book/{path.stem}.html#{anchor}"
    assert len(pages) > 150
    assert [address for address, _ in search(*pages)] == list(pages.values())


def test_the_index_holds_the_pages_of_the_edition_and_no_others(site, new_page):
    page = new_page()
    page.goto(f"{site}/search.html")
    indexed = page.evaluate("[...btrwSections, ...btrwNumbered].map(one => one.page)")
    listed = "btrwSections.find(one => one.id === 'chapter-by-chapter').texts"
    assert "Problem 3.1" not in str(page.evaluate(listed))
    assert set(indexed) == set(Edition(ROOT).pages) - {"book/results", "book/terms"}


@pytest.mark.slow
def test_a_hit_opens_at_its_match_from_a_folder_too(site, new_page):
    page = new_page()
    page.goto((ROOT / "_build/html/search.html").as_uri() + "?q=vibrating+string")
    page.locator("#search-results a").first.click()
    page.wait_for_url(re.compile("03-martingales"))
    page.settle()
    expect(page.locator("article p", has_text="vibrating string")).to_be_in_viewport()
    page.goto(f"{site}/search.html?q=<b>zzzz")
    expect(page.locator("#search-summary")).to_have_text("No section holds “<b>zzzz”.")


@pytest.mark.slow
@pytest.mark.chromium
def test_the_formula_sheet_is_whole_and_prints_on_a_few_pages(visit):
    page = visit("book/results")
    chapters = "".join(path.read_text("utf-8") for path in ROOT.glob("book/*.ipynb"))
    boxes = re.findall(r'<blockquote class=\\"(?:result|recap)', chapters)
    titles = page.locator("article .admonition-title")
    assert titles.count() == len(boxes)
    assert titles.filter(has_text="heuristic").count() <= 5
    chebyshev = page.locator("article .admonition", has_text="Result 3.6 (exact)")
    expect(chebyshev.locator(".admonition-title")).to_contain_text("Chebyshev")
    expect(chebyshev.locator(".btrw-equation mjx-container").first).to_be_visible()
    assert page.pdf(format="A4").count(b"/Type /Page\n") in range(1, 9)


@pytest.mark.slow
def test_each_link_to_a_result_shows_it(visit):
    page = visit("book/paper-notes")
    links = page.locator("article a.internal[href*='#result-']")
    link, card = links.first, page.locator("#btrw-preview")
    link.hover()
    expect(card).to_contain_text("Result 4.6 (exact")
    expect(card.locator("mjx-container").first).to_be_in_viewport()
    page.keyboard.press("Escape")
    expect(card).to_be_hidden()
    link.press("Tab")
    expect(card).to_contain_text("Result 4.7")
    # Tab to a link far below, which sets the page scrolling.
    links.last.evaluate("link => link.focus({preventScroll: true})")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    expect(card).to_contain_text(links.last.inner_text())
    expect(links.last).to_be_in_viewport()
    expect(card).to_be_in_viewport(ratio=0.99)
    link.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#result-4-7")).to_be_in_viewport()


@pytest.mark.slow
def test_the_index_leads_to_a_term(visit):
    page = visit("book/terms")
    page.locator(".btrw-terms p", has_text="gambler").locator("a").first.click()
    expect(page.locator("em:target")).to_contain_text("gambler")


@pytest.mark.slow
def test_the_api_lists_its_entries_and_links_to_their_source(visit):
    page = visit("book/api")
    entries = page.locator(".bd-toc-nav a:visible").all_inner_texts()
    assert {"Walker", "sample()", "audit()"} <= set(entries)
    page.locator("[id='btrw_helpers.simulation.sample'] .viewcode-link").click()
    expect(page.locator("#sample")).to_contain_text("def sample(")
