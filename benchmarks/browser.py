"""Chromium, for the sections that measure a page."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright


@contextmanager
def chromium() -> Iterator[Browser]:
    names = (os.environ.get("BTRW_CHROMIUM", ""), "chromium", "google-chrome")
    with sync_playwright() as playwright:
        paths = map(shutil.which, (*names, playwright.chromium.executable_path))
        if (path := next(filter(None, paths), None)) is None:
            raise SystemExit("Install Chromium, or set BTRW_CHROMIUM to its path.")
        switches = ["--disable-gpu", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=path, args=switches)
