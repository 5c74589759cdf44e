"""Putting rows in order of time, and making one row of those that say the same."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relteach._numbers import Floats

Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]

_GLANCE = 1000
"""So many rows are enough to tell how times were recorded."""

_BLOCK = 32_768
"""Rows taken at a time. Their arrays then stay in the processor's cache."""


class Tally(NamedTuple):
    """Rows that all differ and all have units. At one time, the failures come first."""

    time: Floats
    censored: Flags
    units: Counts


def tally(time: Floats, censored: Flags, count: Counts | None) -> Tally:
    """Times must be +0 or more. Without a `count`, each row is one unit."""
    return _by_counting(time, censored, count) or _by_sorting(time, censored, count)


def has_many_ties(time: Floats) -> bool:
    """A guess, from some of the rows, at whether a tally would save more work than it takes."""
    if len(time) <= _GLANCE:
        return False
    some, next_rows = _some(time[:-1]), _some(time[1:])
    if np.count_nonzero(some == next_rows) > len(some) / 2:  # Sorted data have ties side by side.
        return True
    # If each time occurs k times, m rows out of n hold about k m²/2n tied pairs. Ask for k > 4.
    repeats = len(some) - len(run_starts(np.sort(some)))
    return repeats > 2 * len(some) ** 2 / len(time)


def run_starts(ordered: NDArray[Any]) -> NDArray[np.intp]:
    """Where each run of equal values begins."""
    is_new = np.ones(len(ordered), bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return np.flatnonzero(is_new)


def places(ordered: Floats, sought: Floats) -> NDArray[np.intp]:
    """`np.searchsorted` for values that are in order too. A stable sort then has only to merge."""
    found = np.empty(len(sought), np.intp)
    for start in range(0, len(sought), _BLOCK):
        some = sought[start : start + _BLOCK]
        first, last = np.searchsorted(ordered, (some[0], some[-1]))
        order = np.argsort(np.concatenate([some, ordered[first:last]]), kind="stable")
        merged = np.flatnonzero(order < len(some))
        found[start : start + _BLOCK] = first + merged - np.arange(len(some))
    return found


def _by_sorting(time: Floats, censored: Flags, count: Counts | None) -> Tally:
    # The bits of such floats, read as whole numbers, are in the same order. Dropping the sign bit
    # makes room at the other end for the censoring, so one plain sort does for both columns.
    key = time.view(np.uint64) << 1
    key |= censored
    if count is None:
        key.sort()
        starts = run_starts(key)
        units = np.append(starts[1:], len(key))
        units -= starts
    else:
        order = np.argsort(key)
        order = order[count[order] > 0]
        key = key[order]
        starts = run_starts(key)
        units = np.add.reduceat(count[order], starts)
    key = key[starts]
    censored = key.astype(np.uint8) & 1 == 1
    key >>= 1
    return Tally(key.view(float), censored, units)


def _by_counting(time: Floats, censored: Flags, count: Counts | None) -> Tally | None:
    """Times rounded to a few decimals need no sort: each has its own line in a table.

    Other times give None, and so does a table that would be longer than the data.
    """
    if len(time) <= _GLANCE:
        return None
    some, longest = _some(time), float(time.max())
    scales = (10.0**decimals for decimals in range(7) if longest * 10**decimals < len(time))
    scale = next((scale for scale in scales if _ticks(some, scale) is not None), None)
    if scale is None:
        return None
    table = np.zeros(2 * round(longest * scale) + 2, np.int64)
    for start in range(0, len(time), _BLOCK):
        rows = slice(start, start + _BLOCK)
        line = _ticks(time[rows], scale)
        if line is None:
            return None
        line <<= 1
        line |= censored[rows]
        np.add.at(table, line, 1 if count is None else count[rows])
    used = np.flatnonzero(table > 0)
    return Tally((used >> 1) / scale, (used & 1).astype(bool), table[used])


def _ticks(time: Floats, scale: float) -> NDArray[np.intp] | None:
    """The whole numbers that give exactly these times when divided by the scale, if any do."""
    ticks = np.rint(time * scale)
    return ticks.astype(np.intp) if (ticks / scale == time).all() else None


def _some(time: Floats) -> Floats:
    return time[:: len(time) // _GLANCE]
