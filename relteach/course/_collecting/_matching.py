"""Finding each sender on the roster. Between two people it never guesses."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations

from relteach._errors import listed
from relteach.course._collecting._names import same_key
from relteach.course._collecting._senders import Sender
from relteach.course._people import Person
from relteach.tables._headers import folded

_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_BY_TYPED_ID = "told from a namesake by the id in the notebook"


@dataclass(frozen=True)
class Match:
    person: Person | None
    remark: str = ""
    """Why there is no match, or what the instructor should know of one."""
    is_sure: bool = False
    """Whether it rests on an id, and not on a name."""


def _words(name: str) -> list[str]:
    return folded(re.sub("['’]", "", name)).translate(_PLAIN_LETTERS).split()


def name_key(name: str) -> str:
    return " ".join(sorted(_words(name)))


def _squashed(name: str) -> set[str]:
    """Each way to run the words together."""
    words = _words(name)
    turns = [words[i:] + words[:i] for i in range(len(words))]
    return {"".join(x) for x in (permutations(words) if len(words) < 5 else turns)}


def ids_of(person: Person) -> set[str]:
    ids = person.id, person.username, person.sis_login_id, person.sis_user_id, person.email
    return {same_key(x) for x in (*ids, *person.other_ids) if x}


def _has_typed(sender: Sender, person: Person) -> bool:
    return same_key(sender.typed_id) in ids_of(person)


class Directory:
    """The people of a course, by everything that they can be known by."""

    def __init__(self, people: Iterable[Person]) -> None:
        self.people = list(people)
        self._index = defaultdict[tuple[str, str], list[Person]](list)
        for person in self.people:
            for kind, keys in {
                "id": [same_key(person.id)],
                "login": {same_key(person.username), same_key(person.sis_login_id)},
                "any id": ids_of(person),
                "mailbox": {same_key(x.partition("@")[0]) for x in ids_of(person) if "@" in x},
                "canvas": [person.canvas_id],
                "name": [name_key(person.name)],
                "squashed": _squashed(person.name),
            }.items():
                for key in filter(None, keys):
                    self._index[kind, key].append(person)

    def with_id(
        self, text: str, kinds: Iterable[str] = ("id", "any id", "mailbox")
    ) -> list[Person]:
        return next((x for kind in kinds if (x := self._index.get((kind, same_key(text))))), [])

    def called(self, name: str) -> list[Person]:
        squashed = self._index.get(("squashed", "".join(_words(name))), [])
        return list(dict.fromkeys([*self._index.get(("name", name_key(name)), []), *squashed]))

    def knows(self, label: str) -> bool:
        return bool(self.with_id(label) or self.called(label))

    def match(self, sender: Sender) -> Match:
        if told := self.with_id(sender.matched_to):
            return Match(told[0], is_sure=True)
        if by_id := self._by_id(sender):
            return self._one_of(by_id, sender, is_sure=True)
        by_typed = self.with_id(sender.typed_id)
        if sender.is_nameless and len(by_typed) == 1:
            return Match(by_typed[0], "known only by the id in the notebook")
        if by_name := [x for x in self.called(sender.name) if not _is_another(sender, x)]:
            return self._one_of(by_name, sender, is_sure=False)
        # A second surname or a middle name is often on one list only.
        near = [x for x in by_typed if _is_near(sender.name, x) and not _is_another(sender, x)]
        if len(near) == 1:
            return Match(near[0], f"sent as {sender.name!r}; matched with the id in the notebook")
        # Once matched, a change of name on the roster does not take their work from them.
        if before := [x for x in by_typed if x.id == sender.folder and not _is_another(sender, x)]:
            return Match(before[0])
        return Match(None, "not on the roster")

    def _by_id(self, sender: Sender) -> list[Person]:
        if sender.platform == "canvas":
            return self.with_id(sender.platform_id, ["canvas"])
        if sender.platform == "blackboard":
            username = sender.platform_id
            others = [] if self.called(sender.name) else self.with_id(username, ["mailbox"])
            others = self.with_id(username, ["id", "any id"]) or others
            return self.with_id(username, ["login"]) or [x for x in others if not x.username]
        return self.with_id(sender.name) if sender.platform == "folder" else []

    def _one_of(self, people: list[Person], sender: Sender, is_sure: bool) -> Match:
        present = [x for x in people if not x.has_left] or people
        typed = [x for x in people if _has_typed(sender, x)]
        if len(typed) == 1:
            remark = _BY_TYPED_ID * (len(present) > 1)
            return Match(typed[0], remark, is_sure)
        if len(present) == 1:
            return Match(present[0], is_sure=is_sure)
        return Match(None, f"may be any of {listed(x.id for x in present)} on the roster")


def _is_another(sender: Sender, person: Person) -> bool:
    """Whether the roster gives this person some other account on the platform."""
    account = {"canvas": person.canvas_id, "blackboard": person.username}
    return bool(account.get(sender.platform))


def _is_near(name: str, person: Person) -> bool:
    given, theirs = _words(name), _words(person.name)
    if len(given) == 1:
        return sum(len(word) > 2 and word in given[0] for word in theirs) > 1
    shared = set(given) & set(theirs)
    return len(shared) > 1 and shared in (set(given), set(theirs))


def are_rivals(one: Sender, other: Sender) -> bool:
    """Whether they are two people. On two platforms, or in two plain folders, they may be one."""
    if one is other or one.platform != other.platform:
        return False
    return one.platform != "folder" or bool(one.attempts) == bool(other.attempts)


def match_all(senders: list[Sender], directory: Directory) -> dict[Sender, Match]:
    """Nobody on the roster is given to two people."""
    matches = {sender: directory.match(sender) for sender in senders}
    claims = defaultdict(list)
    for sender, match in matches.items():
        if match.person:
            claims[match.person].append(sender)
    for person, claiming in claims.items():
        strength = {
            x: (bool(x.matched_to), matches[x].is_sure, not x.is_nameless, _has_typed(x, person))
            for x in claiming
        }
        for sender in claiming:
            rivals = [x for x in claiming if are_rivals(sender, x)]
            if any(strength[x] >= strength[sender] for x in rivals):
                matches[sender] = Match(None, f"one of {len(rivals) + 1} who match {person.id!r}")
            elif any(strength[x][:-1] == strength[sender][:-1] for x in rivals):
                matches[sender] = Match(person, _BY_TYPED_ID)
    # Unless their namesake's id fits too, one of the two may have typed the other's.
    unknown = [x for x in senders if matches[x].person is None]
    for sender in (x for x in senders if matches[x].remark == _BY_TYPED_ID):
        if any(
            are_rivals(sender, x) and name_key(x.name) == name_key(sender.name) for x in unknown
        ):
            matches[sender] = Match(None, "has a namesake whose work cannot be matched")
    return matches
