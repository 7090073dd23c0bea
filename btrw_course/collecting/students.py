"""Work out whose each file is: by a platform's id, or else by its name."""

import re
from contextlib import suppress
from dataclasses import replace

from ..handing_out.course import spellings
from .files import File, Unreadable, unzip
from .platforms import VERSION, Sender, is_platforms, read_names

__all__ = ["by_student"]

_EXTENSIONS = re.compile(
    r"(\.(ipynb|json|txt|zip|pdf|html?|py|docx?|md|rar|7z|tar|gz|png|jpe?g)"
    r"( ?\(\d+\))?)+$",
    re.IGNORECASE,
)
# A browser puts a space before the "(1)" of a second copy. A shared drive numbers the
# files of different people, with no space, so those stay apart.
_COPY = re.compile(r"( \(\d{1,2}\)|[ _-]+copy ?\d*|-checkpoint)+$", re.IGNORECASE)
# Words that name nobody, such as "Homework 2 final".
_NOBODY = re.compile(
    r"(untitled|course|class|assignments?|homework|hw|submissions?|submitted|export|notebooks?|book"
    r"|answers?|solutions?|draft|final|old|new|v|\d{1,2}(?!\d)|[\W_]"
    r"|copy|of|c[oó]pia d[ei]|[ck]opie (de|von|van)|kopia|копия|のコピー|的副本)*",
    re.IGNORECASE,
)


def by_student(files: list[File], assignment: str) -> dict[str, Sender]:
    """Everyone whom the export names, once each, in alphabetical order."""
    files = sorted(_unwrap(files, assignment), key=lambda file: file.parts)
    found, rest = read_names(files)
    # Some platforms add a table of contents.
    found += [
        _by_name(file, assignment) for file in rest if file.parts != ("index.html",)
    ]
    groups: dict[str, list[Sender]] = {}
    for student in found:
        groups.setdefault(student.key or student.name, []).append(student)
    students: dict[str, Sender] = {}
    for group in groups.values():
        theirs = [_versioned(file) for student in group for file in student.files]
        notes = [note for student in group for note in student.notes]
        if any(file.guessed for file in theirs):
            notes.append("the name is not UTF-8: if it looks wrong, pass --encoding")
        newest = max(group, key=lambda student: [f.attempt for f in student.files])
        name = (
            newest.name
            if newest.name not in students
            else f"{newest.name} [{newest.key}]"
        )
        students[name] = replace(
            newest, name=name, files=theirs, notes=[*dict.fromkeys(notes)]
        )
    return dict(sorted(students.items(), key=lambda item: item[0].casefold()))


def _versioned(file: File) -> File:
    """The file, with any "Version 2" in its path counted into its attempt."""
    numbers = [int(found[1]) for found in map(VERSION.fullmatch, file.parts) if found]
    return replace(file, attempt=(*file.attempt, *numbers))


def _by_name(file: File, assignment: str) -> Sender:
    """The sender of a file that no platform named: its top folder, or its own name."""
    top = file.parts[0]
    if file.opener is None or file.parts[1:]:
        return Sender(" ".join(top.split()) or "unnamed", files=[file])
    stem = " ".join(_EXTENSIONS.sub("", top).split())
    if name := _personal(stem, assignment):
        twin = re.fullmatch(r"(.+?) ?\(\d{1,2}\)", name)
        notes = [f"may be {twin[1]}'s second file, or someone else's"] if twin else []
        return Sender(name, files=[file], notes=notes)
    # A file called "01-model (1)" could be anyone's, so it gets a row of its own.
    notes = []
    if any(map(str.isalpha, stem)):
        notes.append("the file's name does not say whose it is")
    return Sender(stem or top.strip() or "unnamed", files=[file], notes=notes)


def _personal(stem: str, assignment: str) -> str:
    """What is left of a name without the assignment's and without " (1)" or "copy"."""
    words = spellings(assignment)
    title = rf"[ _-]*(?<![^\W_])(assignment-)?{words}(?![^\W_])[ _-]*"
    name = re.sub(title, " ", _COPY.sub("", stem), flags=re.IGNORECASE).strip()
    return "" if _NOBODY.fullmatch(name) else name


def _unwrap(files: list[File], assignment: str) -> list[File]:
    """Step into the folder or zip that holds the whole class, if there is one."""
    for _ in range(8):
        work = [file for file in files if _may_be_work(file)]
        tops = {file.parts[0] for file in work}
        if len(tops) != 1 or is_platforms(work[0]) or _is_one_student(work):
            break
        top = tops.pop()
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


def _is_one_student(work: list[File]) -> bool:
    """Whether this is a class of one, laid out as Name/Assignment/Version N."""
    versioned = all(f.parts[2:] and VERSION.fullmatch(f.parts[2]) for f in work)
    return versioned and len({file.parts[1] for file in work}) == 1


def _is_class(folder: str, files: list[File], assignment: str) -> bool:
    """Whether a lone folder holds the class, rather than one student's own files."""
    if not _personal(_EXTENSIONS.sub("", folder), assignment):
        return True
    # A home on a hub has the release in it, under whatever name the lecturer chose.
    in_release = ("assignments", assignment)
    inner = {file.parts[0] for file in files if _may_be_work(file)}
    if len(inner) == 1 and any(file.parts[1:3] == in_release for file in files):
        return False
    work = {
        file: _by_name(file, assignment).name for file in files if _may_be_work(file)
    }
    named = {owner for owner in work.values() if _personal(owner, assignment)}
    return len(named) > 1 or any(
        is_platforms(file) or (file.parts[1:] and owner in named)
        for file, owner in work.items()
    )
