"""An exam's numerical problems as a quiz, with a group of versions for each.

Moodle's XML is as question/format/xml/format.php reads it. The QTI is version 1.2, as
text2qti writes it for Canvas.
"""

import hashlib
import io
import zipfile
from html import escape
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..rendering.markdown import Formula, html, with_formulas
from . import markup
from .exam import Exam
from .numbers import Number
from .problem import Part, Problem, Version

# Moodle reads no fraction, and takes the decimal sign from the student's language.
_DECIMAL = (
    "Give a decimal number, and not a fraction, to at least three significant figures. "
    "Use the decimal point or comma of the language in which you see this site."
)
_WHOLE = "Give the exact whole number, with no commas or spaces."


def numerical(exam: Exam) -> dict[Problem, list[Version]]:
    """The problems that a platform can mark: those that ask for one number."""
    return {
        problem: versions
        for problem, versions in exam.versions.items()
        if [part.answer is None for part in versions[0].parts] == [False]
    }


def _add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    """Add a line of nested elements. The innermost gets the text and the attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.attrib, parent.text = attributes, None if text is None else str(text)
    return parent


def _xml(root: Element) -> bytes:
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _decimal(value: Number) -> str:
    if value == int(value) and not isinstance(value, float):
        return str(int(value))
    return f"{float(f'{float(value):.6g}'):.10f}".rstrip("0").rstrip(".")


def _margin(part: Part, value: Number) -> float:
    share = part.within if value == part.answer else part.near
    return share * abs(float(value))


def _question(version: Version) -> str:
    (part,) = version.parts
    return (
        f"{version.setting}\n\n{part.question}\n\n{_WHOLE if part.exact else _DECIMAL}"
    )


def _mark(exam: Exam) -> str:
    """Keeps two quizzes of one title apart in a platform, without telling the seed."""
    texts = [_question(v) for versions in numerical(exam).values() for v in versions]
    return hashlib.sha256("".join([exam.title, *texts]).encode()).hexdigest()[:8]


def _for_moodle(formula: Formula) -> str:
    # Without the space, Moodle's emoticon filter would make a picture of (y).
    return formula._replace(tex=formula.tex.replace(")", " )")).for_mathjax()


def moodle(exam: Exam) -> bytes:
    """A category for each problem, from which a quiz takes a random question."""

    def add_html(parent: Element, tag: str, text: str) -> None:
        _add(_add(parent, tag, format="html"), "text", text)

    quiz, top = Element("quiz"), f"{exam.title} {_mark(exam)}"
    problems = numerical(exam)
    for place, (problem, versions) in enumerate(problems.items(), 1):
        name = f"{problem.number} {problem.title}"
        # Moodle sorts the categories by name, and gives any random question one mark.
        order = str(place).zfill(len(str(len(problems))))
        label = f"Q{order} ({markup.counted(problem.marks, 'mark')}): {name}"
        path = "/".join(level.replace("/", "//").strip("/") for level in (top, label))
        category = _add(quiz, "question", type="category")
        _add(category, "category/text", f"$course$/top/{path}")
        for count, version in enumerate(versions, 1):
            (part,) = version.parts
            question = _add(quiz, "question", type="numerical")
            _add(question, "name/text", f"{name}, version {count}")
            for tag, text in (
                ("questiontext", _question(version)),
                ("generalfeedback", markup.solved(part)),
            ):
                add_html(question, tag, with_formulas(html(text), _for_moodle))
            _add(question, "defaultgrade", part.marks)
            for value, hint in [(part.values[0], ""), *part.wrong]:
                answer = _add(question, "answer", fraction="0" if hint else "100")
                _add(answer, "text", _decimal(value))
                _add(answer, "tolerance", _decimal(_margin(part, value)))
                add_html(answer, "feedback", escape(hint))
    return _xml(quiz)


def _for_canvas(formula: Formula) -> str:
    tex = formula.tex
    return (
        f'<img class="equation_image" title="{escape(tex)}" alt="LaTeX: {escape(tex)}" '
        f'src="/equation_images/{quote(quote(tex, safe=""))}?scale=1" '
        f'data-equation-content="{escape(tex)}">'
    )


def _item(group: Element, version: Version, ident: str, title: str) -> None:
    def add_html(parent: Element, path: str, text: str) -> None:
        shown = with_formulas(html(text), _for_canvas)
        _add(parent, f"{path}/mattext", shown, texttype="text/html")

    (part,) = version.parts
    item = _add(group, "item", ident=ident, title=title)
    fields = _add(item, "itemmetadata/qtimetadata")
    for label, entry in (
        ("question_type", "numerical_question"),
        ("points_possible", part.marks),
        ("original_answer_ids", f"{ident}_answer"),
        ("assessment_question_identifierref", f"{ident}_ref"),
    ):
        field = _add(fields, "qtimetadatafield")
        _add(field, "fieldlabel", label)
        _add(field, "fieldentry", entry)
    shown = _add(item, "presentation")
    add_html(shown, "material", _question(version))
    response = _add(shown, "response_str", ident="response1", rcardinality="Single")
    box = _add(response, "render_fib", fibtype="Decimal")
    _add(box, "response_label", ident="answer1")

    marking = _add(item, "resprocessing")
    score = {"maxvalue": "100", "minvalue": "0", "vartype": "Decimal"}
    _add(marking, "outcomes/decvar", None, varname="SCORE", **score)
    always = _add(marking, "respcondition", None, **{"continue": "Yes"})
    _add(always, "conditionvar/other")
    _add(always, "displayfeedback", feedbacktype="Response", linkrefid="general_fb")
    right = _add(marking, "respcondition", None, **{"continue": "No"})
    either, answer = _add(right, "conditionvar/or"), part.values[0]
    _add(either, "varequal", _decimal(answer), respident="response1")
    both, margin = _add(either, "and"), _margin(part, answer)
    low, high = (answer, answer) if part.exact else (answer - margin, answer + margin)
    _add(both, "vargte", _decimal(low), respident="response1")
    _add(both, "varlte", _decimal(high), respident="response1")
    _add(right, "setvar", 100, action="Set", varname="SCORE")
    # This format has no reply to a particular wrong number, so all the hints are shown.
    hints = f"Usual wrong answers:\n\n{markup.slips(part)}" if part.wrong else ""
    feedback = _add(item, "itemfeedback", ident="general_fb")
    add_html(feedback, "flow_mat/material", f"{markup.solved(part)}\n\n{hints}")


def qti(exam: Exam) -> bytes:
    """One quiz, which picks one question from each group."""
    name, problems = f"btrw_{_mark(exam)}", numerical(exam)
    root = Element(
        "questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
    )
    assessment = _add(root, "assessment", ident=name, title=exam.title)
    section = _add(assessment, "section", ident="root_section")
    for count, (problem, versions) in enumerate(problems.items(), 1):
        ident, title = f"{name}_{count}", f"{problem.number} {problem.title}"
        group = _add(section, "section", ident=ident, title=title)
        selection = _add(group, "selection_ordering/selection")
        _add(selection, "selection_number", 1)
        _add(selection, "selection_extension/points_per_item", versions[0].marks)
        for number, version in enumerate(versions, 1):
            _item(group, version, f"{ident}_{number}", f"{title}, version {number}")

    canvas = "http://canvas.instructure.com/xsd/cccv1p0"
    settings = Element("quiz", identifier=name, xmlns=canvas)
    _add(settings, "title", exam.title)
    _add(settings, "quiz_type", "assignment")
    _add(settings, "points_possible", sum(v[0].marks for v in problems.values()))
    _add(settings, "available", "false")

    package = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
    manifest = Element("manifest", identifier=f"{name}_manifest", xmlns=package)
    about = _add(manifest, "metadata")
    _add(about, "schema", "IMS Content")
    _add(about, "schemaversion", "1.1.3")
    _add(manifest, "organizations")
    resources = _add(manifest, "resources")
    main, meta = f"{name}/{name}.xml", f"{name}/assessment_meta.xml"
    first = _add(resources, "resource", identifier=name, type="imsqti_xmlv1p2")
    _add(first, "file", href=main)
    _add(first, "dependency", identifierref=f"{name}_meta")
    kind = "associatedcontent/imscc_xmlv1p1/learning-application-resource"
    second = _add(
        resources, "resource", identifier=f"{name}_meta", type=kind, href=meta
    )
    _add(second, "file", href=meta)

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, tree in (
            ("imsmanifest.xml", manifest),
            (main, root),
            (meta, settings),
        ):
            # A ZipInfo has a fixed date, so the same quiz gives the same bytes.
            archive.writestr(zipfile.ZipInfo(path), _xml(tree), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
