"""A deck in a lecturer's hands: keys, a clicker, swipes, votes and her own window."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

SLIDES = Path(__file__).parents[2] / "_build/html/slides"
WALKER = ".btrw-sim[data-piece=walker]"
GREEN = "rgb(227, 244, 238)"
INK = """canvas => canvas.getContext("2d")
    .getImageData(0, 0, canvas.width, canvas.height).data
    .reduce((sum, value) => (31 * sum + value) | 0)"""


@pytest.fixture
def deck(site, new_page):
    """Open a deck from its folder, at the last step of the first slide with `part`."""
    opened = []

    def show(name, part, *, served=False, **options):
        page = new_page(**options)
        page.goto(f"{site + '/slides' if served else SLIDES.as_uri()}/{name}.html")
        page.wait_for_selector("body[data-ready]", state="attached")
        turn_to(page, part)
        opened.append(page)
        return page

    yield show
    assert [fault for page in opened for fault in page.faults] == []


def turn_to(page, part, step=99):
    page.evaluate(
        """([part, step]) => Reveal.slide(Reveal.getIndices(
            document.querySelector(part).closest("section")).h, 0, step)""",
        [part, step],
    )


def place(page):
    return page.evaluate("Reveal.getIndices().h")


def shown(window, part):
    return window.locator(f"section.present {part}")


def speakers_window(page):
    """The window, and the frame in it that shows the present slide."""
    before = page.evaluate("Reveal.getState()")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    window = opened.value
    window.on("pageerror", lambda error: page.faults.append(str(error)))
    expect(window.locator(".speaker-controls-notes")).to_contain_text("Minutes")
    frame = window.frame_locator("#current-slide iframe")
    expect(frame.locator("body[data-ready]")).to_be_attached()
    expect(shown(frame, "h2")).to_have_text(shown(page, "h2").text_content())
    assert page.evaluate("Reveal.getState()") == before
    return window, frame


def test_a_slider_keeps_the_arrows_and_no_other_key(deck):
    page = deck("03-martingales", ".btrw-explorer input")
    here, slider = place(page), shown(page, "input").first
    frames = json.loads(shown(page, "figure").get_attribute("data-frames"))
    slider.press("Home")
    slider.press("ArrowRight")
    expect(shown(page, "img")).to_have_attribute("src", frames[1])
    assert place(page) == here
    slider.press("Escape")
    expect(slider).not_to_be_focused()
    assert not page.evaluate("Reveal.isOverview()")
    slider.press("PageDown")
    assert place(page) == here + 1
    page.keyboard.press("PageUp")
    expect(slider).to_have_value("1")


@pytest.mark.parametrize(
    ("stem", "control"),
    [
        ("01-model", f"{WALKER} button"),
        pytest.param("01-model", f"{WALKER} input", marks=pytest.mark.slow),
        pytest.param("03-martingales", ".btrw-explorer input", marks=pytest.mark.slow),
        pytest.param("03-martingales", ".btrw-explorer select", marks=pytest.mark.slow),
        pytest.param("05-kolmogorov", ".btrw-play", marks=pytest.mark.slow),
    ],
)
def test_the_decks_keys_work_after_a_control_is_touched(deck, stem, control):
    page = deck(stem, control)
    here = place(page)

    def touch():
        turn_to(page, control)
        if control.endswith("select"):  # A click would leave its list open.
            shown(page, control).first.focus()
        else:
            shown(page, control).first.click()

    for blank in (".", "b"):
        touch()
        page.keyboard.press(blank)
        assert page.evaluate("Reveal.isPaused()")
        page.keyboard.press(blank)
    for key in ("Space", "PageDown"):
        touch()
        page.keyboard.press(key)
        assert place(page) == here + 1
    touch()
    with page.expect_popup():
        page.keyboard.press("s")


def test_space_presses_a_button_that_was_reached_by_tab(deck):
    page = deck("01-model", WALKER)
    here = place(page)
    shown(page, "input").press("Tab")
    page.keyboard.press("Space")
    expect(shown(page, ".btrw-sim-status")).to_contain_text("Time 17,")
    assert place(page) == here


@pytest.mark.chromium
def test_a_piece_leaves_the_full_screen_when_the_deck_moves(deck):
    page = deck("01-model", WALKER)
    page.keyboard.press("f")
    filling = "part => document.fullscreenElement?.matches(part)"
    for key in (".", "PageDown"):
        page.wait_for_function(filling, arg="html")
        shown(page, ".btrw-sim-screen").click()
        page.wait_for_function(filling, arg=WALKER)
        page.keyboard.press(key)
        page.wait_for_function(filling, arg="html")
        page.evaluate("Reveal.togglePause(false)")


@pytest.mark.chromium
@pytest.mark.slow
def test_a_swipe_turns_the_page_from_a_picture_but_not_from_a_slider(deck):
    page = deck("03-martingales", "figure", has_touch=True)
    finger = page.context.new_cdp_session(page)

    def swipe(part):
        """By how many slides a swipe to the left moves the deck."""
        turn_to(page, part)
        here, box = place(page), shown(page, part).first.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        moves = [("touchMove", [{"x": x - 20 * i, "y": y}]) for i in range(1, 6)]
        start, end = ("touchStart", [{"x": x, "y": y}]), ("touchEnd", [])
        page.evaluate("window.lifted = false; ontouchend = () => { lifted = true }")
        for kind, points in (start, *moves, end):
            finger.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points}
            )
        page.wait_for_function("lifted")
        return place(page) - here

    assert [swipe(part) for part in ("figure > img", ".btrw-explorer > img")] == [1, 1]
    assert swipe(".btrw-sim canvas") == 1
    assert swipe(".btrw-explorer input") == swipe(".btrw-sim-row") == 0


@pytest.mark.slow
def test_a_vote_keeps_its_answer_until_the_lecturer_steps_on_to_it(deck):
    page = deck("03-martingales", "h1")
    vote = page.locator("section:has(.btrw-vote)").first
    right, reason = vote.locator(".btrw-right"), vote.locator(".btrw-vote + p")

    def expect_no_answer():
        page.settle()
        looks = vote.locator("li").evaluate_all(
            """options => options.map(li => getComputedStyle(li, "::after").content
                + getComputedStyle(li).color + getComputedStyle(li).backgroundColor)"""
        )
        assert len(looks) == 4 and len(set(looks)) == 1
        expect(reason).to_be_hidden()

    turn_to(page, ".btrw-vote", -1)
    here = place(page)
    expect_no_answer()
    for onward, back in (("ArrowRight", "ArrowLeft"), ("PageDown", "PageUp")):
        page.keyboard.press("o")
        page.keyboard.press(onward)
        assert place(page) == here + 1
        expect_no_answer()
        page.keyboard.press(back)
        page.keyboard.press("Space")
        assert place(page) == here and not page.evaluate("Reveal.isOverview()")
        expect_no_answer()
    for key in ("Alt+ArrowRight", "ArrowLeft"):  # Jump over it, and step back.
        page.keyboard.press(key)
    assert place(page) == here
    expect_no_answer()
    for key in ("Space", "Space", "ArrowLeft"):  # Once it is given, the answer stays.
        page.keyboard.press(key)
    expect(right).to_have_css("background-color", GREEN)
    expect(reason).to_be_visible()


@pytest.mark.parametrize("served", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_speakers_slider_moves_the_projected_one(deck, served):
    page = deck("03-martingales", ".btrw-explorer input", served=served)
    frames = json.loads(shown(page, "figure").get_attribute("data-frames"))
    here = place(page)
    shown(page, "input").fill("2")
    _, speaker = speakers_window(page)
    expect(shown(speaker, "input")).to_have_value("2")
    shown(speaker, "input").press("ArrowRight")
    for window in (page, speaker):
        expect(shown(window, "img")).to_have_attribute("src", frames[3])
    assert place(page) == here


@pytest.mark.slow
def test_the_speaker_sees_and_drives_the_walker_that_the_class_sees(deck):
    page = deck("01-model", WALKER)
    window, speaker = speakers_window(page)
    status = shown(page, ".btrw-sim-status")
    for _ in range(2):  # The second time, the projected window has been reloaded.
        for button in ("Again", "Step", "Step", "Step"):
            shown(speaker, f"button:text-is('{button}')").click()
        expect(status).to_contain_text("Time 3,")
        expect(shown(speaker, ".btrw-sim-status")).to_have_text(status.text_content())
        assert shown(speaker, "canvas").evaluate(INK) == shown(page, "canvas").evaluate(
            INK
        )
        page.reload()
        expect(shown(speaker, ".btrw-sim-status")).to_contain_text("Time 16,")
    here = place(page)
    shown(speaker, "input").fill("-1")
    expect(status).to_contain_text("with the new γ")
    window.keyboard.press("Space")
    page.wait_for_function(f"Reveal.getIndices().h == {here + 1}")


@pytest.mark.slow
def test_the_speakers_menu_and_play_button_reach_the_class(deck):
    page = deck("05-kolmogorov", ".btrw-explorer:has(select):has(.btrw-play)")
    _, speaker = speakers_window(page)
    shown(speaker, "select").select_option(index=2)
    expect(shown(page, "select")).to_have_value("2")
    last = int(shown(page, "input").get_attribute("max"))
    shown(speaker, "input").fill(str(last - 2))
    shown(speaker, ".btrw-play").click()
    for window in (page, speaker):
        expect(shown(window, "input")).to_have_value(str(last))
