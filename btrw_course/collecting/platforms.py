"""Read the student and the attempt from the name that a platform gives a file."""

import io
import re
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from itertools import takewhile

import yaml

from ..text import decode
from ..times import read_time
from .files import File, Unreadable

__all__ = [
    "VERSION",
    "Sender",
    "is_platforms",
    "position",
    "position_of_path",
    "read_names",
]

VERSION = re.compile(r"(?:Ver[sz]\w+|Wersja|Версия|バージョン|版本|버전) ?(\d+)")
METADATA = "submission_metadata.yml"


@dataclass
class Sender:
    """The student, or team, that a group of files belongs to."""

    name: str
    # The platform and its id for them, such as "Moodle 82". It outlasts a new name.
    key: str = ""
    # What a grade sheet may call them.
    numbers: list[str] = field(default_factory=list)
    full_name: str = ""
    # A pattern for the name that they had in a folder of format 1, which kept no keys.
    old_name: str = ""
    files: list[File] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    members: list["Sender"] = field(default_factory=list)


@dataclass(frozen=True)
class _Platform:
    title: str
    # Matches the start of a name in the export. A feedback file must begin the same.
    pattern: str
    old_name: str = r".*\({id}\)"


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
    is_folder = len(file.parts) > 1 or not file.opener
    top = f"{file.parts[0]}/" if is_folder else file.parts[0]
    found = ((p, re.match(p.pattern, top)) for p in _PLATFORMS)
    return next(((p, match) for p, match in found if match), None)


def is_platforms(file: File) -> bool:
    """Did a platform name this file, or the folder that it is in?"""
    return _match(file) is not None


def position(file: File) -> list[int]:
    """Numbers that sort a sender's attempts by age, or none if the name has none."""
    return position_of_path("/".join(file.parts), file.sent)


def position_of_path(path: str, sent: datetime | None) -> list[int]:
    """The time of sending, or Canvas's number for the upload, or Teams's version."""
    parts = tuple(path.split("/"))
    if sent:
        return list((sent.astimezone(UTC) if sent.tzinfo else sent).timetuple()[:6])
    found = _match(File(parts, opener=io.BytesIO))
    if found and (upload := found[1].groupdict().get("upload")):
        return [int(upload)]
    return [int(version[1]) for version in map(VERSION.fullmatch, parts) if version]


def read_names(files: list[File]) -> tuple[list[Sender], list[File]]:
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


def _student(file: File, platform: _Platform, match: re.Match[str]) -> Sender:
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
    student = Sender(
        f"{name} ({number})" if number else name,
        f"{platform.title} {number or name}",
        numbers=[number],
        # Brightspace puts a group's name before that of whoever sent its work.
        full_name=name.rpartition(" - ")[2],
        old_name=platform.old_name.replace("{id}", re.escape(number)),
        files=[file],
    )
    if given.get("upload") and re.match(r"\d{3,}_", match.string[match.end() :]):
        student.notes.append(f"took {number} for the id in {file.parts[0]}: check it")
    return student


def _date(text: str) -> datetime | None:
    """The time in a file's name, which cannot have a colon in it.

    Blackboard writes 21:26:00 as 21-26-00, and Brightspace writes 9:26 PM as 926 PM.
    """
    if re.fullmatch(r"[\d-]{19}", text):
        return read_time(f"{text[:10]} {text[11:].replace('-', ':')}")
    return read_time(re.sub(r"(\d{4}\D+\d\d?)(\d\d)(\s?[AP]M)?$", r"\1:\2\3", text))


def _name_blackboard(students: list[Sender]) -> None:
    """Give each student their user name, and their full name if a receipt has it.

    A file's name begins Title_user, and both parts may have underscores in them. The
    title is the beginning that all the names share.
    """
    receipts = {}
    for student in students:
        (file,) = student.files
        if file.parts == (f"{file.prefix}.txt",):
            try:
                text = decode(file.read(), file.encoding).text[:500]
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
        student.old_name = re.escape(whole.partition("_")[2])


def _name_gradescope(students: list[Sender], sheet: File) -> list[Sender]:
    """Name the senders from the metadata. A folder's number will not do, because it
    changes with each attempt."""
    named = []
    by_folder: dict[str, list[File]] = {}
    for student in students:
        by_folder.setdefault(student.files[0].parts[0], []).extend(student.files)
    try:
        entries = yaml.load(sheet.read(), yaml.BaseLoader)
        for folder, entry in entries.items():
            when = read_time(entry.get(":created_at", ""))
            files = [replace(file, sent=when) for file in by_folder.get(folder, [])]
            people = [_submitter(p, folder) for p in entry[":submitters"]]
            people.sort(key=lambda person: person.key)
            sender = people[0]
            if people[1:]:
                name = " + ".join(person.name for person in people)
                key = " + ".join(person.key for person in people)
                sender = Sender(name, key, members=people)
            named.append(replace(sender, old_name=re.escape(folder), files=files))
    except (
        Unreadable,
        yaml.YAMLError,
        AttributeError,
        LookupError,
        TypeError,
    ) as error:
        raise Unreadable(f"has a {METADATA} that cannot be read ({error})") from error
    return named + [s for s in students if s.files[0].parts[0] not in entries]


def _submitter(person: dict[str, str], folder: str) -> Sender:
    name = person[":name"]
    numbers = [n for key in (":sid", ":email") if (n := person.get(key))]
    number = numbers[0] if numbers else f"{folder} {name}"
    shown = f"{name} ({numbers[0] if numbers else folder})"
    return Sender(shown, f"Gradescope {number}", numbers, name)


def _read_teams(files: list[File]) -> tuple[list[Sender], list[File]]:
    """Read an export from Microsoft Teams, if this is one.

    It has Submitted files/Name/Assignment/Version N, beside Working files/Name. The
    two top folders have translated names, so only the versions tell them apart.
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
    students = {f.parts[1]: Sender(f.parts[1]) for f in files if f.parts[2:]}
    for file in own:
        students[file.parts[1]].files.append(replace(file, parts=file.parts[1:]))
    for student in students.values():
        if not student.files:
            student.notes.append("nothing handed in: only a working copy")
    return list(students.values()), [f for f in files if f.opener and not f.parts[1:]]
