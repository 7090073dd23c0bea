"""``btrw release`` writes a whole class repository, and gives nothing away."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from btrw_course.handing_out.course import find_sources
from btrw_helpers.cli import main

ROOT = Path(__file__).parents[2]
SOURCES = sorted(ROOT.glob("assignments/source/*/*.ipynb"))
SECRET = re.compile(
    r"BEGIN (?:SOLUTION|HIDDEN TESTS|MARK SCHEME)(.*?)END (?:SOL|HID|MARK)", re.DOTALL
)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    out = tmp_path_factory.mktemp("class")
    assert main(["release", str(out), "--source", str(ROOT), "--unchecked"]) == 0
    return out


@pytest.fixture
def clone(own_course):
    """The tiny course, with just enough round it to be released."""
    names = "binder/runtime.txt LICENSE LICENSE-TEXT btrw_helpers/a.py"
    files = dict.fromkeys(names.split(), b"")
    files["pyproject.toml"] = (ROOT / "pyproject.toml").read_bytes()
    files["_config.yml"] = "title: Walks à la carte".encode()
    files["_toc.yml"] = b"root: book/assignments"
    files["book/assignments.md"] = b"<!-- The list of assignments -->"
    files["book/handouts/gone.ipynb"] = b"{}"
    own_course.hand_in(own_course.root, files)
    return own_course


def release(clone, out, *options):
    return main(
        ["release", str(out), "--source", str(clone.root), "--unchecked", *options]
    )


def test_no_solution_or_hidden_test_anywhere(released):
    texts = {
        path: "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        if path.suffix == ".ipynb"
        else data.decode(errors="replace")
        for path, data in contents(released).items()
    }
    for source in SOURCES:
        whole = "\n".join(cell.source for cell in nbformat.read(source, 4).cells)
        public = SECRET.sub("", whole)
        secrets = {
            line.strip()
            for region in SECRET.findall(whole)
            for line in region.splitlines()
            if len(line.strip()) > 20 and line.strip() not in public
        }
        assert len(secrets) > 20
        handout = texts[released / "assignments" / source.stem / source.name]
        assert not [line for line in secrets if line in handout]
        # A chapter may share a short line with an answer, but not a long one.
        for path, text in texts.items():
            assert not [s for s in secrets if len(s) > 70 and s in text], path


def test_it_holds_the_chapters_the_handouts_and_the_binder_files(released):
    for path in [*ROOT.glob("book/*.ipynb"), ROOT / "requirements.txt"]:
        assert (released / path.relative_to(ROOT)).exists()
    handouts = sorted(released.glob("assignments/*/*.ipynb"))
    assert [path.name for path in handouts] == [path.name for path in SOURCES]


def test_it_installs_only_what_a_notebook_needs(released):
    assert {path.name for path in released.iterdir() if path.is_dir()} == {
        "assignments",
        "book",
        "btrw_helpers",
    }
    needs = "".join(
        (released / name).read_text() for name in ("requirements.txt", "pyproject.toml")
    )
    assert "numba" in needs
    assert not re.search("(?m)^[^#]*(jupyter|notebook|sphinx|pytest|nbgrader)", needs)
    for path in released.rglob("*.py"):
        assert not re.search(rb"btrw_course|btrw_site", path.read_bytes()), path


def test_every_link_opens_a_page_that_jupyter_can_show(released):
    linked = set()
    for page in [*released.rglob("*.ipynb"), *released.rglob("*.md")]:
        text = page.read_text("utf-8")
        if page.suffix == ".ipynb":
            text = "\n".join(cell.source for cell in nbformat.reads(text, 4).cells)
        assert not re.search(
            r"^```\{|^file_format|^\(\w+\)=|<!-- The list|data-needs", text, re.M
        )
        links = re.findall(r"\]\(([\w./-]+\.(?:ipynb|md|html|zip|whl))[#)]", text)
        linked |= {(page.parent / link).resolve() for link in links}
    assert [path for path in linked if not path.exists()] == []
    for name in ("api", "laboratory", "index"):
        assert released.resolve() / "book" / f"{name}.ipynb" in linked


def test_the_front_page_has_the_editions_title(released):
    title = (released / "README.md").read_text("utf-8").splitlines()[0]
    front = nbformat.read(released / "book/index.ipynb", 4).cells[0].source
    assert front.splitlines()[0] == title == "# The Bold and the Timorous Walker"


def test_the_front_page_offers_nothing_that_only_lecturers_have(released):
    assert "how to teach" not in (released / "book/index.ipynb").read_text("utf-8")


def test_the_api_notebook_shows_the_documentation(released, capsys):
    for cell in nbformat.read(released / "book/api.ipynb", 4).cells:
        if cell.cell_type == "code":
            exec(cell.source)
            assert capsys.readouterr().out.startswith("Help on "), cell.source


@pytest.mark.install
def test_pip_installs_it(released, tmp_path):
    # tests/copies/test_install.py tries the dependencies.
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", tmp_path]
    subprocess.run([*pip, released], check=True)
    check = "import btrw_helpers.explorer as e; print(e.__file__)"
    found = subprocess.check_output([sys.executable, "-c", check], cwd=tmp_path)
    assert Path(found.decode().strip()).is_relative_to(tmp_path)


def test_data_goes_out_but_backups_and_withdrawn_work_do_not(clone, tmp_path):
    model = clone.source().read_bytes()
    litter = ["tiny.ipynb.bak", "old.ipynb", ".ipynb_checkpoints/tiny-checkpoint.ipynb"]
    clone.hand_in(clone.source().parent, dict.fromkeys(litter, model) | {"a.csv": b"1"})
    out = tmp_path / "out"
    assert release(clone, out) == 0
    assert (out / "assignments/tiny/a.csv").read_bytes() == b"1"
    for data in contents(out).values():
        assert not re.search(b"MODEL-ANSWER|MARKING-NOTE|7919", data)
    assert not list(out.rglob("gone.ipynb"))
    page = (out / "book/assignments.md").read_text()
    assert re.findall(r"\]\(\.\./assignments/(\w+)", page) == ["other", "tiny"]


@pytest.mark.slow
def test_a_fault_stops_the_release_unless_you_insist(clone, tmp_path, capsys):
    shutil.rmtree(clone.source("other").parent)
    clone.source().write_text(clone.source().read_text().replace("15838", "15839"))
    out = tmp_path / "out"
    options = ["--source", str(clone.root), "--timeout", "600"]
    assert main(["release", str(out), *options]) == 1
    said = capsys.readouterr()
    assert "tiny, cell 6 (q1_b): the model solution gets 0 of 2" in said.out
    assert "--unchecked" in said.err
    assert not out.exists()
    assert release(clone, out) == 0


def test_it_follows_the_edition(clone, tmp_path, capsys):
    def chapter(text):
        return nbformat.writes(new_notebook(cells=[new_markdown_cell(text)])).encode()

    toc = "root: book/assignments\nchapters:\n- file: book/01-model\n- file: week"
    files = {
        "_toc.yml": f"{toc}\n- file: book/02-journeys".encode(),
        "week.md": b"# This week",
        "book/01-model.ipynb": chapter("# Model\nSee [journeys](02-journeys.ipynb#a)."),
        "book/02-journeys.ipynb": chapter("# Journeys"),
        "book/draft.md": b"SECRET",
        "book/slides/01-model.md": b"SECRET",
        "book/problems/01-model.yml": b"SECRET",
        "exams/secret/01-model.py": b"SECRET",
    }
    clone.hand_in(clone.root, files)
    text = clone.source().read_text()
    clone.source().write_text(text.replace("and squaring", "\\nGoes with chapter 2."))
    assert release(clone, tmp_path / "first") == 0
    (clone.root / "_toc.yml").write_text(toc)
    assert release(clone, tmp_path / "first", "--force") == 0
    said = capsys.readouterr().out
    assert "Left out with their chapters: tiny" in said
    assert said.endswith(": assignments/tiny, book/02-journeys.ipynb\n")

    out = tmp_path / "second"
    assert release(clone, out) == 0
    assert not re.search(b"SECRET|tiny|02-journeys", b"".join(contents(out).values()))
    assert "See journeys." in (out / "book/01-model.ipynb").read_text()
    readme = (out / "README.md").read_text("utf-8")
    assert readme.startswith("# Walks à la carte\n")
    assert "[Chapter 1. Model](book/01-model.ipynb)\n- [This week](week.md)" in readme


def test_nothing_is_overwritten_unasked(clone, tmp_path, capsys, monkeypatch):
    out = tmp_path / "out"
    monkeypatch.chdir(clone.root / "book")
    assert main(["release", str(out), "--unchecked"]) == 0
    first = contents(out)
    assert out / "assignments/tiny/tiny.ipynb" in first
    assert release(clone, out) == 0
    clone.hand_in(out, {"README.md": b"mine", "notes.txt": b"mine too"})
    (out / "runtime.txt").unlink()
    edited = contents(out)
    assert release(clone, out) == 1
    assert "README.md; name a new folder, or pass --force" in capsys.readouterr().err
    assert contents(out) == edited
    assert release(clone, out, "--force") == 0
    assert contents(out) == first | {out / "notes.txt": b"mine too"}


def test_week_by_week_with_a_mend(clone, tmp_path, capsys):
    def edit(name, old, new):
        clone.source(name).write_text(clone.source(name).read_text().replace(old, new))

    out = tmp_path / "out"
    first, second = (out / f"assignments/{n}/{n}.ipynb" for n in ("tiny", "other"))
    assert release(clone, out, "tiny") == 0
    assert b"other" not in (out / "book/assignments.md").read_bytes()
    assert not second.exists()
    handed_out = first.read_bytes()

    edit("tiny", "any real", "every real")
    assert release(clone, out, "other") == 0
    assert capsys.readouterr().out.endswith("Kept from earlier weeks: tiny\n")
    assert first.read_bytes() == handed_out and second.exists()
    for page in ("README.md", "book/assignments.md"):
        assert re.findall(r"assignments/(\w+)/", (out / page).read_text("utf-8")) == [
            "other",
            "tiny",
        ]

    (out / "README.md").write_text("mine")
    assert release(clone, out, "tiny") == 1
    said = capsys.readouterr().err
    assert said.startswith("btrw: the class already has another version of tiny,")
    assert "README.md" in said and first.read_bytes() == handed_out
    edit("other", "any real", "every real")
    assert release(clone, out, "--force", "tiny") == 0
    assert "Replaced the class's copy of tiny. Tell" in capsys.readouterr().out
    assert b"every real" in first.read_bytes()
    assert b"every real" not in second.read_bytes()


def test_a_new_rule_is_not_offered_as_a_mend(clone, tmp_path, capsys):
    out, notebook = tmp_path / "out", nbformat.read(clone.source(), 4)
    notebook.cells.insert(1, new_code_cell("P_RIGHT = 0.9"))
    nbformat.write(notebook, clone.source())
    assert release(clone, out, "tiny") == 0
    before = contents(out)
    notebook.cells[1].source = "P_RIGHT = 0.75"
    nbformat.write(notebook, clone.source())
    assert release(clone, out, "tiny") == 1
    said = capsys.readouterr().err
    assert "tiny with another rule (P_RIGHT has changed)" in said
    assert "mend" not in said and contents(out) == before
    assert release(clone, out, "--force", "tiny") == 0
    assert "0.75" in (out / "assignments/tiny/tiny.ipynb").read_text("utf-8")


@pytest.mark.parametrize("folder", ["", "assignments/withheld"])
def test_a_withheld_assignment_can_still_be_graded(clone, folder):
    withheld = clone.root / "assignments/withheld"
    withheld.mkdir()
    clone.source().parent.rename(withheld / "tiny")
    assert find_sources(clone.root / folder) == {
        "other": clone.source("other"),
        "tiny": withheld / "tiny/tiny.ipynb",
    }


def test_a_named_assignment_that_cannot_go_out_says_why(clone, tmp_path, capsys):
    withheld = clone.root / "assignments/withheld"
    withheld.mkdir()
    clone.source().parent.rename(withheld / "tiny")
    text = clone.source("other").read_text()
    clone.source("other").write_text(text.replace("entirely", "Goes with chapter 2"))
    for name, cause in [("tiny", "is withheld"), ("other", "_toc.yml leaves out")]:
        assert release(clone, tmp_path / "out", name) == 1
        assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("out", [".", "..", "assignments", "book/class", "LICENSE"])
def test_the_clone_is_no_place_for_a_release(clone, out):
    before = contents(clone.root)
    assert release(clone, clone.root / out, "--force") == 1
    assert contents(clone.root) == before


@pytest.mark.parametrize("marker", ["SOLUTION", "HIDDEN TESTS", "MARK SCHEME"])
def test_a_misspelt_marker_stops_the_release(clone, tmp_path, capsys, marker):
    clone.source().write_text(
        clone.source().read_text().replace(marker, marker.title())
    )
    assert release(clone, tmp_path / "out") == 1
    assert "does not know the marker" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "text",
    [
        "### BEGIN HIDDEN TESTS\nSECRET\n### END HIDDEN TESTS",
        "=== BEGIN MARK SCHEME ===\nSECRET",
        "SECRET\n### END SOLUTION",
        "SECRET\n### END HIDDEN TESTS",
        "SECRET\n=== END MARK SCHEME ===",
    ],
)
def test_a_misplaced_marker_stops_the_release(clone, tmp_path, text):
    notebook = nbformat.read(clone.source(), 4)
    notebook.cells.append(nbformat.v4.new_code_cell(text))
    nbformat.write(notebook, clone.source())
    assert release(clone, tmp_path / "out") == 1
    assert not (tmp_path / "out").exists()


def test_handouts_are_refused_as_the_source_for_grading(released, tmp_path, capsys):
    paths = [tmp_path, "--out", tmp_path / "out", "--source", released / "assignments"]
    assert main(["grade", "01-model", *map(str, paths)]) == 1
    assert "is a handout" in capsys.readouterr().err


def test_a_course_with_every_assignment_withheld(clone, tmp_path):
    sources = clone.source().parents[1]
    sources.rename(sources.with_name("withheld"))
    sources.mkdir()
    assert release(clone, tmp_path / "out") == 0
    assert not (tmp_path / "out/assignments").exists()
    assert "None is set" in (tmp_path / "out/README.md").read_text("utf-8")
