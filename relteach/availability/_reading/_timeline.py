"""From stops and states on a timeline to the runs between them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._log import NO_STOP, Flags
from relteach.availability._reading._calendar import last_where
from relteach.availability._reading._clock import time_off
from relteach.availability._reading._events import Arrays, Events, before
from relteach.availability._reading._moments import Spans
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal, Rows

TIME_OFF = "outside working hours"
_MANY = 5


@dataclass(frozen=True)
class Runs(Arrays):
    """Each run and the stop that ended it, as in a StopLog, with what is needed to join stops."""

    uptime: Floats
    downtime: Floats
    code: NDArray[np.intp]
    planned: Flags
    row: Rows
    begin: Floats
    """When the stop began."""
    restarted: Flags
    """Whether the log says that the line was started just before this stop."""
    overlaps: Flags
    """Whether the stop began during the one before."""
    after_gap: Flags


def runs_between(
    events: Events, spans: Spans, of_states: bool, off_code: int, options: Options, journal: Journal
) -> Runs:
    first, last = _limits(events, spans, of_states, journal)
    off = np.zeros(0), np.zeros(0)
    if spans.clock is not None and (options.working_hours or options.days_off):
        edges = np.fmin(first, events.begin[0]), np.fmax(last, events.end.max())
        off = time_off(*edges, spans.clock, options)
        events = _with_time_off(events, off, edges, off_code, journal)
    restarts = events.row[before(events.running, False) & (events.begin == before(events.begin, 0))]
    stops, overlapping = _apart(events.taking(~events.running), journal)
    if of_states:
        _record_running(events, stops, journal)
        gaps = _gaps(events, options, journal)
        stops = stops.adding(*gaps, NO_STOP, False)
    stops = stops.adding(np.array([last]), np.array([last]), NO_STOP, False)
    stops = stops.taking(np.argsort(stops.begin, kind="stable"))
    uptime = stops.begin - before(np.where(stops.no_end, np.nan, stops.end), first)
    uptime[stops.no_begin | np.isin(stops.row, _after_unknown_start(events))] = np.nan
    downtime = np.where(stops.no_begin | stops.no_end, np.nan, stops.end - stops.begin)
    downtime -= ~stops.planned * (_time_before(stops.end, *off) - _time_before(stops.begin, *off))
    after_gap = before(stops.running, False)
    if options.gaps == "unknown":
        before_gap = np.append((stops.running & (uptime == 0))[1:-1], [False, False])
        downtime[before_gap[: len(uptime)] | (after_gap & (uptime == 0))] = np.nan
        uptime[after_gap] = np.nan
    flags = np.isin(stops.row, restarts), np.isin(stops.row, overlapping), after_gap
    times = uptime / spans.per_unit, downtime / spans.per_unit
    runs = Runs(*times, stops.code, stops.planned, stops.row, stops.begin, *flags)
    return runs.taking(~stops.running | (uptime > 0))


def _limits(events: Events, spans: Spans, of_states: bool, journal: Journal) -> tuple[float, float]:
    """When the first run began and the last was still going on. NaN if the log does not say."""
    begin, end = float(events.begin[0]), float(events.end.max())
    for name, is_inside, row in (
        ("since", spans.since > begin, events.row[0]),
        ("until", spans.until < end, events.row[events.end.argmax()]),
    ):
        if is_inside:
            raise InputError(
                f"{name}= is an edge of the log, but row {row} lies beyond it. Move it, or leave "
                "such rows out with skip_rows=."
            )
    if not of_states:
        return spans.since, spans.until
    if spans.until > end:
        journal.notes.append("The last row has an end, so until= changed nothing.")
    return float(np.fmin(spans.since, begin if events.running[0] else np.nan)), end


def _after_unknown_start(events: Events) -> Rows:
    """The stops that end a run with a row whose start is unknown."""
    doubt = last_where(events.running & events.no_begin)
    return events.row[doubt > before(last_where(~events.running), -1)]


def _with_time_off(
    events: Events,
    off: tuple[Floats, Floats],
    edges: tuple[float, float],
    code: int,
    journal: Journal,
) -> Events:
    """Stops are cut back to working hours, and the time off becomes planned stops."""
    closes, opens = np.append(-np.inf, off[0]), np.append(-np.inf, off[1])
    lasts = events.end > events.begin
    night = np.where(lasts, *(np.searchsorted(closes, events.begin, x) for x in ("right", "left")))
    begin = np.maximum(events.begin, opens[night - 1])
    night = np.searchsorted(closes, events.end) - 1
    in_night = (events.end < opens[night]) | (lasts & (events.end == opens[night]))
    end = np.where(in_night, closes[night], events.end)
    outside = ~events.running & (end < begin)
    cut = ~events.running & (_time_before(events.end, *off) > _time_before(events.begin, *off))
    journal.record(events.row[outside], "left out", f"it is {TIME_OFF}")
    journal.record(events.row[cut & ~outside], "shortened", f"part of it is {TIME_OFF}")
    begin, end = np.where(cut, begin, events.begin), np.where(cut, end, events.end)
    events = replace(events, begin=begin, end=end).taking(~outside)
    closes, opens = np.clip(off, *edges)
    return events.adding(closes[closes < opens], opens[closes < opens], code, True).in_order()


def _time_before(moments: Floats, begin: Floats, end: Floats) -> Floats:
    """How much of some spells, which are in order and apart, lies before each moment."""
    whole = np.searchsorted(end, moments)
    part = np.maximum(0, moments - np.append(begin, np.inf)[whole])
    return np.asarray(np.append(0, np.cumsum(end - begin))[whole] + part)


def _apart(stops: Events, journal: Journal) -> tuple[Events, Rows]:
    """A line that stands cannot stop: time in two stops belongs to the first."""
    reach = before(np.maximum.accumulate(stops.end), -np.inf)
    overlaps = stops.begin < reach
    inside = overlaps & (stops.end <= reach)
    holder = stops.row[before(last_where(~inside), 0)]
    journal.record(stops.row[inside], "left out", "it lies within row {}", holder[inside])
    cut = overlaps & ~inside
    journal.record(stops.row[cut], "shortened", "it begins during row {}", holder[cut])
    if (held := np.bincount(holder[inside & (stops.row > 0)], minlength=1)).max() >= _MANY:
        journal.notes.append(f"Row {held.argmax()} covers {held.max():,} others. Check its end.")
    elif overlaps[stops.row > 0].sum() >= max(_MANY, 0.2 * len(overlaps)):
        journal.notes.append(
            "Many stops overlap. If they are of several machines, choose one with machine=."
        )
    return replace(stops, begin=np.maximum(stops.begin, reach)).taking(~inside), stops.row[cut]


def _record_running(events: Events, stops: Events, journal: Journal) -> None:
    """A run is the time between two stops, so its own rows need only be accounted for."""
    stopped = [_time_before(x, stops.begin, stops.end) for x in (events.begin, events.end)]
    cut = events.running & (stopped[1] - stopped[0] > 1e-9 * (events.end - events.begin))
    journal.record(events.row[cut], "shortened", "the line is stopped for some of its time")
    goes_on = events.running & before(events.running, False)
    goes_on &= events.begin <= before(np.maximum.accumulate(events.end), -np.inf)
    earlier = before(events.row, 0)[goes_on]
    journal.record(events.row[goes_on], "joined", "it goes on with the run of row {}", earlier)


def _gaps(events: Events, options: Options, journal: Journal) -> tuple[Floats, Floats]:
    reach = before(np.maximum.accumulate(events.end), np.inf)
    after = events.begin > reach
    done = {
        "off": "the line was taken to be off before it",
        "unknown": "what came just before it was taken as unknown",
        "running": "the line was taken to run before it",
    }[options.gaps or "off"]
    journal.record(events.row[after], done, "there is a gap in the log")
    if after.any() and options.gaps is None:
        journal.notes.append(
            "A gap censors the run before it, and the next run counts from its own row. If only "
            "the log was off, pass gaps='unknown' or gaps='running'. tolerance= closes short gaps."
        )
    after &= options.gaps != "running"
    return reach[after], events.begin[after]
