"""The runs in a table of each shape."""

from dataclasses import dataclass

import numpy as np

from relteach.availability._log import NO_STOP, Flags
from relteach.availability._reading import _hints as hints
from relteach.availability._reading import _words as words
from relteach.availability._reading._causes import spelling_key
from relteach.availability._reading._cells import where
from relteach.availability._reading._events import at_shift_change, before, ordered_events
from relteach.availability._reading._joins import joined
from relteach.availability._reading._labels import (
    is_log_of_stops,
    read_labels,
    running_rows,
)
from relteach.availability._reading._lengths import read_lengths, shared_unit
from relteach.availability._reading._moments import ON_A_CLOCK, Spans, read_spans
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal, Rows
from relteach.availability._reading._roles import Roles
from relteach.availability._reading._timeline import TIME_OFF, Runs, runs_between
from relteach.tables._numbers import NumberReader


@dataclass(frozen=True)
class History:
    shape: str
    runs: Runs
    names: list[str]
    blank: int
    unit: str | None
    states: str | None = None


def from_durations(
    roles: Roles, rows: Rows, reader: NumberReader, options: Options, journal: Journal
) -> History:
    """A row gives a run and the stop that ended it."""
    unfit = f"{ON_A_CLOCK} since until gaps tolerance running"
    options.refuse(unfit, "the log is one of uptimes and downtimes")
    assert roles.length is not None
    columns = roles.used["uptime"][0], roles.length
    lengths = [read_lengths(column, reader, options, journal) for column in columns]
    unit = shared_unit(lengths, options.unit)
    uptime, downtime = (x.in_unit(unit) for x in lengths)
    journal.notes += [
        f"{x.column.name!r} was turned from {x.unit} into {unit}."
        for x in lengths
        if x.unit not in (None, unit) and not x.is_written_out
    ]
    journal.notes += hints.on_meter(uptime)
    running = ~(downtime > 0) & ~(uptime == 0)
    if cause := roles.get("cause"):
        running &= where(cause, lambda text: not spelling_key(text) or words.ends_record(text))
    else:
        running[:-1] = False
    journal.record(rows[running], "run censored", "no stop ends it")
    labels = read_labels(roles, rows, running, options, journal)
    never, undated = np.zeros(len(rows), bool), np.full(len(rows), np.nan)
    runs = Runs(uptime, downtime, labels.codes, labels.planned, rows, undated, *[never] * 3)
    runs = joined(runs, options.join or "none", never, labels.blank, journal)
    return History("durations", runs, labels.names, labels.blank, unit)


def from_moments(
    roles: Roles, rows: Rows, reader: NumberReader, options: Options, journal: Journal
) -> History:
    """A row gives a stop or a state, and when it was."""
    state = roles.get("state")
    of_states = state is not None and (
        options.running is not None
        or not is_log_of_stops(state)
        or not (roles.get("start") and (roles.get("end") or roles.length))
    )
    running, states = np.zeros(len(rows), bool), None
    if state is not None and of_states:
        running, states = running_rows(state, options.running)
    else:
        options.refuse("running gaps", "every row is a stop, and no column was named with state=")
    labels = read_labels(roles, rows, running, options, journal)
    spans = read_spans(roles, reader, options, journal)
    events = ordered_events(spans, labels, rows, of_states, options, journal)
    runs = runs_between(events, spans, of_states, len(labels.names), options, journal)
    if not of_states and options.join is None:
        hints.refuse_if_never_running(runs)
    rule = options.join or ("same cause" if of_states else "none")
    split = at_shift_change(runs.begin, spans.clock, options)
    runs = joined(runs, rule, split, labels.blank, journal)
    false_start = (runs.uptime == 0) & ~runs.planned & ~runs.restarted & (runs.code != NO_STOP)
    why = "it begins as the stop before it ends"
    journal.record(runs.row[false_start], "taken as a false start", why)
    if false_start.any() and options.join is None and not options.shift_changes and not of_states:
        journal.notes.append(
            "If such false starts are one stop in several rows, pass join='same cause', join='all' "
            "or shift_changes=."
        )
    if not of_states:
        journal.notes += hints.on_swapped_times(runs)
    journal.notes += _hints_from_the_clock(runs, false_start, spans)
    names = [*labels.names, TIME_OFF]
    shape = "states" if of_states else "stops"
    return History(shape, runs, names, labels.blank, spans.unit, states)


def _hints_from_the_clock(runs: Runs, false_start: Flags, spans: Spans) -> list[str]:
    if spans.clock is None or not len(runs.row):
        return []
    shown = spans.clock.shown(runs.begin)
    notes = hints.on_shift_changes(shown, false_start & ~before(runs.planned, False))
    counted = runs.uptime + before(np.where(runs.planned, 0, runs.downtime), 0)
    notes += hints.on_time_off(shown, counted * spans.per_unit)
    if spans.clock.zone is None and spans.clock.offsets is None:
        times = np.append(spans.begin, spans.end)
        notes += hints.on_change_of_clocks(np.nanmin(times), np.nanmax(times))
    return notes
