"""Every page in the table of contents, as a reader's browser gets it.

Typesetting a page is slow, so each is loaded once for all of these tests, in one tab
that keeps its compiled scripts. So is laying it out again, so those at desktop width
come first.
"""

import json
import re
from collections import defaultdict
from functools import cache
from urllib.parse import urldefrag
from urllib.request import urlopen

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE = 320  # The narrowest.
OPEN_FOLDS = "document.querySelectorAll('article details').forEach(d => d.open = true)"
SET_THEME = "theme => { document.documentElement.dataset.theme = theme }"
LOADED = """() => ['navigation', 'resource']
    .flatMap(type => performance.getEntriesByType(type))
    .map(entry => entry.name)"""
# Axe is slow, and the book repeats itself. Elements of one kind get one verdict: those
# with the same ancestry, classes, attributes and sort of text. So axe is shown only the
# kinds that it has not met. The other blocks step out while it looks, and the other
# words lose their markup.
ONLY_NEW_KINDS = """met => {
    const kinds = new Set(met), absent = new Map();
    const gone = one => one && (absent.has(one) || gone(one.parentElement));
    const value = ({name, value}) =>
        /^(class|role|type|tabindex|aria-(?!label|valuetext))/.test(name) ? value
        : name === 'style' ? value.match(/(color|background|opacity)[^;]*/g) : !value;
    const kindOf = (element, above) => [
        above, element.tagName, ...[...element.attributes].map(a => a.name + value(a)),
        /\\S/.test(element.textContent),
        // Axe gives no verdict on the contrast of punctuation, or of a lone character.
        [...element.childNodes].some(text => /[a-z0-9]{2}/i.test(text.data ?? '')),
        element.matches('pre, div') && element.scrollWidth > element.clientWidth,
    ].join();
    const visit = (element, above) => {
        const before = kinds.size, kind = kindOf(element, above);
        kinds.add(kind);
        const inside = element.matches('section') ? 'section' : kind;
        if (!element.matches('mjx-container')) {
            for (const child of element.children) visit(child, inside);
        }
        const [block, words] = [
            ':is(section, details, div, ul, ol, tbody, dl) > :not(summary, dt, dd)',
            ':is(p, pre, dt, td, li) > *',
        ].map(selector => kinds.size === before && element.matches(selector));
        if (block || words) absent.set(element, words ? element.textContent : '');
    };
    visit(document.querySelector('article'), '');
    for (const side of document.querySelectorAll('.bd-sidebar > *, .bd-toc > *')) {
        absent.set(side, '');
    }
    const places = [...absent].filter(([one]) => !gone(one.parentElement))
        .map(([one, text]) => [one, new Text(text)]);
    for (const [block, place] of places) block.replaceWith(place);
    // This brings problems on to the screen. If they were noted as seen, the page's
    // scripts would redraw parts that are away.
    const {saveSeen} = btrwMemory;
    btrwMemory.saveSeen = () => true;
    window.restore = () => {
        for (const [block, place] of places) place.replaceWith(block);
        btrwMemory.saveSeen = saveSeen;
    };
    return JSON.stringify([...kinds].slice(met.length));
}"""
# The formulas that something cuts off, with no arrow to say that it scrolls.
CUT_OFF = """async () => {
    for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
    const isCut = formula => {
        const {left, right} = formula.getBoundingClientRect();
        for (let box = formula.parentElement; box; box = box.parentElement) {
            const {overflowX} = getComputedStyle(box);
            if (box.matches('.btrw-scrolls') && overflowX === 'auto') return false;
            const edges = box.getBoundingClientRect();
            const sticksOut = left < edges.left - 1 || right > edges.right + 1;
            if (sticksOut && (overflowX !== 'visible' || box === document.body)) {
                return true;
            }
        }
    };
    return [...document.querySelectorAll('article mjx-math')].filter(isCut)
        .map(formula => formula.nextSibling.textContent);
}"""
# Each explorer's frames, and what it shows as each control goes from end to end.
WORK_THE_CONTROLS = """async () => {
    const explorers = [];
    for (const explorer of document.querySelectorAll('.btrw-explorer')) {
        const image = explorer.querySelector('img');
        const frames = JSON.parse(explorer.dataset.frames);
        const rows = [...explorer.querySelectorAll('.btrw-control')].map(row => ({
            texts: JSON.parse(row.dataset.texts),
            input: row.querySelector('input, select'),
            shown: () => row.querySelector('.btrw-value, option:checked').textContent,
        }));
        const steps = [];
        const set = async (some, end, frame) => {
            for (const {input, texts} of some) {
                input.value = end && texts.length - 1;
                input.dispatchEvent(new Event('input', {bubbles: true}));
            }
            const deadline = Date.now() + 60000;
            while (image.getAttribute('src') !== frames.at(frame) || !image.complete) {
                if (Date.now() > deadline) throw Error(`${explorer.id}: no ${frame}`);
                await new Promise(go => setTimeout(go, 5));
            }
            steps.push({
                frame: frames.at(frame),
                read: some.every(row => row.shown() === row.texts.at(end)),
                width: image.naturalWidth,
                height: explorer.offsetHeight,
            });
        };
        await set(rows, 0, 0);
        await set(rows, -1, -1);
        // The last control runs fastest through the frames.
        let stride = 1;
        for (const row of rows.reverse()) {
            await set([row], 0, -(stride *= row.texts.length));
        }
        const enabled = rows.every(row => !row.input.disabled);
        explorers.push({frames, steps, enabled});
    }
    return explorers;
}"""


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
    tab.goto(f"{site}/{name}.html")
    tab.settle()
    tab.loaded = tab.evaluate(LOADED)
    tab.evaluate(OPEN_FOLDS)
    return tab


def on(page, width):
    page.set_viewport_size({"width": width, "height": 800})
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
    to_the_top = page.locator(
        "article a:is([href$='bibliography.html'], [href$='api.html'])"
    )
    named = re.compile(r"\(\d{4}\)|\w\.\w")
    assert to_the_top.filter(has_text=named).all_inner_texts() == []


def test_every_mention_is_a_link(page):
    unlinked = page.evaluate(
        """() => {
            const copy = document.querySelector('article').cloneNode(true);
            const titles = 'h1, h2, h3, .rubric, summary';
            const done = `a, pre, code, .math, .btrw-check form, ${titles}`;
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


@pytest.fixture(scope="session")
def kinds_passed():
    """For each layout, the kinds of element in which axe has found no fault."""
    return defaultdict(list)


def serious_findings(page, met, theme):
    new = json.loads(page.evaluate(ONLY_NEW_KINDS, met))
    page.evaluate(SET_THEME, theme)
    page.settle()
    # No rule in force needs the style sheets, which axe looks for in the wrong place.
    options = {"resultTypes": ["violations"], "preload": {"assets": ["media"]}}
    results = Axe().run(page, context="article.bd-article", options=options)
    page.evaluate("restore()")
    findings = [
        (finding["id"], node["html"][:150], node["failureSummary"])
        for finding in results.response["violations"]
        if finding["impact"] in ("serious", "critical")
        for node in finding["nodes"]
    ]
    met += [] if findings else new
    return findings


def test_accessibility_on_a_light_desktop(page, kinds_passed):
    on(page, 1280)
    assert serious_findings(page, kinds_passed["light"], "light") == []


def test_a_phone_has_no_sideways_scroll_and_cuts_off_no_formula(page):
    for width in (360, PHONE):
        on(page, width)
        assert page.evaluate(CUT_OFF) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_figures_have_captions_and_alt_text(page, name):
    figures = page.locator("article figure").evaluate_all(
        """figures => figures.map(figure => [
            figure.querySelector('img').alt,
            figure.querySelector('figcaption').textContent,
        ])"""
    )
    assert len(figures) >= 3 * name[5].isdigit()
    for alt, caption in figures:
        assert len(alt) > 20 and len(caption) > 30
    # What a visible cell draws has no caption, since its code is beside it.
    plain = page.locator("article img:not(figure *)")
    assert plain.count() == page.locator(".cell_output img:not(figure *)").count()
    for alt in plain.evaluate_all("images => images.map(image => image.alt)"):
        assert len(alt) > 20 and "_images" not in alt


def test_every_control_changes_its_picture(page, name):
    on(page, PHONE)
    explorers = page.evaluate(WORK_THE_CONTROLS)
    assert len(explorers) + page.locator(".btrw-piece").count() >= 2 * name[5].isdigit()
    for explorer in explorers:
        frames, steps = explorer["frames"], explorer["steps"]
        assert explorer["enabled"] and len(set(frames)) > 0.8 * len(frames)
        assert all(step["read"] and step["width"] > 500 for step in steps)
        assert len({step["height"] for step in steps}) == 1
        # Frames are named by their content, so a new address means a new picture.
        assert all(step["frame"] != frames[-1] for step in steps[2:])
    assert page.faults == []


def test_accessibility_on_a_dark_phone(page, kinds_passed):
    on(page, PHONE)
    assert serious_findings(page, kinds_passed["dark"], "dark") == []


@pytest.mark.slow
def test_a_wide_formula_is_set_smaller_and_a_wider_one_scrolls(visit):
    page = visit("book/notation", width=PHONE)
    page.evaluate(
        """async () => {
            const sums = [10, 30].map(terms => `\\\\(${'a + '.repeat(terms)}b\\\\)`);
            const lines = sums.map(sum => `<p><span class="math new">${sum}</span>`);
            document.querySelector('article h1').outerHTML = lines.join('');
            await MathJax.typesetPromise([...document.querySelectorAll('.new')]);
        }"""
    )
    wide, wider = page.locator(".new").all()
    assert page.evaluate(CUT_OFF) == []
    expect(wide).to_have_attribute("style", re.compile(r"scale: 0\.[89]"))
    expect(wide).not_to_contain_class("btrw-scrolls")
    end = wider.locator("mjx-mi").last
    expect(end).not_to_be_in_viewport()
    expect(wider).to_have_attribute("tabindex", "0")
    wider.hover()
    page.mouse.wheel(2000, 0)
    expect(end).to_be_in_viewport()
    # With room again, both are as they were.
    on(page, 1900)
    expect(wide).to_have_attribute("style", "")


@pytest.mark.chromium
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


@pytest.mark.slow
def test_focus_hover_and_the_search_field_show_what_they_should(visit):
    page = visit("book/notation", width=375)
    page.keyboard.press("Tab")
    for button in page.locator(".bd-header-article button:visible").all():
        button.focus()
        expect(button).to_have_css("outline-style", "solid")
        expect(button).to_have_css("outline-color", "rgb(166, 63, 0)")
    row = page.locator("article tbody tr").first
    row.hover()
    colour = row.evaluate("row => getComputedStyle(row).backgroundColor")
    red, _, blue = map(float, re.findall(r"[\d.]+", colour)[:3])
    assert red > blue  # the paper's own tint
    page.locator(".bd-header-article .search-button").click()
    form = page.locator(".search-button__wrapper form")
    glass, field = (form.locator(part).bounding_box() for part in ("i", "input"))
    assert glass["x"] + glass["width"] <= field["x"]
