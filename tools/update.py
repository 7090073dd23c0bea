"""Take a new version of the book into a lecturer's edition.

In the edition's folder, run the new version's copy of this file:

    python ../new-book/tools/update.py

It is a git merge that never stops at a conflict. Where both sides changed the same
lines, what is written stays hers, and the program becomes the book's. Each such place
is listed. It imports nothing of the book's, since her packages are last year's.
"""

import re
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

try:
    import nbformat
    from nbdime.merging import merge_notebooks  # type: ignore[import-untyped]
except ImportError:
    sys.exit("update: first run pip install nbdime")

NEW_BOOK = Path(__file__).resolve().parents[1]
CONTENTS = "_toc.yml"
# The lecturer's part of a clone. All else is the program and its manual.
WRITTEN = (
    *("book/", "assignments/", "exams/", "binder/"),
    *(CONTENTS, "_config.yml", "README.md"),
)
# Lists to which both sides only add.
LISTS = ("book/about/pages.yml", ".gitignore")
# btrw renew makes these anew.
HANDOUTS = "book/handouts/"
_ENTRY = re.compile(
    r"^( *)- +file: *[\"']?([^\n#\"']*?)(?:\.ipynb|\.md)?[\"']? *(#.*)?$"
)


def git(*words: str | Path, check: bool = True) -> bytes:
    """What a git command prints."""
    run = subprocess.run(["git", *words], capture_output=True)
    if check and run.returncode:
        raise ValueError((run.stderr or run.stdout).decode(errors="replace").strip())
    return run.stdout


def update() -> list[str]:
    """Merge and commit, or else leave all as it was. Give the lines of a report."""
    if not Path(".git").exists() or not Path(CONTENTS).exists():
        raise ValueError("run this in your edition's folder, which git clone made")
    if Path.cwd().resolve() == NEW_BOOK:
        raise ValueError("in your edition's folder, run the new book's tools/update.py")
    if unsaved := git("status", "--short").decode():
        raise ValueError(
            f"these changes are not saved in git:\n{unsaved}If all of them belong to "
            'your edition, run git add -A, then git commit -m "My edition".'
        )
    git("fetch", "--quiet", NEW_BOOK, "HEAD")
    hers, ours = git("rev-parse", "HEAD", "FETCH_HEAD").decode().split()
    base = git("merge-base", hers, ours, check=False).decode().strip()
    if not base:
        raise ValueError("your edition was not cloned from this book's repository")
    if base == ours:
        return ["Your edition already has this version."]
    try:
        notes = _merge(base, hers, ours)
        git("commit", "--quiet", "-m", "Take in a new version of the book")
    except BaseException:
        git("reset", "--hard", hers)
        raise
    return [
        "Merged the new version into your edition.",
        *(f"  {note}" for note in notes),
        f"To undo it now: git reset --hard {hers[:10]}",
    ]


def _merge(base: str, hers: str, ours: str) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        # Git would merge a notebook as lines of JSON. Have it leave that to us.
        attributes = Path(scratch, "attributes")
        attributes.write_text("*.ipynb merge=binary\n")
        settings = ["-c", f"core.attributesFile={attributes}"]
        settings += ["-c", "merge.directoryRenames=true"]
        command = ["git", *settings, "merge", "--no-commit", "--no-ff", ours]
        run = subprocess.run(command, capture_output=True)
    if not git("rev-parse", "--quiet", "--verify", "MERGE_HEAD", check=False):
        raise ValueError(run.stderr.decode(errors="replace").strip())
    notes = []
    for path, versions in _conflicts().items():
        if path == CONTENTS:
            continue
        try:
            data, note = _settle(path, *map(versions.get, (1, 2, 3)))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from error
        if data is None:
            git("rm", "--quiet", "--force", "--", path)
        else:
            _save(path, data)
        if note:
            notes.append(f"{path}: {note}")
    tables = (git("show", f"{at}:{CONTENTS}").decode() for at in (base, hers, ours))
    contents, added = merged_contents(*tables)
    _save(CONTENTS, contents.encode())
    return [*added, *notes]


def _save(path: str, data: bytes) -> None:
    Path(path).write_bytes(data)
    git("add", "--", path)


def _conflicts() -> dict[str, dict[int, bytes]]:
    """Each unmerged file, as it was at the start (1), is hers (2) and is ours (3)."""
    found: dict[str, dict[int, bytes]] = {}
    for line in git("ls-files", "--unmerged", "-z").decode().split("\0")[:-1]:
        about, path = line.split("\t", 1)
        _, blob, stage = about.split()
        found.setdefault(path, {})[int(stage)] = git("cat-file", "blob", blob)
    return found


def _settle(
    path: str, base: bytes | None, hers: bytes | None, ours: bytes | None
) -> tuple[bytes | None, str]:
    """What a file that both changed becomes (None deletes it), and a note on it."""
    if hers is None or path.startswith(HANDOUTS):
        return hers, ""
    if path in LISTS:
        return _merged_lines("--union", base or b"", hers, ours or b""), ""
    if not path.startswith(WRITTEN):
        return ours, "your change to the program is replaced by the new version"
    if ours is None:
        return hers, "the new version has no such file; yours is kept"
    if base is None or b"\0" in hers:
        return hers, "the new version has its own file of this name; yours is kept"
    if path.endswith(".ipynb"):
        return _merged_notebook(base, hers, ours)
    clash = "both changed the same lines; yours are kept"
    # To git, "ours" is the first file, which is hers.
    return _merged_lines("--ours", base, hers, ours), clash


def _merged_lines(on_clash: str, base: bytes, hers: bytes, ours: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, name) for name in ("hers", "base", "ours")]
        for path, data in zip(paths, (hers, base, ours), strict=True):
            path.write_bytes(data)
        return git("merge-file", "--stdout", on_clash, *paths)


def _merged_notebook(base: bytes, hers: bytes, ours: bytes) -> tuple[bytes, str]:
    """Merge twice, with each side winning once. The two differ where they clash."""

    def merged(winner: str) -> nbformat.NotebookNode:
        options = Namespace(
            merge_strategy=winner,
            input_strategy=None,
            output_strategy=None,
            ignore_transients=True,
            log_level="ERROR",
        )
        three = (nbformat.reads(data.decode(), 4) for data in (base, hers, ours))
        return nbformat.from_dict(merge_notebooks(*three, options)[0])

    kept, other = merged("use-local"), merged("use-remote")
    texts, others = ([cell.source for cell in book.cells] for book in (kept, other))
    clashes = [str(n) for n, text in enumerate(texts, start=1) if text not in others]
    if texts == others:
        note = "has your changes and the book's"
    else:
        where = f"cell {', '.join(clashes)}" if clashes else "a cell that you deleted"
        note = f"both changed {where}; where they clash, your version is kept"
    return (nbformat.writes(kept) + "\n").encode(), note


def merged_contents(base: str, hers: str, ours: str) -> tuple[str, list[str]]:
    """Her table of contents, with the book's new pages, and a note on each of them.

    A new page goes beside the nearest of its neighbours that she has kept.
    """
    if hers == base:
        hers = ours
    old, new = _pages(base.splitlines()), _pages(ours.splitlines())
    lines = hers.splitlines()
    for page in old.keys() - new.keys():
        if (index := _pages(lines).get(page)) is not None:
            del lines[index : _end(lines, index)]
    notes = []
    for place, page in enumerate(new):
        if page in old:
            continue
        listed = _pages(lines)
        number = re.match(r"book/\d\d-", page)
        rivals = [p for p in listed if number and p.startswith(number[0]) and p != page]
        if rivals:
            notes.append(f"{page} is new, and left out: {rivals[0]} has its number")
            continue
        notes.append(f"{page} is new. To leave it out, delete its line in {CONTENTS}")
        if page not in listed:
            earlier = [listed[p] for p in list(new)[:place] if p in listed]
            later = [listed[p] for p in list(new)[place:] if p in listed]
            opens_a_part = new[page] - 1 not in new.values()
            goes_before = later and (opens_a_part or not earlier)
            beside = later[0] if goes_before else (earlier or [*listed.values()])[-1]
            line = " " * _indent(lines[beside]) + f"- file: {page}"
            lines.insert(beside if goes_before else _end(lines, beside), line)
    return "\n".join(lines) + "\n", notes


def _pages(lines: list[str]) -> dict[str, int]:
    """The pages in a table of contents, and the line of each."""
    matches = enumerate(map(_ENTRY.match, lines))
    return {found[2]: index for index, found in matches if found}


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _end(lines: list[str], start: int) -> int:
    """The line after an entry, which may have a title or sections under it."""
    later = range(start + 1, len(lines))
    depth = _indent(lines[start])
    return next((n for n in later if _indent(lines[n]) <= depth), len(lines))


if __name__ == "__main__":
    try:
        print("\n".join(update()))
    except (ValueError, OSError) as error:
        sys.exit(f"update: nothing was changed: {error}")
