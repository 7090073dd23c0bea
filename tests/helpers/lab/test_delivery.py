"""How a piece gets to its reader: through Sphinx, and through a notebook."""

import base64
import io
import json
import re
import subprocess
from html import unescape
from urllib.parse import urlencode

import pytest
from PIL import Image
from playwright.sync_api import expect

from btrw_helpers import lab
from btrw_helpers._picture import MEDIUM_VARIABLE, MIME_TYPE
from btrw_helpers.lab import _display


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.delenv(MEDIUM_VARIABLE, raising=False)
    monkeypatch.setattr(_display, "display", lambda item, **_: outputs.append(item))
    return outputs


@pytest.mark.parametrize("piece", lab.__all__)
def test_in_a_kernel_a_piece_is_a_widget_with_a_still(shown, piece):
    getattr(lab, piece)()
    widget, caption = shown
    data, _ = widget._repr_mimebundle_()
    assert data["text/plain"] == "Simulation: run this cell to use it."
    assert "application/vnd.jupyter.widget-view+json" in data
    still = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    assert len(still.getcolors(10**6)) > 100
    assert widget.piece == piece and len(caption["text/markdown"]) > 20
    json.dumps(widget.options, allow_nan=False)


def test_a_build_gets_the_still_and_a_place_for_it(shown, monkeypatch):
    monkeypatch.setenv(MEDIUM_VARIABLE, "site")
    lab.walker(caption="Mine.", alt='A "path" & its {still}')
    picture = shown[0][MIME_TYPE]
    assert (picture["piece"], picture["caption"]) == ("walker", "Mine.")
    assert picture["body"].count("{still}") == len(picture["frames"]) == 1
    options = json.loads(unescape(re.search('options="(.*?)"', picture["body"])[1]))
    assert options["alt"] == picture["alt"] == 'A "path" & its {still}'
    with pytest.raises(TypeError, match="caption must be a string"):
        lab.walker(caption=3)


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (375, 667)])
@pytest.mark.slow
def test_the_front_pages_picture_and_slider_are_on_the_first_screen(
    site, new_page, width, height
):
    page = new_page(reduced_motion="reduce")
    page.set_viewport_size({"width": width, "height": height})
    page.goto(f"{site}/book/index.html")
    for part in ("canvas", "input"):
        expect(page.locator(f".btrw-piece {part}")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".btrw-piece img")).to_be_hidden()
    opening = page.locator("article p", has_text="textbook of probability")
    for link in ("01-model", "lecturers"):
        expect(opening.locator(f"a[href^='{link}']")).to_be_in_viewport()


@pytest.mark.slow
def test_a_link_on_the_site_runs_its_experiment(visit):
    page = visit("book/laboratory", reduced_motion="reduce")
    for _ in range(2):  # The second time, the address is already the link's.
        page.get_by_role("link", name="a fair coin").click()
        expect(page.get_by_label("rule p(y)")).to_have_value("0.5")
        expect(page.get_by_label("rule p(y)")).to_be_in_viewport()
        page.locator(".btrw-lab[data-state=done]").wait_for()
    page.locator(".bd-toc-nav a[href='#writing-a-rule']").click()
    page.wait_for_url("**#writing-a-rule")
    page.reload()
    page.settle()
    expect(page.get_by_label("rule p(y)")).to_have_value("0.5")
    page.get_by_label("rule p(y)").scroll_into_view_if_needed()
    page.locator(".btrw-lab[data-state=done]").wait_for()
    assert page.faults == []


def printed(page, path):
    page.pdf(path=path)
    return " ".join(
        subprocess.check_output(["pdftotext", path, "-"], text=True).split()
    )


@pytest.mark.chromium
def test_the_laboratory_prints_her_experiment_even_from_off_screen(visit, tmp_path):
    link = "rule=y<7&walkers=20&t=100&pinned_rule=y<3&pinned_walkers=20&pinned_t=100"
    address = f"book/laboratory.html?{link}#setting-an-experiment-by-a-link"
    page = visit(address, color_scheme="dark")
    page.evaluate(
        """addEventListener("beforeprint", () => window.ink =
            getComputedStyle(document.querySelector(".btrw-lab")).color)"""
    )
    text = printed(page, tmp_path / "lab.pdf")
    assert "p(y) = y<7; 20 walkers, t = 100, seed 1" in text and "Pinned: y<3" in text
    assert "(exact: 7.000)" in text and "(exact: 3.000)" in text
    assert "New seed" not in text and page.evaluate("ink") == "rgb(26, 26, 26)"
    page.emulate_media(media="print")
    expect(page.locator(".btrw-piece img")).to_be_hidden()
    expect(page.locator(".btrw-piece canvas:visible")).to_have_count(5)


@pytest.mark.chromium
def test_a_piece_prints_as_its_still_until_the_reader_uses_it(visit):
    page = visit("book/index", reduced_motion="reduce")
    still, canvas = page.locator(".btrw-piece img"), page.locator(".btrw-piece canvas")
    for seen, unseen in ((still, canvas), (canvas, still)):
        page.emulate_media(media="print")
        expect(seen).to_be_visible()
        expect(unseen).to_be_hidden()
        page.emulate_media(media="screen")
        page.get_by_label("γ").fill("-1")


@pytest.mark.firefox
def test_one_link_gives_the_same_numbers_in_both_browsers(site, launch, browser):
    rule = "y**gamma / (1 + y**gamma) * (0.95 + 0.05 * sin(log(y)))"
    link = urlencode(
        {"rule": rule, "gamma": 0.4, "walkers": 500, "t": 10**5, "seed": 7}
    )
    tables = []
    for one in (browser, launch("chromium")):
        page = one.new_page()
        page.goto(f"{site}/book/laboratory.html#{link}")
        page.locator(".btrw-lab[data-state=done]").wait_for(timeout=240_000)
        tables.append(page.locator(".btrw-lab td").all_text_contents())
    assert tables[0] == tables[1] and len(tables[0]) == 17 * 6
