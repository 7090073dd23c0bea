"""The printed book, as `make pdf` leaves it."""

import re
import subprocess
from pathlib import Path

import nbformat
import numpy as np
import pytest
from PIL import Image

pytestmark = pytest.mark.pdf

ROOT = Path(__file__).parents[2]
PDF = ROOT / "_build/latex/book.pdf"


def poppler(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def text():
    return " ".join(poppler("pdftotext", PDF, "-").split())


@pytest.fixture(scope="module")
def stored():
    """Everything in the chapters as they are stored, outputs included."""
    notebooks = [nbformat.read(path, 4) for path in ROOT.glob("book/*.ipynb")]
    return "".join(str(notebook.cells) for notebook in notebooks)


def test_every_figure_is_printed_and_every_explorer_more_than_once(text):
    listing = poppler("pdfimages", "-list", PDF)
    printed = len(re.findall(r"^ *\d+ +\d+ image ", listing, re.MULTILINE))
    least = 0
    for path in ROOT.glob("book/*.ipynb"):
        cells = nbformat.read(path, 4).cells
        shown = str([c.outputs for c in cells if c.get("outputs")])
        count = shown.count(": run this cell to")
        least += count + shown.count("Explorer: run this cell to")
        assert f"Figure {int(path.name[:2])}.{count}. " in text
    assert printed > least


def test_it_names_its_source_and_has_an_index(text):
    title_page = poppler("pdftotext", "-l", "1", PDF, "-")
    assert "Serva" in title_page and "CC BY 4.0" in title_page
    assert re.search(r"gambler’s ruin, \d+", text)


def test_no_answer_stands_under_its_question(stored, text):
    questions = re.findall(r"Quick check \d+\.\d+\. ", text)
    assert len(questions) == stored.count("**Quick check")
    first_answer = text.rindex("Quick check 1.1")
    assert (
        text.index("Quick check 1.3.") < first_answer < text.index("Quick check 2.1.")
    )


def test_only_the_end_of_a_chapter_leaves_most_of_a_page_blank(tmp_path):
    poppler("pdftoppm", "-gray", "-r", "12", PDF, tmp_path / "page")
    texts = poppler("pdftotext", PDF, "-").split("\f")
    opening = re.compile(r"\s*(Part|Chapter|Appendix|Contents|Preface)\b[^.]{0,5}\n|$")
    blank = []
    for number, path in enumerate(sorted(tmp_path.iterdir())):
        inked = (np.asarray(Image.open(path)) < 250).any(axis=1)
        lower_half = inked[len(inked) // 2 : int(0.88 * len(inked))]
        may_be = opening.match(texts[number + 1]) or texts[number].startswith("Part")
        if not lower_half.any() and not may_be:
            blank.append(number + 1)
    assert blank == []


def test_every_exercise_is_printed(stored, text):
    exercises = set(re.findall(r"### (Exercise \d+\.\d)", stored))
    assert len(exercises) >= 32
    assert {exercise for exercise in exercises if exercise not in text} == set()


def test_every_proof_has_an_opening_and_an_end(stored, text):
    ends = PDF.with_suffix(".tex").read_text("utf-8").count(r"\btrwqed")
    assert ends == stored.count("∎") == len(re.findall(r"\*\*Proof(?:\.| of )", stored))
    assert "Proof of Result 7.5." in text


def test_no_debris(text):
    debris = r"run this cell to|VBox|<Figure|<IPython|</?div|</?details|\$\$|\?\?"
    # The API reference's example shows an explorer's plain text on purpose.
    text = re.sub(r">>> (explorer|crowd)\(.{,80}to use it", "", text, count=2)
    assert re.findall(debris, text) == []


def test_no_letter_is_missing_and_no_line_runs_off_the_page():
    log = PDF.with_suffix(".log").read_text(errors="replace")
    assert set(re.findall(r"Missing character: There is no (\S+)", log)) == set()
    assert "undefined references" not in log
    overhangs = re.findall(r"Overfull \\hbox \(([\d.]+)pt too wide\)(.*)", log)
    assert [line for line in overhangs if float(line[0]) > 20] == []
