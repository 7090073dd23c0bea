"""The search for copying: its false alarms, what it finds, and how long it takes."""

import ast
import random
import re
from collections.abc import Callable, Iterator
from itertools import combinations
from pathlib import Path

from btrw_course.collecting.notebooks import Cell
from btrw_course.handing_out.assignment import Assignment, functions, load
from btrw_course.similar import compare
from btrw_course.similar.pairs import find_pairs
from btrw_course.similar.work import Reader
from btrw_course.state.values import Attempt

from .measure import ROOT, Row, best, duration

Solution = dict[str, str]  # The text of each answer cell, by its name.
SOURCES = ROOT / "assignments" / "source"


def assignment(name: str) -> Assignment:
    return load(SOURCES / name / f"{name}.ipynb")


def model(task: Assignment) -> Solution:
    """The model solution, less the markers that would give it away."""
    return {
        part.name: re.sub(r"(?m)^.*(BEGIN|END) SOLUTION.*$", "", part.source.source)
        for part in task.having("answer", "written")
    }


def independent(task: Assignment) -> list[Solution]:
    """The styles in benchmarks/solutions, and the tests' second answers."""
    found = []
    for path in sorted(Path(__file__).with_name("solutions").glob("*.txt")):
        pattern = rf"(?ms)^=== {task.name} (\w+)\n(.*?)(?=^===|\Z)"
        found.append(dict(re.findall(pattern, path.read_text("utf-8"))))
    path = ROOT / "tests" / "book" / "assignments" / "answers" / f"{task.name}.py"
    tree = ast.parse(path.read_text("utf-8") if path.exists() else "")
    code = {f.name: ast.unparse(f) for f in tree.body if isinstance(f, ast.FunctionDef)}
    second = {}
    for part in task.having("answer"):
        asked = functions(part.handout.source)
        words = re.findall(r"\w+", " ".join(code.get(name, "") for name in asked))
        if own := [text for name, text in code.items() if name in words]:
            second[part.name] = "\n".join(own)
    return [solution for solution in (*found, second) if solution]


def notebook(task: Assignment, solution: Solution) -> list[Cell]:
    return [
        Cell(
            part.handout.cell_type == "code",
            solution.get(part.name, part.handout.source),
            part.name,
        )
        for part in task.parts
    ]


def _renamed(code: str) -> str:
    """New variables, new comments, no docstrings and another layout."""
    tree = ast.parse(code)
    nodes = list(ast.walk(tree))
    own = {n.arg for n in nodes if isinstance(n, ast.arg)}
    own |= {n.id for n in nodes if isinstance(n, ast.Name) and type(n.ctx) is ast.Store}
    new = {name: f"my_{i}" for i, name in enumerate(sorted(own))}
    for node in nodes:
        if isinstance(node, ast.Name):
            node.id = new.get(node.id, node.id)
        elif isinstance(node, ast.arg):
            node.arg = new[node.arg]
        elif isinstance(node, ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return ast.unparse(tree).replace("\n", "  # my own idea\n")


def _padded(code: str) -> str:
    """Renamed, with an idle statement before every third line that can take one."""
    lines = _renamed(code).split("\n")
    for i in range(2, len(lines), 3):
        if found := re.match(r"( +)(?!el| )", lines[i]):
            lines[i] = f"{found[1]}spare = {i}\n{lines[i]}"
    return "\n".join(lines)


def _reworded(every: int) -> Callable[[str], str]:
    def change(text: str) -> str:
        words = text.split(" ")
        return " ".join(w if (i + 1) % every else "thus" for i, w in enumerate(words))

    return change


def disguises(task: Assignment, solution: Solution) -> dict[str, Solution]:
    """Copies of a solution. What is not copied is left blank."""
    code = [p.name for p in task.having("answer") if p.name in solution]
    prose = [p.name for p in task.having("written") if p.name in solution]
    longest = sorted(code, key=lambda name: -len(_renamed(solution[name])))
    ways = {
        "all the code, with new names, comments and layout": (code, _renamed),
        "that, with an idle line added to every three": (code, _padded),
        "only the two longest answers, renamed": (longest[:2], _renamed),
        "only the longest answer, renamed": (longest[:1], _renamed),
        "only the written answer, every tenth word changed": (prose, _reworded(10)),
        "only the written answer, every fifth word changed": (prose, _reworded(5)),
    }
    return {
        label: {name: change(solution[name]) for name in names}
        for label, (names, change) in ways.items()
        if names
    }


def _accuracy() -> Iterator[Row]:
    alarms: list[bool] = []
    caught: dict[str, list[bool]] = {}
    for task in (assignment(path.parent.name) for path in SOURCES.glob("*/*.ipynb")):
        reader, solutions = Reader(task), [model(task), *independent(task)]
        works = [reader.student(notebook(task, s)) for s in solutions]
        # Two at a time is the hardest case: no class shows what is common.
        alarms += [bool(find_pairs([{}, *two])) for two in combinations(works, 2)]
        for solution, work in zip(solutions, works, strict=True):
            for label, copy in disguises(task, solution).items():
                pairs = find_pairs([{}, work, reader.student(notebook(task, copy))])
                caught.setdefault(label, []).append(bool(pairs))
            label = "all the code, by ten students, which makes it common"
            code = {slot: answer for slot, answer in work.items() if slot[1]}
            caught.setdefault(label, []).append(bool(find_pairs([{}, *[code] * 10])))
    yield "Independent pairs listed as alike", f"{sum(alarms)} of {len(alarms)}", "0"
    for label, found in caught.items():
        yield f"Copies listed: {label}", f"{sum(found)} of {len(found)}", ""


def _seconds(task: Assignment, solutions: list[Solution]) -> str:
    """From the stored work to the two files, as every run of ``btrw grade`` does it."""
    attempts = {
        f"student{number}": Attempt(cells=notebook(task, solution))
        for number, solution in enumerate(solutions)
    }
    return duration(best(lambda: compare(attempts, task)))


def rows(students: int = 300) -> Iterator[Row]:
    yield from _accuracy()
    task, rng = assignment("01-model"), random.Random(1)
    styles, copy = independent(task), model(task)
    mixed = [
        {name: rng.choice([s[name] for s in styles if name in s]) for name in copy}
        for _ in range(students)
    ]
    what = f"Comparing {students} notebooks, each answer in one of {len(styles)} styles"
    yield what, _seconds(task, mixed), "60 s"
    worst = _seconds(task, [copy] * students)
    yield "… if all are the model solution, so that every pair is listed", worst, "60 s"
