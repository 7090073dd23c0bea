"""The four pieces, and what they share with the laboratory."""

import re

import pytest
from playwright.sync_api import expect

from btrw_helpers import Walker, lab, limits, transforms

# What is painted, and written, after the browser has had five frames to draw in.
LATER = """async () => {
    for (let i = 0; i < 5; i++) await new Promise(requestAnimationFrame);
    const canvas = document.querySelector("canvas");
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    const pixels = new Int32Array(data.buffer);
    const checksum = pixels.reduce((sum, pixel) => (31 * sum + pixel) | 0);
    return [document.querySelector("main").innerText, checksum];
}"""
ENDLESS = "rule=0&walkers=100000&t=100000"
# The laboratory stands for every piece in `make test`.
PIECES = [
    pytest.param(piece, marks=[] if piece == "laboratory" else pytest.mark.slow)
    for piece in lab.__all__
]


def status(page):
    return page.locator(".btrw-sim-status")


def numbers(page):
    text = status(page).inner_text().replace("−", "-").replace("\u202f", "")
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?", text)]


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


@pytest.mark.chromium
def test_the_crowd_keeps_its_tosses_while_gamma_moves(open_piece):
    page = open_piece("crowd", reduced_motion="reduce", width=375)
    expect(status(page)).to_contain_text("After 200 steps these bold")
    _, bold, fair = numbers(page)
    page.get_by_label("γ").fill("0")
    expect(status(page)).to_contain_text("neutral")
    assert numbers(page) == [200, fair, fair]
    page.get_by_label("γ").tap(position={"x": 2, "y": 20})
    expect(status(page)).to_contain_text("timorous")
    for gamma, mean in ((0.5, bold), (0, fair), (-1, numbers(page)[1])):
        exact = transforms.moments(Walker(gamma), 200)
        error = ((exact.x2[0] - exact.abs_x[0] ** 2) / 200) ** 0.5
        assert abs(mean - exact.abs_x[0]) < 4 * error
    before = page.evaluate(LATER)
    button(page, "Again").tap()
    assert page.evaluate(LATER) != before


@pytest.mark.chromium
def test_no_walker_of_the_crowd_leaves_the_picture(open_piece):
    page = open_piece("crowd", reduced_motion="reduce")
    heights = """async () => {
        const canvas = document.querySelector("canvas"), heights = [];
        canvas.getContext("2d").arc = (x, y) => heights.push(y / canvas.clientHeight);
        const slider = document.querySelector("input");
        slider.value = 1;
        slider.dispatchEvent(new Event("input"));
        while (!heights.length) await new Promise(requestAnimationFrame);
        return heights;
    }"""
    dots = page.evaluate(heights)
    assert len(dots) > 200 and 0 < min(dots) < 0.1 and 0.7 < max(dots) < 0.9


def test_the_walker_steps_and_shows_the_right_coin(open_piece):
    page = open_piece("walker", reduced_motion="reduce")
    button(page, "Again").click()
    expect(status(page)).to_contain_text("Time 0,")
    last, record, coins = 0, 0, set()
    for t in range(1, 16):
        button(page, "Step").press("Enter")
        expect(status(page)).to_contain_text(f"Time {t},")
        _, x, y, *p = numbers(page)
        record = max(record, abs(x))
        assert (abs(x - last), y) == (1, record)
        assert p == ([round(Walker(0.5).p(y), 2)] if abs(x) == y else [])
        last = x
        coins.add(bool(p))
    assert coins == {True, False}
    page.get_by_label("γ").fill("-1")
    expect(status(page)).to_contain_text("the same tosses")
    button(page, "Step").click()
    expect(status(page)).not_to_contain_text("the same tosses")


def test_journeys_pile_up_and_start_afresh(open_piece):
    page = open_piece("journeys")
    button(page, "+10").click()
    expect(status(page)).to_contain_text("After 20 journeys")
    count, mean, truth, longest, share = numbers(page)
    assert truth == 1999 and abs(100 * longest / (count * mean) - share) < 2
    page.get_by_label("y", exact=True).select_option("10")
    expect(status(page)).to_contain_text(re.compile("After 10 .* true mean is 19\\."))


def test_the_scaled_record_is_measured_beside_its_limit(open_piece):
    page = open_piece("limit")
    for gamma, nu in ((0.25, 2 / 3), (0, 1 / 2)):
        page.get_by_label("γ").select_option(f"{gamma}")
        page.get_by_label("t", exact=True).fill("20")
        limit = f"{limits.record_law(gamma).mean():.3f}"
        expect(status(page)).to_contain_text(re.compile(f"t = 1000 .*{limit}"))
        t, _, mean, error, _ = numbers(page)
        assert abs(mean - transforms.moments(Walker(gamma), t).y[0] / t**nu) < 4 * error
    ahead = """async () => {
        const slider = document.querySelector("input");
        slider.value = slider.max;
        slider.dispatchEvent(new Event("input"));
        document.querySelector("select").dispatchEvent(new Event("change"));
        await new Promise(requestAnimationFrame);
        return document.querySelector(".btrw-sim-status").textContent;
    }"""
    assert page.evaluate(ahead).startswith("Still walking to t = 1\u202f000\u202f000")


@pytest.mark.chromium
@pytest.mark.parametrize("piece", PIECES)
def test_nothing_runs_off_screen(open_piece, piece):
    page = open_piece(piece, ENDLESS, reduced_motion="reduce")
    expect(status(page)).to_contain_text(re.compile("At t|After|Time|Walker"))
    if piece != "laboratory":
        assert page.evaluate(LATER) == page.evaluate(LATER)  # Nothing moves unbidden.
    # All in one go, so that the piece cannot finish before it is out of sight.
    page.evaluate("document.querySelector('.btrw-sim-main').click(); scrollTo(0, 2500)")
    page.evaluate(LATER)
    hidden = page.evaluate(LATER)
    assert page.evaluate(LATER) == hidden
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_function(
        "text => document.querySelector('main').innerText !== text", arg=hidden[0]
    )
    page.evaluate("unmount()")
    assert page.evaluate(LATER) == page.evaluate(LATER)


def test_the_crowd_sets_off_by_itself_and_can_be_paused(open_piece):
    page = open_piece("crowd")
    expect(status(page)).to_contain_text(re.compile("After [1-9]"))
    page.evaluate(
        """() => {
            const find = (text) => [...document.querySelectorAll("button")]
                .find((button) => button.textContent === text);
            find("Again").click();
            find("Pause").click();
        }"""
    )
    assert page.evaluate(LATER) == page.evaluate(LATER)
    expect(status(page)).to_contain_text("After 0 steps")
    expect(status(page)).to_have_attribute("aria-live", "polite")


def test_a_piece_follows_the_theme(open_piece):
    page = open_piece("walker")
    light = page.evaluate(LATER)
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    dark = page.evaluate(LATER)
    assert dark[0] == light[0] and dark[1] != light[1]


@pytest.mark.parametrize("piece", PIECES)
def test_the_keys_that_a_control_uses_stay_inside(open_piece, piece):
    page = open_piece(piece, "walkers=20&t=100", reduced_motion="reduce")
    page.evaluate("onkeydown = ({key}) => heard.push(key); window.heard = []")
    for key in ("ArrowLeft", "n"):
        page.locator(".btrw-sim :is(input, select)").first.press(key)
    button(page, "Full screen").press("PageDown")  # A lecturer's clicker still works.
    assert page.evaluate("heard") == ["PageDown"]


@pytest.mark.parametrize(
    ("piece", "width", "height"),
    [
        ("walker", 1280, 800),
        *(pytest.param(one, 667, 375, marks=pytest.mark.slow) for one in lab.__all__),
        pytest.param("laboratory", 1024, 768, marks=pytest.mark.slow),
        pytest.param("laboratory", 375, 667, marks=pytest.mark.slow),
    ],
)
def test_a_piece_fills_the_screen_and_overprints_nothing(
    open_piece, new_page, piece, width, height
):
    # A tab of its own, since one cannot be resized just after a full screen.
    page = new_page(viewport={"width": width, "height": height})
    page.goto(open_piece(piece, "walkers=20&t=100").url)
    expect(status(page)).to_contain_text(re.compile("At t|After|Time"))
    button(page, "Full screen").click()
    page.wait_for_function("document.fullscreenElement")
    parts = page.locator(".btrw-sim > :visible, .btrw-sim-panel").evaluate_all(
        """parts => parts.map(part => [
            part.scrollHeight - part.clientHeight,
            part.getBoundingClientRect().bottom / innerHeight,
        ])"""
    )
    spills, bottoms = zip(*parts, strict=True)
    assert max(spills) <= 1 and max(bottoms) > 0.99
    button(page, "Full screen").click()
    page.wait_for_function("!document.fullscreenElement")
