"""The quizzes, read as the platforms read them, and against text2qti's."""

import io
import re
import zipfile
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import pytest
from text2qti.config import Config
from text2qti.qti import QTI
from text2qti.quiz import Quiz

from btrw_course.problems import Part, problem, quizzes
from btrw_course.problems.choosing import select
from btrw_course.problems.exam import Exam

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="module")
def exam():
    return Exam("A/B <test>", 5, 3, {p: p.unseen(5, 3) for p in select(ROOT, [], [])})


@pytest.fixture(scope="module")
def groups(exam):
    """The only part of each version of each short problem."""
    short = [found for found in exam.versions.values() if len(found[0].parts) == 1]
    return [[version.parts[0] for version in versions] for versions in short]


def typed(part):
    return part.answer if part.exact else float(f"{float(part.answer):.3g}")


def moodles_reply(question, value):
    """From the first answer within whose absolute tolerance the value lies."""
    for answer in question.findall("answer"):
        miss = abs(value - float(answer.findtext("text")))
        if miss <= float(answer.findtext("tolerance")):
            return answer.get("fraction"), answer.findtext("feedback/text")
    return None


def unpacked(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        return {name: ElementTree.fromstring(archive.read(name)) for name in names}


def paths(element, above=""):
    """Each line of nested tags, with each attribute's name."""
    here = f"{above}/{element.tag}"
    found = {here, *(f"{here}@{name}" for name in element.attrib)}
    return found.union(*(paths(child, here) for child in element))


def test_moodle_would_mark_each_version_and_give_its_hints(exam, groups):
    categories = {}
    for question in ElementTree.fromstring(quizzes.moodle(exam)).iter("question"):
        if question.get("type") == "category":
            members = categories[question.findtext("category/text")] = []
        else:
            members.append(question)
    for (path, members), parts in zip(categories.items(), groups, strict=True):
        # Moodle parts a path at each slash that is not doubled.
        context, top, title, _ = re.split("(?<!/)/(?!/)", path)
        assert (context, top, title[:-9]) == ("$course$", "top", "A//B <test>")
        for question, part in zip(members, parts, strict=True):
            assert question.get("type") == "numerical"
            assert question.find("questiontext").get("format") == "html"
            assert not re.search(
                r"\$|\([ynh]\)", question.findtext("questiontext/text")
            )
            assert int(question.findtext("defaultgrade")) == part.marks
            assert part.exact or "not a fraction" in question.findtext(
                "questiontext/text"
            )
            assert moodles_reply(question, typed(part)) == ("100", "")
            assert moodles_reply(question, float(part.answer) * 1.012) is None
            for value, hint in part.wrong:
                assert moodles_reply(question, float(value)) == ("0", escape(hint))


def test_moodles_categories_sort_as_the_paper_does_and_state_the_marks(exam, groups):
    tree = ElementTree.fromstring(quizzes.moodle(exam))
    names = [element.text for element in tree.findall("question/category/text")]
    assert len(names) > 10
    assert names == sorted(names)
    for name, parts in zip(names, groups, strict=True):
        assert f"({parts[0].marks} marks)" in name


@pytest.mark.parametrize("count", [113, 2500, 12_345_678])
def test_a_quiz_takes_a_count_only_if_it_is_exact(count):
    @problem(minutes=1)
    def counting(rng):
        """Counting."""
        return Part("How many?", "[1]", count, [(count / 7, "Weeks.")], exact=True)

    exam = Exam("T", 1, 1, {counting: counting.practice})
    question = ElementTree.fromstring(quizzes.moodle(exam))[1]
    assert "exact whole number" in question.findtext("questiontext/text")
    assert moodles_reply(question, count) == ("100", "")
    for miss in (-20, -0.2, 0.2, 1):
        assert moodles_reply(question, count + miss) is None
    *_, quiz, _ = unpacked(quizzes.qti(exam)).values()
    for tag in ("varequal", "vargte", "varlte"):
        assert quiz.findtext(f".//{{*}}{tag}") == str(count)


def test_the_qti_picks_one_of_each_group_and_marks_it(exam, groups):
    files = unpacked(quizzes.qti(exam))
    listed = [f.get("href") for f in files["imsmanifest.xml"].findall(".//{*}file")]
    assert {*listed, "imsmanifest.xml"} == set(files)
    quiz = files[listed[0]]
    idents = [e.get("ident") for e in quiz.findall(".//{*}item")]
    assert len(set(idents)) == len(idents)
    sections = quiz.findall(".//{*}section/{*}section")
    for section, parts in zip(sections, groups, strict=True):
        assert section.findtext(".//{*}selection_number") == "1"
        assert int(section.findtext(".//{*}points_per_item")) == parts[0].marks
        for item, part in zip(section.findall("{*}item"), parts, strict=True):
            # Canvas keeps four decimals.
            low, high = (
                round(float(item.findtext(f".//{{*}}{tag}")), 4)
                for tag in ("vargte", "varlte")
            )
            assert low <= typed(part) <= high
            assert not any(low <= value <= high for value, _ in part.wrong)


def test_the_qti_is_built_as_text2qti_builds_it(exam):
    source = (
        "Quiz title: T\n\nGROUP\npick: 1\npoints per question: 2\n\n"
        "1. $x$\n... Why.\n= 1.5 +- 0.01\n\n1. $y$\n... Why.\n= 2.5 +- 0.01\n"
        "\nEND_GROUP"
    )
    theirs = unpacked(QTI(Quiz(source, config=Config())).zip_bytes())
    ours = unpacked(quizzes.qti(exam))
    theirs, ours = ({tree.tag: tree for tree in f.values()} for f in (theirs, ours))
    assert ours.keys() == theirs.keys()
    for tag, tree in ours.items():
        assert paths(tree) <= paths(theirs[tag])

    def first_item(trees):
        (tree,) = (tree for tag, tree in trees.items() if "questestinterop" in tag)
        own = {"item", "mattext", "fieldentry", "varequal", "vargte", "varlte"}
        return [
            (
                e.tag,
                e.tag.partition("}")[2] in own or (e.attrib, (e.text or "").strip()),
            )
            for e in tree.find(".//{*}item").iter()
        ]

    assert first_item(ours) == first_item(theirs)
