"""Which column plays which part."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from operator import eq
from typing import Any

import numpy as np

from relteach._errors import InputError, listed
from relteach.availability._reading import _headers as headers
from relteach.availability._reading import _words as words
from relteach.availability._reading._cells import (
    content,
    counts_rows,
    holds,
    rises,
    share,
    without_words,
)
from relteach.tables._table import Column, SavedTable

Name = str | int | None
"""A column's header or its place from 1; False for no column, and None to have it found."""

_ORDER = ("uptime", "date", "start", "end", "downtime", "duration", "state", "cause", "category")
_WORDED = ("state", "cause", "category")
_A_TIME = "a moment, such as 2025-03-13 06:30, or a length of time, such as 5.5 or 0:05:30"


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
    search.cause()
    search.check()
    used = {x: y if x in _WORDED else tuple(map(without_words, y)) for x, y in search.used.items()}
    return Roles(used, search.free())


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

    def holding(self, kinds: str) -> list[Column]:
        return [x for x in self.free() if self.content(x) in kinds.split() and not _is_flag(x)]

    def meaning(self, meaning: str | None, kinds: str) -> list[Column]:
        return [x for x in self.holding(kinds) if headers.time_meaning(x.name) == meaning]

    def times(self) -> None:
        moments, lengths = "date clock number empty", "clock number"
        if not {"uptime", "downtime"} & set(self.used) and self.holding("date"):
            # Beside a date, "Time up" at 6:35 is when the line came back.
            back = [x for x in self.holding("date clock") if headers.names_return(x.name)]
            self.take("end", back)
        timed = {"start", "end", "state"} & set(self.used)
        has_length = {"downtime", "duration"} & set(self.used) or any(
            self.meaning(x, lengths) for x in ("downtime", "duration", "stop")
        )
        if not timed and (has_length or not self.meaning("start", moments)):
            self.take("uptime", self.meaning("uptime", lengths))
        if not timed and has_length and not self.holding("date clock"):
            self.take("uptime", self.meaning("run", lengths))
        if "uptime" not in self.used:
            self.stop_before_start()
            self.take("start", self.meaning("start", moments))
            self.take("end", self.meaning("end", moments))
            self.stop_moments()
        for role, meaning in ("downtime",) * 2, ("duration",) * 2, ("downtime", "stop"):
            if not {"downtime", "duration"} & set(self.used):
                found = self.meaning(meaning, lengths + " empty" * ("uptime" in self.used))
                if len(found) == 1 and headers.names_repair(found[0].name):
                    found = self.totals() + found
                self.take(role, found[:1] if "end" in self.used else found)
        if not {"end", "downtime", "duration"} & set(self.used):
            self.take("duration", self.meaning("time", lengths) or self.totals())

    def totals(self) -> list[Column]:
        """A "Total downtime" is that of one stop, unless it only rises."""
        named = [x for x in self.holding("clock number") if headers.names_total(x.name)]
        return [x for x in named if len(x.sample) < 4 or not rises(x) or content(x) == "clock"]

    def stop_before_start(self) -> None:
        """The line stands from the failure, though its repair or its next run starts later."""
        stops, starts = (self.meaning(x, "date clock") for x in ("stop", "start"))
        if len(stops) != 1 or len(starts) != 1 or not self.is_open("start"):
            return
        stop, start = stops[0], starts[0]
        is_alike = self.content(stop) == self.content(start) and ":" in stop.sample[0]
        if not is_alike or any(map(_is_state, self.table)):
            return
        has_end = "end" in self.used or bool(self.meaning("end", "date clock"))
        if headers.names_repair(start.name):
            self.take("start", stops * has_end)
        elif (
            not has_end
            and self.is_open("end")
            and self.free().index(stop) < self.free().index(start)
        ):
            self.take("start", stops)
            self.take("end", starts)

    def stop_moments(self) -> None:
        """The header "Stop time" is of an end beside a start, and of a start beside an end."""
        if "start" in self.used:
            clocks = "date clock" if self.content(self.used["start"][-1]) == "clock" else "date"
            self.take("end", self.meaning("stop", clocks))
        else:
            self.take("start", self.meaning("stop", "date clock"))
            self.take("start", self.meaning("time", "date clock"))
            self.take("start", self.meaning(None, "date"))
            is_stamp = any(headers.names_stamp(x.name) for x in self.table)
            if is_stamp or "end" in self.used or any(map(_is_state, self.table)):
                counted = self.meaning("time", "number") + self.meaning("duration", "number")
                self.take("start", [x for x in counted if headers.names_time(x.name) and rises(x)])
        self.dates()

    def dates(self) -> None:
        """The other half of a start that is only a time of day, or only a date."""
        if len(start := self.used.get("start", ())) != 1:
            return
        if self.content(start[0]) == "clock":
            self.take("date", self.meaning("time", "date") or self.meaning(None, "date"))
            # Dates that cannot be read must be refused, and not passed over.
            self.take(
                "date", [x for x in self.holding("number text") if headers.names_date(x.name)]
            )
        elif self.content(start[0]) == "number":
            if all(text.startswith("0") for text in start[0].sample):  # Fractions of a day.
                self.take("date", self.meaning("time", "date"))
        elif self.given["start"] is None and not any(":" in text for text in start[0].sample):
            self.used["start"] += tuple(self.meaning("time", "clock")[:1])

    def state(self, running: list[str] | None) -> None:
        named = [x for x in self.free() if _is_state(x) and x.sample]
        named = [x for x in named if not all(map(words.is_ticket_status, x.sample))]
        is_running = words.is_running if running is None else _one_of(running)
        self.take("state", [x for x in named if holds(x, is_running)] or named)
        # The state may hide under "Event" or "Reason".
        others = [x for x in self.free() if headers.cause_rank(x.name)]
        for column in [*self.used.get("cause", ()), *others]:
            is_sure = running is not None or self.leaves_no_time()
            if holds(column, is_running if is_sure else words.surely_running):
                self.take("state", [column])

    def leaves_no_time(self) -> bool:
        """Whether most rows last until the next, so that the runs must be among them."""
        if "start" not in self.used or "end" not in self.used:
            return "start" in self.used and not {"downtime", "duration"} & set(self.used)
        starts, ends = (self.used[role][-1].sample for role in ("start", "end"))
        meeting = (sum(map(eq, x[1:], y)) for x, y in ((starts, ends), (ends, starts)))
        return max(meeting) > 0.7 * len(starts)

    def category(self) -> None:
        free = [x for x in self.free() if x.sample]
        self.take("category", [x for x in free if headers.names_planning(x.name) and _is_flag(x)])
        self.take("category", [x for x in free if has_initials_of_planning(x)])
        free = [x for x in free if headers.cause_rank(x.name) < headers.SURELY_THE_CAUSE]
        self.take("category", [x for x in free if share(x, _only_planning) == 1])
        if "cause" in self.used or any(headers.cause_rank(x.name) > 2 for x in self.free()):
            typed = [x for x in free if headers.names_category(x.name)]
            self.take("category", [x for x in typed if holds(x, words.is_planned)])

    def cause(self) -> None:
        free = [x for x in self.free() if self.content(x) not in ("date", "clock")]
        ranks = {x: headers.cause_rank(x.name) for x in free if x.sample and not counts_rows(x)}
        best = max(ranks.values(), default=0)
        self.take("cause", [x for x, rank in ranks.items() if rank == best > 0])
        worded = [x.name for x in free if self.content(x) == "text"]
        state = self.used.get("state")
        tells_why = state and holds(state[0], _names_a_cause)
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
            for x in self.holding("text"):
                if headers.time_meaning(x.name) not in (None, "run", "stop"):
                    x.refuse(~x.empty, _A_TIME, "Write it so, or name the columns of times.")
            raise InputError(
                f"The columns {listed(self.table.names, 12)} make no stop log"
                f"{f': only {found} was found' * bool(found)}. Name them, by header or by place "
                "from 1, with uptime= and downtime=; or start= and either end= or duration=; or "
                "start= and state=."
            )
        start = self.used.get("start", ())
        if "state" not in self.used and any(headers.names_run(x.name) for x in start):
            raise InputError(
                f"The header {start[0].name!r} says that the rows are runs, but a start and an end "
                "must be those of a stop. Work out each run's uptime and the downtime after it, "
                "or rename the column if the rows are stops."
            )


def has_initials_of_planning(column: Column) -> bool:
    """Whether it says P or U under a header such as "Planned/Unplanned" or "Type"."""
    if not (headers.names_planning(column.name) or headers.names_category(column.name)):
        return False
    return {words.initial_of_planning(x) for x in column.distinct[0] if x} == {True, False}


def _one_of(values: list[str]) -> Callable[[str], bool]:
    wanted = {value.casefold() for value in values}
    return lambda text: text.casefold() in wanted


def _is_flag(column: Column) -> bool:
    """Whether it says yes or no under a header such as "Running" or "Planned"."""
    asks = headers.says_running(column.name) is not None or headers.names_planning(column.name)
    return asks and share(column, lambda text: words.yes_or_no(text) is not None) > 0.5


def _is_state(column: Column) -> bool:
    is_switch = headers.says_running(column.name) is not None and _is_flag(column)
    return is_switch or headers.names_state(column.name)


def _only_planning(text: str) -> bool:
    said = words.planning(text)
    return words.is_stopped(text) if said is False else bool(said) and len(text.split()) < 3


def _names_a_cause(state: str) -> bool:
    known = words.is_running(state) or words.is_stopped(state) or words.is_planned(state)
    return any(map(str.isalpha, state)) and not known and words.yes_or_no(state) is None
