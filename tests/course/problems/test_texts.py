"""What a lecturer writes in a problem arrives, as she meant it, in every output."""

import base64
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from bs4 import BeautifulSoup

from btrw_course.problems import Part, markup

ASKING = """
@problem(minutes=2)
def asking(rng):
    "Asking."
    n = rng.randint(3, 90)
    return Part(rf"{}", rf"She had \\${{n}}. [1] She gains \\$1. [1]", answer=n + 1)
"""


def page(kind):
    return BeautifulSoup(Path(f"a/{kind}s/{kind}-1.html").read_bytes(), "html.parser")


def quizzes():
    with zipfile.ZipFile("a/qti.zip") as archive:
        files = [archive.read(name) for name in archive.namelist()]
    return [Path("a/moodle.xml").read_bytes(), *files]


def test_a_price_is_no_formula_and_hides_no_mark(problems, own_book):
    own_book(ASKING.format(r"A game costs \$7. Add {n}."))
    assert "2 marks" in problems("--source mine --out a")[1]
    assert "A game costs $7. Add" in page("sheet").text
    assert "She gains $1." in page("scheme").text
    assert [mark.text for mark in page("scheme")("strong")].count("[1]") == 2


def test_latexs_own_brackets_make_a_formula(problems, own_book):
    own_book(ASKING.format(r"Find \(\frac{{{n}}}{{8}}\) in \[y^2\]"))
    problems("--source mine --out a")
    assert page("sheet").mfrac and page("sheet").select("math[display=block] msup")
    # Jupyter and the site know only dollars.
    assert Part(r"Is \(x\) in \[y\]", "[1]").question == "Is $x$ in $$y$$"


def test_a_picture_goes_into_every_output(problems, own_book):
    own_book(ASKING.format("![The maze](maze.png) Add {n}."))
    Path("mine/book/problems/maze.png").write_bytes(b"\x89PNG maze")
    address = "data:image/png;base64," + base64.b64encode(b"\x89PNG maze").decode()
    problems("--source mine --out a")
    assert page("sheet").img.attrs == {"src": address, "alt": "The maze"}
    assert page("scheme").img["src"] == address
    assert sum(address.encode() in file for file in quizzes()) == 2


@pytest.mark.parametrize("kind", [int, np.int64, np.uint16])
def test_a_count_is_exact_whatever_its_type(kind):
    part = Part("How many?", "[1]", kind(400))
    assert part.exact and part.within == 0


def test_a_hint_is_plain_text():
    part = Part("What?", "[1]", 4, [(9, "Not 2*x*y.")])
    shown = BeautifulSoup(markup.slips(part), "html.parser").text
    assert shown.endswith("Not 2*x*y.") and "*" not in markup.slips(part)


def test_a_title_is_text(problems, own_book):
    own_book(ASKING.format("Add {n}."))
    problems("--source mine --out a --title", "<b>Mid</b>\vterm [x+1] $1 $")
    assert page("sheet").h1.text == "<b>Mid</b> term [x+1] $1 $"
    titles = [ElementTree.fromstring(file) for file in quizzes()][-1][0]
    assert titles.text == "<b>Mid</b> term [x+1] $1 $"
