"""Choosing the columns that give the times, the status and the count. A doubt is an error."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relteach._errors import InputError, listed
from relteach.lifedata import _reading_names as names
from relteach.lifedata._reading_status import (
    is_understood,
    read_status,
)
from relteach.tables._dates import is_clock, is_date
from relteach.tables._headers import folded, words_of
from relteach.tables._numbers import is_number
from relteach.tables._table import Column, SavedTable

Name = str | int | None
_WAYS = (("time",), ("lower", "upper"), ("start", "end"))
_OWN_FORMS = (["time", "event", "count"], ["lower", "upper", "count"])
_NAME_THEM = (
    "Name the column of lives with time=, their bounds with lower= and upper=, or their dates "
    "with start= and end=."
)


@dataclass
class Roles:
    """The columns by the part that they play."""

    table: SavedTable
    used: dict[str, Column]
    absent: set[str]
    """The parts that no column plays, by the user's word."""

    @property
    def free(self) -> list[Column]:
        return [column for column in self.table if column not in self.used.values()]

    def is_open(self, role: str) -> bool:
        return role not in self.used and role not in self.absent

    def matching(self, test: Callable[[str], object]) -> list[Column]:
        return [column for column in self.free if test(column.name)]


def choose_columns(table: SavedTable, given: dict[str, Name]) -> Roles:
    used = {role: table.column(x) for role, x in given.items() if x is not None and x is not False}
    roles = Roles(table, used, {role for role, name in given.items() if name is False})
    if len(set(used.values())) < len(used):
        asked = ", ".join(f"{role}={column.name!r}" for role, column in used.items())
        raise InputError(f"One column was named for two things: {asked}. Name each once.")
    ways = [way for way in _WAYS if set(way) & set(used)]
    if len(ways) > 1:
        raise InputError(f"The times were named in more than one way. {_NAME_THEM}")
    if table.names[:3] in _OWN_FORMS and not ways and _take_own_form(roles):
        return roles
    if ways:
        _complete_pair(roles, ways[0])
    else:
        _choose_times(roles)
    if roles.is_open("event"):
        _refuse_life_table(roles)
    if roles.is_open("count"):
        _choose_count(roles)
    if roles.is_open("event"):
        _choose_status(roles)
    if not ways:
        _refuse_stop_log(roles)
    return roles


def _take_own_form(roles: Roles) -> bool:
    """What `LifeData.to_frame` wrote needs no guessing, whatever its covariates are called."""
    first = roles.table.columns[:3]
    if roles.used or roles.absent:
        return False
    roles.used = {column.name: column for column in first}
    if "lower" in roles.used:
        statuses = [x for x in roles.matching(names.status_sense) if is_understood(x)]
        roles.used |= {"event": statuses[0]} if statuses else {}
    roles.absent = {"event"} - set(roles.used)
    return True


def _one(columns: list[Column], role: str, what: str) -> Column:
    if len(columns) > 1:
        raise InputError(
            f"More than one column may hold {what}: {listed(x.name for x in columns)}. Choose "
            f"one with {role}=, as in {role}={columns[0].name!r}."
        )
    return columns[0]


def _side(roles: Roles, role: str) -> list[Column]:
    side = names.bound_side if role in ("lower", "upper") else names.end_side
    return [x for x in roles.matching(lambda name: side(name) == role) if _may_hold_times(x)]


def _may_hold_times(column: Column) -> bool:
    """One number is enough: a column with bad cells must be refused, not passed over."""
    sample = column.sample
    return column.has_values() or not sample or any(x[0] in "=∞" or is_date(x) for x in sample)


def _holds_dates(column: Column) -> bool:
    return column.cells.dtype.kind == "M" or 2 * sum(map(is_date, column.sample)) > len(
        column.sample
    )


def _complete_pair(roles: Roles, way: tuple[str, ...]) -> None:
    for role in way:
        if role not in roles.used:
            if not (found := _side(roles, role)):
                raise InputError(
                    f"{way[0]}= and {way[1]}= go together. Name the other column with {role}=, "
                    f"from {listed(x.name for x in roles.free)}."
                )
            roles.used[role] = _one(found, role, f"the {role}")


def _choose_times(roles: Roles) -> None:
    times = _time_columns(roles)
    bounds = [x for role in ("lower", "upper") for x in _side(roles, role) if not _holds_dates(x)]
    starts, ends = _side(roles, "start"), _side(roles, "end")
    marks = [x for x in starts + ends if x.sample and _is_numeric(x) and not _holds_dates(x)]
    others = bounds + [x for x in marks if x in ends or names.mentions_time(x.name)]
    if times and others:
        raise InputError(
            f"The lives may be in {listed(x.name for x in times)}, or be bounded by "
            f"{listed(x.name for x in others)}. {_NAME_THEM}"
        )
    if times:
        roles.used["time"] = _one(times, "time", "the lives")
        _refuse_doubtful_time(roles)
    elif _side(roles, "lower") and _side(roles, "upper") and bounds:
        _complete_pair(roles, ("lower", "upper"))
    elif starts and ends and marks:
        pair = starts[0].name, ends[0].name
        raise InputError(
            "If each life lies between {0!r} and {1!r}, pass lower={0!r}, upper={1!r}. If it is "
            "their difference, as with readings of a meter or a spreadsheet's numbers for dates, "
            "pass start={0!r}, end={1!r}.".format(*pair)
        )
    elif starts and ends:
        _complete_pair(roles, ("start", "end"))
    elif len(marks) == 1 and marks == ends:
        roles.used["time"] = ends[0]
    else:
        raise _no_times(roles)


def _is_numeric(column: Column) -> bool:
    return any(is_number(text.strip("+<> ")) for text in column.sample)


def _time_columns(roles: Roles) -> list[Column]:
    table = roles.table
    if table.names in (["column 1"], ["0"]):
        return roles.free
    named = roles.matching(names.names_time) or roles.matching(names.may_name_time)
    usable = [x for x in named if x.sample and _may_hold_times(x) and not _holds_dates(x)]
    lasting = [x for x in usable if not (names.names_time_of_day(x.name) and is_clock(x.sample[0]))]
    # A lone column without numbers is taken too, so that the error names its first cell.
    return lasting or usable or [x for x in named if len(named) == 1 and not _holds_dates(x)]


def _refuse_doubtful_time(roles: Roles) -> None:
    name = roles.used["time"].name
    if names.names_censored_times(name):
        raise InputError(
            f"The column {name!r} seems to hold only the units that did not fail. Put all times in "
            f"one column with a status beside it, or pass time={name!r} if it holds them all."
        )
    if names.names_setting(name):
        raise InputError(
            f"The column {name!r} may hold something other than how long each unit lasted. If it "
            f"does hold the lives, pass time={name!r}. Otherwise name their column with time=."
        )
    for entry in filter(_is_numeric, roles.matching(names.names_entry)):
        raise InputError(
            f"The column {entry.name!r} seems to say when each unit came under observation, and "
            f"late entry is not supported. To take all as watched from 0, pass time={name!r}."
        )
    if names.names_only_age(name):  # A patient's age, perhaps, beside a time under another name.
        rivals = [x for x in roles.free if _is_numeric(x) and len(set(x.sample)) > 4]
        rivals = [x for x in rivals if not _counts_rows(x) and not names.names_count(x.name)]
        _one([roles.used["time"], *rivals], "time", "the lives")


def _no_times(roles: Roles) -> InputError:
    table = roles.table
    if table.names[0] == "column 1" and table.form.header_row is None:
        return InputError(
            f"No header was found in {table.form}. Name the columns by their places, as in "
            "time=1, event=2, or give the header's row with header=."
        )
    stops = {"uptime", "downtime"} <= {word for name in table.names for word in words_of(name)}
    return InputError(
        f"No column of lives was found among {listed(table.names, 20)} in {table.form}. "
        + "It looks like a log of stops, which is not life data as it stands. " * stops
        + f"{_NAME_THEM} If the header was missed, give its row with header=."
    )


def _refuse_stop_log(roles: Roles) -> None:
    """From the start to the end of a stop is a repair, and no life."""
    sides = {names.end_side(column.name): column.name for column in roles.table}
    if not {"start", "end"} <= set(sides) or "lower" in roles.used:
        return
    status = roles.used.get("event")
    if status is not None and (is_understood(status) or "time" in roles.used):
        return
    if "time" in roles.used and not roles.matching(names.names_cause):
        return
    if "end" in roles.used and names.hints_at_status(sides["end"]):
        return
    how = ", ".join(
        f"{x}={c.name!r}" for x, c in roles.used.items() if x in ("time", "start", "end")
    )
    raise InputError(
        f"The table has {sides['start']!r} and {sides['end']!r}, but no column that says which "
        "units failed. It may be a log of stops, which is not life data as it stands. If each row "
        f"is a life, pass {how}."
    )


def _refuse_life_table(roles: Roles) -> None:
    """A row of a life table, or of two lists side by side, is more than one kind of unit."""
    for column in filter(_is_numeric, roles.matching(names.names_tally)):
        codes = {"0", "1", "2"} if len(roles.matching(names.status_sense)) == 1 else {"0", "1"}
        if {x.removesuffix(".0") for x in column.distinct[0] if is_number(x)} - codes:
            raise InputError(
                f"The column {column.name!r} holds {listed(dict.fromkeys(column.sample), 5)}, so "
                "it seems to give numbers of units or their times, and no status. Give failed and "
                "censored units rows of their own, with a time, a status and a count. To pass "
                "over this column, name the status with event=, or pass event=False."
            )


def _counts_rows(column: Column) -> bool:
    """Whether it runs 1, 2, 3, …, as a serial number does."""
    sample = column.sample
    if len(sample) < 2 or not all(text.isdecimal() and len(text) < 16 for text in sample):
        return False
    return bool((np.diff([int(text) for text in sample]) == 1).all())


def _choose_count(roles: Roles) -> None:
    sure = [x for x in roles.matching(names.names_count) if x.sample]
    unsure = [x for x in sure if _may_be_no_count(x)]
    if sure := [x for x in sure if x not in unsure and (x.has_values() or folded(x.name) != "n")]:
        roles.used["count"] = _one(sure, "count", "the numbers of units")
        return
    for column in roles.matching(names.hints_at_count):
        whole = column.sample and all(x.removesuffix(".0").isdecimal() for x in column.sample)
        serial = _counts_rows(column) and len(column.sample) > 3
        if whole and not serial and set(column.sample) != {"1"}:
            raise may_be_count(column)


def may_be_count(column: Column) -> InputError:
    return InputError(
        f"The column {column.name!r} may say how many units each row stands for. If so, "
        f"pass count={column.name!r}. If each row is one unit, pass count=False."
    )


def _may_be_no_count(column: Column) -> bool:
    """N may be a serial, the number at risk, the sample's size or a load; a frequency, in hertz."""
    name, values = folded(column.name), set(column.sample)
    if name not in ("n", "freq", "frequency", "frecuencia"):
        return False
    if all(text.isdecimal() and text.endswith("0") for text in values):
        return True
    if name == "n" and ("°" in column.name or _counts_rows(column)):
        return True
    is_constant = len(values) == 1 < len(column.sample) and values != {"1"}
    return name == "n" and (is_constant or len(values) == len(column.sample) > 3)


def _choose_status(roles: Roles) -> None:
    named = [x for x in roles.matching(names.status_sense) if x.sample]
    if len(named) > 1:
        named = [x for x in named if is_understood(x) or x.has_values()] or named
    if len(named) > 1 and _agree(named):
        named = named[:1]
    if named:
        roles.used["event"] = _one(named, "event", "the status")


def _agree(columns: list[Column]) -> bool:
    try:
        first, *others = (read_status(column).kinds for column in columns)
    except InputError:
        return False
    return all((kinds == first).all() for kinds in others)
