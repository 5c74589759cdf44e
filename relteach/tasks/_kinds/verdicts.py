"""Decisions: one option out of several, some of them, or an order."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relteach._errors import listed
from relteach._numbers import is_by_name
from relteach.tasks._kinds.kind import Json, Kind, Unreadable, is_labels, is_ordered, label, not_a


class Choice(Kind):
    """One of the options: words, whole numbers, or True and False.

    With no options, it is any name, such as that of a component.
    """

    def __init__(self, *options: str | int) -> None:
        self._options = options

    def _encode(self, answer: Any, probes: Any) -> Json:
        if not self._options:
            return label(answer)
        if isinstance(answer, str | int | np.integer | np.bool_):
            for option in self._options:
                if _comparable(option) == _comparable(answer):
                    return _comparable(option)
        raise not_a(f"one of {listed(self._options)}", answer)

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        return float(type(handed) is type(expected) and handed == expected)

    def _form(self) -> str:
        options = ", ".join(f"`{option!r}`".replace("'", '"') for option in self._options)
        return f"one of {options}" if options else "a name"


class Subset(Kind):
    """Some of the options, in any order: as a set, a list, or text such as "A, C"."""

    def __init__(self, *options: str | int) -> None:
        self._options = options

    def _encode(self, answer: Any, probes: Any) -> Json:
        if is_by_name(answer) or not isinstance(answer, Iterable):
            raise not_a("a set or a list", answer)
        # A list that holds one set means that set.
        names = {label(name) for item in self._opened(answer) for name in self._opened(item)}
        if strangers := names - set(map(label, self._options)):
            raise Unreadable(
                f"Choose from {listed(self._options)}, and not {listed(sorted(strangers))}."
            )
        return sorted(names)

    def _opened(self, item: Any) -> Iterable[Any]:
        if not isinstance(item, str):
            return item if isinstance(item, Iterable) and not is_by_name(item) else [item]
        known = set(map(label, self._options))
        if label(item) in known:
            return [item]
        letters = re.sub(r"[\s,]", "", label(item))
        if all(len(option) == 1 for option in known) and set(letters) <= known:
            return list(letters)
        return item.split(",")

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        return float(handed == expected)

    def _form(self) -> str:
        return "a set or a list, in any order"


def _comparable(option: object) -> str | bool:
    return bool(option) if isinstance(option, bool | np.bool_) else label(option)


@dataclass(frozen=True)
class Ranking(Kind):
    """Names in order. A nested group is a tie, whose names may then come in any order."""

    def _encode(self, answer: Any, probes: Any) -> Json:
        if not is_ordered(answer) or is_by_name(answer):
            raise not_a("a list of names in order", answer)
        groups = [x if isinstance(x, list | tuple | set | frozenset) else [x] for x in answer]
        return [sorted(map(label, group)) for group in groups]

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        if not self._has_the_names(handed, expected):
            return 0.0
        place = {name: i for i, group in enumerate(expected) for name in group}
        places = [{place[name] for name in group} for group in handed]
        if any(len(group) != 1 for group in places):  # a tie that is none
            return 0.0
        order = [min(group) for group in places]
        return float(order == sorted(order))

    def _has_the_names(self, handed: Json, expected: Json) -> bool:
        if not (isinstance(handed, list) and all(map(is_labels, handed))):
            return False
        theirs, ours = ([name for group in x for name in group] for x in (handed, expected))
        return sorted(theirs) == sorted(ours)

    def _remark(self, handed: Json, expected: Json) -> str:
        return "" if self._has_the_names(handed, expected) else "List every name exactly once."

    def _form(self) -> str:
        return "a list of names in order"
