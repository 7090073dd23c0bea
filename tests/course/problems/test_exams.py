"""``btrw problems`` as a lecturer uses it: the papers, the folder and the mistakes."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
EXAM = "--chapters 3 7 --versions 4 --seed 5"
DOUBLING = '''
@problem(minutes=2)
def doubling(rng):
    """Twice."""
    n = rng.randint(2, 13)
    return Part(f"Double ${n}$.", "Add it to itself. [1]", 2 * n, [(n, "Twice.")])
'''


def tree(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def questions(file):
    return re.split(r"^## .*\n", Path(file).read_text("utf-8"), flags=re.M)[1:]


@pytest.mark.slow
def test_the_versions_ask_the_same_problems_with_other_numbers(problems):
    assert problems(f"{EXAM} --out a")[0] == 0
    assert set(tree("a")) == {"moodle.xml", "qti.zip"} | {
        f"{kind}s/{kind}-{n}.{suffix}"
        for kind in ("sheet", "scheme")
        for n in "1234"
        for suffix in ("md", "html")
    }
    papers = [questions(f"a/sheets/sheet-{n}.md") for n in "1234"]
    assert len(papers[0]) == 12
    for versions in zip(*papers, strict=True):
        assert len(set(versions)) == 4
        assert len({re.sub("[^a-z]", "", text)[:30] for text in versions}) == 1
    for n, paper in enumerate(papers, 1):
        scheme = questions(f"a/schemes/scheme-{n}.md")
        for asked, marked in zip(paper, scheme, strict=True):
            assert all(line in marked for line in asked.splitlines())


def test_a_sheet_gives_nothing_away_and_its_marks_add_up(problems):
    problems("--chapters 3 7 --seed 918273645 --out a")
    files = tree("a")
    sheet, scheme = (files[f"{k}s/{k}-1.md"].decode() for k in ("sheet", "scheme"))
    assert not re.search(r"Answer:|\[\d\]|problem \d", sheet)
    told = {name for name, data in files.items() if b"918273645" in data}
    assert told == {"schemes/scheme-1.md", "schemes/scheme-1.html"}
    total = int(re.search(r"(\d+) marks, ", sheet)[1])
    assert total == sum(map(int, re.findall(r"^## .*\[(\d+)", sheet, re.M)))
    assert total == sum(map(int, re.findall(r"\*\[(\d)\]", scheme)))


def test_a_seed_fixes_the_files_and_a_drawn_one_is_told(problems):
    seeds = [
        re.search(r"seed is (\d+)", problems(f"--chapters 3 --out {out}")[1])[1]
        for out in "ab"
    ]
    problems(f"--chapters 3 --seed {seeds[0]} --out c")
    assert seeds[0] != seeds[1]
    assert tree("c") == tree("a") != tree("b")


@pytest.mark.parametrize("minutes", [30, 45, 60])
def test_a_paper_of_a_given_length(problems, minutes):
    said = problems(f"--chapters 3 7 --seed 5 --minutes {minutes} --out a")[1]
    assert f"{minutes} minutes" in said
    assert set(re.findall(r" (\d+)\.\d", said)) == {"3", "7"}
    assert "**(b)**" in questions("a/sheets/sheet-1.md")[-1]


def test_a_problem_keeps_its_numbers_when_the_paper_changes(problems):
    problems("--problems 7.1 3.2 --seed 5 --out a")
    problems("--problems 3.2 1.1 --seed 5 --versions 3 --out b")
    first, second = (questions(f"{out}/sheets/sheet-1.md") for out in "ab")
    assert first[1].strip() == second[0].strip()


def test_nothing_is_overwritten_unasked_and_no_old_sheet_stays(problems):
    few = "--problems 3.1 --versions 3 --seed 5 --out a"
    problems(few)
    Path("a/sheets/notes.txt").write_text("mine")
    assert problems(few)[0] == 0
    Path("a/sheets/sheet-2.md").write_text("edited")
    before = tree("a")
    for words in (few, "--problems 3.1 --seed 6 --out a"):
        status, said = problems(words)
        assert (status, tree("a")) == (1, before)
        assert "--force" in said
    assert "no quiz" in problems("--problems 3.6 --out a --force")[1]
    assert {name.partition(".")[0] for name in tree("a")} == {
        *("sheets/notes", "sheets/sheet-1", "schemes/scheme-1")
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_edited_sheet_is_printed_again(problems, encoding):
    problems("--problems 3.6 --seed 5 --out a")
    source, page = Path("a/sheets/sheet-1.md"), Path("a/sheets/sheet-1.html")
    text, before = source.read_text("utf-8"), page.read_text("utf-8")
    edited = text.replace("Name:", "Numéro ($5 or $6):")
    source.write_text(edited.replace("# ", "#\xa0"), encoding, newline="\r\n")
    assert problems(f"--reprint {source}")[0] == 0
    assert page.read_text("utf-8") == before.replace("Name:", "Numéro ($5 or $6):")
    for spoilt, words in ((text + r"$\gama$", r"typeset $\gama$"), ("\n", "empty")):
        source.write_text(spoilt, encoding)
        assert words in problems(f"--reprint {source}")[1]
        assert "Numéro" in page.read_text("utf-8")


@pytest.mark.parametrize(
    "which",
    [
        "--chapters 6",
        pytest.param("", marks=pytest.mark.slow, id="all"),
        pytest.param("--final 12/12", marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_the_bank_prints_offline_within_either_paper(problems, new_page, which):
    problems(f"--seed 1 --out a {which}")
    page = new_page(width=642)  # A4, less its margins. Letter is wider.
    page.emulate_media(media="print")
    for file in ("a/sheets/sheet-1.html", "a/schemes/scheme-1.html"):
        page.goto(Path(file).resolve().as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 642
        assert not re.search(r"[$\\*]", page.inner_text("main"))
        assert page.locator(".math > svg").count() > 10
        # Every letter of a formula is an outline, so no font can be missing.
        assert page.locator("script, link, img, svg text").count() == 0
        assert page.evaluate(
            "[...document.querySelectorAll('use')]"
            ".every(use => document.querySelector(use.href.baseVal))"
        )
    assert page.faults == []


def test_the_problem_in_the_guide_is_set_from_an_edition(problems, own_book):
    guide = (ROOT / "docs/problems.md").read_text("utf-8")
    own_book(re.search(r"```python\n(.*?)```", guide, re.S)[1])
    status, said = problems("--source mine --versions 30 --out a")
    assert status == 0
    assert "Problems: 1.1\n" in said
    assert "recur" not in said
    page = Path("a/sheets/sheet-1.html").read_text("utf-8")
    assert "<h1>Walks &lt;2&gt; &amp; $5</h1>" in page


def test_numbers_recur_rather_than_come_from_the_book(problems, own_book):
    own_book(DOUBLING)
    assert "first in version 5" in problems("--source mine --versions 9 --out a")[1]
    asked = {questions(f"a/sheets/sheet-{n}.md")[0] for n in range(1, 10)}
    assert len(asked) == 12 - 8


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 * n", "2 / 0", "line 7: ZeroDivisionError"),
        ("(rng):", "(rng)", "line 4: SyntaxError"),
        ("[1]", "", "earns no marks"),
        ("${n}$", "${n}", "closing $"),
        ("${n}$", r"\\({n}", r"closing \)"),
        ("${n}$", r"$\frac12$", "write the text as rf"),
        ("${n}$", r"$2\nu$", "write the text as rf"),
        ("${n}$", "![A maze](maze.png)", "no PNG or JPEG 'maze.png'"),
        ("${n}$", "<img src='maze.png'>", "write a picture as"),
        ("rng.randint", "__import__('random').randint", "draw them all from rng"),
        ('"""Twice."""', "pass", "needs a docstring"),
        ("minutes=2", "minutes=0", "minutes must be"),
        ("return Part", "return 1, Part", "must return a Part"),
        ("return Part", "Part", "it returns None"),
        ("2 * n", "n", "too close"),
        ("2 * n", "n / 1e4", "nearer to 0"),
        ("2 * n", "'2n'", "finite number"),
        ("2 * n,", "n / 2, exact=True, wrong=", "must be an integer"),
        ('"Twice.")', '"Is $n$ even?")', "a hint is one line"),
        ("(2, 13)", "(2, 6)", "only 5 different answers"),
        ('"Add it to itself. [1]"', 'f"[{n}]"', "same parts and marks"),
        ("@problem", "def doubling(): ...\n@problem", "two functions called doubling"),
    ],
)
def test_a_faulty_problem_is_named(problems, own_book, old, new, words):
    own_book(DOUBLING.replace(old, new))
    status, said = problems("--source mine --out a")
    assert (status, said.count("\n")) == (1, 1)
    assert "01-model.py" in said
    assert words in said
    assert not Path("a").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--chapters 3", "--out"),
        ("--out a --chapters 40", "no problems for chapter 40"),
        ("--out a --chapters 3,7", "not a positive whole number"),
        ("--out a --chapters 2 --source mine", "its chapters are 1\n"),
        ("--out a --problems 3.9", "no problem 3.9; try 3.1"),
        ("--out a --problems 3", "such as 3.2"),
        ("--out a --problems 3.1 --chapters 3", "not allowed"),
        ("--out a --versions 0", "not a positive whole number"),
        ("--out a --versions 501", "at most 500"),
        ("--out a --seed five", "--seed"),
        ("--out a --chapters 3 --minutes 2", "minutes, not 2"),
        ("--out a --chapters 3 --minutes 600", "minutes, not 600"),
        ("--out a --source nowhere", "has no book/problems"),
        ("--out mine/_toc.yml/a --chapters 3", "is a file"),
        ("--reprint mine/_toc.yml", "not a Markdown file"),
        ("--reprint a.md --seed 0", "not --seed"),
    ],
)
def test_a_mistake_gets_one_line(problems, own_book, words, cause):
    own_book(DOUBLING)
    status, said = problems(words)
    assert status != 0
    assert said.count("\n") == 1
    assert cause in said
    assert not Path("a").exists()
