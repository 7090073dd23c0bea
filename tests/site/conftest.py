"""A test that takes `name` runs on every page; `chapter`, on every chapter.

One page stands for the rest in `make test`. The others are marked as slow.
"""

from pathlib import Path

import pytest

from btrw_course.edition import Edition

BOOK = Edition(Path(__file__).parents[2])
SAMPLE = "book/03-martingales"


def pytest_generate_tests(metafunc):
    for argument, pages in (("name", BOOK.pages), ("chapter", BOOK.chapters.values())):
        if argument in metafunc.fixturenames:
            sweep = [
                pytest.param(page, marks=[] if page == SAMPLE else pytest.mark.slow)
                for page in pages
            ]
            metafunc.parametrize(argument, sweep, scope="module")
