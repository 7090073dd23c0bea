"""Cut what a slide refers to out of the chapter's finished page."""

import copy
import json
from functools import cache
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from btrw_course.edition import Edition

from .. import built
from ..text.mentions import find


class Book:
    """The built chapters, each read once."""

    def __init__(self, site: Path, edition: Edition) -> None:
        self.site, self.edition = site, edition
        self.article = cache(self._read)

    def _read(self, page: str) -> BeautifulSoup:
        text = (self.site / f"{page}.html").read_text("utf-8")
        return built.article(text)

    def cut(self, reference: str, page: str) -> Tag:
        """A copy of "Result 3.2", "(3.1)", "Figure 3.3: X²" or a box such as "Recap".

        A box with no number is looked for on ``page``.
        """
        name, _, setting = (part.strip() for part in reference.partition(":"))
        label = next((found for *_, found in find(name)), "")
        if label.startswith(("result", "definition", "equation", "figure")):
            page = self.edition.numbered(int(label.split("-")[1]), page) or page
            if page in self.edition.left_out:
                return BeautifulSoup("", "html.parser").new_tag("p", string=name)
            parts = list(self.article(page).find_all(id=label, limit=1))
        else:
            titles = self.article(page).select(".admonition-title")
            parts = [t.parent for t in titles if t.parent and t.text.startswith(name)]
        if len(parts) != 1:
            amount = "more than one" if parts else "no"
            raise ValueError(f"{page} has {amount} {name!r}")
        part = copy.copy(parts[0])
        for tag in (part, *part.find_all(True)):
            del tag["id"]
        for link in part.select("a[href]"):
            _relink(link, page)
        if setting:
            _set(part, [text.strip() for text in setting.split("|")], name)
        return part


def _relink(link: Tag, page: str) -> None:
    address = str(link["href"])
    if address.startswith("#"):
        link["href"] = f"../{page}.html{address}"
    elif ":" not in address:
        link["href"] = f"../book/{address}"


def _as_typed(text: str) -> str:
    """A keyboard has no true minus sign, and people may leave out the spaces."""
    return "".join(text.replace("−", "-").split())


def _set(figure: Tag, wanted: list[str], name: str) -> None:
    """Open an explorer at another setting."""
    controls, frame = figure.select(".btrw-control"), 0
    if len(controls) != len(wanted):
        raise ValueError(f"{name} has {len(controls)} controls, not {len(wanted)}")
    for control, text in zip(controls, wanted, strict=True):
        texts = json.loads(str(control["data-texts"]))
        typed = [_as_typed(one) for one in texts]
        if _as_typed(text) not in typed:
            raise ValueError(f"{name} has no setting {text!r}, only {', '.join(texts)}")
        index = typed.index(_as_typed(text))
        frame = frame * len(texts) + index
        for slider in control.select("input"):
            slider["value"] = str(index)
        for readout in control.select(".btrw-value"):
            readout.string = texts[index]
        for option in control.select("option"):
            del option["selected"]
            if option["value"] == str(index):
                option["selected"] = ""
    figure.select("img")[0]["src"] = json.loads(str(figure["data-frames"]))[frame]
