"""Signs that a log holds something which its reader was not told."""

import numpy as np

from relteach._errors import InputError, listed
from relteach._numbers import Floats
from relteach.availability._log import NO_STOP, Flags
from relteach.availability._reading import _headers as headers
from relteach.availability._reading import _words as words
from relteach.availability._reading._cells import content
from relteach.availability._reading._clock import DAY, HOUR, MINUTE, WEEKDAYS, time_text, weekday
from relteach.availability._reading._roles import Roles
from relteach.availability._reading._timeline import Runs
from relteach.tables._table import Column

_RARELY = 0.01
"""A pattern is pointed out if chance would make it less often than this."""


def refuse_if_never_running(runs: Runs) -> None:
    """Stops that leave no time between them are states, one of which was not understood."""
    if (runs.uptime == 0).sum() > max(2, 9 * (runs.uptime > 0).sum()):
        raise InputError(
            "The rows begin as those before them end, so the line would hardly have run. If some "
            "rows are runs, list what they say, as in running=['Producing'], or running=[''] for "
            "an empty cell. If all are stops, pass join='none' to take them as false starts."
        )


def on_meter(uptime: Floats) -> list[str]:
    if len(uptime) < 8 or not (np.diff(uptime) >= 0).all() or len(np.unique(uptime)) < 8:
        return []
    return ["The uptimes only rise. If they are readings of a meter, give their differences."]


def on_planned(names: list[str]) -> list[str]:
    if not (doubtful := [x for x in names if words.may_be_planned(x) and not words.is_planned(x)]):
        return []
    return [
        f"{listed(doubtful)} counted as failures. If any is a planned stop, name it, as in "
        f"planned={doubtful[:1]}."
    ]


def on_unused_category(unused: list[Column]) -> list[str]:
    """A remark may speak of plans too, but in more words."""
    return [
        f"The column {column.name!r} marks some stops as planned, but was not used. To use it, "
        f"pass category={column.name!r}."
        for column in unused
        if any(words.planning(x) and len(x.split()) < 4 for x in set(column.sample))
    ]


def on_no_record(names: list[str]) -> list[str]:
    if not (silent := list(filter(words.says_no_record, names))):
        return []
    return [
        f"{listed(silent)} counted as failures. If only the log was off then, pass "
        f"planned={silent}, which censors those runs."
    ]


def on_waiting(roles: Roles) -> list[str]:
    if "end" in roles.used or not roles.length or not headers.names_repair(roles.length.name):
        return []
    return [
        f"{column.name!r} was not counted. If the line stood then, add it to {roles.length.name!r}."
        for column in roles.unused
        if headers.names_waiting(column.name) and content(column) in ("number", "clock")
    ]


def on_swapped_times(runs: Runs) -> list[str]:
    failed = (runs.code != NO_STOP) & ~runs.planned
    if failed.sum() < 3 or np.nansum(runs.downtime[failed & (runs.uptime >= 0)]) <= np.nansum(
        runs.uptime
    ):
        return []
    return ["The line is down for longer than it runs. Check that the rows are stops, not runs."]


def on_shift_changes(shown: Floats, false_start: Flags) -> list[str]:
    """False starts have no reason to keep to the clock."""
    minutes = (shown % DAY // MINUTE).astype(np.intp)
    counts = np.bincount(minutes[false_start], minlength=1440)
    mean = counts.sum() / max(480, len(np.unique(minutes)))
    often = np.flatnonzero(counts > max(1, mean))
    # Chernoff's bound on a Poisson count, times the number of minutes that might have stood out.
    chance = np.exp(counts[often] * (1 + np.log(mean / counts[often])) - mean)
    often = often[chance * np.where(often % 60, 1440, 24) < _RARELY][:6]
    if not often.size:
        return []
    times = [time_text(minute * MINUTE) for minute in often.tolist()]
    return [
        f"{counts[often].sum():,} of the false starts are at {', '.join(times)}. If those are "
        f"stops that were split at a change of shift, pass shift_changes={times}."
    ]


def on_time_off(shown: Floats, ran: Floats) -> list[str]:
    """A log may be silent on nights and weekends, which then count as uptime or downtime.

    `shown` is the clock at each stop, and `ran` how far back from it all time was so counted.
    """
    if shown.size < 10 or shown[-1] - shown[0] < 2 * DAY:
        return []
    notes = []
    times = np.sort(shown % DAY)
    quiet = np.diff(times, append=times[0] + DAY)
    longest, closes = quiet.max(), times[quiet.argmax()]
    chance = len(times) * (1 - longest / DAY) ** (len(times) - 1)
    if (
        longest > 4 * HOUR
        and chance < _RARELY
        and _runs_through(shown, ran, closes + longest / 2, DAY)
    ):
        hours = tuple(
            time_text(x * HOUR % DAY) for x in ((closes + longest) // HOUR, closes // HOUR + 1)
        )
        notes.append(
            f"No stop begins between {hours[1]} and {hours[0]}, yet those hours were counted. "
            f"If the line is off then, pass working_hours={hours}."
        )
    idle = np.setdiff1d(np.arange(7), weekday(shown // DAY)).astype(int).tolist()
    idle = [x for x in idle if _runs_through(shown, ran, (x - 2.5) * DAY, 7 * DAY)]
    if idle and 21 * (1 - len(idle) / 7) ** len(times) < _RARELY:
        days = [WEEKDAYS[x] for x in idle]
        notes.append(
            f"No stop begins on {' or '.join(days)}, yet such days were counted. If the line "
            f"is off then, pass days_off={days}."
        )
    return notes


def _runs_through(shown: Floats, ran: Floats, time: float, period: float) -> bool:
    return bool(((shown - time) % period < ran).any())


def on_change_of_clocks(first: float, last: float) -> list[str]:
    """Most clocks change early on a Sunday, from 8 March to 7 April or 25 October to 7 November."""
    days = np.arange(np.ceil((first - 2 * HOUR) / DAY), (last - 2 * HOUR) // DAY + 1)
    sundays = days[weekday(days) == 6].astype(np.int64).astype("datetime64[D]").astype(str)
    if not any("03-08" <= x[5:] <= "04-07" or "10-25" <= x[5:] <= "11-07" for x in sundays):
        return []
    return [
        "The times have no zone, and the clocks may have changed among them. If they did, name "
        "the zone, as in timezone='Europe/Madrid'."
    ]
