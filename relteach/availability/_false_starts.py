"""False starts, mode by mode: by listing every tie, and by the recursion of Tan and Rosen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import prod
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._errors import InputError, TooLargeError
from relteach._numbers import Value, are_exact, as_count, as_exact_formula, is_by_name, is_symbolic
from relteach._results import Table
from relteach.availability._line import Line
from relteach.availability._mode import chance
from relteach.availability._results import ByMode, Name, as_name, title_of_stops
from relteach.availability._ties import Order, as_ties, exact_shares, order_of, shares

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class FalseStarts:
    """The chance that a false start is put down to each mode, with the table that leads to it."""

    probabilities: ByMode
    residuals: tuple[Value, ...]
    """Item n is the chance that more than n modes fail at one start."""
    table: Table

    def to_frame(self) -> pd.DataFrame:
        """The table as a pandas DataFrame.

        >>> import relteach as rt
        >>> starts = rt.availability.false_start_recursion({"jam": 0.9, "label": 0.8})
        >>> starts.to_frame().columns.tolist()
        ['mode', 'y(1)', 'y(2)', 'sum']
        """
        return self.table.to_frame()

    def __repr__(self) -> str:
        return repr(self.table)

    def _repr_html_(self) -> str:
        return self.table._repr_html_()


def false_start_probabilities(starts: Line | Mapping[Name, Value], ties: Any = None) -> ByMode:
    """The chance that a start fails and is put down to each mode, for any number of modes.

    `starts` maps each mode to its R(0), or is a line. `ties` is as for a `Line`; by default it is
    the line's own rule, or else "random".

    >>> false_start_probabilities({"jam": Fraction(9, 10), "label": Fraction(4, 5)})
     mode  stops it at a start
      jam                9/100
    label               19/100
    """
    names, q, order = _read(starts, ties)
    if isinstance(q[0], float):
        return _by_mode(names, shares(np.array([q]).T, order)[:, 0].tolist())
    return _by_mode(names, exact_shares(q, order))


def enumerate_false_starts(
    starts: Line | Mapping[Name, Value], ties: Any = None, *, limit: int = 65_536
) -> FalseStarts:
    """The same by its definition: list each set J that can fail together, and share its chance.

    That chance is x(J) = Π (1 − Rᵢ(0)) over J, times Π Rᵢ(0) over the rest. The sets double with
    each mode, so more than `limit` of them are refused.

    >>> enumerate_false_starts({"jam": 0.9, "label": 0.8}, ties="order")
    fail together  chance   jam  label
              jam    0.08  0.08      0
            label    0.18     0   0.18
       jam, label    0.02  0.02      0
              sum    0.28   0.1   0.18
    """
    names, q, order = _read(starts, ties)
    able, zero = [i for i, each in enumerate(q) if each != 0], q[0] * 0
    if 2 ** len(able) > as_count(limit, "limit"):
        raise TooLargeError(
            f"{len(able)} modes can fail at a start, in 2^{len(able)} ways, and the limit is "
            f"{limit:,}. false_start_probabilities gives the same answer with no list."
        )
    rows, by_size = [], []
    for size in range(1, len(able) + 1):
        by_size.append(zero)
        for tied in combinations(able, size):
            x = prod(q[i] if i in tied else 1 - q[i] for i in able)
            winners = tied if order is None else [min(tied, key=order.index)]
            given = [x / len(winners) if i in winners else zero for i in range(len(q))]
            rows.append((", ".join(str(names[i]) for i in tied), x, *given))
            by_size[-1] += x
    totals = [sum((row[j] for row in rows), zero) for j in range(1, len(q) + 2)]
    residuals = tuple(sum(by_size[n:], zero) for n in range(len(able) + 1))
    table = Table(("fail together", "chance", *names), (*rows, ("sum", *totals)))
    return FalseStarts(_by_mode(names, totals[1:]), residuals, table)


def false_start_recursion(
    starts: Line | Mapping[Name, Value], ties: Any = None, *, tolerance: float = 1e-6
) -> FalseStarts:
    """The same in layers: yᵢ(n) is the chance that exactly n modes fail and mode i gets the stop.

    With the odds oᵢ = (1 − Rᵢ(0))/Rᵢ(0), the first layer is yᵢ(1) = oᵢ R_sys(0). At random,
    yᵢ(n + 1) = oᵢ (Σ yⱼ(n) − n yᵢ(n))/(n + 1). Under an order it is oᵢ Σ yⱼ(n), over the modes
    below i. Layers are added until the chance left over, the residual, is within `tolerance`.

    In floats the subtraction loses every digit once some odds are large, and a mode that never
    starts has no odds. So each layer is worked out from products alone, to the same values.

    >>> false_start_recursion({"jam": 0.9, "label": 0.8})
        mode  y(1)  y(2)   sum
         jam  0.08  0.01  0.09
       label  0.18  0.01  0.19
         sum  0.26  0.02  0.28
    residual  0.02     0     0
    """
    names, q, order = _read(starts, ties)
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < 1:
        raise InputError(f"tolerance is {tolerance!r}, but it must be 0 or more, and below 1.")
    zero = q[0] * 0
    y = _layers(q, order)
    sums = y.sum(axis=0).tolist()
    residuals = [*np.cumsum(sums[::-1])[::-1].tolist(), zero]
    small = (n for n, x in enumerate(residuals) if not is_symbolic(x) and x <= tolerance)
    kept = max(1, next(small, len(sums)))
    totals = y[:, :kept].sum(axis=1).tolist()
    rows = (
        *((name, *y[i, :kept].tolist(), totals[i]) for i, name in enumerate(names)),
        ("sum", *sums[:kept], sum(totals)),
        ("residual", *residuals[1 : kept + 1], residuals[kept]),
    )
    table = Table(("mode", *(f"y({n + 1})" for n in range(kept)), "sum"), rows)
    return FalseStarts(_by_mode(names, totals), tuple(residuals[: kept + 1]), table)


def _layers(q: Sequence[Value], order: Order) -> Any:
    """yᵢ(n), with a row for each mode: qᵢ times the chance of n − 1 companions that let it win."""
    depth = max(1, sum(each != 0 for each in q))
    chances = np.array(q, float if isinstance(q[0], float) else object)
    rank = np.argsort(order) if order is not None else np.zeros(len(q))
    others = np.full((len(q), depth), q[0] * 0, chances.dtype)
    others[:, 0] = chances
    for j in np.flatnonzero(chances != 0).tolist():
        joining = others[:, :-1] * q[j]
        joining[rank > rank[j]] *= 0  # in the company of a mode above it, a mode cannot win
        own = others[j].copy()
        others *= 1 - q[j]
        others[:, 1:] += joining
        others[j] = own
    return others if order is not None else others / np.arange(1, depth + 1).astype(chances.dtype)


def chances_by_name(values: Any, what: str) -> tuple[list[Name], list[Value]]:
    """Probabilities by mode, all as floats, all as Fractions or all as formulas."""
    if not is_by_name(values) or not len(values):
        raise InputError(f"Map each mode to its {what}, as in {{'jam': 0.1}}, not {values!r}.")
    named = {as_name(name): chance(x, f"The {what} of {name!r}") for name, x in values.items()}
    given = list(named.values())
    if any(map(is_symbolic, given)):
        return list(named), list(map(as_exact_formula, given))
    return list(named), list(map(Fraction if are_exact(given) else float, given))


def _read(starts: Any, ties: Any) -> tuple[list[Name], list[Value], Order]:
    """The names, each one's chance of failing at a start, and the order for ties."""
    repairs = None
    if isinstance(starts, Line):
        ties = starts.ties if ties is None else ties
        repairs = (mode.mttr() for mode in starts.modes)
        starts = {mode.name: mode._reliability_at_start() for mode in starts.modes}
    names, p = chances_by_name(starts, "start probability")
    rule = as_ties("random" if ties is None else ties, names)
    return names, [1 - each for each in p], order_of(rule, names, repairs)


def _by_mode(names: Sequence[Name], values: Sequence[Value]) -> ByMode:
    return ByMode(title_of_stops("start"), dict(zip(names, values, strict=True)))
