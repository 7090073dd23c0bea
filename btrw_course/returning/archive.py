"""``feedback.zip``: each student's feedback, named so that a platform knows whose."""

import io
import zipfile
from pathlib import PurePath

from ..collecting.platforms import Person
from ..disk import write
from ..marks.store import Store

__all__ = ["Archive"]


class Archive:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.files: dict[str, bytes] = {}
        # Those whose platform would give them a file that they could not open.
        self.left_out: list[str] = []

    def wants_notebook(self, student: str) -> bool:
        return _arrives_as(self.store.people[student]) in (".ipynb", ".json", ".txt")

    def add(self, student: str, page: bytes, notebook: bytes | None) -> None:
        person = self.store.people[student]
        suffix = _arrives_as(person)
        if notebook:
            page, suffix = notebook, ".ipynb"
        elif suffix == ".zip":
            page = _zipped({"feedback.html": page})
        elif suffix not in (".html", ".htm"):
            self.left_out.append(student)
            return
        # A platform tells whose a file is by the start of its name.
        name = f"{person.prefix}feedback{suffix}"
        # Moodle would take a team's id for some student's.
        if not person.prefix or person.members is not None or name in self.files:
            name = self.store.pages[student] + suffix
        self.files[name] = page

    def save(self) -> None:
        write(self.store.out / "feedback.zip", _zipped(self.files))


def _arrives_as(person: Person) -> str:
    """Canvas gives a returned file the name of the one that was handed in."""
    if not person.key.startswith("Canvas"):
        return ".html"
    name = person.upload or (".zip" if "/" in person.graded else person.graded)
    return PurePath(f"x{name}").suffix.lower()


def _zipped(files: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()
