"""The rows of a log of moments, put in order and made to meet."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._log import NO_STOP, Flags
from relteach.availability._reading._calendar import is_newest_first
from relteach.availability._reading._clock import DAY, MINUTE, SECOND, Clock
from relteach.availability._reading._labels import Labels
from relteach.availability._reading._moments import Spans, step_of
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal, Rows


@dataclass(frozen=True)
class Arrays:
    """Arrays of one length, whose entries are chosen together."""

    def taking(self, chosen: NDArray[Any] | slice) -> Self:
        return type(self)(*(getattr(self, x.name)[chosen] for x in fields(self)))


@dataclass(frozen=True)
class Events(Arrays):
    """Spells of running, whose code is NO_STOP, and stops. One that is in no row has row 0."""

    begin: Floats
    end: Floats
    code: NDArray[np.intp]
    planned: Flags
    row: Rows
    no_begin: Flags
    """Where the beginning is unknown, and the end stands in for it."""
    no_end: Flags

    @property
    def running(self) -> Flags:
        return np.asarray(self.code == NO_STOP)

    def adding(self, begin: Floats, end: Floats, code: int, planned: bool) -> Self:
        new: tuple[Any, ...] = begin, end, code, planned, 0, False, False
        return type(self)(
            *(
                np.append(getattr(self, x.name), np.broadcast_to(value, begin.shape))
                for x, value in zip(fields(self), new, strict=True)
            )
        )

    def in_order(self) -> Self:
        """Of those that begin together, an instant comes first, then the longest."""
        if (np.diff(self.begin) > 0).all():
            return self
        is_instant = (self.end == self.begin) & ~self.no_end
        return self.taking(np.lexsort((-self.end, ~is_instant, self.begin)))


def before(values: NDArray[Any], first: Any) -> NDArray[Any]:
    """Each entry's predecessor."""
    return np.append(first, values)[:-1]


def ordered_events(
    spans: Spans, labels: Labels, rows: Rows, of_states: bool, options: Options, journal: Journal
) -> Events:
    no_begin, no_end = np.isnan(spans.begin), np.isnan(spans.end)
    begin = np.where(no_begin, spans.end, spans.begin)
    end = np.where(no_end, begin, spans.end)
    events = Events(begin, end, labels.codes, labels.planned, rows, no_begin, no_end)
    journal.record(rows[np.isnan(begin)], "left out", "it has neither a start nor an end")
    if np.isnan(begin).all():
        raise InputError("No row of the log has a time. Name the column of starts with start=.")
    events = _sorted(events.taking(~np.isnan(begin)), journal)
    events = _without_repeats(events, journal)
    if of_states:
        events = _until_the_next(events, spans.until, journal)
    return _meeting(events, spans, of_states, options, journal)


def _sorted(events: Events, journal: Journal) -> Events:
    if is_newest_first(events.begin):
        events = events.taking(slice(None, None, -1))
        journal.notes.append("The newest rows come first, so the log was read from the bottom.")
    # One row far from its place makes all others look early, or late. The fewer are to blame.
    early = events.begin < np.maximum.accumulate(events.begin)
    late = events.begin > np.minimum.accumulate(events.begin[::-1])[::-1]
    moved = min(early, late, key=np.count_nonzero)
    journal.record(events.row[moved], "moved", "it is out of order")
    return events.in_order()


def _without_repeats(events: Events, journal: Journal) -> Events:
    same = np.ones(len(events.row), bool)
    for values in events.begin, events.end, events.code, events.planned, events.no_end:
        same &= values == before(values, np.nan)
    journal.record(events.row[same], "left out", "it repeats row {}", before(events.row, 0)[same])
    return events.taking(~same)


def _until_the_next(events: Events, until: float, journal: Journal) -> Events:
    """A state with no end lasts until the next. The last stop may go on after the log."""
    if not events.no_end.all():
        rows = events.row[:-1][events.no_end[:-1]]
        journal.record(rows, "ends when the next row begins", "it has no end")
    following = np.append(events.begin[1:], np.fmax(until, events.begin[-1]))
    no_end = np.zeros(len(following), bool)
    no_end[-1] = events.no_end[-1] and not events.running[-1]
    if events.no_end[-1] and events.running[-1] and np.isnan(until):
        why = "the log ends in it; until= says when"
        journal.record(events.row[-1:], "counted only to its start", why)
    return replace(events, end=np.where(events.no_end, following, events.end), no_end=no_end)


def at_shift_change(moments: Floats, clock: Clock | None, options: Options) -> Flags:
    times = [*(options.shift_changes or ()), *(options.working_hours or ())[:1]]
    if options.days_off and not options.working_hours:
        times += options.day_starts or [0]
    if clock is None or not times:
        return np.zeros(len(moments), bool)
    return np.isin(clock.shown(moments) % DAY, SECOND * np.array(times))


def _meeting(
    events: Events, spans: Spans, of_states: bool, options: Options, journal: Journal
) -> Events:
    """An end that misses the next start only by rounding is moved to it."""
    following = np.append(events.begin[1:], np.nan)
    gap = np.where(events.no_end, np.nan, following - events.end)
    noise = SECOND / 1000 if spans.clock else 1e-13 * np.abs(events.end)
    tolerance = np.zeros(len(gap))
    if options.tolerance is not None:
        tolerance += options.tolerance * spans.per_unit + noise
    elif spans.clock is not None:
        # Among stops alone a short gap is a short run, unless overlaps betray the rounding.
        if of_states or ((gap < -noise) & (gap > -spans.rounding)).any():
            tolerance += spans.rounding - 1
        # Some programs end a row at 13:59:59 and begin the next at 14:00:00.
        tick = MINUTE if step_of(np.append(events.begin, events.end)) == MINUTE else SECOND
        inclusive = of_states and not (gap == 0).any() and 2 * (gap == tick).sum() >= len(gap)
        short = (gap == tick) & (inclusive | at_shift_change(following, spans.clock, options))
        tolerance[short] = tick
    moved = (np.abs(gap) <= tolerance) & (np.abs(gap) > noise)
    journal.record(events.row[moved], "ends when the next row begins", "it all but does")
    return replace(events, end=np.where(moved | (np.abs(gap) <= noise), following, events.end))
