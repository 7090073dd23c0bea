"""Every page in the table of contents, as a reader's browser gets it.

Typesetting a page is slow, so each is loaded once for all of these tests, in one tab
that keeps its compiled scripts. So is laying it out again, so those at desktop width
come first.
"""

import inspect
import json
import re
from functools import cache
from urllib.parse import urldefrag
from urllib.request import urlopen

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

OPEN_FOLDS = "document.querySelectorAll('article details').forEach(d => d.open = true)"
LOADED = """() => ['navigation', 'resource']
    .flatMap(type => performance.getEntriesByType(type))
    .map(entry => entry.name)"""
# Formulas hold most of a page's elements, and axe has no rule for any of them. So a
# blank of the same size stands in for what is drawn, and its text for what is spoken.
PLAIN_FORMULAS = """() => {
    const all = selector => [...document.querySelectorAll(selector)];
    const drawn = all('mjx-math[aria-hidden=true]').map(formula => {
        const {width, height} = formula.getBoundingClientRect();
        const blank = document.createElement('span');
        blank.style = `display: inline-block; width: ${width}px; height: ${height}px`;
        return [formula, blank];
    });
    const spoken = all('mjx-assistive-mml > math').map(formula => {
        const copy = formula.cloneNode();
        copy.textContent = formula.textContent;
        return [formula, copy];
    });
    const pairs = [...drawn, ...spoken];
    pairs.forEach(([formula, plain]) => formula.replaceWith(plain));
    return () => pairs.forEach(([formula, plain]) => plain.replaceWith(formula));
}"""
# Tokens of one kind in one block of code share their colours, and axe works those out
# afresh for each. So one stands for them all, and the rest become plain text. It is a
# word if there is one, as axe gives no verdict on punctuation or a lone character.
ONE_TOKEN_OF_EACH_KIND = """() => {
    const isWord = ({textContent: text}) => text.trim()[1] && /[a-z0-9]/i.test(text);
    const blocks = [...document.querySelectorAll('article pre')];
    const copies = blocks.map(block => {
        const copy = block.cloneNode(true), seen = new Set();
        const tokens = [...copy.querySelectorAll(':scope > span:not(:has(*))')];
        for (const token of new Set([...tokens.filter(isWord), ...tokens])) {
            const kind = token.cloneNode().outerHTML;
            if (seen.has(kind)) token.replaceWith(token.textContent);
            seen.add(kind);
        }
        copy.normalize();
        block.replaceWith(copy);
        return copy;
    });
    return () => copies.forEach((copy, i) => copy.replaceWith(blocks[i]));
}"""
# Frames are named by their content, so a new address means a new picture.
PICTURE_IS = "([image, url]) => image.getAttribute('src') === url && image.complete"


@pytest.fixture(scope="module")
def tab(shared_pages):
    """Reduced motion holds the simulations still."""
    with shared_pages() as opener:
        yield opener.new(reduced_motion="reduce")


@pytest.fixture(scope="module")
def page(site, tab, name):
    """The page with every fold open."""
    tab.goto("about:blank")
    tab.faults.clear()
    tab.set_viewport_size({"width": 1280, "height": 800})
    tab.emulate_media(color_scheme="light")
    tab.goto(f"{site}/{name}.html")
    tab.settle()
    tab.loaded = tab.evaluate(LOADED)
    tab.evaluate(OPEN_FOLDS)
    return tab


def on(page, width, scheme="light"):
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme, media="screen")
    expect(page.locator("html")).to_have_attribute("data-theme", scheme)
    page.settle()


@cache
def fetch(address):
    with urlopen(address) as response:
        return response.read()


def test_page_is_light_and_loads_cleanly(page):
    page.settle()
    assert page.faults == []
    assert 1e5 < sum(len(fetch(address)) for address in page.loaded) < 4e6
    about = page.evaluate("document.querySelector('meta[name=description]').content")
    assert len(about) > 20 and not re.search(r"[\\$]", about)


def test_maths_and_markup_are_rendered(page):
    # MathJax paints an unknown command red rather than reporting it.
    broken = page.locator("mjx-merror, mjx-mtext[style*='red']")
    assert broken.all_inner_texts() == []
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    prose = page.evaluate(
        """() => {
            const copy = document.querySelector('article').cloneNode(true);
            const literal = 'pre, code, .math, dt, .field-list strong';
            copy.querySelectorAll(literal).forEach(n => n.remove());
            return copy.textContent;
        }"""
    )
    assert re.findall(r".{0,30}(?:\$|\*\*|```|:::|\\[a-z]+|\]\().{0,30}", prose) == []


def test_links_within_the_site_lead_somewhere(page, site):
    links = page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")
    inside = {link for link in links if "//127.0.0.1" in link}
    assert len(inside) > 10
    for link in inside:
        address, anchor = urldefrag(link)
        assert address.startswith(site), link
        # The laboratory's fragment is an experiment, not a place.
        found = f'id="{anchor}"'.encode() in fetch(address)
        assert found or not anchor or "=" in anchor, link


def test_every_mention_is_a_link(page):
    unlinked = page.evaluate(
        """() => {
            const copy = document.querySelector('article').cloneNode(true);
            const done = 'a, pre, code, .math, h1, h2, h3, .rubric, .btrw-check form';
            copy.querySelectorAll(done).forEach(n => n.replaceWith('…'));
            return copy.textContent;
        }"""
    )
    mention = r"(?:Result|Definition|Exercise|Figure|[Cc]hapter)s?\s\d.{0,20}"
    assert re.findall(rf"{mention}|\([1-9]\d?\.\d+\)", unlinked) == []


def test_a_desktop_shows_code_and_equations_whole(page):
    on(page, 1280)
    scrolling = page.locator("article :is(pre, div.math)").evaluate_all(
        """boxes => boxes.filter(box => box.scrollWidth > box.clientWidth + 1)
            .map(box => box.textContent)"""
    )
    assert scrolling == []
    assert page.locator("article mjx-container[tabindex='0']").count() == 0
    spoken = page.locator("article mjx-container mjx-assistive-mml").count()
    assert spoken == page.locator("article mjx-container").count()


def test_the_contents_box_follows_the_reader(page):
    on(page, 1280)
    wrong = page.evaluate(
        """async () => {
            const wrong = [];
            for (const link of document.querySelectorAll('.bd-toc-nav a')) {
                const place = document.getElementById(link.hash.slice(1));
                place.scrollIntoView({behavior: 'instant'});
                dispatchEvent(new Event('scroll'));
                const lit = [...document.querySelectorAll('.bd-toc-nav a.active')];
                // The foot of the page, or a heading just below, may claim the light.
                const next = lit[0] && document.getElementById(lit[0].hash.slice(1));
                const below = next?.getBoundingClientRect().top
                    - place.getBoundingClientRect().top;
                const atEnd = scrollY + innerHeight > document.body.scrollHeight - 3;
                if (lit.length !== 1 || below < 0 || (below > 100 && !atEnd)) {
                    wrong.push(link.hash);
                }
            }
            return wrong;
        }"""
    )
    assert wrong == []


def serious_findings(page, savings=(PLAIN_FORMULAS, ONE_TOKEN_OF_EACH_KIND)):
    # No rule in force needs the style sheets, which axe looks for in the wrong place.
    options = {"resultTypes": ["violations"], "preload": {"assets": ["media"]}}
    undoings = [page.evaluate_handle(saving) for saving in savings]
    results = Axe().run(page, context="article.bd-article", options=options)
    for undo in undoings:
        undo.evaluate("undo => undo()")
    return [
        (finding["id"], node["html"][:150], node["failureSummary"])
        for finding in results.response["violations"]
        if finding["impact"] in ("serious", "critical")
        for node in finding["nodes"]
    ]


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (375, "dark")])
def test_accessibility(page, width, scheme):
    on(page, width, scheme)
    assert serious_findings(page) == []


def test_no_sideways_scroll_on_a_phone(page):
    on(page, 375, "dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    too_wide = page.locator("article div.math").evaluate_all(
        """boxes => boxes.filter(box => box.scrollWidth > box.clientWidth + 1
            || box.getBoundingClientRect().right > 375)
            .map(box => box.querySelector('mjx-assistive-mml').textContent)"""
    )
    assert too_wide == []


def test_figures_have_captions_and_alt_text(page, name):
    figures = page.locator("article figure").evaluate_all(
        """figures => figures.map(figure => [
            figure.querySelector('img').alt,
            figure.querySelector('figcaption').textContent,
        ])"""
    )
    assert len(figures) == page.locator("article img").count() >= 3 * name[5].isdigit()
    for alt, caption in figures:
        assert len(alt) > 20 and len(caption) > 30


def test_every_control_changes_its_picture(page, name):
    on(page, 375, "dark")
    explorers = page.locator(".btrw-explorer").all()
    assert len(explorers) + page.locator(".btrw-piece").count() >= 2 * name[5].isdigit()
    for explorer in explorers:
        image, height = explorer.locator("img").element_handle(), None
        frames = json.loads(explorer.get_attribute("data-frames"))
        assert len(set(frames)) > 0.8 * len(frames)
        rows = explorer.locator(".btrw-control").all()
        for key, end in [("Home", 0), ("End", -1)]:
            for row in rows:
                row.locator("input, select").press(key)
                texts = json.loads(row.get_attribute("data-texts"))
                expect(row).to_contain_text(texts[end])
            page.wait_for_function(PICTURE_IS, arg=[image, frames[end]])
            assert image.evaluate("image => image.naturalWidth") > 500
            height = height or explorer.bounding_box()["height"]
            assert abs(explorer.bounding_box()["height"] - height) < 1
        # The last control runs fastest through the frames, and each one has an effect.
        stride = 1
        for row in reversed(rows):
            row.locator("input, select").press("Home")
            stride *= len(json.loads(row.get_attribute("data-texts")))
            page.wait_for_function(PICTURE_IS, arg=[image, frames[-stride]])
            assert frames[-stride] != frames[-1]
    assert page.faults == []


def test_menu_opens_on_a_phone(visit):
    page = visit("book/index", width=375, has_touch=True)
    link = page.locator(".bd-sidebar-primary a[href='02-journeys.html']")
    expect(link).not_to_be_in_viewport()
    page.locator(".bd-header-article .primary-toggle").tap()
    link.tap()
    expect(page).to_have_url(re.compile("02-journeys"))


def test_the_root_leads_to_the_front_page(site, new_page):
    page = new_page()
    page.goto(f"{site}/")
    expect(page).to_have_url(f"{site}/book/index.html")
    expect(page.locator("article figure").first).to_be_in_viewport()


def test_axe_finds_every_faint_kind_of_token_from_one_of_each(new_page):
    code = highlight(inspect.getsource(on), PythonLexer(), HtmlFormatter())
    page = new_page()
    page.set_content(f"<article class=bd-article>{code}</article>")
    assert serious_findings(page) == []
    page.add_style_tag(content="pre span { color: #e8e8e8 }")

    def kinds(findings):
        return {(rule, html.partition(">")[0]) for rule, html, _ in findings}

    few, every = serious_findings(page), serious_findings(page, savings=())
    assert 3 < len(few) < len(every)
    assert kinds(few) == kinds(every)


def test_a_request_to_another_host_is_a_fault(site, new_page):
    page = new_page()
    # Our own server, by a name that stands for any other host's.
    elsewhere = f"{site.replace('127.0.0.1', 'localhost')}/_static/favicon.png"
    with page.expect_event("requestfailed"):
        page.set_content(f'<img src="{elsewhere}">')
    assert f"failed: {elsewhere}" in page.faults
