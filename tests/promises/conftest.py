"""What release 1.0.0 offered and stored, as that release itself wrote it out.

The zip must never be made anew. A later release gets a zip of its own beside it.
"""

import zipfile
from pathlib import Path

import pytest

ARCHIVE = zipfile.ZipFile(Path(__file__).with_name("release-1.0.0.zip"))


def pytest_generate_tests(metafunc):
    for argument, folder in (("old_chapter", "chapters/"), ("old_pickle", "pickles/")):
        if argument in metafunc.fixturenames:
            names = [n for n in ARCHIVE.namelist() if n.startswith(folder) and "." in n]
            metafunc.parametrize(argument, list(map(ARCHIVE.read, names)), ids=names)


@pytest.fixture
def release():
    return ARCHIVE
