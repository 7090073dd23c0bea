"""The decks as built: each is a lecture, fits a projector, and works from a folder."""

import json
import re
import subprocess
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

from btrw_course.edition import Edition
from btrw_site.slides import layout, source
from btrw_site.slides.cuttings import Book

ROOT = Path(__file__).parents[2]
BUILT = ROOT / "_build/html"
# Each slide with all its steps shown: its type's size, what leaves the screen, and
# how many pixels wide its figure is drawn.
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
    const image = slide.querySelector("figure > img");
    const box = image?.getBoundingClientRect();
    const shape = image?.getAttribute("width") / image?.getAttribute("height");
    const drawn = image ? Math.min(box.width, box.height * shape) : Infinity;
    return { slide: i + 1, fit, drawn, outside: outside.map(part => part.tagName) };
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


def test_the_right_option_cannot_be_guessed_from_its_place():
    # Each vote: how many options it has, and the place of the right one.
    votes = [
        (len(options), [right for right, _ in options].index(True))
        for deck in sorted(ROOT.glob("book/slides/*.md"))
        for slide in slides_of(deck.stem)
        for block in slide.blocks
        if block.kind == "vote" and (options := source.options(block))
    ]
    for place in range(4):
        chances = [1 / count for count, _ in votes if count > place]
        error = sum(p * (1 - p) for p in chances) ** 0.5
        hits = sum(right == place for _, right in votes)
        assert abs(hits - sum(chances)) < 2 * error, "ABCD"[place]
    # Nor does it follow from the last vote's, as it would in A, B, C, D, A.
    moves = Counter((after[1] - before[1]) % 4 for before, after in pairwise(votes))
    assert max(moves.values()) < len(votes) / 2


def test_no_misconception_is_laid_at_the_right_option(chapter):
    for slide in slides_of(chapter):
        for vote in (block for block in slide.blocks if block.kind == "vote"):
            options = [right for right, _ in source.options(vote)]
            places = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}
            notes = " ".join(slide.notes)
            # "The second forgets…", "(the second)" or "the second option"
            named = rf"(?:The|\(the) ({'|'.join(places)})|({'|'.join(places)}) option"
            for words in re.findall(named, notes):
                assert not options[places["".join(words)]], slide.title


def test_a_chapter_breaks_where_its_deck_does(chapter):
    breaks = (ROOT / f"{chapter}.ipynb").read_text("utf-8").count("## Second lecture")
    assert len(lectures_of(chapter)) == 1 + breaks


@pytest.fixture(scope="module")
def tab(site, shared_pages):
    with shared_pages() as pages:
        yield pages.new()


@pytest.fixture
def deck(tab):
    def show(chapter, width=1280, height=720, query=""):
        tab.set_viewport_size({"width": width, "height": height})
        tab.goto((BUILT / f"slides/{Path(chapter).name}.html").as_uri() + query)
        tab.wait_for_selector("body[data-ready]", state="attached")
        return tab

    yield show
    faults, tab.faults[:] = tab.faults[:], []
    assert faults == []


def test_every_slide_fits_both_projectors(deck, chapter):
    """On a wide projector and an old one, nothing spills and all can be read."""
    text = (BUILT / f"{chapter}.html").read_text("utf-8")
    assert f'href="../slides/{Path(chapter).name}.html"' in text
    page = deck(chapter)
    assert (
        page.locator("mjx-merror, .btrw-slide .math:not(:has(mjx-math))").count() == 0
    )
    for width, height in [(1280, 720), (1024, 768)]:
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(f"Reveal.getConfig().height == {1280 * height / width}")
        page.wait_for_function(f"Reveal.getScale() == {width / 1280}")
        found = page.evaluate(SURVEY)
        assert len(found) == len(slides_of(chapter))
        assert [row for row in found if row["outside"] or row["fit"] < 0.75] == []
        # A figure is 6 inches wide, and its smallest labels are of 11 points.
        labels = {row["slide"]: row["drawn"] / 6 * 11 / 72 for row in found}
        assert {slide: size for slide, size in labels.items() if size < 16} == {}


@pytest.mark.chromium
@pytest.mark.parametrize(
    "query", ["?print-pdf", pytest.param("", marks=pytest.mark.slow)]
)
def test_it_prints_a_numbered_slide_a_page_with_stills(deck, tmp_path, query):
    page = deck("01-model", 1024, 768, query)
    page.pdf(path=tmp_path / "deck.pdf", prefer_css_page_size=True)
    read = ["pdftotext", "-layout", tmp_path / "deck.pdf", "-"]
    sheets = subprocess.check_output(read, text=True).split("\f")[:-1]
    numbers = range(1, len(slides_of("01-model")) + 1)
    assert [sheet.strip().splitlines()[-1].split()[0] for sheet in sheets] == [
        str(number) for number in numbers
    ]
    assert all("Minutes" not in sheet for sheet in sheets)
    listing = subprocess.check_output(["pdfimages", "-list", read[2]], text=True)
    pictured = set(re.findall(r"^ *(\d+) +\d+ image", listing, re.MULTILINE))
    assert len(pictured) == page.locator("section:has(figure)").count()


def test_an_explorer_opens_at_the_setting_that_is_asked_for(site):
    book = Book(BUILT, Edition(ROOT))
    figure = book.cut("Figure 3.3: X³", "book/03-martingales")
    option = figure.select_one("option[selected]")
    assert option.text == "X³"
    assert figure.img["src"] == json.loads(figure["data-frames"])[int(option["value"])]
    with pytest.raises(ValueError, match="no setting 'X⁵', only X, "):
        book.cut("Figure 3.3: X⁵", "book/03-martingales")


def test_a_slide_chooses_its_explorers_setting(site, chapter):
    """A chapter opens an explorer where it gives nothing away, but a title tells."""
    deck = (BUILT / f"slides/{Path(chapter).name}.html").read_text("utf-8")
    for slide, html in zip(slides_of(chapter), deck.split("<section")[1:], strict=True):
        if "btrw-explorer" in html.partition("</section>")[0]:
            lines = [b.lines[0] for b in slide.blocks if b.kind == "reference"]
            assert any(re.match("Figure .*:", line) for line in lines), slide.title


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
