"""Make the README's picture from the built site: the front page, and a task."""

import io
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Page

from benchmarks.browser import chromium, serving

ROOT = Path(__file__).resolve().parents[1]
HEIGHT, RULE = 720, "#ddd5c3"
# A first try at the task, which earns a hint.
ATTEMPT = "(old[i - 1] + old[i + 1]) / 2"


def _open(page: Page, address: str, width: int) -> None:
    page.set_viewport_size({"width": width, "height": HEIGHT})
    page.goto(address)
    page.evaluate("window.MathJax?.startup.promise.then(() => document.fonts.ready)")


def _try_the_first_task(page: Page) -> None:
    cell = page.locator(".btrw-cell.tag_task").first
    code = cell.locator("pre").first.inner_text().strip()
    cell.get_by_role("button", name="Edit").click()
    cell.get_by_role("textbox").press("Control+a")
    page.keyboard.insert_text(code.replace("g[i] = ...", f"g[i] = {ATTEMPT}"))
    page.keyboard.press("Shift+Enter")
    cell.get_by_text("Hint:").wait_for(timeout=240_000)
    top = page.locator(".btrw-task").first.evaluate(
        "box => box.getBoundingClientRect().top"
    )
    page.evaluate("top => scrollBy({top, behavior: 'instant'})", top - 60)


def _picture(page: Page) -> Image.Image:
    picture = Image.open(io.BytesIO(page.screenshot(animations="disabled")))
    return ImageOps.expand(picture.convert("RGB"), 4, RULE)


def main() -> None:
    with serving(ROOT / "_build/html") as site, chromium() as browser:
        page = browser.new_page(reduced_motion="reduce")
        _open(page, f"{site}/book/index.html", 430)
        left = _picture(page)
        _open(page, f"{site}/book/03-martingales.html", 860)
        _try_the_first_task(page)
        right = _picture(page)
    cover = Image.new("RGB", (left.width + right.width, left.height))
    cover.paste(left)
    cover.paste(right, (left.width, 0))
    cover.quantize(256, dither=Image.Dither.NONE).save(ROOT / "docs/cover.png")


if __name__ == "__main__":
    main()
