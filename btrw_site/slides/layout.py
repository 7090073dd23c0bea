"""Lay one slide out as reveal.js wants it."""

from collections.abc import Callable

from bs4 import BeautifulSoup, Tag

from btrw_course.rendering.drawing import drawn

from .source import Block, DeckError, Slide, html, options


class _Steps:
    """Collects a slide's parts, each to appear at its own press of a key."""

    def __init__(self) -> None:
        self.count = 0
        self.text: list[str] = []
        self.figure = self.caption = ""
        self.shape = "btrw-words"

    def now(self, tag: Tag, *classes: str) -> Tag:
        if self.count:
            old = tag.get_attribute_list("class")
            tag["class"] = " ".join([*old, "fragment", *classes])
            tag["data-fragment-index"] = str(self.count)
        return tag

    def add_text(self, block: Block) -> None:
        for tag in _tags(html("\n".join(block.lines))):
            if tag.name == "ol":
                for place, item in enumerate(tag.find_all("li", recursive=False)):
                    self.count += place > 0
                    self.now(item)
            else:
                self.now(tag)
            self.text.append(str(tag))

    def add_vote(self, block: Block) -> None:
        choices = options(block)
        items = "".join(f"<li>{html(text, inline=True)}</li>" for _, text in choices)
        vote = self.now(_tags(f'<ol class="btrw-vote">{items}</ol>')[0])
        self.count += 1  # The answer, and whatever follows it, waits for the vote.
        for (right, _), item in zip(choices, vote.find_all("li"), strict=True):
            self.now(item, "custom", "btrw-right" if right else "btrw-wrong")
        self.text.append(str(vote))

    def add_cutting(self, part: Tag) -> None:
        if part.name != "figure":
            self.text.append(str(self.now(part)))
            return
        if self.figure:
            raise ValueError("a slide has room for one figure")
        # The lecturer says the caption.
        caption = part.select("figcaption")[0].extract()
        for link in caption.select("a"):
            link.unwrap()
        self.caption = f"<hr>{caption.decode_contents()}"
        self.shape = "btrw-moving" if "btrw-piece" in part["class"] else "btrw-pictured"
        for controls in part.select(".btrw-controls"):
            controls["data-prevent-swipe"] = ""  # To drag a slider turns no page.
        for child in part.find_all(True, recursive=False):
            self.now(child)
        self.figure = str(part)


def _tags(text: str) -> list[Tag]:
    return list(BeautifulSoup(text, "html.parser").find_all(True, recursive=False))


def section(slide: Slide, heading: str, cut: Callable[[str], Tag], start: float) -> str:
    """The slide's HTML. ``start`` is the minute of the lecture at which it comes."""
    steps = _Steps()
    for block in slide.blocks:
        if block.kind == "pause":
            steps.count += 1
        elif block.kind == "text":
            steps.add_text(block)
        elif block.kind == "vote":
            steps.add_vote(block)
        else:
            try:
                steps.add_cutting(cut(block.lines[0]))
            except ValueError as error:
                raise DeckError(block.line, str(error)) from None
    notes = html("\n".join(slide.notes))
    if slide.minutes:
        notes = f"<p><b>Minutes {start:g} to {start + slide.minutes:g}</b></p>{notes}"
    # The speaker's window is given the notes' HTML, and has no MathJax of its own.
    notes = drawn(notes + steps.caption)
    text = f'<div class="btrw-text">{"".join(steps.text)}</div>' if steps.text else ""
    return (
        f'<section data-timing="{60 * slide.minutes:g}">'
        f'<div class="btrw-slide {steps.shape}">{heading}{steps.figure}{text}</div>'
        f'<aside class="notes">{notes}</aside></section>\n'
    )
