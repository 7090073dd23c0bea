"""Make the README's picture from the built site: a page, a slide and an exam."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

from btrw_course.cli import main as btrw

ROOT = Path(__file__).resolve().parents[1]
SITE = (ROOT / "_build/html").as_uri()
HEIGHT, RULE = 720, "#ddd5c3"


def _shot(page: Page, address: str, width: int, then: str = "") -> Image.Image:
    page.set_viewport_size({"width": width, "height": HEIGHT})
    page.goto(address)
    page.evaluate("window.MathJax?.startup.promise.then(() => document.fonts.ready)")
    page.evaluate(then)
    picture = Image.open(io.BytesIO(page.screenshot(animations="disabled")))
    return ImageOps.expand(picture.convert("RGB"), 4, RULE)


def main() -> None:
    browser = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    with tempfile.TemporaryDirectory() as exam, sync_playwright() as playwright:
        btrw(["problems", "--chapters", "3", "--seed", "1", "--out", exam])
        page = playwright.chromium.launch(executable_path=browser).new_page(
            reduced_motion="reduce"
        )
        explorer = """Reveal.slide(Reveal.getIndices(document.querySelector(
            "section:has(input):has(.btrw-text)")).h, 0, 99)"""
        panels = [
            _shot(page, f"{SITE}/book/index.html", 430),
            _shot(page, f"{SITE}/slides/04-asymptotics.html", 1280, explorer),
            _shot(page, Path(exam, "sheets/sheet-1.html").as_uri(), 600),
        ]
    cover = Image.new("RGB", (sum(panel.width for panel in panels), panels[0].height))
    for number, panel in enumerate(panels):
        cover.paste(panel, (sum(before.width for before in panels[:number]), 0))
    cover.quantize(256, dither=Image.Dither.NONE).save(ROOT / "docs/cover.png")


if __name__ == "__main__":
    main()
