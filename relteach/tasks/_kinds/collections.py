"""Answers with several parts, which earn their marks one by one."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from relteach._errors import listed
from relteach._numbers import is_by_name
from relteach.tasks._draw import Draw
from relteach.tasks._kinds.kind import Json, Kind, Unreadable, is_labels, is_ordered, label, not_a
from relteach.tasks._task import Given


class _Entries(Kind):
    """A mapping or a vector in which every entry has an equal share of the marks."""

    @abstractmethod
    def _kind_of(self, key: str) -> Kind | None: ...

    def _encode(self, answer: Any, probes: Any) -> Json:
        if is_by_name(answer):
            entries = list(answer.items())
        elif is_ordered(answer):
            entries = list(enumerate(answer, 1))
        else:
            raise not_a("a dict or a list", answer)
        return {
            "named": is_by_name(answer),
            "entries": {
                label(key): {"spelt": str(key), **self._entry(label(key), value, probes)}
                for key, value in entries
            },
        }

    def _entry(self, key: str, value: Any, probes: Any) -> Json:
        kind = self._kind_of(key)
        try:
            return {"value": kind._encode(value, probes and probes.get(key))} if kind else {}
        except Unreadable as problem:  # one bad entry does not spoil the others
            return {"problem": str(problem)}

    def _entries(self, handed: Json, expected: Json) -> dict[str, Json] | None:
        """What was handed in for each expected entry, or None if the shape is not right."""
        if not (isinstance(handed, dict) and isinstance(handed.get("entries"), dict)):
            return None
        entries = handed["entries"]
        if handed.get("named") != expected["named"]:
            return None
        if not expected["named"] and len(entries) != len(expected["entries"]):
            return None
        return {key: entry for key, entry in entries.items() if isinstance(entry, dict)}

    def _credits(self, handed: Json, expected: Json, slack: float = 1) -> dict[str, float]:
        entries = self._entries(handed, expected) or {}
        return {
            key: kind._credit(entries.get(key, {}).get("value"), right["value"], slack)
            for key, right in expected["entries"].items()
            if (kind := self._kind_of(key))
        }

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        credits = self._credits(handed, expected, slack)
        return sum(credits.values()) / len(credits)

    def _remark(self, handed: Json, expected: Json) -> str:
        entries = self._entries(handed, expected)
        if entries is None:
            size = len(expected["entries"])
            noun = "entry" if size == 1 else "entries"
            return f"Give {'a dict' if expected['named'] else 'a list'} with {size} {noun}."
        spelt = {key: entry["spelt"] for key, entry in expected["entries"].items()}
        if missing := [spelt[key] for key in spelt if key not in entries]:
            return f"There is no entry for {listed(missing)}."
        credits = self._credits(handed, expected)
        wrong = [key for key, credit in credits.items() if credit < 1]
        first, kind = entries[wrong[0]], self._kind_of(wrong[0])
        assert kind is not None
        detail = str(first.get("problem", ""))[:200] or kind._remark(
            first.get("value"), expected["entries"][wrong[0]]["value"]
        )
        names = [repr(spelt[key]) if expected["named"] else f"entry {key}" for key in wrong]
        again = f"Look again at {', '.join(names)}." * (len(wrong) < len(credits))
        return f"{again} {detail and f'For {names[0]}: {detail}'}".strip()


@dataclass(frozen=True)
class Each(_Entries):
    """A dict or a list of answers of one simple kind, such as `Each(Number())`."""

    kind: Kind

    def _kind_of(self, key: str) -> Kind:
        return self.kind

    def _form(self) -> str:
        return f"each entry as {self.kind._form()}"


class Parts(_Entries):
    """A dict with a kind for each key, such as `Parts(best=Choice(...), gain=Number())`."""

    def __init__(self, **kinds: Kind) -> None:
        self._kinds = kinds

    def _kind_of(self, key: str) -> Kind | None:
        return next((kind for name, kind in self._kinds.items() if label(name) == key), None)

    def _probes(self, given: Given, draw: Draw) -> Any:
        return {label(name): kind._probes(given, draw) for name, kind in self._kinds.items()}

    def _form(self) -> str:
        keys_by_form: dict[str, list[str]] = {}
        for name, kind in self._kinds.items():
            keys_by_form.setdefault(kind._form(), []).append(f'`"{name}"`')
        return "a dict, with " + "; ".join(
            f"{', '.join(keys)} as {form}" for form, keys in keys_by_form.items()
        )


@dataclass(frozen=True)
class Sets(Kind):
    """A family of sets, in any order. A right set earns its share, and a wrong one costs it.

    Without `partial` it is all or nothing, for tasks in which most of the sets come for free.
    """

    partial: bool = True

    def _encode(self, answer: Any, probes: Any) -> Json:
        wanted = 'a list of sets, such as [{"A", "B"}, {"C"}]'
        if not _is_group(answer):
            raise not_a(wanted, answer)
        members = list(answer)
        if not all(map(_is_group, members)):
            raise not_a(wanted, answer)
        return sorted(map(list, {tuple(sorted(set(map(label, x)))) for x in members}))

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        if not expected:
            return float(handed == [])
        right, wrong = self._counts(handed, expected)
        credit = max(0, right - wrong) / len(expected)
        return credit if self.partial else float(credit == 1)

    def _counts(self, handed: Json, expected: Json) -> tuple[int, int]:
        if not (isinstance(handed, list) and all(map(is_labels, handed))):
            return 0, 0
        theirs, ours = set(map(frozenset, handed)), set(map(frozenset, expected))
        return len(theirs & ours), len(theirs - ours)

    def _remark(self, handed: Json, expected: Json) -> str:
        right, wrong = self._counts(handed, expected)
        if right and not wrong:
            return "Every set that you list belongs, but there are more."
        return f"Of your {right + wrong} sets, {wrong} should not be there." if right else ""

    def _form(self) -> str:
        return "a list of sets, in any order"


def _is_group(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | dict)
