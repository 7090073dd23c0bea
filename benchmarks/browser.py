"""Chromium and a local server, for whatever measures or pictures a page."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

_PROGRAMS = ("chromium", "google-chrome", "chromium-browser", "chromium-headless-shell")


@contextmanager
def chromium() -> Iterator[Browser]:
    names = (os.environ.get("BTRW_CHROMIUM", ""), *_PROGRAMS)
    with sync_playwright() as playwright:
        paths = map(shutil.which, (*names, playwright.chromium.executable_path))
        if (path := next(filter(None, paths), None)) is None:
            raise SystemExit("Install Chromium, or set BTRW_CHROMIUM to its path.")
        switches = ["--disable-gpu", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=path, args=switches)


@contextmanager
def serving(
    folder: Path, handler: type[SimpleHTTPRequestHandler] = SimpleHTTPRequestHandler
) -> Iterator[str]:
    """Serve the folder on this machine, and give its address."""
    answer = partial(handler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), answer) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
