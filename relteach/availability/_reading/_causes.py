"""One name for each cause, however it was spelt."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed, unknown
from relteach.availability._reading._report import Journal, Rows
from relteach.tables._grid import as_text
from relteach.tables._headers import folded, unaccented

UNKNOWN = "unknown"
"""The cause of a stop for which none is given."""

_NOTHING = {"na", "nan", "null", "none"}
# "Pressure +" is not "Pressure -", and the code 1.11 is not 11.1.
_TELLING = re.compile(r"[^\W\d_]|\d+(?:[^\w]+\d+)*|[<>+]|-$")
_MOST_COMPARED = 20_000


def spelling_key(text: str) -> str:
    """What is left without case, accents, spaces and punctuation. Empty if it names nothing.

    >>> spelling_key("Atasco – Línea 2.") == spelling_key("atasco linea2")
    True
    """
    key = re.sub(r"(?<=\d)[^\w<>+]+(?=\d)", " ", "".join(_TELLING.findall(unaccented(text))))
    return key if any(map(str.isalnum, key)) and key not in _NOTHING else ""


@dataclass(frozen=True)
class Causes:
    names: list[str]
    codes: NDArray[np.intp]
    by_key: Mapping[str, int]
    """The code of each spelling, old or new."""
    blank: int
    """The code of the stops with no cause, or -2 if there are none."""

    def called(self, wanted: Iterable[str]) -> NDArray[np.bool_]:
        """Which rows have one of these causes."""
        for name in wanted:
            if spelling_key(name) not in self.by_key:
                raise InputError(unknown("cause", name, self.names))
        return np.isin(self.codes, [self.by_key[spelling_key(name)] for name in wanted])


def name_causes(
    written: Sequence[str],
    places: NDArray[np.intp],
    rows: Rows,
    merge: Mapping[Any, Any] | None,
    journal: Journal,
) -> Causes:
    """Row i has the cause `written[places[i]]`. Each cause takes its commonest spelling."""
    counts = np.bincount(places, minlength=len(written))
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    keys = {x: spelling_key(written[x]) for x in dict.fromkeys(places.tolist())}
    for place, key in keys.items():
        spellings[key][" ".join(written[place].split())] += int(counts[place])
    name_of = {key: spelt.most_common(1)[0][0] for key, spelt in spellings.items()}
    if "" in name_of:
        name_of[""] = name_of.setdefault(UNKNOWN, UNKNOWN)
    merged = _merged(name_of, merge or {})
    name_of |= merged
    code_of = {name: code for code, name in enumerate(dict.fromkeys(name_of.values()))}
    by_key = {spelling_key(name): code for name, code in code_of.items()}
    by_key |= {key: code_of[name] for key, name in name_of.items()}
    codes, details = np.zeros(len(written), np.intp), np.full(len(written), "", object)
    asked = np.zeros(len(written), bool)
    for place, key in keys.items():
        codes[place], asked[place] = by_key[key], key in merged
        if (key or asked[place]) and written[place] != name_of[key]:
            details[place] = f"{written[place]!r} is {name_of[key]!r}"
    for chosen, why in (~asked, "{}, spelt another way"), (asked, "{}, as merge= says"):
        renamed = ((details != "") & chosen)[places]
        journal.record(rows[renamed], "cause renamed", why, details[places[renamed]])
    blank = -2 if "" in merged else by_key.get("", -2)
    return Causes(list(code_of), codes[places], by_key, blank)


def _merged(name_of: Mapping[str, str], merge: Mapping[Any, Any]) -> dict[str, str]:
    """The new name of each cause that has one. Renamings are followed to their end."""
    new = {spelling_key(as_text(old)): as_text(name) for old, name in merge.items()}
    for old in merge:
        if spelling_key(as_text(old)) not in {*name_of, *map(spelling_key, new.values())}:
            raise InputError(unknown("cause", old, name_of.values()))
    if "" in name_of and UNKNOWN in new:
        new.setdefault("", new[UNKNOWN])
    final = {spelling_key(name): name for name in new.values()} | new
    for key in final:
        seen = {key}
        while final[key] != (further := final[spelling_key(final[key])]):
            if spelling_key(further) in seen - {spelling_key(final[key])}:
                raise InputError(f"merge={merge!r} goes round in a circle. Give each one name.")
            seen.add(spelling_key(further))
            final[key] = further
    return {key: name for key, name in final.items() if key in name_of}


def near_misses(names: Sequence[str]) -> list[str]:
    """A note on the causes that differ by a number, a letter, or the order of their words."""
    alike: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for name in names[:_MOST_COMPARED]:
        letters = re.sub(r"[\d ]", "", spelling_key(name))[:40]
        forms = [("number", letters)] * (len(letters) > 3)
        forms.append(("order", " ".join(sorted(folded(name).split()))))
        if len(letters) > 3 or letters == spelling_key(name) != letters[:2]:
            # Two words that differ by one slip are the same once a letter is dropped.
            slips = [letters[:x] + letters[x + 1 :] for x in range(len(letters) + 1)]
            forms += [("slip", slip) for slip in slips if len(slip) > 2]
        for form in forms:
            alike[form][name] = None
    groups: list[tuple[str, ...]] = []
    seen: set[str] = set()
    for group in sorted(map(tuple, alike.values()), key=len, reverse=True):
        if len(group) > 1 and not seen.issuperset(group):
            groups.append(group)
            seen.update(group)
    if not groups:
        return []
    shown = "; ".join(listed(group, 3) for group in groups[:5]) + "; …" * (len(groups) > 5)
    first, second = groups[0][:2]
    return [
        f"These causes are alike, and were kept apart: {shown}. To make one of two, pass "
        f"merge={{{second!r}: {first!r}}}."
    ]
