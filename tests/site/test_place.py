"""The reader loses nothing: through Back and Reload, past the menu, or on paper."""

import subprocess

import pytest
from playwright.sync_api import expect

PROOFS = "book/11-proofs"
# Where an element stands on the screen, once the page has stopped scrolling.
HEIGHT = """async element => {
    for (let still = 0, y = NaN; still < 5; y = scrollY) {
        await new Promise(requestAnimationFrame);
        still = scrollY === y ? still + 1 : 0;
    }
    return element.getBoundingClientRect().top;
}"""
SHOWS = """anchor => {
    const top = document.querySelector(':target')?.getBoundingClientRect().top;
    return location.hash === anchor && top > 0 && top < innerHeight;
}"""
IS_LOADED = """anchor =>
    location.hash === anchor && document.readyState === 'complete' && !window.stale"""
STATE = """[
    document.querySelector('article .btrw-fold').open,
    document.querySelector('.btrw-explorer input').value,
]"""
STANDS_AT = """([selector, top]) => {
    const element = [...document.querySelectorAll(selector)].at(-1);
    return Math.abs(element?.getBoundingClientRect().top - top) < 3;
}"""


@pytest.mark.slow
def test_back_and_reload_return_to_the_page_as_it_was_left(visit):
    page = visit(f"{PROOFS}.html#chapter-11")
    page.locator("article .btrw-fold > summary").first.click()
    control = page.locator(".btrw-explorer input").first
    setting = "1" if control.input_value() == "0" else "0"
    # Or the focus would start a smooth scroll, which outlasts the next instant one.
    control.evaluate("a => a.scrollIntoView({block: 'center', behavior: 'instant'})")
    control.fill(setting)

    def follow(selector):
        """Click the last such link. Return a check that the reader is back there."""
        # With no locators: after Back, Firefox's driver waits for a page that is there.
        link = page.evaluate_handle(
            f"[...document.querySelectorAll(`{selector}`)].at(-1)"
        )
        link.evaluate("a => a.scrollIntoView({block: 'center', behavior: 'instant'})")
        top = link.evaluate(HEIGHT)
        assert 300 < top < 600
        page.mouse.move(0, 0)  # or a preview may lie over the link
        page.wait_for_function("document.getElementById('btrw-preview').hidden")
        x, y, anchor = link.evaluate(
            "a => [a.getClientRects()[0].x, a.getClientRects()[0].y, a.hash]"
        )
        page.mouse.click(x + 5, y + 8)
        page.wait_for_function(SHOWS, arg=anchor)

        def is_back():
            page.wait_for_function(IS_LOADED, arg="#chapter-11")
            page.settle()
            page.wait_for_function(STANDS_AT, arg=[selector, top])
            assert page.evaluate(STATE) == [True, setting]

        return is_back

    text = "article section p a.internal:not(details *, .btrw-self)"
    for selector in (f"{text}[href='#result-11-1']", f"{text}[href*='.html#result']"):
        is_back = follow(selector)
        page.evaluate("history.back()")
        is_back()
    page.evaluate("window.stale = true; setTimeout(() => location.reload())")
    is_back()


@pytest.mark.slow
def test_back_returns_the_keyboard_to_the_link_that_it_followed(visit):
    page = visit("book/before-you-start.html#numpy", reduced_motion="reduce")
    page.locator("#the-entry-test summary").last.click()
    same, other = "#numpy", "#eigenvectors"
    page.locator("#the-entry-test summary").nth(3).click()
    # The first link is to the anchor that is in the address already.
    for address in (same, other, "06-generating-functions.html"):
        selector = f"article p a[href='{address}']"
        link = page.evaluate_handle(f"document.querySelector(`{selector}`)")
        link.evaluate("a => { a.scrollIntoView({block: 'center'}); a.focus() }")
        top = link.evaluate(HEIGHT)
        page.keyboard.press("Enter")
        if address in (same, other):
            page.wait_for_function(SHOWS, arg=address)
        else:
            page.wait_for_url(f"**/{address}", wait_until="commit")
        page.evaluate("history.back()")
        page.wait_for_function(IS_LOADED, arg=same)
        page.wait_for_function(STANDS_AT, arg=[selector, top])
        page.wait_for_function(f"document.activeElement.matches(`{selector}`)")
        assert page.evaluate("document.getElementById('btrw-preview').hidden")


def test_nothing_floats_over_the_text_when_she_scrolls_up(visit):
    page = visit("book/notation", width=360, reduced_motion="reduce")
    for top in (900, 700):
        page.evaluate("top => scrollTo({top, behavior: 'instant'})", top)
        page.locator("h1").last.evaluate(HEIGHT)
    button = page.locator("#pst-back-to-top")
    expect(button).to_have_attribute("style", "display: block;")  # The theme has tried.
    for media in ("screen", "print"):
        page.emulate_media(media=media)
        expect(button).to_be_hidden()


@pytest.mark.slow
def test_the_menus_of_a_phone_leave_the_page_where_it_is(visit):
    page = visit("book/notation", width=375)
    heading = page.locator("#words")
    heading.evaluate("place => place.scrollIntoView({behavior: 'instant'})")
    top = heading.evaluate(HEIGHT)
    for side, x in (("primary", 345), ("secondary", 5)):
        button = page.locator(f".bd-header-article .{side}-toggle")
        box, panel = button.bounding_box(), page.locator(f".bd-sidebar-{side}")
        for close in (
            lambda x=x: page.mouse.click(x, 400),
            lambda: page.keyboard.press("Escape"),
        ):
            page.mouse.click(box["x"] + 10, box["y"] + 10)
            expect(panel.locator("a:focus")).to_be_in_viewport()
            close()
            expect(panel).not_to_be_in_viewport()
            assert heading.evaluate(HEIGHT) == pytest.approx(top, abs=1)


@pytest.mark.slow
@pytest.mark.chromium
def test_a_printout_from_dark_mode_is_whole_and_dark_on_white(visit):
    page = visit(PROOFS, color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    titles = page.locator("article .btrw-fold > summary:visible").all_inner_texts()
    steps = set(titles) - {"Answer", "Solution", "Worked solution"}
    page.evaluate(
        """() => addEventListener('beforeprint', () => {
            const colour = one => getComputedStyle(document.querySelector(one)).color;
            window.inks = ['article p', 'article pre .k', 'article pre .n'].map(colour);
        })"""
    )
    page.emulate_media(media="print")
    printed = subprocess.check_output(["pdftotext", "-", "-"], input=page.pdf())
    text = " ".join(printed.decode().split())
    assert text.startswith("11. ") and text.count(page.title()[4:20]) == 1
    assert steps and all(step in text for step in steps)
    hidden = ("Solution", "Worked solution", "Copy link", "Show code")
    assert not any(word in text for word in hidden)
    for ink in page.evaluate("inks"):
        assert sum(map(int, ink[4:-1].split(","))) < 400
    assert page.locator("article :is(summary, button, input):visible").count() == 0
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
