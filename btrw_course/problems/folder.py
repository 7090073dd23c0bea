"""Write an exam's files, and overwrite nothing unasked."""

import re
from pathlib import Path

from tqdm import tqdm

from .. import disk
from ..text import decode
from . import quizzes, sheets, texts
from .exam import Exam

_OURS = re.compile(r"(sheet|scheme)s/\1-\d+\.(md|html)|moodle\.xml|qti\.zip")
_MARKER = re.compile(r"^(#+|[>-])\xa0")


def _files(exam: Exam) -> dict[str, bytes]:
    files = {}
    numbers = range(1, exam.count + 1)
    for number in tqdm(numbers, "Versions", delay=2, leave=False, disable=None):
        for kind, make in (("sheet", sheets.sheet), ("scheme", sheets.scheme)):
            text, stem = make(exam, number), f"{kind}s/{kind}-{number}"
            files[f"{stem}.md"] = text.encode()
            files[f"{stem}.html"] = sheets.page(text).encode()
    if quizzes.numerical(exam):
        files |= {"moodle.xml": quizzes.moodle(exam), "qti.zip": quizzes.qti(exam)}
    return files


def write(exam: Exam, out: Path, *, force: bool) -> None:
    """Make ``out`` hold this exam, and no part of another."""
    for folder in (*reversed(out.parents), out, out / "sheets", out / "schemes"):
        if folder.exists() and not folder.is_dir():
            raise ValueError(f"{folder} is a file, where a folder is needed")
    files = _files(exam)
    there = [*out.glob("*"), *out.glob("sheets/*"), *out.glob("schemes/*")]
    names = sorted(path.relative_to(out).as_posix() for path in there)
    differing = [
        name
        for name in filter(_OURS.fullmatch, names)
        if (out / name).read_bytes() != files.get(name)
    ]
    if differing and not force:
        others = f" and {len(differing) - 1} more" if differing[1:] else ""
        raise ValueError(
            f"{out} holds another exam, or edits to this one ({differing[0]}{others}); "
            "name a new folder, or add --force to replace them"
        )
    for name in differing:
        (out / name).unlink()
    for name, data in files.items():
        disk.write(out / name, data)


def reprint(paths: list[Path]) -> list[Path]:
    """Make the page beside each Markdown file anew."""
    pages = {}
    for path in paths:
        if path.suffix.lower() != ".md" or not path.is_file():
            raise ValueError(f"{path} is not a Markdown file, such as sheet-1.md")
        lines = decode(path.read_bytes()).text.splitlines()
        try:
            if not "".join(lines).strip():
                raise ValueError("it is empty")
            # Pasted text may have a no-break space, after which a heading is not one.
            text = "".join(_MARKER.sub(r"\1 ", line) + "\n" for line in lines)
            pages[path.with_suffix(".html")] = sheets.page(
                texts.with_pictures(text, path.parent)
            )
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    for path, page in pages.items():
        disk.write(path, page.encode())
    return list(pages)
