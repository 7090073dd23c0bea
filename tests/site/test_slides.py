"""The decks as built: each is a lecture, fits a projector, and works from a folder."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from btrw_site.slides import layout, source
from btrw_site.slides.cuttings import Book

ROOT = Path(__file__).parents[2]
BUILT = ROOT / "_build/html"
# Each slide with all its steps shown: its type's size, and what leaves the screen.
SURVEY = """() => Reveal.getSlides().map((slide, i) => {
    Reveal.slide(i, 0, 99);
    const frame = slide.firstChild.getBoundingClientRect();
    const outside = [...slide.querySelectorAll(
        "h1, h2, p, li, td, img, select, input, button, canvas, mjx-math")]
      .filter(part => !part.closest(".notes") && part.checkVisibility())
      .filter(part => {
        const box = part.getBoundingClientRect();
        return box.left < frame.left - 1 || box.top < frame.top - 1
          || box.right > Math.min(frame.right, innerWidth) + 1
          || box.bottom > Math.min(frame.bottom, innerHeight) + 1;
      });
    const fit = +slide.firstChild.style.getPropertyValue("--fit");
    return { slide: i + 1, fit, outside: outside.map(part => part.tagName) };
})"""


def slides_of(chapter):
    path = ROOT / "book/slides" / f"{Path(chapter).name}.md"
    return source.read(path.read_text("utf-8"))


def lectures_of(chapter):
    lectures = []
    for slide in slides_of(chapter):
        if slide.opens_lecture:
            lectures.append([])
        lectures[-1].append(slide)
    return lectures


def test_each_lecture_of_a_deck_is_planned(chapter):
    for slides in lectures_of(chapter):
        assert 15 <= len(slides) <= 25
        assert all(slide.minutes for slide in slides)
        assert 48 <= sum(slide.minutes for slide in slides) <= 50
        votes = [b for slide in slides for b in slide.blocks if b.kind == "vote"]
        assert len(votes) in (2, 3)
        assert all(len(source.options(vote)) in (3, 4) for vote in votes)
        notes = " ".join(line for slide in slides for line in slide.notes)
        assert "**Misconception" in notes and "**Skip" in notes
        assert any("recap" in block.lines[0].lower() for block in slides[-1].blocks)


def test_a_chapter_breaks_where_its_deck_does(chapter):
    breaks = (ROOT / f"{chapter}.ipynb").read_text("utf-8").count("## Second lecture")
    assert len(lectures_of(chapter)) == 1 + breaks


@pytest.fixture(scope="module")
def tab(site, shared_pages):
    with shared_pages() as pages:
        yield pages.new()


@pytest.fixture
def deck(tab):
    def show(chapter, width=1280, height=720):
        tab.set_viewport_size({"width": width, "height": height})
        tab.goto((BUILT / f"slides/{Path(chapter).name}.html").as_uri())
        tab.wait_for_selector("body[data-ready]", state="attached")
        return tab

    yield show
    faults, tab.faults[:] = tab.faults[:], []
    assert faults == []


def go_to(page, selector):
    """Turn to the first slide that has this, at its last step."""
    page.evaluate(
        """selector => Reveal.slide(Reveal.getIndices(
            document.querySelector(selector).closest("section")).h, 0, 99)""",
        selector,
    )
    return page.locator("section.present")


def place(page):
    return page.evaluate("Reveal.getIndices().h")


def test_every_slide_fits_both_projectors(deck, chapter):
    text = (BUILT / f"{chapter}.html").read_text("utf-8")
    assert f'href="../slides/{Path(chapter).name}.html"' in text
    page = deck(chapter)
    assert (
        page.locator("mjx-merror, .btrw-slide .math:not(:has(mjx-math))").count() == 0
    )
    for width, height in [(1280, 720), (1024, 768)]:
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(f"Reveal.getScale() == {width / 1280}")
        found = page.evaluate(SURVEY)
        assert len(found) == len(slides_of(chapter))
        assert [row for row in found if row["outside"] or row["fit"] < 0.75] == []


def test_a_slider_moves_the_picture_and_only_a_clicker_turns_the_page(deck):
    page = deck("03-martingales")
    slide = go_to(page, ".btrw-explorer input")
    here, image = place(page), slide.locator("img")
    slider = slide.locator("input").first
    slider.press("Home")
    first = json.loads(slide.locator("figure").get_attribute("data-frames"))
    slider.press("ArrowRight")
    expect(slider).to_have_value("1")
    expect(image).not_to_have_attribute("src", first[0])
    assert place(page) == here
    slider.press("PageDown")
    assert place(page) == here + 1 and page.locator("input:focus").count() == 0


def test_a_live_piece_runs_on_its_slide(deck):
    page = deck("01-model")
    slide = go_to(page, ".btrw-sim[data-piece=walker]")
    here, status = place(page), slide.locator(".btrw-sim-status")
    before = status.inner_text()
    slide.get_by_role("button", name="Step").press("Space")
    expect(status).not_to_have_text(before)
    assert place(page) == here


def test_a_vote_keeps_its_answer_until_the_next_key(deck):
    page = deck("03-martingales")
    slide = go_to(page, ".btrw-vote")
    right = slide.locator(".btrw-right")
    step = int(right.get_attribute("data-fragment-index"))
    page.evaluate(f"Reveal.slide({place(page)}, 0, {step - 1})")
    looks = "li => getComputedStyle(li).backgroundColor + getComputedStyle(li).color"
    options = slide.locator(".btrw-vote li")
    expect(options.first).to_be_visible()
    page.settle()
    assert len({option.evaluate(looks) for option in options.all()}) == 1
    page.keyboard.press("Space")
    expect(right).to_have_css("background-color", "rgb(227, 244, 238)")


def test_the_speakers_window_has_the_notes(deck):
    page = deck("01-model")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    expect(opened.value.locator(".speaker-controls-notes")).to_contain_text(
        "Minutes 0 to"
    )
    opened.value.close()


def test_it_prints_a_slide_a_page_with_stills(deck, tmp_path):
    page = deck("01-model")
    page.pdf(path=tmp_path / "deck.pdf", prefer_css_page_size=True)
    read = ["pdftotext", tmp_path / "deck.pdf", "-"]
    sheets = subprocess.check_output(read, text=True).split("\f")[:-1]
    assert len(sheets) == len(slides_of("01-model"))
    assert all(sheet.strip() and "Minutes" not in sheet for sheet in sheets)
    listing = subprocess.check_output(["pdfimages", "-list", read[1]], text=True)
    pictured = set(re.findall(r"^ *(\d+) +\d+ image", listing, re.MULTILINE))
    assert len(pictured) == page.locator("section:has(figure)").count()


def test_an_explorer_opens_at_the_setting_that_is_asked_for(site):
    book = Book(BUILT, {"book/03-martingales"})
    figure = book.cut("Figure 3.3: X³", "book/03-martingales")
    option = figure.select_one("option[selected]")
    assert option.text == "X³"
    assert figure.img["src"] == json.loads(figure["data-frames"])[int(option["value"])]
    with pytest.raises(ValueError, match="no setting 'X⁵', only X, "):
        book.cut("Figure 3.3: X⁵", "book/03-martingales")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("Note: do not show this.", "begin the notes with"),
        ("**Notes (2 minutes):** nor this.", "begin the notes with"),
        ("As {{ Result 3.2 }} says.", "a line to itself"),
        ("- [ ] one\n- [ ] two", r"a \[x\] on the right one"),
    ],
)
def test_a_slip_in_a_deck_is_named_with_its_line(line, advice):
    with pytest.raises(source.DeckError, match=advice) as raised:
        for slide in source.read(f"## A claim\n\n{line}"):
            layout.section(slide, "", None, 0)
    assert raised.value.line == 3


def test_a_derivation_comes_a_line_at_a_time():
    _, slide = source.read(
        "## A\n\nSo:\n\n1. $a<b$\n2. two\n\n. . .\n\n```\n## code\n```"
    )
    html = layout.section(slide, "", None, 0)
    assert re.findall(r'<(\w+) class="fragment" data-fragment-index="(\d)"', html) == [
        ("li", "1"),
        ("pre", "2"),
    ]
    assert r"\(a&lt;b\)" in html and "## code" in html
