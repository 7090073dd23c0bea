"""An exam on paper: a sheet and a mark scheme, as Markdown and as a page to print.

The page is made from the Markdown alone, so that it can be made again after an edit.
"""

import re
from functools import lru_cache
from html import escape, unescape
from pathlib import Path
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

from . import markup
from .exam import Exam
from .numbers import dec
from .problem import Part

_STYLE = Path(__file__).with_name("sheet.css").read_text("utf-8")


def _heading(exam: Exam, number: int, kind: str) -> list[str]:
    title = re.sub(r"[\\`*_$<>\[\]#&~]", r"\\\g<0>", " ".join(exam.title.split()))
    marks = markup.counted(exam.marks, "mark")
    minutes = markup.counted(exam.minutes, "minute")
    return [f"# {title}", f"**{kind}Version {number}.** {marks}, {minutes}."]


def sheet(exam: Exam, number: int) -> str:
    """What a student sees. It names neither the seed nor the problems."""
    blocks = [
        *_heading(exam, number, ""),
        "Name: " + "_" * 40,
        "Answer every question, and show your working. You may use a calculator. "
        + markup.PRECISION,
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
    return "" if part.is_count else f" (accept ${dec(low)}$ to ${dec(high)}$)"


def _quoted(text: str) -> str:
    return "\n".join(f"> {line}".rstrip() for line in text.splitlines())


def _close_up(formula: ElementTree.Element) -> None:
    """A browser would space a slash, a bar and the sign of a number as operators."""
    for row in formula.iter():
        follows_term = False
        for node in row:
            sign = unescape(node.text or "") if node.tag == "mo" else ""
            if sign in ("/", "|") or (sign in ("−", "+", "±") and not follows_term):
                node.attrib |= {"lspace": "0", "rspace": "0"}
            follows_term = sign in ("", ")", "]", "|", "⟩")


def _is_function(node: ElementTree.Element) -> bool:
    name = node[0] if node.tag in ("msup", "msub") else node
    return name.tag == "mi" and bool(re.fullmatch("[a-z]{2,}", name.text or ""))


def _space_functions(formula: ElementTree.Element) -> None:
    """A browser would set 2 ln 100 as one word."""
    for row in list(formula.iter("mrow")):
        for place in reversed(range(1, len(row))):
            pair = row[place - 1 : place + 1]
            if any(map(_is_function, pair)) and all(n.tag != "mo" for n in pair):
                row.insert(place, ElementTree.Element("mspace", width="0.167em"))


@lru_cache(maxsize=65536)
def _mathml(tex: str, display: bool) -> str:
    """A browser draws MathML with no script and no file."""
    try:
        element = convert_to_element(tex, display="block" if display else "inline")
    except Exception as error:  # It has no common class for its errors.
        raise ValueError(f"cannot typeset the formula ${tex}$") from error
    for node in element.iter("mi"):
        if unescape(node.text or "") == "~":  # The library sets \sim as a letter.
            node.tag, node.text = "mo", "\N{TILDE OPERATOR}"
    _close_up(element)
    _space_functions(element)
    text = ElementTree.tostring(element, "unicode")
    if unknown := re.search(r"\\[A-Za-z]+", text):
        raise ValueError(f"cannot typeset {unknown[0]}, in the formula ${tex}$")
    return re.sub(r"&amp;(#x[0-9A-Fa-f]+;)", r"&\1", text)


def page(markdown: str) -> str:
    """One file, which needs no other and no network."""
    sections = re.split(r"^(?=## )", markdown, flags=re.MULTILINE)
    body = "".join(
        f"<section>\n{markup.as_html(text, _mathml)}</section>\n" for text in sections
    )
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
