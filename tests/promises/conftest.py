"""What each release offered and stored, as that release itself wrote it out.

A zip must never be made anew. A later release gets a zip of its own beside these.
"""

import zipfile
from pathlib import Path

RELEASES = {
    path.stem: zipfile.ZipFile(path)
    for path in sorted(Path(__file__).parent.glob("release-*.zip"))
}


def pytest_generate_tests(metafunc):
    if "release" in metafunc.fixturenames:
        metafunc.parametrize("release", RELEASES.values(), ids=list(RELEASES))
    for argument, folder in (("old_chapter", "chapters/"), ("old_pickle", "pickles/")):
        if argument in metafunc.fixturenames:
            files = {
                f"{version}/{name}": archive.read(name)
                for version, archive in RELEASES.items()
                for name in archive.namelist()
                if name.startswith(folder) and "." in name
            }
            metafunc.parametrize(argument, files.values(), ids=list(files))
