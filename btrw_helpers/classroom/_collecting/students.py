"""Work out whose each file is, from the names that learning platforms give them."""

import re
from contextlib import suppress
from dataclasses import replace

from .files import File, Unreadable, unzip

__all__ = ["by_student"]

# The number stays in the name, so that two students called Ann Lee stay apart.
_PLATFORMS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<name>.+?)_(?P<number>\d+)_assignsubmission_",  # Moodle
        r"[^_]*_(?P<name>.+?)_attempt_\d{4}(-\d\d){5}",  # Blackboard
        r"(?P<number>\d+)-\d+ - (?P<name>.+?) - ",  # Brightspace
        # Canvas. In phys_101_2026_ann the second number is a year, not a file's.
        r"(?P<name>[^_ ]+)(_LATE|_late)?_(?P<number>\d{3,})_(?!20\d\d_)\d{3,}_",
    )
]
_EXTENSIONS = re.compile(
    r"(\.(ipynb|json|txt|zip|pdf|html?|py|docx?|md|rar|7z|tar|gz|png|jpe?g)"
    r"( ?\(\d+\))?)+$",
    re.IGNORECASE,
)
_COPY = re.compile(r"( ?\(\d{1,2}\)|[ _-]+copy ?\d*)+$", re.IGNORECASE)
_NOBODY = re.compile(
    r"(untitled|assignments?|homework|hw|submissions?|submitted|export|notebooks?|book"
    r"|answers?|solutions?|draft|final|old|new|copy|of|v|\d{1,2}(?!\d)|[\W_])*",
    re.IGNORECASE,
)


def by_student(files: list[File], assignment: str) -> dict[str, list[File]]:
    """Each student's files, in alphabetical order of student."""
    files = _unwrap(files, assignment)
    students: dict[str, list[File]] = {}
    for file in sorted(files, key=lambda file: file.parts):
        # Some platforms add a table of contents.
        if file.parts != ("index.html",):
            students.setdefault(_owner(file, assignment), []).append(file)
    return dict(sorted(students.items(), key=lambda item: item[0].casefold()))


def _owner(file: File, assignment: str) -> str:
    top = file.parts[0]
    if name := _platform_name(top):
        return name
    if file.opener is None or file.parts[1:]:
        return " ".join(top.split()) or "unnamed"
    stem = " ".join(_EXTENSIONS.sub("", top).split())
    # A file called "01-model (1)" could be anyone's, so it gets a row of its own.
    return _personal(stem, assignment) or stem or top.strip() or "unnamed"


def _platform_name(text: str) -> str | None:
    for platform in _PLATFORMS:
        if match := platform.match(text):
            number = match.groupdict().get("number")
            return match["name"].strip() + (f" ({number})" if number else "")
    return None


def _personal(stem: str, assignment: str) -> str:
    """What is left of a name without the assignment's and without "(1)" or "copy"."""
    title = rf"[ _-]*(?<![^\W_]){re.escape(assignment)}(?![^\W_])[ _-]*"
    name = re.sub(title, " ", _COPY.sub("", stem), flags=re.IGNORECASE).strip()
    return "" if _NOBODY.fullmatch(name) else name


def _unwrap(files: list[File], assignment: str) -> list[File]:
    """Step into the folder or zip that holds the whole class, if there is one."""
    for _ in range(8):
        work = [file for file in files if _may_be_work(file)]
        tops = {file.parts[0] for file in work}
        if len(tops) != 1 or _platform_name(top := tops.pop()):
            break
        inner = [file for file in files if file.parts[0] == top]
        if inner[0].is_zip and inner[0].parts == (top,):
            with suppress(Unreadable):
                inner = unzip(inner[0])
        inner = [replace(f, parts=f.parts[1:]) for f in inner if f.parts[1:]]
        if not inner or not _is_class(top, inner, assignment):
            break
        files = inner + [file for file in files if file.parts[0] != top]
    return files


def _may_be_work(file: File) -> bool:
    return file.is_zip or ".ipynb" in file.name.lower()


def _is_class(folder: str, files: list[File], assignment: str) -> bool:
    """Is this lone folder a wrapper, rather than the only student's?"""
    if not _personal(_EXTENSIONS.sub("", folder), assignment):
        return True
    work = [file for file in files if _may_be_work(file)]
    owners = {_owner(file, assignment) for file in work}
    named = {owner for owner in owners if _personal(owner, assignment)}
    return len(named) > 1 or any(
        _platform_name(file.parts[0])
        or (file.parts[1:] and _owner(file, assignment) in named)
        for file in work
    )
