"""Deciding which row on a platform is whose. Where there is any doubt, it is nobody's."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from relteach.course._exporting._marks import Marks, listing, who
from relteach.course._grades import Row
from relteach.course._people import Person
from relteach.tables._headers import folded


@dataclass(frozen=True)
class Account:
    """A student as the platform has them."""

    id: str
    name: str = ""
    keys: frozenset[str] = frozenset()
    """E-mail addresses, user names and student numbers, in lower case."""

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


class Doubt(Exception):
    """Why a student cannot be given a row."""


@dataclass
class Matching:
    accounts: dict[str, Account] = field(default_factory=dict)
    """By student, for those who handed something in."""

    doubts: dict[str, str] = field(default_factory=dict)
    by_name: set[str] = field(default_factory=set)
    unclaimed: list[Account] = field(default_factory=list)

    def notes(self, marks: Marks) -> list[str]:
        rows = marks.handed_in
        named = [f"{x.student} as {self.accounts[x.student]}" for x in rows if self._is_named(x)]
        held_back = defaultdict(list)
        for row in (x for x in rows if x.student in self.doubts):
            held_back[self.doubts[row.student]].append(who(row))
        return [
            *(f"NOT SENT: {'; '.join(names)}: {why}." for why, names in held_back.items()),
            *listing("Matched by name alone, so check", named),
            *listing("Rows with no submission here, not changed", map(str, self.unclaimed)),
        ]

    def _is_named(self, row: Row) -> bool:
        return row.student in self.by_name and row.student in self.accounts


def name_words(name: str) -> tuple[str, ...]:
    """A name whatever its order, case and accents. File names lose their apostrophes."""
    return tuple(sorted(folded(re.sub("['’`]", "", name)).split()))


def could_be_one_person(name: str, other: str) -> bool:
    """Whether the names are the same, but for a middle name or a second surname."""
    fewer, more = sorted((set(name_words(name)), set(name_words(other))), key=len)
    return fewer == more or (len(fewer) > 1 and fewer < more)


def match(
    marks: Marks,
    accounts: list[Account],
    ids: dict[str, str],
    people: dict[str, Person],
    doubts: dict[str, str],
) -> Matching:
    """By the platform's id where `ids` has one; else by e-mail or student number; else by name."""
    finder, matching = _Finder(accounts, marks.rows, people), Matching(doubts=dict(doubts))
    claims: dict[str, list[tuple[Row, Account]]] = defaultdict(list)
    for row in marks.handed_in:
        if row.student in doubts:
            continue
        try:
            account = finder.by_id(ids[row.student]) if row.student in ids else finder.by_key(row)
            if account is None:
                account = finder.by_name(row)
                matching.by_name.add(row.student)
            claims[account.id].append((row, account))
        except Doubt as doubt:
            matching.doubts[row.student] = str(doubt)
    for claimants in claims.values():
        for row, account in claimants:
            if others := ", ".join(x.student for x, _ in claimants if x is not row):
                matching.doubts[row.student] = (
                    f"the row of {account} also fits the submission of {others}. Take the wrong "
                    "one out of submitted/, or enter the mark by hand"
                )
            else:
                matching.accounts[row.student] = account
    spoken_for = {*claims, *(ids.get(row.student) for row in marks.handed_in)}
    matching.unclaimed = [x for x in accounts if x.id not in spoken_for]
    return matching


class _Finder:
    def __init__(self, accounts: list[Account], rows: list[Row], people: dict[str, Person]) -> None:
        self._people = people
        self._with_id: dict[str, list[Account]] = defaultdict(list)
        self._with_key: dict[str, list[Account]] = defaultdict(list)
        self._with_name: dict[tuple[str, ...], list[Account]] = defaultdict(list)
        self._namesakes: dict[tuple[str, ...], list[Row]] = defaultdict(list)
        for account in accounts:
            self._with_id[account.id].append(account)
            self._with_name[name_words(account.name)].append(account)
            for key in account.keys:
                self._with_key[key].append(account)
        for row in rows:
            self._namesakes[name_words(row.name or row.student)].append(row)

    def by_id(self, identifier: str) -> Account:
        if not self._with_id[identifier]:
            raise Doubt(f"no row has their number, {identifier}")
        return self._only(self._with_id[identifier], f"their number, {identifier}")

    def by_key(self, row: Row) -> Account | None:
        person = self._people.get(row.student, Person(row.student))
        keys = {x.casefold() for x in (person.id, person.email, person.sis_user_id)}
        keys.add(person.sis_login_id.casefold())
        found = {account for key in keys for account in self._with_key[key]}
        if not found:
            return None
        return self.by_id(self._only(found, "their e-mail address or id").id)

    def by_name(self, row: Row) -> Account:
        words = name_words(row.name or row.student)
        # A folder named "ana" is no evidence that the one Ana on the sheet is meant.
        if len(words) < (1 if row.name else 2) or not self._with_name[words]:
            raise Doubt("no row has their e-mail address, id or name")
        account = self._only(self._with_name[words], "their name")
        if others := [x.student for x in self._namesakes[words] if x is not row]:
            raise Doubt(f"only the name fits the row of {account}, and {others[0]} has it too")
        email = self._people.get(row.student, Person(row.student)).email
        if email and any("@" in key for key in account.keys):
            raise Doubt(f"the row of {account} has their name, but not their address, {email}")
        return self.by_id(account.id)

    @staticmethod
    def _only(accounts: Iterable[Account], what: str) -> Account:
        first, *others = accounts
        if others:
            raise Doubt(f"{len(others) + 1} rows have {what}")
        return first
