"""What each row says of the line: running or stopped, why, and whether that was planned."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed, unknown
from relteach.availability._log import NO_STOP, Flags
from relteach.availability._reading import _headers as headers
from relteach.availability._reading import _words as words
from relteach.availability._reading._causes import Causes, name_causes, spelling_key
from relteach.availability._reading._cells import where
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal, Rows
from relteach.availability._reading._roles import Roles, has_initials_of_planning
from relteach.tables._table import Column


@dataclass(frozen=True)
class Labels:
    codes: NDArray[np.intp]
    """Each row's cause, as a place among the names, or NO_STOP where the line runs."""
    planned: Flags
    names: list[str]
    blank: int
    """The code of a stop with no cause."""


def running_rows(state: Column, given: list[str] | None) -> tuple[Flags, str]:
    """Which rows say that the line runs, and in words how their states were read."""
    written = state.distinct[0]
    if given is not None:
        keys = set(map(_state_key, written))
        for value in given:
            if _state_key(value) not in keys:
                raise InputError(unknown("state", value, written))
        wanted = set(map(_state_key, given))
        runs = [text for text in written if _state_key(text) in wanted]
    else:
        runs = _running_words(state)
    if "" not in runs:
        remedy = "Fill it in. If it means that the line runs, add '' to running=."
        state.refuse(state.empty, "a state", remedy)
    stops = [text for text in written if text not in runs]
    meaning = [f"{listed(x)} = {y}" for x, y in ((runs, "running"), (stops, "stopped")) if x]
    return where(state, set(runs).__contains__), "; ".join(meaning)


def _state_key(text: str) -> str:
    """A state of -1 is not 1, but True is."""
    return {"true": "1", "false": "0"}.get(key := " ".join(text.casefold().split()), key)


def _running_words(state: Column) -> list[str]:
    written = [text for text in state.distinct[0] if text]
    yes_means = headers.says_running(state.name)
    if yes_means is not None and None not in map(words.yes_or_no, written):
        return [text for text in written if words.yes_or_no(text) == yes_means]
    runs = list(filter(words.is_running, written))
    doubtful = [x for x in written if x not in runs and words.may_be_running(x)]
    if doubtful or not runs:
        raise InputError(
            f"The column {state.name!r} holds {listed(doubtful or written)}, and it is not clear "
            f"when the line runs. List the states in which it does, as in "
            f"running={(runs + doubtful or written[:1])[:8]}, or pass state=False if every row is "
            "a stop."
        )
    return runs


def is_log_of_stops(state: Column) -> bool:
    """Whether a column of states says of every row that it is some kind of stop."""
    written = [text for text in state.distinct[0] if text]
    return all(words.is_stopped(x) or words.is_planned(x) for x in written)


def read_labels(
    roles: Roles, rows: Rows, running: Flags, options: Options, journal: Journal
) -> Labels:
    stopped = ~running
    written, places = _written_causes(roles, len(rows))
    causes = name_causes(written, places[stopped], rows[stopped], options.merge, journal)
    if (cause := roles.get("cause")) and roles.shape == "states":
        idle = running & where(
            cause, lambda text: spelling_key(text) and not words.is_running(text)
        )
        journal.record(rows[idle], "cause passed over", "the line is running")
    codes, planned = np.full(len(rows), NO_STOP, np.intp), np.zeros(len(rows), bool)
    codes[stopped] = causes.codes
    planned[stopped] = _planned(roles, stopped, causes, options)
    return Labels(codes, planned, causes.names, causes.blank)


def _written_causes(roles: Roles, size: int) -> tuple[list[str], NDArray[np.intp]]:
    """Where no cause is given, a state such as "Blocked" or "Lunch" stands for it."""
    cause, state = roles.get("cause"), roles.get("state")
    written, places = cause.distinct if cause else ([""], np.zeros(size, np.intp))
    if state is None:
        return written, places
    states, own = state.distinct
    if cause in (None, state) and sum(map(_is_code, states)) > 2:
        return states, own
    telling = ["" if words.is_stopped(x) or _is_code(x) else x for x in states]
    blank = np.array([not spelling_key(text) for text in written])[places]
    return [*written, *telling], np.where(blank, len(written) + own, places)


def _is_code(state: str) -> bool:
    return state.isdigit() or words.yes_or_no(state) is not None


def _planned(roles: Roles, stopped: Flags, causes: Causes, options: Options) -> Flags:
    """The arguments come first, then a column that says so, and last the cause's own name."""
    by_name = options.planned != []
    named = [by_name and words.is_planned(name) for name in causes.names]
    planned = np.array(named, bool)[causes.codes]
    for column in roles.get("state"), roles.get("category"):
        if column is not None:
            written, places = column.distinct
            said = np.array(_planning(column, written, by_name), float)[places[stopped]]
            planned = np.where(np.isnan(said), planned, said == 1)
    chosen, refused = causes.called(options.planned or ()), causes.called(options.unplanned or ())
    if (both := chosen & refused).any():
        name = causes.names[causes.codes[both.argmax()]]
        raise InputError(f"{name!r} is in both planned= and unplanned=. Take it out of one.")
    return np.asarray((planned | chosen) & ~refused)


def _planning(column: Column, written: list[str], by_name: bool) -> list[bool | None]:
    """For each value, whether it says planned or unplanned. None if it says neither."""
    if has_initials_of_planning(column):
        return list(map(words.initial_of_planning, written))
    answers = list(map(words.yes_or_no, written))
    yes_means = words.planning(column.name)
    if yes_means is not None and any(answer is not None for answer in answers):
        unclear = {
            x for x, y in zip(written, answers, strict=True) if y is None and spelling_key(x)
        }
        column.refuse(where(column, unclear.__contains__), "yes or no")
        empty = None if False in answers else not yes_means
        return [empty if answer is None else answer == yes_means for answer in answers]
    return [True if by_name and words.is_planned(x) else words.planning(x) for x in written]
