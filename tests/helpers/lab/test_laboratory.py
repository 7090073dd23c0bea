"""The laboratory, as a reader uses it."""

import re
from csv import DictReader
from urllib.parse import parse_qsl, urlencode

import pytest
from playwright.sync_api import expect

from btrw_helpers import Walker, transforms

SMALL = {"rule": "1 / (1 + y)", "walkers": 50, "t": 1000, "seed": 3}
ENDLESS = {"rule": "0", "walkers": 100_000, "t": 100_000}


@pytest.fixture
def open_lab(open_piece):
    def go(settings, state="done"):
        page = open_piece("laboratory", urlencode(settings))
        reach(page, state)
        return page

    return go


def reach(page, state):
    page.locator(f".btrw-lab[data-state={state}]").wait_for()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def status(page):
    return page.locator(".btrw-sim-status")


def download(page):
    reach(page, "done")
    with page.expect_download() as saving:
        press(page, "Download CSV")
    return saving.value


def csv(page):
    return download(page).path().read_text()


def described(page):
    """The experiment in the address."""
    return dict(parse_qsl(page.evaluate("location.search")[1:]))


def test_a_link_runs_and_gives_the_same_result_again(open_lab):
    page = open_lab(SMALL)
    saved = download(page)
    assert saved.suggested_filename == "p=1_over_(1+y)_walkers=50_t=1000_seed=3.csv"
    first = saved.path().read_text()
    released = "t,y,y2,abs_x,x2,y_error,y2_error,abs_x_error,x2_error,"
    assert first.startswith(released)
    assert first.splitlines()[-1].startswith("1000,")
    exact = transforms.moments(Walker(-1), 1000).y[0]
    expect(status(page)).to_contain_text(f"(exact: {exact:.2f})")
    press(page, "New seed")
    other = csv(page)
    page.reload()
    assert csv(page) == other != first
    page.evaluate("link => { location.hash = link }", urlencode(SMALL))
    expect(page.get_by_label("seed")).to_have_value("3")
    assert csv(page) == first


@pytest.mark.slow
def test_typing_runs_the_rule_and_writes_the_address(open_lab):
    page = open_lab(SMALL)
    expect(page.get_by_label("gamma")).to_be_disabled()
    page.get_by_label("rule p(y)").fill("y < 10 * gamma")
    page.get_by_label("gamma").fill("1.5")
    reach(page, "done")
    expect(status(page)).to_contain_text("⟨y⟩ = 15.000")
    link = described(page)
    assert (link["rule"], link["gamma"], link["t"]) == ("y < 10 * gamma", "1.5", "1000")
    for preset in page.locator("option:enabled").all_inner_texts():
        page.get_by_label("preset").select_option(preset)
        reach(page, "done")
        expect(status(page)).to_contain_text("exact")


def test_the_address_describes_the_experiment_wherever_the_reader_goes(open_piece):
    page = open_piece("laboratory")
    rule = page.get_by_label("rule p(y)")
    papers = rule.input_value()
    for place in (urlencode(SMALL), "heading"):
        page.evaluate("place => { location.hash = place }", place)
        expect(rule).to_have_value(SMALL["rule"])
    page.wait_for_url("**#heading")
    assert described(page) == {name: str(value) for name, value in SMALL.items()}
    page.evaluate("history.go(-2)")
    expect(rule).to_have_value(papers)
    assert described(page) == {}
    page.evaluate("history.forward()")
    expect(rule).to_have_value(SMALL["rule"])
    rule.fill("1 / (1 +")  # Even half a rule outlasts a reload.
    reach(page, "error")
    page.reload()
    expect(rule).to_have_value("1 / (1 +")


def test_a_mistake_is_shown_as_text_and_can_be_mended(open_lab):
    page = open_lab({**SMALL, "rule": "<b>y</b>"}, "error")
    alert = page.get_by_role("alert")
    expect(alert.locator("code")).to_have_text("<b>y</b>")
    expect(alert.locator("mark")).to_have_text("<")
    expect(page.get_by_role("button", name="Download CSV")).to_be_disabled()
    rule = page.get_by_label("rule p(y)")
    rule.fill("y / 500")
    expect(alert).to_contain_text("At y = 501")
    rule.fill("0.5")
    rule.press("Enter")
    reach(page, "done")
    expect(alert).to_be_hidden()


def test_a_run_beyond_the_limits_is_refused(open_lab):
    page = open_lab(SMALL)
    for settings, words in [
        ({"t": 10**7 + 1}, "“t” must be"),
        ({"walkers": 2.5}, "“walkers” must be a whole number"),
        ({"seed": "abc"}, "“seed” must be"),
        ({"rule": "gamma", "gamma": 9}, "“gamma” must be"),
        ({"t": 10**7, "walkers": 1001}, "that is 1000 walkers"),
        ({"rule": "0" * 201}, "200 characters"),
    ]:
        page.evaluate("link => { location.hash = link }", urlencode(SMALL | settings))
        expect(page.get_by_role("alert")).to_contain_text(words)
        reach(page, "error")


def test_stop_keeps_the_walkers_so_far(open_lab):
    page = open_lab(ENDLESS, "running")
    expect(status(page)).to_contain_text(re.compile(r"Walker \d\d"))
    press(page, "Stop")
    assert page.locator(".btrw-lab").get_attribute("data-state") == "done"
    expect(status(page)).to_contain_text("Stopped after")
    stopped = csv(page)
    assert stopped.splitlines()[-1].startswith("100000,1,1,0,0,")
    count = re.search(r"after ([\d\s]+) walkers", status(page).inner_text())[1]
    press(page, "Copy link")
    expect(page.get_by_text("Copied.")).to_be_visible()
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(page.get_by_label("walkers", exact=True)).to_have_value(
        "".join(count.split())
    )
    means = [line.split(",")[:9] for line in stopped.splitlines()]
    assert [line.split(",")[:9] for line in csv(page).splitlines()] == means


def test_stopping_an_edit_does_not_pass_off_the_old_run_as_its_result(open_lab):
    page = open_lab(SMALL)
    page.evaluate(
        """() => {
            document.querySelector("[name=rule]").dispatchEvent(new Event("input"));
            document.querySelector(".btrw-sim-main + button").click();
        }"""
    )
    expect(status(page)).to_have_text("Stopped.")
    expect(page.get_by_role("button", name="Download CSV")).to_be_disabled()


def test_a_pinned_run_stays_in_the_plots(open_lab):
    page = open_lab(SMALL)
    has_blue = """() => {
        const canvas = document.querySelectorAll("canvas")[3];
        const { width, height } = canvas;
        const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
        return new Uint32Array(data.buffer).includes(0xffb27200);
    }"""
    press(page, "Pin")
    page.get_by_label("preset").select_option("a constant")
    reach(page, "done")
    expect(page.locator(".btrw-sim-pinned")).to_contain_text(SMALL["rule"])
    page.wait_for_function(has_blue)
    keys = page.locator(".btrw-sim-keys span:visible", has_text="pinned")
    expect(keys).to_have_count(4)
    press(page, "Unpin")
    expect(keys).to_have_count(0)
    page.wait_for_function(f"!({has_blue})()")


def test_the_python_cell_is_copied_and_shown(open_lab):
    page = open_lab(SMALL)
    press(page, "Copy as Python")
    expect(page.get_by_text("Copied.")).to_be_visible()
    cell = page.evaluate("navigator.clipboard.readText()")
    assert "lambda y: 1 / (1 + y)" in cell and "n_walkers=50, rng=3" in cell
    expect(page.get_by_label("Python cell")).to_have_value(cell)


def columns(text, prefix=""):
    """The table in a CSV file: the run's own, or with "pinned_" the pinned run's."""
    rows = list(DictReader(text.splitlines()))
    names = [name for name in rows[0] if name.startswith("pinned_") == bool(prefix)]
    return [
        {name.removeprefix(prefix): row[name] for name in names}
        for row in rows
        if row[f"{prefix}t"]
    ]


def test_a_pinned_run_is_in_the_file_the_link_and_a_reload(open_lab):
    page = open_lab(SMALL)
    first = csv(page)
    press(page, "Pin")
    assert csv(page) == first  # There is nothing yet to compare it with.
    other = {"rule": "0.8", "walkers": 20, "t": 100}
    page.evaluate("link => { location.hash = link }", urlencode(other))
    expect(page.get_by_label("rule p(y)")).to_have_value("0.8")
    saved = download(page)
    assert saved.suggested_filename == (
        "p=0.8_walkers=20_t=100_seed=1_pinned_p=1_over_(1+y)_walkers=50_t=1000_seed=3.csv"
    )
    both = saved.path().read_text()
    assert columns(both, "pinned_") == columns(first)
    note = page.locator(".btrw-sim-pinned").inner_text()
    page.reload()
    assert csv(page) == both
    press(page, "Copy link")
    expect(page.get_by_text("Copied.")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    press(page, "Unpin")
    page.reload()
    alone = csv(page)
    assert "pinned" not in alone + str(described(page)) and columns(alone) == columns(
        both
    )
    page.goto(link)
    assert csv(page) == both
    expect(page.locator(".btrw-sim-pinned")).to_have_text(note)


def test_the_python_cell_runs_the_pinned_rule_too(open_lab, capsys):
    wall = {"rule": "y < 7", "walkers": 5, "t": 100}
    pinned = {"pinned_rule": "y < 3", "pinned_walkers": 5, "pinned_t": 50}
    page = open_lab(wall | pinned)
    press(page, "Copy as Python")
    exec(page.get_by_label("Python cell").input_value(), {})
    own, other = capsys.readouterr().out.split("The pinned run:")
    assert own.endswith("time: 7.000\n") and other.endswith("time: 3.000\n")


@pytest.mark.parametrize(
    ("wrong", "words"),
    [({"pinned_t": 0}, "“t” must be"), ({"pinned_rule": 2}, "y = 1")],
)
def test_a_wrong_pinned_run_is_named_and_spoils_nothing(open_lab, wrong, words):
    page = open_lab(SMALL | wrong)
    expect(page.locator(".btrw-sim-pinned")).to_contain_text(words)
    assert "pinned" not in csv(page)
    press(page, "Pin")
    assert described(page)["pinned_rule"] == SMALL["rule"]


def test_a_long_pinned_run_outlasts_an_edit_and_can_be_dropped(open_lab):
    endless = {f"pinned_{name}": value for name, value in ENDLESS.items()}
    page = open_lab(SMALL | endless, "running")
    press(page, "New seed")
    expect(status(page)).to_have_text("Repeating the pinned run…")
    assert described(page)["pinned_walkers"] == "100000"
    press(page, "Unpin")
    assert "pinned" not in csv(page)
