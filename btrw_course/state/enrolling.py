"""Add an export's students and teams to the class, and follow changes of name."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from ..collecting.platforms import Sender
from .attempts import latest_work
from .values import Attempt, LastSeen, Person, State

__all__ = ["enrol", "form_teams", "join_latest_teams"]

T = TypeVar("T")


def enrol(state: State, export: Mapping[str, Sender]) -> State:
    """The state with these senders in it, and with the members of their teams."""
    state = _add_people(state, export)
    teams = {name: sender.members for name, sender in export.items() if sender.members}
    return form_teams(state, teams)


def form_teams(state: State, teams: Mapping[str, list[Sender]]) -> State:
    """Record who is in each team. An empty list means that this is not known."""
    joining = {member.name: member for members in teams.values() for member in members}
    state = _add_people(state, joining)
    people = {
        name: replace(person, team="") if teams.get(person.team) else person
        for name, person in state.people.items()
    }
    for team, members in teams.items():
        names = [member.name for member in members]
        for name in names:
            people[name] = replace(people[name], team=team)
        people[team] = replace(
            people[team], members=names or people[team].members or []
        )
    return replace(state, people=people)


def join_latest_teams(state: State) -> State:
    """Give each student the team, or none, with which they sent their latest work.

    On Gradescope a student may send one attempt alone and the next with a partner.
    """
    senders: dict[str, list[str]] = {}
    for name, person in state.people.items():
        if person.platform == "Gradescope" and state.attempts.get(name):
            for student in person.members or [name]:
                senders.setdefault(student, []).append(name)
    people = dict(state.people)
    for student, names in senders.items():
        sent = [(name, attempt) for name in names for attempt in state.attempts[name]]
        if all(attempt.order for _, attempt in sent):
            latest, _ = sent[latest_work([attempt for _, attempt in sent])]
            team = "" if latest == student else latest
            people[student] = replace(people[student], team=team)
    return replace(state, people=people)


def _add_people(state: State, senders: Mapping[str, Sender]) -> State:
    state = _renamed(state, _new_names(state, senders))
    people = dict(state.people)
    pages = {
        page.casefold()
        for person in people.values()
        for page in (person.page, *person.former_pages)
    }
    for name, sender in senders.items():
        person = people.get(name, Person())
        page = person.page or _page_name(name, pages)
        pages.add(page.casefold())
        people[name] = replace(
            person,
            key=sender.key,
            numbers=sender.numbers,
            full_name=sender.full_name,
            page=page,
            team="",
        )
    aliases = {old: new for old, new in state.aliases.items() if old not in senders}
    return replace(state, people=people, aliases=aliases)


def _page_name(name: str, taken: set[str]) -> str:
    """A file name that is safe on any system, and differs from those ``taken``."""
    stem = re.sub(r"[^\w ()@+-]", "_", name).encode()[:150].decode(errors="ignore")
    # Windows reserves these names.
    if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):
        stem += "_"
    page, number = stem, 1
    while page.casefold() in taken:
        number += 1
        page = f"{stem}-{number}"
    return page


def _new_names(state: State, senders: Mapping[str, Sender]) -> dict[str, str]:
    """For each person whom the export calls something else, the new name."""
    by_key = {sender.key: name for name, sender in senders.items()}
    # Format 1 kept no keys, so its students are recognised by the form of their names.
    patterns = {n: re.compile(s.old_name) for n, s in senders.items() if s.old_name}
    names = {}
    for old in sorted(state.people.keys() - senders.keys()):
        if key := state.people[old].key:
            fitting = [by_key[key]] if key in by_key else []
        else:
            fitting = [n for n, pattern in patterns.items() if pattern.fullmatch(old)]
        if len(fitting) == 1:
            names[old] = fitting[0]
    return names


def _renamed(state: State, names: Mapping[str, str]) -> State:
    """Move all that is known of each person to their new name.

    Format 1 could give one student several rows. Those become one, in which the row
    that has work wins.
    """
    if not names:
        return state

    def has_work(name: str) -> bool:
        return any(attempt.version for attempt in state.attempts.get(name, []))

    def weakest_first(keys: Iterable[str]) -> list[str]:
        return sorted(keys, key=lambda name: (name not in names, has_work(name)))

    def merged(table: Mapping[str, Mapping[str, T]]) -> dict[str, dict[str, T]]:
        result: dict[str, dict[str, T]] = {}
        for name in weakest_first(table):
            result.setdefault(names.get(name, name), {}).update(table[name])
        return result

    people: dict[str, Person] = {}
    attempts: dict[str, list[Attempt]] = {}
    for name in weakest_first(state.people):
        person, new = state.people[name], names.get(name, name)
        if name in names:
            former = [person.page, *person.former_pages]
            person = replace(person, page="", former_pages=former)
        members = person.members and [names.get(m, m) for m in person.members]
        team = names.get(person.team, person.team)
        people[new] = replace(person, team=team, members=members)
        for attempt in state.attempts.get(name, []):
            timings = {names.get(s, s): t for s, t in attempt.timings.items()}
            attempts[new] = [*attempts.get(new, []), replace(attempt, timings=timings)]
    aliases = {old: names.get(new, new) for old, new in state.aliases.items()}
    return replace(
        state,
        people=people,
        aliases={**aliases, **names},
        attempts=attempts,
        marks=merged(state.marks),
        seen=LastSeen(merged(state.seen.entries), merged(state.seen.answers)),
        first_answers=merged(state.first_answers),
    )
