"""Which column plays which part."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from relteach._errors import InputError, listed
from relteach.availability._reading import _headers as headers
from relteach.availability._reading import _words as words
from relteach.tables._dates import is_clock, is_date, is_time_of_day
from relteach.tables._durations import is_duration
from relteach.tables._numbers import is_number
from relteach.tables._table import Column, SavedTable

Name = str | int | None
"""A column's header or its place from 1; False for no column, and None to have it found."""

_ORDER = ("uptime", "date", "start", "end", "downtime", "duration", "state", "cause", "category")
_MOST_STATES = 1000


@dataclass(frozen=True)
class Roles:
    """Each part has one column, but a start or an end may have a date and a time of day."""

    used: Mapping[str, tuple[Column, ...]]
    unused: list[Column]

    def get(self, role: str) -> Column | None:
        return self.used[role][-1] if role in self.used else None

    @property
    def length(self) -> Column | None:
        """How long each row's stop or state lasted."""
        return self.get("downtime") or self.get("duration")

    @property
    def shape(self) -> str:
        return "durations" if self.get("uptime") else "states" if self.get("state") else "stops"

    def names(self) -> tuple[tuple[str, Any], ...]:
        named = [(x, tuple(y.name for y in self.used[x])) for x in _ORDER if x in self.used]
        return tuple((role, names if len(names) > 1 else names[0]) for role, names in named)


def content(column: Column) -> str:
    """What most of its first cells are: "date", "clock", "number", "text", or "empty"."""
    if column.cells.dtype.kind in "mM":
        return "clock" if column.cells.dtype.kind == "m" else "date"
    kinds = [_kind(text) for text in column.sample if any(map(str.isalnum, text))]
    return max(("date", "clock", "number", "text"), key=kinds.count) if kinds else "empty"


def _kind(text: str) -> str:
    if is_clock(text) or is_time_of_day(text):
        return "clock"
    if is_date(text) and not text.startswith("1900-"):
        return "date"
    return "number" if is_number(text) or is_duration(text) else "text"


def named_columns(table: SavedTable, given: Mapping[str, Any]) -> dict[str, tuple[Column, ...]]:
    used = {}
    for role, name in given.items():
        if name is None or name is False:
            continue
        is_pair = role in ("start", "end") and isinstance(name, tuple | list) and len(name) == 2
        names = tuple(name) if is_pair else (name,)
        if not all(isinstance(x, str | int | np.integer) and x is not True for x in names):
            raise InputError(
                f"{role} must be a column's header or its place from 1, not {str(name)[:60]!r}. "
                "For data in lists or arrays, use rt.StopLog(uptime, downtime, cause)."
            )
        used[role] = tuple(map(table.column, names))
    lengths = [used[x][-1] for x in ("uptime", "start", "end", "downtime", "duration") if x in used]
    if len(set(lengths)) < len(lengths):
        raise InputError(f"One column was named for two times: {listed(x.name for x in lengths)}.")
    for one, other in ("downtime", "duration"), ("uptime", "start"), ("uptime", "state"):
        if one in used and other in used:
            raise InputError(f"Pass {one}= or {other}=, not both.")
    return used


def choose_columns(
    table: SavedTable, given: Mapping[str, Any], running: list[str] | None, taken: list[str]
) -> Roles:
    """The columns that were named, and the likeliest for the rest. `taken` have another use."""
    search = _Search(table, given, taken)
    search.times()
    if "uptime" not in search.used:
        search.state(running)
    search.category()
    search.cause(running)
    search.check()
    return Roles(search.used, search.free())


class _Search:
    def __init__(self, table: SavedTable, given: Mapping[str, Any], taken: list[str]) -> None:
        self.table, self.given, self.taken = table, given, taken
        self.used = named_columns(table, given)
        self.content = cache(content)

    def free(self) -> list[Column]:
        used = {column for columns in self.used.values() for column in columns}
        return [x for x in self.table if x not in used and x.name not in self.taken]

    def is_open(self, role: str) -> bool:
        return role not in self.used and self.given[role] is None

    def take(self, role: str, found: list[Column]) -> None:
        if not found or not self.is_open(role):
            return
        kinds = {self.content(column): column for column in found}
        if role in ("start", "end") and len(found) == 2 and "date" in kinds and len(kinds) == 2:
            found = sorted(found, key=lambda column: column is not kinds["date"])
        elif len(found) > 1:
            raise InputError(
                f"The {role} may be in any of the columns {listed(x.name for x in found)}. Choose "
                f"one, as in {role}={found[0].name!r}."
            )
        self.used[role] = tuple(found)

    def meaning(self, meaning: str | None, kinds: str) -> list[Column]:
        found = [x for x in self.free() if headers.time_meaning(x.name) == meaning]
        return [x for x in found if self.content(x) in kinds.split() and not _is_flag(x)]

    def times(self) -> None:
        moments, lengths = "date clock number empty", "clock number"
        timed = {"start", "end", "state"} & set(self.used)
        has_length = {"downtime", "duration"} & set(self.used) or any(
            self.meaning(x, lengths) for x in ("downtime", "duration", "stop")
        )
        if not timed and (has_length or not self.meaning("start", moments)):
            self.take("uptime", self.meaning("uptime", lengths))
        if "uptime" not in self.used:
            self.take("start", self.meaning("start", moments))
            self.take("end", self.meaning("end", moments))
            self.stop_moments()
        for role, meaning in ("downtime",) * 2, ("duration",) * 2, ("downtime", "stop"):
            if not {"downtime", "duration"} & set(self.used):
                found = self.meaning(meaning, lengths + " empty" * ("uptime" in self.used))
                self.take(role, found[:1] if "end" in self.used else found)
        if not {"end", "downtime", "duration"} & set(self.used):
            self.take("duration", self.meaning("time", lengths))

    def stop_moments(self) -> None:
        """The header "Stop time" is of an end beside a start, and of a start beside an end."""
        if "start" in self.used:
            clocks = "date clock" if self.content(self.used["start"][-1]) == "clock" else "date"
            self.take("end", self.meaning("stop", clocks))
        else:
            self.take("start", self.meaning("stop", "date clock"))
            self.take("start", self.meaning("time", "date clock"))
            self.take("start", self.meaning(None, "date"))
            if "end" in self.used or any(headers.names_state(x.name) for x in self.table):
                is_lone = not self.meaning("duration", "clock number")
                self.take("start", self.meaning("time", "number") * is_lone)
        if len(start := self.used.get("start", ())) != 1:
            return
        if self.content(start[0]) == "clock":
            self.take("date", self.meaning("time", "date") or self.meaning(None, "date"))
        elif self.content(start[0]) == "number":
            if all(text.startswith("0") for text in start[0].sample):  # Fractions of a day.
                self.take("date", self.meaning("time", "date"))
        elif self.given["start"] is None and not any(":" in text for text in start[0].sample):
            self.used["start"] += tuple(self.meaning("time", "clock")[:1])

    def state(self, running: list[str] | None) -> None:
        named = [x for x in self.free() if headers.names_state(x.name) and x.sample]
        named = [x for x in named if not all(map(words.is_ticket_status, x.sample))]
        is_running = words.is_running if running is None else _one_of(running)
        self.take("state", [x for x in named if _holds(x, is_running)] or named)
        # The state may hide under "Event" or "Reason".
        others = [x for x in self.free() if headers.cause_rank(x.name)]
        for column in [*self.used.get("cause", ()), *others]:
            if _holds(column, words.surely_running if running is None else is_running) or (
                running is None and _share(column, words.is_running) > 0.3 and len(column.cells) > 3
            ):
                self.take("state", [column])

    def category(self) -> None:
        free = [x for x in self.free() if x.sample]
        self.take("category", [x for x in free if headers.names_planning(x.name) and _is_flag(x)])
        self.take("category", [x for x in free if _share(x, _only_planning) == 1])
        if any(headers.cause_rank(x.name) > 2 for x in free) or "cause" in self.used:
            typed = [x for x in free if headers.names_category(x.name)]
            self.take("category", [x for x in typed if _holds(x, words.is_planned)])

    def cause(self, running: list[str] | None) -> None:
        free = [x for x in self.free() if self.content(x) not in ("date", "clock")]
        ranks = {x: headers.cause_rank(x.name) for x in free if x.sample or len(free) == 1}
        best = max(ranks.values(), default=0)
        self.take("cause", [x for x, rank in ranks.items() if rank == best > 0])
        worded = [x.name for x in free if self.content(x) == "text"]
        state = self.used.get("state")
        tells_why = state and _holds(state[0], _names_a_cause)
        if self.is_open("cause") and worded and not tells_why and self.has_times():
            raise InputError(
                f"No header names the cause of a stop. Choose from {listed(worded)}, as in "
                f"cause={worded[0]!r}, or pass cause=False if the log gives none."
            )

    def has_times(self) -> bool:
        has = set(self.used)
        length = bool(has & {"downtime", "duration"})
        if "uptime" in has:
            return length
        if "state" in has:
            return "start" in has or (length and not has & {"end", "date"})
        return "start" in has and (length or "end" in has)

    def check(self) -> None:
        if not self.has_times():
            found = ", ".join(f"{x}={y!r}" for x, y in Roles(self.used, []).names())
            raise InputError(
                f"The columns {listed(self.table.names, 12)} make no stop log"
                f"{f': only {found} was found' * bool(found)}. Name them, by header or by place "
                "from 1, with uptime= and downtime=; or start= and either end= or duration=; or "
                "start= and state=."
            )


def _one_of(values: list[str]) -> Callable[[str], bool]:
    wanted = {value.casefold() for value in values}
    return lambda text: text.casefold() in wanted


def _holds(column: Column, test: Callable[[str], bool]) -> bool:
    return any(map(test, column.distinct[0][:_MOST_STATES]))


def _share(column: Column, test: Callable[[str], bool]) -> float:
    return sum(map(test, column.sample)) / max(1, len(column.sample))


def _is_flag(column: Column) -> bool:
    """Whether it says yes or no under a header such as "Running" or "Planned"."""
    asks = headers.says_running(column.name) is not None or headers.names_planning(column.name)
    return asks and _share(column, lambda text: words.yes_or_no(text) is not None) > 0.5


def _only_planning(text: str) -> bool:
    said = words.planning(text)
    return words.is_stopped(text) if said is False else bool(said) and len(text.split()) < 3


def _names_a_cause(state: str) -> bool:
    known = words.is_running(state) or words.is_stopped(state) or words.is_planned(state)
    return any(map(str.isalpha, state)) and not known and words.yes_or_no(state) is None
