"""Let a quick check take the reader's answer, and refuse one that could not be marked.

The question is in its fold's attributes, and btrw-questions.js does the asking::

    <details data-answer="1/3" data-within="0.05" data-hints="1/2: Why? | 1: Why?">
    <details data-choices="Above | Below" data-answer="Below" data-hints="Above: Why?">
"""

import html
import math
import re

from docutils import nodes
from sphinx.application import Sphinx

from ..faults import report
from ..text.boxes import Fold

_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?:/([1-9]\d*))?")


def _number(text: str, what: str) -> float:
    found = _NUMBER.fullmatch(text.strip().replace("−", "-"))
    if not found or not math.isfinite(float(found[1])):
        raise ValueError(f"{what} must be a number such as 0.25 or 1/3, got {text!r}")
    return float(found[1]) / float(found[2] or 1)


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split("|")]


def _check(attributes: str) -> None:
    """Raise ValueError if these attributes make no fair question."""
    pairs = re.findall(r'data-([\w-]+)="([^"]*)"', attributes)
    data = {name: html.unescape(value) for name, value in pairs}
    if unknown := data.keys() - {"answer", "choices", "hints", "within"}:
        raise ValueError(f"data-{min(unknown)} means nothing")
    if len(data) < len(pairs):
        raise ValueError("an attribute is given twice")
    if "answer" not in data:
        raise ValueError("data-answer is missing")
    if re.search(r"[$<>]", "".join(data.values())):
        raise ValueError("the text must be plain, with no $, < or >")
    wrong = []
    for hint in _items(data["hints"]) if "hints" in data else []:
        guess, _, reply = hint.partition(": ")
        if not reply:
            raise ValueError(f"a hint must read 'answer: reply', got {hint!r}")
        wrong.append(guess.strip())
    check = _check_choices if "choices" in data else _check_numbers
    check(data, wrong)


def _check_choices(data: dict[str, str], wrong: list[str]) -> None:
    choices, answer = _items(data["choices"]), data["answer"].strip()
    if len(choices) < 2 or len(set(choices)) < len(choices) or "" in choices:
        raise ValueError(f"there must be two or more different choices, got {choices}")
    if "within" in data:
        raise ValueError("data-within is for a number, and this is a choice")
    for guess in (answer, *wrong):
        if guess not in choices:
            raise ValueError(f"{guess!r} is not one of the choices {choices}")
    if answer in wrong:
        raise ValueError(f"there is a hint for the right answer, {answer!r}")
    if len(set(wrong)) < len(wrong):
        raise ValueError("one answer has two hints")


def _check_numbers(data: dict[str, str], wrong: list[str]) -> None:
    answer = _number(data["answer"], "with no data-choices, the answer")
    within = _number(data.get("within", "1e-9"), "data-within")
    if not 0 < within < 1:
        raise ValueError(f"data-within must lie between 0 and 1, got {within}")
    values = [_number(guess, "what a hint answers") for guess in wrong]
    for guess, value in zip(wrong, values, strict=True):
        if abs(value - answer) <= within * abs(answer):
            raise ValueError(f"there is a hint for a right answer, {guess!r}")
    if len(set(values)) < len(values):
        raise ValueError("one answer has two hints")


def check(app: Sphinx, doctree: nodes.document) -> None:
    """Report each quick check on the page that could not be marked."""
    for fold in doctree.findall(Fold):
        try:
            if fold["data"]:
                _check(fold["data"])
        except ValueError as error:
            place = f"<details{fold['data']}>"
            report(app, f"cannot ask this quick check: {error}, in {place}", fold)
