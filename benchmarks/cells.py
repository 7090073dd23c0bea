"""What Run costs a reader, and what it costs one who never presses it."""

import gzip
import statistics
from collections.abc import Iterator
from http.server import SimpleHTTPRequestHandler
from pathlib import Path
from typing import Any

from .browser import chromium, serving
from .measure import ROOT, Row, duration

SITE = ROOT / "_build/html"
# The seconds from a press of Run to the answer. The code takes no time of its own.
RUN = """() => new Promise((resolve, reject) => {
    const cell = document.querySelector(".btrw-cell");
    btrwMemory.saveEdit(cell.id.replace("cell-", ""), "print(np.sqrt(Walker(0).p(1)))");
    const start = performance.now();
    new MutationObserver(() => {
        if (cell.dataset.state === "done") resolve((performance.now() - start) / 1000);
        if (cell.dataset.state === "error") reject(new Error(cell.innerText));
    }).observe(cell, { attributes: true });
    cell.querySelector(".btrw-run").click();
})"""
served: list[Path] = []


class Handler(SimpleHTTPRequestHandler):
    """Notes each file that is asked for."""

    def log_request(self, *_: Any) -> None:
        served.append(Path(self.translate_path(self.path)))


def compressed(files: list[Path]) -> int:
    """The bytes that a host with gzip would send."""
    return sum(len(gzip.compress(f.read_bytes())) for f in files if f.is_file())


def rows() -> Iterator[Row]:
    if not any(SITE.glob("_static/cells/runtime")):
        raise SystemExit("Run `make book` first, on a machine that has npm.")
    first, later = [], []
    with serving(SITE, Handler) as site, chromium() as browser:
        for _ in range(3):
            served.clear()
            page = browser.new_page()  # with an empty cache
            page.goto(f"{site}/book/01-model.html", wait_until="networkidle")
            unasked = served.copy()
            first.append(page.evaluate(RUN))
            asked = served[len(unasked) :]
            later += [page.evaluate(RUN) for _ in range(5)]
            page.close()
    ours = [file for file in unasked if "cells" in file.relative_to(SITE).as_posix()]
    size = f"{compressed(asked) / 1e6:.1f} MB"
    yield "A first Run in the page fetches, compressed", size, "15 MB"
    yield "… and answers, from loopback, in", duration(statistics.median(first)), "6 s"
    yield "A later Run adds", duration(statistics.median(later)), "0.2 s"
    share = f"{compressed(ours) / 1e3:.0f} kB of {compressed(unasked) / 1e3:.0f} kB"
    yield "What Run adds to chapter 1 if nobody presses it, compressed", share, ""
