"""A released command, with its seed, still sets the same questions and numbers.

papers-7ca6588.json was written by that release, and must never be made anew. For each
command and version it lists each problem's number, and a digest of its text.
"""

import hashlib
import json
import re
from pathlib import Path

import pytest

PAPERS = json.loads(Path(__file__).with_name("papers-7ca6588.json").read_bytes())
# The corrections since then, each as the present words and the released ones.
CORRECTED = {
    "guarantees that? Give it exactly.": "guarantees that?",
    "He does not start from home, but is put in a random state. His pair": (
        "At some moment his pair"
    ),
}


def digest(question):
    text = " ".join(question.split())
    for now, released in CORRECTED.items():
        text = text.replace(now, released)
    return hashlib.sha256(text.encode()).hexdigest()[:6]


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(words, marks=[pytest.mark.slow] * ("--versions" in words))
        for words in PAPERS
    ],
)
def test_a_released_command_sets_the_released_paper(problems, command):
    said = problems(f"{command} --out a")[1]
    numbers = re.search(r"Problems: (.*)", said)[1].split()
    for version, released in enumerate(PAPERS[command], 1):
        sheet = Path(f"a/sheets/sheet-{version}.md").read_text("utf-8")
        questions = re.split(r"^## .*\n", sheet, flags=re.M)[1:]
        asked = [f"{n}:{digest(q)}" for n, q in zip(numbers, questions, strict=True)]
        assert asked == released.split()
