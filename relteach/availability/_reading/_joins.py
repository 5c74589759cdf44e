"""Telling a stop that was split over several rows from a false start."""

from dataclasses import replace

import numpy as np

from relteach.availability._log import NO_STOP, Flags
from relteach.availability._reading._calendar import last_where
from relteach.availability._reading._events import before
from relteach.availability._reading._report import Journal
from relteach.availability._reading._timeline import Runs


def joined(runs: Runs, rule: str, at_shift_change: Flags, blank: int, journal: Journal) -> Runs:
    """One row for each stop. A repair may go on after a planned stop or a gap."""
    touches = (runs.uptime == 0) & ~runs.restarted & (runs.code != NO_STOP)
    failed = (runs.code != NO_STOP) & ~runs.planned
    position = np.arange(len(failed))
    standing_since = np.maximum(0, last_where(~touches))
    earlier = np.where(failed, before(last_where(failed), -1), position - 1)
    linked = touches & (earlier >= standing_since) & (runs.planned == runs.planned[earlier])
    adjacent = (earlier == position - 1) & ~runs.after_gap
    named = before(last_where(failed & (runs.code != blank)), -1)
    cause = np.where(
        failed, np.where(named >= standing_since, runs.code[named], blank), runs.code[earlier]
    )
    same = (runs.code == cause) | (adjacent & failed & ((runs.code == blank) | (cause == blank)))
    may_differ = adjacent & failed
    reasons = {
        "it overlaps the stop of row {}": runs.overlaps & (may_differ | same),
        "the stop of row {} was split at a change of shift": at_shift_change & (may_differ | same),
        "it goes on with the stop of row {}": (same & (rule != "none"))
        | (may_differ & (rule == "all")),
    }
    joins = np.zeros(len(failed), bool)
    for why, applies in reasons.items():
        chosen = linked & applies & ~joins
        journal.record(runs.row[chosen], "joined", why, runs.row[earlier[chosen]])
        joins |= chosen
    head = np.where(failed, last_where(failed & ~joins), last_where(~joins))
    downtime = np.bincount(head, runs.downtime, len(head)).astype(float)
    code = runs.code.copy()
    naming = np.flatnonzero(joins & (runs.code[head] == blank) & (runs.code != blank))
    heads, first = np.unique(head[naming], return_index=True)
    code[heads] = runs.code[naming[first]]
    why = "it has none, and is part of one stop with row {}"
    journal.record(runs.row[heads], "given a cause", why, runs.row[naming[first]])
    # After a gap, nothing says that the line was started before it was found stopped.
    uptime = np.where(touches & runs.after_gap & failed, np.nan, runs.uptime)
    return replace(runs, uptime=uptime, downtime=downtime, code=code).taking(~joins)
