"""The bank: enough problems, each right, fair and fit to read in every version."""

import re
import runpy
from dataclasses import replace
from functools import cache, wraps
from pathlib import Path

import nbformat
import numpy as np
import pytest

from btrw_course.problems import bank, dec, sheets
from btrw_course.problems.exam import Exam
from btrw_course.problems.practice import add_practice, body
from btrw_site.live import questions

BOOK = Path(__file__).parents[3] / "book"
CHAPTERS = {path: bank.beside(path) for path in sorted(BOOK.glob("[0-9]*.ipynb"))}
OTHER_MEANS = runpy.run_path(str(Path(__file__).with_name("by_other_means.py")))
every_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
every_problem = pytest.mark.parametrize(
    "problem",
    [problem for problems in CHAPTERS.values() for problem in problems],
    ids=lambda problem: problem.function.__name__,
)


class Noting:
    """A generator that notes what is drawn from it."""

    def __init__(self, rng):
        self.rng, self.drawn = rng, []

    def __getattr__(self, name):
        def draw(*arguments):
            self.drawn.append(getattr(self.rng, name)(*arguments))
            return self.drawn[-1]

        return draw


def stated(version):
    return " ".join([version.setting, *(part.question for part in version.parts)])


@cache
def versions(problem):
    """The book's versions and an exam's 30, each with the numbers that it drew."""
    notes = {}

    @wraps(problem.function)
    def noted(rng):
        noting = Noting(rng)
        drawn = problem.function(noting)
        last = drawn[-1] if isinstance(drawn, list) else drawn
        notes[id(last)] = last, noting.drawn
        return drawn

    twin = replace(problem, function=noted)
    return [(v, notes[id(v.parts[-1])][1]) for v in twin.practice + twin.unseen(1, 30)]


@every_chapter
def test_a_chapter_has_problems_of_every_kind(path):
    drawn = [problem.practice[0] for problem in CHAPTERS[path]]
    assert len(drawn) >= 5
    assert sum("walker" not in stated(version) for version in drawn) >= 2
    assert any(
        len(version.parts) >= 3 and {p.answer is None for p in version.parts} == {0, 1}
        for version in drawn
    )


@every_problem
def test_the_answers_are_right(problem):
    name = problem.function.__name__
    assert name in OTHER_MEANS, f"add a function {name} to by_other_means.py"
    tolerance = getattr(OTHER_MEANS[name], "tolerance", 1e-6)
    for version, drawn in versions(problem):
        parts = [part for part in version.parts if part.answer is not None]
        truths = np.atleast_1d(OTHER_MEANS[name](*drawn))
        for part, truth in zip(parts, truths, strict=True):
            assert float(part.answer) == pytest.approx(truth, rel=tolerance), drawn
            # A student who finds the exact value of an estimate is marked right.
            assert truth == pytest.approx(float(part.answer), rel=part.near), drawn
            assert part.wrong
            for value, _ in part.wrong:
                assert abs(value - truth) > 2 * part.near * abs(truth), drawn


@every_problem
def test_an_exam_has_30_versions_that_share_no_answer_with_the_book(problem):
    keys = [version.key for version, _ in versions(problem)]
    shown, unseen = keys[:-30], keys[-30:]
    assert shown == [version.key for version in problem.practice]
    assert len({stated(version) for version, _ in versions(problem)}) == len(shown) + 30
    assert not {a for key in shown for a in enumerate(key)} & {
        a for key in unseen for a in enumerate(key)
    }


@every_problem
def test_every_version_stands_alone_and_reads_well(problem):
    for version, _ in versions(problem):
        text = " ".join([stated(version), *(part.solution for part in version.parts)])
        assert not re.search(r"Result|Exercise|[Cc]hapter|`|Fraction|\de[-+]\d", text)
        assert not re.search(r"\.\d{9}|[-+] -|(?<![\d.])1[a-z]\b", text)
        assert not re.search(r"(?<![\d.])1(\\,[a-z\\]|\\theta)|sqrt\{1\}", text)
        assert not re.search(r"[\\{}^_*]", re.sub(r"\$[^$]*\$", "", text))
        for part in version.parts:
            # The worked solution arrives at the answer.
            assert part.answer is None or dec(part.answer) in part.solution
        for attributes in re.findall(r"<details( data[^>]*)>", body(problem, version)):
            questions._check(attributes)


@every_problem
def test_a_mark_scheme_has_no_long_row_of_digits(problem):
    drawn = [version for version, _ in versions(problem)]
    exam = Exam("Trial", 1, len(drawn), {problem: drawn})
    for number in range(len(drawn)):
        assert not re.search(r"\d{3}(\\,\d{3}){2}", sheets.scheme(exam, number))


@every_problem
def test_a_count_or_a_least_number_must_be_exact(problem):
    asks = r"(?<!About )\b[Hh]ow many (?!standard)|the least|the first generation"
    for version in problem.practice:
        boxes = iter(re.findall(r"<details( data[^>]*)>", body(problem, version)))
        for part in version.parts:
            box = "" if part.answer is None else next(boxes)
            if (
                box
                and re.search(asks, part.question)
                and "Estimate" not in part.question
            ):
                assert f'data-answer="{part.answer:d}"' in box
                assert "data-within" not in box
                assert part.answer < 1000 or "exactly" in part.question


def test_problem_5_1_does_not_give_its_chances_to_a_walker_from_home():
    (path,) = (path for path in CHAPTERS if path.stem.startswith("05"))
    assert "not start from home" in stated(CHAPTERS[path][0].practice[0])


@every_chapter
def test_the_notebook_holds_the_practice_as_it_now_is(path):
    notebook = nbformat.read(path, 4)
    add_practice(notebook, path)
    assert notebook == nbformat.read(path, 4), "run `make refresh`"
