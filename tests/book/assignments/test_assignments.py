"""The assignments give right answers full marks, and wrong ones less.

Each of the book's own has a file in ``answers``, which docs/assignments.md describes.
Nothing here starts a kernel. To try one assignment, pass ``-k NAME``.
"""

import ast
import functools
import importlib.util
import inspect
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy import stats

from btrw_course.handing_out.course import sources_in, support_files
from btrw_course.handing_out.handouts import handout, labelled, read_source
from btrw_course.handing_out.labels import is_oral
from btrw_course.handing_out.offering import FILES_ID

ROOT = Path(__file__).parents[3]
ANSWERS = Path(__file__).parent / "answers"
SOURCES = sources_in(ROOT / "assignments" / "source")
# A lecturer's own assignment needs no second set of answers: btrw check serves it.
NAMES = [name for name in SOURCES if (ANSWERS / f"{name}.py").exists()]
# The tests that run answers are slow, except for these two assignments.
SAMPLE = {"02-journeys", "12-brownian-motion"}
HIDDEN = re.compile(r"### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS", re.DOTALL)
CHECK = re.compile(r"check_(close|chance)\(")
SOLUTION = re.compile(r"### BEGIN SOLUTION(.*?)### END SOLUTION", re.DOTALL)


@functools.cache
def cells(name):
    notebook = read_source(SOURCES[name])
    return {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells}


@functools.cache
def other(name):
    spec = importlib.util.spec_from_file_location(name, ANSWERS / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def questions(name, kind="code"):
    return [
        key
        for key, cell in cells(name).items()
        if cell.metadata.nbgrader.solution and cell.cell_type == kind
    ]


def checks(name, question):
    return [
        cell
        for key, cell in cells(name).items()
        if key.startswith(f"{question}_") and not cell.metadata.nbgrader.solution
    ]


def points(group):
    return sum(cell.metadata.nbgrader.get("points", 0) for cell in group)


def functions(name, question):
    return re.findall(r"^def (\w+)", cells(name)[question].source, re.MULTILINE)


def kernel(name, *sources):
    """The variables of a notebook in which only the setup and these cells have run."""
    namespace = {}
    given = [c.source for k, c in cells(name).items() if re.match("setup|given", k)]
    for source in (*given, *sources):
        exec(source, namespace)
    return namespace


def failures(name, question, namespace):
    """The error of each test cell that earns no marks."""
    errors = {}
    for cell in checks(name, question):
        try:
            exec(cell.source, namespace)
        except Exception as error:
            errors[cell.metadata.nbgrader.grade_id] = error
    return errors


@pytest.fixture(autouse=True)
def among_its_files(request, monkeypatch):
    if "name" in request.fixturenames:
        monkeypatch.chdir(SOURCES[request.getfixturevalue("name")].parent)


def case(name, *values):
    return pytest.param(name, *values, marks=[] if name in SAMPLE else pytest.mark.slow)


each_assignment = pytest.mark.parametrize("name", NAMES)
each_question = pytest.mark.parametrize(
    ("name", "question"), [case(name, q) for name in NAMES for q in questions(name)]
)


def test_each_chapters_assignment_has_a_second_set_of_answers():
    chapters = {path.stem for path in ROOT.glob("book/*.ipynb")}
    assert chapters & set(SOURCES) <= set(NAMES)


@each_question
def test_model_answer_gets_full_marks_with_no_other_answer(name, question):
    namespace = kernel(name, cells(name)[question].source)
    before = set(namespace)
    assert not failures(name, question, namespace)
    # Any other name could overwrite one of the student's own.
    assert all(
        new == "got" or new.startswith("check_") for new in set(namespace) - before
    )


@each_question
def test_differently_written_answer_gets_full_marks(name, question):
    answers = {f: getattr(other(name), f) for f in functions(name, question)}
    assert not failures(name, question, kernel(name) | answers)


@each_question
@pytest.mark.parametrize("body", ["raise NotImplementedError", "pass", "return 0"])
def test_empty_answer_gets_nothing(name, question, body):
    namespace = kernel(name, SOLUTION.sub(body, cells(name)[question].source))
    assert len(failures(name, question, namespace)) == len(checks(name, question))


@each_question
def test_missing_return_gets_its_hint(name, question):
    for function in functions(name, question):
        # The other functions keep the model's own version of this one.
        namespace = dict(kernel(name, cells(name)[question].source))
        namespace[function] = lambda *args, **options: None
        with pytest.raises(AssertionError, match="return statement missing"):
            exec(checks(name, question)[0].source, namespace)


@pytest.mark.parametrize(
    ("name", "question", "right", "wrong"),
    [case(name, *mistake) for name in NAMES for mistake in other(name).MISTAKES],
)
def test_typical_mistake_loses_marks(name, question, right, wrong):
    source = cells(name)[question].source
    assert right in source
    errors = failures(name, question, kernel(name, source.replace(right, wrong)))
    assert errors
    assert not any(
        isinstance(error, NameError | TypeError) for error in errors.values()
    )


@each_question
def test_hard_coded_answer_gets_only_the_visible_marks(name, question):
    namespace = kernel(name, cells(name)[question].source)
    table, learning = {}, True

    def parrot(function, *args):
        plain = [a for a in args if not isinstance(a, np.random.Generator)]
        key = repr([getattr(getattr(a, "__code__", a), "co_code", a) for a in plain])
        seen = table.setdefault(function, {})
        if learning:
            seen[key] = function(*args)
        return seen.get(key, next(iter(seen.values())))

    for f in functions(name, question):
        namespace[f] = functools.partial(parrot, namespace[f])
    for cell in checks(name, question):
        exec(HIDDEN.sub("", cell.source), namespace)
    learning = False

    hidden = [c for c in checks(name, question) if HIDDEN.search(c.source)]
    assert len(failures(name, question, namespace)) == len(hidden)
    assert points(hidden) > points(checks(name, question)) / 2


@each_question
def test_parameters_of_the_model_are_passed_as_floats(name, question):
    # With an int, a correct y**gamma on an array of ints can raise or overflow.
    namespace, passed = kernel(name, cells(name)[question].source), []

    def spy(function, *args):
        passed.extend(inspect.signature(function).bind(*args).arguments.items())
        return function(*args)

    for f in functions(name, question):
        namespace[f] = functools.partial(spy, namespace[f])
    assert not failures(name, question, namespace)
    assert passed
    for parameter, value in passed:
        if re.fullmatch(r"gamma\w*|alpha|c|eps", parameter):
            assert type(value) is float, parameter


@each_question
def test_every_visible_check_has_a_hint(name, question):
    visible = ast.parse(checks(name, question)[0].source)
    hints = [
        node.msg if isinstance(node, ast.Assert) else node.args[-1]
        for node in ast.walk(visible)
        if isinstance(node, ast.Assert)
        or (isinstance(node, ast.Call) and CHECK.match(ast.unparse(node)))
    ]
    assert hints
    assert all(len(ast.unparse(hint).split()) >= 3 for hint in hints)
    assert all(ast.unparse(hint)[-1] in "'\"" for hint in hints)


@functools.cache
def comparisons(name):
    """Each statistical comparison: its cell, its size, its stated and exact chance."""
    found, masses = [], None

    def whole_law(law, *args):
        nonlocal masses
        outcomes, masses = law(*args)
        return outcomes

    def record(happened, n, chance, hint=""):
        found.append((cell, n, chance, masses[happened].sum()))

    namespace = kernel(name) | {"check_chance": record}
    namespace |= {
        f: functools.partial(whole_law, law)
        for f, law in other(name).EXACT_LAWS.items()
    }
    for question in questions(name):
        for cell in checks(name, question):
            if "check_chance" in cell.source:
                exec(cell.source, namespace)
    return found


@pytest.mark.parametrize(
    "name",
    [
        case(name)
        for name in NAMES
        for tests in [[c for q in questions(name) for c in checks(name, q)]]
        if any("check_chance" in cell.source for cell in tests)
    ],
)
def test_false_failure_rate_is_as_stated(name):
    check_chance = kernel(name)["check_chance"]

    def accepts(count, n, chance):
        try:
            check_chance(np.arange(n) < count, n, chance)
        except AssertionError:
            return False
        return True

    assert 0 < len(comparisons(name)) <= 100
    for cell, n, stated, exact in comparisons(name):
        count = sum(found[0] is cell for found in comparisons(name))
        assert f"false-failure rate is below {count}e-7." in HIDDEN.sub("", cell.source)
        assert stated == pytest.approx(exact, abs=1e-8)
        # The accepted counts form an interval, so it is enough to try two ends.
        low, high = stats.binom.interval(1 - 1e-7, n, min(exact, 1))
        assert accepts(low, n, stated)
        assert accepts(high, n, stated)
        assert not accepts(low - 2, n, stated)
        assert high == n or not accepts(high + 2, n, stated)


@pytest.mark.parametrize("name", [case(name) for name in NAMES])
def test_numbers_in_the_written_answer_come_from_its_code(name, capsys):
    namespace = kernel(name, *(cells(name)[q].source for q in questions(name)))
    answer = "\n".join(cells(name)[q].source for q in questions(name, "markdown"))
    capsys.readouterr()
    for code in re.findall(r"```python\n(.*?)```", answer, re.DOTALL):
        exec(code, namespace)
    printed = re.findall(r"```text\n(.*?)```", answer, re.DOTALL)
    assert capsys.readouterr().out == "".join(printed)


@each_assignment
def test_headings_and_rubric_state_the_marks_that_the_cells_carry(name):
    written = questions(name, "markdown")
    assert written
    assert f"{points(cells(name).values())} marks" in cells(name)["text-title"].source
    for question in [*questions(name), *written]:
        marks = points([cells(name)[question], *checks(name, question)])
        heading = cells(name)[f"text-{question}"].source.splitlines()[0]
        assert re.match(rf"## Question {question[1:]}\. .* \({marks} marks", heading)
    for question in written:
        rubric = cells(name)[f"text-{question}"].source
        rows = re.findall(r"\| (\d+) \|$", rubric, re.MULTILINE)
        assert sum(map(int, rows)) == points([cells(name)[question]])


@each_assignment
def test_answer_cells_can_be_recognised_without_metadata(name):
    for question in questions(name):
        assert cells(name)[question].source.startswith(f"# Question {question[1:]}\n")
    for question in questions(name, "markdown"):
        start = f"**Answer to question {question[1:]}**\n"
        assert cells(name)[question].source.startswith(start)
    for cell in cells(name).values():
        assert cell.metadata.nbgrader.locked != cell.metadata.nbgrader.solution
        assert not cell.get("outputs")


@each_assignment
def test_source_and_site_copy_have_been_renewed(name, tmp_path, monkeypatch):
    advice = f"run btrw renew {name}"
    assert nbformat.read(SOURCES[name], 4) == labelled(SOURCES[name]), advice
    offered = nbformat.read(ROOT / "book" / "handouts" / f"{name}.ipynb", 4)
    own = [cell for cell in offered.cells if cell.id != FILES_ID]
    assert own == handout(SOURCES[name]).cells, advice
    monkeypatch.chdir(tmp_path)
    exec("".join(cell.source for cell in offered.cells if cell.id == FILES_ID), {})
    assert support_files(tmp_path / "any.ipynb") == support_files(SOURCES[name]), advice


def test_the_site_offers_every_assignment_and_no_other():
    assert {path.stem for path in ROOT.glob("book/handouts/*.ipynb")} == set(SOURCES)


@each_assignment
def test_handout_keeps_nothing_of_the_answers_or_the_oral_questions(name):
    text = "\n".join(cell.source for cell in handout(SOURCES[name]).cells)
    assert not re.search("SOLUTION|HIDDEN TESTS|For the marker|Oral|Listen for", text)
    (oral,) = filter(is_oral, labelled(SOURCES[name]).cells)
    assert re.findall(r"^(\d)\. ", oral.source, re.MULTILINE) == ["1", "2", "3"]
    secrets = [
        line.strip()
        for cell in cells(name).values()
        for region in SOLUTION.findall(cell.source) + HIDDEN.findall(cell.source)
        for line in region.splitlines()
        if len(line.strip()) > 30
    ]
    assert secrets
    assert not [line for line in secrets if line in text]


def test_the_change_of_model_in_the_docs_reaches_the_paper_formulas():
    answers = [cells("02-journeys")[key].source for key in ("setup", "q2", "q5", "q6")]
    names = {}
    exec("\n".join(answers).replace("(1 + s)", "(1 + 2 * s)"), names)
    exact = names["tail"](10_000, 10**8, 1.0)
    assert names["far_tail"](1e4, 1e8, 1.0) == pytest.approx(exact, rel=1e-3)
    # Two million factors leave out 2 / sqrt(n) / (1/2) of the logarithm.
    limit = names["tail"](2_000_000, 5, 2.5) * np.exp(-4 / 2_000_000**0.5)
    assert names["escape_chance"](5, 2.5) == pytest.approx(limit, rel=1e-4)
