"""Read the student and the attempt from the name that a platform gives a file."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import takewhile

import yaml
from dateutil import parser

from .files import File, Unreadable

__all__ = ["VERSION", "Person", "Student", "is_platforms", "read_names"]

VERSION = re.compile(r"(?:Ver[sz]\w+|Wersja|Версия|バージョン|版本|버전) ?(\d+)")
METADATA = "submission_metadata.yml"


@dataclass
class Student:
    """Whose some files are. The ``key`` lasts from export to export; a name may not."""

    name: str
    key: str = ""
    # What a grade sheet may call them.
    numbers: list[str] = field(default_factory=list)
    full_name: str = ""
    # A pattern for the names under which format 1, which had no keys, filed them.
    was: str = ""
    files: list[File] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # For a team, who is in it; and for a member, how their feedback's name must begin.
    members: list["Student"] = field(default_factory=list)
    prefix: str = ""


@dataclass
class Person:
    """What is remembered of a student or a team, and of the attempt that was graded.

    A team's work is run and marked once. Each member has a row, and names the ``team``.
    """

    key: str = ""
    numbers: list[str] = field(default_factory=list)
    full_name: str = ""
    graded: str = ""
    prefix: str = ""
    sent: str = ""
    late: bool = False
    # The name of the file that was handed in, which may be a zip round the one graded.
    upload: str = ""
    team: str = ""
    # None for a student; empty for a team whose members are not known.
    members: list[str] | None = None


@dataclass(frozen=True)
class _Platform:
    title: str
    # It matches as much of a name as a feedback file must repeat.
    pattern: str
    was: str = r".*\({id}\)"


_LATE = r"(?P<late>(?i:late)_)?"
_PLATFORMS = [
    _Platform("Moodle", r"(?P<name>.+?)(_(?P<id>\d+))?_assignsubmission_[a-z]+_?/?"),
    _Platform("Blackboard", r"(?P<id>.+?)_attempt_(?P<when>\d{4}(-\d\d){5})_?"),
    _Platform(
        "Brightspace",
        r"(?P<id>\d+)-\d+ - (?P<name>.+?) - "
        r"(?P<when>((?! - )[^/])*\d{4}((?! - )[^/])*)( - |/)",
    ),
    _Platform(
        "Canvas",
        _LATE + r"(?P<name>anon)_(?P<id>(?!\d{3,}_\d{3,}_)[A-Za-z0-9]{5})_"
        r"((?P<upload>\d+)_|(?=(text|link)\.html))",
        r".*anon_{id}_.*",
    ),
    # In phys_101_2026_ann the second number is a year, not a file's.
    _Platform(
        "Canvas",
        r"(?P<name>[^ /]+?)_" + _LATE + r"(?P<id>\d{3,})_"
        r"((?!20\d\d_)(?P<upload>\d{3,})_|(?=(text|link)\.html))",
        r".*(\({id}\)|_{id}_(\d+|text|link).*)",
    ),
    _Platform("Gradescope", r"submission_(?P<id>\d+)/", "submission_{id}"),
]


def _match(file: File) -> tuple[_Platform, re.Match[str]] | None:
    top = file.parts[0] + "/" * (len(file.parts) > 1 or not file.opener)
    found = ((p, re.match(p.pattern, top)) for p in _PLATFORMS)
    return next(((p, match) for p, match in found if match), None)


def is_platforms(file: File) -> bool:
    """Did a platform name this file, or the folder that it is in?"""
    return _match(file) is not None


def read_names(files: list[File]) -> tuple[list[Student], list[File]]:
    """A student for each file that a platform named, and the files that none did."""
    matches = [(file, _match(file)) for file in files]
    rest = [file for file, found in matches if not found]
    students = [_student(file, *found) for file, found in matches if found]
    _name_blackboard([s for s in students if s.key.startswith("Blackboard")])
    for sheet in [file for file in rest if file.parts == (METADATA,)]:
        rest.remove(sheet)
        students = _name_gradescope(students, sheet)
    teams, rest = _read_teams(rest)
    return students + teams, rest


def _student(file: File, platform: _Platform, match: re.Match[str]) -> Student:
    given = {key: value or "" for key, value in match.groupdict().items()}
    name, number = given.get("name", "submission").strip(), given["id"]
    when = _date(given.get("when", ""))
    file = replace(
        file,
        attempt=when.timetuple()[:6] if when else (0,),
        # Canvas exports one attempt, and numbers its files as they were uploaded.
        modified=(int(given["upload"]),) if given.get("upload") else file.modified,
        sent=when,
        late=bool(given.get("late")),
        prefix=match[0],
    )
    student = Student(
        f"{name} ({number})" if number else name,
        f"{platform.title} {number or name}",
        numbers=[number],
        # Brightspace puts a group's name before that of whoever sent its work.
        full_name=name.rpartition(" - ")[2],
        was=platform.was.replace("{id}", re.escape(number)),
        files=[file],
    )
    if given.get("upload") and re.match(r"\d{3,}_", match.string[match.end() :]):
        student.notes.append(f"took {number} for the id in {file.parts[0]}: check it")
    return student


def _date(text: str) -> datetime | None:
    if re.fullmatch(r"[\d-]{19}", text):
        text = f"{text[:10]} {text[11:].replace('-', ':')}"
    try:
        # A file's name can hold no colon, so 9:26 PM is written 926 PM.
        return parser.parse(
            re.sub(r"(\d{4}[^\d:+-]+\d\d?)(\d\d)(\s?[AP]M)?$", r"\1:\2\3", text)
        )
    except (ValueError, OverflowError):
        return None


def _name_blackboard(students: list[Student]) -> None:
    """Split Title_user, where either may hold underscores, and read the receipts."""
    receipts = {}
    for student in students:
        (file,) = student.files
        if file.parts == (f"{file.prefix}.txt",):
            try:
                text = file.read()[:500].decode("utf-8-sig", "replace")
            except Unreadable:
                continue
            found = re.match(r"[^:\n]+: *(.+) \((\S+)\)", text)
            if found and student.key.endswith(f"_{found[2]}"):
                receipts[student.key] = found.groups()
    words = zip(*(student.key.split("_")[:-1] for student in students), strict=False)
    title = "_".join(w[0] for w in takewhile(lambda w: len(set(w)) == 1, words))
    for student in students:
        whole = student.numbers[0]
        user = (
            student.key.removeprefix(f"{title}_") if title else whole.partition("_")[2]
        )
        student.full_name, user = receipts.get(student.key, ("", user or whole))
        student.name = f"{student.full_name} ({user})" if student.full_name else user
        # With no receipt to go by, the title may have swallowed the start of the name.
        longer = [] if student.full_name else re.findall(r"(?=_(.+))", whole)
        student.numbers = [user, *longer]
        student.was = re.escape(whole.partition("_")[2])


def _name_gradescope(students: list[Student], sheet: File) -> list[Student]:
    """A submission's number changes with each attempt, and a team shares one."""
    named = []
    try:
        entries = yaml.load(sheet.read(), yaml.BaseLoader)
        for folder, entry in entries.items():
            files = [f for s in students for f in s.files if f.parts[0] == folder]
            when = _date(entry.get(":created_at", ""))
            files = [replace(file, sent=when) for file in files]
            people = [_submitter(p, folder) for p in entry[":submitters"]]
            people.sort(key=lambda person: person.key)
            sender = people[0]
            if people[1:]:
                name = " + ".join(person.name for person in people)
                key = " + ".join(person.key for person in people)
                sender = Student(name, key, members=people)
            named.append(replace(sender, was=re.escape(folder), files=files))
    except (
        Unreadable,
        yaml.YAMLError,
        AttributeError,
        LookupError,
        TypeError,
    ) as error:
        raise Unreadable(f"has a {METADATA} that cannot be read ({error})") from error
    return named + [s for s in students if s.files[0].parts[0] not in entries]


def _submitter(person: dict[str, str], folder: str) -> Student:
    name = person[":name"]
    numbers = [n for key in (":sid", ":email") if (n := person.get(key))]
    number = numbers[0] if numbers else f"{folder} {name}"
    shown = f"{name} ({numbers[0] if numbers else folder})"
    return Student(shown, f"Gradescope {number}", numbers, name)


def _read_teams(files: list[File]) -> tuple[list[Student], list[File]]:
    """Submitted files/Student/Assignment/Version N, beside Working files/Student.

    The two folders' names are translated, so the versions tell which is which.
    """
    deep = [file for file in files if file.opener and file.parts[3:]]
    sent = {f.parts[0] for f in deep if VERSION.fullmatch(f.parts[3])}
    tops = {file.parts[0] for file in files if file.parts[1:]}
    own = [file for file in deep if file.parts[0] in sent]
    if (
        len(sent) != 1
        or len(tops) > 2
        or any(file.opener and len(file.parts) in (2, 3) for file in files)
        or not all(VERSION.fullmatch(f.parts[3]) for f in own)
    ):
        return [], files
    students = {f.parts[1]: Student(f.parts[1]) for f in files if f.parts[2:]}
    for file in own:
        students[file.parts[1]].files.append(replace(file, parts=file.parts[1:]))
    for student in students.values():
        student.notes += ["nothing handed in: only a working copy"] * (
            not student.files
        )
    return list(students.values()), [f for f in files if f.opener and not f.parts[1:]]
