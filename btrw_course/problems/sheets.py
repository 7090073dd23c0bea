"""An exam on paper: a sheet and a mark scheme, as Markdown and as a page to print.

The page is made from the Markdown alone, so that it can be made again after an edit.
"""

import re
from html import escape
from pathlib import Path

from ..rendering import drawing
from ..rendering.markdown import html
from . import markup
from .exam import Exam
from .numbers import dec
from .problem import Part

_STYLE = Path(__file__).with_name("sheet.css").read_text("utf-8")


def _heading(exam: Exam, number: int, kind: str) -> list[str]:
    title = markup.literal(exam.title)
    marks = markup.counted(exam.marks, "mark")
    minutes = markup.counted(exam.minutes, "minute")
    return [f"# {title}", f"**{kind}Version {number}.** {marks}, {minutes}."]


def _in_words(count: int) -> str:
    words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")
    return words[count] if count < len(words) else str(count)


def _instructions(exam: Exam) -> str:
    if not exam.to_answer:
        return (
            "Answer every question on separate paper, with your name and the version "
            "number at the top. Show your working. You may use a calculator. "
            + markup.PRECISION
        )
    which = "Answer every question."
    if exam.has_choice:
        some, every = _in_words(exam.to_answer), _in_words(len(exam.versions))
        which = (
            f"Answer **{some}** of the {every} questions, which carry equal marks. If "
            f"you answer more, your best {some} will count."
        )
    return (
        f"{which} Write in the answer book, and not on this paper. Put your name and "
        "the version number on its cover, and begin each question on a new page.\n\n"
        "Give your reasons. You may use the result of an earlier part, even if you "
        "have not proved it. You may use a calculator, but no notes. Give each "
        "numerical answer exactly, or to three significant figures."
    )


def sheet(exam: Exam, number: int) -> str:
    """What a student sees. It names neither the seed nor the problems."""
    blocks = [
        *_heading(exam, number, ""),
        "Name: " + "_" * 40,
        _instructions(exam),
    ]
    for count, (_, version) in enumerate(exam.paper(number), 1):
        blocks.append(
            f"## Question {count} **[{markup.counted(version.marks, 'mark')}]**"
        )
        blocks.append(version.setting)
        blocks += [markup.asked(*lettered) for lettered in markup.lettered(version)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def scheme(exam: Exam, number: int) -> str:
    """What the marker sees: the questions again, with their solutions."""
    blocks = [
        *_heading(exam, number, "Mark scheme. "),
        f"Drawn with seed {exam.seed}. A number in brackets is the marks for the step "
        "before it. Any sound method earns them.",
    ]
    if exam.has_choice:
        blocks[-1] += (
            f" Count the best {_in_words(exam.to_answer or 0)} of the answers."
        )
    for count, (problem, version) in enumerate(exam.paper(number), 1):
        blocks.append(
            f"## Question {count}. {problem.title} (problem {problem.number}) "
            f"**[{markup.counted(version.marks, 'mark')}]**"
        )
        blocks.append(_quoted(version.setting))
        for letter, part in markup.lettered(version):
            blocks += [_quoted(markup.asked(letter, part)), markup.solved(part)]
            if part.answer is not None:
                usual = " Usual wrong answers:" if part.wrong else ""
                blocks.append(
                    f"**Answer:** {markup.answered(part)}{_range(part)}.{usual}"
                )
                blocks.append(markup.slips(part))
    return "\n\n".join(filter(None, blocks)) + "\n"


def _range(part: Part) -> str:
    answer = float(part.values[0])
    low, high = sorted(answer * (1 + sign * part.within) for sign in (-1, 1))
    return " (exactly)" if part.exact else f" (accept ${dec(low)}$ to ${dec(high)}$)"


def _quoted(text: str) -> str:
    return "\n".join(f"> {line}".rstrip() for line in text.splitlines())


def page(markdown: str) -> str:
    """One file, which needs no other, no script and no font for mathematics."""
    sections = re.split(r"^(?=## )", markdown, flags=re.MULTILINE)
    body = "".join(f"<section>\n{html(text)}</section>\n" for text in sections)
    # An exam must not go out with a formula that is only half set.
    body = drawing.compact(drawing.drawn(body, strict=True))
    body = re.sub(r"<strong>(?=\[\d+ marks?\])", '<strong class="marks">', body)
    version = re.search(r"(?:Mark scheme\. )?Version \d+", sections[0])
    name = version[0] if version else "Problems"
    footer = f'@page {{ @bottom-left {{ content: "{name}"; }} }}'
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(name)}</title>\n<style>\n{_STYLE}{footer}\n</style>\n"
        f"<main>\n{body}</main>\n</html>\n"
    )
