"""The three stochastic orders: senses in which one life is shorter than another."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._numbers import Floats
from relteach._results import Shown, Table, as_text
from relteach.ageing._curves import Curves
from relteach.ageing._deciding import Fact, decide, look
from relteach.ageing._order_theorems import ORDERS, known_orders
from relteach.ageing._search import (
    TOLERANCE,
    Inequality,
    Sides,
    at_each_point,
    larger,
    remembered,
    rising,
)
from relteach.ageing._verdicts import Counterexample, Verdicts, ranges_checked
from relteach.lifetimes._reading import as_lifetime
from relteach.lifetimes._times import Times

if TYPE_CHECKING:
    import pandas as pd

_ARROWS = ("likelihood_ratio", "hazard_rate"), ("hazard_rate", "stochastic")


def smaller(x: Any, y: Any) -> Verdicts:
    """Whether X ≤ Y in each of three orders. Each implies the next.

    ================  ================================================================
    likelihood_ratio  f_Y(t)/f_X(t) never falls
    hazard_rate       R_Y(t)/R_X(t) never falls, so that h_X(t) ≥ h_Y(t) at every age
    stochastic        R_X(t) ≤ R_Y(t) for every t
    ================  ================================================================

    >>> import relteach as rt
    >>> smaller(rt.Exponential(rate=2), rt.Exponential(rate=1)).holding()
    ('likelihood_ratio', 'hazard_rate', 'stochastic')
    >>> smaller(rt.Weibull(shape=3, scale=1), rt.Exponential(rate=1))["stochastic"].holds
    False
    """
    with np.errstate(all="ignore"):
        return _Pair(_read(x, "X"), _read(y, "Y")).verdicts()


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """Which life is the longer in each order: "first", "second", "equal" or "neither".

    The grounds are in `first_is_smaller` and `second_is_smaller`, where X is the life named.
    `crossings` are the times at which the two reliabilities were seen to cross.
    """

    first_is_smaller: Verdicts
    second_is_smaller: Verdicts
    crossings: tuple[float, ...]

    @property
    def stochastic(self) -> str:
        return self._longer("stochastic")

    @property
    def hazard_rate(self) -> str:
        return self._longer("hazard_rate")

    @property
    def likelihood_ratio(self) -> str:
        return self._longer("likelihood_ratio")

    def to_frame(self) -> pd.DataFrame:
        """A row for each order.

        >>> import relteach as rt
        >>> len(rt.ageing.compare(rt.Exponential(rate=2), rt.Exponential(rate=1)).to_frame())
        3
        """
        return self._table().to_frame().set_index("order")

    def _longer(self, order: str) -> str:
        first, second = self.first_is_smaller[order].holds, self.second_is_smaller[order].holds
        return ("equal" if second else "second") if first else ("first" if second else "neither")

    def _table(self) -> Table:
        def how(order: str) -> str:
            proved = self.first_is_smaller[order].proved and self.second_is_smaller[order].proved
            return "proved" if proved else "numerical"

        rows = tuple((order, self._longer(order), how(order)) for order in ORDERS)
        return Table(("order", "the longer life", "how"), rows)

    def _sections(self) -> list[Table | str]:
        times = ", ".join(as_text(t, 4) for t in self.crossings[:8]) + ", …" * (
            len(self.crossings) > 8
        )
        crossings = [f"The reliabilities cross at t = {times}."] * bool(times)
        verdicts = [*self.first_is_smaller.values(), *self.second_is_smaller.values()]
        return [self._table(), *crossings, *ranges_checked(verdicts)]


def compare(first: Any, second: Any) -> Comparison:
    """Which of two lives is the longer in each order, if either is. It asks `smaller` both ways.

    >>> import relteach as rt
    >>> result = compare(rt.Weibull(shape=3, scale=1), rt.Exponential(rate=1))
    >>> result.stochastic, round(result.crossings[0], 9)
    ('neither', 1.0)
    """
    with np.errstate(all="ignore"):
        x, y = _read(first, "The first life"), _read(second, "The second life")
        pair = _Pair(x, y)
        return Comparison(pair.verdicts(), _Pair(y, x).verdicts(), pair.crossings())


def _read(life: Any, what: str) -> Curves:
    life = as_lifetime(life, what)
    life._need_numbers("compare")
    return Curves(life)


class _Pair:
    def __init__(self, x: Curves, y: Curves) -> None:
        self._x, self._y = x, y
        self._has_jumps = x.life._has_jumps() or y.life._has_jumps()

    def verdicts(self) -> Verdicts:
        claims = {order: f"X ≤ Y in the {order.replace('_', ' ')} order" for order in ORDERS}
        facts = known_orders(self._x.life, self._y.life)

        def between() -> tuple[float, float]:
            return float(self._whole[0]), float(self._whole[-1])

        return Verdicts("order", decide(claims, _ARROWS, facts, self._counterexample, between))

    def crossings(self) -> tuple[float, ...]:
        left, right, size = self._cumulative_hazards(self._whole)
        apart = (np.abs(left - right) > TOLERANCE * size) | (np.isinf(left) != np.isinf(right))
        apart &= ~np.isnan(left - right)
        times, x_is_behind = self._whole[apart], (left > right)[apart]
        changes = np.flatnonzero(np.diff(x_is_behind))
        early, late = times[changes], times[changes + 1]
        for _ in range(60 * bool(len(changes))):
            left, right, _ = self._cumulative_hazards(middle := (early + late) / 2)
            unchanged = np.where(x_is_behind[changes], left > right, left < right)
            early, late = np.where(unchanged, middle, early), np.where(unchanged, late, middle)
        return tuple(late.tolist())

    @cached_property
    def _whole(self) -> Floats:
        return np.union1d(self._x.ages.whole, self._y.ages.whole)

    def _counterexample(self, order: str, fact: Fact | None) -> Counterexample | None:
        x, y, demands = self._x.ages, self._y.ages, self._demands(order)
        body = np.union1d(x.body, y.body)
        if len(x.body) and len(y.body):
            body = body[(body >= max(x.body[0], y.body[0])) & (body <= min(x.body[-1], y.body[-1]))]
        far = np.union1d(x.far, y.far)
        return look(demands, fact, [body, self._whole], far, not self._has_jumps)

    def _demands(self, order: str) -> list[Inequality]:
        x, y = self._x, self._y

        def size(t: Floats) -> Floats:
            used = np.nan_to_num([x.cumulative_hazard(t), y.cumulative_hazard(t)], posinf=0)
            return np.asarray(used.sum(axis=0))

        if order == "stochastic":
            return [
                at_each_point("R_X(t) {} R_Y(t)", "t", self._reliabilities),
                at_each_point("H_X(t) {} H_Y(t)", "t", self._cumulative_hazards).flipped(),
            ]
        if order == "likelihood_ratio":
            ratio = remembered(lambda t: self._log_likelihood(y, t) - self._log_likelihood(x, t))
            text = "ln(f_Y(s)/f_X(s)) {} ln(f_Y(t)/f_X(t))"
            return [
                rising(
                    text,
                    "st",
                    ratio,
                    lambda t: 1 + size(t) + np.nan_to_num(np.abs(ratio(t)), posinf=0),
                )
            ]
        if self._has_jumps:
            text = "H_X(s) − H_Y(s) {} H_X(t) − H_Y(t)"
            return [
                rising(text, "st", lambda t: x.cumulative_hazard(t) - y.cumulative_hazard(t), size)
            ]

        def hazards(t: Floats) -> Sides:
            left, right, own = larger(x.hazard(t), y.hazard(t))
            return left, right, own * (1 + np.minimum(size(t), 1000) / 10)

        return [at_each_point("h_X(t) {} h_Y(t)", "t", hazards).flipped()]

    def _cumulative_hazards(self, t: Floats) -> Sides:
        return larger(self._x.cumulative_hazard(t), self._y.cumulative_hazard(t))

    def _reliabilities(self, t: Floats) -> Sides:
        left, right, _ = self._cumulative_hazards(t)
        return np.exp(-left), np.exp(-right), np.ones(len(t))

    def _log_likelihood(self, curves: Curves, t: Floats) -> Floats:
        """ln f(t), or at a time where either life has a jump, ln P(T = t)."""
        logs = np.where(t > curves.ages.end, -np.inf, curves.log_density(t))
        if self._has_jumps:
            life, times = curves.life, Times.at(t)
            jumping = life._has_jumps() & np.isin(t, life._jumps(t.min(), t.max()))
            mass = np.where(jumping, np.log(life._mass(times)) + life._log_reaching(times), -np.inf)
            mass = np.where(np.isnan(curves.cumulative_hazard(t)), np.nan, mass)
            logs = np.where(
                np.isin(t, np.union1d(self._x.ages.atoms, self._y.ages.atoms)), mass, logs
            )
        return logs
