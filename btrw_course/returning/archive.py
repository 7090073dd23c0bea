"""``feedback.zip``: the feedback, named so that a platform knows whose it is.

A platform reads an id from the start of each name. So a name here always repeats the
start of one in the export, and the page has only the work that came under that name.
A page with no safe name is left out.
"""

import io
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import PurePath

from ..state.attempts import in_order
from ..state.values import Attempt, State

__all__ = ["Archive", "Feedback", "archive", "is_moodle_team"]

_NO_GROUP = "Moodle delivers nothing to its default group"
_UNOPENABLE = "Canvas would name the page like the file that they sent"
_NO_ID = "their file's name has no id that the platform knows"
_SHARED = "their file's name begins like someone else's"


@dataclass(frozen=True)
class Feedback:
    """One student's page, or one Moodle team's; and a way to make it a notebook."""

    name: str
    page: bytes
    as_notebook: Callable[[], bytes]


@dataclass(frozen=True)
class Archive:
    data: bytes
    # For each reason that a page was left out, the students who get none.
    left_out: dict[str, list[str]]


def is_moodle_team(state: State, name: str) -> bool:
    """Moodle gives one file to a whole team. It has no way to address one member."""
    person = state.people[name]
    return person.platform == "Moodle" and bool(person.members)


def archive(state: State, feedback: Iterable[Feedback]) -> Archive:
    """``feedback`` has a page for each student and for each Moodle team."""
    senders = state.senders
    latest = {
        sender: sent[in_order(sent)[-1]]
        for sender in senders
        if (sent := state.attempts.get(sender))
    }
    goes_to_platform = any(attempt.prefix for attempt in latest.values())
    named: dict[str, list[tuple[str, bytes]]] = {}
    left_out: dict[str, list[str]] = {}
    for own in feedback:
        person, sender = state.people[own.name], state.sender(own.name)
        if person.team and is_moodle_team(state, sender):
            continue
        attempt = latest.get(sender, Attempt())
        suffix, content = _as_it_arrives(own, attempt, person.platform)
        if person.team or not goes_to_platform:  # The lecturer hands these out.
            name, reason = person.page + suffix, ""
        else:
            name = f"{attempt.prefix}feedback{suffix}"
            reason = _obstacle(attempt.prefix, person.platform, person.numbers, suffix)
        if reason:
            left_out.setdefault(reason, []).extend(senders.get(own.name, [own.name]))
        else:
            named.setdefault(name, []).append((own.name, content))
    files = {}
    for name, pages in named.items():
        if pages[1:]:
            left_out.setdefault(_SHARED, []).extend(owner for owner, _ in pages)
        else:
            files[name] = pages[0][1]
    return Archive(_zipped(files), left_out)


def _obstacle(prefix: str, platform: str, ids: list[str], suffix: str) -> str:
    """Why a file with this name would not reach its owner, or "" if it would."""
    if not prefix:
        return _NO_ID
    if platform == "Moodle":
        if not any(ids):
            return _NO_GROUP
        if prefix.split("_")[1] not in ids:  # That is where Moodle looks for the id.
            return _NO_ID
    return "" if suffix else _UNOPENABLE


def _as_it_arrives(own: Feedback, attempt: Attempt, platform: str) -> tuple[str, bytes]:
    """The feedback's suffix and contents. The suffix is empty if no form would open.

    Canvas gives a returned file the name of the one that was handed in.
    """
    if platform != "Canvas":
        return ".html", own.page
    upload = attempt.upload or (".zip" if "/" in attempt.path else attempt.path)
    suffix = PurePath(f"x{upload}").suffix.lower()
    if suffix in (".ipynb", ".json", ".txt"):
        return ".ipynb", own.as_notebook()
    if suffix == ".zip":
        return suffix, _zipped({"feedback.html": own.page})
    return (suffix if suffix in (".html", ".htm") else ""), own.page


def _zipped(files: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in files.items():
            zipped.writestr(name, content)
    return data.getvalue()
