"""Write an exam's files, and overwrite nothing unasked."""

import codecs
import re
from pathlib import Path

from tqdm import tqdm

from .. import disk
from . import quizzes, sheets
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
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        try:
            lines = data.decode("utf-16" if wide else "utf-8-sig").splitlines()
            if not "".join(lines).strip():
                raise ValueError("it is empty")
            # Pasted text may have a no-break space, after which a heading is not one.
            text = "".join(_MARKER.sub(r"\1 ", line) + "\n" for line in lines)
            pages[path.with_suffix(".html")] = sheets.page(text)
        except UnicodeDecodeError:
            raise ValueError(f"cannot read {path}: save it as UTF-8") from None
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    for path, page in pages.items():
        disk.write(path, page.encode())
    return list(pages)
