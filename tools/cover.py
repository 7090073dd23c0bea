"""Draw the README's picture: the front page's explorer, at three settings."""

import io
from pathlib import Path

from PIL import Image

from btrw_helpers.explorer import _frames
from btrw_helpers.figures import model

TARGET = Path(__file__).resolve().parents[1] / "docs" / "walkers.png"


def main() -> None:
    panels = [
        Image.open(io.BytesIO(_frames.png(model.bundle(gamma), "live")))
        for gamma in (-1, 0.25, 1)
    ]
    width, height = panels[0].size
    cover = Image.new("RGB", (len(panels) * width, height))
    for number, panel in enumerate(panels):
        cover.paste(panel, (number * width, 0))
    cover.quantize(256, dither=Image.Dither.NONE).save(TARGET, optimize=True)


if __name__ == "__main__":
    main()
