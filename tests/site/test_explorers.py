"""The explorers on the static site, where there is no kernel."""

import json

import pytest
from playwright.sync_api import expect

PAGE = "book/05-kolmogorov"


def playable(page):
    return page.locator(".btrw-explorer:has(.btrw-play)").first


@pytest.mark.slow
def test_play_runs_to_the_end_and_pauses(site, new_page):
    page = new_page()
    page.clock.install(time=0)
    page.goto(f"{site}/{PAGE}.html")
    page.settle()
    page.clock.pause_at(10**6)  # From here, time passes only when we say so.
    row = playable(page).locator(".btrw-control:has(.btrw-play)")
    slider, button = row.locator("input"), row.locator("button")
    slider.press("Home")
    button.dispatch_event("click")
    expect(slider).to_have_value("1")
    button.dispatch_event("click")
    expect(button).to_have_text("Play")
    page.clock.run_for(5000)
    assert slider.input_value() == "1"
    page.clock.resume()
    button.click()
    expect(slider).to_have_value(slider.get_attribute("max"))
    expect(button).to_have_text("Play")


@pytest.mark.chromium
def test_touch_moves_a_slider_and_shuts_the_contents(visit):
    page = visit(PAGE, width=375, has_touch=True, is_mobile=True)
    image, slider = playable(page).locator("img"), playable(page).locator("input").first
    slider.press("End")
    frames = json.loads(playable(page).get_attribute("data-frames"))
    slider.tap(position={"x": 4, "y": 20})
    expect(slider).to_have_value("0")
    expect(image).not_to_have_attribute("src", frames[-1])

    page.locator(".bd-header-article .secondary-toggle").tap()
    link = page.locator(".bd-toc-nav a[href='#exercises']")
    link.tap()
    expect(link).not_to_be_in_viewport()
    expect(page.locator("#exercises > h2")).to_be_in_viewport()


@pytest.mark.chromium
@pytest.mark.parametrize("where", ["book/index", "book/laboratory", PAGE])
def test_a_still_shows_with_scripts_off(site, new_page, where):
    page = new_page(java_script_enabled=False)
    page.goto(f"{site}/{where}.html")
    for image in page.locator("article figure img").all()[:3]:
        expect(image).to_be_visible()
        assert image.evaluate("image => image.naturalWidth") > 500
    assert (
        page.locator("article figure :is(input, select):enabled:visible").count() == 0
    )


@pytest.mark.slow
def test_a_setting_has_a_link_even_after_play(visit):
    page = visit(PAGE)
    explorer = playable(page)
    slider = explorer.locator(".btrw-control:has(.btrw-play) input")
    last = slider.get_attribute("max")
    slider.fill(str(int(last) - 2))
    explorer.locator(".btrw-play").click()
    expect(slider).to_have_value(last)
    page.evaluate(
        "() => { navigator.clipboard.writeText = t => { window.copied = t } }"
    )
    explorer.get_by_role("button", name="Copy link").click()
    expect(explorer.locator(".btrw-copied")).to_contain_text("Copied")
    link = page.evaluate("copied")
    assert link == explorer.locator(".btrw-self").evaluate("a => a.href")
    page.goto(link)
    page.settle()
    expect(slider).to_have_value(last)
    expect(explorer.locator("img")).to_be_in_viewport()


@pytest.mark.slow
def test_a_lost_frame_is_reported_and_an_explorer_fills_the_screen(visit):
    page = visit(PAGE)
    explorer = playable(page)
    page.route("**/_images/*", lambda route: route.abort())
    page.evaluate("onkeydown = ({key}) => heard.push(key); window.heard = []")
    explorer.locator("input").first.press("Home")
    explorer.locator("input").first.press("ArrowRight")
    expect(explorer.locator(".btrw-status")).to_contain_text("did not load")
    assert page.evaluate("heard") == []

    buttons = page.locator(".btrw-explorer").get_by_role("button", name="Full screen")
    assert buttons.count() == page.locator(".btrw-explorer").count()
    small = explorer.locator("img").bounding_box()["height"]
    explorer.get_by_role("button", name="Full screen").click()
    page.wait_for_function("document.fullscreenElement")
    page.wait_for_function(
        """small => {
            const {height} = document.fullscreenElement.querySelector('img')
                .getBoundingClientRect();
            return height > small && height > 0.7 * innerHeight;
        }""",
        arg=small,
    )
    expect(explorer.locator(".btrw-controls")).to_be_in_viewport(ratio=0.99)
    explorer.get_by_role("button", name="Full screen").click()
    page.wait_for_function("!document.fullscreenElement")
