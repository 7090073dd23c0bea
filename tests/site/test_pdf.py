"""The printed book, as `make pdf` leaves it."""

import re
import subprocess
from pathlib import Path

import nbformat
import pytest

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


def test_every_figure_is_printed(stored):
    listing = poppler("pdfimages", "-list", PDF)
    printed = len(re.findall(r"^ *\d+ +\d+ image ", listing, re.MULTILINE))
    front_page = 1
    assert printed == stored.count(": run this cell to") + front_page


def test_every_exercise_is_printed(stored, text):
    exercises = set(re.findall(r"### (Exercise \d+\.\d)", stored))
    assert len(exercises) >= 32
    assert {exercise for exercise in exercises if exercise not in text} == set()


def test_no_debris(text):
    debris = r"run this cell to|VBox|<Figure|<IPython|</?div|</?details|\$\$|\?\?"
    # The API reference's example shows an explorer's plain text on purpose.
    text = re.sub(r">>> explorer\(.{,80}to use it", "", text, count=1)
    assert re.findall(debris, text) == []


def test_no_letter_is_missing_and_no_line_runs_off_the_page():
    log = PDF.with_suffix(".log").read_text(errors="replace")
    assert set(re.findall(r"Missing character: There is no (\S+)", log)) == set()
    overhangs = re.findall(r"Overfull \\hbox \(([\d.]+)pt too wide\)(.*)", log)
    assert [line for line in overhangs if float(line[0]) > 20] == []
