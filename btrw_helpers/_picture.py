"""What a kernel hands to the book's Sphinx extension. Both sides import this."""

import os
from typing import Literal, NotRequired, TypedDict

MIME_TYPE = "application/vnd.btrw.picture+json"
# The extension sets this for the kernels that it starts: "site" or "print".
MEDIUM_VARIABLE = "BTRW_MEDIUM"


class Control(TypedDict):
    """One of an explorer's controls, and the index of the text that it opens at."""

    kind: Literal["choice", "slider"]
    label: str
    texts: list[str]
    index: int
    play: bool


class Picture(TypedDict):
    """A figure, an explorer or a live piece."""

    frames: list[str]  # PNGs in base 64: on the site, one for every setting
    titles: list[str]  # the setting of each frame
    controls: list[Control]
    caption: str
    alt: str
    piece: NotRequired[str]  # the name that lab/main.js knows it by
    body: NotRequired[str]  # its HTML, with {still} in place of its picture


def still(frame: str, caption: str, alt: str) -> Picture:
    """A picture with one frame and no controls."""
    return Picture(frames=[frame], titles=[""], controls=[], caption=caption, alt=alt)


def medium() -> str:
    """Where this kernel's pictures are going: "site", "print" or "live"."""
    wanted = os.environ.get(MEDIUM_VARIABLE, "")
    return wanted if wanted in ("site", "print") else "live"


def opening(picture: Picture) -> int:
    """Which of the site's frames shows first."""
    index = 0
    for control in picture["controls"]:
        index = index * len(control["texts"]) + control["index"]
    return index
