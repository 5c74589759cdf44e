"""The inverse problem: from the false starts put down to each mode, back to each mode's R(0)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from relteach._errors import InputError, NotConvergedError, UndefinedError, listed
from relteach._numbers import Floats, Value, is_symbolic
from relteach.availability._false_starts import chances_by_name
from relteach.availability._results import ByMode, Name
from relteach.availability._ties import Order, as_ties, order_of, shares

_ROUNDING = 1e-12
_MOST_ROUNDS = 500


def start_probabilities(observed: Mapping[Name, Value], ties: Any = "random") -> ByMode:
    """Each mode's R(0), given the share of all attempts to start that is put down to it.

    A mode that loses a tie is not recorded, so 1 − share overstates its R(0). `ties` is "random",
    "order", or a list of the modes from the most dominant down. Shares are possible whenever they
    add up to 1 at most. If they add up to 1, some mode never starts.

    >>> start_probabilities({"jam": 0.09, "label": 0.19})
     mode  start probability
      jam                0.9
    label                0.8
    """
    names, given = chances_by_name(observed, "share of the starts")
    order = order_of(as_ties(ties, names), names, None)
    symbolic = any(is_symbolic(x) and not x.is_number for x in given)
    if not symbolic and (total := float(sum(given))) > 1 + _ROUNDING:
        raise InputError(
            f"These shares are impossible: they add up to {total:.12g}, and each failed start is "
            "put down to one mode only. Divide each mode's false starts by all attempts to start."
        )
    if order is not None:
        found = _under_an_order(names, given, order)
    elif symbolic:
        raise UndefinedError(
            "With ties at random, R(0) has no formula. Give the shares as numbers."
        )
    else:
        found = (1 - chances_of_striking(np.array([given], float).T, None)[:, 0]).tolist()
    return ByMode("start probability", dict(zip(names, found, strict=True)))


def _under_an_order(names: list[Name], given: list[Value], order: list[int]) -> list[Value]:
    """A mode is seen only in the starts that all the modes above it let through."""
    found, left = list(given), given[0] * 0 + 1
    for place, i in enumerate(order):
        rounded = isinstance(left, float)
        if left == 0 or (rounded and left < _ROUNDING):
            raise UndefinedError(
                f"No start got past {names[order[place - 1]]!r}, so the shares say nothing of the "
                f"modes below it: {listed(names[j] for j in order[place:])}. Leave those out."
            )
        passed = max(left - given[i], 0.0) if rounded else left - given[i]
        found[i], left = passed / left, passed
    return found


def chances_of_striking(observed: Floats, order: Order) -> Floats:
    """The inverse of `shares`, for each column. A mode that is never seen gets 0."""
    q = np.zeros_like(observed)
    if order is not None:
        left = 1 - (np.cumsum(observed[order], axis=0) - observed[order])
        q[order] = observed[order] / np.maximum(left, np.maximum(observed[order], 1e-300))
        return q
    tied = (observed > 0).sum(axis=0) > 1
    q[:, ~tied] = observed[:, ~tied]
    if tied.any():
        with np.errstate(all="ignore"):
            q[:, tied] = _at_random(observed[:, tied])
    return np.minimum(q, 1)


def _at_random(observed: Floats) -> Floats:
    """Raise each qᵢ whose share falls short, and lower each whose share is too large.

    The shares say little about the common size of the q, where that is large. But their sum is
    1 − Π (1 − qᵢ) under any rule, and each round takes the size from that.
    """
    total = observed.sum(axis=0)
    total[total > 1 - 1e-14] = 1
    q, unsettled = _sized(observed, total), np.arange(len(total))
    for _ in range(_MOST_ROUNDS):
        wanted, old = observed[:, unsettled], q[:, unsettled]
        ratio = np.where(wanted > 0, wanted / shares(old, None), 1)
        # Where some q is near 1, a full step would overshoot for ever.
        new = _sized(old * ratio ** (1 - old.max(axis=0) / 3), total[unsettled])
        q[:, unsettled] = new
        # A change that is the same for all modes is only rounding in their common size.
        change = np.abs(new / new.max(axis=0) - old / old.max(axis=0))
        unsettled = unsettled[(change > 1e-14 * old / old.max(axis=0)).any(axis=0)]
        if not unsettled.size:
            return q
    raise NotConvergedError("No start probabilities were found that give these shares.")


def _sized(q: Floats, total: Floats) -> Floats:
    """q times the factor at which some mode strikes with the chance `total`."""
    from scipy.optimize import elementwise

    relative = q / q.max(axis=0)

    def excess(largest: Floats, column: Floats) -> Floats:
        chosen = column.astype(int)
        struck = -np.expm1(np.log1p(-largest * relative[:, chosen]).sum(axis=0))
        return np.asarray(struck / total[chosen] - 1)

    root = elementwise.find_root(excess, (0.0, 1.0), args=(np.arange(len(total), dtype=float),))
    return np.asarray(relative * np.where(total < 1, root.x, 1.0))
