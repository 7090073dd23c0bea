"""A lecturer at work on the tiny course, whose notebooks are run in this process."""

import ast
import csv
import json
import zipfile
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from btrw_course import batch, grade
from btrw_course.cli import main
from btrw_course.collecting.matching import match, untouched
from btrw_course.running.results import Block, Result
from btrw_course.running.versions import PARSER_LOCK


class QuickRunner:
    """Runs each cell with exec: enough for notebooks that a test has written."""

    unconfined = ""
    runs = 0

    def __init__(self, assignment, limits, *, confine, expected):
        self.assignment = assignment

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def cancel(self):
        pass

    def mark(self, cells):
        QuickRunner.runs += 1
        result, names = Result(), {}
        for cell, part in match(cells, self.assignment):
            name, role = (part.name, part.role) if part else ("", "")
            kind = "code" if cell.code else "text" if untouched(cell, part) else "prose"
            kind = "test" if role == "test" else kind
            block = Block(kind, cell.source, name, attachments=cell.attachments)
            result.blocks.append(block)
            code = part.source.source if role == "test" else cell.source
            with PARSER_LOCK:
                statements = ast.parse(code if cell.code else "").body
            for statement in statements:
                try:
                    exec(ast.unparse(statement), names)
                except Exception as error:
                    block.output = type(error).__name__
                    if role == "test":
                        result.failures.setdefault(name, f"{block.output}: {error}")
            if role == "test":
                result.scores[name] = 0.0 if block.output else part.points
        result.held = names.get("HELD", "")
        return result


LOADED = {}


def load_once(source, load=grade.load):
    """Validating a source takes longer than the rest of a quick run."""
    key = source, source.read_bytes()
    if key not in LOADED:
        LOADED[key] = load(source)
    return LOADED[key]


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(grade, "load", load_once)
    monkeypatch.setattr(batch, "Runner", QuickRunner)
    monkeypatch.setattr(QuickRunner, "runs", 0)
    return QuickRunner


class Desk:
    """An export in ``in``, a grade folder in ``out``, and the command between them."""

    def __init__(self, course, folder, capsys):
        self.course, self.folder, self.capsys = course, folder, capsys
        self.work, self.out = folder / "in", folder / "out"
        self.marks = self.out / "marks.csv"

    def unpack(self, name):
        """A fixture, which must never be made anew. A new format gets a new one."""
        zipfile.ZipFile(Path(__file__).with_name(name)).extractall(self.folder)
        return self

    def hand_in(self, files, export="in"):
        self.work = self.course.hand_in(self.folder / export, files)

    def hand_in_zip(self, files, export, day):
        """A zip, whose files were uploaded on a day in October."""
        self.work = self.folder / f"{export}.zip"
        with zipfile.ZipFile(self.work, "w") as archive:
            for name, work in files.items():
                entry = zipfile.ZipInfo(name, (2026, 10, day, 12, 0, 0))
                archive.writestr(entry, getattr(work, "data", work))

    def enter(self, *rows):
        """Add rows to marks.csv, in the place of any for that student and question."""
        old = ["student,question,max,mark,comment"]
        if self.marks.exists():
            old = self.marks.read_text("utf-8-sig").splitlines()
        keys = [row.split(",")[:2] for row in rows]
        kept = [row for row in old if row.split(",")[:2] not in keys]
        self.out.mkdir(exist_ok=True)
        self.marks.write_text("\n".join([*kept, *rows, ""]), "utf-8")

    def sheet(self, text, name="sheet.csv"):
        (self.folder / name).write_bytes(text.encode())
        return "--roster", self.folder / name

    def run(self, *options, name="tiny"):
        self.capsys.readouterr()
        paths = ["--out", self.out, "--source", self.course.root]
        if self.work:
            paths.append(self.work)
        status = main(["grade", name, *map(str, [*paths, *options])])
        self.said, self.complaint = self.capsys.readouterr()
        return status

    def grade(self, *options, name="tiny"):
        assert self.run(*options, name=name) == 0, self.complaint
        self.rows = self.course.grades(self.out)
        return self.rows

    def column(self, heading, *options):
        return {name: row[heading] for name, row in self.grade(*options).items()}

    def refused(self, *options):
        before = self.files()
        assert self.run(*options) == 1
        assert self.files() == before
        return self.complaint

    def files(self):
        paths = (p for p in self.out.rglob("*") if p.is_file() and p.name != ".lock")
        return {path: path.read_bytes() for path in paths}

    def imported(self):
        return (self.out / "import.csv").read_text("utf-8-sig")

    def page(self, student):
        html = (self.out / "feedback" / f"{student}.html").read_bytes()
        return BeautifulSoup(html, "html.parser")

    def table(self, student):
        rows = self.page(student).select(".marks tr")[1:]
        return [[cell.text for cell in row.select("td")] for row in rows]

    def returned(self):
        with zipfile.ZipFile(self.out / "feedback.zip") as archive:
            assert len(archive.namelist()) == len(set(archive.namelist()))
            return {name: archive.read(name) for name in archive.namelist()}

    def shown(self, student):
        """What the marking page knows of a student's answer to q3."""
        html = (self.out / "marking/q3.html").read_bytes()
        article = BeautifulSoup(html, "html.parser").find(
            attrs={"data-student": student}
        )
        return json.loads(article["data-filed"])

    def save(self, shown, mark, comment="", edit="da-1", assignment="tiny"):
        """Deliver a file, as the page that showed this would save it."""
        row = {"assignment": assignment, "student": shown["student"], "question": "q3"}
        row |= {"mark": mark, "comment": comment, "answer": shown["answer"]}
        row |= {"replaces": shown["token"], "edit": edit}
        with (self.out / f"marks-{edit}.csv").open("w", encoding="utf-8") as stream:
            csv.writer(stream).writerows([row, row.values()])


@pytest.fixture
def desk(course, tmp_path, capsys, quick):
    return Desk(course, tmp_path, capsys)


@pytest.fixture
def new_desk(course, tmp_path_factory, capsys, quick):
    """For a property test, each of whose examples needs an empty desk."""
    return lambda: Desk(course, tmp_path_factory.mktemp("desk"), capsys)


@pytest.fixture
def own_desk(own_course, tmp_path, capsys, quick):
    """With a course that the test may alter."""
    return Desk(own_course, tmp_path, capsys)
