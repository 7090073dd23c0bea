"""A final, a paper that follows another, and problems that are never published."""

import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest

from btrw_course.cli import main
from btrw_course.copying import book_files, copy_book, package_files
from btrw_course.problems import choosing

ROOT = Path(__file__).parents[3]
SECRET = '''
from btrw_course.problems import Part, problem

@problem(minutes=3)
def hidden(rng):
    """Hidden."""
    n = rng.randint(2, 5)
    return Part(f"Treble {n} quinces.", "Add. [1]", 3 * n)

@problem(minutes=30)
def essay(rng):
    """An essay."""
    return Part("Prove it.", "So. [20]")
'''
# A mark scheme's headings, as the release of 7ca6588 wrote them.
RELEASED = """# The Bold and the Timorous Walker

## Question 1. An evening at a fair table (problem 3.1) **[3 marks]**

## Question 2. How high a wall? (problem 7.1) **[3 marks]**
"""


@pytest.fixture
def clone(tmp_path):
    """The problems of a lecturer's clone, with two secret ones in chapter 3."""
    for folder in ("book/problems", "book/about", "exams/final"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for file in ("_toc.yml", "_config.yml"):
        shutil.copy(ROOT / file, tmp_path)
    (tmp_path / "exams/secret").mkdir()
    (tmp_path / "exams/secret/03-martingales.py").write_text(SECRET)
    return tmp_path


@pytest.fixture
def chosen(problems, monkeypatch):
    """The problems that a command sets. No page is typeset."""
    monkeypatch.setattr("btrw_course.problems.sheets.page", lambda text: "")

    def run(words):
        status, said = problems(words)
        assert status == 0, said
        return re.search("Problems: (.*)", said)[1].split()

    return run


def sheet(folder):
    return Path(folder, "sheets/sheet-1.md").read_text("utf-8")


def test_a_final_gives_a_choice_and_says_where_to_write(chosen):
    numbers = chosen("--final --seed 1 --out a")
    assert [(int(n.removesuffix(".F1")) - 1) // 3 for n in numbers] == [0, 1, 2, 3]
    for words in ("75 marks, 120 minutes", "**three** of the four", "the answer book"):
        assert words in sheet("a")
    assert sheet("a").count("[25 marks]") == 4
    assert not re.search(r"\[1\]|\.F1|Answer:", sheet("a"))
    assert not Path("a/moodle.xml").exists()
    assert chosen("--final --seed 1 --out b") == numbers
    assert sheet("b") == sheet("a")


def test_a_final_of_another_shape(chosen):
    named = chosen("--final 2/3 --problems 7.F1 1.f1 3.F1 --minutes 90 --out a")
    assert named == ["7.F1", "1.F1", "3.F1"]
    assert "50 marks, 90 minutes" in sheet("a")
    assert chosen("--final 2/2 --chapters 2 12 --out b") == ["2.F1", "12.F1"]
    assert "Answer every question. Write in" in sheet("b")


def test_any_long_question_may_be_drawn():
    long = choosing.select(ROOT, [], [], final=True)
    assert {p for seed in range(60) for p in choosing.spread(long, 4, seed)} == {*long}


def test_a_later_paper_repeats_nothing(chosen):
    first = chosen("--chapters 1 2 3 --minutes 40 --out a")
    second = chosen("--chapters 1 2 3 --minutes 30 --after a --out b")
    third = chosen("--chapters 1 2 3 --after a b --out c")
    assert sorted(first + second + third) == [
        f"{c}.{n}" for c in "123" for n in "123456"
    ]
    assert not {*chosen("--final --out d")} & {*chosen("--final --after d --out e")}


def test_after_a_released_paper_and_with_exclusions(chosen):
    Path("old/schemes").mkdir(parents=True)
    Path("old/schemes/scheme-1.md").write_text(RELEASED, "utf-16", newline="\r\n")
    kept = chosen("--chapters 3 7 --after old --exclude 3.2 3.6 --exclude 7.6 --out a")
    assert kept == ["3.3", "3.4", "3.5", "7.2", "7.3", "7.4", "7.5"]


def test_after_an_exam_of_which_only_the_pages_were_kept(problems):
    problems("--problems 3.2 --out a")
    Path("a/schemes/scheme-1.md").unlink()
    assert (
        "Left out: 3.2\n" in problems("--chapters 3 --minutes 4 --after a --out b")[1]
    )


def test_a_problem_that_has_moved_is_still_avoided(chosen, clone):
    chosen("--problems 3.S1 --out a")
    head, short, long = SECRET.split("@")
    (clone / "exams/secret/03-martingales.py").write_text(f"{head}@{long}@{short}")
    assert "3.S2" in chosen("--chapters 3 --out b")
    assert "3.S2" not in chosen("--chapters 3 --after a --out c")


def test_a_secret_problem_is_set_with_its_kind(chosen, clone):
    assert chosen("--chapters 3 --out a")[-2:] == ["3.6", "3.S1"]
    assert chosen("--chapters 3 --final 2/2 --out b") == ["3.F1", "3.S2"]
    # The site shows none of its versions, so an exam may use all four.
    chosen("--problems 3.S1 --versions 4 --out c")
    asked = (page.read_text("utf-8") for page in Path("c/sheets").glob("*.md"))
    assert {re.search(r"Treble (\d)", text)[1] for text in asked} == {*"2345"}


def test_chapter_12_is_set_when_it_is_named(problems, chosen):
    assert "Chapter 12's practice problems" in problems("--minutes 9 --out a")[1]
    assert len(chosen("--chapters 11 12 --out b")) == 12


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--final 5/4", "such as 3/4"),
        ("--final 3", "such as 3/4"),
        ("--final --chapters 1 2", "write --final 1/2"),
        ("--final 1/2 --problems 1.F1 2.F1 4.F1", "write --final 2/3"),
        ("--final 1/2 --chapters 3", "3.F1 has 25 and 3.S2 has 20"),
        ("--exclude 3.9", "no problem 3.9"),
        ("--problems 3.1 3.2 --exclude 3.2", "asks for 3.2"),
        ("--final 1/1 --chapters 1 --exclude 1.F1", "leave no problems"),
        ("--after nowhere", "cannot tell what nowhere asked"),
        ("--after a --force", "holds the earlier exam"),
    ],
)
def test_a_mistake_gets_one_line(problems, clone, words, cause):
    status, said = problems(f"{words} --out a")
    assert status != 0 and said.count("\n") == 1
    assert cause in said
    assert not Path("a").exists()


def test_a_secret_file_that_would_be_overlooked_is_named(problems, clone):
    (clone / "exams/secret/mine.py").write_text(SECRET)
    assert "mine.py belongs to no chapter" in problems("--out a")[1]


def test_a_paper_among_the_published_files_gets_a_warning(problems, clone):
    assert "before you build" in problems("--problems 3.1 --out book/exam")[1]


def test_a_copy_has_no_long_questions_and_says_where_they_are(problems, clone):
    copy_book(Path("copy"), clone)
    assert not Path("copy/exams").exists()
    assert "a clone of the book" in problems("--final --source copy --out a")[1]


def leaks(files):
    """The files that hold a long question's source, or the start of its last part."""
    signs = []
    for problem in choosing.select(ROOT, [], [], final=True):
        last = problem.practice[0].parts[-1].question
        words = max(re.findall("[a-z ]+", last), key=len)
        signs += [f"def {problem.function.__name__}(".encode(), words.encode()]
    assert len(files) > 20
    texts = ((path, path.read_bytes()) for path in files)
    return [path for path, text in texts if any(sign in text for sign in signs)]


def test_no_wheel_holds_a_long_question(tmp_path):
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    wheel = settings["tool"]["hatch"]["build"]["targets"]["wheel"]
    for name in (*wheel["packages"], *wheel["force-include"]):
        assert Path(name).parts[:1] not in ((), ("exams",))
    packed = package_files(book_files(ROOT))  # The site's wheel is made from this.
    for number, data in enumerate(packed.values()):
        (tmp_path / str(number)).write_bytes(data)
    assert leaks([*tmp_path.iterdir()]) == []
    assert (
        len(leaks([*ROOT.glob("exams/final/*.py"), *ROOT.glob("book/problems/*.py")]))
        >= 12
    )


@pytest.mark.slow
def test_no_release_holds_a_long_question(tmp_path):
    assert main(["release", str(tmp_path), "--source", str(ROOT), "--unchecked"]) == 0
    assert leaks([path for path in tmp_path.rglob("*") if path.is_file()]) == []


@pytest.mark.slow
def test_no_page_or_download_holds_a_long_question(site, tmp_path):
    built = ROOT / "_build/html"
    archives = [*built.rglob("*.zip"), *built.rglob("btrw*.whl")]
    assert archives
    for number, archive in enumerate(archives):
        shutil.unpack_archive(archive, tmp_path / str(number), "zip")
    paths = [*built.rglob("*"), *tmp_path.rglob("*")]
    assert leaks([path for path in paths if path.is_file()]) == []


def test_git_ignores_the_secret_problems(tmp_path):
    shutil.copy(ROOT / ".gitignore", tmp_path)
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    names = ["exams/secret/03-martingales.py", "exams/final/03-martingales.py"]
    command = ["git", "-C", tmp_path, "check-ignore", *names]
    assert subprocess.check_output(command, text=True).split() == names[:1]
